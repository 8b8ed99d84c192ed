"""The answer: whether the epidemic dies out or stays, what the measures cost, and why."""

import math
from typing import Any

import numpy as np

from epidash.analyses._ending import Ending, ending_of, held_back
from epidash.models._spread import Spread
from epidash.models.feedback._equilibria import equilibria
from epidash.models.feedback._kernels import EXTINCT
from epidash.models.feedback._system import rule, start
from epidash.ui import _ending, plots
from epidash.ui.content import Action, Answer, Fact
from epidash.ui.pages.feedback._common import OPPOSITE, Feedback, infections, start_at, unchecked
from epidash.ui.words import number, percent

_WITH = {
    "none": "With no measures",
    "constant": "With measures that stay the same",
    "increasing": "With measures that tighten as cases rise",
    "decreasing": "With measures that tighten as cases fall",
    "custom": "With measures that follow your curve",
}
_TURN_ROUND = {"increasing": "Tighten as cases rise instead", "decreasing": "Tighten as cases fall instead"}


def answer(context: Feedback) -> Answer:
    params, outlook = context.params, context.analyse("outlook")
    if params.initial_infectious_per_100k + params.initial_exposed_per_100k == 0:
        headline = "Nobody is infected on day 0, so **there is no epidemic**."
        return Answer(headline, "Set “Infectious on day 0” to start one.", _facts(context))
    headline = _headline(context, outlook)
    if outlook["depends_on_start"]:
        headline += f" But **it depends on the start**: {_other_outcome(context, outlook)}."
    return Answer(
        headline, _why(context, outlook), _facts(context), _actions(context, outlook), _warnings(context, outlook)
    )


def _headline(context: Feedback, outlook: dict[str, Any]) -> str:
    """Dying out says nothing of the toll, which can be most of the people. So that is always given."""
    say, ending = context.say, ending_of(context.scenario, context.run)
    outcome = f"{_WITH[context.params.strategy]}, {_outcome(context, outlook)}."
    if outlook["outcome"] == "dies_out" or ending.returns:
        first = _ending.lead(say, ending) or _ending.over(say, ending, _if_lifted(context))
        if first:
            return f"{first} {outcome}"
    return f"{outcome} {_toll(context, ending)}"


def _toll(context: Feedback, ending: Ending) -> str:
    say = context.say
    shown, total = (_ending.infections(say, share) for share in (ending.shown, ending.total))
    if ending.mostly_later and ending.until is not None:
        return f"There are **{shown}** by {_last(context)}, and {total} by {say.day(ending.until)}."
    return f"There are **{shown}** by {_last(context)}."


def _stays_on(context: Feedback) -> bool:
    """Whether the measures are in force on the last day shown."""
    return bool(context.run.series["v"][-1] > 0)


def _if_lifted(context: Feedback) -> float:
    susceptible = float(context.run.series["S"][-1])
    return held_back(context.summary["r0"], susceptible) if _stays_on(context) else 0.0


def _outcome(context: Feedback, outlook: dict[str, Any]) -> str:
    say, summary = context.say, context.summary
    if outlook["outcome"] == "settles":
        return f"the disease **stays for good**, and settles at **{say.amount(outlook['level'])}** infectious at once"
    if waves := outlook["waves"]:
        return (
            f"the disease **comes back in waves for ever**: one every {say.span(round(waves['period']))}, with up to "
            f"{say.amount(waves['high'])} infectious at once"
        )
    if outlook["outcome"] == "waves":
        return "the disease **never dies out and never settles**"
    if outlook["outcome"] == "undecided":
        return "the outcome is **undecided**: the disease neither dies out nor settles for as long as it was followed"
    if summary["extinct_day"] is not None:
        day = say.day(summary["extinct_day"])
        if context.params.stop_at_extinction:
            return f"it **dies out on {day}**, if the last cases, under 1 per 100,000, are then found and isolated"
        return "it **dies out**" if context.run.fade_day else f"it **dies out**, and is under 1 per 100,000 from {day}"
    if not summary["disease_free_stable"]:
        how = "slowly fades" if context.params.immunity_days else "runs out of people to infect"
        return f"the epidemic **{how}** and dies out in the end"
    if summary["peak_infectious"] < EXTINCT:
        return f"the infectious stay under 1 per 100,000 up to {_last(context)}, and the epidemic **dies out**"
    return f"the epidemic **dies out, but only after {_last(context)}**"


def _last(context: Feedback) -> str:
    return context.say.day(context.params.days)


def _other_levels(context: Feedback, outlook: dict[str, Any]) -> list[float]:
    stable = [point["infectious"] for point in context.summary["endemic"] if point["stable"]]
    return [level for level in stable if level != outlook["level"]]


