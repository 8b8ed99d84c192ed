"""The answer: whether capacity holds, now and at worst, and how late and how lightly one could act."""

from dataclasses import replace

from epidash.analyses._ending import ending_of
from epidash.models.threshold import _rounding as rounding
from epidash.models.threshold._theory import Rule, highest, outcome
from epidash.ui import _ending
from epidash.ui.content import Action, Answer, Fact
from epidash.ui.pages._paper.beds import burden
from epidash.ui.pages._paper.strip import is_yours
from epidash.ui.pages.threshold._common import ThresholdContext, baseline, has_measures, set_threshold
from epidash.ui.words import count, number

_CLOSE = 0.005  # A peak this near capacity can round to the same figure.
_NOTICEABLE_DAYS = 0.05
_WORST = "an outbreak that reaches the threshold before it has made anyone immune"
_BEDS_FULL = "This capacity is more than your beds can take, or earlier infections fill them. See “Health burden”."
_LAST = "The capacity started as a level that your beds could take for weeks on end. A short peak can be higher."


def _holds(context: ThresholdContext) -> bool:
    return outcome(Rule.of(context.params), context.summary["eventual_peak"]) != "collapsing"


def _beds_disagree(context: ThresholdContext) -> bool:
    """The capacity is a number of infectious people, and can only stand in for the user's beds."""
    found = burden(context) if is_yours(context) else None
    return found is not None and bool(found["beds"]["days_over"]) == _holds(context)


def _peaks_later(context: ThresholdContext) -> bool:
    return bool(context.summary["eventual_peak"] > context.summary["peak_infectious"] * (1 + 1e-6))


def _opening(context: ThresholdContext) -> str:
    params, summary = context.params, context.summary
    if not has_measures(params):
        return "With no containment or quarantine"
    if summary["control_start"] == 0:
        return "With measures from the first day"
    if summary["eventual_peak"] < params.threshold or (not summary["spells"] and not _peaks_later(context)):
        return "With no need for measures"
    return f"If measures start once {context.say.amount(params.threshold)} are infectious"


def _course(context: ThresholdContext) -> str:
    params, say, summary = context.params, context.say, context.summary
    peak = summary["eventual_peak"]
    if peak == params.threshold:
        return f"cases never pass {'that level' if summary['control_start'] else say.amount(peak)}"
    when = f"after {say.day(params.days)}" if _peaks_later(context) else f"on {say.day(summary['peak_day'])}"
    return f"cases peak at {say.amount(peak)} {when}"


def _headline(context: ThresholdContext) -> str:
    params, say, summary = context.params, context.say, context.summary
    if params.initial_infected_share == 0:
        return "Nobody is infectious on the first day, so **there is no epidemic**."
    course = f"{_opening(context)}, {_course(context)}"
    capacity = (say.amount if say.view.units == "per100k" else say.figure)(params.capacity)
    close = abs(summary["eventual_peak"] / params.capacity - 1) < _CLOSE
    if _beds_disagree(context) and _holds(context):
        return f"**Your free beds run out.** {course}, which is within the capacity of {capacity} that is set here."
    if _beds_disagree(context):
        return f"**Your free beds last.** {course}, though that is above the capacity of {capacity} that is set here."
    if _holds(context):
        return f"**Hospitals {'only just ' if close else ''}cope.** {course}, within the capacity of {capacity}."
    days, still_over = summary["over_capacity_days"], context.run.series["I"][-1] > params.capacity
    length = f" for {say.span(days)}" if days >= _NOTICEABLE_DAYS and not still_over else ""
    return (
        f"**Hospitals are overwhelmed{length}.** {course}, {'just ' if close else ''}above the capacity of {capacity}."
    )


def _why(context: ThresholdContext) -> str:
    params, summary = context.params, context.summary
    if params.initial_infected_share == 0:
        return "Set “Infectious on day 0”, under “The start”, to start one."
    worst, is_safe = context.say.amount(summary["worst_peak"]), summary["worst_case"] != "collapsing"
    if not _holds(context):
        if params.initial_infected_share > params.threshold:
            return (
                f"This outbreak begins above the threshold. The worst case from below it, {_WORST}, peaks at {worst}: "
                f"{'within capacity' if is_safe else 'too many as well'}."
            )
        if not has_measures(params):
            return f"Nothing slows the wave at the threshold. The worst case, {_WORST}, peaks at {worst}."
        return (
            "The measures start too late for their strength, so cases go on rising. "
            f"The worst case, {_WORST}, peaks at {worst}."
        )
    if not is_safe:
        return f"They would **not cope in the worst case**, {_WORST}: that peaks at {worst}."
    if summary["region"] == 1:
        return "They cope **in the worst case too**: with no new immunity, cases cannot grow past the threshold."
    if summary["region"] == 2:
        return "They cope **in the worst case too**: with no new immunity, these measures stop all growth at once."
    return (
        "Cases can go on rising for a time after measures start. Hospitals cope **in the worst case too**, "
        f"{_WORST}: that peaks at {worst}."
    )


