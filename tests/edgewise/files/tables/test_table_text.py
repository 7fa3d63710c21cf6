"""A table gives the same problem however it was saved."""

import codecs
import gzip
import unicodedata
from fractions import Fraction

import pytest

from algorithms.model.problem import Line, LineDemand, LineProblem
from edgewise.files.tables.text import decoding

CLEAN = "id,release,deadline,duration,profit,resources\n007,0,10,3,1250.5,Zürich\ncafé,2,8,4,20,Zürich|Genève\n"
PROBLEM = LineProblem(
    [Line("Genève"), Line("Zürich")],
    [
        LineDemand("007", 0, 10, 3, 1250.5, resources=["Zürich"]),
        LineDemand("café", 2, 8, 4, 20, resources=["Zürich", "Genève"]),
    ],
)
HEADER, FIRST, SECOND = CLEAN.splitlines()
SAVED = {
    "clean": CLEAN,
    "UTF-8 with a mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16, big-endian": codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-le"),
    "UTF-32": CLEAN.encode("utf-32"),
    "code page": CLEAN.encode("cp1252"),
    "separate accents": unicodedata.normalize("NFD", CLEAN),
    "gzip": gzip.compress(CLEAN.encode(), mtime=0),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace("1250.5", "1.250,50"),
    "declared separator": "sep=;\n" + CLEAN.replace(",", ";"),
    "thousands": CLEAN.replace("1250.5", '"1,250.50"'),
    "stray spaces": CLEAN.replace(",", " , ").replace("|", " | ").replace("id", "\xa0id"),
    "quotes and spaces": "\n".join(" , ".join(f'"{cell}"' for cell in row.split(",")) for row in CLEAN.splitlines()),
    "letter case": CLEAN.replace(HEADER, HEADER.upper()),
    "synonyms": CLEAN.replace(HEADER, "Job,Start Time,end_time,Length,Value (EUR),Machine"),
    "title": "Jobs, week 12; draft\n\n" + CLEAN,
    "empty rows": f"\n{HEADER}\n,,,,,\n{FIRST}\n\n  \n{SECOND}\n,,,,,\n",
    "extra columns": f'notes,{HEADER},,\n"two\nlines",{FIRST},,\n,{SECOND},x,\n',
    "header again": f"{HEADER}\n{FIRST}\n{HEADER}\n{SECOND}\n",
    "total": CLEAN + "Total,,,,1270.5,\n",
    "total of every column": CLEAN + "Total,2,18,7,1270.5,\n",
    "comments and rules": f"{HEADER}\n--,--,--\n{FIRST}\n# checked\n{SECOND}",
    "a name typed again": CLEAN.replace("Zürich|", "ZÜRICH.|"),
}


@pytest.mark.parametrize("form", SAVED)
def test_each_way_of_saving_gives_the_same_problem(read, form):
    assert read(SAVED[form]) == PROBLEM


@pytest.mark.parametrize(
    ("form", "words"),
    [
        ("synonyms", "'Job' as id, 'Start Time' as release, 'end_time' as deadline, 'Length' as duration"),
        ("extra columns", "Ignored 'notes', column H (no header)."),
        ("code page", "read as cp1252, which gives 'Zürich'; --encoding"),
        ("tabs", "separated by tabs"),
        ("title", "The header is row 3"),
        ("total", "Skipped row 4: a total."),
        ("semicolons and decimal commas", "Read '1.250,50' as 1250.5"),
        ("a name typed again", "Read 'ZÜRICH.' as 'Zürich'"),
    ],
)
def test_the_notes_say_what_was_decided(read, form, words):
    assert words in " ".join(read(SAVED[form]).notes)


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["São Paulo", "Tromsø", "Þórshöfn"]),
        ("cp1250", ["Łódź", "Gdańsk"]),
        ("cp1250", ["České Budějovice"]),
        ("cp1251", ["Москва"]),
        ("cp1253", ["Αθήνα", "Θεσσαλονίκη"]),
        ("cp1254", ["Muğla", "Eskişehir"]),
        ("cp932", ["東京", "大阪"]),
    ],
)
def test_code_pages_are_told_apart(read, warned, encoding, names):
    table = "id,start,end\n" + "".join(f"{name},0,1\n" for name in names)
    assert [job.id for job in read(table.encode(encoding)).demands] == names
    assert ("--encoding" in warned()) == (encoding != "cp1252")


