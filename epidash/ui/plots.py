"""Plots that every model page has, to use as they are or to add to."""

from collections.abc import Iterable, Sequence
from typing import Any

from epidash.models.model import Run
from epidash.ui import palette
from epidash.ui.axis import Axis
from epidash.ui.content import Fact
from epidash.ui.context import Context
from epidash.ui.figure import Figure

NO_MEASURES = "No measures"


def epidemic_curve(
    context: Context[Any],
    *lower_rows: Axis,
    baseline: Run | None = None,
    spells: Iterable[Sequence[float]] = (),
    label: str = "This scenario",
    what: str = "Infectious at once",
) -> Figure:
    """The infectious over time, with the true peak, the measures shaded, and overlaid and pinned runs."""
    say, run = context.say, context.run
    figure = Figure(say.time_axis(), say.amount_axis(what), *lower_rows, by_x=True)
    figure.line(run.curve["t"], run.curve["infectious"], label, palette.INFECTIOUS, width=3, fill=True)
    if baseline:
        figure.line(
            baseline.curve["t"], baseline.curve["infectious"], NO_MEASURES, palette.BASELINE, dash="dash", width=2
        )
    for other in context.others:
        figure.line(other.t, other.amount("infectious"), other.label, other.colour, dash=other.dash, width=1.8)
    figure.points(run.summary["peak_day"], run.summary["peak_infectious"], "Peak", palette.INFECTIOUS, size=10)
    figure.shade(spells, "Under measures")
    if figure.rows[0].log:
        figure.hline(1 / say.population, "One person", palette.BASELINE)
    return figure


def compartments(
    context: Context[Any], columns: Sequence[str], what: str = "In each group", spells: Iterable[Sequence[float]] = ()
) -> Figure:
    """Some of the model's columns over time, each in its own colour."""
    curve, model = context.run.curve, context.scenario.model
    figure = Figure(context.say.time_axis(), context.say.amount_axis(what), by_x=True)
    for column in columns:
        letter, _, index = column.partition("_") if "_" in column else (column[0], "", column[1:])
        symbol = f" ({letter}_{{{index}}})" if index else f" ({letter})"
        label = model.describe(column).label + (symbol if column[0].isupper() else "")
        figure.line(curve["t"], curve[column], label, palette.of(column))
    figure.shade(spells, "Under measures")
    return figure


def phase_portrait(context: Context[Any], baseline: Run | None = None, what: str = "Infectious at once") -> Figure:
    """The infectious against the susceptible, with the start and the end of the time shown."""
    s, infectious = context.run.curve["S"], context.run.curve["infectious"]
    figure = Figure(Axis.share("Still susceptible, S", None), context.say.amount_axis(what))
    if baseline:
        figure.line(
            baseline.curve["S"], baseline.curve["infectious"], NO_MEASURES, palette.BASELINE, dash="dash", width=2,
            arrows=True,
        )  # fmt: skip
    for other in context.others:
        figure.line(
            other.run.curve["S"], other.amount("infectious"), other.label, other.colour, dash=other.dash, width=1.8,
            arrows=True,
        )  # fmt: skip
    figure.line(s, infectious, "This scenario", palette.INFECTIOUS, width=3, arrows=True)
    figure.track(context.run.curve["t"], s, infectious)
    figure.points(s[0], infectious[0], "Start", palette.INK, hollow=True, size=9)
    figure.points(s[-1], infectious[-1], "Last day shown", palette.INK, symbol="square", size=9)
    return figure


def peak_fact(context: Context[Any], baseline: Run | None = None, label: str = "Infectious at the peak") -> Fact:
    say, summary = context.say, context.summary
    still_rising = summary["peak_day"] >= context.params.days
    note = f"{'still rising ' if still_rising else ''}on {say.day(summary['peak_day'])}"
    if baseline:
        free = baseline.summary
        note += f"; without measures {say.figure(free['peak_infectious'])} on {say.day(free['peak_day'])}"
    return Fact(label, say.amount(summary["peak_infectious"]), note)
