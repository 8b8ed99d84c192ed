"""The numbers behind the panels of `threshold`: its spells, its phase plane and two planes of parameters."""

import math

import numpy as np

from epidash.analyses.registry import NoOptions, Result, analysis
from epidash.models import params as declare
from epidash.models.model import simulate
from epidash.models.params import Params, Whole
from epidash.models.scenario import Scenario
from epidash.models.threshold import _system as system
from epidash.models.threshold import _theory as theory
from epidash.models.threshold._theory import Rule

_MODELS = ("threshold",)
_NOT_IN_THE_RULE = (
    "hysteresis", "initial_infected_share", "initial_susceptible_share", "days", "population", "start_date",
)  # fmt: skip
_PAPERS_KAPPAS = (0.2, 0.315)  # Its Fig. 3 has these, with κ* between them.


class _PortraitOptions(Params):
    orbits: Whole = declare.whole(12, 2, 100, "Orbits", help="How many are in the family.")


class _BoundaryOptions(Params):
    points: Whole = declare.whole(50, 2, 1000, "Points", help="Thresholds up to capacity, closer at both ends.")


@analysis("spells", _MODELS)
def _spells(scenario: Scenario, _: NoOptions) -> Result:
    """The start and end of each unbroken period under measures. One still on at the horizon has no end."""
    start, end = system.spells(simulate(scenario.model, scenario.params).curve).T
    return {"start": start, "end": end}


@analysis("phase_portrait", _MODELS, _PortraitOptions, ignores=_NOT_IN_THE_RULE)
def _phase_portrait(scenario: Scenario, options: _PortraitOptions) -> Result:
    """Orbits in the (S, I) plane at δ = 0, the switching line, its folds, and the starts that collapse."""
    rule = Rule.of(scenario.params)
    edge = rule.most_susceptible(rule.threshold)
    visible, invisible = (min(fold, edge) for fold in rule.folds)
    parts = {"crossing_down": (0.0, visible), "sliding": (visible, invisible), "crossing_up": (invisible, edge)}
    folds = dict(zip(("visible", "invisible"), rule.folds, strict=True))
    return {
        "orbits": [_path(rule, *start) for start in _starts(rule, options.orbits)],
        "worst_orbit": _path(rule, edge, rule.threshold),
        "switching_line": {name: ends if ends[0] < ends[1] else None for name, ends in parts.items()},
        "folds": {name: s if s <= edge or math.isclose(s, edge, rel_tol=1e-8) else None for name, s in folds.items()},
        "attracting": (0.0, min(rule.at_risk, rule.folds[0])),
        **_collapse(rule),
    }


def _path(rule: Rule, s: float, i: float) -> Result:
    return dict(zip("SI", system.orbit(rule, s, i), strict=True))


def _starts(rule: Rule, count: int) -> list[tuple[float, float]]:
    """Up to half with a few cases where an outbreak can grow, and the rest at capacity where cases fall."""
    free_turn, turn = rule.folds
    few = 0.02 * rule.threshold
    most = rule.most_susceptible(few)
    rising = min(count // 2, math.ceil(count * (1 - free_turn / rule.at_risk))) if free_turn < most else 0
    low = np.linspace(min(free_turn, 1), most, rising + 1)[1:]
    high = np.linspace(0, min(turn, rule.most_susceptible(rule.capacity)), count - rising + 2)[1:-1]
    return [*((s, few) for s in low), *((s, rule.capacity) for s in high)]


def _collapse(rule: Rule) -> Result:
    """The limiting orbit, and the corners of the polygon of starts below capacity that go on to pass it."""
    if theory.region(rule) < 4:
        return {"limiting_orbit": None, "collapsing_starts": None}
    s, i = theory.limiting_approach(rule)
    later_s, later_i = system.orbit(rule, s[0], rule.capacity)
    edge = np.array([i[-1], rule.capacity])
    return {
        "limiting_orbit": {"S": np.r_[s[::-1], later_s[1:]], "I": np.r_[i[::-1], later_i[1:]]},
        "collapsing_starts": {"S": np.r_[s, rule.at_risk - edge], "I": np.r_[i, edge]},
    }


@analysis("bifurcation_set", _MODELS, ignores=_NOT_IN_THE_RULE)
def _bifurcation_set(scenario: Scenario, _: NoOptions) -> Result:
    """The borders of the four regions in the (R_free, R_eff) plane, and the scenario's place among them."""
    rule = Rule.of(scenario.params)
    at_threshold, at_capacity = rule.borders
    return {
        "r0": rule.r0,
        "r_eff": rule.r_eff,
        "region": theory.region(rule),
        "threshold_border": at_threshold,
        "capacity_border": at_capacity,
    }


@analysis("safe_boundary", _MODELS, _BoundaryOptions, ignores=(*_NOT_IN_THE_RULE, "threshold", "kappa0"))
def _safe_boundary(scenario: Scenario, options: _BoundaryOptions) -> Result:
    """The containment needed against the threshold, for the scenario's κ and for the paper's three."""
    rule = Rule.of(scenario.params)
    # The curve is steep at both ends, so the points crowd there.
    thresholds = rule.capacity * np.maximum(np.sin(np.linspace(0, np.pi / 2, options.points)) ** 2, 1e-6)

    def curve(kappa: float) -> list[float]:
        return [theory.kappa0_min(rule._replace(kappa=kappa, threshold=level)) for level in thresholds.tolist()]

    kappas = (_PAPERS_KAPPAS[0], theory.kappa_critical(rule), _PAPERS_KAPPAS[1])
    return {
        "threshold": thresholds,
        "kappa0_min": curve(rule.kappa),
        "paper": [{"kappa": kappa, "kappa0_min": curve(kappa)} for kappa in kappas],
    }
