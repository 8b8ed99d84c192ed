"""Panels about other starts: the phase portraits and the basins of attraction."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, Literal

import numpy as np

from epidash.analyses.feedback._common import level_above
from epidash.analyses.feedback._starts import basin_top
from epidash.models import params as declare
from epidash.models.feedback import FeedbackParams
from epidash.models.feedback._equilibria import unchecked_level
from epidash.models.feedback._params import EVERYONE
from epidash.models.feedback._system import start
from epidash.models.params import Params
from epidash.solver import Array
from epidash.ui import palette
from epidash.ui.axis import Axis
from epidash.ui.content import Content
from epidash.ui.figure import Figure
from epidash.ui.page import Panel, always
from epidash.ui.pages.feedback._common import STABLE, UNSTABLE, Feedback, mark_equilibria, start_at
from epidash.ui.pages.feedback._scene import Scene
from epidash.ui.words import percent

_SUSCEPTIBLE = Axis.share("Susceptible, S", (0, 1))
_SETTLING = ((palette.EXPOSED, palette.HARM), (palette.CARRIER, palette.WATCH), (palette.OTHERS[3], "#E3C4DC"))
"""The colours of lines and of fills for the stable endemic levels, from the highest down."""


class _Slice(Params):
    across: Literal["susceptible", "exposed"] = declare.choice(
        "susceptible",
        {"susceptible": "The susceptible", "exposed": "The incubating"},
        "Set the infectious against",
    )


def _is_restless(context: Feedback) -> bool:
    """Whether the disease persists and has no stable state to settle in."""
    endemic = context.summary["endemic"]
    return bool(endemic) and not (context.summary["disease_free_stable"] or any(point["stable"] for point in endemic))


def _styles(context: Feedback, outcomes: list[dict[str, Any]]) -> list[tuple[str, str, str]]:
    """The label, line colour and fill of each of an analysis's outcomes."""
    settling = outcomes[2:]
    return [
        ("Never settles" if _is_restless(context) else "Undecided", palette.BASELINE, palette.NEUTRAL),
        ("Dies out", palette.ISOLATED, palette.SAFE),
        *(
            (f"Settles at {context.say.amount(outcome['level'])}", *_SETTLING[(len(settling) - rank) % len(_SETTLING)])
            for rank, outcome in enumerate(settling, 1)
        ),
    ]


def _bundles(context: Feedback) -> Iterator[tuple[Array, str, str]]:
    """For each fate: rows of S, E and I that join its orbits with NaN, its label and its colour."""
    found = context.analyse("orbits")
    for outcome, (label, colour, _) in zip(found["outcomes"], _styles(context, found["outcomes"]), strict=True):
        orbits = [orbit for orbit in found["orbits"] if orbit["fate"] == outcome["fate"]]
        if orbits:
            yield np.hstack([[[*orbit[key], np.nan] for key in "SEI"] for orbit in orbits]), label, colour


def _top(context: Feedback) -> float:
    params = context.params
    wave = 0 if unchecked_level(params) else max(1e-2, 1.05 * context.summary["peak_infectious"])
    return level_above(params, 2.5, 1.25 * start(params)[2], wave)


def _infected_axis(context: Feedback, what: str, top: float) -> Axis:
    """A linear axis stops at `top`, to show the equilibria; a logarithmic one has room for the largest wave."""
    axis = context.say.amount_axis(what, range=None if context.view.scale == "log" else (0, top))
    return replace(axis, floor=max(axis.floor, 1e-4 * top))


def _phase(context: Feedback) -> Content:
    curve = context.run.curve
    is_log = context.view.scale == "log"
    top = _top(context)
    figure = Figure(_SUSCEPTIBLE, _infected_axis(context, "Infectious at once, I", top), height=400)
    for (susceptible, _, levels), label, colour in _bundles(context):
        figure.line(susceptible, levels, label, colour, width=1.4, tooltip=False, arrows=True)
    firsts = np.array([[orbit["S"][0], orbit["I"][0]] for orbit in context.analyse("orbits")["orbits"]])
    figure.points(firsts[:, 0], firsts[:, 1], "", palette.BASELINE, size=5, tooltip=False)
    figure.line(curve["S"], curve["I"], "This scenario", palette.INFECTIOUS, width=3, arrows=True)
    figure.track(curve["t"], curve["S"], curve["I"])
    equilibria = [point for point in context.analyse("equilibria")["equilibria"] if point["infectious"] or not is_log]
    mark_equilibria(figure, equilibria, "susceptible", "infectious")
    figure.points(curve["S"][0], curve["I"][0], "Start", palette.INFECTIOUS, symbol="diamond", size=12)
    caption = (
        "Each thin line is an epidemic from another start. Lines run left while infection uses up the susceptible, "
        "and right as immunity fades. Click to start there, with the incubating in step with the infectious."
    )
    if not is_log and context.summary["peak_infectious"] > top:
        caption += " The log scale shows the waves that leave the top."
    return Content([figure], caption)


