"""Panels that follow the run: the infectious with the measures, and infections so far."""

from epidash.analyses.feedback._common import rounded_up
from epidash.models import params as declare
from epidash.models.feedback import FeedbackParams
from epidash.models.feedback._kernels import EXTINCT
from epidash.models.feedback._params import STRATEGIES
from epidash.models.params import Params
from epidash.ui import palette, plots
from epidash.ui.content import Content
from epidash.ui.figure import Figure
from epidash.ui.page import Panel
from epidash.ui.pages.feedback._common import KEPT_APART, OPPOSITE, Feedback, unchecked
from epidash.ui.words import number

_ROOM = 1.15


class _Span(Params):
    whole: bool = declare.flag(False, "Show all the time")


def _last_of_interest(context: Feedback) -> float:
    """A little after every run on the plot is over, if that leaves out half the time or more."""
    days, runs = context.params.days, [(context.run, 0.0), *((other.run, other.t[0]) for other in context.others)]
    if any(run.fade_day is None or run.comes_back for run, _ in runs):
        return days
    last = rounded_up(_ROOM * max(10.0, *((run.fade_day or 0.0) + shift for run, shift in runs)))
    return last if 2 * last <= days else days


def _course(context: Feedback) -> Content:
    params, curve, summary = context.params, context.run.curve, context.summary
    has_measures = params.strategy != "none"
    figure = plots.epidemic_curve(context, *[KEPT_APART] * has_measures)
    last = params.days if context.options.whole else _last_of_interest(context)
    figure.x = context.say.time_axis(last=last)
    if (opposite := OPPOSITE.get(params.strategy)) and not context.compared:
        other, label = context.variant(strategy=opposite).curve, STRATEGIES[opposite]
        seen = slice(other["t"].searchsorted(last) + 1)
        for row, column in enumerate(("infectious", "v")):
            figure.line(other["t"][seen], other[column][seen], label, palette.BASELINE, dash="dash", width=2, row=row)
    if has_measures:
        figure.line(curve["t"], curve["v"], "Kept apart (v)", palette.MEASURES, row=1)
        for run in context.others:
            figure.line(run.t, run.run.curve["v"], run.label, run.colour, dash="dot", width=1.8, row=1)
    if level := context.analyse("outlook")["level"]:
        figure.hline(level, "Where it settles", palette.INFECTIOUS)
    notes = [f"The plot stops on {context.say.day(last)}, once it is over."] if last < params.days else []
    if summary["extinct_day"] is not None:
        figure.points(summary["extinct_day"], EXTINCT, "Under 1 per 100,000", palette.INK, symbol="x")
        if curve["v"][-1] > 0:
            notes.append("The measures stay on for good, unless you lift them.")
    return Content([figure], " ".join(notes))


def _total(context: Feedback) -> Content:
    say, curve, free = context.say, context.run.curve, unchecked(context)
    rows = [say.amount_axis("Infections so far"), *([say.amount_axis("Beside no measures")] if free else [])]
    figure = Figure(say.time_axis(), *rows, by_x=True)
    for row in range(len(rows)):
        total, colour = curve["infected_total"], palette.of("infected_total")
        figure.line(curve["t"], total, "This scenario", colour, width=3, row=row, tooltip=row == 0)
    if free:
        total = free.curve["infected_total"]
        figure.line(free.curve["t"], total, plots.NO_MEASURES, palette.BASELINE, dash="dash", width=2, row=1)
    for other in context.others:
        figure.line(other.t, other.amount("infected_total"), other.label, other.colour, dash=other.dash, width=1.8)
    caption = (
        f"By {say.day(context.params.days)} there have been **{number(100 * context.summary['infected_total'])}** "
        "infections for every 100 people."
    )
    if context.params.immunity_days:
        caption += " Immunity fades, so one person can be counted more than once."
    return Content([figure], caption)


COURSE: Panel[FeedbackParams] = Panel("course", "The epidemic over time", _course, _Span)
TOTAL: Panel[FeedbackParams] = Panel("total", "Infections so far", _total)
