"""The compartments over time, and the model as a diagram and equations."""

import math
from collections.abc import Sequence
from functools import lru_cache

from epidash.flows._notation import parse
from epidash.models.custom import CustomParams
from epidash.models.custom._outlook import endemic
from epidash.models.custom._run import roles, watched
from epidash.models.params import MAX_DAYS
from epidash.ui import palette
from epidash.ui._flow_diagram import colours, diagram_of
from epidash.ui.content import Action, Content
from epidash.ui.figure import Figure
from epidash.ui.page import Panel
from epidash.ui.pages.custom._answer import shape
from epidash.ui.pages.custom._common import NO_MEASURES, Typed, amount_axis, called, meaning, symbol, writer_of

_MOST_LINES = 16
_MOST_NAMED = 3
_MOST_BOXES = 30
_MOST_ARROWS = 90
_DWARFED = 0.08  # Of the highest curve: the infected then get a plot of their own.


def _rows(context: Typed, names: Sequence[str]) -> list[Sequence[str]]:
    peaks, infected = context.summary["peak"], roles(context.params).infected
    small, rest = [name for name in names if name in infected], [name for name in names if name not in infected]
    if small and rest and context.view.scale == "linear":
        is_dwarfed = max(peaks[name] for name in small) < _DWARFED * max(peaks[name] for name in rest)
        return [small, rest] if is_dwarfed else [names]
    return [names]


def _course(context: Typed) -> Content:
    params, curve, summary, main = context.params, context.run.curve, context.summary, watched(context.params)
    writer, tints = writer_of(params.typed), colours(params.compartments)
    first = dict.fromkeys([main, *roles(params).infected, *params.compartments])
    names = [name for name in params.compartments if name in list(first)[:_MOST_LINES]]
    rows = _rows(context, names)
    titles = ["Amount"] if len(rows) == 1 else ["The infected", "The others"]
    axes = (
        amount_axis(context, title, [summary["peak"][name] for name in row])
        for title, row in zip(titles, rows, strict=True)
    )
    figure = Figure(context.say.time_axis(), *axes, height=340, by_x=True)
    for index, row in enumerate(rows):
        for name in row:
            width = 3.2 if name == main else 2
            figure.line(
                curve["t"], curve[name], called(params, name), tints[name], width=width, row=index, fill=name == main
            )
    if params.measures:
        free = context.variant(measures=()).curve
        figure.line(
            free["t"], free[main], f"{writer.name(main)}, {NO_MEASURES}", palette.BASELINE, dash="dash", width=2
        )
    for other in context.others:
        name = main if main in other.run.curve else watched(other.scenario.params)
        label = f"{symbol(other.scenario.params, name)}, {other.label}"
        figure.line(other.t, other.run.curve[name], label, other.colour, dash=other.dash, width=1.8)
    if shape(context.run, main) in ("peaks", "returns", "waves", "lingers"):
        figure.points(summary["peak_day"][main], summary["peak"][main], "", tints[main], size=9)
    done = list(dict.fromkeys(f"{writer.name(row.parameter)} × {row.factor:g}" for row in params.measures))
    spells = ((row.start, math.inf if row.end is None else row.end) for row in params.measures)
    figure.shade(spells, "; ".join(done) if len(done) <= _MOST_NAMED else "Under measures")
    for index, measure in enumerate(params.measures[:3]):
        end = params.days if measure.end is None else measure.end
        figure.handle(f"measures.{index}.start", measure.start, "Start", high=end, left=True)
        if measure.end is not None:
            figure.handle(f"measures.{index}.end", measure.end, "End", low=measure.start)
    left_out = len(params.compartments) - len(names)
    caption = f"{left_out} more compartments are in the downloads, under Share." if left_out else ""
    return Content([figure], caption, actions=_longer(params))


def _longer(params: CustomParams) -> list[Action]:
    stays = endemic(params)
    days = min(MAX_DAYS, 100 * math.ceil(stays.near_by / 100)) if stays and stays.near_by > params.days else 0
    return [Action(f"Show {days:,} days, to see it settle", {"days": days})] if days > params.days else []


def _model(context: Typed) -> Content:
    text = context.params.text
    for start, stop in sorted((setting.span for setting in context.params.typed.settings.values()), reverse=True):
        text = f"{text[:start]}1{text[stop:]}"
    return _drawn(text)


@lru_cache(maxsize=16)
def _drawn(text: str) -> Content:
    """`text` has 1 for every slider's number, so a drag finds its drawing here."""
    typed = parse(text)
    declaration = typed.declaration
    data: dict[str, object] = {"equations": writer_of(typed).equations()}
    caption = "A prime (′) marks change per day. Each arrow has its rate a day."
    arrows = sum(max(1, len(flow.takes)) * max(1, len(flow.gives)) for flow in declaration.flows)
    if len(declaration.compartments) > _MOST_BOXES or arrows > _MOST_ARROWS:
        caption = (
            f"A prime (′) marks change per day. Diagrams have at most {_MOST_BOXES} boxes and {_MOST_ARROWS} arrows."
        )
    else:
        diagram = diagram_of(declaration, {name: meaning(typed, name) for name in declaration.compartments})
        data |= {"wide": diagram.svg(), "upright": diagram.svg(upright=True), "description": diagram.description()}
    return Content(caption=caption, data=data)


COURSE: Panel[CustomParams] = Panel("course", "The compartments over time", _course)
MODEL: Panel[CustomParams] = Panel(
    "model", "Diagram and equations", _model, wide=True, in_brief=True, widgets=("CustomModel",)
)
