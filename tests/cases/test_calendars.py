"""Numbered weeks, timestamps, and files without dates."""

import datetime as dt
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from epidash.errors import InputError, TooLargeError
from tests.cases.files import as_json, csv, told, xls
from tests.cases.test_reader import CASES, START, assert_usual, parsed, question, series, workbook

WEEK = dt.timedelta(7)


def cdc_week(sunday):
    """By the CDC's definition: a week belongs to the year that has its Wednesday."""
    wednesday = sunday + dt.timedelta(3)
    return wednesday.year, (wednesday.timetuple().tm_yday - 1) // 7 + 1


def weekly(labels, header="year,week,cases", pattern="{},{}"):
    return "\n".join([header, *(f"{pattern.format(*label)},{7 * (i % 5 + 1)}" for i, label in enumerate(labels))])


def assert_weeks(counts, first, weeks):
    assert (counts.start, counts.to_list()) == (first, [i // 7 % 5 + 1 for i in range(7 * weeks)])


@settings(max_examples=40)
@given(st.integers(0, 2500), st.integers(3, 120), st.sampled_from(["iso", "cdc"]))
def test_any_run_of_weeks_in_either_system(offset, weeks, system):
    first = dt.date(1980, 1, 7 if system == "iso" else 6) + offset * WEEK
    days = [first + i * WEEK for i in range(weeks)]
    labels = [day.isocalendar()[:2] if system == "iso" else cdc_week(day) for day in days]
    assert_weeks(parsed(weekly(labels), weeks=system, kind="new"), first, weeks)
    assert len(parsed(weekly(labels), kind="new").values) == 7 * weeks  # Unasked, no week is gained or lost.


@settings(max_examples=40)
@given(st.integers(1980, 2030), st.integers(2, 6), st.integers(0, 6), st.booleans())
def test_calendar_years_with_iso_weeks(year, before, weekday, newest_first):
    first = dt.date.fromisocalendar(year, 1, 1) - before * WEEK
    days = [first + i * WEEK + dt.timedelta(weekday) for i in range(60)]
    header, *rows = weekly([(day.year, day.isocalendar().week) for day in days]).split()
    assert_weeks(parsed("\n".join([header, *(rows[::-1] if newest_first else rows)]), weeks="iso"), first, 60)


def test_a_week_with_a_row_in_each_of_two_years():
    counts = parsed("year,week,cases\n2020,52,7\n2020,53,8\n2021,1,21\n2021,53,6\n", kind="new")
    assert (counts.start, counts.to_list()) == (dt.date(2020, 12, 21), [1] * 7 + [2] * 7 + [3] * 7)


def test_one_regions_last_week_stays_beside_the_next_regions_first():
    rows = [(place, 2022, week, week % 3) for place in "AB" for week in range(1, 53)]
    assert parsed(csv([("place", "year", "week", "cases"), *rows]), where=(("place", "A"),)).end == dt.date(2023, 1, 1)


@pytest.mark.parametrize(
    ("header", "labels", "first", "said"),
    [
        ("MMWR year,MMWR week", [(2023, 6), (2023, 7)], "2023-02-05", "CDC weeks, as the header says"),
        ("ano,semana epidemiológica", [(2023, 6), (2023, 7)], "2023-02-05", "CDC weeks, as the headings suggest"),
        ("epiyear,epiweek", [(2015, 53), (2016, 1)], "2015-12-28", "ISO weeks, because 2015 has a week 53"),
        ("year,week", [(2014, 53), (2015, 1)], "2014-12-28", "CDC weeks, because 2014 has a week 53"),
        ("year,week", [(2015, 52), (2016, 1)], "2015-12-27", "ISO weeks would leave a gap at the end of 2015"),
        ("year,epiweek", [(2014, 52), (2015, 1)], "2014-12-22", "CDC weeks would leave a gap at the end of 2014"),
        ("year,week", [(2023, 6), (2023, 7)], "2023-02-06", "Nothing in the file says"),
    ],
)
def test_what_decides_between_the_systems(header, labels, first, said):
    counts, account = told(weekly(labels, f"{header},cases"), kind="new")
    assert_weeks(counts, dt.date.fromisoformat(first), 2)
    assert said in " ".join(account.notes)


def test_a_named_system_keeps_its_gap_and_refuses_a_week_that_it_lacks():
    assert parsed(weekly([(2015, 52), (2016, 1)], "ISO year,ISO week,cases"), kind="new").no_report.sum() == 7
    assert "Line 3: “2025-W53”" in question(weekly([(2025, 52), (2025, 53), (2026, 1)]), weeks="iso").reason
    assert question(weekly([(2025, 1), (2025, 2)]), weeks="who").field == "weeks"


@pytest.mark.parametrize(
    "pattern",
    ["{}{:02}", "{}{:02}.0", "{}-{:02}", "{}W{}", "{}-EW{:02}", "SE {1}/{0}", "Epi week {1} {0}", "{}年第{}週",
     "{}.0,{}.0", "{},W{:02}", "{},Week {}", '"{:,}",{}', "{:.3e},{:.1e}"],
)  # fmt: skip
def test_week_spellings(pattern):
    labels = [(2025, 51), (2025, 52), (2025, 53), (2026, 1), (2026, 2), (2026, 3)]
    header = "year,week,cases" if "," in pattern else "week,cases"
    assert_weeks(parsed(weekly(labels, header, pattern), kind="new"), dt.date(2025, 12, 14), 6)


def test_compact_weeks_with_a_thousands_mark():
    assert_weeks(parsed("SE;casos\n202.306;7\n202.307;14\n", kind="new"), dt.date(2023, 2, 5), 2)


def test_weeks_across():
    text = "place,2025-W52,2025-W53,2026-W01\nA,7,14,21\n"
    assert_weeks(parsed(text, kind="new"), dt.date(2025, 12, 21), 3)


@pytest.mark.parametrize("header", ["data_iniSE", "ISO_WEEKSTARTDATE", "Week of", "w/c", "Wochenbeginn", "inizio"])
def test_headers_that_say_the_date_starts_its_week(header):
    assert parsed(series([14, 7, 21], f"{header},cases", 7)).start == START


def test_one_mistyped_date_among_weeks_leaves_no_gap():
    text = series([7, 14, 21, 28, 35, 7, 14], "week_start,cases", 7).replace("03-19", "03-15")
    assert_weeks(parsed(text), START, 7)


def stamped(zone, time=dt.time(0), first=START, pattern="%Y-%m-%dT%H:%M:%S.000Z"):
    moments = (dt.datetime.combine(first + dt.timedelta(i), time, ZoneInfo(zone)) for i in range(len(CASES)))
    return csv([("date", "cases"), *zip((f"{m.astimezone(dt.UTC):{pattern}}" for m in moments), CASES, strict=True)])


@pytest.mark.parametrize("zone", ["Europe/Berlin", "Europe/London", "Africa/Nairobi", "Asia/Kolkata", "America/Lima"])
def test_local_midnights_saved_as_utc(zone):
    first = dt.date(2020, 3, 24)  # Summer time begins within these days.
    counts = parsed(stamped(zone, first=first))
    assert (counts.start, counts.values.tolist()) == (first, CASES)


def test_times_that_may_be_those_of_a_report():
    assert question(stamped("Asia/Tokyo")).field == "timestamps"
    assert_usual(stamped("Asia/Tokyo", pattern="%Y/%m/%d %H:%M:%S+00"), timestamps="local")
    assert_usual(stamped("Asia/Bangkok"), timestamps="local")
    for time in (dt.time(12), dt.time(17), dt.time(23, 59)):
        assert_usual(stamped("UTC", time))
    assert_usual(stamped("UTC", dt.time(23)), timestamps="written")
    assert_usual(stamped("UTC", dt.time(23), pattern="%Y-%m-%d %H:%M"))


NUMBERED = [("day", "cases"), *enumerate(CASES, 1)]
BARE = [(count,) for count in CASES]


@pytest.mark.parametrize(
    "content",
    [
        csv(NUMBERED),
        csv(NUMBERED[1:], " "),
        csv([("Tag", "Fälle"), *((f"Tag {i}", f"{n},0") for i, n in enumerate(CASES))], ";").encode("cp1252"),
        csv([NUMBERED[0], *NUMBERED[:0:-1]], "\t").encode("utf-16"),
        "Exported,2025-08-11\nRows,12\n\n" + csv(NUMBERED) + f"Total,{sum(CASES)}\n",
        csv([("", "x"), *NUMBERED[1:]]),
        csv(zip(*NUMBERED, strict=True)),
        csv(BARE),
        "An outbreak of 1918\nnew cases\n" + csv(BARE) + "\n\n",
        csv(BARE).replace("\n", "\r\r\n"),
        csv([CASES]),
        as_json(CASES),
        workbook(Data=NUMBERED),
        xls(BARE),
    ],
    ids=range(14),
)
def test_counts_without_dates(content):
    assert question(content).field == "first_date"
    assert_usual(content, first_date=str(START), every="day")


def test_what_each_row_covers():
    assert question("5\n1\n6\n", first_date="2020-03-05").field == "every"
    assert_weeks(parsed("7\n14\n21\n", first_date="5 March 2020", every="week", kind="new"), START, 3)
    assert_weeks(parsed("week,cases\n51,7\n52,14\n1,21\n2,28\n", first_date="2020-03-05", kind="new"), START, 4)
    assert_weeks(parsed("day,n\n0,7\n7,14\n14,21\n", first_date="2020-03-05", every="week", kind="new"), START, 3)
    assert parsed("week,n\n1,7\n2,1\n3,7\n", first_date="2020-03-05", period="end").end == START + 2 * WEEK


@pytest.mark.parametrize("text", ["day,cases\n1,5\n2,1\n4,6\n", "5\n1\n\n6\n", "cases\n5\n1\nNA\n6\n", "[5,1,null,6]"])
def test_a_missing_number_is_no_report(text):
    assert parsed(text, first_date="2020-03-05", every="day", empty_lines="missing").to_list() == [5, 1, None, 6]


def test_what_is_no_count_in_a_bare_column_is_asked_about():
    dated = {"first_date": "2020-03-05", "every": "day"}
    assert question("5\n1\n\n6\n", **dated).field == "empty_lines"
    assert parsed("5\n1\n\n6\n", empty_lines="skip", **dated).to_list() == [5, 1, 6]
    for first in ("#REF!", "about 5"):
        assert question(f"cases\n{first}\n5\n1\n6\n", **dated).reason.startswith("Line 2:")


def test_numbered_days_of_several_places():
    text = "place,day,cases\nA,1,5\nA,2,1\nA,3,6\nB,1,2\nB,2,0\nB,3,1\n"
    assert question(text, first_date="2020-03-05").field == "where"
    assert parsed(text, first_date="2020-03-05", where=(("place", "*"),)).values.tolist() == [7, 1, 7]


def test_first_dates_that_cannot_be_used():
    assert question(csv(NUMBERED), first_date="03/05/2020").field == "first_date"
    assert "was not used" in " ".join(told(series([5, 1, 6]), first_date="1999-01-01")[1].notes)
    with pytest.raises(TooLargeError):
        parsed("day,cases\n1,5\n2,1\n99999,3\n", first_date="2020-03-05")
    with pytest.raises(InputError, match="with their year"):
        parsed("date,cases\nMar 3,5\nMar 2,1\nMar 1,6\n")
