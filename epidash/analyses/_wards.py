"""From infections to beds and deaths, with spread delays or fixed ones. Series are those of `models/_hospital.py`."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import fft

from epidash.models import _hospital
from epidash.models._hospital import HISTORY
from epidash.solver import Array


def earlier(t: Array, totals: Array, lag: float) -> Array:
    """`totals` (time along the last axis) as they stood `lag` days before. Nothing precedes day 0."""
    place = np.interp(t - lag, t, np.arange(len(t)))
    before = np.minimum(place.astype(int), len(t) - 2)
    part = place - before
    found: Array = (totals[..., before] * (1 - part) + totals[..., before + 1] * part) * (t >= lag)
    return found


def held(t: Array, admitted_total: Array, options: Any) -> tuple[Array, Array]:
    """Beds in use, and those of them in intensive care, with the same delay and stay for every patient."""
    delay = options.admission_delay_days
    entered = earlier(t, admitted_total, delay)
    ward, intensive = (
        np.maximum(entered - earlier(t, admitted_total, delay + stay), 0.0)
        for stay in (options.stay_days, options.icu_days)
    )
    return options.icu_share * intensive + (1 - options.icu_share) * ward, options.icu_share * intensive


def in_beds(admitted: Array, options: Any) -> tuple[Array, Array]:
    """From day 0. `admitted` is the infections that lead to a bed."""
    if options.delays == "spread":
        return _hospital.in_beds(admitted, options)
    beds, intensive = held(_days(admitted), np.cumsum(admitted), options)
    return beds[HISTORY:], intensive[HISTORY:]


def peaks(infections: Sequence[Array], ends: Sequence[bool], options: Any) -> Array:
    """The most of `in_beds` for each of many series: a row for beds, and one for intensive care.

    Wards are followed until empty where a series `ends`. Beds are linear in infections, so series of a length share
    one Fourier transform.
    """
    one_patient = np.array(in_beds(drained(_hospital.sudden(), options), options))
    alike = defaultdict(list)
    for index, series in enumerate(infections):
        alike[len(series), ends[index]].append(index)
    found = np.empty((2, len(infections)))
    for (length, drains), indices in alike.items():
        size = fft.next_fast_len(length + one_patient.shape[1], real=True)
        response = fft.rfft(one_patient, size)[:, None]
        for part in np.array_split(indices, math.ceil(length * len(indices) / 50_000)):  # Keeps temporaries small.
            rows = np.array([infections[index] for index in part])
            use = fft.irfft(fft.rfft(rows, size) * response, size)
            found[:, part] = np.maximum(use[..., HISTORY : None if drains else length].max(axis=2), 0.0)
    return found


def delayed(infections: Array, days: float, options: Any) -> Array:
    """What follows each infection after a delay, on each day from day 0."""
    if options.delays == "spread":
        return _hospital.delayed(infections, days)
    return np.maximum(np.diff(earlier(_days(infections), np.cumsum(infections), days))[HISTORY - 1 :], 0.0)


def from_day_1(infections: Array, days: float, options: Any) -> float:
    """The total of `delayed` from day 1 on, with all that is still to follow."""
    if options.delays == "spread":
        return float(_hospital.from_day_1(infections, days))
    return float(infections @ np.clip(_days(infections) - HISTORY + days, 0.0, 1.0))


def drained(infections: Array, options: Any) -> Array:
    """With enough days of no infections after them for the wards to empty."""
    stay = max(options.stay_days, options.icu_days)
    longest = max(options.admission_delay_days + stay, options.death_delay_days)
    days = min(5 * longest, HISTORY) if options.delays == "spread" else longest
    return np.concatenate([infections, np.zeros(math.ceil(days) + 1)])


def _days(series: Array) -> Array:
    return np.arange(float(len(series)))
