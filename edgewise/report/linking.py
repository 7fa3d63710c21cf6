"""Joins JavaScript modules into the one script that a page can hold, and leaves each a scope of its own.

A page with no other files cannot import any. So each module becomes a function that returns its exports. Only named
imports, and `export` before a `const`, `function` or `class`, are understood.
"""

import posixpath
import re
from importlib.resources import files

_IMPORT = re.compile(r'^import (\{[^}]*\}) from "([^"]+)";', re.MULTILINE)
_EXPORT = re.compile(r"^export (?=(?:const|function|class) (\w+))", re.MULTILINE)


def linked(*entries: str) -> str:
    """These modules of `scripts/`, each after those that it imports. Their exports are in `modules`, by path."""
    bodies: dict[str, str] = {}

    def add(path: str) -> str:
        def imported(match: re.Match[str]) -> str:
            other = add(posixpath.normpath(posixpath.join(posixpath.dirname(path), match[2])))
            return f'const {match[1]} = modules["{other}"];'

        if path not in bodies:
            source = _IMPORT.sub(imported, asset(f"scripts/{path}"))
            bodies[path] = f"{_EXPORT.sub('', source)}return {{ {', '.join(_EXPORT.findall(source))} }};"
        return path

    for entry in entries:
        add(entry)
    functions = (f'modules["{path}"] = (() => {{\n{body}\n}})();' for path, body in bodies.items())
    return "\n".join(["const modules = {};", *functions])


def asset(path: str) -> str:
    """The text of one of the report's own files."""
    return files("edgewise.report").joinpath(path).read_text(encoding="utf-8")
