"""The panel that ranks parameters by how much they move an outcome."""

import textwrap
from typing import Any, Literal

import numpy as np

from epidash.analyses.sensitivity import SensitivityOptions
from epidash.models import params as declare
from epidash.solver import Array
from epidash.ui import palette
from epidash.ui.axis import Axis
from epidash.ui.content import Content
from epidash.ui.context import Context
from epidash.ui.figure import Figure
from epidash.ui.page import Panel, always
from epidash.ui.tools import _outcomes
from epidash.ui.words import number, percent

_MOST_BARS = 10


class _Options(SensitivityOptions):
    outcome: Literal["infected_total", "peak_infectious", "peak_day"] = declare.choice(
        "infected_total",
        {name: _outcomes.label(name) for name in ("infected_total", "peak_infectious", "peak_day")},
        "Outcome",
        order=-1,
    )


def _ranked_bars(labels: list[str], values: Array, axis: Axis, title: str) -> Figure:
    """Level bars, the first on top, coloured by their sign."""
    ticks = tuple("<br>".join(textwrap.wrap(label, 20)) for label in labels[::-1])
    figure = Figure(axis, Axis(title, (-0.6, len(labels) - 0.4), ticks=ticks), height=80 + 36 * max(4, len(labels)))
    for label, colour, chosen in (
        ("Raises it", palette.INFECTIOUS, values > 0),
        ("Lowers it", palette.SUSCEPTIBLE, values < 0),
    ):
        figure.bars(np.where(chosen, values, np.nan)[::-1], label, colour, across=True)
    return figure


def _rankings(labels: list[str], local: Any, ranks: Any, spread: float) -> list[Figure]:
    return [
        _ranked_bars(labels, local, Axis("Change (%) for 1% more"), "One small change"),
        _ranked_bars(labels, ranks, Axis("Rank correlation (PRCC)", (-1, 1)), f"All varied by ±{percent(spread)}"),
    ]


def _draw(context: Context[Any]) -> Content:
    options, outcome = context.options, context.options.outcome
    found = context.analyse("sensitivity", options.model_dump(exclude={"outcome"}))
    local, ranks = (np.array(found[kind][outcome], dtype=float) for kind in ("local", "prcc"))
    local = np.where(np.abs(local) < 1e-4, 0.0, local)
    order = np.lexsort((-np.nan_to_num(np.abs(ranks)), -np.nan_to_num(np.abs(local))))[:_MOST_BARS]
    if not np.nan_to_num(np.r_[local, ranks]).any():
        return Content(lead="No parameter moves this outcome here.")
    labels, top, name = [found["labels"][index] for index in order], local[order[0]], _outcomes.label(outcome).lower()
    lead = (
        f"**“{labels[0]}” matters most here**: 1% more of it {'raises' if top > 0 else 'lowers'} the {name} by "
        f"{number(abs(top), 2)}%."
        if np.nan_to_num(top)
        else f"Small changes do not move the {name}; larger ones may."
    )
    return Content(
        _rankings(labels, local[order], ranks[order], options.spread),
        "The first plot nudges one parameter at a time. The second varies all at once: near ±1, a parameter reliably "
        f"moves the outcome one way, and below about {number(2 / options.runs**0.5, 2)} it may be chance. "
        "One with a best value in between, such as a start day, can matter and still score near 0. "
        "Parameters at zero are left out.",
        lead=lead,
    )


PANEL: Panel[Any] = Panel(
    "sensitivity", "Sensitivity", _draw, _Options, slow=always, folded="Which parameters move the outcome most"
)