def _other_outcome(context: Feedback, outlook: dict[str, Any]) -> str:
    if outlook["outcome"] != "dies_out" and context.summary["disease_free_stable"]:
        return "begun while cases were few, the same measures would end it"
    level = context.say.amount(_other_levels(context, outlook)[-1])
    if outlook["outcome"] == "dies_out":
        return f"begun too late, the same measures can leave {level} infectious at any time, for good"
    return f"from another one, the same measures would leave {level} infectious"


def _why(context: Feedback, outlook: dict[str, Any]) -> str:
    params, summary = context.params, context.summary
    if summary["r0"] <= 1:
        return f"Each case infects {number(summary['r0'])} others, no more than one, so no measures are needed."
    # Where immunity fades, the immune of day 0 are no lasting help.
    spread = summary["r0"] if params.immunity_days else Spread.of(params).r_now
    if spread <= 1:
        return f"So many are immune that each case infects only {number(spread)} others, and no measures are needed."
    at_zero, needed = float(rule(params, 0)[0]), percent(1 - 1 / math.sqrt(spread))
    held = f"keep {percent(at_zero) if at_zero else 'nobody'} apart"
    if params.strategy == "none":
        first = f"Each case infects {number(Spread.of(params).r_now)} others at first."
        reason = f"{first} It takes more than {needed} kept apart to stop it."
    else:
        reason = f"To end it, more than {needed} must be kept apart when cases are few. At that point, these {held}."
    if not params.immunity_days:
        return f"{reason} Immunity is for life, so every epidemic ends sooner or later."
    if params.strategy == "decreasing":
        level = context.say.amount(context.analyse("outlook", strategy="increasing")["level"])
        return f"{reason} Tightening as cases rise would never end it, and would leave {level} infectious."
    if outlook["outcome"] != "dies_out":
        return f"{reason} As immunity fades, there are always new people to infect."
    return reason


def _facts(context: Feedback) -> list[Fact]:
    say, summary, free = context.say, context.summary, unchecked(context)
    again = "reinfections count too" if context.params.immunity_days else ""
    without = f"without measures {say.figure(free.summary['infected_total'])}" if free else again
    total = infections(context, summary["infected_total"])
    facts = [Fact(f"Infections by {_last(context)}", total, without), plots.peak_fact(context, free)]
    if summary["v_peak"] == 0:
        note = "cases never reach a level that sets them off" if free and rule(context.params, 0)[0] else ""
        return [*facts, Fact("Measures in force", "0 days", note)]
    return [*facts, *_cost(context)]


def _cost(context: Feedback) -> list[Fact]:
    """As the plot draws them: measures that are not lifted go on after the epidemic has died out."""
    say, summary, curve, last = context.say, context.summary, context.run.curve, _last(context)
    strongest = f"at most {percent(float(curve['v'].max()))} kept apart"
    if summary["extinct_day"] is None or context.params.stop_at_extinction:
        until = f"for each person, until {last if summary['extinct_day'] is None else 'it dies out'}"
        in_force = (
            Fact("Measures", "Still on", f"on {last}; {strongest}")
            if summary["control_days"] is None
            else Fact("Measures in force", say.span(summary["control_days"]), strongest)
        )
        return [in_force, Fact("Time kept apart in all", say.span(summary["v_total"]), until)]
    needed = f"it takes {say.span(summary['control_days'])} of them to get under 1 per 100,000; {strongest}"
    in_all = float(np.trapezoid(curve["v"], curve["t"]))
    return [
        Fact("Measures", "Never lifted" if _stays_on(context) else "On and off", needed),
        Fact(
            "Time kept apart in all", say.span(in_all),
            f"each, by {last}; {say.span(summary['v_total'])} until under 1 per 100,000",
        ),
    ]  # fmt: skip


def _actions(context: Feedback, outlook: dict[str, Any]) -> list[Action]:
    actions = []
    if outlook["outcome"] == "dies_out" and context.summary["extinct_day"] is not None and _stays_on(context):
        actions.append(Action("Lift them once it dies out", {"stop_at_extinction": True}))
    if opposite := OPPOSITE.get(context.params.strategy):
        actions.append(Action(_TURN_ROUND[opposite], {"strategy": opposite}))
    if outlook["outcome"] != "dies_out" and outlook["safe_level"]:
        early = min(0.8 * outlook["safe_level"], start(context.params)[2] or 1.0)
        actions.append(Action("Try an early start", start_at(None, 0, early)))
    elif levels := _other_levels(context, outlook):
        point = next(point for point in equilibria(context.params)[1] if point.infectious == levels[-1])
        label = "Try a late start" if outlook["outcome"] == "dies_out" else "Try another start"
        actions.append(Action(label, start_at(*point[:3])))
    return actions


def _warnings(context: Feedback, outlook: dict[str, Any]) -> list[str]:
    day = context.summary["extinct_day"]
    if day is None or outlook["outcome"] == "dies_out":
        return []
    return [
        f"The infectious fall below 1 per 100,000 on {context.say.day(day)}, but come back: the measures are too weak "
        "at that level."
    ]
