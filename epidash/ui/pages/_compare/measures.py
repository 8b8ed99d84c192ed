"""What a scenario of any model does about its epidemic, in words, and the same scenario with nothing done."""

from typing import Any

from epidash.models.feedback._params import STRATEGIES
from epidash.models.scenario import Scenario
from epidash.models.testing.protocols import NO_MEASURES
from epidash.ui.pages.outbreak._measures import sentence
from epidash.ui.pages.waves._reading import has_measures, unrestricted
from epidash.ui.words import Words, count, number, percent

_NOTHING_DONE = "Nothing is done."


def doing_nothing(scenario: Scenario) -> Scenario:
    params, model = scenario.params, scenario.model.name
    if model == "waves":
        return scenario.changed(groups=1, **dict.fromkeys(("f_before", "f_during", "f_after"), unrestricted(params)))
    changes: dict[str, dict[str, Any]] = {
        "outbreak": {"chosen": 0},
        "testing": dict(NO_MEASURES),
        "threshold": {"kappa": 0, "kappa0": 0, "hysteresis": 0},
        "feedback": {"strategy": "none", "stop_at_extinction": False},
        "isolation": {"strategy": "none", "isolate_symptomatic": 0, "isolate_asymptomatic": 0},
    }
    return scenario.changed(**changes.get(model, {"strategy": "none"}))


def isolates(params: Any) -> bool:
    return bool(getattr(params, "isolate_symptomatic", 0) or getattr(params, "isolate_asymptomatic", 0))


def what_is_done(scenario: Scenario, summary: dict[str, Any], say: Words) -> str:
    """`say` counts from the scenario's own day 0."""
    params = scenario.params
    describe = {"outbreak": _outbreak, "testing": _testing, "waves": _waves, "threshold": _threshold}
    sentences = (describe | {"feedback": _feedback}).get(scenario.model.name, _parallel)(params, summary, say)
    return " ".join(sentences) or _NOTHING_DONE


def _outbreak(params: Any, _: dict[str, Any], say: Words) -> list[str]:
    return [sentence(measure, say) for measure in params.measures]


def _parallel(params: Any, summary: dict[str, Any], say: Words) -> list[str]:
    sentences, start = [], say.day(params.t_start)
    if isolates(params):
        sentences.append(
            f"{percent(params.isolate_symptomatic)} of cases with symptoms and {percent(params.isolate_asymptomatic)} "
            "of those without are isolated, for good."
        )
    if params.strategy in ("finite", "permanent"):
        when = f"From {start} to {say.day(params.t_end)}" if params.strategy == "finite" else f"From {start} for good"
        sentences.append(
            {
                "fixed": f"{when}, {percent(params.q)} of contacts are kept.",
                "critical": f"{when}, contacts are cut enough to bring R to 1.",
                "hold": f"{when}, contacts are cut just enough to hold cases.",
            }[params.q_rule]
        )
    if params.strategy == "regulated":
        sentences.append(f"From {start}, a review every {count(params.period, 'day')} cuts contacts to hold cases.")
    if params.strategy == "schedule":
        sentences += [
            f"From {say.day(row.start)} to {say.day(row.end)}, {percent(row.q)} of contacts are kept."
            for row in params.measures
        ]
    return sentences


def _testing(params: Any, summary: dict[str, Any], say: Words) -> list[str]:
    if not params.has_measures:
        return []
    start, end = summary["control_start"], summary["control_end"]
    if start is None:
        when = "From a day after the time shown"
    else:
        when = f"From {say.day(start)} for good" if end is None else f"From {say.day(start)} to {say.day(end)}"
    return [f"{when}, {percent(params.u)} of contacts are kept, and a case has {number(params.r)} tests a day."]


def _waves(params: Any, _: dict[str, Any], say: Words) -> list[str]:
    sentences = [f"People keep to {params.groups} separate groups."] * (params.groups > 1)
    if has_measures(params):
        sentences.append(
            f"Contacts are {percent(params.f_before)} of normal, {percent(params.f_during)} from "
            f"{say.day(params.t_start)}, and {percent(params.f_after)} from {say.day(params.t_end)}."
        )
    return sentences


def _threshold(params: Any, _: dict[str, Any], say: Words) -> list[str]:
    acts = params.kappa or params.kappa0
    return [f"Containment and quarantine start whenever {percent(params.threshold)} are infectious."] if acts else []


def _feedback(params: Any, summary: dict[str, Any], _: Words) -> list[str]:
    if params.strategy == "none":
        return []
    return [f"Up to {percent(summary['v_peak'])} are kept apart, by the rule “{STRATEGIES[params.strategy]}”."]
