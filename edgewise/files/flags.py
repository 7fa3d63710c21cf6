"""Names `load`'s options in error messages as the command line spells them."""

import shlex


def column_flag(field: str, terms: str) -> str:
    """The --column option as it would be typed in a shell."""
    return f"--column {shlex.quote(f'{field}={terms}')}"


def option_flag(name: str, value: object = None) -> str:
    """How the command line spells one of `load`'s options."""
    if name == "day_first" and value is False:
        return "--month-first"
    return "--" + (name[:-1] if name in ("resources", "columns", "networks") else name.replace("_", "-"))
