"""The ways in which a run can fail on good input."""


class RunError(RuntimeError):
    """The run failed, and there is no result."""


class BackendError(RunError):
    """The MIS backend broke its contract."""


class StoppedError(Exception):
    """The caller asked the run to stop."""


class Abandoned(BaseException):
    """Thrown into a backend that will not give the processor back."""
