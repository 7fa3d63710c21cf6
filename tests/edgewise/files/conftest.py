import itertools
import warnings

import openpyxl
import pytest

from algorithms.errors import InputError
from edgewise.files.loading import load
from edgewise.files.notes import InputWarning


@pytest.fixture(autouse=True)
def warned():
    """Gives the text of the readers' warnings so far."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        yield lambda: "\n".join(str(each.message) for each in caught if each.category is InputWarning)


@pytest.fixture
def saved(tmp_path):
    """Writes text or bytes under a name, and gives the path."""

    def saved(name, content):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return saved


@pytest.fixture
def read(saved):
    """Loads a table from its text or bytes."""

    def read(content, name="jobs.csv", **options):
        return load(saved(name, content), **options)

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
