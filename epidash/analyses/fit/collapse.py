"""Several places on one curve: cases per head, each shifted in time to a common starting level."""

import numpy as np

from epidash.cases.cleaning import clean
from epidash.cases.counts import Counts


def from_level(cases: Counts, population: float, level: float) -> Counts | None:
    """The 7-day mean of new cases per million, from the day that it first reaches `level`.

    None if it never does, or if the counts begin well above it.
    """
    values = clean(cases)[0].values
    mean = np.convolve(values, np.ones(7) / 7)[6 : len(values)] * 1e6 / population
    reached = np.flatnonzero(mean >= level)
    if len(reached) == 0 or mean[0] > 2 * level:
        return None
    return Counts(cases.date(reached[0] + 6), mean[reached[0] :])


def total_from_level(cases: Counts, population: float, level: float) -> Counts | None:
    """The same for all cases so far per million. None if they never reach `level`, or begin well above it."""
    total = np.cumsum(clean(cases)[0].values) * 1e6 / population
    reached = np.flatnonzero(total >= level)
    if len(reached) == 0 or total[0] > 2 * level:
        return None
    return Counts(cases.date(reached[0]), total[reached[0] :])
