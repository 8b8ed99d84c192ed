"""The panels that set v against the size of the epidemic, to name the strategy followed."""

import numpy as np

from epidash.analyses.fit import trend
from epidash.analyses.fit.estimate import Fit
from epidash.cases.places import Place
from epidash.ui import palette
from epidash.ui.axis import Axis
from epidash.ui.content import Content
from epidash.ui.context import Context
from epidash.ui.figure import Figure
from epidash.ui.pages.data._subject import DataParams, with_fit
from epidash.ui.words import number

_READINGS = {
    "rising": "**Measures rose with the {what} of about {days} days before**, which suggests the increasing strategy: "
    "tighten as the epidemic grows. People taking more care, or immunity from unreported cases, look the same.",
    "falling": "**Measures were strongest when {what} had been few**, which suggests the decreasing strategy: stamp "
    "it out.",
    "flat": "**Measures hardly changed with {what}**, which suggests the constant strategy.",
    "no clear trend": "**No clear trend**: constant measures with chance swings could give these weeks as well as "
    "measures that follow {what}.",
}


@with_fit
def against_cases(context: Context[DataParams], _: Place, fit: Fit) -> Content:
    return _draw(trend.against_cases(fit), "cases", context.view.scale == "log")


@with_fit
def against_admissions(context: Context[DataParams], place: Place, fit: Fit) -> Content:
    if place.admissions is None:
        return Content(lead=f"The data here have no hospital admissions for {place.name}.")
    return _draw(
        trend.against(fit, place.admissions.on_days_of(fit.reported)), "admissions", context.view.scale == "log"
    )


def _draw(line: trend.Trend | None, what: str, log: bool) -> Content:
    if line is None:
        return Content(lead=f"Too few weeks have both an estimate and {what} to look for a trend.")
    strength = Axis.share("Strength of measures v", (0, min(1.02, line.v.max() + 0.1)))
    x = np.geomspace(max(line.x.min(), line.x.max() / 1e4), line.x.max(), 41)
    across = Axis(f"Daily {what} per 100,000, {line.delay_days} days before", log=log, floor=x[0] / 2)
    figure = Figure(across, strength)
    figure.points(line.x, line.v, "One week", palette.MEASURES, size=7)
    figure.line(x, line.intercept + line.slope * x, "Best linear fit", palette.INK, width=2, tooltip=False)
    return Content(
        [figure],
        lead=_READINGS[line.verdict].format(what=what, days=line.delay_days),
        caption=f"Decisions take time, so each of {len(line.x)} weeks is set against the {what} of one, two and three "
        f"weeks before, and the best is shown. The slope is {number(100 * line.slope, 2)} percentage points of v per "
        f"unit across, and the line explains {line.correlation**2:.0%} of the variation (R²). "
        "A slope alone proves nothing, because chance swings in v move later cases too. The verdict allows for that, "
        "and no single week can decide it.",
    )
