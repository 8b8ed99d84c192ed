"""Line lists, and counts that are hidden to protect patients."""

import datetime as dt

import pytest

from tests.cases.files import as_json, csv, gz, ods, records, told
from tests.cases.test_reader import START, parsed, question, series, workbook

PER_DAY = [1, 2, 0, 3, 1, 1, 0, 2, 1, 0, 0, 0, 1]
ONSETS = [START + dt.timedelta(day) for day, cases in enumerate(PER_DAY) for _ in range(cases)]
PATIENTS = [
    ("case_id", "name", "age", "sex", "onset"),
    *((101 + i, f"Zoë {i}", 20 + 7 * i % 50, "FM"[i % 2], day) for i, day in enumerate(ONSETS)),
]


def assert_counted(content, **choices):
    counts = parsed(content, count="rows", **choices)
    assert (counts.start, counts.to_list()) == (START, PER_DAY)


@pytest.mark.parametrize(
    "content",
    [
        csv(PATIENTS),
        csv([PATIENTS[0], *PATIENTS[:0:-1]], ";").encode("cp1252"),
        csv(PATIENTS, "\t").encode("utf-16"),
        "Patients of ward 4\n\n" + csv(PATIENTS) + "Total,12\nSource: the ward's register\n",
        csv(row[3:] for row in PATIENTS),
        csv(row[4:] for row in PATIENTS),
        csv((f"{day:%b %d, %Y}",) for day in ONSETS),
        csv([("id", "onset"), *((i, f"{day:%d/%m/%Y} {i + 8}:15") for i, day in enumerate(ONSETS))]),
        csv([("id", "onset"), *((i, f"{day:%Y%m%d}") for i, day in enumerate(ONSETS))]),
        csv([("date of birth", "onset"), *((dt.date(1950 + i, 1, 1), day) for i, day in enumerate(ONSETS))]),
        gz(as_json(records(PATIENTS)).encode()),
        workbook(Data=PATIENTS),
        ods(PATIENTS),
    ],
    ids=range(13),
)
def test_rows_are_counted_and_only_when_asked(content):
    assert_counted(content)
    assert question(content).field == question(content, repeats="sum").field == "count"


@pytest.mark.parametrize("name", ["case_id", "ID", "Age (years)", "Alter", "No.", "case", "x", "PatientID", "N°", ""])
def test_identifiers_and_ages_are_never_added_up(name):
    text = csv([(name, "date"), *((row[0], row[4]) for row in PATIENTS[1:])])
    assert question(text, repeats="sum").field == "count"
    assert question(text, repeats="sum", column=name or "column 1").field == "count"


def test_a_measurement_of_patients_is_not_taken_for_a_count():
    text = csv([("id", "date", "temperature"), *((row[0], row[4], 38) for row in PATIENTS[1:])])
    assert question(text, repeats="sum").field == "count"
    assert parsed(text, repeats="sum", count="column").values.sum() == 12 * 38


def test_counts_beside_identifiers_or_under_such_names_still_read():
    assert parsed(series(["1,5", "2,1", "3,6"], "date,_id,value")).values.tolist() == [5, 1, 6]
    assert parsed(series(["1,5", "2,1", "3,6"], "date,IA,ID"), column="ID").values.tolist() == [5, 1, 6]
    assert parsed(series([5, 1, 6], "date,AGE 0-4")).values.tolist() == [5, 1, 6]
    grouped = csv([("id", "date", "cases"), *((row[0], row[4], 2) for row in PATIENTS[1:])])
    assert parsed(grouped, repeats="sum").values.sum() == 24


def test_patients_are_narrowed_and_none_is_given_back():
    counts, account = told(csv(PATIENTS), count="rows", where=(("sex", "f"),))
    assert counts.values.sum() == 6
    assert "Zoë" not in repr(account) + repr(told(csv(PATIENTS), count="rows")[1])
    assert [each.label for each in told(csv(PATIENTS), count="rows")[1].decisions if each.field == "where"] == ["sex"]


@pytest.mark.parametrize("columns", [slice(None), slice(3, None)])
def test_patients_without_a_date(columns):
    undated = [(200 + i, "A", 30, "F", blank) for i, blank in enumerate(["", "NA", "", "", "", ""])]
    rows = [PATIENTS[0], *undated[:5], *PATIENTS[1:6], undated[5], *PATIENTS[6:]]
    counts, account = told(csv(row[columns] for row in rows), count="rows")
    assert counts.to_list() == PER_DAY
    assert "Rows with no date in “onset”, which were left out: 6." in account.notes
    mistyped = csv(PATIENTS).replace("03-09", "02-30")
    assert question(mistyped, count="rows").reason.startswith("Line 8:")


def test_which_of_a_patients_dates_is_asked():
    text = csv([("onset", "reported"), *((day, day + dt.timedelta(2)) for day in ONSETS)])
    assert question(text, count="rows").field == "date_column"
    assert_counted(text, date_column="onset")


def test_patients_by_week_or_by_numbered_day():
    weeks = parsed("id,year,week\n" + "1,2023,6\n" * 7 + "2,2023,8\n" * 14, count="rows")
    assert (weeks.start, weeks.to_list()) == (dt.date(2023, 2, 6), [1] * 7 + [0] * 7 + [2] * 7)
    assert_counted(csv([("id", "day"), *enumerate((day - START).days for day in ONSETS)]), first_date=str(START))


@pytest.mark.parametrize(
    "mark", ["<5", "< 10", "≤4", "*", "**", "1-4", "1–9", "1 to 4", "[c]", "Suppressed", "-99", "-99.0", "-999999"]
)
def test_hidden_counts(mark):
    text = series([mark, 6, 12, mark, 7])
    asked = question(text)
    assert asked.field == "hidden" and ": 2." in asked.reason
    counts, account = told(text, hidden="2.5")
    assert counts.to_list() == [2.5, 6, 12, 2.5, 7] and "read as 2.5" in " ".join(account.notes)
    assert parsed(text, hidden="skip").to_list() == parsed(text, unreadable="skip").to_list() == [6, 12, None, 7]
    assert question(text, hidden="-1").field == "hidden"


def test_hidden_counts_in_a_running_total_a_wide_table_and_another_series():
    assert parsed(series(["<5", "<5", 6, 9], "date,cumulative"), hidden="2").values.tolist() == [2, 0, 4, 3]
    assert parsed("place,2020-03-01,2020-03-02,2020-03-03\nA,*,9,5\n", hidden="1").values.tolist() == [1, 9, 5]
    text = "date,age,cases\n2020-03-01,1-4,7\n2020-03-01,5-9,<5\n2020-03-02,1-4,5\n2020-03-02,5-9,-99\n"
    assert parsed(text, where=(("age", "1-4"),)).values.tolist() == [7, 5]


def test_a_correction_of_99_is_no_code():
    values = [1500, 1320, -99, 1710, 1400, -12]
    counts, account = told(series(values))
    assert counts.values.tolist() == values and "may be a code" in " ".join(account.notes)
    assert question(series([1500, 1320, -999999, 1710])).field == "hidden"
    assert question(series([500, 600, 700, -99, 900, 950, 990], "date,cumulative")).field == "hidden"
    assert parsed(series([5, -99, 3]), hidden="keep").values.tolist() == [5, -99, 3]
