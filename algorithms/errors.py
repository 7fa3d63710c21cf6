"""The error for input that cannot be solved as given."""


class InputError(ValueError):
    """Bad input or usage. The message names the place, the cause and, where there is one, the mend."""


def quoted(value: object, limit: int = 60) -> str:
    """A user's value as it may appear in a message: text quoted, control characters escaped, cut if long."""
    text = repr(value) if isinstance(value, str | list | dict | tuple) else str(value)
    return text if len(text) <= limit else text[: limit - 1] + "…"
