"""The panel that finds the best lockdown within limits."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from epidash.analyses.planner import PlannerOptions, peak_limit, strength_limit
from epidash.models.parallel.outcomes import Strategies
from epidash.models.params import MAX_DAYS
from epidash.ui import palette
from epidash.ui.content import Action, Content, Table
from epidash.ui.context import Context
from epidash.ui.figure import Figure
from epidash.ui.page import Panel, always
from epidash.ui.words import count, percent

_EASED = {"min_q": "a stricter lockdown", "max_control_days": "a longer lockdown"}


class _Limits(PlannerOptions):
    """The page opens on limits that show a trade-off; the API's default is to have none."""

    max_peak: float | None = peak_limit(0.02)
    min_q: float = strength_limit(0.3)


def _infected(context: Context[Any], plan: dict[str, Any]) -> Any:
    return np.maximum(1 - context.params.immune_share - np.array(plan["s_final"]), 0.0)


def _front(context: Context[Any], found: dict[str, Any]) -> Figure:
    say = context.say
    figure = Figure(
        say.amount_axis("Infectious at the peak", log=False),
        replace(say.amount_axis("Ever infected", log=False), from_zero=False),
        height=320,
    )
    for front, colour, dash in zip(found["front"][::-1], palette.OTHERS, palette.DASHES, strict=False):
        label = f"{say.span(front['control_days'])} of lockdown"
        figure.line(front["peak_infectious"], _infected(context, front), label, colour, dash=dash, width=2)
    if context.options.max_peak is not None:
        figure.vline(context.options.max_peak, "Your limit on the peak")
    if best := found["best"]:
        figure.points(
            best["peak_infectious"], _infected(context, best), "Best lockdown", palette.INK, symbol="star", size=15
        )
    if two := found["two_spells"]:
        figure.points(
            two["peak_infectious"], _infected(context, two), "Two spells", palette.RECOVERED, symbol="diamond"
        )
    if context.summary["s_final"] is not None:
        own = Strategies(context.params.model_copy(update={"days": MAX_DAYS})).outcomes().peak
        figure.points(own, _infected(context, context.summary), "This scenario", palette.INFECTIOUS)
    return figure


def _timing_table(context: Context[Any], found: dict[str, Any]) -> Table:
    say, limit, best = context.say, context.options.max_peak, found["best"]

    def row(label: str, plan: dict[str, Any]) -> tuple[str, ...]:
        more = best["s_final"] - plan["s_final"]
        change = "" if plan is best else f"{say.figure(abs(more))} {'more' if more >= 0 else 'fewer'}"
        over = ", over your limit" if limit is not None and plan["peak_infectious"] > limit else ""
        peak = say.figure(plan["peak_infectious"]) + over
        label = label if plan is best or abs(plan["t_start"] - best["t_start"]) > 6.9 else "As far as it can move"
        return f"{label} ({say.day(plan['t_start'])})", say.figure(_infected(context, plan)), change, peak

    rows = [row("A week early", found["week_early"]), row("As planned", best), row("A week late", found["week_late"])]
    head = ("Start", f"Ever infected ({say.unit})", "Difference", f"Peak ({say.unit})")
    return Table(head, rows, "What a week costs, at the same length and strength")


def _apply(context: Context[Any], label: str, plan: dict[str, Any], *keys: str) -> Action:
    """It lengthens the time shown where that would hide the plan's end or its peak."""
    changes = {key: plan["scenario"]["params"][key] for key in ("strategy", *keys)}
    summary = context.variant(**changes, days=MAX_DAYS).summary
    if (last := max(summary["peak_day"], summary["control_end"])) > context.params.days:
        changes["days"] = min(50 * math.ceil(1.3 * last / 50), MAX_DAYS)
    return Action(label, changes)


def _needs_survival(context: Context[Any], best: dict[str, Any]) -> str:
    keys = ("strategy", "q_rule", "q", "t_start", "t_end")
    run = context.variant(**{key: best["scenario"]["params"][key] for key in keys}, days=MAX_DAYS)
    if run.fade_day is None or not run.comes_back:
        return ""
    return f"Under it, fewer than one person is infected by {context.say.day(run.fade_day)}, so it may end there."


