"""The error for a run that fails on good input."""


class RunError(RuntimeError):
    """The run failed, and there is no result."""
