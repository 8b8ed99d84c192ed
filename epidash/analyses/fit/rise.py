"""The first exponential rise: where it is, and how fast cases grew in it."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from epidash.errors import InputError
from epidash.solver import Array

_SHORTEST = 7
_FEWEST = 20
_SHORTEST_FOUND = 10
_WAVE = 50
"""A first wave has a week with this many cases,"""
_FACTOR = 3
"""and this many times those of an earlier week."""
_BEND = 9.0
"""The squared z-score from which a change of growth counts as real."""
_SCATTER = 0.01
"""The squared relative scatter of large counts, which keeps the last days from deciding everything."""


@dataclass(frozen=True)
class Rise:
    first: int
    last: int
    growth: float
    growth_error: float


def weekday_factors(cases: Array) -> Array:
    """How much more or less than usual is reported on days 0 to 6 of each week of `cases`."""
    if len(cases) < 27:
        return np.ones(7)
    usual = _week_totals(cases)[3:-3] / 7
    weekday = np.arange(3, len(cases) - 3) % 7
    weight = 1 / (1 + _SCATTER * usual)
    # Ten cases' worth of "no pattern" steadies the factors where counts are small.
    factors = (np.bincount(weekday, weight * cases[3:-3]) + 10) / (np.bincount(weekday, weight * usual) + 10)
    return np.asarray(factors / factors.mean())


def find(cases: Array, first: int | None, last: int | None) -> Rise:
    """The first clear rise, with each end as given or else found."""
    for start, end, factors in _candidates(cases, first, last):
        window = slice(start, end + 1)
        if end - start + 1 < _SHORTEST or cases[window].sum() < _FEWEST:
            continue
        days = np.arange(end - start + 1.0)
        coefficients, errors = _regress(cases[window], factors[window], np.c_[np.ones_like(days), days])
        if coefficients[1] > 2 * errors[1]:
            return Rise(start, end, float(coefficients[1]), float(errors[1]))
    advice = "Choose the dates of the rise, or give the transmission rate β."
    if first is not None or last is not None:
        reason = f"The rise needs at least {_SHORTEST} days and {_FEWEST} cases, and clear growth."
        raise InputError("window_start" if last is None else "window_end", f"{reason} Choose other dates for it.")
    if _week_totals(cases).max() < _WAVE:
        raise InputError("cases", f"There are too few cases to find a rise: no week has {_WAVE}. {advice}")
    raise InputError("cases", f"There is no early rise: cases never grow clearly and steadily. {advice}")


def _candidates(cases: Array, first: int | None, last: int | None) -> Iterator[tuple[int, int, Array]]:
    """Windows to try, best first, each with every day's weekday factor.

    A wave's rise ends at its first inflection, or sooner where growth clearly slows. If counts are too
    ragged to show growth there, the whole way up is tried, and then the next wave.
    """
    if first is not None and last is not None:
        waves = iter([(first, last, last)])
    else:
        waves = _waves(_week_totals(cases)[: None if last is None else last + 1], first or 0)
    for foot, inflection, top in waves:
        start = foot + int(np.argmax(cases[foot:] > 0)) if first is None else first
        factors = np.roll(weekday_factors(cases[start : inflection + 57]), start)[np.arange(len(cases)) % 7]
        end = min(max(inflection, start + _SHORTEST_FOUND - 1), len(cases) - 1) if last is None else last
        low, high = start, end
        while kept := _straighter(cases[low : high + 1], factors[low : high + 1], first is None, last is None):
            low, high = low + kept[0], low + kept[1]
        yield low, high, factors
        yield start, end, factors
        yield start, top if last is None else last, factors


def _week_totals(cases: Array) -> Array:
    """The total of the 7 days around each day; near an end, that of the nearest whole week."""
    return np.pad(np.convolve(cases, np.ones(7), "valid"), 3, mode="edge")


def _waves(totals: Array, begin: int) -> Iterator[tuple[int, int, int]]:
    """For each wave from day `begin` on, the days of its foot, its first inflection and its top."""
    while begin < len(totals):
        rest = totals[begin:]
        risen = (rest >= _WAVE) & (rest >= _FACTOR * np.minimum.accumulate(rest))
        if not risen.any():
            return
        foot = top = int(risen.argmax())
        while rest[top : top + 8].max() > rest[top]:
            top += int(rest[top : top + 8].argmax())
        # Back to the last day at about one case a day, or else to the trough.
        while foot > 0 and rest[foot] > 7 and rest[max(0, foot - 10) : foot].min() <= rest[foot]:
            foot -= 1
        days = np.arange(foot, top + 1)
        slopes = rest[np.minimum(days + 3, len(rest) - 1)] - rest[np.maximum(days - 3, 0)]
        yield begin + foot, begin + foot + int(slopes.argmax()), begin + top
        begin += top + 1


def _straighter(cases: Array, factors: Array, free_start: bool, free_end: bool) -> tuple[int, int] | None:
    """The first and last day to keep, if the growth rate clearly changes within these days.

    A slowdown means that measures began. A speed-up means that what came before was stray imports, and a
    change in the first week is the seeding, or testing catching up.
    """
    days = np.arange(float(len(cases)))
    best, kept = _BEND, None
    for day in range(1, len(cases) - 2, 1 + len(cases) // 60):
        design = np.c_[np.ones_like(days), days, np.maximum(days - day, 0)]
        coefficients, errors = _regress(cases, factors, design)
        score = (coefficients[2] / errors[2]) ** 2
        if score <= best or len(cases) <= _SHORTEST_FOUND:
            continue
        if coefficients[2] > 0 or day < 7:
            if free_start:
                best, kept = score, (min(day, len(cases) - _SHORTEST_FOUND), len(cases) - 1)
        elif free_end and cases[: day + 1].sum() >= _WAVE:
            best, kept = score, (0, max(day, _SHORTEST_FOUND - 1))
    return kept


def _regress(cases: Array, factors: Array, design: Array) -> tuple[Array, Array]:
    """Coefficients of log(mean cases) and their standard errors, by quasi-likelihood."""
    mean = (cases + np.convolve(np.pad(cases, 2, mode="edge"), np.ones(5) / 5, "valid")) / 2 + 0.5
    for _ in range(12):
        weight = mean / (1 + _SCATTER * mean)
        inverse = np.linalg.pinv(design.T @ (design * weight[:, None]), hermitian=True)
        coefficients = inverse @ design.T @ (weight * (np.log(mean / factors) + (cases - mean) / mean))
        previous, mean = mean, factors * np.exp(np.clip(design @ coefficients, -10, 30))
        if np.abs(mean / previous - 1).max() < 1e-4:
            break
    dispersion = (weight * (cases / mean - 1) ** 2).sum() / (len(cases) - design.shape[1])
    return coefficients, np.sqrt(np.diag(inverse) * max(dispersion, 1.0) + 1e-18)
