"""Where an outbreak stands on a day: its cases a day and its growth, from the last two complete weeks."""

import datetime as dt
from dataclasses import dataclass

import numpy as np

from epidash.analyses.fit._reporting import HANDFUL, Judged
from epidash.analyses.fit.trajectory import Disease
from epidash.errors import InputError

_OLDEST = 21
"""Days for which two complete weeks can speak after their end."""
_MOST_FILLED = 3
_SUDDEN = 0.2
"""How far the log growth over a week may go beyond that of the week before."""
_FASTEST_FALL = 0.7
"""As a share of the rate at which cases would fall if nobody were infected any more."""


@dataclass(frozen=True)
class Recent:
    date: dt.date
    last: dt.date
    """The last day of the two weeks."""
    totals: tuple[float, float]
    growth: float
    """Per day."""
    cases_per_day: float
    """On `date`."""

    @property
    def doubling_days(self) -> float | None:
        """Negative where cases halve, and None where they are level."""
        return float(np.log(2) / self.growth) if self.growth else None

    @property
    def is_handful(self) -> bool:
        return min(self.totals) < HANDFUL


def recent(judged: Judged, date: dt.date, disease: Disease) -> Recent:
    """Uses no count after `date`.

    Growth compounds, so a chance swing that is carried on soon swamps everything. Only the part that both
    the single days and the week before bear out is kept. Steady growth is kept whole.
    """
    day = (date - judged.reported.start).days
    end = _end_of_two_weeks(judged, day)
    before, last = judged.cases[end - 14 : end].reshape(2, 7)
    first_total, last_total = float(before.sum()), float(last.sum())
    change = np.log((last_total + 0.5) / (first_total + 0.5))
    scatter = np.log((last + 0.5) / (before + 0.5)).var(ddof=1) / 7
    size = abs(change) - np.sqrt(max(scatter, 1 / (first_total + 0.5) + 1 / (last_total + 0.5)))
    if end >= 21:
        earlier = np.log((first_total + 0.5) / (judged.cases[end - 21 : end - 14].sum() + 0.5))
        size = min(size, max(0.0, earlier * np.sign(change)) + _SUDDEN)
    growth = max(float(np.sign(change) * max(size, 0.0) / 7), -_FASTEST_FALL * min(disease.k, disease.alpha))
    level = last_total / np.exp(growth * (np.arange(end - 7, end) - day)).sum()
    return Recent(date, judged.reported.date(end - 1), (first_total, last_total), growth, float(level))


def _end_of_two_weeks(judged: Judged, day: int) -> int:
    """The day after the latest fortnight that was reported by `day`."""
    cases, latest = judged.cases, min(day + 1, judged.days)
    changes = np.flatnonzero(np.diff(cases[: latest + 1])) + 1
    # Where a week's count was spread over its days, it is not in before the week is over.
    if len(changes) > 2 and not (np.diff(changes[-3:]) % 7).any():
        latest -= int(latest - changes[-1]) % 7
    for end in range(latest, max(13, day - _OLDEST), -1):
        if not judged.left_out[end - 1] and judged.left_out[end - 14 : end].sum() <= _MOST_FILLED:
            return end
    if day < 13 or day >= judged.days:
        raise InputError("day", f"Choose a day from {judged.reported.date(13)} to {judged.last}.")
    raise InputError("day", "The weeks before this day lack too many reports to tell the trend. Choose another day.")
