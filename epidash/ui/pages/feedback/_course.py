"""Panels that follow the run: the infectious with the measures, and infections so far."""

from epidash.models.feedback import FeedbackParams
from epidash.models.feedback._params import STRATEGIES
from epidash.ui import palette, plots
from epidash.ui.content import Content
from epidash.ui.figure import Figure
from epidash.ui.page import Panel
from epidash.ui.pages.feedback._common import KEPT_APART, OPPOSITE, Feedback, unchecked
from epidash.ui.words import number


def _course(context: Feedback) -> Content:
    params, curve, summary = context.params, context.run.curve, context.summary
    has_measures = params.strategy != "none"
    figure = plots.epidemic_curve(context, *[KEPT_APART] * has_measures)
    if (opposite := OPPOSITE.get(params.strategy)) and not context.compared:
        other, label = context.variant(strategy=opposite).curve, f"{STRATEGIES[opposite]} instead"
        for row, column in enumerate(("infectious", "v")):
            figure.line(other["t"], other[column], label, palette.BASELINE, dash="dash", width=2, row=row)
    if has_measures:
        figure.line(curve["t"], curve["v"], "Kept apart (v)", palette.MEASURES, row=1)
        for run in context.others:
            figure.line(run.t, run.run.curve["v"], run.label, run.colour, dash=run.dash, width=1.8, row=1)
    if level := context.analyse("outlook")["level"]:
        figure.hline(level, "Where it settles", palette.INFECTIOUS)
    if summary["extinct_day"] is None:
        return Content([figure])
    figure.vline(summary["extinct_day"], "Below 1 per 100,000")
    caption = "An epidemic counts as having died out below 1 infectious person per 100,000."
    if has_measures and not params.stop_at_extinction:
        caption += " The plot keeps the measures on after that; they can be lifted under “The start and the end”."
    return Content([figure], caption)


def _total(context: Feedback) -> Content:
    say, curve, free = context.say, context.run.curve, unchecked(context)
    figure = Figure(say.time_axis(), say.amount_axis("Infections so far"), by_x=True)
    figure.line(curve["t"], curve["infected_total"], "This scenario", palette.of("infected_total"), width=3)
    if free:
        figure.line(
            free.curve["t"], free.curve["infected_total"], plots.NO_MEASURES, palette.BASELINE, dash="dash", width=2
        )
    for other in context.others:
        figure.line(other.t, other.amount("infected_total"), other.label, other.colour, dash=other.dash, width=1.8)
    caption = (
        f"By {say.day(context.params.days)} there have been **{number(100 * context.summary['infected_total'])}** "
        "infections for every 100 people."
    )
    if context.params.immunity_days:
        caption += " Immunity fades, so one person can be counted more than once."
    return Content([figure], caption)


COURSE: Panel[FeedbackParams] = Panel("course", "The epidemic and the measures over time", _course)
TOTAL: Panel[FeedbackParams] = Panel("total", "Infections so far", _total)
