"""The answer: what the measures achieve, and what either would take alone."""

from typing import Literal

import numpy as np

from epidash.analyses._ending import Ending, ending_of, held_back
from epidash.models.testing import protocols
from epidash.ui import _ending, plots
from epidash.ui.content import Answer, Fact
from epidash.ui.pages.testing import _words as words
from epidash.ui.pages.testing._words import Here
from epidash.ui.words import capital, percent


def _susceptible_at_end(context: Here) -> float | None:
    """S when the measures end, if they do within the time shown."""
    end, curve = context.summary["control_end"], context.run.curve
    if not words.is_acting(context) or end is None or end >= context.params.days:
        return None
    return float(np.interp(end, curve["t"], curve["S"]))


def _can_rebound(context: Here) -> bool:
    return words.trend((_susceptible_at_end(context) or 0) * context.summary["r0"]) > 0


def _is_too_late(context: Here) -> bool:
    """Whether immunity had already turned the wave when the measures began."""
    summary, grows = context.summary, words.is_acting(context) and words.r_free(context) > 1
    return bool(grows and 0 < summary["peak_day"] < summary["control_start"])


def _what_measures_do(context: Here) -> str:
    params, say, free = context.params, context.say, words.r_number(words.r_free(context))
    if not words.is_acting(context):
        return f"With no measures in force, each case infects **{free}** others at first."
    opening = f"With {words.measures(params, params.u, params.r)}"
    if _is_too_late(context):
        return f"The measures start on {say.day(context.summary['control_start'])}, **after the peak**."
    if _can_rebound(context):
        return f"{opening} for {say.span(params.duration or 0)}, **the outbreak can grow again afterwards**."
    return f"{opening}, each case infects **{words.r_number(words.r_target(context))}** others instead of {free}."


def _headline(context: Here, ending: Ending) -> str:
    params, say, summary = context.params, context.say, context.summary
    measures = _what_measures_do(context)
    lasting = words.is_acting(context) and params.duration is None
    if_lifted = held_back(summary["r0"], float(context.run.series["S"][-1])) if lasting else 0.0
    if first := _ending.lead(say, ending) or _ending.over(say, ending, if_lifted):
        return f"{first} {measures}"
    return f"{measures} **{capital(say.amount(ending.shown))}** will have been infected by {say.day(params.days)}."


def _why_no_measures(context: Here) -> str:
    params, say, summary = context.params, context.say, context.summary
    if words.r_free(context) <= 1:
        return "That is no more than one, so the outbreak cannot grow."
    if not params.has_measures:
        needs = [protocols.distancing_alone(params, 1.0), protocols.testing_alone(params, 1.0)]
        ways = ", or ".join(words.measures(params, **need) for need in needs if need)
        return f"Cases {words.pace(params, 1, 0)} at first. That growth stops at about this strength: {ways}."
    if summary["control_start"] is not None:
        return f"The measures start on {say.day(summary['control_start'])}, too late for the time shown."
    hidden = " Without symptoms, no case is confirmed before testing starts." if params.asymptomatic_share == 1 else ""
    return (
        f"The measures wait for {say.amount(params.trigger_cases / params.population)} to be confirmed, and by "
        f"{say.day(params.days)} the count is only {say.figure(summary['confirmed_total'])}.{hidden}"
    )


def _alone(context: Here, name: str, changes: protocols.Changes | None) -> str:
    if changes is None:
        return "Testing alone **cannot** bring infections per case that low."
    params, say, run = context.params, context.say, context.variant(**changes)
    if words.trend(words.r_target(context)) > 0:
        result = f"the peak is then {say.amount(run.summary['peak_infectious'])}"
    elif (over := words.over_on(run.fade_day, run.comes_back, run.curve)) is not None:
        result = f"it is then over by {say.day(over)}"
    else:
        result = f"cases then {words.pace(params, **changes)}"
    if name == "distancing":
        return f"Distancing alone does the same by cutting contacts by {words.share(1 - changes['u'])}; {result}."
    found = words.share(params.disease().found_share(changes["r"]))
    return f"Testing alone does the same by finding {found} of cases; {result}."


