"""From dated reports to new cases on each calendar day."""

import datetime as dt
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from epidash.cases import _silence, words
from epidash.cases.choices import Account
from epidash.cases.counts import Counts
from epidash.cases.limits import MAX_CELLS, MAX_DAYS
from epidash.errors import TooLargeError

_Ints = NDArray[np.int64]
_TOO_MANY_TO_RETRACT = 50
_PERIODS = {"start": "first day", "end": "last day"}


@dataclass(frozen=True)
class Reports:
    """Counts in order of series and then day, with no day twice in a series."""

    series: _Ints
    days: _Ints
    """The ordinal of the first day that a report is dated to."""
    spans: _Ints
    """How many days its date names: 1, or 7 for a numbered week."""
    values: NDArray[np.float64]
    blank_days: _Ints | None = None
    """The days of the rows that have a date but no count."""


def from_cumulative(reports: Reports, account: Account) -> Counts:
    """Differences, each spread over the days since the report before. The first stays on its date."""
    reached = pd.Series(reports.values).groupby(reports.series).cummax().to_numpy()
    blank = (reports.values == 0) & (reached >= _TOO_MANY_TO_RETRACT)
    if blank.any():
        account.notes.append(f"{blank.sum():,} zeros within the running total were read as no report.")
    series, days, spans, values = (
        column[~blank] for column in (reports.series, reports.days, reports.spans, reports.values)
    )
    first = np.diff(series, prepend=-1) != 0
    last_days = days + spans - 1
    covered = np.where(first, spans, np.maximum(np.diff(last_days, prepend=0), 1))
    if (covered > 1).any():
        account.notes.append("The rise between two reports is spread evenly over the days between them.")
    return _spread(last_days - covered + 1, covered, np.where(first, values, np.diff(values, prepend=0)))


def from_new(reports: Reports, header: str, period: str | None, account: Account) -> Counts:
    """Each count on its day, or spread over its week or month. `header` is that of the dates."""
    days, spans = reports.days, reports.spans
    if spans.max() == 1:
        distinct, index = np.unique(days, return_inverse=True)
        starts, lengths = _periods(distinct, _step(distinct, reports.blank_days), header, period, account)
        days, spans = starts[index], lengths[index]
    counts = _spread(days, spans, reports.values)
    if spans.max() > 1:
        account.notes.append("A count that covers several days is spread evenly over them.")
    silent = _spread(days, spans, np.ones(len(days))).values == 0
    if not silent.any():
        return counts
    account.notes.append(f"Days without a report, which count as 0: {silent.sum():,}.")
    account.notes.append(f"There was no report {_silence.stretches(counts, silent)}. A fit takes that as missing.")
    return Counts(counts.start, counts.values, silent)


def _from_rows(reports: Reports, header: str, period: str | None, account: Account) -> Counts:
    """As `from_new`, for rows that were counted: a day that no patient has is a day without cases."""
    days, spans = reports.days, reports.spans
    if spans.max() == 1 and header in words.WEEK and not (np.diff(days) % 7).any():
        days, spans = _periods(days, (7, True), header, period, account)
    if spans.max() > 1:
        account.notes.append("The cases of a week or a month are spread evenly over its days.")
    return _spread(days, spans, reports.values)


def _step(days: _Ints, blank_days: _Ints | None) -> tuple[int, bool]:
    """The usual number of days between reports, and whether they are weeks."""
    gaps = np.diff(days)
    listed = np.diff(days if blank_days is None else np.union1d(days, blank_days).astype(np.int64))
    if len(listed) and (listed == 7).mean() >= 0.5 and not (listed % 7).any():  # However many weeks are blank.
        return 7, True
    step = int(np.sort(gaps)[(len(gaps) - 1) // 2]) if len(gaps) else 0
    return step, bool(step and step % 7 == 0 and step <= 28 and (gaps == step).mean() >= 0.5)


def _periods(
    days: _Ints, spacing: tuple[int, bool], header: str, chosen: str | None, account: Account
) -> tuple[_Ints, _Ints]:
    """The first day and the length of the period that each date stands for, judged by their spacing."""
    gaps = np.diff(days)
    step, weekly = spacing
    if step == 0:
        return days, np.ones_like(days)
    dated = [dt.date.fromordinal(day) for day in days]
    monthly = 7 < step <= 31 and any(all((day + dt.timedelta(shift)).day == 1 for day in dated) for shift in (0, 1))
    if not (monthly or weekly or (1 < step < 7 and len(gaps) > 3 and (gaps == step).all())):
        # Daily reports that turn weekly: three gaps of a week in a row are no accident.
        runs = np.convolve(np.r_[0, 0, gaps == 7, 0, 0], np.ones(3), "valid") == 3
        lengths = np.r_[1, np.where(np.convolve(runs, np.ones(3), "valid") > 0, 7, 1)]
        return days - lengths + 1, lengths
    if (header in words.START) != (header in words.END):
        usual = "start" if header in words.START else "end"
    else:
        usual = "start" if all(day.day == 1 if monthly else day.weekday() == 0 for day in dated) else "end"
    slips = (gaps[:-1] + gaps[1:] == 2 * step) & (np.abs(np.diff(gaps)) >= step) & weekly
    for early in np.flatnonzero(slips) if slips.sum() == 1 or 20 * slips.sum() < len(gaps) else ():
        days = np.r_[days[: early + 1], days[early] + step, days[early + 2 :]]
        read = dt.date.fromordinal(days[early + 1])
        account.notes.append(f"{dated[early + 1]} is out of step with the dates around it, and was read as {read}.")
    gaps = np.diff(days)
    lengths = np.where(gaps < 1.5 * step, gaps, step)
    if account.decide("period", chosen or usual, "", _PERIODS) == "start":
        return days, np.r_[lengths, pd.Timestamp(dated[-1]).days_in_month if monthly else step]
    lengths = np.r_[pd.Timestamp(dated[0]).days_in_month if monthly else step, lengths]
    return days - lengths + 1, lengths


def _spread(starts: _Ints, lengths: _Ints, values: NDArray[np.float64]) -> Counts:
    first, last = int(starts.min()), int((starts + lengths).max()) - 1
    if last - first >= MAX_DAYS:
        begin, end = dt.date.fromordinal(first), dt.date.fromordinal(last)
        raise TooLargeError(
            "file", f"The dates run from {begin} to {end}, more than {MAX_DAYS:,} days. Is a year mistyped?"
        )
    if lengths.sum() > MAX_CELLS:
        raise TooLargeError("where", f"The series to add up have more than {MAX_CELLS:,} days in all.")
    days = np.repeat(starts - first - (np.cumsum(lengths) - lengths), lengths) + np.arange(lengths.sum())
    totals = np.bincount(days, np.repeat(values / lengths, lengths))
    return Counts(dt.date.fromordinal(first), totals.astype(np.float64))
