"""Measures sized for the situation, to start from, and the usual options for each disease."""

import math
from functools import lru_cache
from typing import Any

from epidash.models._diseases import DISEASES
from epidash.models.outbreak._measures import Measure
from epidash.models.params import MAX_POPULATION
from epidash.ui.pages.outbreak._outcomes import Study

_LABELS = {
    "contacts": "Cut contacts",
    "lockdown": "Lockdown: a 60% cut",
    "isolate": "Find and isolate",
    "vaccinate": "Vaccinate",
    "trigger": "On and off with cases",
    "beds": "Add beds",
}
_DOSED_A_DAY = 0.01  # Of the population.
_LEAD = 0.4  # Beds fill for weeks after cases turn, so a cut has to come on well below the level that fills them.


def _round(value: float, least: float = 1) -> float:
    return min(MAX_POPULATION, max(least, float(round(float(f"{value:.2g}")))))


def _sized(study: Study) -> dict[str, dict[str, Any]]:
    params, nothing = study.params, study.nothing
    disease = DISEASES.get(params.disease)
    peak_cases = float(nothing.found["series"]["reported_cases"].max()) * params.population
    peak_beds = nothing.summary["peak_beds"] * params.population
    on = _round(_LEAD * peak_cases * (params.free_beds / peak_beds if peak_beds > params.free_beds else 1), 2)
    # Measles is slow, and its rash is seen on about the fourth infectious day.
    found, delay = (0.9, 0.6) if params.disease == "measles" else (0.5, 0.5)
    reported = params.reported_share / max(1 - params.asymptomatic_share, params.reported_share)
    return {
        "contacts": {"kind": "contacts", "end": 42, "cut": 0.3},
        "lockdown": {"kind": "contacts", "end": 28, "cut": 0.6},
        "isolate": {
            "kind": "isolate",
            "found_symptomatic": min(found, max(0.05, math.floor(20 * reported) / 20)),
            "delay_days": min(60, max(0.5, round(2 * delay * params.infectious_days) / 2)),
        },
        "vaccinate": {
            "kind": "vaccinate",
            "doses_per_day": _round(_DOSED_A_DAY * params.population),
            "efficacy": disease.vaccine_efficacy if disease else Measure().efficacy,
        },
        "trigger": {"kind": "trigger", "cut": 0.6, "on_cases": on, "off_cases": _round(on / 3)},
        "beds": {"kind": "beds", "beds": _round(max(params.free_beds, 0.1 * params.beds))},
    }


@lru_cache(maxsize=64)
def _row(**values: Any) -> dict[str, Any]:
    """Most of these stay the same from one move of a slider to the next."""
    return Measure(**values).model_dump(mode="json")


def starters(study: Study) -> dict[str, dict[str, Any]]:
    """What each "add" button is called, and the measure that it adds."""
    return {key: {"label": _LABELS[key], "measure": _row(**values)} for key, values in _sized(study).items()}


def suggested(study: Study) -> list[dict[str, Any]]:
    """Options as the parameter holds them. They have no names, so what they are called follows every change."""
    params, usual = study.params, _sized(study)
    cut, isolate, vaccinate = usual["contacts"], usual["isolate"], usual["vaccinate"]
    if params.disease == "measles":
        unprotected = params.population * (1 - study.today["immune"])
        pace = _round(min(unprotected / 14, vaccinate["doses_per_day"]))
        catch_up = vaccinate | {"only_unprotected": True, "doses_per_day": pace}
        options = [[isolate], [catch_up], [isolate, catch_up]]
    elif params.disease == "covid19" and params.country:
        oldest = vaccinate | {"order": "oldest_first"}
        options = [[oldest], [vaccinate], [usual["trigger"]], [oldest, usual["trigger"]]]
    elif params.disease == "covid19":
        options = [[usual["lockdown"]], [vaccinate], [usual["trigger"]], [vaccinate, usual["trigger"]]]
    else:
        options = [[cut], [cut | {"start": 14, "end": 56}], [isolate], [vaccinate]]
    return [{"name": "", "measures": [_row(**measure) for measure in measures]} for measures in options]