def other_ways(context: Here) -> dict[str, protocols.Changes | None]:
    """The single measures that reach the scenario's R, less the one that it already is."""
    params, summary = context.params, context.summary
    if not words.is_acting(context) or summary["r_target"] >= summary["r0"] or _can_rebound(context):
        return {}
    is_other = {"distancing": params.r > 0, "testing": params.u < 1}
    return {name: changes for name, changes in protocols.alternatives(params).items() if is_other[name]}


def _why(context: Here) -> str:
    say, summary = context.say, context.summary
    if not words.is_acting(context):
        return _why_no_measures(context)
    if _is_too_late(context):
        curve = context.run.curve
        already = float(np.interp(summary["control_start"], curve["t"], curve["infected_total"]))
        return f"By then {say.amount(already)} have been infected, so the measures can only shorten the tail."
    if _can_rebound(context):
        s_end = _susceptible_at_end(context) or 0
        return (
            f"When measures end on {say.day(summary['control_end'])}, {percent(s_end)} can still catch it, so each "
            f"case infects {words.r_number(s_end * summary['r0'])} others again. If any case is left, the "
            "measures have only **delayed a wave**."
        )
    if summary["r_target"] >= summary["r0"]:
        return "These measures change nothing, because they reach nobody who spreads the disease."
    opening = {
        1: ["That is above one, so the measures only slow the wave."],
        0: ["At exactly one, cases stay level until immunity builds up."],
    }.get(words.trend(words.r_target(context)), [])
    return " ".join(opening + [_alone(context, *way) for way in other_ways(context).items()])


def _measures_fact(context: Here) -> Fact:
    params, say, summary = context.params, context.say, context.summary
    if not words.is_acting(context):
        return Fact("Under measures", "0 days", f"at first, cases {words.pace(params, 1, 0)}")
    length = "with no end" if params.duration is None else f"for {say.span(params.duration)}"
    start = say.day(summary["control_start"])
    return Fact("Measures start", start, f"{length}; under them cases {words.pace(params, params.u, params.r)}")


def _facts(context: Here) -> list[Fact]:
    params, say, summary, free = context.params, context.say, context.summary, words.baseline(context)
    total = summary["infected_total"]
    note = f"without measures {say.figure(free.summary['infected_total'])}" if free else f"{percent(total)} of everyone"
    traced, at_random = (params.population * context.run.curve[f"tests_{way}"].max() for way in ("traced", "random"))
    last = Fact("Confirmed", say.amount(summary["confirmed_total"]), "the rest went unnoticed, or are still infected")
    if at_random:
        last = Fact(
            "Tests a day, at most", words.tests(traced), f"by tracing contacts; {words.tests(at_random)} at random"
        )
    return [
        Fact(f"Infected by {say.day(params.days)}", say.amount(total), note),
        plots.peak_fact(context, free),
        _measures_fact(context),
        last,
    ]


def _tone(context: Here) -> Literal["neutral", "good"]:
    is_stopped = words.is_acting(context) and words.trend(words.r_target(context)) < 0
    return "good" if is_stopped and context.params.duration is None and not _is_too_late(context) else "neutral"


def _unfinished(context: Here, ending: Ending) -> list[str]:
    """A warning where the time shown hides growth that is still to come, unless the headline says so."""
    params, say, summary, curve = context.params, context.say, context.summary, context.run.curve
    if ending.mostly_later:
        return []
    if words.trend(curve["r_effective"][-1]) > 0:
        return [
            f"On {say.day(params.days)} each case still infects more than one other, so the figures are not final. "
            "Raise “Time shown”, under “Population and time”, to see more."
        ]
    end = summary["control_end"]
    if words.is_acting(context) and end is not None and end >= params.days and summary["r0"] * curve["S"][-1] > 1:
        return [f"The measures end on {say.day(end)}, beyond the time shown. Any case left then may start a new wave."]
    return []


def answer(context: Here) -> Answer:
    if not any(context.params.initial_people()):
        return Answer(
            "Nobody is infected on day 0, so **there is no epidemic**.",
            "Add some cases under “Population and time” to start one.",
        )
    ending = ending_of(context.scenario, context.run)
    warnings = _unfinished(context, ending)
    return Answer(_headline(context, ending), _why(context), _facts(context), warnings=warnings, tone=_tone(context))
