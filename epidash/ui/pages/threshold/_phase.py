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
from epidash.ui.pages.threshold._common import CAPACITY, THRESHOLD, ThresholdContext

_USUAL_START = {
    name: ThresholdParams.model_fields[name].default for name in ("initial_infected_share", "initial_susceptible_share")
}


def _add_field(figure: Figure, found: dict[str, Any], params: ThresholdParams, top: float) -> None:
    """All that does not depend on the start."""
    most = 1 - params.immune_share
    figure.area([most, most - top, 1.01, 1.01], [0, top, top, 0], "", palette.NEUTRAL)
    if starts := found["collapsing_starts"]:
        figure.area(starts["S"], starts["I"], "Overwhelms hospitals", palette.HARM)
    s, i = (np.concatenate([[*orbit[key], math.nan] for orbit in found["orbits"]]) for key in "SI")
    figure.line(s, i, "", palette.BASELINE, width=1, tooltip=False, arrows=True)
    figure.hline(params.threshold, THRESHOLD, palette.MEASURES)
    if ends := found["switching_line"]["sliding"]:
        figure.line(ends, [params.threshold] * 2, "Cases slide", palette.MEASURES, width=6, tooltip=False)
    figure.line(found["attracting"], [0, 0], "Where all end", palette.RECOVERED, width=9, tooltip=False)
    worst = found["worst_orbit"]
    figure.line(worst["S"], worst["I"], "Worst start", palette.SUSCEPTIBLE, dash="dot", width=2, arrows=True)
    if limiting := found["limiting_orbit"]:
        figure.line(limiting["S"], limiting["I"], "Just within capacity", palette.INK, width=1.6)
    figure.hline(params.capacity, CAPACITY, palette.INK, dash="longdash")


def _phase(context: ThresholdContext) -> Content:
    params, curve, found = context.params, context.run.curve, context.analyse("phase_portrait")
    worst = min(context.summary["worst_peak"], 2 * params.capacity)
    top = min(1.0, max(1.3 * params.capacity, 1.08 * max(worst, context.summary["peak_infectious"])))
    figure = Figure(
        Axis.share("Still susceptible, S", (0, 1.01 * (1 - params.immune_share))),
        context.say.amount_axis("Infectious at once, I", log=False, range=(0, top)),
        height=400,
    )
    _add_field(figure, found, params, top)
    for other in context.others:
        figure.line(other.run.curve["S"], other.amount("I"), other.label, other.colour, dash=other.dash, width=1.8)
    figure.line(curve["S"], curve["I"], "This scenario", palette.INFECTIOUS, width=3, arrows=True)
    figure.track(curve["t"], curve["S"], curve["I"])
    figure.points(*params.start, "", palette.INFECTIOUS, hollow=True, size=10)
    for name, s in found["folds"].items():
        if s is not None:
            figure.points(s, params.threshold, "", palette.INK, symbol="diamond", hollow=name == "invisible")
    sentences = ["Each curve is one epidemic. A start in the grey corner would need more people than there are."]
    if found["switching_line"]["sliding"]:
        sentences.append(
            "Where cases slide, they would rise without measures and fall under them, so they stay on the threshold"
            f"{', or zigzag just under it with your margin' if params.hysteresis else ''}. "
            "A diamond marks a fold, where sliding begins or ends."
        )
    caption = " ".join([*sentences, "**Click to start the epidemic there.**"])
    start = {"initial_infected_share": params.threshold, "initial_susceptible_share": None}
    return Content(
        [figure], caption, actions=[Action("Try the worst start", start), Action("Back to a few cases", _USUAL_START)]
    )


def _click(context: ThresholdContext, s: float, i: float) -> dict[str, Any]:
    most = 1 - context.params.immune_share
    infectious, susceptible = min(rounding.nearest(max(i, 0.0)), most), round(max(s, 0.0), 3)
    return {
        "initial_infected_share": infectious,
        "initial_susceptible_share": susceptible if susceptible + infectious < most else None,
    }


PHASE: Panel[ThresholdParams] = Panel("phase", "Phase portrait: every start", _phase, click=_click, wide=True)
