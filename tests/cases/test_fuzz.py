"""Whatever the bytes, the reader gives counts or a refusal."""

import datetime as dt
import io
import zipfile

import numpy as np
import openpyxl
from hypothesis import given, settings
from hypothesis import strategies as st

from epidash.cases.choices import Account, Choices, QuestionError
from epidash.cases.reader import read
from epidash.errors import InputError
from tests.cases import files

QUICK = settings(max_examples=200)
QUICKER = settings(max_examples=100)
CELLS = st.sampled_from(
    [
        "", "date", "cases", "total", "cumulative", "region", "year", "week", "month", "day", "A", "B", "NA", "#",
        "2020-03-01", "2020-03-02", "2020-03-08", "2020-03-15", "01/02/2020", "13/02/20", "2/13/20", "2020-W10",
        "2020-03", "202011", "43891", "43892", "20200301", "1600-01-01", "2020", "0", "1", "7", "-3", "1.234",
        "1,5", "1e999", "٣", "²", '"', "\0", "é", "<5", "*", "-99", "id", "age", "53", "2021.0", "2021-W53", "Day 2",
        "2020-03-01T23:00:00Z",
    ]
)  # fmt: skip
SAMPLE = b"Title\ndate,region,cases\n" + b"".join(
    b"%d/03/2020,%s,%d\n" % (day, region, day * 37 % 11) for day in range(9, 16) for region in (b"A", b"B")
)


def outcome(content, **given):
    """Read `content`, answering each question with its first choice as a user could."""
    answers = {"where": (), **given}
    for _ in range(20):
        account = Account()
        try:
            counts = read(content, Choices(**answers), account)
        except QuestionError:
            asked = account.decisions[-1]
            answer = next(iter(asked.options), "2020-03-01")
            answers[asked.field] = (*answers["where"], (asked.label, answer)) if asked.field == "where" else answer
        except InputError as refusal:
            assert refusal.field and refusal.reason.endswith((".", "?"))
            return
        else:
            assert len(counts.dates()) > 0 and np.isfinite(counts.values).all()
            return
    raise AssertionError(f"The questions never end: {answers}")


def damaged(content, edits):
    data = bytearray(content)
    for place, removed, added in edits:
        data[place % len(data) : place % len(data) + removed] = added
    return bytes(data)


EDITS = st.lists(st.tuples(st.integers(0, 9999), st.integers(0, 3), st.binary(max_size=3)), max_size=4)


@QUICK
@given(st.lists(st.lists(CELLS, min_size=1, max_size=4), max_size=7), st.sampled_from(",;\t"))
def test_jumbled_tables(rows, separator):
    outcome("\n".join(map(separator.join, rows)).encode())


@QUICK
@given(st.one_of(st.binary(max_size=60), EDITS.map(lambda edits: damaged(SAMPLE, edits))))
def test_damaged_text(content):
    outcome(content)


def _workbook():
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for row in [("date", "cases"), *((dt.date(2020, 3, day), day % 3) for day in range(1, 6))]:
        book.active.append(row)
    book.save(saved)
    return saved.getvalue()


WORKBOOK = _workbook()


@QUICK
@given(EDITS, st.sampled_from(["archive", "sheet1.xml", "workbook.xml", "styles.xml"]))
def test_damaged_workbooks(edits, part):
    saved = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(WORKBOOK)) as old, zipfile.ZipFile(saved, "w") as new:
        for name in old.namelist():
            new.writestr(name, damaged(old.read(name), edits) if name.endswith(part) else old.read(name))
    outcome(damaged(WORKBOOK, edits) if part == "archive" else saved.getvalue())


ROWS = [("date", "cases"), *((dt.date(2020, 3, day), day % 3) for day in range(1, 6)), ("Total", files.UNSAVED)]
XLS, ODS, JSON = files.xls(ROWS), files.ods(ROWS), files.as_json(files.records(ROWS[:-1])).encode()
OPTIONS = st.fixed_dictionaries(
    {}, optional={"count": st.just("rows"), "first_date": st.just("2020-03-01"), "weeks": st.just("cdc")}
)
VALUES = st.recursive(
    st.one_of(CELLS, st.none(), st.booleans(), st.integers(-9, 99), st.floats(), st.just(1583020800000)),
    lambda inner: st.one_of(st.lists(inner, max_size=4), st.dictionaries(CELLS, inner, max_size=4)),
    max_leaves=15,
)


@QUICKER
@given(st.lists(st.lists(CELLS, min_size=1, max_size=3), max_size=7), OPTIONS)
def test_jumbled_tables_as_line_lists_or_without_dates(rows, options):
    outcome(files.csv(rows).encode(), **options)


@QUICKER
@given(st.lists(VALUES, min_size=1, max_size=2))
def test_any_json(documents):
    outcome("\n".join(map(files.as_json, documents)).encode())


@QUICKER
@given(EDITS, st.sampled_from([JSON, ODS, files.gz(SAMPLE), files.zipped({"a.csv": SAMPLE})]))
def test_damaged_json_and_archives(edits, content):
    outcome(damaged(content, edits))


@QUICKER
@given(EDITS)
def test_damaged_ods(edits):
    outcome(files.with_member(ODS, "content.xml", lambda xml: damaged(xml, edits)))


@QUICKER
@given(st.lists(st.tuples(st.integers(0, len(XLS)), st.just(1), st.binary(min_size=1, max_size=1)), max_size=6))
def test_damaged_xls(edits):
    outcome(damaged(XLS, edits))


@QUICK
@given(
    st.dictionaries(st.integers(0, 400), st.integers(-1000, 10**7), min_size=1, max_size=25),
    st.sampled_from(["new", "cumulative"]),
)
def test_the_days_sum_to_the_total(reports, kind):
    reports = {day: count or 1 for day, count in reports.items()}
    rows = "".join(f"{dt.date(2020, 1, 1) + dt.timedelta(day)},{count}\n" for day, count in reports.items())
    counts = read(f"date,n\n{rows}".encode(), Choices(kind=kind, hidden="keep"))
    total = sum(reports.values()) if kind == "new" else reports[max(reports)]
    assert abs(counts.values.sum() - total) < 1e-6
