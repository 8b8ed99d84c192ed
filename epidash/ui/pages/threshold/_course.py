"""Panels that follow one run over time."""

from dataclasses import replace

import numpy as np

from epidash.models.model import Run
from epidash.models.threshold import ThresholdParams
from epidash.models.threshold._system import spells
from epidash.ui import palette, plots
from epidash.ui.axis import Axis
from epidash.ui.content import Content
from epidash.ui.page import Panel
from epidash.ui.pages.threshold._common import ThresholdContext, add_levels, baseline, has_measures

_HEADROOM = 1.3
_FINEST_GAP = 1 / 1000  # Of the time shown: about a pixel.


def _shaded(context: ThresholdContext) -> list[list[float]]:
    """The spells, joined across gaps too narrow to see."""
    found = spells(context.run.curve)
    if not (has_measures(context.params) and len(found)):
        return []
    apart = found[1:, 0] - found[:-1, 1] > _FINEST_GAP * context.params.days
    return list(np.c_[found[np.r_[True, apart], 0], found[np.r_[apart, True], 1]].tolist())


def _caption(context: ThresholdContext, free: Run | None) -> str:
    if free is None:
        return ""
    params, say, w = context.params, context.say, context.run.curve["w"]
    if params.hysteresis:
        rule = f"Measures end whenever cases fall to {say.amount(params.threshold - params.hysteresis)}."
    elif ((w > 0) & (w < 1)).any():
        rule = "On the threshold, measures ease off just fast enough to hold cases level."
    else:
        rule = "Measures end when cases fall back to the threshold."
    peak, day = say.amount(free.summary["peak_infectious"]), say.day(free.summary["peak_day"])
    return f"{rule} With no measures, cases would reach {peak} on {day}."


def _course(context: ThresholdContext) -> Content:
    params, curve, free = context.params, context.run.curve, baseline(context)
    strength = Axis.share("Strength of measures", (0, 1.08))
    figure = plots.epidemic_curve(context, strength, baseline=free, spells=_shaded(context))
    add_levels(figure, params)
    w = curve["w"] * has_measures(params)
    figure.line(curve["t"], w, "Strength of measures (w)", palette.MEASURES, width=2, row=1)
    if not figure.rows[0].log:
        # The wave without measures would flatten the threshold and the capacity, so it may leave the plot.
        peaks = [other.run.summary["peak_infectious"] * other.factor for other in context.others]
        top = _HEADROOM * max(params.capacity, context.summary["peak_infectious"], *peaks)
        figure.rows = (replace(figure.rows[0], range=(0, top)), strength)
    return Content([figure], _caption(context, free))


def _groups(context: ThresholdContext) -> Content:
    figure = plots.compartments(context, ["S", "I", "R", "X"], spells=_shaded(context))
    add_levels(figure, context.params)
    return Content(
        [figure],
        "Containment shields healthy people for good, so R can hold many who were never infected. "
        "X counts every case that measures have taken out of circulation.",
    )


COURSE: Panel[ThresholdParams] = Panel("course", "Cases against capacity", _course)
GROUPS: Panel[ThresholdParams] = Panel("compartments", "Where everyone is", _groups, wide=True)
