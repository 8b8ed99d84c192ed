"""Workbooks, JSON and archives."""

import datetime as dt
import io
import zipfile

import openpyxl
import pandas as pd
import pytest
import xlsxwriter
from openpyxl.utils.datetime import MAC_EPOCH

from epidash.cases import _archives, limits
from epidash.errors import MalformedError, TooLargeError
from tests.cases.files import ERROR, UNSAVED, as_json, csv, gz, ods, records, told, with_member, xls, zipped
from tests.cases.test_reader import CASES, DAYS, SHEET, assert_usual, parsed, question, workbook

TEXT = csv(SHEET).encode()
RECORDS = records(SHEET)
FRAME = pd.DataFrame({"date": pd.to_datetime(DAYS), "cases": CASES})
MILLISECONDS = [(day - dt.date(1970, 1, 1)).days * 86_400_000 for day in DAYS]


def xlsx(rows):
    spelled = {ERROR: "#REF!", UNSAVED: "=1+1"}
    return workbook(Data=[[spelled.get(cell, cell) for cell in row] for row in rows])


@pytest.mark.parametrize("write", [xls, ods])
def test_workbooks(write):
    assert_usual(write(SHEET))
    assert_usual(write([("Fälle je Tag",), (), ("Datum", "Fälle"), *SHEET[1:], ("Total", sum(CASES))]))
    assert_usual(write([("date", "cases"), *((f"{day:%d.%m.%Y}", str(count)) for day, count in SHEET[1:])]))


@pytest.mark.parametrize("write", [xlsx, xls, ods])
@pytest.mark.parametrize(("cell", "cause"), [(ERROR, "the error #REF!"), (UNSAVED, "a formula with no saved value")])
def test_errors_and_unsaved_formulas_are_unreadable(write, cell, cause):
    content = write([*SHEET[:5], (DAYS[4], cell), *SHEET[6:]])
    assert question(content).reason.startswith(f"Line 6: {cause} is not a count.")
    counts = parsed(content, unreadable="skip")
    assert counts.to_list() == [*CASES[:4], None, *CASES[5:]]


def test_a_column_of_unsaved_formulas_is_not_passed_over():
    assert (
        "no saved value" in question(xlsx([("date", "cases", "deaths"), *((day, UNSAVED, 1) for day in DAYS)])).reason
    )
    assert_usual(xlsx([("date", "cases", "share"), *((*row, UNSAVED) for row in SHEET[1:])]))


