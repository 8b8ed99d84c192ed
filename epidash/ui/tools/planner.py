"""The panel that finds the best lockdown within limits."""

from dataclasses import replace
from typing import Any

import numpy as np

from epidash.analyses.planner import PlannerOptions, peak_limit, strength_limit
from epidash.ui import palette
from epidash.ui.content import Action, Content, Table
from epidash.ui.context import Context
from epidash.ui.figure import Figure
from epidash.ui.page import Panel, always
from epidash.ui.words import Words, percent

_EASED = {"min_q": "a stricter lockdown", "max_control_days": "a longer lockdown"}


class _Limits(PlannerOptions):
    """The page opens on limits that show a trade-off; the API's default is to have none."""

    max_peak: float | None = peak_limit(0.02)
    min_q: float = strength_limit(0.3)


def _front(context: Context[Any], found: dict[str, Any]) -> Figure:
    say = context.say
    figure = Figure(
        say.amount_axis("Infectious at the peak", log=False),
        replace(say.amount_axis("Ever infected", log=False), from_zero=False),
        height=320,
    )
    for front, colour, dash in zip(found["front"][::-1], palette.OTHERS, palette.DASHES, strict=False):
        label = f"{say.span(front['control_days'])} of lockdown"
        figure.line(front["peak_infectious"], 1 - np.array(front["s_final"]), label, colour, dash=dash, width=2)
    if context.options.max_peak is not None:
        figure.vline(context.options.max_peak, "Your limit on the peak")
    if best := found["best"]:
        figure.points(best["peak_infectious"], 1 - best["s_final"], "Best plan", palette.INK, symbol="star", size=15)
    if (s_final := context.summary["s_final"]) is not None:
        figure.points(context.summary["peak_infectious"], 1 - s_final, "This scenario", palette.INFECTIOUS)
    return figure


def _timing_table(say: Words, found: dict[str, Any], limit: float | None) -> Table:
    best = found["best"]

    def row(label: str, plan: dict[str, Any]) -> tuple[str, ...]:
        more = best["s_final"] - plan["s_final"]
        change = "" if plan is best else f"{say.figure(abs(more))} {'more' if more >= 0 else 'fewer'}"
        over = ", over your limit" if limit is not None and plan["peak_infectious"] > limit else ""
        peak = say.figure(plan["peak_infectious"]) + over
        label = label if plan is best or abs(plan["t_start"] - best["t_start"]) > 6.9 else "As far as it can move"
        return f"{label} ({say.day(plan['t_start'])})", say.figure(1 - plan["s_final"]), change, peak

    rows = [row("A week early", found["week_early"]), row("As planned", best), row("A week late", found["week_late"])]
    head = ("Start", f"Ever infected ({say.unit})", "Difference", f"Peak ({say.unit})")
    return Table(head, rows, "What a week costs, at the same length and strength")


def _draw(context: Context[Any]) -> Content:
    say, limits = context.say, context.options
    if context.summary["r0"] <= 1 or context.params.initial_exposed == 0:
        return Content(lead="No outbreak can grow here, so **no lockdown is needed**.")
    found = context.analyse("planner", limits)
    figures = [_front(context, found)]
    caption = "Each line joins the best plans on a grid for that length. A lower peak is paid for with more infections."
    if not found["feasible"]:
        unmet = found["unmet"]
        eased = " or ".join(_EASED[name] for name in unmet["would_help"])
        lead = (
            f"**The limit on the peak cannot be met.** Within your other limits, the lowest peak is "
            f"{say.amount(unmet['closest']['peak_infectious'])}, against the {say.figure(limits.max_peak)} allowed. "
            + (f"It could be met with {eased}." if eased else "Easing just one of the other limits is not enough.")
        )
        return Content(figures, caption, lead=lead)
    best = found["best"]
    if best["control_days"] == 0 or best["q"] == 1:
        return Content(figures, caption, lead="Within these limits, **no lockdown does better than none**.")
    lead = (
        f"Lock down from **{say.day(best['t_start'])} for {say.span(best['control_days'])}, keeping "
        f"{percent(best['q'])} of contacts**. In the end {say.amount(1 - best['s_final'])} are infected, with a peak "
        f"of {say.figure(best['peak_infectious'])}."
    )
    if best["peak_in_ten_years"] > 1.001 * max(best["peak_infectious"], limits.max_peak or 0):
        lead += (
            f" **A higher peak, of {say.figure(best['peak_in_ten_years'])}, comes after the time shown.** "
            "Lengthen the time shown to plan for it."
        )
    plan = {key: best["scenario"]["params"][key] for key in ("strategy", "q_rule", "q", "t_start", "t_end")}
    return Content(
        figures, caption, [_timing_table(say, found, limits.max_peak)], [Action("Apply this plan", plan)], lead=lead
    )


PANEL: Panel[Any] = Panel(
    "planner", "Planner", _draw, _Limits, slow=always, folded="The lockdown that infects fewest, within your limits"
)
