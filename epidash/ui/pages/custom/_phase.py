"""The phase portrait."""

from typing import Any

import numpy as np

from epidash.analyses.custom._phase import PhaseOptions
from epidash.models.custom import CustomParams
from epidash.models.custom._outlook import endemic
from epidash.ui import palette
from epidash.ui.axis import Axis
from epidash.ui.content import Content
from epidash.ui.figure import Figure
from epidash.ui.page import Panel
from epidash.ui.pages.custom._common import Typed, called, colour, symbol, usable

_EVERY = 4  # Points of the grid between arrows.
_ASPECT = 1.5  # About the plot's width over its height, so that arrows look alike whichever way they point.
_LENGTH = 0.06  # Of the plot's height.


def _arrows(figure: Figure, found: dict[str, Any]) -> None:
    picked = slice(_EVERY // 2, None, _EVERY)
    xs, ys = np.array(found["xs"]), np.array(found["ys"])
    dx, dy = (np.array(found[key], dtype=float)[picked, picked] for key in ("dx", "dy"))
    wide, high = np.ptp(xs) / _ASPECT, np.ptp(ys)
    with np.errstate(all="ignore"):
        way = dx / wide + 1j * dy / high
        way *= _LENGTH / np.abs(way)
    strokes = way.reshape(-1, 1) * np.array([-0.5, 0.5, 0.22 + 0.16j, 0.5, 0.22 - 0.16j])
    x, y = (places.reshape(-1, 1) for places in np.meshgrid(xs[picked], ys[picked]))
    figure._strokes(x + wide * strokes.real, y + high * strokes.imag, "#B4BDC7")


def _draw(context: Typed) -> Content:
    params, curve = context.params, context.run.curve
    found = context.analyse("phase", usable(context))
    x, y = found["x"], found["y"]
    across, up = symbol(params, x), symbol(params, y)
    titles = called(params, x), called(params, y)
    if found["planar"]:
        figure = Figure(
            *(Axis(title, (at[0], at[-1])) for title, at in zip(titles, (found["xs"], found["ys"]), strict=True))
        )
        _arrows(figure, found)
        for name, line in found["nullclines"].items():
            if line["x"]:
                label = f"{symbol(params, name)}′ = 0"
                figure.line(line["x"], line["y"], label, colour(params, name), width=1.8, tooltip=False)
        caption = (
            f"Arrows show which way {across} and {up} move from each point. On a coloured line, a nullcline, one of "
            "the two stands still; where the two colours meet, both do."
        )
        if params.measures:
            caption += " Arrows and nullclines use the parameters as the measures leave them on the last day."
    else:
        figure = Figure(*map(Axis, titles))
        caption = (
            "The rates change with time, so no fixed arrows or nullclines can be drawn, and the path may cross itself."
            if found["depends_on_time"]
            else f"Other compartments also steer {across} and {up}, so no arrows or nullclines can be drawn."
        )
    for other in context.others:
        if x in other.run.curve and y in other.run.curve:
            figure.line(other.run.curve[x], other.run.curve[y], other.label, other.colour, dash=other.dash, width=1.8)
    figure.line(curve[x], curve[y], "This run", palette.INK, width=2.5, arrows=True)
    figure.points(curve[x][0], curve[y][0], "Start", palette.INK, hollow=True, size=9)
    figure.points(curve[x][-1], curve[y][-1], "Last day", palette.INK, symbol="square", size=9)
    if (stays := endemic(params)) and x in stays.state and y in stays.state:
        figure.points(stays.state[x], stays.state[y], "Endemic equilibrium", palette.MEASURES, symbol="star", size=14)
    figure.track(curve["t"], curve[x], curve[y])
    return Content([figure], caption)


PANEL: Panel[CustomParams] = Panel(
    "phase", "Phase portrait", _draw, PhaseOptions, shows=lambda params: len(params.compartments) > 1
)