@pytest.mark.parametrize("saved", [True, False])
def test_the_zero_that_stands_in_for_a_result(saved):
    with xlsxwriter.Workbook(content := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write_column(0, 0, ["date", *map(str, DAYS)])
        sheet.write(0, 1, "cases")
        for row, count in enumerate(CASES, 1):
            sheet.write_formula(row, 1, f"={count}", None, count if saved else 0)
    if saved:
        assert_usual(content.getvalue())
    else:
        assert "no saved value" in question(content.getvalue()).reason


@pytest.mark.parametrize("formatted", [True, False])
def test_days_numbered_from_1904(formatted):
    rows = [SHEET[0], *((day if formatted else (day - dt.date(1904, 1, 1)).days, n) for day, n in SHEET[1:])]
    book = openpyxl.Workbook()
    book.epoch = MAC_EPOCH
    for row in rows:
        book.active.append(row)
    book.save(saved := io.BytesIO())
    assert_usual(saved.getvalue())
    assert_usual(xls(rows, from_1904=True))


@pytest.mark.parametrize("repeat", [b"<table:table-row table:number-rows", b"<table:table-cell table:number-columns"])
def test_an_ods_is_refused_before_its_repeats_are_made(repeat):
    tag = repeat.split()[0]
    content = with_member(ods(SHEET), "content.xml", lambda xml: xml.replace(tag, repeat + b'-repeated="999999999"', 1))
    with pytest.raises(TooLargeError):
        parsed(content)


@pytest.mark.parametrize(
    "text",
    [
        as_json(RECORDS, indent=2),
        "\r\n".join(map(as_json, RECORDS)) + "\r\n\r\n",
        as_json({"about": {"tags": ["a", "b"]}, "result": {"records": RECORDS}}),
        as_json([{"date": day, "cases": f"{count:,}", "notes": None, "tags": [1]} for day, count in SHEET[1:]]),
        as_json([{"date": day, "cases": {"new": count}, "final": True} for day, count in SHEET[1:]]),
        as_json({"features": [{"attributes": {"Date": t, "N": n}} for t, n in zip(MILLISECONDS, CASES, strict=True)]}),
        as_json({"dates": DAYS, "cases": CASES, "place": "A"}),
        as_json({str(day): count for day, count in SHEET[1:]}),
        as_json(SHEET),
        f"// Daily cases\n```json\n{as_json(RECORDS)}\n```",
        *(FRAME.to_json(orient=way, date_format="iso") for way in ("columns", "split", "index", "table", "values")),
        FRAME.set_index("date").to_json(date_format="iso"),
    ],
    ids=lambda text: text[:24],
)
def test_json_layouts(text):
    assert_usual(text)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_json_encodings(encoding):
    assert_usual(as_json(records([("Datum", "Fälle"), *SHEET[1:]])).encode(encoding), column="Fälle")


def test_json_with_a_list_for_each_place_or_topic():
    assert_usual(as_json({"A": RECORDS, "B": RECORDS[:3]}), where=(("group", "A"),))
    topics = as_json({"cases": RECORDS, "tests": records([("day", "tests"), *SHEET[1:]])})
    assert question(topics).field == "sheet"
    assert_usual(topics, sheet="cases")


def test_faults_in_json_are_named():
    assert question(as_json(RECORDS).replace("450", '"many"')).reason.startswith("Record 5: “many”")
    assert parsed(as_json(RECORDS).replace("450", "null")).no_report.tolist() == [day == 4 for day in range(12)]
    with pytest.raises(MalformedError, match="cut short at line 6"):
        parsed(as_json(RECORDS, indent=1)[:50])
    with pytest.raises(MalformedError, match="nested"):
        parsed("[" * 50_000)
    assert_usual("[Daily cases]\n" + csv(SHEET))


@pytest.mark.parametrize(
    "content", [TEXT, csv(SHEET, ";").encode("utf-16"), as_json(RECORDS).encode(), xlsx(SHEET), xls(SHEET)], ids=len
)
def test_archives(content):
    assert_usual(gz(content))
    assert_usual(zipped({"data/": "", "data/cases.dat": content, "__MACOSX/._cases": "x", "README.txt": "About"}))


def test_an_archive_of_several_tables_asks():
    content = zipped({"a.csv": TEXT[:40], "b.csv": TEXT})
    assert "a.csv; b.csv" in question(content).reason
    assert told(content, member="b.csv")[0].values.tolist() == CASES


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (gz(TEXT)[:-9], "cut short"),
        (gz(gz(TEXT)), "another archive"),
        (gz(b""), "empty"),
        (zipped({}), "empty"),
        (zipped({"a.csv": TEXT}, zipfile.ZIP_BZIP2), "unusual way"),
        (gz(b"a.csv".ljust(257, b"\0") + b"ustar\0" + TEXT), "tar archive"),
        (xls(SHEET)[:3000], "damaged"),
        (b"<html><table><tr><td>2020-03-01<td>5", "web page"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_opened_is_named(content, cause):
    with pytest.raises(MalformedError, match=cause):
        parsed(content)


@pytest.mark.parametrize("pack", [gz, lambda content: zipped({"a.csv": content})])
def test_the_limit_on_unpacked_size(pack, monkeypatch):
    for module in (limits, _archives):
        monkeypatch.setattr(module, "MAX_UNPACKED_BYTES", len(TEXT))
    assert_usual(pack(TEXT))
    with pytest.raises(TooLargeError, match="unpacks"):
        parsed(pack(TEXT + b"\n"))
