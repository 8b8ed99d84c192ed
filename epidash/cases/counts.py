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

    @classmethod
    def from_lists(cls, dates: Any, cases: Any) -> "Counts":
        """Check JSON's lists of ISO dates and new cases, in any order. A day left out has 0."""
        for field, items in (("dates", dates), ("cases", cases)):
            if not isinstance(items, list) or not items:
                raise InputError(field, "This must be a list with an entry for each day.")
            if len(items) > MAX_DAYS:
                raise TooLargeError(field, f"This may have at most {MAX_DAYS:,} entries.")
        if len(dates) != len(cases):
            raise InputError("cases", f"There are {len(dates):,} dates but {len(cases):,} counts.")
        for number, count in enumerate(cases, 1):
            if isinstance(count, bool) or not isinstance(count, int | float) or not abs(count) <= MAX_COUNT:
                raise InputError("cases", f"Entry {number} is not a number of cases.")
        days = np.array([_ordinal(text, number) for number, text in enumerate(dates, 1)])
        if days.max() - days.min() >= MAX_DAYS:
            raise TooLargeError("dates", f"The dates span more than {MAX_DAYS:,} days.")
        repeats = np.bincount(days - days.min())
        if repeats.max() > 1:
            raise InputError("dates", f"{dt.date.fromordinal(days.min() + repeats.argmax())} is given twice.")
        values = np.zeros(len(repeats))
        values[days - days.min()] = cases
        return cls(dt.date.fromordinal(days.min()), values)

    @property
    def end(self) -> dt.date:
        return self.date(len(self.values) - 1)

    def date(self, day: int | np.integer[Any]) -> dt.date:
        return self.start + dt.timedelta(int(day))

    def dates(self) -> list[str]:
        return [str(self.date(day)) for day in range(len(self.values))]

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
        return Counts(begin, self.values[(begin - self.start).days : (stop - self.start).days + 1])

    def on_days_of(self, other: "Counts") -> NDArray[np.float64]:
        """These values on each day of `other`; NaN where there is none."""
        days = np.arange(len(other.values)) + (other.start - self.start).days
        inside = (days >= 0) & (days < len(self.values))
        return np.where(inside, self.values[np.where(inside, days, 0)], np.nan)


def _ordinal(text: Any, number: int) -> int:
    try:
        day = dt.date.fromisoformat(text)
    except (TypeError, ValueError):
        day = None
    if day is None or not 1600 <= day.year <= 2200:
        raise InputError("dates", f"Entry {number} is not a date written like 2020-03-15.")
    return day.toordinal()
