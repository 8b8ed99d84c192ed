"""Undoing the accidents of reporting that a model cannot follow, and saying what was done."""

import itertools

import numpy as np
from numpy.typing import NDArray

from epidash.cases.counts import Counts

_Array = NDArray[np.float64]
_BUSY = 20
"""Cases a day from which a day with none is a missed report, not chance."""
_BACKLOG = 3
"""A day this many times the highest of the fortnights around it is pointed out."""


def clean(counts: Counts) -> tuple[Counts, list[str]]:
    """Counts with no negative day and no missed report, and a sentence on each change.

    The total is kept, unless a correction takes back more cases than came before it or the last days
    are still to be reported.
    """
    values = counts.values.copy()
    notes = []

    if corrections := _take_back(values):
        worst = counts.values.argmin()
        notes.append(
            f"Negative days: {corrections:,}, the largest {counts.values[worst]:,.0f} on "
            f"{counts.date(worst)}. Each got its neighbours' average, and the difference was taken from all "
            "earlier days in proportion."
        )
    if missed := _fill_missed(values):
        notes.append(f"Days with no report amid many cases: {missed:,}. The next report was spread over them.")
    if backlogs := _backlogs(values):
        worst = values[backlogs].argmax()
        notes.append(
            f"{values[backlogs[worst]]:,.0f} cases on {counts.date(backlogs[worst])} look like a backlog. "
            "They were left in, so v is unreliable around that day."
        )
    last = np.flatnonzero(values)[-1] if values.any() else len(values)
    if (silent := len(values) - 1 - last) > 0 and values[max(0, last - 6) : last + 1].mean() >= _BUSY:
        if silent >= 7:
            notes.append(f"Reports stop abruptly after {counts.date(last)}. End the fit there.")
        elif last >= 13:
            week, week_before = values[last - 6 : last + 1], values[last - 13 : last - 6]
            values[last + 1 :] = week[:silent] * min(4.0, week.sum() / max(week_before.sum(), 1.0))
            notes.append(f"Days at the end with no report yet: {silent}. The trend of the week before was carried on.")
    return Counts(counts.start, values), notes


def _take_back(values: _Array) -> int:
    negative = np.flatnonzero(values < 0)
    for day in negative:
        around = values[max(0, day - 3) : day + 4]
        usual = around[around >= 0].mean() if (around >= 0).any() else 0.0
        before = values[:day].sum()
        left = max(0.0, before + values[day])
        values[day] = min(usual, left / 2)
        if before > 0:
            values[:day] *= (left - values[day]) / before
    return len(negative)


def _fill_missed(values: _Array) -> int:
    reported = np.flatnonzero(values)
    missed = 0
    for previous, day in itertools.pairwise(reported):
        gap = int(day - previous)
        if gap > 1 and values[max(0, previous - 6) : previous + 1].mean() >= _BUSY and values[day] >= _BUSY:
            values[previous + 1 : day + 1] = values[day] / gap
            missed += gap - 1
    return missed


def _backlogs(values: _Array) -> list[int]:
    if len(values) < 29:
        return []
    windows = np.lib.stride_tricks.sliding_window_view(values, 29)
    others = np.delete(windows, 14, axis=1).max(axis=1)
    return [int(day) + 14 for day in np.flatnonzero(windows[:, 14] > _BACKLOG * np.maximum(others, _BUSY))]
