"""A simulated outbreak whose true v is known."""

import datetime as dt
from dataclasses import dataclass
from functools import cache

import numpy as np

from epidash.analyses.fit.options import FitOptions
from epidash.analyses.fit.trajectory import Disease, follow
from epidash.cases.counts import Counts
from epidash.solver import Array

POPULATION = 1e7
BETA = 1.6
_START = dt.date(2020, 2, 3)
# Weeks and v: a free rise, a lockdown, easing, a second wave, a second lockdown and easing again.
_MEASURES = ((5, 0.0), (1, 0.25), (7, 0.5), (4, 0.42), (6, 0.36), (10, 0.27), (8, 0.46), (5, 0.38), (6, 0.31))
_WEEKDAYS = (1.1, 1.2, 1.15, 1.1, 1.05, 0.8, 0.6)


@dataclass(frozen=True)
class Example:
    cases: Counts
    v: Counts


@cache
def example() -> Example:
    """A year of counts with Poisson noise and fewer reports at weekends. Always the same."""
    usual = FitOptions()
    disease = Disease(usual.k, usual.alpha, 1 / (usual.immunity_days or np.inf))
    v: Array = np.concatenate([np.full(weeks, strength) for weeks, strength in _MEASURES])
    onsets = follow(disease, disease.seed(2 / POPULATION, 0.2), BETA * (1 - v) ** 2, 7 * len(v)).onsets
    cases = np.random.default_rng(1).poisson(onsets * POPULATION * np.tile(_WEEKDAYS, len(v)))
    return Example(Counts(_START, cases.astype(float)), Counts(_START, np.repeat(v, 7)))
