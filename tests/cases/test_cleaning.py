import datetime as dt

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from epidash.cases import places
from epidash.cases.cleaning import clean
from epidash.cases.counts import Counts
from tests.cases.public import SHARED, needs_shared


def cleaned(values):
    counts, notes = clean(Counts(dt.date(2020, 1, 1), np.array(values, dtype=float)))
    return counts.values.tolist(), " ".join(notes)


def test_a_correction_comes_out_of_earlier_days_in_proportion():
    values, notes = cleaned([100, 100, 100, 100, -100, 100])
    assert values == [50, 50, 50, 50, 100, 100]
    assert "-100 on 2020-01-05" in notes


def test_a_missed_report_is_filled_but_a_quiet_day_is_not():
    assert cleaned([90, 0, 0, 300, 90])[0] == [90, 100, 100, 100, 90]
    assert cleaned([2, 0, 0, 3, 1]) == ([2, 0, 0, 3, 1], "")


def test_a_backlog_and_an_abrupt_end_are_pointed_out():
    values = [50] * 20 + [900] + [50] * 20 + [0] * 10
    assert cleaned(values)[0] == values
    assert "900 cases on 2020-01-21" in cleaned(values)[1] and "after 2020-02-10" in cleaned(values)[1]


@given(st.lists(st.integers(-300, 1000), min_size=1, max_size=60))
def test_no_day_stays_negative_and_the_total_is_kept(values):
    result = cleaned(values)[0]
    assert min(result) >= 0
    assert sum(result) == pytest.approx(sum(values) - min(0, np.cumsum(values).min()), abs=1e-6)


def left_out(values, **options):
    counts = Counts.from_lists([str(dt.date(2020, 1, 1) + dt.timedelta(day)) for day in range(len(values))], values)
    return np.flatnonzero(clean(counts, **options)[0].no_report).tolist()


@pytest.mark.parametrize("empty", [None, 0])
@pytest.mark.parametrize("days", [3, 7, 40])
def test_a_gap_that_no_report_makes_up_for_is_left_out(empty, days):
    values = [300] * 21 + [empty] * days + [300] * 21
    assert left_out(values) == list(range(21, 21 + days))
    assert left_out(values, trust_zeros=True) == []


def test_weekends_and_weekly_reports_are_spread_and_kept():
    assert left_out([100, 100, 100, 100, 0, 0, 160] * 4) == []
    assert left_out([700, 0, 0, 0, 0, 0, 0] * 6 + [700]) == []


def test_reporting_that_stops_or_trickles_is_left_out_but_an_outbreak_that_ends_is_not():
    assert left_out([3000] * 20 + [0] * 10) == list(range(20, 30))
    assert left_out([3000] * 20 + [1, 1, 5, 2, 0, 2, 0, 0, 1, 0]) == list(range(20, 30))
    assert left_out([5, 30, 120, 80, 40, 15, 4, 1] + [0] * 20) == []


def test_a_backlog_cleared_in_several_lots():
    assert left_out([300] * 20 + [5000, 300, 1800, 300, 1300] + [300] * 20) == [20]


@needs_shared
def test_the_public_places(monkeypatch):
    monkeypatch.setenv("EPIDASH_DATA_DIR", str(SHARED / "core"))
    said = {name: " ".join(clean(places.load(name).cases)[1]) for name in ("France", "China", "Turkey", "Germany")}
    assert "50,740 cases on 2020-04-12 look like a backlog" in said["France"]
    assert "stop abruptly after 2023-01-29" in said["China"] and "stop abruptly after 2023-01-01" in said["Turkey"]
    assert "backlog" not in said["Germany"] and "stop" not in said["Germany"]


def test_ordinary_days_after_a_huge_backlog_are_no_stop():
    assert left_out([30] * 20 + [90_000] + [30] * 20) == [20]
