"""Which days' counts say something of the epidemic, and a stand-in for those that do not."""

import datetime as dt
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from epidash.analyses.fit import _lateness
from epidash.analyses.fit.options import MAX_DAYS, FitOptions
from epidash.analyses.fit.rise import weekday_factors
from epidash.cases.cleaning import clean
from epidash.cases.counts import Counts
from epidash.errors import InputError, TooLargeError
from epidash.solver import Array

Mask = NDArray[np.bool_]
HANDFUL = 20
"""Cases in a week below which chance and imports drive the count."""
_FEWEST_DAYS = 14
_FEWEST_CASES = 50
_SETTLED = 7
"""Days of later reports after which a day's count is taken as complete."""
_LONG_SILENCE = 8
_SHORT_ISLAND = 21
_REGULAR_AGAIN = 70
"""Days without an overdue report after which reporting has recovered."""
_BUSY_WEEK = 140
_AFTER_GAP = 14
"""Days of reports after a gap that the latest R needs, as the first of them may hold the gap's cases."""


@dataclass(frozen=True)
class Judged:
    """Every array has an entry for each day of `reported`."""

    reported: Counts
    cases: Array
    """Cleaned. Up to `days`, a day that is left out has what its neighbours suggest."""
    left_out: Mask
    notes: list[str]
    incomplete: int = 0
    """How many of the last days reported are taken as not yet complete."""

    @cached_property
    def days(self) -> int:
        """How many there are up to the last one that counts."""
        return _through_last(~self.left_out)

    @property
    def last(self) -> dt.date:
        return self.reported.date(self.days - 1)

    @cached_property
    def recent_gap(self) -> tuple[int, int] | None:
        """The first and last day of a silence, longer than the usual wait, that the last two weeks touch."""
        values = self.reported.values[: self.days]
        reports = np.flatnonzero(values > 0)
        waits = np.diff(reports)
        for index in np.flatnonzero(reports[1:] >= self.days - _AFTER_GAP):
            before, after = int(reports[index]), int(reports[index + 1])
            usual = np.median(waits[max(0, index - 8) : index + 1])
            is_busy = values[max(0, before - 6) : before + 1].sum() >= _BUSY_WEEK
            if is_busy and waits[index] >= max(_LONG_SILENCE, 1.5 * usual):
                return before + 1, after - 1
        return None

    def warnings(self) -> dict[str, str]:
        """What was left out, by its kind, unless it is only a stray day here and there."""
        found, gaps = {}, int(self.left_out[: self.days].sum())
        last = f"{self.last.day} {self.last:%B %Y}"
        if self.incomplete:
            found["incomplete"] = (
                f"The counts after {last} are taken as incomplete and left out, as late reports would pass for "
                "measures. If the drop is real, set the incomplete last days to 0."
            )
        elif len(self.cases) - self.days >= _SETTLED:
            found["stop"] = (
                f"Regular reporting stops after {last}. No report is not zero cases, so later days are left out."
            )
        if gaps >= _SETTLED:
            found["gaps"] = f"{gaps:,} days with no report, or a late one, are left out. Nothing is estimated for them."
        if self.recent_gap:
            first, final = map(self.reported.date, self.recent_gap)
            found["skipped"] = (
                f"Nothing was reported from {first.day} {first:%B} to {final.day} {final:%B %Y}. The reports since may "
                "be catching up, so they give no reliable R or doubling time."
            )
        return found

    def weeks(self) -> tuple[Array, Array]:
        """Each week's total up to `days`, and the share of its seven days that count."""
        starts, cases = np.arange(0, self.days, 7), self.cases[: self.days]
        totals = np.add.reduceat(cases, starts)
        if short := self.days % 7:  # The last days are not a fair sample of the week.
            totals[-1] /= weekday_factors(cases[starts[-9:][0] :])[:short].mean()
        return totals, np.add.reduceat(1.0 - self.left_out[: self.days], starts) / 7

    def plenty(self) -> Mask:
        """The days that count, in weeks with more than a handful of cases."""
        totals, _ = self.weeks()
        lengths = np.minimum(7, self.days - 7 * np.arange(len(totals)))
        return np.asarray((self.spread(totals * 7 / lengths >= HANDFUL) > 0) & ~self.left_out)

    def spread(self, weekly: NDArray[np.generic], first_week: int = 0) -> Array:
        """A value for each day from one for each week: 0 before the first, and the last one held."""
        daily = np.pad(np.repeat(weekly, 7).astype(float), (7 * first_week, 0))[: len(self.cases)]
        return np.pad(daily, (0, len(self.cases) - len(daily)), mode="edge")


