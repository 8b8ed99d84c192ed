"""From infections to admissions, beds and deaths, with delays and stays that vary from patient to patient.

A delay is gamma distributed with shape 4 and a stay with shape 2, in whole days up to `LONGEST`. Every series of
infections here has a value a day, and begins `HISTORY` days before day 0.
"""

from functools import lru_cache
from typing import Protocol

import numpy as np
from scipy.special import gammainc

from epidash.solver import Array

LONGEST = 180
HISTORY = 2 * LONGEST
_LARGEST_EXPONENT = 500  # Keeps a fall of absurd speed within the range of a double.
TREND_DAYS = 28
"""Today's trend is taken to have held for this long. Before that, infections were level."""


class Stays(Protocol):
    @property
    def admission_delay_days(self) -> float: ...
    @property
    def icu_share(self) -> float: ...
    @property
    def stay_days(self) -> float: ...
    @property
    def icu_days(self) -> float: ...


def trend(growth_rate: float) -> Array:
    """The infections of each day up to day 0, for one infection a day at the moment 0."""
    exponents = growth_rate * np.maximum(np.arange(-HISTORY, 1) - 0.5, -TREND_DAYS)
    return np.asarray(np.exp(np.minimum(exponents, _LARGEST_EXPONENT)))


def sudden() -> Array:
    """The same for first cases, infected on day 0 with none before them."""
    return np.append(np.zeros(HISTORY), 1.0)


def with_history(before: Array, infected_total: Array) -> Array:
    """`before`, then the daily rises of a total that is given on whole days from day 0."""
    return np.concatenate([before, np.maximum(np.diff(infected_total, axis=0), 0.0)])


def delayed(infections: Array, mean_days: float) -> Array:
    """What follows each infection after a delay, on each day from day 0."""
    return np.convolve(infections[HISTORY - LONGEST :], _delay(mean_days), "valid")


def from_day_1(infections: Array, mean_days: float) -> Array:
    """The total of `delayed` from day 1 on, with all that is still to follow. Time is the first axis."""
    recent = infections[HISTORY + 1 - LONGEST :]
    total: Array = _still_ahead(mean_days, len(recent)) @ recent
    return total


def in_beds(admitted: Array, stays: Stays) -> tuple[Array, Array]:
    """Beds in use from day 0, and those of them in intensive care. `admitted` is the infections that lead there."""
    ward, intensive = (
        np.convolve(admitted, _in_bed(stays.admission_delay_days, days), "valid")
        for days in (stays.stay_days, stays.icu_days)
    )
    return (1 - stays.icu_share) * ward + stays.icu_share * intensive, stays.icu_share * intensive


def _ended(shape: int, mean_days: float) -> Array:
    """The chance that it is over by k + ½ days."""
    if mean_days < 1e-6:
        return np.ones(LONGEST + 1)
    return np.asarray(gammainc(shape, (np.arange(LONGEST + 1) + 0.5) * shape / mean_days))


@lru_cache(maxsize=32)
def _delay(mean_days: float) -> Array:
    return np.diff(_ended(4, mean_days), prepend=0.0)


@lru_cache(maxsize=32)
def _still_ahead(mean_days: float, days: int) -> Array:
    """For infections from day 1 - `LONGEST` on, the chance that the delay ends on day 1 or later."""
    chances = np.cumsum(_delay(mean_days)[::-1])
    return np.concatenate([chances[:-1], np.full(days - LONGEST, chances[-1])])


@lru_cache(maxsize=32)
def _in_bed(delay_days: float, stay_days: float) -> Array:
    """The chance of being in a bed k days after infection."""
    return np.convolve(_delay(delay_days), 1 - _ended(2, stay_days))
