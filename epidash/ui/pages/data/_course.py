"""The panels on the counts over time: the fit, the first rise, and the cleaning."""

import numpy as np

from epidash.analyses.fit import example
from epidash.analyses.fit.estimate import Fit
from epidash.cases.places import NEW_YORK_CITY, Place
from epidash.solver import Array
from epidash.ui import palette
from epidash.ui.axis import Axis
from epidash.ui.content import Content, Fact, Table
from epidash.ui.context import Context
from epidash.ui.figure import Figure
from epidash.ui.pages.data._answer import span
from epidash.ui.pages.data._subject import EXAMPLE, DataParams, subject, time_axis, with_fit
from epidash.ui.words import number, percent

_REPORTED = "#9AA5B1"


def cases_and_measures(context: Context[DataParams]) -> Content:
    found = subject(context)
    if found.place is None:
        return Content(caption="There are no counts to show yet.")
    simulated = context.params.place == EXAMPLE
    counts = found.place.cases.between(context.params.start, context.params.end)
    days = np.arange(len(counts.values))
    cases = _cases_axis(log=context.view.scale == "log")
    fit = found.fit
    if fit is None:
        figure = Figure(time_axis(counts), cases, by_x=True)
    else:
        strength = Axis.share("Strength of measures v (people kept apart)")
        figure = Figure(time_axis(counts), cases, strength, by_x=True, height=440)
    shown = np.where(counts.values < 0, np.nan, counts.values)
    figure.line(days, shown, "Simulated reports" if simulated else "Reported cases", _REPORTED, width=1)
    if fit is None:
        return Content([figure])

    figure.line(days, _modelled(fit), "Fitted cases", palette.INFECTIOUS)
    figure.band(days, fit.v_low, fit.v_high, "95% range of v", palette.faint(palette.MEASURES, 0.22), row=1)
    figure.line(days, fit.v, "Estimated v", palette.MEASURES, row=1, width=2)
    caption = f"In a typical week the fit is off by {percent(fit.error, 2)}, but with one v a week that proves little."
    if simulated:
        truth = example.example().v.on_days_of(counts)
        figure.line(days, truth, "True v", palette.INK, row=1, width=1.5, dash="dash")
    if found.place.stringency:
        index = found.place.stringency.on_days_of(counts) / 100
        figure.line(days, index, "Stringency index", palette.RECOVERED, row=1, width=1.5)
        caption += " The stringency index scores the official rules from 0 to 100: compare its shape, not its level."
        caption += " It is that of New York State." if found.place.name == NEW_YORK_CITY else ""
    _shade_rise(figure, fit)
    return Content([figure], caption)


@with_fit
def first_rise(_: Context[DataParams], __: Place, fit: Fit) -> Content:
    if fit.window is None or fit.beta_range is None:
        return Content(lead="You gave the transmission rate β, so no rise is used, and v is estimated from the start.")
    first, last = ((day - fit.reported.start).days for day in fit.window)
    days = np.arange(max(0, first - 10), min(len(fit.v), last + 29))
    figure = Figure(
        Axis.dates(fit.reported.start, range=(days[0] - 1, days[-1] + 1)), _cases_axis(log=True), height=260
    )
    counted = days[fit.cleaned[days] > 0]
    figure.points(counted, fit.cleaned[counted], "Cases", palette.BASELINE, size=6)
    figure.line(days, _modelled(fit)[days], "Fitted cases", palette.INFECTIOUS)
    _shade_rise(figure, fit)
    low, high = fit.beta_range
    return Content(
        [figure],
        lead=f"The growth from {span(*fit.window)} gives "
        f"β\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}**{number(fit.beta)}** a day (95% range {number(low)} to "
        f"{number(high)}).",
        caption="Every v is measured against this rise. If testing grew during it, β and v are too high; if people "
        "were already careful, too low. Move it, or give β, under “The first rise”.",
    )


@with_fit
def cleaning(_: Context[DataParams], place: Place, fit: Fit) -> Content:
    counts = fit.reported
    changes = Table(["Changes and doubts"], [[note] for note in fit.cleaning])
    return Content(
        lead="" if fit.cleaning else "Nothing needed cleaning: no negative days, missed reports or backlogs.",
        facts=[
            Fact("Cases reported", f"{counts.values.sum():,.0f}", span(counts.start, counts.end)),
            Fact("After cleaning", f"{fit.cleaned.sum():,.0f}", "summed by week for the fit"),
            Fact("Population", f"{fit.population:,.0f}"),
        ],
        caption=f"Data: {'; '.join(place.credits)}." if place.credits else "",
        tables=[changes] if fit.cleaning else [],
    )


def _cases_axis(log: bool) -> Axis:
    return Axis("New cases a day", log=log, floor=0.5, from_zero=True, hover=",.0f")


def _modelled(fit: Fit) -> Array:
    """The fitted cases, with a gap before the model starts."""
    return np.where(np.isnan(fit.states[:, 0]), np.nan, fit.fitted)


def _shade_rise(figure: Figure, fit: Fit) -> None:
    if fit.window:
        days = [(day - fit.reported.start).days for day in fit.window]
        figure.shade([days], "First rise: no measures assumed", palette.EXPOSED)
