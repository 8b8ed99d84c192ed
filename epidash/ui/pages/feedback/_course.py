"""Panels that follow the run: the infectious with the measures, and infections so far."""

from epidash.models.feedback import FeedbackParams
from epidash.models.feedback._kernels import EXTINCT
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
            figure.line(run.t, run.run.curve["v"], run.label, run.colour, dash="dot", width=1.8, row=1)
    if level := context.analyse("outlook")["level"]:
        figure.hline(level, "Where it settles", palette.INFECTIOUS)
    if summary["extinct_day"] is None:
        return Content([figure])
    figure.points(summary["extinct_day"], EXTINCT, "Dies out", palette.INK, symbol="x")
    caption = "“Dies out” means fewer than 1 infectious per 100,000."
    if has_measures and not params.stop_at_extinction:
        caption += " The measures stay on after that, unless you lift them under “The start and the end”."
    return Content([figure], caption)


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


COURSE: Panel[FeedbackParams] = Panel("course", "The epidemic over time", _course)
TOTAL: Panel[FeedbackParams] = Panel("total", "Infections so far", _total)
