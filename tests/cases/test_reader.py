"""The reader on files that the tests write, so the right answer is known."""

import datetime as dt
import io
import zipfile

import numpy as np
import openpyxl
import pytest

from epidash.cases import limits
from epidash.cases.choices import Account, Choices, QuestionError
from epidash.cases.reader import read
from epidash.errors import InputError, MalformedError, TooLargeError

START = dt.date(2020, 3, 5)
CASES = [1200, 13, -4, 1234567, 450, 88, 1500, 3, 0, 77, 2300, 12]
DAYS = [START + dt.timedelta(i) for i in range(len(CASES))]


def table(date=str, number=str, separator=",", header=("date", "cases")):
    rows = [header, *((date(day), number(count)) for day, count in zip(DAYS, CASES, strict=True))]
    return "".join(separator.join(row) + "\n" for row in rows)


def series(values, header="date,cases", step=1, start=START):
    return "\n".join([header, *(f"{start + dt.timedelta(step * i)},{value}" for i, value in enumerate(values))])


def parsed(content, **choices):
    return read(content.encode() if isinstance(content, str) else content, Choices(**choices))


def assert_usual(content, **choices):
    counts = parsed(content, **choices)
    assert (counts.start, counts.values.tolist()) == (START, CASES)


def question(content, **choices):
    with pytest.raises(QuestionError) as caught:
        parsed(content, **choices)
    return caught.value


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


SHEET = [("date", "cases"), *zip(DAYS, CASES, strict=True)]


@pytest.mark.parametrize(
    "pattern",
    [
        "%Y-%m-%d", "%d/%m/%Y", "%m/%d/%y", "%d/%m/%y", "%d.%m.%Y", "%Y/%m/%d", "%Y%m%d", "%d%b%Y", "%d-%b-%y",
        "%d %B %Y", "%b %d, %Y", "%A, %B %dth %Y", "%Y-%m-%dT23:30:00-05:00", "%m/%d/%Y 11:00:00 PM",
        "%Y年%m月%d日", "%Y. %m. %d.", "%d. März %Y", "%d de marzo de %Y", "mardi %d mars %Y", "%G-W%V-%u",
    ],
)  # fmt: skip
def test_date_spellings(pattern):
    assert_usual(table(lambda day: day.strftime(pattern), separator=";"))


def test_spreadsheet_day_numbers():
    assert_usual(table(lambda day: str((day - dt.date(1899, 12, 30)).days)))


def test_dates_in_three_columns():
    assert_usual(table(lambda day: f"{day.day},{day.month},{day.year}", header=("day,month,year", "n")))


@pytest.mark.parametrize(
    ("separator", "number"),
    [
        (",", lambda n: f'"{n:,}"'),
        (";", lambda n: f"{n:,}".replace(",", ".")),
        (";", lambda n: f"{n:,},0".replace(",", "\u202f", n.bit_length() // 10)),
        ("\t", lambda n: f"{n:,}".replace(",", "'")),
        ("|", lambda n: f"{n:.7e}"),
        (" ", lambda n: f"{n:9d}"),
        (",", lambda n: f"({-n})" if n < 0 else f"{n}.0"),
        (";", lambda n: str(n).replace("-", "−")),
    ],
)
def test_separators_and_number_spellings(separator, number):
    assert_usual(table(number=number, separator=separator))


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("utf-8-sig", "Fälle"), ("utf-16", "Fälle"), ("utf-16-le", "Fälle"), ("utf-32", "Fälle"),
        ("cp1252", "cas confirmés"), ("cp1250", "počet případů"), ("cp1251", "случаи"), ("cp932", "陽性人数"),
        ("gbk", "新增确诊"), ("cp949", "확진자"), ("mac-roman", "Fälle"),
    ],
)  # fmt: skip
def test_encodings(encoding, name):
    content = table(header=("date", name)).encode(encoding)
    assert_usual(content)
    assert_usual(content, column=name)


@pytest.mark.parametrize(
    "dress",
    [
        lambda text: "Daily cases, by date\n\n" + text,
        lambda text: "# Source: a ministry; 2 offices\n# Exported 2025-08-11\n" + text,
        lambda text: "Exported,2025-08-11\nRows,12\n\n" + text,
        lambda text: text.replace("cases\n", "cases\nyyyy-mm-dd,people\n"),
        lambda text: text.replace("\n", "\r\n,\r\n"),
        lambda text: text.replace("\n", "\r"),
        lambda text: text + f"Total,{sum(CASES)}\nSource: a ministry, 2020, page 3\n",
        lambda text: text + f",{sum(CASES)}\n",
        lambda text: text.replace("2020-03-09", "date,cases\n2020-03-09"),
        lambda text: "sep=,\n" + text,
        lambda text: text.partition("\n")[2],
        lambda text: "\n".join(["date,cases", *reversed(text.split()[1:])]),
    ],
)
def test_what_surrounds_the_table_changes_nothing(dress):
    assert_usual(dress(table()))


