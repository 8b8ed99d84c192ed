"""Every option's results, by the horizon and beyond it."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from epidash.analyses.registry import NoOptions, Result, analysis
from epidash.models import _hospital
from epidash.models.model import _fading
from epidash.models.outbreak._countries import mixing
from epidash.models.outbreak._course import Course, Trial
from epidash.models.outbreak._flows import INFECTED
from epidash.models.outbreak._measures import DOING_NOTHING, Measure
from epidash.models.outbreak._params import OutbreakParams
from epidash.models.outbreak._start import Start, start_of
from epidash.models.outbreak._system import doses
from epidash.models.scenario import Scenario

LABELS = ("disease", "place", "observed", "observed_from", "start_date")
"""The parameters that change no number."""
_FOLLOWED_DAYS = 730
_POSTPONED = 0.5


def named(params: OutbreakParams) -> list[tuple[str, Sequence[Measure]]]:
    """Doing nothing, then each option."""
    options = [(option.name or f"Option {n}", option.measures) for n, option in enumerate(params.options, 1)]
    return [(DOING_NOTHING, ()), *options]


def followed_until(params: OutbreakParams, measures: Sequence[Measure]) -> int:
    """Two years past the horizon and the last dated change, so that a wave put off until then is counted."""
    return math.ceil(max([params.days, *(measure.end or measure.start for measure in measures)])) + _FOLLOWED_DAYS


@analysis("options", ["outbreak"], ignores=(*LABELS, "chosen"))
def options(scenario: Scenario, _: NoOptions) -> Result:
    """Each option's name and summary, doing nothing first."""
    params, start = scenario.params, start_of(scenario.params)
    return {
        "options": [
            {"name": name, "summary": Trial.of(params, start, measures, params.days).summary}
            for name, measures in named(params)
        ]
    }


@analysis("courses", ["outbreak"], ignores=(*LABELS, "chosen"))
def courses(scenario: Scenario, _: NoOptions) -> Result:
    """`options` with each one's daily series, toll by age and what follows the horizon, and the figures of day 0."""
    params, start = scenario.params, start_of(scenario.params)
    until = followed_until(params, [measure for option in params.options for measure in option.measures])
    found = [{"name": name, **_describe(params, start, measures, until)} for name, measures in named(params)]
    by_horizon, in_the_end = (found[0][key]["infected_total"] for key in ("summary", "long_run"))
    for option in found:
        saved = by_horizon - option["summary"]["infected_total"]
        lost = saved - (in_the_end - option["long_run"]["infected_total"])
        option["postpones"] = lost > max(_POSTPONED * saved, 0.01 * in_the_end, 1 / params.population)
    return {"today": _today(params, start), "until": until, "options": found}


def _today(params: OutbreakParams, start: Start) -> dict[str, Any]:
    return {
        "r0": start.r0,
        "r_now": start.r_now,
        "doubling_days": math.log(2) / start.growth_rate if start.growth_rate else None,
        "generation_days": params.latent_days + params.infectious_days,
        "infected": start.infected.sum(),
        "immune": start.state["R"].sum(),
        "recent_infections": start.history[-_hospital.TREND_DAYS :].sum(),
        "age_shares": mixing(params.country).shares,
    }


def _describe(params: OutbreakParams, start: Start, measures: Sequence[Measure], until: int) -> dict[str, Any]:
    trial = Trial.of(params, start, measures, params.days)
    course, whole = trial.course, trial.continued(until)
    columns = course.columns()
    people = params.population * np.sum([np.einsum("tb->t", whole.bands(name)) for name in INFECTED], axis=0)
    fade_day, comes_back = _fading(whole.t, people)
    return {
        "summary": trial.summary,
        "series": {
            "t": course.t.copy(),
            "infected": columns["E"] + columns["infectious"],
            **{name: np.ascontiguousarray(values) for name, values in columns.items() if name[0].islower()},
        },
        "spells": course.spells(trial.solution),
        "admissions_by_age": course.tolls["admissions"],
        "deaths_by_age": course.tolls["deaths"],
        "doses": sum(doses(params, m, params.days) for m in measures if m.kind == "vaccinate"),
        "long_run": _long_run(whole),
        "fade_day": fade_day,
        "comes_back": comes_back,
        "fewest_infected": _fewest(whole, people),
    }


def _long_run(whole: Course) -> dict[str, Any]:
    return {**whole.figures, "peak_beds_day": int(whole.in_beds[0].argmax())}


def _fewest(whole: Course, people: Any) -> dict[str, float] | None:
    """The lowest count of the infected in the time shown, while enough are susceptible for cases to grow unchecked."""
    bands, shown = mixing(whole.params.country), slice(whole.t.searchsorted(whole.params.days, "right"))
    susceptible = whole.bands("S")[shown] / bands.shares
    # To first order in the differences between bands, which is enough to tell a trough from an ending.
    may_grow = whole.start.r0 * susceptible @ bands.influence > 1
    if not may_grow.any():
        return None
    row = int(np.where(may_grow, people[shown], np.inf).argmin())
    return {"people": float(people[row]), "day": float(whole.t[row])}
