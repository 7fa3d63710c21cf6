"""JSON documents: exact numbers, a format version, and objects with known keys."""

import json
import re
from collections import Counter
from collections.abc import Collection, Iterator
from decimal import Decimal, InvalidOperation
from itertools import islice
from numbers import Integral
from typing import Any

from algorithms.errors import InputError, quoted
from algorithms.model.fields import suggestion
from edgewise.files.disk import MOST_RECORDS, PathLike, read_bytes, writing_whole

_DEEPEST = 100
_ENTRIES_AT_ONCE = 500
_KEY = re.compile(r'"\w{1,20}"(?=\s{0,20}:)')


def read_json(path: PathLike) -> Any:
    """The value in a JSON file, as `parse_json` gives it."""
    return parse_json(read_bytes(path))


def parse_json(content: bytes) -> Any:
    """The value, with decimals kept exact. UTF-8, UTF-16 and UTF-32 are read, with or without a mark."""
    if not content.strip():
        raise InputError("the file is empty")
    try:
        text = content.decode(json.detect_encoding(content), "surrogatepass")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line}: this is not UTF-8 or UTF-16 text; save the file as UTF-8") from None
    return parse_json_text(text, parse_float=Decimal, object_pairs_hook=_without_repeats)


def parse_json_text(text: str, **hooks: Any) -> Any:
    """`json.loads` within the limits on entries and depth, with errors that name the place."""
    _check_entries(text)
    try:
        value = json.loads(text, **hooks)
        _check_depth(value)
        return value
    except InputError:
        raise
    except json.JSONDecodeError as error:
        cause = f"this is not JSON: {error.msg}"
        if error.msg == "Extra data" and text[error.pos] == "{":
            cause = "a second object begins, as in JSON Lines; give one object, or save a list of demands as CSV"
        raise InputError(f"line {error.lineno}, column {error.colno}: {cause}") from None
    except RecursionError:
        raise InputError("its lists or objects are nested too deeply") from None
    except (ValueError, InvalidOperation):
        raise InputError("it holds a number with thousands of digits") from None


def _check_entries(text: str) -> None:
    """Refuse too many entries by counting, as parsing them would take minutes and gigabytes.

    A long list repeats its keys, so samples of the text show which to count.
    """
    if len(text) < 2 * MOST_RECORDS:
        return
    samples = "".join(text[start : start + 500] for start in range(0, len(text), len(text) // 8))
    keys = [key for key, _ in Counter(_KEY.findall(samples)).most_common(8)]
    # Resources have ids too, and a demand may hold a few objects and values of its own.
    allowed = dict.fromkeys(keys, 1.01) | {"{": 2.02, ",": 8}
    limits = {mark: times * MOST_RECORDS for mark, times in allowed.items()}
    is_long = any(len(text) > most * len(mark) and text.count(mark) > most for mark, most in limits.items())
    # A list that is a key's value is no entry.
    if is_long or text.count("[") - text.count(":[") - text.count(": [") > 1.01 * MOST_RECORDS:
        raise InputError(f"it has more than the limit of {MOST_RECORDS:,} entries; split the problem")


def _check_depth(value: Any) -> None:
    """Refuse nesting that the parser takes, but that would overflow the stack of whatever walks the value next."""
    nested = (dict, list)
    level = [value] if type(value) in nested else []
    for _ in range(_DEEPEST):
        level = [
            each
            for outer in level
            for each in (outer.values() if type(outer) is dict else outer)
            if type(each) in nested
        ]
    if level:
        raise RecursionError


def versioned(document: Any, what: str, newest: int) -> dict[str, Any]:
    """The document's keys but for `format`, once that is seen to be a version that this release reads."""
    if not isinstance(document, dict):
        raise InputError(f"a {what} is a JSON object, not {quoted(document)}")
    if "format" not in document:
        raise InputError(f'format is missing; a {what} starts with "format": {newest}')
    version = document["format"]
    if type(version) is not int or version < 1:
        raise InputError(f'format is {quoted(version)}, which is no version; write "format": {newest}')
    if version > newest:
        raise InputError(f"format is {quoted(version)}, but this edgewise reads up to format {newest}; upgrade it")
    return {key: value for key, value in document.items() if key != "format"}


def record(value: Any, required: Collection[str], optional: Collection[str] = ()) -> dict[str, Any]:
    """The value, once it is seen to be an object with all the required keys and no unknown one."""
    if not isinstance(value, dict):
        raise InputError(f"must be an object, not {quoted(value)}")
    for key in value:
        if key not in required and key not in optional:
            raise InputError(f"unknown key {quoted(key)}{suggestion(key, (*required, *optional))}")
    for key in required:
        if key not in value:
            raise InputError(f"{key} is missing")
    return value


def listed(value: Any, field: str) -> list[Any]:
    """The value, once it is seen to be a list."""
    if not isinstance(value, list):
        raise InputError(f"{field} must be a list, not {quoted(value)}")
    return value


def to_json(document: dict[str, Any]) -> str:
    """Compact, with one entry of each list to a line, so that files can be read, searched and compared."""
    return "".join(_pieces(document))


def write_json(path: PathLike, document: dict[str, Any]) -> None:
    """Write `to_json` of the document, whole or not at all, in pieces. An iterator may stand for a list of objects."""
    with writing_whole(path) as write:
        for piece in _pieces(document):
            write(piece)


def _pieces(document: dict[str, Any]) -> Iterator[str]:
    yield "{"
    for number, (key, value) in enumerate(document.items()):
        yield f'{"," * bool(number)}\n "{key}": '
        if isinstance(value, Iterator) or (isinstance(value, list) and value and isinstance(value[0], dict)):
            yield from _entry_lines(iter(value))
        else:
            yield _encode(value)
    yield "\n}\n"


def _entry_lines(entries: Iterator[dict[str, Any]]) -> Iterator[str]:
    begun = False
    while batch := list(islice(entries, _ENTRIES_AT_ONCE)):
        # Quicker than encoding each entry. Quotes inside strings are escaped, so this cannot match there.
        opening = "{" + _encode(next(iter(batch[0])))
        yield ",\n  " if begun else "[\n  "
        yield _encode(batch)[1:-1].replace("}, " + opening, "},\n  " + opening)
        begun = True
    yield "\n ]" if begun else "[]"


def _encode(value: Any) -> str:
    return json.dumps(value, default=plain_name, allow_nan=False)


def plain_name(value: object) -> int | str:
    """How JSON holds a vertex of a type that it lacks, such as a NumPy integer."""
    return int(value) if isinstance(value, Integral) else str(value)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    value = dict(pairs)
    if len(value) < len(pairs):
        seen: set[str] = set()
        repeated = next(key for key, _ in pairs if key in seen or seen.add(key))  # type: ignore[func-returns-value]
        owner = f" of {quoted(value['id'])}" if "id" in value else ""
        raise InputError(f"the key {quoted(repeated)} appears twice in one object{owner}; remove one")
    return value
