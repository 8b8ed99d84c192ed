"""Telling days without a report from days without cases."""

import numpy as np
from numpy.typing import NDArray

from epidash.cases.counts import Counts

Mask = NDArray[np.bool_]
_Array = NDArray[np.float64]

BUSY = 20
"""Cases a day from which a day with none is a missed report, not chance."""
_CLIFF = 50
"""No epidemic shrinks this many times from one week to the next."""
_LONGEST_COVERED = 28
"""A report after a longer silence says nothing of when its cases came."""
_NAMED = 3


def stop(values: _Array) -> int | None:
    """The day from which reports have stopped for good, or are a mere trickle, a week or more before the end."""
    reported = np.flatnonzero(values > 0)
    highest_after = np.r_[np.maximum.accumulate(values[::-1])[::-1], 0.0]
    rest = np.r_[np.cumsum(values[::-1])[::-1], 0.0]
    for place, last in enumerate(reported):
        left = len(values) - 1 - last
        if left < 7:
            break
        if values[last] < _CLIFF * highest_after[last + 1] / 5:
            continue
        week = values[max(0, last - 6) : last + 1].mean()
        # A place that reports every week or two has not stopped before a report is overdue.
        interval = np.diff(reported[max(0, place - 4) : place + 1]).max(initial=1)
        abrupt = week >= BUSY and values[last] >= min(BUSY, week / 2)
        if abrupt and left >= min(interval, 14) and week * left > _CLIFF * rest[last + 1]:
            # Ordinary days after one huge backlog are no trickle.
            ordinary = np.sort(values[max(0, last - 13) : last + 1])[:-1].sum() / 13
            if min(week, ordinary) >= _CLIFF * values[last + 1 : last + 8].mean() and (ordinary or not rest[last + 1]):
                return int(last) + 1
    return None


def makes_up(values: _Array, previous: int, day: int) -> bool:
    """Whether the report on `day` holds the cases of the empty days since `previous` as well as its own."""
    gap = day - previous
    if gap > _LONGEST_COVERED:
        return False
    weekly = [other for other in (day - 8, day + 6) if 0 <= other < len(values) and values[other] == 0]
    if _are_usual(values, day) or (gap < 7 and weekly):  # Then each report covers the gap before it.
        return True
    after = values[day + 1 : day + 8]
    # Of the two readings, take the one that is nearer to the days around, as a ratio.
    before = values[max(0, previous - 2) : previous + 1].mean()
    usual = after[after > 0][:3].mean() if len(after) else before
    if gap < 7:  # In fast growth, the days after alone would hide a report that makes up.
        usual = np.sqrt(usual * before)
    return bool(values[day] > usual * np.sqrt(gap))


def is_shapeless(values: _Array, previous: int, day: int) -> bool:
    """Whether a report covers so many days that spreading it evenly would invent a course."""
    return day - previous > (15 if _are_usual(values, day) else 8)


def _are_usual(values: _Array, day: int) -> bool:
    """Whether most days of the week after `day` are empty too."""
    after = values[day + 1 : day + 8]
    return bool(2 * (after == 0).sum() > len(after))


def stretches(counts: Counts, mask: Mask) -> str:
    """The marked days in words, such as `on 2020-03-01, and from 2020-03-08 to 2020-03-14`."""
    runs = np.flatnonzero(np.diff(np.r_[False, mask, False])).reshape(-1, 2)
    longest = sorted(sorted(runs.tolist(), key=lambda run: run[0] - run[1])[:_NAMED])
    named = [
        f"on {counts.date(first)}" if end == first + 1 else f"from {counts.date(first)} to {counts.date(end - 1)}"
        for first, end in longest
    ]
    if others := int(mask.sum()) - sum(end - first for first, end in longest):
        named.append("on one other day" if others == 1 else f"on {others:,} other days")
    return named[0] if len(named) == 1 else f"{', '.join(named[:-1])} and {named[-1]}"
