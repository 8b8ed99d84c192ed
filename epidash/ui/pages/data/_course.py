"""The panels on the counts over time: the fit, the first rise, and the cleaning."""

import numpy as np

from epidash.analyses.fit import example
from epidash.analyses.fit._reporting import Judged
from epidash.analyses.fit.estimate import Fit
from epidash.cases.places import NEW_YORK_CITY, Place
from epidash.service import fits
from epidash.solver import Array
from epidash.ui import palette
from epidash.ui.axis import Axis
from epidash.ui.content import Content, Fact, Table
from epidash.ui.context import Context
from epidash.ui.figure import Figure
from epidash.ui.pages.data._growth import draw_r, r_axis, up_to_gap
from epidash.ui.pages.data._marks import band, gaps, shade_left_out
from epidash.ui.pages.data._subject import EXAMPLE, DataParams, period, subject, time_axis, with_fit
from epidash.ui.pages.data._words import span
from epidash.ui.words import number, percent

_REPORTED = "#9AA5B1"
_STRENGTH = Axis.share("Strength of measures v (people kept apart)")


def cases_and_measures(context: Context[DataParams]) -> Content:
    found, params = subject(context), context.params
    if found.place is None:
        return Content(caption="There are no counts to show yet.")
    simulated, fit, judged = params.place == EXAMPLE, found.fit, found.judged
    counts = found.place.cases.between(params.start, params.end)
    days, cases = np.arange(len(counts.values)), _cases_axis(log=context.view.scale == "log")
    reported = np.where((counts.values < 0) | counts.no_report, np.nan, counts.values)
    label = "Simulated reports" if simulated else "Reported cases"
    if judged is None:
        figure = Figure(Axis.dates(counts.start, range=(0, days[-1])), cases, by_x=True)
        figure.line(days, reported, label, _REPORTED, width=1)
        return Content([figure])

    first, last = period(params, judged)
    shown = (days >= first) & (days <= last)
    # A backlog that is left out must not flatten the rest.
    reported[judged.left_out & (reported > counts.values[~judged.left_out].max())] = np.nan
    reproduction = up_to_gap(fits._reproduction_of(found.place.cases, params.fit_options(found.place)), judged)
    rows = [cases, r_axis(reproduction), *([_STRENGTH] if fit else [])]
    figure = Figure(time_axis(params, judged), *rows, by_x=True, height=200 + 115 * len(rows))
    figure.line(days[shown], reported[shown], label, _REPORTED, width=1)
    draw_r(figure, reproduction, row=1)
    shade_left_out(figure, judged)
    caption = "Cases grow while R is above 1. Bands are 95% ranges."
    if fit is None:
        return Content([figure], caption)

    caption += (
        " The lowest chart puts all slowing since the first weeks of growth, the “first rise”, down to measures, "
        "though season, immunity and testing look the same."
    )
    figure.line(days[shown], _modelled(fit)[shown], "Fitted cases", palette.INFECTIOUS)
    _draw_v(figure, fit, judged, row=2)
    if simulated:
        truth = example.example().v.on_days_of(counts)
        figure.line(days, truth, "True v", palette.INK, row=2, width=1.5, dash="dash")
    if found.place.stringency:
        index = found.place.stringency.on_days_of(counts) / 100
        figure.line(days, index, "Stringency index", palette.RECOVERED, row=2, width=1.5)
        caption += " The stringency index scores the official rules from 0 to 100: compare its shape, not its level."
        caption += " It is that of New York State." if found.place.name == NEW_YORK_CITY else ""
    _shade_rise(figure, fit)
    return Content([figure], caption)


@with_fit
def admissions(context: Context[DataParams], place: Place, fit: Fit) -> Content:
    admitted = place.admissions.on_days_of(fit.reported) if place.admissions else np.array([np.nan])
    if np.isnan(admitted).all():
        return Content(lead=f"The data here have no hospital admissions for {place.name} in these days.")
    up = Axis("Hospital admissions a day", log=context.view.scale == "log", floor=0.5, from_zero=True, hover=",.0f")
    figure = Figure(time_axis(context.params, fit._judged), up, _STRENGTH, by_x=True, height=340)
    figure.line(np.arange(len(admitted)), admitted, "Admissions", palette.CARRIER, width=2)
    _draw_v(figure, fit, fit._judged, row=1)
    shade_left_out(figure, fit._judged)
    return Content([figure], "Admissions depend less on testing than cases do. The estimate of v does not use them.")


