"""Names `load`'s options in error messages as the command line spells them."""


def option_flag(name: str, value: object = None) -> str:
    """How the command line spells one of `load`'s options."""
    if name == "day_first" and value is False:
        return "--month-first"
    return "--" + (name[:-1] if name in ("resources", "columns", "networks") else name.replace("_", "-"))
