"""Panels that follow one run: the time series, the phase portrait and the compartments."""

import math
from typing import Any

import numpy as np

from epidash.models.params import MAX_DAYS
from epidash.models.waves import MODEL, WavesParams
from epidash.ui import palette, plots
from epidash.ui.axis import Axis
from epidash.ui.content import Action, Content
from epidash.ui.figure import Figure
from epidash.ui.page import Panel
from epidash.ui.pages.waves._reading import ILL, WavesContext, baseline, day_step, has_measures, outlook, spells
from epidash.ui.words import listing, percent

_ROOM_FOR_WORDS, _ROOM_FOR_A_NUMBER = 0.17, 0.05  # Shares of a phone's time axis.
_DEFAULTS = WavesParams()
_REALISTIC = next(preset.params for preset in MODEL.presets if preset.key == "realistic")


def _anchor(params: WavesParams, day: float) -> str:
    """The side by which a label hangs, so that it points away from an edge or a draggable line close by."""
    for obstacles in ((0, params.days), *spells(params)):
        nearest = min(obstacles, key=lambda obstacle: abs(obstacle - day))
        if abs(nearest - day) < _ROOM_FOR_WORDS / 2 * params.days:
            return "left" if nearest < day else "right"
    return "center"


def _mark_waves(figure: Figure, context: WavesContext) -> None:
    waves, horizon = context.summary["waves"], context.params.days
    lower = [wave for wave in waves if wave["height"] < context.summary["peak_infectious"] * (1 - 1e-9)]
    if lower:
        days, heights = ([wave[key] for wave in lower] for key in ("day", "height"))
        figure.points(days, heights, "Other waves", palette.INFECTIOUS, size=8, hollow=True)
    roomy = (np.diff([wave["day"] for wave in waves]) >= _ROOM_FOR_WORDS * horizon).all()
    # A log axis leaves no room above the highest wave.
    lift: dict[str, Any] = (
        {"yanchor": "top", "yshift": -5} if figure.rows[0].log else {"yanchor": "bottom", "yshift": 4}
    )
    labelled = -math.inf
    for order, wave in enumerate(waves, 1):
        if wave["day"] - labelled >= _ROOM_FOR_A_NUMBER * horizon:
            labelled, text = wave["day"], f"Wave {order}" if roomy else str(order)
            side = _anchor(context.params, wave["day"]) if roomy else "center"
            figure.note(wave["day"], wave["height"], text, xanchor=side, **lift)


def _show_more(context: WavesContext) -> list[Action]:
    params, ahead = context.params, outlook(context)
    unseen = [wave["day"] for wave in ahead["waves"] if wave["day"] > params.days]
    if not (unseen or ahead["unfinished"]) or params.days == MAX_DAYS:
        return []
    days = min(MAX_DAYS, 10 * math.ceil(0.15 * unseen[-1] if unseen else 0.2 * params.days))
    return [Action("Show every wave" if unseen else "Show more time", {"days": days})]


def _course(context: WavesContext) -> Content:
    params, curve = context.params, context.run.curve
    per_case = Axis("Infections per case", from_zero=True, hover=",.2f")
    figure = plots.epidemic_curve(context, per_case, baseline=baseline(context), spells=spells(params), what=ILL)
    _mark_waves(figure, context)
    figure.line(curve["t"], curve["r_contacts"], "If nobody were immune", palette.MEASURES, width=2, row=1)
    figure.line(curve["t"], curve["r_effective"], "Allowing for immunity", palette.SUSCEPTIBLE, row=1)
    figure.hline(1, "One per case", row=1)
    caption = "Infections can take off while the blue line is above one per case."
    if has_measures(params):
        figure.handle("t_start", params.t_start, "Start", high=params.t_end, step=day_step(params), left=True)
        figure.handle("t_end", params.t_end, "Reopen", low=params.t_start, step=day_step(params))
        caption = f"Drag the upright purple lines to move the measures. {caption}"
    actions = _show_more(context)
    if params.exits == _DEFAULTS.exits and not context.view.overlay:
        caption += " This disease is an illustration, far faster than a real one."
        actions.append(Action("Use a disease like COVID-19", _REALISTIC))
    return Content([figure], caption, actions=actions)


def _phase(context: WavesContext) -> Content:
    params = context.params
    figure = plots.phase_portrait(context, baseline(context), ILL)
    caption = "Time runs from right to left, and each hump is a wave."
    if params.birth_rate:
        caption = "Infections move the curve to the left and births move it back, so each loop is a wave."
    if (r := params.f_after * context.summary["r0"]) > 1:
        figure.vline(1 / r, "Turning point", palette.SUSCEPTIBLE)
        caption += (
            f" With contacts at their final level, infections can take off while over {percent(1 / r)} are "
            "susceptible: to the right of the turning point."
        )
    return Content([figure], caption)


def _compartments(context: WavesContext) -> Content:
    params = context.params
    infected = [*["E0"] * params.has_latency, "E", "I", *["A"] * params.has_carriers]
    figure = plots.compartments(context, ["S", *infected, "R", "deaths"], "In each stage", spells(params))
    rates = {"the incubating": params.beta_e, "the carriers": params.beta_a * params.has_carriers}
    unseen = [who for who, rate in rates.items() if rate > 0]
    spread = f"Only the ill are noticed, but {listing(unseen)} spread it too." if unseen else "Only the ill spread it."
    return Content([figure], f"{spread} Deaths are a running total.")


COURSE: Panel[WavesParams] = Panel("course", "The epidemic over time", _course)
PHASE: Panel[WavesParams] = Panel("phase", "Phase portrait", _phase)
COMPARTMENTS: Panel[WavesParams] = Panel("compartments", "Every stage", _compartments)
