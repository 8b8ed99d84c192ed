"""A number for each day of a stretch of the calendar."""

import datetime as dt
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from epidash.cases.limits import MAX_COUNT, MAX_DAYS
from epidash.errors import InputError, TooLargeError


@dataclass(frozen=True)
class Counts:
    """Values on consecutive days: new cases, unless said otherwise."""

    start: dt.date
    values: NDArray[np.float64]
    unreported: NDArray[np.bool_] | None = None
    """True on a day that had no report, whose value says nothing. None where every day had one."""

    @classmethod
    def from_lists(cls, dates: Any, cases: Any, unreported: Any = None) -> "Counts":
        """Check JSON's lists of ISO dates and new cases, in any order.

        A day has no report, and 0, if it is left out, has null for its count, or is listed in `unreported`.
        """
        for field, items in (("dates", dates), ("cases", cases)):
            if not isinstance(items, list) or not items:
                raise InputError(field, "This must be a list with an entry for each day.")
            if len(items) > MAX_DAYS:
                raise TooLargeError(field, f"This may have at most {MAX_DAYS:,} entries.")
        if len(dates) != len(cases):
            raise InputError("cases", f"There are {len(dates):,} dates but {len(cases):,} counts.")
        for number, count in enumerate(cases, 1):
            if count is None:
                continue
            if isinstance(count, bool) or not isinstance(count, int | float) or not abs(count) <= MAX_COUNT:
                raise InputError("cases", f"Entry {number} is not a number of cases.")
        days = np.array([_ordinal(text, number, "dates") for number, text in enumerate(dates, 1)])
        if days.max() - days.min() >= MAX_DAYS:
            raise TooLargeError("dates", f"The dates span more than {MAX_DAYS:,} days.")
        repeats = np.bincount(days - days.min())
        if repeats.max() > 1:
            raise InputError("dates", f"{dt.date.fromordinal(days.min() + repeats.argmax())} is given twice.")
        values = np.full(len(repeats), np.nan)
        values[days - days.min()] = np.array(cases, dtype=np.float64)
        silent = np.isnan(values) | np.isin(np.arange(days.min(), days.max() + 1), _listed(unreported))
        return cls(dt.date.fromordinal(days.min()), np.where(silent, 0.0, values), silent if silent.any() else None)

    @property
    def no_report(self) -> NDArray[np.bool_]:
        """`unreported`, always as an array."""
        return np.zeros(len(self.values), dtype=bool) if self.unreported is None else self.unreported

    @property
    def end(self) -> dt.date:
        return self.date(len(self.values) - 1)

    def date(self, day: int | np.integer[Any]) -> dt.date:
        return self.start + dt.timedelta(int(day))

    def dates(self) -> list[str]:
        return [str(self.date(day)) for day in range(len(self.values))]

    def to_list(self) -> list[float | None]:
        """The values, with None on a day without a report."""
        return [None if silent else float(value) for value, silent in zip(self.values, self.no_report, strict=True)]

    def describe(self) -> str:
        return f"{self.values.sum():,.0f} cases on {len(self.values):,} days, {self.start} to {self.end}."

    def between(self, first: dt.date | None, last: dt.date | None) -> "Counts":
        """The days from `first` to `last`, both included, as far as there are any."""
        if first and last and last < first:
            raise InputError("end", "The last day is before the first.")
        begin, stop = max(first or self.start, self.start), min(last or self.end, self.end)
        if begin > stop:
            field = "start" if begin > self.end else "end"
            raise InputError(field, f"The counts run only from {self.start} to {self.end}.")
        days = slice((begin - self.start).days, (stop - self.start).days + 1)
        return Counts(begin, self.values[days], None if self.unreported is None else self.unreported[days])

    def on_days_of(self, other: "Counts") -> NDArray[np.float64]:
        """These values on each day of `other`; NaN where there is none."""
        days = np.arange(len(other.values)) + (other.start - self.start).days
        inside = (days >= 0) & (days < len(self.values))
        return np.where(inside, self.values[np.where(inside, days, 0)], np.nan)


def _listed(unreported: Any) -> list[int]:
    if unreported is None:
        return []
    if not isinstance(unreported, list) or len(unreported) > MAX_DAYS:
        raise InputError("unreported", f"This must be a list of at most {MAX_DAYS:,} dates.")
    return [_ordinal(text, number, "unreported") for number, text in enumerate(unreported, 1)]


def _ordinal(text: Any, number: int, field: str) -> int:
    try:
        day = dt.date.fromisoformat(text)
    except (TypeError, ValueError):
        day = None
    if day is None or not 1600 <= day.year <= 2200:
        raise InputError(field, f"Entry {number} is not a date written like 2020-03-15.")
    return day.toordinal()
