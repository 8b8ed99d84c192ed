"""Panels that vary the parameters: the bifurcation diagram and the map of regions."""

from typing import Any, Literal

import numpy as np
from scipy.ndimage import distance_transform_edt

from epidash.analyses.feedback._bifurcations import AGAINST, applicable, i_max_top
from epidash.models import params as declare
from epidash.models.feedback import FeedbackParams
from epidash.models.feedback._params import EVERYONE, LOWEST_LEVEL
from epidash.models.params import Params, declarations
from epidash.ui import palette
from epidash.ui.axis import Axis
from epidash.ui.content import Content
from epidash.ui.figure import Figure
from epidash.ui.page import Panel, always
from epidash.ui.pages.feedback._common import NOW, STABLE, UNSTABLE, Feedback, rounded
from epidash.ui.words import listing, number, percent

_TITLES = {
    "i_max_per_100k": "No measures above, I_{max} (per 100,000)",
    "v0": "Kept apart at full strength, v_{0}",
    "beta": "Transmission rate, β (per day)",
}
_CHANGES = {
    "fold": ("Fold", "diamond", "a fold, where two levels meet and vanish,"),
    "stability": ("Stability changes", "square", "a level changes its stability"),
    "threshold": ("Few cases can spread", "star", "“no cases” changes its stability"),
}
_REGIONS = {
    "extinction": ("Extinction: dies out", palette.SAFE),
    "bistable": ("Bistable: depends on the start", palette.WATCH),
    "endemic": ("Endemic: settles", palette.HARM),
    "extinction_or_waves": ("Unsettled: dies out, or waves", palette.NEUTRAL),
    "waves": ("Waves: never settles", "#E3C4DC"),
}
_ROOM_FOR_A_NAME = 0.11  # As a share of the map's side.


class _Against(Params):
    against: Literal["i_max_per_100k", "v0", "beta"] = declare.choice("i_max_per_100k", AGAINST, "Vary")


def _value(name: str, value: float) -> str:
    return {"v0": f"v_{{0}} = {percent(value)}", "beta": f"β = {number(value)}"}.get(
        name, f"I_{{max}} = {number(value)}"
    )


def _branches(context: Feedback) -> Content:
    params, wanted = context.params, context.options.against
    found = context.analyse("bifurcation", {"against": wanted})
    name, span = found["against"], (0, found["range"][1])
    highest = max(max(branch["infectious"]) for branch in found["branches"]) or 1e-3
    figure = Figure(
        Axis.share(_TITLES[name], span) if name == "v0" else Axis(_TITLES[name], span),
        context.say.amount_axis("Infectious at rest, I*", log=False, range=(-0.04 * highest, 1.08 * highest)),
    )
    for stable, label in ((True, STABLE), (False, UNSTABLE)):
        if branches := [branch for branch in found["branches"] if branch["stable"] == stable]:
            x, y = (np.hstack([[*branch[key], np.nan] for branch in branches]) for key in ("value", "infectious"))
            figure.line(x, y, label, palette.INFECTIOUS, dash="solid" if stable else "dash", width=3 if stable else 2)
    sentences = []
    for kind, (label, symbol, words) in _CHANGES.items():
        if changes := [change for change in found["changes"] if change["kind"] == kind]:
            values = [change["value"] for change in changes]
            figure.points(values, [change["infectious"] for change in changes], label, palette.INK, symbol=symbol)
            sentences.append(f"{words} at **{listing([_value(name, value) for value in values])}**")
    figure.vline(getattr(params, name), NOW, palette.MEASURES)
    caption = f"Along the way: {'; '.join(sentences)}." if sentences else "No level appears or vanishes in this range."
    lead = f"This strategy has no such setting, so this varies {AGAINST[name].lower()}." if name != wanted else ""
    return Content([figure], f"{caption} Click to set the value.", lead=lead)


def _click_branches(context: Feedback, value: float, _: float) -> dict[str, Any]:
    name = applicable(context.params, context.options.against)
    declared = declarations(FeedbackParams)[name]
    return {name: rounded(value, declared.low, declared.high)}


def _regions(context: Feedback) -> Content:
    params, top = context.params, i_max_top(context.params)
    # With the range given, the map no longer depends on where the slider stands.
    found = context.analyse("regions", {"top_per_100k": top}, i_max_per_100k=top)
    figure = Figure(Axis.share(_TITLES["v0"], (0, 1)), Axis(_TITLES["i_max_per_100k"], (0, top)), height=380)
    figure.regions(found["v0"], found["i_max_per_100k"], found["region"], [_REGIONS[name] for name in found["names"]])
    _name_regions(figure, found, params)
    if params.strategy == "decreasing":
        figure.points(params.v0, params.i_max_per_100k, NOW, palette.INFECTIOUS, size=13)
    needed = context.summary["v_critical"]
    reading = (
        f"Measures that tighten as cases fall can end it only with more than **{percent(needed)}** kept apart at full "
        "strength, and do so from every start only if they already act while cases are common."
        if needed and params.immunity_days
        else "This disease dies out in the end whatever the measures."
    )
    return Content([figure], f"{reading} Click to choose such measures.")


def _name_regions(figure: Figure, found: dict[str, Any], params: FeedbackParams) -> None:
    """Write its name in each region that has room, where the room is greatest."""
    regions = np.array(found["region"])
    if params.strategy == "decreasing":  # Keep clear of the marker.
        row = np.abs(np.array(found["i_max_per_100k"]) - params.i_max_per_100k).argmin()
        regions[row, np.abs(np.array(found["v0"]) - params.v0).argmin()] = -1
    for code, name in enumerate(found["names"]):
        room = distance_transform_edt(np.pad(regions == code, 1))[1:-1, 1:-1]
        if room.max() >= _ROOM_FOR_A_NAME * len(regions):
            row, column = np.argwhere(room == room.max())[0]
            figure.note(
                found["v0"][column],
                found["i_max_per_100k"][row],
                _REGIONS[name][0].partition(":")[0],
            )


def _click_regions(_: Feedback, v0: float, level: float) -> dict[str, Any]:
    return {
        "strategy": "decreasing",
        "v0": rounded(round(v0, 2), 0, 1),
        "i_max_per_100k": rounded(level, LOWEST_LEVEL, EVERYONE),
    }


BRANCHES: Panel[FeedbackParams] = Panel(
    "bifurcation", "How the resting levels move: bifurcations", _branches, _Against, _click_branches, slow=always
)
REGIONS: Panel[FeedbackParams] = Panel(
    "regions", "Which measures end it: the map of regions", _regions, click=_click_regions, slow=always
)
