"""Checks an XLSX file before calamine builds a sheet from it.

Calamine allocates the whole rectangle around a sheet's cells, copies a shared string into each cell that uses it, and
reports an error value as an empty cell. These checks bound the first two and find the third.
"""

import copy
import io
import re
import zipfile
from collections.abc import Collection
from functools import cache

from algorithms.errors import InputError, quoted
from edgewise.files.tables.text.decoding import check_unpacked_size
from edgewise.files.tables.text.safe_xml import local_name, parse_xml
from edgewise.files.tables.values.cells import MOST_CELLS, ErrorCell, column_letters

_ADDRESS = re.compile(r"([A-Za-z]{1,3})([0-9]{1,7})")
# A rectangle this small is cheap however few of its cells are filled.
_SMALL_AREA = 4_000_000
_NO_VALUE = ErrorCell("its formula has no saved value; open the workbook in a spreadsheet and save it again")


class WorkbookChecks:
    """Refuses an archive that is damaged or too large, and scans its sheets on request."""

    def __init__(self, content: bytes) -> None:
        self._archive = zipfile.ZipFile(io.BytesIO(content))
        members = self._archive.infolist()
        check_unpacked_size(sum(member.file_size for member in members))
        self._members = {_key(member.filename): member for member in members}
        if "xl/workbook.xml" not in self._members or len(self._members) < len(members):
            raise InputError(_what_archive(self._members))
        for member in members:
            # Reading checks the size that the archive claims, which calamine would trust.
            self._read(member)
        targets = {
            each.get("Id"): each.get("Target", "") for each in self._all("xl/_rels/workbook.xml.rels", "Relationship")
        }
        self._parts: dict[str, str] = {}
        for sheet in self._all("xl/workbook.xml", "sheet"):
            target = _key(next((targets[value] for key, value in sheet.items() if local_name(key) == "id"), ""))
            self._parts.setdefault(sheet.get("name", ""), target if target.startswith("xl/") else f"xl/{target}")
        self._string_sizes = self._measure_strings()
        self.counts_from_1904 = any(
            each.get("date1904") in ("1", "true") for each in self._all("xl/workbook.xml", "workbookPr")
        )
        # The numbers of the hidden rows of each sheet that has been scanned.
        self.hidden_rows: dict[str, set[int]] = {}

    def error_cells(self, sheet: str) -> dict[tuple[int, int], ErrorCell]:
        """The cells without a value, by (row, column) from 0. Refuses a sheet that would take too much memory."""
        scan = _SheetScanner(self._string_sizes)
        parse_xml(self._read(self._members[self._parts[sheet]]), scan.start, scan.end, scan.text)
        check_unpacked_size(scan.characters)
        (bottom, _), (_, right) = scan.lowest, scan.rightmost
        area = (bottom + 1) * (right + 1)
        if area > min(MOST_CELLS, max(_SMALL_AREA, 20 * scan.filled)):
            far = " and ".join(dict.fromkeys(f"{column_letters(x)}{y + 1}" for y, x in (scan.lowest, scan.rightmost)))
            raise InputError(
                f"sheet {quoted(sheet)} reaches out to {far}, which makes {area:,} cells, above the limit; "
                "delete any stray cell far from the table"
            )
        self.hidden_rows[sheet] = scan.hidden
        return scan.errors

    def _read(self, member: zipfile.ZipInfo) -> bytes:
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise zipfile.BadZipFile("unknown compression")
        longer = copy.copy(member)
        longer.file_size += 1
        with self._archive.open(longer) as file:
            content = file.read(longer.file_size)
        if len(content) != member.file_size:
            raise zipfile.BadZipFile(f"{member.filename} is not the size that it claims")
        return content

    def _all(self, part: str, element: str) -> list[dict[str, str]]:
        found: list[dict[str, str]] = []

        def start(name: str, attributes: dict[str, str]) -> None:
            if local_name(name) == element:
                found.append(attributes)

        parse_xml(self._read(self._members[part]), start)
        return found

    def _measure_strings(self) -> list[int]:
        sizes = [0]

        def start(name: str, attributes: dict[str, str]) -> None:
            if local_name(name) == "si":
                sizes.append(0)
            elif int(attributes.get("uniqueCount", 0)) > MOST_CELLS:
                raise InputError(f"it claims more than the limit of {MOST_CELLS:,} cells")

        def text(characters: str) -> None:
            sizes[-1] += len(characters)

        if member := self._members.get("xl/sharedstrings.xml"):
            parse_xml(self._read(member), start, text=text)
        return sizes[1:]


class _SheetScanner:
    """XML callbacks that measure a sheet and collect its error cells."""

    def __init__(self, string_sizes: list[int]) -> None:
        self.filled = self.characters = 0
        self.lowest = self.rightmost = (0, 0)
        self.errors: dict[tuple[int, int], ErrorCell] = {}
        self.hidden: set[int] = set()
        self._string_sizes = string_sizes
        self._row = self._column = -1
        self._kind = self._value = ""
        self._inside: set[str] = set()
        self._in_value = False

    def start(self, name: str, attributes: dict[str, str]) -> None:
        """Follow the address of the row or cell that opens."""
        name = local_name(name)
        self._in_value = name == "v"
        if name == "c":
            self._kind, self._value, self._inside = attributes.get("t", "n"), "", set()
            self._column += 1
            if "r" in attributes:
                if not (address := _ADDRESS.fullmatch(attributes["r"])):
                    raise InputError(f"no cell has the address {quoted(attributes['r'])}; save the workbook again")
                self._row, self._column = int(address[2]) - 1, _column_index(address[1])
        elif name == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
            if attributes.get("hidden") in ("1", "true"):
                self.hidden.add(self._row + 1)
        else:
            self._inside.add(name)

    def text(self, characters: str) -> None:
        """Keep the beginning of a cell's value."""
        if self._in_value and len(self._value) < 100:
            self._value += characters

    def end(self, name: str) -> None:
        """Count the cell that closes, if it holds anything."""
        self._in_value = False
        if not self._inside or local_name(name) != "c":
            return
        place = self._row, self._column
        self.filled += 1
        self.lowest = max(self.lowest, place)
        if self._column > self.rightmost[1]:
            self.rightmost = place
        if self._kind == "s" and self._value:
            self.characters += self._string_sizes[int(self._value)]
        elif self._kind == "e":
            self.errors[place] = ErrorCell(f"it holds the error {quoted(self._value)}; mend its formula")
        elif "f" in self._inside and not self._value and self._kind != "str":
            self.errors[place] = _NO_VALUE


def _what_archive(members: Collection[str]) -> str:
    kinds = {"content.xml": "an OpenDocument (ODS) file", "xl/workbook.bin": "an XLSB workbook"}
    kinds |= {"word/document.xml": "a Word document", "index/document.iwa": "a Numbers document"}
    if kind := next((kind for part, kind in kinds.items() if part in members), None):
        return f"this is {kind}; save the table as XLSX or CSV"
    return "this zip archive is no XLSX workbook; unpack it, or save the table as XLSX or CSV"


def _key(part: str) -> str:
    return part.replace("\\", "/").lstrip("/").lower()


@cache
def _column_index(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(letters.upper()[::-1])) - 1
