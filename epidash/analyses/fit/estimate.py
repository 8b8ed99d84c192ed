"""From daily counts to β and a weekly v."""

import datetime as dt
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from epidash.analyses.fit import _immunity, _reporting, rise, weekly
from epidash.analyses.fit._assumed import disease_of
from epidash.analyses.fit._reporting import HANDFUL, Judged
from epidash.analyses.fit.options import FitOptions
from epidash.analyses.fit.trajectory import Disease, Trajectory, follow
from epidash.cases.counts import Counts
from epidash.errors import InputError
from epidash.solver import Array

_WORTH_FITTING = 30
"""Cases in a week before the first rise from which that week is fitted too."""
_UNDER_WAY = 300
"""Cases before the first rise from which the epidemic cannot have been new."""
_Z = 1.96
_STRONGEST_DAYS = 28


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
    """False where v is an assumption: 0 in and before the first rise, and bridged or held on days left out."""
    states: Array
    """(S, E, I, R) at the start of the day, as shares of the population; NaN before the model starts."""
    beta: float
    beta_range: tuple[float, float] | None
    window: tuple[dt.date, dt.date] | None
    error: float
    """The median relative error of the weekly totals."""
    cleaning: list[str]
    warnings: list[str]
    left_out: NDArray[np.bool_] | None = None
    """True on days whose count is missing or incomplete."""
    immunity_share: float | None = None
    """A lower share reported at which immunity alone could explain the first fall."""

    @property
    def _judged(self) -> Judged:
        left_out = np.zeros(len(self.v), dtype=bool) if self.left_out is None else self.left_out
        return Judged(self.reported, self.cleaned, left_out, self.cleaning)

    @property
    def telling(self) -> NDArray[np.bool_]:
        """The days estimated, less those of weeks with a handful of cases. Averages and trends use only these."""
        return self.estimated & self._judged.plenty()

    def strongest(self) -> tuple[dt.date, float] | None:
        """The middle and the mean v of the strongest four telling weeks in a row, if they stand out from the rest."""
        telling, window = self.telling, np.ones(_STRONGEST_DAYS)
        if telling.sum() <= _STRONGEST_DAYS:
            return None
        days = np.convolve(telling, window, "valid")
        means = np.convolve(self.v * telling, window, "valid") / np.maximum(days, 1) * (days > _STRONGEST_DAYS - 7)
        if means.max() < self.v[telling].mean() + 0.01:
            return None
        return self.reported.date(means.argmax() + _STRONGEST_DAYS // 2), float(means.max())

    def summary(self) -> dict[str, Any]:
        low, high = self.beta_range or (None, None)
        first, last = map(str, self.window) if self.window else (None, None)
        telling, strongest = self.telling, self.strongest()
        return {
            "beta": self.beta,
            "beta_low": low,
            "beta_high": high,
            "r0": self.beta / self.options.alpha,
            "window_start": first,
            "window_end": last,
            "median_weekly_error": self.error,
            "v_mean": float(self.v[telling].mean()) if telling.any() else None,
            "v_strongest": strongest[1] if strongest else None,
        }


def fit(counts: Counts, options: FitOptions) -> Fit:
    """Fit `counts`, or raise an InputError that says why they cannot be fitted."""
    options = options.with_rates()
    counts.between(options.start, options.end)  # Dates that miss the counts are the first thing to mend.
    if options.population is None:
        raise InputError("population", "Give the population that these counts are from.")
    judged = _reporting.judge(counts, options)
    reported, cases = judged.reported, judged.cases[: judged.days]
    people, disease = options.population * options.reported_share, disease_of(options)
    immune = _immunity.immune_share(cases, disease.waning, options.population, options.reported_share)

    totals, weights = judged.weeks()
    free = np.ones(len(totals), dtype=bool)
    if options.beta is None:
        window = rise.find(cases, *_window_days(Counts(reported.start, cases), options))
        susceptible = 1 - immune[window.first : window.last + 1].mean()
        rates = window.growth + _Z * window.growth_error * np.array([0.0, -1.0, 1.0])
        beta, low, high = map(float, disease.contact(rates) / susceptible)
        if beta > 100:
            raise InputError("cases", "The first rise is too steep for this model. Give the transmission rate β.")
        first_week = int(np.argmax((totals >= _WORTH_FITTING) | (np.arange(len(totals)) >= window.first // 7)))
        free[window.first // 7 : (window.last + 1) // 7] = False
    else:
        window, beta, low, high = None, options.beta, options.beta, options.beta
        first_week = int(np.argmax(totals > 0))
    first_week = min(first_week, len(totals) - 2)
    free[:first_week] = False
    lead, totals, weights = 7 * first_week, totals[first_week:], weights[first_week:]
    found = weekly.fit(totals, len(cases) - lead, people, disease, beta, free[first_week:], weights)

    def strength(log_contacts: Array) -> Array:
        v = 1 - np.exp(np.minimum(log_contacts - np.log(beta), 0) / 2)
        return judged.spread(v.clip(0, 0.999), first_week)

    margin = np.hypot(_Z * found.errors, np.log(high / low) / 2) * free[first_week:]
    v, estimated = strength(found.log_contacts), (judged.spread(free) > 0) & ~judged.left_out
    counted = (totals > 0) & (weights > 0)
    misses = np.abs(found.trajectory.weekly[counted] * people / totals[counted] - 1)
    course = _carried_on(found, disease, len(v) - lead)
    states = np.r_[np.full((lead, 4), np.nan), course.states]
    left = np.where(judged.plenty(), (1 - v) ** 2 * states[:, 0], np.nan)[: len(cases)]
    share = _immunity.share_that_explains(cases, left, options.population, disease.waning)
    share = share if share and share < 0.7 * options.reported_share else None
    return Fit(
        options=options,
        population=options.population,
        reported=reported,
        cleaned=judged.cases,
        fitted=np.r_[np.zeros(lead), course.onsets * people],
        v=v,
        v_low=strength(found.log_contacts + margin),
        v_high=strength(found.log_contacts - margin),
        estimated=estimated,
        states=states,
        beta=beta,
        beta_range=(low, high) if window else None,
        window=(reported.date(window.first), reported.date(window.last)) if window else None,
        error=float(np.median(misses)) if len(misses) else 0.0,
        cleaning=judged.notes,
        warnings=[
            *judged.warnings().values(),
            *_warnings(cases, window, v[estimated], found, totals[weights > 0]),
            *([_immunity.warning(share)] if share else []),
        ],
        left_out=judged.left_out,
        immunity_share=share,
    )


def _carried_on(found: weekly.Weekly, disease: Disease, days: int) -> Trajectory:
    """The fitted course over `days` days, with the last contact rate held through any that were left out at the end."""
    if days == len(found.trajectory.onsets):
        return found.trajectory
    contacts = np.pad(np.exp(found.log_contacts), (0, -(-days // 7) - len(found.log_contacts)), mode="edge")
    return follow(disease, found.trajectory.states[0], contacts, days)


def _window_days(counts: Counts, options: FitOptions) -> tuple[int | None, int | None]:
    def day(field: str, date: dt.date | None) -> int | None:
        if date and not counts.start <= date <= counts.end:
            raise InputError(field, f"The rise must lie within the days fitted, {counts.start} to {counts.end}.")
        return (date - counts.start).days if date else None

    return day("window_start", options.window_start), day("window_end", options.window_end)


def _warnings(cases: Array, window: rise.Rise | None, v: Array, found: weekly.Weekly, totals: Array) -> list[str]:
    has_handfuls = len(totals) and (totals < HANDFUL).mean() > 0.2
    checks = {
        "Many cases came before the first rise, so measures may already have been in force during it. "
        "Then β and v are both too low: give β if you know it.": window and cases[: window.first].sum() > _UNDER_WAY,
        "In many weeks cases grew as fast as this β allows, or faster, and v stays at 0. "
        "β is probably too low: move the first rise, or give β.": len(v) and (v < 0.01).mean() > 0.1,
        f"Many weeks have fewer than {HANDFUL} cases. Chance and imported cases drive such counts, so v says little "
        "there, and the averages and the trend leave those weeks out.": has_handfuls,
        "The search stopped before it had settled, so the estimate is rough.": not found.converged,
    }
    return [text for text, applies in checks.items() if applies]
