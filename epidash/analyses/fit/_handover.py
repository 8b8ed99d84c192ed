"""The `outbreak` scenario that starts from a day of a place's counts."""

import datetime as dt
import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from epidash.analyses.fit import _assumed, _immunity, _reporting, _seasons
from epidash.analyses.fit._recent import Recent, recent
from epidash.analyses.fit.options import FitOptions
from epidash.cases.cleaning import clean
from epidash.cases.counts import Counts
from epidash.cases.places import Place
from epidash.errors import InputError
from epidash.models._diseases import DISEASES
from epidash.models.outbreak import _countries
from epidash.models.outbreak._params import OutbreakParams
from epidash.models.scenario import Scenario

_DAYS_BEFORE, _DAYS_AFTER = 56, 180
_LEVEL_DAYS = 1000.0
"""The doubling time that stands for level cases."""


@dataclass(frozen=True)
class Handover:
    now: Recent
    infected_share: float
    scenario: Scenario
    infected_since: dt.date
    """The first day whose cases are in `infected_share`."""

    def summary(self) -> dict[str, Any]:
        return {
            "date": str(self.now.date),
            "weeks_end": str(self.now.last),
            "weekly_cases": list(self.now.totals),
            "cases_per_day": self.now.cases_per_day,
            "doubling_days": self.now.doubling_days,
            "infected_share": self.infected_share,
            "infected_since": str(self.infected_since),
        }


def hand_over(place: Place, options: FitOptions, date: dt.date | None = None) -> Handover:
    """The outbreak on `date`, or else on the last day that counts. Later counts are only drawn.

    It needs no first rise, so it serves counts that cannot be fitted too.
    """
    options = options.with_rates().with_population(place.population)
    if options.population is None:
        raise InputError("population", "Give the population that these counts are from.")
    judged = _reporting.judge(place.cases, options)
    if date is None:
        date = usual_day(judged, options.end)
    if not judged.reported.date(13) <= date <= judged.reported.end:
        raise InputError("day", f"Choose a day from {judged.reported.date(13)} to {judged.last}.")
    disease = _assumed.disease_of(options)
    now = recent(judged, date, disease)
    if now.totals[1] < 1:
        raise InputError("day", f"No cases were reported in the week to {now.last}. Choose another day.")

    usual, params = OutbreakParams(), _disease(options)
    latent, infectious, delay = params["latent_days"], params["infectious_days"], usual.report_delay_days
    growth = max(now.growth, -0.9 / max(latent, infectious, delay))
    doubling = float(np.clip(math.log(2) / growth, -_LEVEL_DAYS, _LEVEL_DAYS)) if growth else _LEVEL_DAYS

    known = (now.last - judged.reported.start).days + 1
    first = judged.reported.start
    if "immune_share" in params and date - first > _seasons.YEAR:  # That share stands for the earlier seasons.
        first = _seasons.season_start(judged.reported, date)
    counted = slice((first - judged.reported.start).days, known)
    since = now.cases_per_day * np.exp(growth * np.arange(1 - (date - now.last).days, 1))
    still_to_report = now.cases_per_day * (delay + latent * (1 + growth * delay))
    backlogs = max(0.0, (judged.reported.values - judged.cases)[counted].sum())  # Undated, but real.
    cases = np.r_[judged.cases[counted], since, still_to_report + backlogs]
    infected = _immunity.ever_infected(cases, disease.waning, options.population, options.reported_share)

    size = options.population / usual.population
    params |= {
        "place": place.name[:1].upper() + place.name[1:],
        "country": place.country if place.country in _countries.countries() else None,
        "population": options.population,
        "start_date": date,
        "cases_per_day": _rounded(now.cases_per_day),
        "doubling_days": _rounded(doubling),
        "reported_share": options.reported_share,
        "immune_share": _rounded(params.get("immune_share", 0.0) + infected),
        "beds": max(1, round(_rounded(usual.beds * size))),
        "icu_beds": max(1, round(_rounded(usual.icu_beds * size))),
        "days": _DAYS_AFTER,
        "options": [],
        **_observed(place.cases, judged, date),
    }
    try:
        return Handover(now, infected, Scenario.of("outbreak", params), first)
    except InputError as error:
        reason = "No outbreak can start like this. Check the population and the share reported, or choose another day."
        raise InputError("day", f"{reason} ({error.reason})") from None


def usual_day(judged: _reporting.Judged, end: dt.date | None) -> dt.date:
    """The last day asked for if cases were reported in its week, and else the last day with cases."""
    last = judged.reported.date(max(13, np.flatnonzero(judged.cases * ~judged.left_out)[-1]))
    is_near = (judged.reported.end - last).days < 7 and (end or judged.last == judged.reported.end)
    return judged.reported.end if is_near else last


def _disease(options: FitOptions) -> dict[str, Any]:
    """The table's row, with any rates of the user's own. The paper's rates stand for COVID-19."""
    params = DISEASES.get(options.disease, DISEASES["covid19"]).outbreak()
    if _assumed.is_unchanged(options):
        return params
    rates = {"latent_days": _rounded(1 / options.k), "infectious_days": _rounded(1 / options.alpha)}
    return {**params, **rates, "immunity_days": options.immunity_days, "disease": options.disease}


def _observed(counts: Counts, judged: _reporting.Judged, date: dt.date) -> dict[str, Any]:
    """The counts around `date`, with a report for several days spread over them, and blanks for days left out."""
    # A correction must not rewrite what had been reported before it.
    cleaned = clean(Counts(counts.start, counts.values.clip(0), counts.no_report | (counts.values < 0)))[0]
    shown = cleaned.between(date - dt.timedelta(_DAYS_BEFORE), date + dt.timedelta(_DAYS_AFTER))
    left_out = Counts(judged.reported.start, judged.left_out.astype(float)).on_days_of(shown)
    blank = shown.no_report | (left_out > 0)
    texts = [f"{value:.2f}".removesuffix(".00") if value < 10 else f"{value:.0f}" for value in shown.values]
    observed = ",".join("" if gap else text for text, gap in zip(texts, blank, strict=True))
    return {"observed": observed.rstrip(","), "observed_from": (shown.start - date).days}


def _rounded(value: float) -> float:
    return float(f"{value:.3g}")
