"""Recognises formats that edgewise does not read, so that a refusal can name the real cause."""

import re

from algorithms.errors import InputError

_SAVE = "save it as CSV or XLSX"
_BINARY = {
    b"\xd0\xcf\x11\xe0": "an old XLS workbook, or one with a password; save it as plain XLSX or CSV",
    b"%PDF-": "a PDF document; export the table from its source as CSV or XLSX",
    b"PAR1\x15": f"a Parquet file; {_SAVE}",
    b"ARROW1\0": f"an Arrow (Feather) file; {_SAVE}",
    b"SQLite format 3\0": "a SQLite database; export the table as CSV",
    b"\x89HDF": f"an HDF5 file; {_SAVE}",
    b"\x80\x04\x95": f"a Python pickle; {_SAVE}",
    b"\x80\x05\x95": f"a Python pickle; {_SAVE}",
    b"BZh91AY": "compressed with bzip2; unpack it, or use gzip",
    b"\xfd7zXZ": "compressed with xz; unpack it, or use gzip",
    b"\x28\xb5\x2f\xfd": "compressed with zstd; unpack it, or use gzip",
    b"7z\xbc\xaf": "a 7z archive; unpack it",
}
_NETWORK = "save the network as GraphML, GML or an edge list"
_TEXT = {
    r"BEGIN:VCALENDAR": "an iCalendar (ICS) file; export its events as CSV, with a start and an end for each",
    r"version https://git-lfs": "a Git LFS pointer in place of the file; fetch it with git lfs pull",
    r"\{\\rtf": "an RTF document; save it as plain text",
    r"(?:<[?!][^>]*>\s*)*<(?:html|table|head|body|meta|div)\b": f"an HTML page; open it in a spreadsheet and {_SAVE}",
    r"(?:<[?!][^>]*>\s*)*<Workbook\b": f"an XML spreadsheet; open it in a spreadsheet and {_SAVE}",
    r"(?:strict )?(?:di)?graph\b[^\n\[{,]*\s*\{(?!['}])": f"a Graphviz (DOT) file; {_NETWORK}",
    r"\*(?:vertices|network)\b": f"a Pajek file; {_NETWORK}",
    r"\?SNDlib": f"in SNDlib's native format; {_NETWORK}",
    r"(?:c\b[^\n]*\n)*p (?:edge|col|sp|max|min) \d+ \d+": f"a DIMACS file; {_NETWORK}",
}


def refuse_foreign_bytes(content: bytes) -> None:
    """Raise InputError if the content begins as a known binary format does."""
    for signature, what in _BINARY.items():
        if content.startswith(signature):
            raise InputError(f"this is {what}")


def refuse_foreign_text(text: str) -> None:
    """Raise InputError if the text begins as a known format does that is neither a table nor a network."""
    start = text[:2000].lstrip()
    for pattern, what in _TEXT.items():
        if re.match(pattern, start, re.IGNORECASE):
            raise InputError(f"this is {what}")