def test_grouped_header():
    rows = "".join(f"{day},{count},1,2,3\n" for day, count in zip(DAYS, CASES, strict=True))
    assert_usual("Date,Cases,,Deaths,\n,new,total,new,total\n" + rows, column="Cases new")


def test_wide_table():
    text = f"place,lat,{','.join(map(str, DAYS))}\nA,1.5,{','.join(map(str, CASES))}\nB,2.5{',1' * 12}\n"
    assert "place=A; place=B" in question(text).reason
    assert_usual(text, where=(("place", "a"),))
    assert parsed(text, where=(("place", "*"),)).values.sum() == sum(CASES) + 12


def test_workbook_with_notes_and_several_sheets():
    assert_usual(workbook(Notes=[("Exported", DAYS[0], 3)], Data=[("A title",), (), *SHEET]))
    both = workbook(North=SHEET, South=SHEET[:5])
    assert question(both).field == "sheet"
    assert_usual(both, sheet="north")


def test_a_fraction_in_a_workbook_is_not_thousands():
    rows = [("date", "cases"), *zip(DAYS, [500, 1.234, 300], strict=False)]
    assert parsed(workbook(Data=rows)).values.tolist() == [500, 1.234, 300]


def test_day_and_month_in_doubt():
    text = "date,cases\n01/03/2020,5\n02/03/2020,2\n03/03/2020,4\n"
    assert "dmy (day, month, year); mdy" in question(text).reason
    assert parsed(text, date_format="dmy").end == dt.date(2020, 3, 3)
    assert parsed(text, date_format="mdy").start == dt.date(2020, 1, 3)


def test_thousands_or_decimals_in_doubt():
    text = "date;cases\n2020-03-01;1.234\n2020-03-02;1.100\n"
    assert question(text).field == "decimal"
    assert parsed(text, decimal="comma").values.tolist() == [1234, 1100]


def test_age_bands_beside_all_ages():
    rows = [f"{day},{age},{n * times}" for day, n in zip(DAYS, CASES, strict=True)
            for age, times in (("09", 1), ("19", 2), ("0", 3))]  # fmt: skip
    text = "\n".join(["date,age,cases", *rows])
    asked = question(text)
    assert "“0” seems to be the total" in asked.reason
    assert "*" not in asked.reason
    assert_usual(text, where=(("age", "9"),))
    assert parsed(text, where=(("age", "09"), ("age", "19"))).values.sum() == 3 * sum(CASES)


def test_regions_that_do_not_overlap_in_time_are_still_asked_about():
    assert question("date,region,cases\n2020-03-01,A,5\n2020-03-02,A,1\n2020-03-03,B,7\n").field == "where"


def test_repeated_dates():
    text = series([5, 1, 7]) + f"\n{START},2"
    assert question(text).field == "repeats"
    assert parsed(text, repeats="sum").values.tolist() == [7, 1, 7]
    assert parsed(text, repeats="last").values.tolist() == [2, 1, 7]


def test_several_count_columns():
    assert "a; b" in question(series(["5,1", "2,7"], "date,a,b")).reason
    assert parsed(series(["5,5,1", "2,7,0"], "date,new_cases,total_cases,deaths")).values.tolist() == [5, 2]


def test_dates_of_two_kinds():
    text = "onset,reported,cases\n2020-03-01,2020-03-04,5\n2020-03-01,2020-03-05,1\n2020-03-02,2020-03-05,2\n"
    assert question(text).field == "date_column"
    assert parsed(text, date_column="onset", repeats="sum").values.tolist() == [6, 2]


def test_running_total_with_gaps_and_a_correction():
    counts = parsed(series([10, "", "NA", 40, 38, 50], "date,cumulative"))
    assert counts.values.tolist() == [10, 10, 10, 10, -2, 12]


def test_running_totals_are_differenced_before_they_are_added_up():
    text = "date,place,cumulative\n2020-03-01,A,10\n2020-03-01,B,5\n2020-03-02,A,12\n2020-03-03,B,9\n"
    assert parsed(text, where=(("place", "*"),)).values.tolist() == [15, 4, 2]


def test_a_long_running_total_needs_no_label_but_a_short_or_steep_rise_does():
    new = np.random.default_rng(0).poisson(40, 30)
    assert parsed(series(new.cumsum())).values.tolist() == new.tolist()
    assert question(series([1, 3, 8, 20])).field == "kind"
    assert question(series(np.round(10 * 1.3 ** np.arange(25)))).field == "kind"
    assert parsed(series([1, 3, 8, 20]), kind="cumulative").values.tolist() == [1, 2, 5, 12]


@pytest.mark.parametrize("pattern", ["{}-W{:02}", "{}-{:02}", "{}{:02}", "KW {1}/{0}", "{},{}"])
def test_iso_weeks(pattern):
    header = "year,week,cases" if "," in pattern else "week,cases"
    weeks = {(2020, 52): 14, (2020, 53): 7, (2021, 1): 21}
    counts = parsed("\n".join([header, *(f"{pattern.format(*week)},{n}" for week, n in weeks.items())]))
    assert (counts.start, counts.values.tolist()) == (dt.date(2020, 12, 21), [2] * 7 + [1] * 7 + [3] * 7)


