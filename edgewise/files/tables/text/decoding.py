"""From a file's bytes to its text.

Where a Windows code page is guessed, a note shows a word by which to check it. Beyond the Western page that is a
warning.
"""

import codecs
import gzip
import io
import re
import zlib
from collections.abc import Iterator

from algorithms.errors import InputError, quoted
from edgewise.files.disk import MOST_BYTES, read_at_most
from edgewise.files.notes import Notes

# UTF-32's little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CODE_PAGES = [f"cp{number}" for number in (1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 874, 932, 936, 949, 950)]
_FOREIGN_WORD = re.compile(rb"[A-Za-z]{0,30}[\x80-\xff][A-Za-z\x80-\xff]{0,60}")
# How the other Latin code pages look when taken for the Western one: ł as ³, ě as ì, ş as þ.
_CENTRAL = re.compile(r"[a-z][¹³¿¾ì][a-z]|[£¥¯][a-zó]|[a-z]Ÿ")
_TURKISH = re.compile(r"(?=.*[þðý])[\0-\x7fçöüþðýâÇÖÜÞÐÝ]*")
_PRICE = re.compile(rb"(?<![A-Za-z\x80-\xff])[\xa3\xa5] ?\d|\d ?[\xa3\xa5](?![A-Za-z\x80-\xff])")
# And the other scripts: as words of nothing but accents and symbols.
_NOT_LATIN = re.compile(r"[^\0-\x7f]{4}|(?<![A-Za-z])[^\0-\x7f]{3}(?![A-Za-z])|[\u201a\u0192][^\0-\x7f]|\ufffd")
_SAMPLE = 2**20


def unpacked(content: bytes) -> bytes:
    """The content, decompressed if it is gzip."""
    if not content.startswith(b"\x1f\x8b"):
        return content
    try:
        with gzip.open(io.BytesIO(content)) as file:
            inner = read_at_most(file, MOST_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"this gzip file is damaged ({error}); make it again") from None
    check_unpacked_size(len(inner))
    return inner


def check_unpacked_size(size: int) -> None:
    """Refuse content that passes the limit on a file's size once it is decompressed."""
    if size > MOST_BYTES:
        raise InputError(f"decompressed, it is larger than the limit of {MOST_BYTES // 2**20} MB; split the problem")


def decoded(content: bytes, encoding: str | None, notes: Notes) -> str:
    """The text, with every line ending in a line feed. A byte-order mark overrules `encoding`."""
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    if marked and encoding and not encoding.startswith(marked):
        notes.append(f"The text is marked as {marked.upper()}, so --encoding was not used for it.")
    known = marked or encoding or _wide_encoding(content)
    if not known and b"\0" in content.rstrip(b"\0"):
        raise InputError("this is not a text file; save it as CSV or XLSX")
    try:
        text = content.decode(known or "utf-8")
    except UnicodeError as error:
        start = getattr(error, "start", 0)
        place = "line {}".format(content.count(b"\n", 0, start) + 1)
        if known:
            raise InputError(f"{place}: this is not {known} text; save it as UTF-8, or give --encoding") from None
        sample = content[:_SAMPLE].decode("utf-8", "replace")
        if len(re.findall("[^\0-\x7f\ufffd]", sample)) > 2 * sample.count("\ufffd"):
            raise InputError(f"{place}: this is not UTF-8, though other lines are; retype its accents") from None
        text = _in_code_page(content, start, place, notes)
    if re.search("[\0\ud800-\udfff]", text := text.rstrip("\0\x1a")):
        raise InputError(f"this is not {known} text; save it as UTF-8, or give --encoding")
    return text.lstrip("\ufeff").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _wide_encoding(content: bytes) -> str | None:
    """UTF-16 without a mark shows in the zero half of each digit and separator."""
    even, odd = content[0:4096:2].count(0), content[1:4096:2].count(0)
    if max(even, odd) <= 4 * min(even, odd) or 8 * max(even, odd) < min(len(content), 4096):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _in_code_page(content: bytes, first: int, place: str, notes: Notes) -> str:
    """No file says which code page it is in, so the note shows a word by which to judge the choice."""
    start = content.rfind(b"\n", max(0, first - 200), first) + 1 or max(0, first - 200)
    sample = content[start : start + _SAMPLE]
    for candidate in _likely_code_pages(sample):
        try:
            text = content.decode(candidate)
        except UnicodeDecodeError:
            continue
        example = quoted(
            max(re.findall(r"\w{0,20}[^\0-\x7f]\w{0,20}", sample[:400].decode(candidate, "ignore")), key=len)
        )
        # Among the other code pages, a few words are often too few to tell.
        (notes.append if candidate == "cp1252" else notes.warn)(
            f"The text is not UTF-8 and was read as {candidate}, which gives {example}; --encoding names another."
        )
        return text
    raise InputError(f"{place}: the text is not UTF-8, and its code page is unclear; give it, as in --encoding cp1250")


def _likely_code_pages(sample: bytes) -> Iterator[str]:
    """A table has too few words for charset-normalizer to tell the Latin code pages apart, so it judges the rest."""
    words = b" ".join(dict.fromkeys(_FOREIGN_WORD.findall(sample)))
    western, cyrillic = (words.decode(page, "replace") for page in ("cp1252", "cp1251"))
    # Beside a digit these are the Western currency signs, and not the Polish letters with the same bytes.
    if _PRICE.search(sample):
        western = re.sub("[£¥]", "", western)
    if not _NOT_LATIN.search(western):
        yield "cp1254" if _TURKISH.fullmatch(western) else "cp1250" if _CENTRAL.search(western) else "cp1252"
    from charset_normalizer import from_bytes

    lines = b"\n".join(line for line in sample.splitlines()[:5000] if not line.isascii())
    matches = [match for text in (words, lines) for match in from_bytes(text, cp_isolation=_CODE_PAGES)]
    # Almost any pair of bytes is some Asian character, so capitalised Cyrillic words are the stronger sign.
    if matches and len(str(matches[0])) < len(words) and cyrillic.replace(" ", "").isalpha() and cyrillic.istitle():
        yield "cp1251"
    yield from (match.encoding for match in matches)
