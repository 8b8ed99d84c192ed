"""The paper's rules of thumb, held against the simulation."""

import math
from typing import Any

import numpy as np

from epidash.models.params import MAX_DAYS
from epidash.models.testing.params import TestingParams
from epidash.ui import palette, plots
from epidash.ui.axis import Axis
from epidash.ui.content import Content, Table
from epidash.ui.figure import Figure
from epidash.ui.page import Panel
from epidash.ui.pages.testing import _words as words
from epidash.ui.pages.testing._words import Here
from epidash.ui.words import capital, count, listing, number, percent

_ROWS = {
    "final_size": "**Ever infected**",
    "final_U_a": "recovered unnoticed",
    "final_D_a": "found, without symptoms",
    "final_U_p": "confirmed on falling ill",
    "final_D_p": "found, before symptoms",
    "peak": "**Infectious at the peak**",
    "peak_I_a": "without symptoms",
    "peak_I_p": "before symptoms",
    "days_to_peak": "**Time to the peak**",
    "days_to_die_out": "**From peak to end**",
}


def _error(error: float | None) -> str:
    if error is None:
        return "–"
    return "under 0.1%" if abs(error) < 0.001 else f"{'+' if error > 0 else ''}{percent(error, 2)}"


def _row(context: Here, name: str, row: dict[str, Any]) -> list[str]:
    show = context.say.span if name.startswith("days") else context.say.figure
    values = ["not yet" if row[key] is None else show(row[key]) for key in ("estimate", "simulated")]
    return [_ROWS[name], *values, _error(row["error"])]


def _table(context: Here, title: str, estimates: dict[str, Any]) -> Table:
    rows = [
        _row(context, name, estimates[name])
        for name in _ROWS
        if name in estimates and (estimates[name]["estimate"] or estimates[name]["simulated"])
    ]
    unit = capital(context.say.unit) if "peak" in estimates else ""
    return Table((unit, "Estimate", "Simulated", "Error"), rows, title)


def _estimates(context: Here) -> Content:
    found = context.analyse("estimates")
    direction = words.trend(found["reproduction"])
    opening = (
        f"Leaving new immunity aside, each case infects **{words.r_number(found['reproduction'])}** others in the end."
    )
    if not direction:
        return Content(lead=f"{opening} There is no estimate for cases that neither grow nor fall.")
    if not found["estimates"]:
        return Content(lead=f"{opening} Too few are ever infectious for an estimate.")
    tables = [_table(context, "This scenario", found["estimates"])]
    if direction < 0 < words.trend(words.r_free(context)):
        free = context.analyse("estimates", **words.UNCHECKED)
        tables.append(_table(context, plots.NO_MEASURES, free["estimates"]))
    caption = (
        "Short formulas estimate a wave where that number is above 1, and the time to die out where it is below. "
        f"The simulation runs for {count(MAX_DAYS / 365, 'year')} here, whatever the time shown. The time to "
        "the peak is rough: its formula starts from one case and lets it grow to the whole population."
    )
    return Content(caption=caption, tables=tables, lead=opening)


def _size(context: Here) -> Content:
    found = context.analyse("size_by_r")
    along, simulated, own = found["reproduction"], found["simulated"], found["long_run_reproduction"]
    figure = Figure(Axis("Infections per case, R", (0, along[-1])), Axis.share("Share of everyone"), height=400)
    for key, label, colour in (
        ("final_size", "Ever infected", palette.of("infected_total")),
        ("peak", "Infectious at the peak", palette.INFECTIOUS),
    ):
        figure.line(along, found[key], label, colour)
    dots = simulated["final_size"] + simulated["peak"]
    figure.points(2 * simulated["reproduction"], dots, "Simulated", palette.INK, hollow=True, size=7)
    if own <= along[-1]:
        figure.vline(own, "Your long-run R")
    return Content(
        [figure],
        "The lines are the paper's estimates. Each circle is a simulation with that R from day 0, at your long-run "
        "testing rate. The final size depends on R alone; the peak also on how long cases are at large.",
    )


def _peak_time(context: Here) -> Content:
    found = context.analyse("peak_time_by_population")
    sizes, lines = np.array(found["population"]), found["lines"]
    if not lines:
        return Content(lead="Nobody infects anyone here, so there is no wave to time.")
    across = Axis("Population, N (logarithmic scale)", (sizes[0] / 1.5, sizes[-1] * 1.5), log=True)
    figure = Figure(across, Axis("Days from the first case to the peak", from_zero=True, hover=",.0f"), height=400)
    for line, colour in zip(lines, palette.OTHERS, strict=False):
        label = f"R = {number(line['reproduction'])}"
        by_rule = line["peak_day"][-1] + line["estimated_slope"] * np.log(sizes / sizes[-1])
        figure.line(sizes, by_rule, label, colour, width=1.8, tooltip=False)
        figure.points(sizes, line["peak_day"], label, colour, hollow=True, size=8)
    delays = listing(
        [f"{context.say.span(math.log(10) * line['slope'])} at R = {line['reproduction']:g}" for line in lines]
    )
    return Content(
        [figure],
        f"Ten times the people put the peak off by the same time, whatever their number: {delays}. Each circle is a "
        "simulation from one case, with nobody immune. Each line has the paper's slope against ln N, 1/μ, and runs "
        "through its last circle.",
    )


PEAK_TIME: Panel[TestingParams] = Panel("peaktime", "Time to the peak, by population", _peak_time)
ESTIMATES: Panel[TestingParams] = Panel("estimates", "Estimates against the simulation", _estimates)
SIZE: Panel[TestingParams] = Panel("size", "Final size and peak, by R", _size)
