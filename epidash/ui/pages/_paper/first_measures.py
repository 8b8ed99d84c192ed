"""A sensible measure to open each paper's page with, for an epidemic that has none yet."""

import math
from collections.abc import Callable
from typing import Any

from epidash import service
from epidash.analyses._ending import ending_of
from epidash.models._spread import Spread
from epidash.models.feedback._params import EVERYONE, LOWEST_LEVEL
from epidash.models.isolation import needed_share
from epidash.models.model import Run
from epidash.models.outbreak._measures import Measure, Option
from epidash.models.outbreak._system import prevented
from epidash.models.params import MAX_DAYS
from epidash.models.scenario import Scenario
from epidash.models.testing import protocols
from epidash.models.threshold import _rounding as rounding
from epidash.models.threshold._params import FASTEST_RATE

_TARGET_R = 0.8
_LENGTHENINGS, _MOSTLY = 3, 0.95
_SHORTEST, _LONGEST = 6, 26  # Weeks.


def _spell(params: Any, run: Run) -> dict[str, Any]:
    """From when the wave has a third of its height until about as long after its peak, and time to see the rest."""
    rising = run.series["infectious"] >= run.summary["peak_infectious"] / 3
    start = math.floor(run.series["t"][rising.argmax()])
    weeks = min(max(math.ceil(2 * (run.summary["peak_day"] - start) / 7), _SHORTEST), _LONGEST)
    end = min(start + 7 * weeks, MAX_DAYS)
    return {"t_start": start, "t_end": end, "days": min(max(params.days, end + 14 * weeks), MAX_DAYS)}


def _kept(params: Any, target: float) -> float:
    """The share of contacts that brings R on day 0 to `target`, with a cut of a tenth at least."""
    return rounding.nearest(min(0.9, target / max(Spread.of(params).r_now, target)), 2)


def _lockdown(params: Any, run: Run) -> dict[str, Any]:
    return {"strategy": "finite", "q_rule": "fixed", "q": _kept(params, 1.0), **_spell(params, run)}


def _isolation(params: Any, _: Run) -> dict[str, Any]:
    """Half of what would stop it, so that the page has a wave to show and a gap to close."""
    needed = needed_share(*params._transmission_now())
    return {"isolate_symptomatic": 0.5 if needed is None else max(0.05, round(needed / 2, 2))}


def _testing(params: Any, _: Run) -> dict[str, Any]:
    mix = protocols.both(params, _TARGET_R * min(1.0, Spread.of(params).r_now))
    return {"t_start": 7, **{name: rounding.nearest(value) for name, value in mix.items()}}


def _waves(params: Any, run: Run) -> dict[str, Any]:
    return {"f_during": _kept(params, _TARGET_R), **_spell(params, run)}


def _threshold(params: Any, run: Run) -> dict[str, Any]:
    """Quarantine that just stops growth, from half of capacity or of the unchecked peak."""
    needed = params.alpha * params._not_immune() - params.beta
    level = rounding.nearest(run.summary["peak_infectious"] / 2, 2)
    return {
        "kappa": min(rounding.up(max(needed, 0.1 * params.beta, 1e-3), 2), FASTEST_RATE),
        "threshold": min(params.threshold, level) if level > 1e-9 else params.threshold,
    }


def _feedback(params: Any, run: Run) -> dict[str, Any]:
    """Strong enough to end it, and in force up to about the height of the unchecked wave."""
    spread = Spread.of(params)
    kept = _TARGET_R / max(spread.r0 if params.immunity_days else spread.r_now, 1.0)
    level = min(max(rounding.up(EVERYONE * run.summary["peak_infectious"], 2), LOWEST_LEVEL), EVERYONE)
    return {"strategy": "decreasing", "v0": rounding.up(1 - math.sqrt(kept), 2), "i_max_per_100k": level}


_MEASURES: dict[str, Callable[[Any, Run], dict[str, Any]]] = {
    "timing": _lockdown,
    "isolation": _isolation,
    "stages": _lockdown,
    "testing": _testing,
    "waves": _waves,
    "threshold": _threshold,
    "feedback": _feedback,
}


def own_cut(outbreak: Any, model: str) -> Option | None:
    """The user's option that this model can take: a dated cut in all contacts, or isolation with no end.

    The chosen one comes first.
    """
    options = [*outbreak.options[outbreak.chosen - 1 : outbreak.chosen], *outbreak.options]
    return next((option for option in options if len(option.measures) == 1 and _fits(option.measures[0], model)), None)


def _fits(measure: Measure, model: str) -> bool:
    if model == "isolation":
        return measure.kind == "isolate" and measure.end is None
    is_cut = measure.kind == "contacts" and measure.setting == "all" and bool(measure.end and measure.cut)
    return is_cut and model in ("timing", "stages", "waves")


def _carried(scenario: Scenario, measure: Measure) -> dict[str, Any]:
    if measure.kind == "isolate":  # The model finds cases at once, so it needs fewer for the same effect.
        found = {"symptomatic": measure.found_symptomatic, "asymptomatic": measure.found_asymptomatic}
        return {f"isolate_{kind}": round(prevented(scenario.params, measure, found[kind]), 3) for kind in found}
    kept = "f_during" if scenario.model.name == "waves" else "q"
    return {"t_start": measure.start, "t_end": measure.end, kept: round(1 - measure.cut, 9)}


def with_first_measure(scenario: Scenario, option: Option | None) -> Scenario:
    """Also lengthens the time shown, where the measure pushes much of the epidemic out of it."""
    changes = _MEASURES[scenario.model.name](scenario.params, service.run(scenario))
    scenario = scenario.changed(**changes | (_carried(scenario, option.measures[0]) if option else {}))
    for _ in range(_LENGTHENINGS):
        ending = ending_of(scenario, service.run(scenario))
        if ending.until is not None or ending.shown >= _MOSTLY * ending.total:
            break
        scenario = scenario.changed(days=min(round(1.5 * scenario.params.days), MAX_DAYS))
    return scenario
