"""The bifurcation set: four kinds of outcome in the plane of the two reproduction numbers."""

import math
from typing import Any

from epidash.models.threshold import ThresholdParams
from epidash.models.threshold import _rounding as rounding
from epidash.models.threshold._params import FASTEST_RATE
from epidash.ui import palette
from epidash.ui.axis import Axis
from epidash.ui.content import Content
from epidash.ui.figure import Figure
from epidash.ui.page import Panel
from epidash.ui.pages.threshold._common import YOUR_CHOICE, ThresholdContext
from epidash.ui.words import number

_MEANINGS = {
    1: "cases cannot grow past the threshold, even without measures",
    2: "measures hold cases at the threshold",
    3: "cases can overshoot the threshold, but never pass capacity",
    4: "cases can pass capacity if measures start too late",
}
_NAMES = {
    1: "1: No measures needed",
    2: "2: Held at the threshold",
    3: "3: A safe overshoot",
    4: "4: Collapse possible",
}
_COLOURS = {1: palette.faint(palette.RECOVERED, 0.3), 2: palette.SAFE, 3: palette.WATCH, 4: palette.HARM}
_WIDEST = 1e4
_ARROW: dict[str, Any] = {"showarrow": True, "arrowhead": 0, "arrowwidth": 1, "arrowcolor": palette.INK, "borderpad": 1}


def _ranges(found: dict[str, Any]) -> tuple[float, float, float]:
    """The plot's right edge, bottom and top. They move in steps, so that a click seldom shifts the map."""
    r0, r_eff = (min(_WIDEST, found[key] or 0) for key in ("r0", "r_eff"))
    border = min(_WIDEST, found["capacity_border"] or found["threshold_border"])
    top = max(2, math.ceil(1.15 * r_eff), math.ceil(1.3 * border))
    return max(2 * math.ceil(0.51 * max(r0, top)), 6), 0.5 if r_eff >= 0.5 else 0.0, top


def _add_regions(figure: Figure, found: dict[str, Any], right: float, bottom: float, top: float) -> None:
    """Measures never raise the reproduction number, so every region lies under the diagonal."""
    first, second = (min(top, found[key] or top) for key in ("threshold_border", "capacity_border"))
    corners = {
        1: ([0, first, first], [0, 0, first]),
        2: ([first, right, right, first], [0, 0, first, first]),
        3: ([first, right, right, second], [first, first, second, second]),
        4: ([second, right, right, top], [second, second, top, top]),
    }
    for region, (x, y) in corners.items():
        figure.area(x, y, _NAMES[region], _COLOURS[region])
    end: dict[str, Any] = {"xanchor": "right", "xshift": -4}
    corner: dict[str, Any] = {"axref": "x", "ax": 0, "ayref": "y", "ay": 0.8 * top, "xanchor": "left", "align": "left"}
    lines = _NAMES[1].replace("No measures ", "No\nmeasures\n")
    figure.note(0.88 * first, (bottom + 0.88 * first) / 2, lines, **corner, **_ARROW)
    figure.note(right, bottom, _NAMES[2], yanchor="bottom", yshift=4, **end)
    figure.note(0.9 * right, (first + second) / 2, _NAMES[3], ax=22, ay=-20, xanchor="right", **_ARROW)
    if second < top:
        figure.note(right, top, _NAMES[4], yanchor="top", yshift=-4, **end)


def _regions(context: ThresholdContext) -> Content:
    found = context.analyse("bifurcation_set")
    right, bottom, top = _ranges(found)
    figure = Figure(
        Axis("Infections per case without measures, R_{free}", (0, right), hover=".2f"),
        Axis("Infections per case under measures, R_{eff}", (bottom, top), hover=".2f"),
        height=340,
    )
    _add_regions(figure, found, right, bottom, top)
    if found["r0"] is not None and found["r0"] <= right:
        figure.points(found["r0"], found["r_eff"], YOUR_CHOICE, palette.INFECTIOUS, size=13)
    free, controlled = ("unlimited" if found[key] is None else number(found[key]) for key in ("r0", "r_eff"))
    return Content(
        [figure],
        f"With nobody immune, a case infects {free} others without measures and {controlled} under them. That is "
        f"region {found['region']}: {_MEANINGS[found['region']]}. **Click to set the transmission and the measures.**",
    )


def _click(context: ThresholdContext, r0: float, r_eff: float) -> dict[str, Any]:
    """Recovery stays as it is, and so does containment's share of the measures."""
    params = context.params
    beta = params.beta or ThresholdParams.model_fields["beta"].default
    alpha = min(max(r0, 0.0) * beta, FASTEST_RATE)
    total = min(max(alpha / max(r_eff, 1e-3) - beta, 0.0), FASTEST_RATE)
    containment = params.kappa0 / (params.kappa + params.kappa0) if params.kappa0 else 0.0
    rates = {"alpha": alpha, "kappa": total * (1 - containment), "kappa0": total * containment}
    return {"beta": beta, **{name: rounding.nearest(rate) for name, rate in rates.items()}}


BIFURCATION_SET: Panel[ThresholdParams] = Panel(
    "regions", "Four kinds of outcome", _regions, click=_click, in_brief=True
)
