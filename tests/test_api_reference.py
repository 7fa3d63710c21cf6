"""Every public name has a docstring, and a place in the API reference."""

import ast
import inspect
import re
from functools import cache
from importlib import import_module
from itertools import pairwise
from pathlib import Path

import pytest

import edgewise
from edgewise import events, testing

ROOT = Path(__file__).parent.parent


def assigned(statement):
    targets = getattr(statement, "targets", None) or [getattr(statement, "target", None)]
    return getattr(targets[0], "id", None)


@cache
def statements(module):
    return ast.parse(inspect.getsource(import_module(module))).body


def docstring(module, name):
    """As the source has it: at run time a constant has none, and a class may inherit one."""
    # From the end, as a function's overloads come before it.
    for statement, following in reversed(list(pairwise([*statements(module), None]))):
        if getattr(statement, "name", None) == name:
            return ast.get_docstring(statement)
        if assigned(statement) == name:
            return following.value.value if isinstance(following, ast.Expr) else None
        if isinstance(statement, ast.ImportFrom) and name in [each.name for each in statement.names]:
            value = getattr(import_module(module), name)
            return value.__doc__ if inspect.ismodule(value) else docstring(statement.module, name)
    return None


EVENT_NAMES = [getattr(each, "name", None) or assigned(each) for each in statements("edgewise.events")]
PUBLIC = {
    "edgewise.api": edgewise.__all__,
    "edgewise.testing": testing.__all__,
    "edgewise.events": [name for name in EVENT_NAMES if name and not name.startswith("_")],
}


@pytest.mark.parametrize("module", PUBLIC)
def test_every_public_name_has_a_docstring(module):
    assert len(PUBLIC[module]) > 10
    assert [name for name in PUBLIC[module] if not docstring(module, name)] == []


def test_the_reference_has_every_public_name_once():
    pages = "".join(page.read_text() for page in (ROOT / "docs" / "api").glob("*.md"))
    public = [f"{module.__name__}.{name}" for module in (edgewise, testing) for name in module.__all__]
    assert sorted(re.findall(r"^::: (\S+)", pages, re.MULTILINE)) == sorted(public)
    # The module's entry brings all that it defines, unless an `__all__` narrows that.
    assert events.__name__ in public
    assert not hasattr(events, "__all__")