@with_fit
def first_rise(_: Context[DataParams], __: Place, fit: Fit) -> Content:
    if fit.window is None or fit.beta_range is None:
        return Content(lead="You gave the transmission rate β, so no rise is used, and v is estimated from the start.")
    first, last = ((day - fit.reported.start).days for day in fit.window)
    days = np.arange(max(0, first - 10), min(len(fit.v), last + 29))
    figure = Figure(
        Axis.dates(fit.reported.start, range=(days[0] - 1, days[-1] + 1)), _cases_axis(log=True), height=260
    )
    counted = days[(fit.cleaned[days] > 0) & ~fit._judged.left_out[days]]
    figure.points(counted, fit.cleaned[counted], "Cases", palette.BASELINE, size=6)
    figure.line(days, _modelled(fit)[days], "Fitted cases", palette.INFECTIOUS)
    _shade_rise(figure, fit)
    low, high = fit.beta_range
    needed = max(0.0, 1 - (fit.options.alpha / fit.beta) ** 0.5)
    return Content(
        [figure],
        lead=f"The growth from {span(*fit.window)} gives a transmission rate "
        f"β\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}**{number(fit.beta)}** a day (95% range {number(low)} to "
        f"{number(high)}).",
        facts=[Fact("Needed to stop such growth", percent(needed, 2), "kept apart, while nobody is immune")],
        caption="The strength of measures, v, is measured against this rise. If testing grew during it, β and v are "
        "too high; if people were already careful, too low. Move it, or give β, under “The first rise”.",
    )


@with_fit
def cleaning(_: Context[DataParams], place: Place, fit: Fit) -> Content:
    counts, left_out = fit.reported, fit._judged.left_out
    changes = Table(["Changes and doubts"], [[note] for note in fit.cleaning])
    return Content(
        lead="" if fit.cleaning else "Nothing needed cleaning: no negative days, missed reports or backlogs.",
        facts=[
            Fact("Cases reported", f"{counts.values.sum():,.0f}", span(counts.start, counts.end)),
            Fact("Used in the fit", f"{fit.cleaned[~left_out].sum():,.0f}", f"days left out: {left_out.sum():,}"),
            Fact("Population", f"{fit.population:,.0f}"),
            Fact("Typical weekly misfit", percent(fit.error, 2), "with one v a week, a close fit proves little"),
        ],
        caption=f"Data: {'; '.join(place.credits)}." if place.credits else "",
        tables=[changes] if fit.cleaning else [],
    )


def _cases_axis(log: bool) -> Axis:
    return Axis("New cases a day", log=log, floor=0.5, from_zero=True, hover=",.0f")


def _modelled(fit: Fit) -> Array:
    """The fitted cases, with gaps before the model starts and on days left out."""
    return np.where(np.isnan(fit.states[:, 0]) | gaps(fit._judged), np.nan, fit.fitted)


def _draw_v(figure: Figure, fit: Fit, judged: Judged, row: int) -> None:
    days, hidden = np.arange(len(fit.v)), gaps(judged)
    hidden |= days >= (judged.recent_gap or [np.inf])[0]
    handful = fit.estimated & ~fit.telling
    band(figure, np.where(hidden | handful, np.nan, fit.v_low), fit.v_high, palette.MEASURES, row)
    figure.line(days, np.where(hidden | handful, np.nan, fit.v), "Estimated v", palette.MEASURES, row=row, width=2)
    if handful.any():
        weak = np.where(handful, fit.v, np.nan)
        figure.line(days, weak, "v from a handful of cases", palette.BASELINE, row=row, width=1, dash="dot")


def _shade_rise(figure: Figure, fit: Fit) -> None:
    if fit.window:
        days = [(day - fit.reported.start).days for day in fit.window]
        figure.shade([days], "First rise: no measures assumed", palette.EXPOSED)
