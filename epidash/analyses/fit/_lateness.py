"""Counts that are low because reports are late: at the end, or for a week in between."""

import numpy as np

from epidash.solver import Array

_SHORTFALL = 0.12
"""The least log shortfall of the last days that counts. A smaller one moves v by under 0.05."""
_SURPRISE = 3.0
"""How many times its usual size a shortfall must be."""
_HISTORY = 56
_FEWEST_DAYS, _MOST_DAYS = 4, 21
_DIP = 0.6
_DIP_FROM = 100
"""Cases in the weeks on either side from which a dip is no chance."""


def incomplete_days(cases: Array) -> int:
    """How many of the last days fall so far short of the weeks before that they are probably still to grow."""
    end = len(cases)
    if not (found := _short_days(cases, _SHORTFALL, _SURPRISE)):
        return 0
    # Completeness fades gradually, so once reports are known to be late, less evidence is enough.
    found = max(found, _FEWEST_DAYS)
    while found and len(cases) - end + found <= _MOST_DAYS:
        end -= found
        found = _short_days(cases[:end], _SHORTFALL / 2, 1.0)
    # A few days of a new week, perhaps still a little short, would weigh too much on the last v.
    return len(cases) - end + (end % 7 if end % 7 < _FEWEST_DAYS else 0)


def _short_days(cases: Array, shortfall: float, surprise: float) -> int:
    """Of the last 1 to 7 days, the number that most clearly lacks cases; 0 if none does.

    The same weekdays of the week before, times that week's growth, say what to expect. The same
    forecast, made on earlier days, says how far off it usually is.
    """
    if len(cases) < 21:
        return 0
    total = np.r_[0.0, np.cumsum(cases)]
    ends = np.arange(max(21, len(cases) - _HISTORY), len(cases) + 1)[:, None]
    lengths = np.arange(1, 8)
    week, week_before = total[ends - 7] - total[ends - 14] + 1, total[ends - 14] - total[ends - 21] + 1
    base = total[ends - 7] - total[ends - 7 - lengths] + 1
    expected = base * week / week_before
    misses = np.log((total[ends] - total[ends - lengths] + 1) / expected)
    usual = 1.48 * np.median(np.abs(misses[:-7]), axis=0) if len(ends) > 7 else 0.0
    chance = np.sqrt(1 / expected[-1] + 1 / base[-1] + 1 / week[-1] + 1 / week_before[-1])
    # A count that was spread over several days is complete or incomplete as a whole.
    is_edge = ~np.isclose(cases[-lengths], cases[-lengths - 1], rtol=1e-9) | (lengths == 7)
    scores = -misses[-1] / np.maximum(np.maximum(usual, chance), shortfall / surprise) * is_edge
    return int(scores.argmax()) + 1 if scores.max() > surprise else 0


def dips(cases: Array) -> list[tuple[int, int]]:
    """The first and last day of each week far below both its neighbours and its trend.

    A following week that makes up for it belongs to the dip.
    """
    if len(cases) < 35:
        return []
    weeks = np.log(np.convolve(cases, np.ones(7), "valid") + 1)
    earlier, before, own, after, later = (weeks[7 * i : len(weeks) - 28 + 7 * i] for i in range(5))
    usual = 1.48 * np.median(np.abs(own - (before + after) / 2))
    depth = np.minimum(np.minimum(before, after), 2 * before - earlier) - own
    depth[np.minimum(before, after) < np.log(_DIP_FROM)] = 0
    found = []
    while depth.max() > max(-np.log(_DIP), _SURPRISE * usual):
        day = int(depth.argmax())
        makes_up = after[day] - (before[day] + 2 * later[day]) / 3 > _SHORTFALL
        found.append((day + 14, day + (27 if makes_up else 20)))
        depth[max(0, day - 13) : day + 21] = 0
    return sorted(found, reverse=True)
