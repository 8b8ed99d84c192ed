"""Chance runs beside the equations."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from epidash.analyses.custom._chance import ChanceOptions
from epidash.models.custom import CustomParams
from epidash.models.custom._run import roles, watched
from epidash.solver import Array
from epidash.ui import palette
from epidash.ui.content import Content
from epidash.ui.figure import Figure
from epidash.ui.page import Panel, always
from epidash.ui.pages.custom._common import Typed, amount_axis, called, colour, symbol, usable
from epidash.ui.words import count, number, percent

_MOST_DAYS_DRAWN = 700


def _fizzled(context: Typed, peaks: dict[str, Any]) -> NDArray[np.bool_]:
    """The runs that end without infection, having made under a tenth of the rise that the equations make."""
    main = watched(context.params)
    start, peak = context.run.series[main][0], context.summary["peak"][main]
    takes_off = bool(roles(context.params).infected) and peak > 2 * start
    is_small = np.array(peaks["infectious"]) < start + 0.1 * (peak - start)
    return np.asarray(is_small & (np.array(peaks["infectious_at_end"]) == 0) & takes_off)


def _lead(shown: str, highest: Array, fizzled: NDArray[np.bool_], peak: float) -> str:
    runs, rest = len(highest), highest[~fizzled]
    if not len(rest):
        return "In **every run** the infection dies out without taking off."
    ends = [number(value, 7) for value in (rest.min(), rest.max())]
    span = f"**{ends[0]}**" if ends[0] == ends[1] else f"from **{ends[0]} to {ends[1]}**"
    outcome = f"the highest {shown} is {span}; the equations give {number(peak)}."
    if not fizzled.any():
        return f"In {count(runs, 'run')}, {outcome}"
    return (
        f"In **{fizzled.sum():,} of {runs:,} runs ({percent(fizzled.mean(), 2)})** the infection dies out without "
        f"taking off. Where it takes off, {outcome}"
    )


def _draw(context: Typed) -> Content:
    params, curve = context.params, context.run.curve
    starts = np.array([curve[name][0] for name in params.compartments])
    if starts.max() <= 1 and (starts != starts.round()).any():
        return Content(
            lead="Chance runs count whole individuals, and this text seems to give shares. "
            "Start it with numbers of people."
        )
    found = context.analyse("chance", usable(context) | {"may_make_fewer": True, "peaks": True})
    name, t, drawn = found["compartment"], np.array(found["t"]), np.array(found["drawn"]).reshape(-1, len(found["t"]))
    shown, tint, peak = symbol(params, name), colour(params, name), context.summary["peak"][name]
    figure = Figure(context.say.time_axis(), amount_axis(context, called(params, name), [peak]), by_x=True)
    every = slice(None, None, 1 + len(t) // _MOST_DAYS_DRAWN)
    rows = np.pad(drawn[:, every], ((0, 0), (0, 1)), constant_values=np.nan)
    figure.line(
        np.tile(np.r_[t[every], np.nan], len(rows)),
        rows.ravel(),
        f"{len(drawn)} of the runs",
        palette.faint(tint, 0.3),
        width=1,
        tooltip=False,
    )
    figure.line(t, found["mean"][name], f"Mean of {found['runs']:,} runs", tint, width=3)
    figure.line(curve["t"], curve[name], "The equations", palette.INK, dash="dash", width=2)
    fizzled = _fizzled(context, found["peaks"])
    caption = "Each flow moves whole individuals at random moments, at its rate. " + (
        "The mean includes the runs that die out, and the others differ in timing: both lower its peak."
        if fizzled.any()
        else "Runs differ in timing, so their mean can peak lower than any of them."
    )
    caption += " The fewer the first cases, the more chance matters."
    if found["runs"] < context.options.runs:
        caption += f" These runs take long, so only {found['runs']:,} were made."
    if (starts != starts.round()).any():
        caption += " Starting values are rounded to whole numbers."
    return Content([figure], caption, lead=_lead(shown, np.array(found["peaks"]["compartment"]), fizzled, peak))


PANEL: Panel[CustomParams] = Panel("chance", "By chance", _draw, ChanceOptions, slow=always, wide=True)