def _measures_fact(context: ThresholdContext) -> Fact:
    say, summary = context.say, context.summary
    if not has_measures(context.params):
        return Fact("Under measures", "Never", "containment and quarantine are both 0")
    if not summary["spells"]:
        return Fact("Under measures", "0 days", "none start in the time shown")
    end = summary["control_end"]
    until = f" and still on by {say.day(context.params.days)}" if end is None else f" to {say.day(end)}"
    note = f"in {count(summary['spells'], 'spell')}, from {say.day(summary['control_start'])}{until}"
    return Fact("Under measures", say.span(summary["control_days"]), note)


def _infected_fact(context: ThresholdContext) -> Fact:
    say, free = context.say, baseline(context)
    note = f"without measures {say.figure(free.summary['infected_total'])}" if free else ""
    return Fact(f"Infected by {say.day(context.params.days)}", say.amount(context.summary["infected_total"]), note)


def _latest_threshold(context: ThresholdContext) -> float | None:
    """The latest safe threshold to three digits, if it is one that could be watched for: a person or more."""
    latest = context.summary["threshold_max"]
    return None if latest is None or latest * context.params.population < 1 else rounding.down(latest)


def _threshold_fact(context: ThresholdContext) -> Fact:
    label, latest = "Latest safe threshold", _latest_threshold(context)
    if context.summary["threshold_max"] == context.params.capacity:
        return Fact(label, "Any", "below capacity, with measures as now")
    if latest is None:
        return Fact(label, "None", "even the first case is too late for these measures")
    return Fact(label, context.say.amount(latest), "with measures as strong as now")


def _containment_fact(context: ThresholdContext) -> Fact:
    label, least = "Containment needed", context.summary["kappa0_min"]
    if least == 0:
        note = "quarantine alone is enough at this threshold" if context.params.kappa else "at this threshold"
        return Fact(label, "None", note)
    return Fact(label, f"{number(rounding.up(least))} per day", "or more, at this threshold and quarantine")


def _actions(context: ThresholdContext) -> list[Action]:
    actions = [Action("Use just enough containment", {"kappa0": rounding.up(context.summary["kappa0_min"])})]
    if (latest := _latest_threshold(context)) is not None:
        actions.insert(0, Action("Use the latest safe threshold", set_threshold(context.params, latest)))
    return actions


def _warnings(context: ThresholdContext) -> list[str]:
    """Where the time shown hides the peak, or spells still to come."""
    params, series, last = context.params, context.run.series, context.say.day(context.params.days)
    advice = "Lengthen “Time shown”, under “Population and time”, to see more."
    if _peaks_later(context):
        return [f"Cases have not peaked by {last}; the answer counts the later peak. {advice}"]
    if context.summary["control_end"] is not None and has_measures(params):
        still_to_come = highest(Rule.of(params), series["S"][-1], series["I"][-1])
        if still_to_come >= params.threshold > series["I"][-1]:
            return [f"Measures will be needed again after {last}; those days are not counted. {advice}"]
    return []


def answer(context: ThresholdContext) -> Answer:
    facts = [_threshold_fact(context), _containment_fact(context), _measures_fact(context), _infected_fact(context)]
    is_safe = context.summary["worst_case"] != "collapsing"
    headline = _ending.framed(context.say, ending_of(context.scenario, context.run), _headline(context))
    found = Answer(
        headline, _why(context), facts, _actions(context), _warnings(context),
        tone="bad" if not _holds(context) else "good" if is_safe else "neutral",
    )  # fmt: skip
    if not _beds_disagree(context):
        return found
    return replace(found, why=_BEDS_FULL, tone="bad") if _holds(context) else replace(found, why=_LAST, tone="neutral")