def test_the_encoding_can_be_named(read):
    assert read("id,start,end\nGyőr,0,1\n".encode("cp1250"), encoding="cp1250").demands[0].id == "Győr"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize("name", ["problem.json", "problem"])
def test_a_problem_file_may_have_a_mark(read, encoding, name):
    text = '{"format": 1, "kind": "line", "resources": [{"id": "é"}], "demands": []}'
    assert read(text.encode(encoding), name) == LineProblem([Line("é")], [])


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("12,5", "12.5"),
        ("0,125", "0.125"),
        ("1,234.5", "1234.5"),
        ("1.234,5", "1234.5"),
        ("1 234,5", "1234.5"),
        ("1\u202f234", "1234"),
        ("1'234.50", "1234.5"),
        ("1,234,567", "1234567"),
        ("1.234.567", "1234567"),
        ("12,34,567", "1234567"),
        ("1.5E+3", "1500"),
        ("$1,200.00", "1200"),
        ("-12,50 €", "-12.5"),
        ("(40)", "-40"),
        ("−3", "-3"),
        ("25%", "0.25"),
        (".5", "0.5"),
        ("\uff11\uff12", "12"),
    ],
)
def test_numbers(read, cell, value):
    assert read(f"start;end;profit\n0;1;{cell}\n").demands[0].profit == Fraction(value)


@pytest.mark.parametrize("cell", ["NaN", "inf", "n/a", "1,2,3", "about 5", "10²", "1_000", "1e9999", "9" * 5000])
def test_what_is_no_number_is_refused(refusal, cell):
    assert "row 2, column 'profit' (cell C2)" in refusal(f"start;end;profit\n0;1;{cell}\n")


def test_one_separator_before_three_digits_is_ambiguous(read, refusal):
    table = 'start,end,profit\n0,1,7\n0,1,"1,234"\n'
    assert "(cell C3): '1,234' could be 1234 (--decimal point) or 1.234 (--decimal comma)" in refusal(table)
    assert read(table, decimal="point").demands[1].profit == 1234
    assert read(table, decimal=",").demands[1].profit == Fraction("1.234")
    assert "--decimal comma" in refusal("start;end;profit\n0;1;1.234\n")
    assert read("start,end,profit\n0,1,1.234\n").demands[0].profit == Fraction("1.234")


def test_another_number_settles_the_decimal_mark(read):
    problem = read("start;end;profit\n0;1;1.234\n0;1;2,5\n")
    assert problem.demands[0].profit == 1234
    assert "Read '1.234' as 1234, as '2,5' in cell C3 has a decimal comma." in problem.notes


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "the file is empty"),
        ("id,start,end\n", "no demands below the header"),
        ("id,start,end,profit\na,0,1,2,5\n", "row 2 has 5 cells, but the header has 4"),
        ('id,start,end\n"a,0,1\nb,0,1\n', "row 2: a cell opens with a quote"),
        ("start;end;profit\n0;1;$5\n0;1;€6\n", "(cell C3): its currency"),
        ("id,start,end\né,0,1\nè,0,1\nü,0,1\n".encode() + b"\xe9,0,1\n", "line 5: this is not UTF-8"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "not a text file"),
        (b"\xd0\xcf\x11\xe0" + bytes(100), "old XLS workbook"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-9], "gzip file is damaged"),
        ("graph [\n node [ id 1 ]\n]\n", "a network goes after --network"),
    ],
)
def test_bad_files(refusal, content, words):
    message = refusal(content)
    assert "jobs.csv: " in message
    assert words in message


def test_the_limit_on_size_holds_after_decompression(refusal, monkeypatch):
    monkeypatch.setattr(decoding, "MOST_BYTES", 2**20)
    assert "decompressed, it is larger than the limit of 1 MB" in refusal(gzip.compress(b"0,1\n" * 2**19))
