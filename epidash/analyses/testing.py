"""Distancing against testing: the ways to one R, the (u, r) plane and the tests that they take."""

import math
from collections.abc import Mapping

import numpy as np

from epidash.analyses.registry import Result, analysis
from epidash.models import params as declare
from epidash.models.model import simulate
from epidash.models.params import Params, Whole
from epidash.models.scenario import Scenario
from epidash.models.testing import protocols as ways
from epidash.models.testing.params import MAX_TESTING, TestingParams

_MODELS = ("testing",)
_COMPARED = ("t", "infectious", "confirmed", "new_confirmed", "infected_total", "r_effective")
_LINES_OF_R = (0.25, 0.5, 2.0, 5.0, 10.0)
_HALVING_DAYS = (20.0, 10.0, 5.0)
_USUAL_TESTING = 2.0


class TargetOptions(Params):
    target: float | None = declare.number(
        None, 0, 50, "Target", unit="infections per case", symbol="R", slider=(0.1, 2, 0.01),
        null="The R of my measures", unset=0.9, help="Below 1, the outbreak shrinks.",
    )  # fmt: skip


class PlaneOptions(Params):
    r_max: float | None = declare.number(None, 0.01, MAX_TESTING, "Highest testing rate", null="Automatic")
    points: Whole = declare.whole(161, 2, 2000, "Points along each line")


def _outcomes(scenario: Scenario, protocols: Mapping[str, ways.Changes | None]) -> Result:
    found: Result = dict.fromkeys(protocols)
    for name, changes in protocols.items():
        if changes is not None:
            run = simulate(scenario.model, scenario.changed(**changes).params)
            curve = {column: np.ascontiguousarray(run.curve[column]) for column in _COMPARED}
            fading = {"fade_day": run.fade_day, "comes_back": run.comes_back}
            found[name] = {"changes": changes, "summary": run.summary, "curve": curve, **fading}
    return found


@analysis("alternatives", _MODELS)
def alternatives(scenario: Scenario, _: Params) -> Result:
    """Distancing alone and testing alone, at the scenario's own R and timing."""
    return _outcomes(scenario, ways.alternatives(scenario.params))


@analysis("protocols", _MODELS, TargetOptions, ignores=["duration"])
def protocols(scenario: Scenario, options: TargetOptions) -> Result:
    """No measures, a six-week lockdown, and distancing, testing and both solved for a target R."""
    params: TestingParams = scenario.params
    disease = params._disease_now()
    target = disease.reproduction(params.u, params.r) if options.target is None else options.target
    return {
        "target": target,
        "lowest_by_testing": disease.reproduction(1.0, MAX_TESTING),
        "protocols": _outcomes(scenario, ways.five_protocols(params, target)),
    }


def _widest_testing(params: TestingParams) -> float:
    """Wide enough for the scenario and the whole border, in steps that hold still while a slider moves."""
    border = ways.testing_alone(params, 1.0)
    needed = max(params.r, 1.2 * border["r"] if border else 0.0)
    return min(MAX_TESTING, _USUAL_TESTING * max(1, math.ceil(needed / _USUAL_TESTING)))


@analysis("control_plane", _MODELS, PlaneOptions, ignores=["t_start", "trigger_cases", "duration", "ramp_days", "days"])
def control_plane(scenario: Scenario, options: PlaneOptions) -> Result:
    """The u at each r on the border R = 1, on lines of equal R and on lines of equal decay rate.

    A u above 1 lies outside the plane, and null means that no u gives the line's value.
    """
    params: TestingParams = scenario.params
    disease = params._disease_now().without_empty_group()
    # Closer together near r = 0, where the lines bend most.
    r = (options.r_max or _widest_testing(params)) * np.linspace(0, 1, options.points) ** 2
    rates = {days: -math.log(2) / days for days in _HALVING_DAYS}
    return {
        "r": r,
        "border": disease.contacts_for_reproduction(1.0, r),
        "equal_r": [
            {"r_target": level, "u": disease.contacts_for_reproduction(level, r)}
            for level in _LINES_OF_R
            if level < disease.reproduction(1.0, 0.0)
        ],
        "equal_decay": [
            {"growth_rate": rate, "halving_days": days, "u": disease.contacts_for_growth(rate, r)}
            for days, rate in rates.items()
        ],
    }


@analysis("tests_needed", _MODELS)
def tests_needed(scenario: Scenario, _: Params) -> Result:
    """The number of tests a day, at random and with contact tracing, and the most on any day shown."""
    curve = simulate(scenario.model, scenario.params).curve
    tests = {way: curve[f"tests_{way}"] * scenario.params.population for way in ("random", "traced")}
    return {"t": curve["t"], **tests, "most": {way: values.max() for way, values in tests.items()}}
