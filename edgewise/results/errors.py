"""The error for a claim that turns out to be false."""


class VerificationError(AssertionError):
    """A check failed: something is not what it claims to be."""


def require(condition: bool, complaint: str) -> None:
    """Raise VerificationError with the complaint unless the condition holds."""
    if not condition:
        raise VerificationError(complaint)