def judge(counts: Counts, options: FitOptions) -> Judged:
    """The days that `options` choose from `counts`, or an InputError if too few or too many remain."""
    reported = counts.between(options.start, options.end)
    _check_size(len(reported.values), reported.values.sum())
    trust = options.no_report == "zero"
    cleaned, notes = clean(reported, trust)
    cases, left_out = cleaned.values, cleaned.no_report.copy()
    if not trust:
        left_out |= _islands(left_out)
        if (ragged := _ragged_from(reported.values)) is not None:
            left_out[ragged:] = True
            notes.insert(0, f"After {reported.date(ragged - 1)} reports are few and irregular, and were left out.")
    days = _through_last(~left_out)

    incomplete = options.incomplete_days
    if incomplete is None:
        is_settled = counts.values[(reported.end - counts.start).days + _SETTLED :].any()
        is_current = len(cases) - days < _SETTLED and not is_settled
        incomplete = _lateness.incomplete_days(_filled(cases[:days], left_out[:days])) if is_current else 0
    incomplete = min(incomplete, days)
    if incomplete:
        first, last = reported.date(days - incomplete), reported.date(days - 1)
        verb = "look" if options.incomplete_days is None else "are set as"
        notes.insert(0, f"The counts from {first} to {last} {verb} incomplete, and were left out.")
        left_out[days - incomplete :] = True
        days = _through_last(~left_out)
    for first_day, last_day in [] if trust else _lateness.dips(_filled(cases[:days], left_out[:days])):
        left_out[first_day : last_day + 1] = True
        span = f"{reported.date(first_day)} to {reported.date(last_day)}"
        notes.insert(0, f"The counts from {span} dip and recover as delayed reports do, and were left out.")

    if left_out.any():
        _check_size(int((~left_out).sum()), cases[~left_out].sum(), " with a complete report")
    cases = np.r_[_filled(cases[:days], left_out[:days]), cases[days:]]
    return Judged(reported, cases, left_out, notes, incomplete)


def stretches(mask: Mask) -> list[tuple[int, int]]:
    """The first day of each run of True, and the day after its last."""
    edges = np.flatnonzero(np.diff(np.r_[False, mask, False]))
    return [(int(first), int(stop)) for first, stop in edges.reshape(-1, 2)]


def well_reported(judged: Judged) -> tuple[int, int]:
    """From a fortnight before the first case to the day after which more days are left out than count."""
    last = int(np.cumsum(np.where(judged.left_out, -1, 1)).argmax())
    first = max(0, int(np.argmax(judged.cases > 0)) - 14)
    return first, last if last > first + 14 else judged.days - 1


def _check_size(days: int, total: float, which: str = "") -> None:
    if days > MAX_DAYS:
        reason = f"A fit covers at most {MAX_DAYS:,} days, not {days:,}. Choose a later first day of counts."
        raise TooLargeError("dates", reason)
    if days < _FEWEST_DAYS:
        raise InputError("dates", f"A fit needs at least {_FEWEST_DAYS} days{which}, not {days}.")
    if total < _FEWEST_CASES:
        raise InputError("cases", f"There are too few cases to fit: {total:,.0f}. A fit needs {_FEWEST_CASES}.")


def _through_last(mask: Mask) -> int:
    return int(np.flatnonzero(mask)[-1]) + 1 if mask.any() else 0


def _islands(left_out: Mask) -> Mask:
    """Short stretches between long silences: nobody can say which days their reports cover."""
    silences = [(first, stop) for first, stop in stretches(left_out) if stop - first >= _LONG_SILENCE]
    found = np.zeros_like(left_out)
    for (_, first), (stop, _) in pairwise(silences):
        found[first:stop] = stop - first < _SHORT_ISLAND
    return found


def _ragged_from(values: Array) -> int | None:
    """The day from which reports keep being overdue until the end, for most of the time; None if there is none."""
    reports = np.flatnonzero(values > 0)
    waits = np.diff(reports, append=len(values))
    total = np.r_[0, np.cumsum(values)]
    is_busy = total[reports + 1] - total[np.maximum(reports - 6, 0)] >= _BUSY_WEEK
    overdue = np.flatnonzero(is_busy & (waits > max(_LONG_SILENCE, 2 * np.median(waits))))
    starts, ends = reports[overdue] + 1, reports[overdue] + waits[overdue]
    regular = np.r_[starts[1:], len(values)][: len(ends)] - ends
    for index, start in enumerate(starts[:-2]):
        if regular[index:].max() < _REGULAR_AGAIN and 2 * regular[index:].sum() < len(values) - start:
            return int(start)
    return None


def _filled(cases: Array, left_out: Mask) -> Array:
    """Each day left out lies on the exponential between the nearest days of the same weekday that count."""
    filled = cases.copy()
    for weekday in range(7):
        days = np.arange(weekday, len(cases), 7)
        known, unknown = days[~left_out[days]], days[left_out[days]]
        known = known if len(known) else np.flatnonzero(~left_out)
        if len(known):
            filled[unknown] = np.expm1(np.interp(unknown, known, np.log1p(cases[known])))
    filled[: np.argmin(left_out) if len(cases) else 0] = 0
    return filled
