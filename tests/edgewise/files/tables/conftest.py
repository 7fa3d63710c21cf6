import itertools

import openpyxl
import pytest

from algorithms.errors import InputError
from edgewise.files.loading import load


@pytest.fixture
def read(tmp_path):
    """Loads a table from its text or bytes."""

    def read(content, name="jobs.csv", **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return load(tmp_path / name, **options)

    return read


@pytest.fixture
def refusal(read):
    """The message that a table is refused with."""

    def refusal(content, name="jobs.csv", **options):
        with pytest.raises(InputError) as caught:
            read(content, name, **options)
        return str(caught.value)

    return refusal


@pytest.fixture
def workbook(tmp_path):
    """The bytes of a workbook with these rows on each sheet. `edit` gets the first sheet before it is saved."""
    numbers = itertools.count()

    def workbook(edit=None, **sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        if edit:
            edit(book.worksheets[0])
        book.save(path := tmp_path / f"made-{next(numbers)}.xlsx")
        return path.read_bytes()

    return workbook
