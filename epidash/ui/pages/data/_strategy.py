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
    "rising": "**Measures rose with {}**, which suggests the increasing strategy: tighten as the epidemic grows.",
    "falling": "**Measures were strongest when {} were few**, which suggests the decreasing strategy: stamp it out.",
    "flat": "**Measures hardly changed with {}**, which suggests the constant strategy.",
    "no clear trend": "**No clear trend**: these weeks do not show whether measures rose or fell with {}.",
}


@with_fit
def against_cases(_: Context[DataParams], __: Place, fit: Fit) -> Content:
    return _draw(trend.against_cases(fit), "cases")


@with_fit
def against_admissions(_: Context[DataParams], place: Place, fit: Fit) -> Content:
    if place.admissions is None:
        return Content(lead=f"The data here have no hospital admissions for {place.name}.")
    return _draw(trend.against(fit, place.admissions.on_days_of(fit.reported)), "admissions")


def _draw(line: trend.Trend | None, what: str) -> Content:
    if line is None:
        return Content(lead=f"Too few weeks have both an estimate and {what} to look for a trend.")
    strength = Axis.share("Strength of measures v", (0, min(1.02, line.v.max() + 0.1)))
    figure = Figure(Axis(f"New {what} a day, per 100,000 people"), strength)
    x = np.linspace(line.x.min(), line.x.max(), 41)
    edges = [line.v.mean() + slope * (x - line.x.mean()) for slope in (line.low, line.high)]
    figure.band(x, edges[0], edges[1], "95% range of the slope", palette.faint(palette.INK, 0.1))
    figure.points(line.x, line.v, "One week", palette.MEASURES, size=7)
    figure.line(x, line.intercept + line.slope * x, "Best straight line", palette.INK, width=2, tooltip=False)
    slope, low, high = (number(100 * value, 2) for value in (line.slope, line.low, line.high))
    return Content(
        [figure],
        lead=_READINGS[line.verdict].format(what),
        caption=f"The slope is {slope} percentage points of v per unit across (95% range {low} to {high}), and the "
        f"line explains {line.correlation**2:.0%} of the variation (R²). Neighbouring weeks are alike, so these "
        f"{len(line.x)} count as {line.independent_weeks:.0f} independent ones.",
    )
