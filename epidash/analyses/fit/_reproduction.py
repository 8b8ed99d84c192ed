"""R(t), the number that one case infects at the time: from the model, and by Cori's method."""

from dataclasses import dataclass

import numpy as np
from scipy.special import gammaincinv

from epidash.analyses.fit import weekly
from epidash.analyses.fit._reporting import HANDFUL, Judged
from epidash.analyses.fit.trajectory import Disease
from epidash.solver import Array

_Z = 1.96
_HIGHEST = 60
"""The highest R(t) that the search tries."""
_EVERYONE = 1e6
"""Times the cases: so many people that none of them runs short."""
_PRIOR_SHAPE, _PRIOR_RATE = 1.0, 0.2
"""A gamma prior with mean and standard deviation 5, as in EpiEstim."""


@dataclass(frozen=True)
class Reproduction:
    """An entry for each day; NaN on days left out, and in weeks with a handful of cases."""

    value: Array
    low: Array
    high: Array


def estimate(judged: Judged, disease: Disease) -> Reproduction:
    """One R a week, by the same least squares as v.

    Unlike v it has no ceiling at β and is free in the first rise. It holds immunity already, so the
    population and the share reported play no part.
    """
    totals, weights = judged.weeks()
    first = min(int(np.argmax(totals >= HANDFUL)), len(totals) - 2)
    free = np.ones(len(totals) - first, dtype=bool)
    people, ceiling = _EVERYONE * totals.sum(), _HIGHEST * disease.alpha
    found = weekly.fit(totals[first:], judged.days - 7 * first, people, disease, ceiling, free, weights[first:])
    shown = judged.plenty() & (np.arange(len(judged.cases)) >= 7 * first)
    value, low, high = (
        np.where(shown, judged.spread(np.exp(found.log_contacts + z * found.errors), first) / disease.alpha, np.nan)
        for z in (0, -_Z, _Z)
    )
    return Reproduction(value, low, high)


def cori(judged: Judged, disease: Disease) -> Reproduction:
    """The posterior of Cori et al. (2013) for the seven days around each day, with the model's generation time."""
    cases = judged.cases[: judged.days]
    pressure = np.convolve(cases, _generation_time(disease, len(cases)))[: len(cases)]
    shape = _PRIOR_SHAPE + np.convolve(cases, np.ones(7), "valid")
    rate = _PRIOR_RATE + np.convolve(pressure, np.ones(7), "valid")
    # Until a generation or two have been seen, cases have parents that the counts lack.
    unseen = np.argmax(cases > 0) + 1.5 * (1 / disease.k + 1 / disease.alpha)
    shown = judged.plenty() & (np.arange(len(judged.cases)) > unseen + 3)
    value, low, high = (
        np.where(shown, np.pad(each / rate, (3, len(shown) - len(each) - 3), constant_values=np.nan), np.nan)
        for each in (shape, gammaincinv(shape, 0.025), gammaincinv(shape, 0.975))
    )
    return Reproduction(value, low, high)


def _generation_time(disease: Disease, days: int) -> Array:
    """The chance of 0, 1, 2 … whole days between two onsets: an infectious stage, then a latent one."""
    k, alpha = disease.k, disease.alpha * (1 + 1e-6 * np.isclose(disease.k, disease.alpha))
    t = np.maximum(np.arange(-1.0, days + 1), 0)
    # The second difference of the distribution's integral shares each moment between its two nearest days.
    integral = t + (alpha / k * np.expm1(-k * t) - k / alpha * np.expm1(-alpha * t)) / (alpha - k)
    return np.asarray(np.maximum(np.diff(integral, 2), 0))
