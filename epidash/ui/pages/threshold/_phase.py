"""The (S, I) phase portrait."""

import math
from typing import Any

import numpy as np

from epidash.models.threshold import ThresholdParams
from epidash.models.threshold import _rounding as rounding
from epidash.ui import palette
from epidash.ui.axis import Axis
from epidash.ui.content import Action, Content
from epidash.ui.figure import Figure
from epidash.ui.page import Panel
from epidash.ui.pages.threshold._common import CAPACITY, ThresholdContext

_LINE = {
    "crossing_up": ("Threshold: cases cross upwards", palette.EXPOSED),
    "sliding": ("Threshold: cases slide along it", palette.MEASURES),
    "crossing_down": ("Threshold: cases cross downwards", palette.ISOLATED),
}
_USUAL_START = {
    name: ThresholdParams.model_fields[name].default for name in ("initial_infected_share", "initial_susceptible_share")
}


def _add_field(figure: Figure, found: dict[str, Any], params: ThresholdParams, top: float) -> None:
    """All that does not depend on the start."""
    figure.area([1, 1 - top, 1.01, 1.01], [0, top, top, 0], "Impossible: more than everyone", palette.NEUTRAL)
    if starts := found["collapsing_starts"]:
        figure.area(starts["S"], starts["I"], "Starts that overwhelm hospitals", palette.HARM)
    s, i = (np.concatenate([[*orbit[key], math.nan] for orbit in found["orbits"]]) for key in "SI")
    figure.line(s, i, "Other starts", palette.BASELINE, width=1, tooltip=False)
    for name, (label, colour) in _LINE.items():
        if ends := found["switching_line"][name]:
            figure.line(ends, [params.threshold] * 2, label, colour, width=6, tooltip=False)
    figure.line(found["attracting"], [0, 0], "Where every epidemic ends", palette.RECOVERED, width=9, tooltip=False)
    worst = found["worst_orbit"]
    figure.line(worst["S"], worst["I"], "Worst start below the threshold", palette.SUSCEPTIBLE, dash="dot", width=2)
    if limiting := found["limiting_orbit"]:
        figure.line(limiting["S"], limiting["I"], "Limiting orbit: just touches capacity", palette.INK, width=1.6)
    figure.hline(params.capacity, CAPACITY, palette.INK, dash="longdash")


def _phase(context: ThresholdContext) -> Content:
    params, curve, found = context.params, context.run.curve, context.analyse("phase_portrait")
    worst = min(context.summary["worst_peak"], 2 * params.capacity)
    top = min(1.0, max(1.3 * params.capacity, 1.08 * max(worst, context.summary["peak_infectious"])))
    figure = Figure(
        Axis.share("Still susceptible, S", (0, 1.01)),
        context.say.amount_axis("Infectious at once, I", log=False, range=(0, top)),
        height=400,
    )
    _add_field(figure, found, params, top)
    for other in context.others:
        figure.line(other.run.curve["S"], other.amount("I"), other.label, other.colour, dash=other.dash, width=1.8)
    figure.line(curve["S"], curve["I"], "This scenario", palette.INFECTIOUS, width=3)
    figure.points(*params.start, "Its start", palette.INFECTIOUS, hollow=True, size=10)
    folds = {"visible": "Sliding ends (visible fold)", "invisible": "Sliding begins (invisible fold)"}
    for name, label in folds.items():
        if (s := found["folds"][name]) is not None:
            figure.points(s, params.threshold, label, palette.INK, symbol="diamond", hollow=name == "invisible")
    caption = (
        "Each curve is one epidemic, and time runs from right to left. Where cases slide, they would rise without "
        "measures and fall under them, so they stay on the threshold"
        f"{', or zigzag just under it with your margin' if params.hysteresis else ''}. "
        "**Click to start the epidemic there.**"
    )
    start = {"initial_infected_share": params.threshold, "initial_susceptible_share": None}
    return Content(
        [figure], caption, actions=[Action("Try the worst start", start), Action("Back to a few cases", _USUAL_START)]
    )


def _click(_: ThresholdContext, s: float, i: float) -> dict[str, Any]:
    infectious, susceptible = rounding.nearest(min(max(i, 0.0), 1.0)), round(max(s, 0.0), 3)
    return {
        "initial_infected_share": infectious,
        "initial_susceptible_share": susceptible if susceptible + infectious < 1 else None,
    }


PHASE: Panel[ThresholdParams] = Panel("phase", "Phase portrait: every start", _phase, click=_click, wide=True)
