"""From an XLSX workbook to the rows of its sheets."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from decimal import Decimal

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from algorithms.errors import InputError, quoted
from edgewise.files.tables.text.workbook_checks import WorkbookChecks
from edgewise.files.tables.values.cells import MOST_CELLS, MergedRow, Row, TypedCell, tidy
from edgewise.files.tables.values.codes import DAY_ZERO


class Workbook:
    """An open XLSX file: its sheets' names, and their cells as text."""

    def __init__(self, content: bytes) -> None:
        with _as_input_error():
            self._checks = WorkbookChecks(content)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [each for each in self._book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
        self.sheets = [each.name for each in sheets]
        self.visible_sheets = [each.name for each in sheets if each.visible == SheetVisibleEnum.Visible]
        # The day that a serial date counts from.
        self.day_zero = date(1904, 1, 1) if self._checks.counts_from_1904 else DAY_ZERO
        self.hidden_rows = self._checks.hidden_rows

    def rows(self, name: str) -> list[Row]:
        """The rows that have a cell of their own. Cells merged down a column each hold the merged value."""
        with _as_input_error():
            errors = self._checks.error_cells(name)
            sheet = self._book.get_sheet_by_name(name)
            grid: list[list[object]] = sheet.to_python(skip_empty_area=False)  # type: ignore[assignment]
            merged = sheet.merged_cell_ranges or []
        for (row, column), complaint in errors.items():
            grid.extend([] for _ in range(row + 1 - len(grid)))
            grid[row].extend([""] * (column + 1 - len(grid[row])))
            grid[row][column] = complaint
        if sum(min(bottom, len(grid)) - min(top, bottom, len(grid)) for (top, _), (bottom, _) in merged) > MOST_CELLS:
            raise InputError(f"sheet {quoted(name)} has merged cells that overlap; unmerge them")
        filled = {number: values for number, values in enumerate(grid) if values.count("") < len(values)}
        copied: dict[int, set[int]] = {}
        for (top, column), (bottom, _) in merged:
            for number in filter(filled.__contains__, range(top + 1, min(bottom + 1, len(grid)))):
                if column < min(len(grid[number]), len(grid[top])):
                    grid[number][column] = grid[top][column]
                    copied.setdefault(number, set()).add(column)
        rows: list[Row] = []
        for number, values in filled.items():
            if any(cells := [_text(value) for value in values]):
                if number in copied:
                    cells = MergedRow(cells)
                    cells.copied = frozenset(copied[number])
                rows.append((number + 1, cells))
        return rows


@contextmanager
def _as_input_error() -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:
        # A damaged archive fails in many ways, and a panic in calamine is not even an Exception.
        cause = quoted(f"{type(error).__name__}: {error}", 100)
        raise InputError(f"this workbook is damaged ({cause}); save it again as XLSX or CSV") from None


def _text(value: object) -> str:
    if isinstance(value, str):
        return tidy(value)
    if isinstance(value, float):
        if value.is_integer() and abs(value) < 2**53:
            return str(int(value))
        # A spreadsheet shows 15 digits, so that 0.1 + 0.2 is 0.3.
        return TypedCell(f"{Decimal(f'{value:.15g}'):f}")
    if isinstance(value, datetime):
        return (datetime.min + _rounded(value - datetime.min)).isoformat(" ") if value.year < 9999 else str(value)
    if isinstance(value, time):
        value = datetime.combine(datetime.min, value) - datetime.min
    if isinstance(value, timedelta):
        minutes, rest = divmod(abs(_rounded(value)), timedelta(minutes=1))
        fraction = f".{rest.microseconds:06}" if rest.microseconds else ""
        return TypedCell(f"{'-' * (value.days < 0)}{minutes // 60:02}:{minutes % 60:02}:{rest.seconds:02}{fraction}")
    return str(value)


def _rounded(length: timedelta) -> timedelta:
    """Times are kept as fractions of a day, and drift by a few milliseconds when a series is filled down."""
    whole = timedelta(seconds=round(length.total_seconds()))
    return whole if abs(length - whole) <= timedelta(milliseconds=5) else length
