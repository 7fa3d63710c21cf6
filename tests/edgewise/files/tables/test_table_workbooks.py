"""XLSX workbooks."""

import io
import struct
import zipfile
from datetime import date, datetime, time, timedelta

import pytest

from edgewise.files.tables.text import decoding

JOBS = [["id", "start", "end"], ["a", 0, 4]]
SHEET = "xl/worksheets/sheet1.xml"


def edited(content, part, edit):
    copy = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(copy, "w", zipfile.ZIP_DEFLATED) as new:
        for name in dict.fromkeys([*old.namelist(), part]):
            member = old.read(name) if name in old.namelist() else b""
            new.writestr(name, edit(member) if name == part else member)
    return copy.getvalue()


def test_typed_cells_read_as_their_text_would(read, workbook):
    rows = [
        ["Week 13"],
        [],
        [None, "ID", "Start", "End", "Duration", "Value"],
        [None, "007", datetime(2026, 3, 24, 8), datetime(2026, 3, 24, 17, 30), time(1, 30), 1.234],
        [None, 8, date(2026, 3, 24), datetime(2026, 3, 26, 5, 59, 59, 997000), timedelta(hours=26), 0.1 + 0.2],
    ]
    text = (
        "id,start,end,duration,value\n007,2026-03-24 08:00,2026-03-24 17:30,90min,1.234\n"
        "8,2026-03-24 00:00,2026-03-26 06:00,26h,0.3\n"
    )
    assert read(workbook(Jobs=rows), "jobs.xlsx") == read(text)


def test_the_sheet_with_demands_is_found(read, refusal, workbook):
    problem = read(workbook(About=[["Made up"]], Jobs=JOBS, Empty=[]), "jobs.xlsx")
    assert "Read sheet 'Jobs', and ignored 'About', 'Empty'." in problem.notes
    two = workbook(March=JOBS, April=[JOBS[0], ["b", 0, 1]])
    assert "sheets 'March' and 'April' both hold demands; choose with --sheet" in refusal(two, "jobs.xlsx")
    assert read(two, "jobs.xlsx", sheet="april").demands[0].id == "b"
    assert "did you mean 'April'?" in refusal(two, "jobs.xlsx", sheet="Aprl")


def test_an_id_merged_over_its_windows(read, workbook):
    content = workbook(lambda sheet: sheet.merge_cells("A2:A3"), Jobs=[*JOBS, [None, 10, 14]])
    assert len(read(content, "jobs.xlsx").demands[0].windows) == 2


@pytest.mark.parametrize(("cell", "words"), [("#DIV/0!", "the error '#DIV/0!'"), ("=1+1", "no saved value")])
def test_a_cell_without_a_value_is_not_taken_for_empty(read, refusal, workbook, cell, words):
    content = workbook(Jobs=[[*JOBS[0], "value"], [*JOBS[1], cell]])
    assert "cell D2" in refusal(content, "jobs.xlsx")
    assert words in refusal(content, "jobs.xlsx")
    assert read(content, "jobs.xlsx", columns={"profit": ""}).demands[0].profit == 1


def test_a_far_cell_is_refused_before_the_grid_is_built(refusal, workbook):
    content = workbook(lambda sheet: sheet.cell(1_048_576, 16_384, "x"), Jobs=JOBS)
    assert "reaches out to XFD1048576" in refusal(content, "jobs.xlsx")


def test_a_far_cell_that_is_only_formatted_does_no_harm(read, workbook):
    content = workbook(lambda sheet: setattr(sheet.cell(1_048_576, 16_384), "number_format", "0.0"), Jobs=JOBS)
    assert len(read(content, "jobs.xlsx").demands) == 1


def test_the_limit_on_size_holds_after_decompression(refusal, workbook, monkeypatch):
    monkeypatch.setattr(decoding, "MOST_BYTES", 2**20)
    padded = edited(workbook(Jobs=JOBS), SHEET, lambda xml: xml + b" " * 2**21)
    assert "decompressed, it is larger" in refusal(padded, "jobs.xlsx")
    understated = padded.replace(
        struct.pack("<I", zipfile.ZipFile(io.BytesIO(padded)).getinfo(SHEET).file_size), struct.pack("<I", 1000)
    )
    assert "damaged" in refusal(understated, "jobs.xlsx")


def test_a_shared_string_counts_each_time_that_it_is_used(refusal, workbook, monkeypatch):
    monkeypatch.setattr(decoding, "MOST_BYTES", 2**20)
    strings = b"<sst><si><t>" + b"x" * 30_000 + b"</t></si></sst>"
    sheet = b"<worksheet><sheetData><row>" + b'<c t="s"><v>0</v></c>' * 50 + b"</row></sheetData></worksheet>"
    content = edited(edited(workbook(Jobs=JOBS), "xl/sharedStrings.xml", lambda _: strings), SHEET, lambda _: sheet)
    assert "decompressed, it is larger" in refusal(content, "jobs.xlsx")


def test_cells_that_old_calamine_misread(read, workbook):
    cells = b'<c t="inlineStr"><is><t><![CDATA[a]]></t></is></c><c><v>0</v></c><c><v>4</v></c><c t="s"><v></v></c>'
    row = b"<row>" + cells + b"</row></sheetData>"
    content = edited(workbook(Jobs=[[*JOBS[0], "room"]]), SHEET, lambda xml: xml.replace(b"</sheetData>", row))
    assert read(content, "jobs.xlsx") == read("id,start,end\na,0,4\n")


def test_entities_are_not_expanded(refusal, workbook):
    content = edited(workbook(Jobs=JOBS), SHEET, lambda xml: b'<!DOCTYPE w [<!ENTITY e "x">]>' + xml)
    assert "entities are not expanded" in refusal(content, "jobs.xlsx")


def test_damaged_workbooks(refusal, workbook):
    content = workbook(Jobs=JOBS)
    assert "damaged" in refusal(content[: len(content) // 2], "jobs.xlsx")
    assert "not sound XML" in refusal(edited(content, SHEET, lambda xml: xml[:-20]), "jobs.xlsx")
