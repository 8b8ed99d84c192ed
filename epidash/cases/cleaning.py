"""Undoing the accidents of reporting that a model cannot follow, and saying what was done."""

import itertools

import numpy as np
from numpy.typing import NDArray

from epidash.cases import _silence
from epidash.cases._silence import BUSY, Mask
from epidash.cases.counts import Counts

_Array = NDArray[np.float64]
_BACKLOG = 3
"""A day this many times the highest days of the fortnights around it is pointed out."""
_BACKLOG_OF_USUAL = 10
"""So is the highest of those days, if it has twice the next and this many times their median."""
_BACKLOGS_NAMED = 5


def clean(counts: Counts, trust_zeros: bool = False) -> tuple[Counts, list[str]]:
    """Counts with no negative day and no missed report, and a sentence on each change.

    Their `no_report` marks the days that say nothing of the epidemic: gaps that no later report made up
    for, backlogs, and the days after reporting stopped. With `trust_zeros` no day is marked.

    The total is kept, unless a correction takes back more cases than came before it or the last days
    are still to be reported.
    """
    values = counts.values.copy()
    silent = np.zeros(len(values), dtype=bool) if trust_zeros else counts.no_report.copy()
    notes = []

    if corrections := _take_back(values):
        worst = counts.values.argmin()
        notes.append(
            f"Negative days: {corrections:,}, the largest {counts.values[worst]:,.0f} on "
            f"{counts.date(worst)}. Each got its neighbours' average, and the difference was taken from all "
            "earlier days in proportion."
        )
    stop = _silence.stop(values)
    if missed := _fill_missed(values[:stop], silent, trust_zeros):
        notes.append(f"Days with no report amid many cases: {missed:,}. The next report was spread over them.")
    if silent[:stop].any():
        notes.append(f"There was no usable report {_silence.stretches(counts, silent[:stop])}.")
    backlogs = _backlogs(values)
    silent[backlogs] = True
    outcome = "They were left in, so v is unreliable then." if trust_zeros else "The fit leaves that day out."
    notes += [
        f"{counts.values[day] or values[day]:,.0f} cases on {counts.date(day)} look like a backlog. {outcome}"
        for day in sorted(backlogs[:_BACKLOGS_NAMED])
    ]
    if stop is not None:
        notes.append(f"Reports stop abruptly after {counts.date(stop - 1)}.")
        silent[stop:] = True
    elif late := _carry_on(values):
        notes.append(f"Days at the end with no report yet: {late}. The trend of the week before was carried on.")
        silent[-late:] = True
    return Counts(counts.start, values, silent if silent.any() and not trust_zeros else None), notes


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


def _fill_missed(values: _Array, silent: Mask, always: bool) -> int:
    """Spread each report over the empty days that it makes up for, and mark the other gaps in `silent`."""
    missed, reports = 0, values.copy()
    for previous, day in itertools.pairwise(np.flatnonzero(values)):
        gap = int(day - previous)
        if gap == 1 or (before := values[max(0, previous - 6) : previous + 1].mean()) < BUSY:
            continue
        covered = always or _silence.makes_up(reports, int(previous), int(day))
        if covered and values[day] >= BUSY:
            values[previous + 1 : day + 1] = values[day] / gap
            silent[previous + 1 : day + 1] = _silence.is_shapeless(reports, int(previous), int(day))
            missed += gap - 1
        elif not covered and (values[day] >= BUSY or (gap > 7 and before >= 5 * BUSY)):
            silent[previous + 1 : day] = True
    return missed


def _carry_on(values: _Array) -> int:
    """Fill up to six empty days at the end, and return how many."""
    last = int(np.flatnonzero(values)[-1]) if values.any() else 0
    late = len(values) - 1 - last
    if not 0 < late < 7 or last < 13 or values[last - 6 : last + 1].mean() < BUSY:
        return 0
    week, week_before = values[last - 6 : last + 1], values[last - 13 : last - 6]
    values[last + 1 :] = week[:late] * min(4.0, week.sum() / max(week_before.sum(), 1.0))
    return late


def _backlogs(values: _Array) -> list[int]:
    """The days of backlogs, the largest first."""
    if len(values) < 29:
        return []
    windows = np.lib.stride_tricks.sliding_window_view(values, 29)
    own, others = windows[:, 14], np.maximum(np.delete(windows, 14, axis=1), BUSY)
    highest = others.max(axis=1)
    # A backlog is often cleared in several lots, and the smaller ones must not hide the largest.
    odd = (own > _BACKLOG * highest) | ((own > 2 * highest) & (own > _BACKLOG_OF_USUAL * np.median(others, axis=1)))
    days = np.flatnonzero(odd) + 14
    return list(map(int, days[np.argsort(-values[days])]))