def _beds(context: Context[Any], plan: dict[str, Any], *keys: str) -> str:
    """On a page that was opened on an outbreak, whose beds the burden tool then has."""
    options = context.all_options.get("burden")
    if not context.view.outbreak or options is None:
        return ""
    changes = {key: plan["scenario"]["params"][key] for key in ("strategy", *keys)}
    found = context.analyse("burden", options, **changes)["summary"]
    if not (beds := found["beds"])["days_over"]:
        is_short = bool(found["intensive_care"]["days_over"])
        return " Your free beds are enough for it." + " Intensive care runs out." * is_short
    days, first = count(beds["days_over"], "day"), context.say.day(beds["first_day_over"])
    return f" Your free beds would be **full for {days}**, from {first}."


def _one_lockdown(context: Context[Any], found: dict[str, Any]) -> tuple[str, list[Table], list[Action]]:
    say, best = context.say, found["best"]
    if best is None:
        unmet = found["unmet"]
        words = _EASED | ({"max_control_days": "a lockdown that never ends"} if unmet["needs_no_end"] else {})
        eased = " or ".join(words[name] for name in unmet["would_help"])
        lead = (
            f"**The limit on the peak cannot be met** by one lockdown. Within your other limits, the lowest peak is "
            f"{say.amount(unmet['closest']['peak_infectious'])}, against the {say.figure(context.options.max_peak)} "
            "allowed. "
            + (f"It could be met with {eased}." if eased else "Easing just one of the other limits is not enough.")
        )
        return lead, [], []
    if best["control_days"] == 0 or best["q"] == 1:
        return "Within these limits, **no lockdown does better than none**.", [], []
    lead = (
        f"Lock down from **{say.day(best['t_start'])} for {say.span(best['control_days'])}, keeping "
        f"{percent(best['q'])} of contacts**. In the end {say.amount(_infected(context, best))} are infected, with a "
        f"peak of {say.figure(best['peak_infectious'])}. {_needs_survival(context, best)}"
    )
    keys = ("q_rule", "q", "t_start", "t_end")
    action = _apply(context, "Apply this plan", best, *keys)
    return lead.rstrip() + _beds(context, best, *keys), [_timing_table(context, found)], [action]


def _two_spells(context: Context[Any], found: dict[str, Any]) -> str:
    say, plan = context.say, found["two_spells"]
    first, second = (
        f"from {say.day(spell['start'])} to {say.day(spell['end'])}, keeping {percent(spell['q'])}"
        for spell in plan["measures"]
    )
    opening = "**Two spells do better**" if found["feasible"] else "**Two spells can meet it**"
    return (
        f"{opening} in the same {say.span(plan['control_days'])}: {first} of contacts, and {second}. Then "
        f"{say.amount(_infected(context, plan))} are infected, with a peak of {say.figure(plan['peak_infectious'])}."
    )


def _draw(context: Context[Any]) -> Content:
    params = context.params
    if context.summary["r0"] * (1 - params.immune_share) <= 1 or not params._anyone_infected():
        return Content(lead="No outbreak can grow here, so **no lockdown is needed**.")
    found = context.analyse("planner", context.options)
    lead, tables, actions = _one_lockdown(context, found)
    if found["two_spells"]:
        lead += f" {_two_spells(context, found)}{_beds(context, found['two_spells'], 'measures')}"
        actions.append(_apply(context, "Apply the two spells", found["two_spells"], "measures"))
    caption = (
        "Each line joins the best single lockdowns on a grid for that length. A lower peak is paid for with more "
        "infections. Peaks after the time shown count too."
    )
    if context.view.outbreak:
        caption += " The limit on the peak started as the number infectious that would keep your free beds full."
    return Content([_front(context, found)], caption, tables, actions, lead=lead)


PANEL: Panel[Any] = Panel(
    "planner", "Planner", _draw, _Limits, slow=always, folded="The lockdown that infects fewest, within your limits"
)