def test_weeks_or_months_in_doubt():
    text = "period,cases\n2020-01,62\n2020-02,29\n"
    assert question(text).field == "date_format"
    assert parsed(text, date_format="month").values.tolist() == [2] * 31 + [1] * 29


def test_weekly_dates_start_or_end_their_week():
    assert parsed(series([14, 7, 21], "week_ending,cases", 7)).end == START + dt.timedelta(14)
    assert parsed(series([14, 7, 21], "week_start,cases", 7)).start == START
    assert parsed(series([14, 7, 21], "week_ending,cases", 7), period="start").start == START


def test_daily_reports_that_turn_weekly():
    text = series([3, 1] * 4) + series([14, 7, 21], "", 7, START + dt.timedelta(14))
    assert parsed(text).values.tolist() == [3, 1] * 4 + [2] * 7 + [1] * 7 + [3] * 7


def test_a_missing_day_is_zero_and_is_reported():
    account = Account()
    assert read(series([5, "", 2, 7]).encode(), account=account).values.tolist() == [5, 0, 2, 7]
    assert "Days without a report, which count as 0: 1." in account.notes


@pytest.mark.parametrize(
    ("good", "bad", "line", "lost"),
    [
        (",450", ",about 450", 6, 450),
        ("03-09", "02-30", 6, 450),
        ("03-05", "13-05", 2, 1200),
        (",13", ",inf", 3, 13),
    ],
)
def test_unreadable_rows_are_named_not_dropped(good, bad, line, lost):
    text = table().replace(good, bad)
    assert question(text).reason.startswith(f"Line {line}:")
    assert parsed(text, unreadable="skip").values.sum() == sum(CASES) - lost


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (table(number="{:,}".format), "Line 2 has more cells"),
        (table().replace(",88", ',"88'), "Line 7 has a quotation mark"),
        (b"PK\x03\x04 cut short", "damaged"),
        (bytes(range(256)) * 9, "not a table"),
    ],
)
def test_malformed_files(content, cause):
    with pytest.raises(MalformedError, match=cause):
        parsed(content)


def test_unknown_choices_list_the_known():
    assert "cases" in question(table(), column="deaths").reason
    assert question(table(), kind="weekly").field == "kind"
    assert question(table(), encoding="base64").field == "encoding"
    with pytest.raises(InputError, match="no column “place”"):
        parsed(table(), where=(("place", "A"),))


def rewritten(content, change):
    saved = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(content)) as old,
        zipfile.ZipFile(saved, "w", zipfile.ZIP_DEFLATED, True, 1) as new,
    ):
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if "sheet1" in name else old.read(name))
    return saved.getvalue()


@pytest.mark.parametrize(
    ("make", "limit"),
    [
        (lambda: b"1" * (limits.MAX_BYTES + 1), "25 MB"),
        (lambda: b"2020-03-01,1\n" * (limits.MAX_ROWS + 1), "rows"),
        (lambda: b"2020-03-01,1" + b"," * limits.MAX_COLUMNS, "columns"),
        (lambda: b"2020-03-01,1" + b"," * 15_000 + b"\n2020-03-02,1" * 1000, "cells"),
        (lambda: b"date,cases\n1920-03-01,5\n2020-03-02,1\n", "days"),
        (lambda: rewritten(workbook(A=SHEET), lambda xml: xml + b" " * limits.MAX_UNPACKED_BYTES), "unpacks"),
        (lambda: rewritten(workbook(A=SHEET), lambda xml: xml.replace(b'"B13"', b'"XFD999999"')), "cells"),
    ],
)
def test_limits(make, limit):
    with pytest.raises(TooLargeError, match=limit):
        parsed(make())


def test_series_that_are_blank_or_all_zero_add_up():
    text = "date,place,cases\n2020-03-01,A,\n2020-03-01,B,0\n2020-03-02,B,0\n"
    assert parsed(text, where=(("place", "*"),)).values.tolist() == [0, 0]


def test_days_without_a_report_are_marked():
    assert parsed(series([5, "", 2, 0, 7])).to_list() == [5, None, 2, 0, 7]
    assert parsed(series([7, "NA", 14, "NA", 7], "week_start,cases", 7)).no_report.sum() == 14
    assert parsed(series([300, 280] * 10 + [0] * 9)).to_list()[19:] == [280] + [None] * 9
    assert parsed(series([10, "", "", 40], "date,cumulative")).unreported is None


def test_a_running_total_with_many_small_revisions():
    new = np.where(np.arange(60) % 6 == 5, -1, np.random.default_rng(0).poisson(40, 60))
    assert parsed(series(new.cumsum())).values.tolist() == new.tolist()
