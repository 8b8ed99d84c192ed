import datetime as dt

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from epidash.cases.cleaning import clean
from epidash.cases.counts import Counts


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
