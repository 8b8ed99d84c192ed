"""The plane of threshold and containment, with its safe side."""

from typing import Any

import numpy as np

from epidash.models.threshold import ThresholdParams
from epidash.models.threshold import _rounding as rounding
from epidash.models.threshold._params import FASTEST_RATE
from epidash.ui import palette
from epidash.ui.axis import Axis
from epidash.ui.content import Content
from epidash.ui.figure import Figure
from epidash.ui.page import Panel
from epidash.ui.pages.threshold._common import YOUR_CHOICE, ThresholdContext, set_threshold
from epidash.ui.words import number

_LEAST_TOP = 0.1


def _safety(context: ThresholdContext) -> Content:
    params, found = context.params, context.analyse("safe_boundary")
    thresholds, least = found["threshold"], np.array(found["kappa0_min"])
    top = max(_LEAST_TOP, rounding.up(1.1 * max(least[-1], params.kappa0), 1))
    figure = Figure(
        context.say.amount_axis("Threshold, I_{m}", log=False, range=(0, params.capacity)),
        Axis("Containment, κ_{0} (per day)", (0, top), hover=".3~f"),
        height=340,
    )
    figure.band(thresholds, least, top, "Safe in the worst case", palette.SAFE)
    if least.any():
        figure.band(thresholds, 0, least, "Can be overwhelmed", palette.HARM)
    figure.line(thresholds, least, f"Your quarantine, {number(params.kappa)}", palette.INK, width=3.5)
    for curve, name, colour in zip(found["paper"], ("", "κ* = ", ""), palette.OTHERS[1:], strict=False):
        label = f"Quarantine {name}{number(curve['kappa'])}"
        if curve["kappa"] != params.kappa:
            figure.line(thresholds, curve["kappa0_min"], label, colour, dash="dash", width=1.8)
    figure.points(params.threshold, params.kappa0, YOUR_CHOICE, palette.INFECTIOUS, size=13)
    critical = context.summary["kappa_critical"]
    alone = (
        f"With quarantine above κ* = {number(critical)} per day, acting early enough needs no containment at all."
        if critical
        else "This disease cannot fill hospitals from a few cases, even with no quarantine (κ* = 0)."
    )
    trade = "The later you act, the more containment it takes. " if least.any() else ""
    return Content([figure], f"{trade}{alone} **Click to set the threshold and the containment.**")


def _click(context: ThresholdContext, threshold: float, kappa0: float) -> dict[str, Any]:
    lowest = 1e-3 * context.params.capacity
    return {
        **set_threshold(context.params, rounding.nearest(max(threshold, lowest))),
        "kappa0": round(min(max(kappa0, 0.0), FASTEST_RATE), 3),
    }


SAFETY: Panel[ThresholdParams] = Panel("safe", "How late against how lightly", _safety, click=_click, in_brief=True)
