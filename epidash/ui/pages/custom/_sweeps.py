"""The peak and the final value against a parameter, and against a measure's start."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from epidash.analyses.custom._sweeps import StartOptions, SweepOptions, first_setting, moved
from epidash.models.custom import CustomParams
from epidash.models.custom._outlook import INFECTIONS, infections
from epidash.ui import palette
from epidash.ui.axis import Axis
from epidash.ui.content import Content
from epidash.ui.figure import Figure
from epidash.ui.page import Panel, always
from epidash.ui.pages.custom._common import Typed, colour, symbol, usable
from epidash.ui.words import number

_UNFINISHED = "Both count only the time shown: a slow or postponed wave may come after it."


def _outcome(context: Typed, key: str, name: str, with_measures: bool = True) -> float:
    if name == INFECTIONS:
        return infections(context.params, with_measures=with_measures) or 0.0
    return float((context.run if with_measures else context.variant(measures=())).summary[key][name])


def _figure(context: Typed, found: dict[str, Any], axis: Axis, values: Any, now: float) -> Figure:
    params, names = context.params, (found["peak_of"], found["final_of"])
    last, is_count = context.say.day(params.days), names[1] == INFECTIONS
    final = f"Infections by {last}" if is_count else f"{symbol(params, names[1])} on {last}"
    titles = (f"Peak of {symbol(params, names[0])}", final)
    figure = Figure(axis, *(Axis(title, from_zero=True) for title in titles), height=340, by_x=True)
    for row, (key, name) in enumerate(zip(("peak", "final"), names, strict=True)):
        tint = palette.INK if name == INFECTIONS else colour(params, name)
        figure.line(values, np.array(found[key], dtype=float), "", tint, row=row)
        figure.points(now, _outcome(context, key, name), "Now", palette.INK, size=9, row=row)
    return figure


def _gaps(found: dict[str, Any]) -> str:
    return " Where the line has a gap, the model cannot be run." if None in found["peak"] else ""


def _sweep(context: Typed) -> Content:
    found = context.analyse("sweep", usable(context))
    name, values = found["parameter"], found["values"]
    figure = _figure(
        context, found, Axis(name, (values[0], values[-1])), values, context.params.typed.settings[name].value
    )
    return Content([figure], f"{_UNFINISHED}{_gaps(found)} Click or tap the plot to set {name}.")


def _set_value(context: Typed, x: float, _: float) -> Mapping[str, Any]:
    found = context.analyse("sweep", usable(context))
    value = min(max(x, found["values"][0]), found["values"][-1])
    return {"text": context.params.with_setting(found["parameter"], float(f"{value:.3g}"))}


def _start(context: Typed) -> Content:
    params, say, options = context.params, context.say, usable(context)
    found, free = context.analyse("start_sweep", options), context.variant(measures=()).summary
    figure = _figure(
        context,
        found,
        say.time_axis("Start of the measure"),
        found["starts"],
        params.measures[options["measure"] - 1].start,
    )
    for row, (key, name) in enumerate((("peak", found["peak_of"]), ("final", found["final_of"]))):
        figure.hline(
            _outcome(context, key, name, with_measures=False), "No measures", palette.BASELINE, dash="dash", row=row
        )
    peaks, lead = np.array(found["peak"], dtype=float), ""
    if (
        (best := found["best"])
        and np.isfinite(peaks).any()
        and np.nanmax(peaks) - np.nanmin(peaks) > 1e-3 * np.nanmax(np.abs(peaks))
    ):
        lead = (
            f"In the time shown, {symbol(params, found['peak_of'])} peaks lowest, at {number(best['peak'])}, with a "
            f"start around **{say.day(best['start'])}**. Without measures its peak is "
            f"{number(free['peak'][found['peak_of']])}."
        )
        if best["peak_day"] >= params.days:
            lead += " With that start it is still rising on the last day, so show more time before trusting this."
    caption = f"The measure keeps its length. {_UNFINISHED}{_gaps(found)} Click or tap the plot to move the measure."
    return Content([figure], caption, lead=lead)


def _set_start(context: Typed, x: float, _: float) -> Mapping[str, Any]:
    day = float(round(min(max(x, 0), context.params.days)))
    return {"measures": [dict(row) for row in moved(context.params, usable(context)["measure"], day)]}


SWEEP: Panel[CustomParams] = Panel(
    "sweep", "The outcome against a parameter", _sweep, SweepOptions, _set_value, slow=always,
    shows=lambda params: bool(first_setting(params)),
)  # fmt: skip
START: Panel[CustomParams] = Panel(
    "start", "The outcome against the measure's start", _start, StartOptions, _set_start, slow=always, wide=True,
    shows=lambda params: bool(params.measures),
)  # fmt: skip