def _click_phase(context: Feedback, susceptible: float, infectious: float) -> dict[str, Any]:
    return start_at(susceptible, infectious * context.params.alpha / context.params.k, infectious)


def _phase_3d(context: Feedback) -> Content:
    params, curve, top = context.params, context.run.curve, _top(context)
    exposed = _infected_axis(context, "Incubating, E", max(top * params.alpha / params.k, 1.25 * start(params)[1]))
    scene = Scene(_SUSCEPTIBLE, exposed, _infected_axis(context, "Infectious, I", top))
    for rows, label, colour in _bundles(context):
        scene.line(rows, label, colour, width=3)
    own = np.array([curve[key] for key in "SEI"])
    scene.line(own, "This scenario", palette.INFECTIOUS, width=6)
    equilibria = context.analyse("equilibria")["equilibria"]
    for stable, label in ((True, STABLE), (False, UNSTABLE)):
        if points := [point for point in equilibria if point["stable"] == stable]:
            places = [[point[key] for point in points] for key in ("susceptible", "exposed", "infectious")]
            scene.points(places, label, palette.INK, hollow=not stable)
    scene.points(own[:, :1], "Start", palette.INFECTIOUS, symbol="diamond")
    return Content(
        [scene],
        "Drag to turn it, and scroll to zoom. The incubating soon fall into step with the infectious, so the lines "
        "lie close to one sheet. That is why the flat portrait tells most of the story.",
    )


def _basins(context: Feedback) -> Content:
    params, say, across = context.params, context.say, context.options.across
    susceptible, exposed, infectious = start(params)
    is_log, top = context.view.scale == "log", basin_top(params)
    found = context.analyse("basins", {"across": across, "log": is_log})
    columns, rows, outcomes = found[across], found["infectious"], found["outcomes"]
    if across == "susceptible":
        x, own, fixed = replace(_SUSCEPTIBLE, title="Susceptible on day 0"), susceptible, exposed
    else:
        x = say.amount_axis("Incubating on day 0", log=False, range=(0, columns[0] + columns[-1]))
        own, fixed = exposed, susceptible
    y = say.amount_axis("Infectious on day 0", range=(rows[0] if is_log else 0, top))
    figure = Figure(x, replace(y, floor=rows[0]), height=340)
    fates = np.array(found["fate"], dtype=float)
    kinds = np.where(np.isnan(fates), np.nan, np.searchsorted([outcome["fate"] for outcome in outcomes], fates))
    styles = _styles(context, outcomes)
    figure.regions(columns, rows, kinds, [(label, fill) for label, _, fill in styles])
    figure.points(
        own,
        max(infectious, rows[0]) if is_log else infectious,
        "Your start",
        palette.INFECTIOUS,
        symbol="diamond",
        size=12,
    )
    if across == "susceptible":
        held = f"{say.amount(fixed)} incubating" if fixed else "nobody incubating"
    else:
        held = (
            "everyone else susceptible"
            if params.initial_susceptible_per_100k is None
            else f"{percent(fixed)} susceptible"
        )
    caption = f"Of these starts, each with {held}, **{percent(outcomes[1]['share'])} die out**, sooner or later."
    if _is_restless(context):
        caption = "No state is stable, so **no start dies out or settles**."
    elif outcomes[0]["share"]:
        caption += (
            f" {percent(outcomes[0]['share'])} are undecided: they neither died out nor settled while they were "
            "followed, and may go round in waves for ever."
        )
    if found["followed"] < np.isfinite(fates).sum():
        caption += f" They are slow, so {found['followed']:,} were followed, and the rest take their neighbours' fate."
    if np.isnan(fates).any():
        caption += " Blank starts would need more people than there are."
    return Content([figure], f"{caption} Click to start there.")


def _click_basins(context: Feedback, across: float, infectious: float) -> dict[str, Any]:
    params = context.params
    if context.options.across == "susceptible":
        return start_at(across, params.initial_exposed_per_100k / EVERYONE, infectious)
    return start_at(None if params.initial_susceptible_per_100k is None else start(params)[0], across, infectious)


PHASE: Panel[FeedbackParams] = Panel("phase", "Phase portrait", _phase, click=_click_phase, slow=always)
BASINS: Panel[FeedbackParams] = Panel(
    "basins", "Which starts die out: the basins of attraction", _basins, _Slice, _click_basins, slow=always
)
PHASE_3D: Panel[FeedbackParams] = Panel(
    "phase3d", "Phase portrait in 3D", _phase_3d, slow=always,
    folded="The same epidemics among the susceptible, the incubating and the infectious.",
)  # fmt: skip
