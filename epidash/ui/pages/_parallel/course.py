"""Panels that follow one run: the time series, the compartments and the phase portrait."""

from typing import Any

from epidash.models.parallel.summary import spells
from epidash.ui import palette, plots
from epidash.ui.axis import Axis
from epidash.ui.content import Content
from epidash.ui.context import Context
from epidash.ui.figure import Figure
from epidash.ui.page import Panel
from epidash.ui.pages._parallel.answer import CLASSES, baseline

TURNING_POINT = "Turning point (S*)"


def spells_of(context: Context[Any]) -> list[tuple[float, float]]:
    return spells(context.params, context.summary["control_end"])


def _add_handles(figure: Figure, params: Any) -> None:
    if params.strategy == "schedule":
        for index, measure in enumerate(params.measures):
            figure.handle(f"measures.{index}.start", measure.start, "", high=measure.end)
            figure.handle(f"measures.{index}.end", measure.end, "", low=measure.start)
    elif params.strategy == "finite":
        figure.handle("t_start", params.t_start, "Start", high=params.t_end, left=True)
        figure.handle("t_end", params.t_end, "End", low=params.t_start)
    elif params.strategy != "none":
        figure.handle("t_start", params.t_start, "Start", left=True)


def _course(context: Context[Any]) -> Content:
    curve, summary, free = context.run.curve, context.summary, baseline(context)
    lower = Axis.share("Still susceptible, and contacts kept" if free else "Still susceptible", (0, 1.05))
    figure = plots.epidemic_curve(context, lower, baseline=free, spells=spells_of(context))
    figure.line(curve["t"], curve["S"], "Still susceptible (S)", palette.SUSCEPTIBLE, row=1)
    if summary["r0"] > 1:
        figure.hline(summary["s_star"], TURNING_POINT, palette.SUSCEPTIBLE, row=1)
    if summary["control_start"] is None:
        return Content([figure])
    figure.line(curve["t"], curve["q"], "Contacts kept (q)", palette.MEASURES, width=2, row=1)
    _add_handles(figure, context.params)
    kind = CLASSES[summary["strategy_class"]]
    return Content([figure], f"Drag the purple lines to move the measures. In the paper's terms, this is {kind}.")


def _compartments(context: Context[Any]) -> Content:
    figure = plots.compartments(context, ["E", *context.params.stage_table()], "Infected now", spells_of(context))
    return Content([figure], "The incubating cannot infect anyone yet. The other groups together are the infectious.")


def _phase(context: Context[Any]) -> Content:
    figure = plots.phase_portrait(context, baseline(context))
    if context.summary["r0"] > 1:
        figure.vline(context.summary["s_star"], TURNING_POINT, palette.SUSCEPTIBLE)
    return Content(
        [figure],
        "Time runs from right to left. Without measures the curve climbs until about S*, so only an epidemic that "
        "ends to the left of S* is over for good.",
    )


COURSE: Panel[Any] = Panel("course", "The epidemic over time", _course)
COMPARTMENTS: Panel[Any] = Panel("compartments", "Who is infected", _compartments)
PHASE: Panel[Any] = Panel("phase", "Phase portrait", _phase)
