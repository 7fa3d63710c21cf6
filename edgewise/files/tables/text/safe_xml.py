"""Streams XML to callbacks. Entities are refused, so a small file cannot grow, or pull in another."""

from collections.abc import Callable
from xml.parsers import expat

from algorithms.errors import InputError, quoted


def parse_xml(
    document: bytes | str,
    start: Callable[[str, dict[str, str]], None],
    end: Callable[[str], None] | None = None,
    text: Callable[[str], None] | None = None,
) -> None:
    """Parse the document, calling back for each start tag, end tag and run of text. Names keep any prefix."""

    def refuse_entity(name: str, *_: object) -> None:
        raise InputError(f"it uses the XML entity {quoted(name)}, and entities are not expanded; write the text out")

    def refuse_default(_element: str, name: str, _kind: str, default: str | None, _required: int) -> None:
        if default is not None:
            raise InputError(f"its DOCTYPE gives {quoted(name)} a default, which is not expanded; write the value out")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse_entity
    parser.AttlistDeclHandler = refuse_default
    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, text
    try:
        parser.Parse(document, True)
    except expat.ExpatError as error:
        raise InputError(f"line {error.lineno}: this is not sound XML: {expat.ErrorString(error.code)}") from None
    except InputError as error:
        raise InputError(f"line {parser.CurrentLineNumber}: {error}") from None


def local_name(name: str) -> str:
    """An element's or attribute's name without its namespace prefix."""
    return name.rpartition(":")[2]
