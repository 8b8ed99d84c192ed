"""Panels that vary the share of carriers and the number of groups."""

from typing import Any

import numpy as np

from epidash.models.waves import WavesParams, theory
from epidash.models.waves.params import MAX_GROUPS
from epidash.ui import palette
from epidash.ui.axis import Axis
from epidash.ui.content import Action, Content
from epidash.ui.figure import Figure
from epidash.ui.page import Panel
from epidash.ui.pages.waves._reading import CHOICE, PEAK, WavesContext, of_normal
from epidash.ui.words import count, number, percent


def _is_long(params: WavesParams) -> bool:
    """Whether a run spans so many of its fastest stage's lifetimes that a sweep takes a while."""
    spread = params.highest_contacts * max(params.beta_e, params.beta_i, params.beta_a)
    return params.days * max(*params.exits, params.has_latency * params.latent_rate, spread / 4) > 150


def _has_silent_cases(params: WavesParams) -> bool:
    return params.variant != "seir" and params.a_i + params.a_a > 0


def _horizon(context: WavesContext, sweep: dict[str, Any]) -> str:
    last = context.params.days
    rising = ", when some are still rising" if last in sweep["peak_day"] else ""
    return f" Peaks are those up to {context.say.day(last)}{rising}."


def _mark_choice(figure: Figure, x: float, *heights: Any) -> None:
    for row, height in enumerate(heights):
        figure.points(x, height, CHOICE, palette.INK, symbol="diamond", row=row)


def _role(context: WavesContext, sweep: dict[str, Any]) -> str:
    say, heights = context.say, np.array(sweep["peak_infectious"])
    who = "carriers" if context.params.has_carriers else "cases without symptoms"
    highest = int(heights.argmax())
    if heights[highest] == 0:
        return "Nobody falls ill at any share."
    if highest > 0:
        return (
            f"Up to a share of about {percent(sweep['share'][highest])}, {who} **spread** it: they raise the peak from "
            f"{say.figure(heights[0])} to {say.amount(heights[highest])}. Beyond that, they shield the rest."
        )
    return f"Here {who} **shield** the rest: they become immune without falling ill, and the peak is highest with none."


def _carriers(context: WavesContext) -> Content:
    params, say, sweep = context.params, context.say, context.analyse("carrier_sweep")
    summary = context.summary
    peak_day = summary["peak_day"] if summary["peak_infectious"] else None
    known = [day for day in (*sweep["peak_day"], peak_day) if day is not None] or [0]
    margin = 0.1 * (max(known) - min(known)) + 0.5
    figure = Figure(
        Axis.share("Share of cases without symptoms", (0, 1)),
        say.amount_axis(PEAK, log=False),
        Axis("Days until the peak", (max(0, min(known) - margin), max(known) + margin), hover=",.1f"),
        height=340,
    )
    figure.line(sweep["share"], sweep["peak_infectious"], "Height of the peak", palette.INFECTIOUS)
    figure.line(sweep["share"], sweep["peak_day"], "Days until the peak", palette.MEASURES, row=1)
    _mark_choice(figure, params.a_a / (params.a_i + params.a_a), summary["peak_infectious"], peak_day)
    caption = f"{_role(context, sweep)}{_horizon(context, sweep)} Click the upper plot to set the share."
    return Content([figure], caption)


def _click_carriers(context: WavesContext, share: float, _: float) -> dict[str, Any]:
    total, share = context.params.a_i + context.params.a_a, min(max(round(share, 2), 0), 1)
    return {"a_a": round(total * share, 10), "a_i": round(total * (1 - share), 10)}


def _enough_groups(params: WavesParams, sweep: dict[str, Any]) -> str:
    least, at_normal = sweep["least_groups_throughout"], sweep["least_groups"]
    level = f"With contacts at their highest, {of_normal(params.highest_contacts)},"
    if least == 1:
        verdict = f"{level} R is already below 1 with **no split**."
    else:
        r = number(sweep["r_highest"][0] / least)
        verdict = f"{level} it takes **{count(least, 'group')}** to bring R below 1, to {r}."
    return verdict if at_normal == least else f"{verdict} At normal contacts it takes {at_normal:,}."


def _groups(context: WavesContext) -> Content:
    params, say = context.params, context.say
    least = theory.least_groups(params, params.highest_contacts)
    sweep = context.analyse("group_sweep", {"most": min(MAX_GROUPS, max(10, least + 2, params.groups))})
    groups = sweep["groups"]
    figure = Figure(
        Axis("Groups that never meet, n", (0.5, groups[-1] + 0.5), hover=",.0f"),
        say.amount_axis(PEAK),
        Axis("Infections per case, R", from_zero=True, hover=",.2f"),
        height=340,
    )
    curves = (("peak_infectious", "Height of the peak", palette.INFECTIOUS), ("r_highest", "R", palette.MEASURES))
    for row, (key, label, colour) in enumerate(curves):
        figure.line(groups, sweep[key], label, colour, width=1.5, row=row, tooltip=False)
        figure.points(groups, sweep[key], label, colour, size=8, row=row)
    figure.hline(1, "One per case", row=1)
    summary, contacts = context.summary, params.highest_contacts * params._most_susceptible()
    _mark_choice(figure, params.groups, summary["peak_infectious"], contacts * summary["r0"])
    caption = f"{_enough_groups(params, sweep)}{_horizon(context, sweep)} Click the upper plot to set the groups."
    helps = params.groups < least <= MAX_GROUPS
    return Content([figure], caption, actions=[Action(f"Split into {least:,} groups", {"groups": least})] * helps)


def _click_groups(_: WavesContext, groups: float, __: float) -> dict[str, Any]:
    return {"groups": min(max(1, round(groups)), MAX_GROUPS)}


CARRIERS: Panel[WavesParams] = Panel(
    "carriers",
    "Do carriers shield, or spread?",
    _carriers,
    click=_click_carriers,
    shows=_has_silent_cases,
    slow=_is_long,
)
GROUPS: Panel[WavesParams] = Panel("groups", "Splitting into groups", _groups, click=_click_groups, slow=_is_long)
