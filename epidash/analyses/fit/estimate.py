"""From daily counts to β and a weekly v."""

import datetime as dt
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from epidash.analyses.fit import rise, weekly
from epidash.analyses.fit.options import MAX_DAYS, FitOptions
from epidash.analyses.fit.trajectory import Disease
from epidash.cases.cleaning import clean
from epidash.cases.counts import Counts
from epidash.errors import InputError, TooLargeError
from epidash.solver import Array

_FEWEST_DAYS = 14
_FEWEST_CASES = 50
_WORTH_FITTING = 30
"""Cases in a week before the first rise from which that week is fitted too."""
_UNDER_WAY = 300
"""Cases before the first rise from which the epidemic cannot have been new."""
_Z = 1.96


@dataclass(frozen=True)
class Fit:
    """Every array has an entry for each day of `reported`."""

    options: FitOptions
    population: float
    reported: Counts
    cleaned: Array
    fitted: Array
    v: Array
    v_low: Array
    v_high: Array
    estimated: NDArray[np.bool_]
    """False where v = 0 is an assumption: in the first rise and the quiet days before it."""
    states: Array
    """(S, E, I, R) at the start of the day, as shares of the population; NaN before the model starts."""
    beta: float
    beta_range: tuple[float, float] | None
    window: tuple[dt.date, dt.date] | None
    error: float
    """The median relative error of the weekly totals."""
    cleaning: list[str]
    warnings: list[str]

    def summary(self) -> dict[str, Any]:
        low, high = self.beta_range or (None, None)
        first, last = map(str, self.window) if self.window else (None, None)
        return {
            "beta": self.beta,
            "beta_low": low,
            "beta_high": high,
            "r0": self.beta / self.options.alpha,
            "window_start": first,
            "window_end": last,
            "median_weekly_error": self.error,
            "v_mean": float(self.v[self.estimated].mean()) if self.estimated.any() else None,
        }


def fit(counts: Counts, options: FitOptions) -> Fit:
    """Fit `counts`, or raise an InputError that says why they cannot be fitted."""
    reported = counts.between(options.start, options.end)
    population = _check_size(reported, options)
    people = population * options.reported_share
    cleaned, cleaning = clean(reported)
    cases = cleaned.values
    disease = Disease(options.k, options.alpha, 1 / options.immunity_days if options.immunity_days else 0.0)
    immune = _immune(cases, disease, people, options)

    week_starts = np.arange(0, len(cases), 7)
    totals = np.add.reduceat(cases, week_starts)
    if short := len(cases) % 7:  # The last days are not a fair sample of the week.
        totals[-1] /= rise.weekday_factors(cases[week_starts[-9:][0] :])[:short].mean()
    free = np.ones(len(totals), dtype=bool)
    if options.beta is None:
        window = rise.find(cases, *_window_days(reported, options))
        susceptible = 1 - immune[window.first : window.last + 1].mean()
        rates = window.growth + _Z * window.growth_error * np.array([0.0, -1.0, 1.0])
        beta, low, high = map(float, disease.contact(rates) / susceptible)
        if beta > 100:
            raise InputError("cases", "The first rise is too steep for this model. Give the transmission rate β.")
        first_week = int(np.argmax((totals >= _WORTH_FITTING) | (week_starts + 6 >= window.first)))
        free[window.first // 7 : (window.last + 1) // 7] = False
    else:
        window, beta, low, high = None, options.beta, options.beta, options.beta
        first_week = int(np.argmax(totals > 0))
    first_week = min(first_week, len(totals) - 2)
    free[:first_week] = False
    lead = 7 * first_week
    found = weekly.fit(totals[first_week:], len(cases) - lead, people, disease, beta, free[first_week:])

    def daily(values: Array) -> Array:
        return np.pad(np.repeat(values, 7), (lead, 0))[: len(cases)]

    def strength(log_contacts: Array) -> Array:
        return daily(np.maximum(1 - np.exp(np.minimum(log_contacts - np.log(beta), 0) / 2), 0).clip(0, 0.999))

    margin = np.hypot(_Z * found.errors, np.log(high / low) / 2) * free[first_week:]
    v, estimated = strength(found.log_contacts), np.repeat(free, 7)[: len(cases)]
    counted = totals[first_week:] > 0
    misses = np.abs(found.trajectory.weekly[counted] * people / totals[first_week:][counted] - 1)
    return Fit(
        options=options,
        population=population,
        reported=reported,
        cleaned=cases,
        fitted=np.r_[np.zeros(lead), found.trajectory.onsets * people],
        v=v,
        v_low=strength(found.log_contacts + margin),
        v_high=strength(found.log_contacts - margin),
        estimated=estimated,
        states=np.r_[np.full((lead, 4), np.nan), found.trajectory.states],
        beta=beta,
        beta_range=(low, high) if window else None,
        window=(reported.date(window.first), reported.date(window.last)) if window else None,
        error=float(np.median(misses)),
        cleaning=cleaning,
        warnings=_warnings(cases, window, v[estimated], found, totals[first_week:]),
    )


def _check_size(counts: Counts, options: FitOptions) -> float:
    """The population, once there is one and the counts are neither too few nor too long."""
    days, total = len(counts.values), counts.values.sum()
    if options.population is None:
        raise InputError("population", "Give the population that these counts are from.")
    if days > MAX_DAYS:
        raise TooLargeError("dates", f"A fit covers at most {MAX_DAYS:,} days, not {days:,}. Choose fewer.")
    if days < _FEWEST_DAYS:
        raise InputError("dates", f"A fit needs at least {_FEWEST_DAYS} days, not {days}.")
    if total < _FEWEST_CASES:
        raise InputError("cases", f"There are too few cases to fit: {total:,.0f}. A fit needs {_FEWEST_CASES}.")
    return options.population


def _immune(cases: Array, disease: Disease, people: float, options: FitOptions) -> Array:
    """About what share of people is no longer susceptible on each day."""
    immune = np.convolve(cases, np.exp(-disease.waning * np.arange(len(cases))))[: len(cases)] / people
    if immune.max() >= 1:
        field = "population" if immune.max() * options.reported_share >= 1 else "reported_share"
        raise InputError(field, "There are more cases than people to infect. Check the population and share reported.")
    return immune


def _window_days(counts: Counts, options: FitOptions) -> tuple[int | None, int | None]:
    def day(field: str, date: dt.date | None) -> int | None:
        if date and not counts.start <= date <= counts.end:
            raise InputError(field, f"The rise must lie within the days fitted, {counts.start} to {counts.end}.")
        return (date - counts.start).days if date else None

    return day("window_start", options.window_start), day("window_end", options.window_end)


def _warnings(cases: Array, window: rise.Rise | None, v: Array, found: weekly.Weekly, totals: Array) -> list[str]:
    checks = {
        "Many cases came before the first rise, so measures may already have been in force during it. "
        "Then β and v are both too low: give β if you know it.": window and cases[: window.first].sum() > _UNDER_WAY,
        "In many weeks cases grew as fast as this β allows, or faster, and v stays at 0. "
        "β is probably too low: move the first rise, or give β.": len(v) and (v < 0.01).mean() > 0.1,
        "Many weeks have fewer than 20 cases. There v says little, as chance and imported cases drive the counts.": (
            totals < 20
        ).mean()
        > 0.2,
        "The search stopped before it had settled, so the estimate is rough.": not found.converged,
    }
    return [text for text, applies in checks.items() if applies]
