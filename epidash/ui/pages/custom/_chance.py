"""Chance runs beside the equations."""

import numpy as np

from epidash.analyses.custom._chance import ChanceOptions
from epidash.models.custom import CustomParams
from epidash.ui import palette
from epidash.ui.content import Content
from epidash.ui.figure import Figure
from epidash.ui.page import Panel, always
from epidash.ui.pages.custom._common import Typed, amount_axis, called, colour, symbol, usable
from epidash.ui.words import number

_MOST_DAYS_DRAWN = 700


def _draw(context: Typed) -> Content:
    params, curve = context.params, context.run.curve
    starts = np.array([curve[name][0] for name in params.compartments])
    if starts.max() <= 1 and (starts != starts.round()).any():
        return Content(
            lead="Chance runs count whole individuals, and this text seems to give shares. "
            "Start it with numbers of people."
        )
    found = context.analyse("chance", usable(context) | {"may_make_fewer": True})
    name, t, drawn = found["compartment"], np.array(found["t"]), np.array(found["drawn"]).reshape(-1, len(found["t"]))
    shown, tint, peak = symbol(params, name), colour(params, name), context.summary["peak"][name]
    figure = Figure(context.say.time_axis(), amount_axis(context, called(params, name), [peak]), by_x=True)
    every = slice(None, None, 1 + len(t) // _MOST_DAYS_DRAWN)
    rows = np.pad(drawn[:, every], ((0, 0), (0, 1)), constant_values=np.nan)
    figure.line(
        np.tile(np.r_[t[every], np.nan], len(rows)),
        rows.ravel(),
        "Single runs",
        palette.faint(tint, 0.3),
        width=1,
        tooltip=False,
    )
    figure.line(t, found["mean"][name], f"Mean of {found['runs']:,} runs", tint, width=3)
    figure.line(curve["t"], curve[name], "The equations", palette.INK, dash="dash", width=2)
    lead = ""
    if len(drawn):
        peaks = drawn.max(axis=1)
        lead = (
            f"In the {len(drawn)} runs drawn, the highest {shown} is from "
            f"**{number(peaks.min())} to {number(peaks.max())}**; "
            f"the equations give {number(peak)}."
        )
        if died := int(((drawn[:, -1] == 0) & (peaks < 0.1 * peak)).sum()):
            lead += f" In **{died}** of them it dies out without taking off."
    caption = (
        "Each flow moves whole individuals at random moments, at its rate. Runs differ in timing, so their mean can "
        "peak lower than any of them. The fewer the first cases, the more chance matters."
    )
    if found["runs"] < context.options.runs:
        caption += f" These runs take long, so only {found['runs']:,} were made."
    if (starts != starts.round()).any():
        caption += " Starting values are rounded to whole numbers."
    return Content([figure], caption, lead=lead)


PANEL: Panel[CustomParams] = Panel("chance", "By chance", _draw, ChanceOptions, slow=always)
