"""The panel with bands and intervals."""

from typing import Any

from epidash.analyses._ensemble import Quantity, quantities
from epidash.analyses.uncertainty import range_options
from epidash.models.model import Model
from epidash.ui import palette
from epidash.ui.content import Content, Table
from epidash.ui.context import Context
from epidash.ui.figure import Figure
from epidash.ui.page import Panel, always
from epidash.ui.tools import _outcomes
from epidash.ui.words import number, percent


def _bands(context: Context[Any], found: dict[str, Any], column: str, title: str) -> Figure:
    say, t, band, colour = context.say, found["t"], found["bands"][column], palette.of(column)
    figure = Figure(say.time_axis(), say.amount_axis(title), by_x=True)
    figure.band(t, band["p5"], band["p95"], "90% of runs", palette.faint(colour, 0.16))
    figure.band(t, band["p25"], band["p75"], "50% of runs", palette.faint(colour, 0.34))
    figure.line(t, band["p50"], "Median", colour, dash="dash", width=1.5)
    figure.line(context.run.curve["t"], context.run.curve[column], "This scenario", colour, width=2)
    return figure


def _range_in_words(quantity: Quantity, low: float, high: float) -> str:
    shown = percent if quantity.declared.percent else number
    return f"{quantity.label}: {shown(low)} to {shown(high)}"


def _draw(context: Context[Any]) -> Content:
    say, burden = context.say, context.all_options.get("burden")
    found = context.analyse("uncertainty", context.options.model_dump() | (burden.model_dump() if burden else {}))
    if not found["ranges"]:
        return Content(lead="Add a row to give a parameter of this scenario a range.")

    def between(name: str, low: str, high: str) -> str:
        ends = (_outcomes.in_words(say, name, found["intervals"][name][level]) for level in (low, high))
        return " to ".join(dict.fromkeys(ends))

    rows = [
        (
            _outcomes.label(name),
            _outcomes.in_words(say, name, at["p50"]),
            between(name, "p25", "p75"),
            between(name, "p5", "p95"),
        )
        for name, at in found["intervals"].items()
    ]
    over, known = found["over_capacity"], quantities(type(context.params))
    own = (
        f"The infectious pass the model's capacity in **{percent(over['capacity'], 2)}** of runs. "
        if "capacity" in over
        else ""
    )
    fewer = "".join(
        f" “{_outcomes.label(name)}” comes from the first {runs} runs, as each must be followed for years."
        for name, runs in found["runs_behind"].items()
        if runs < found["runs"] and found["intervals"][name]["p5"] is not None
    )
    if context.view.outbreak:
        fewer += " The outbreak's own page varies other inputs, so its ranges differ from these."
    ranges = "; ".join(_range_in_words(known[row["parameter"]], row["low"], row["high"]) for row in found["ranges"])
    return Content(
        [
            _bands(context, found, "infectious", "Infectious at once"),
            _bands(context, found, "infected_total", "Infections so far"),
        ],
        f"{found['runs']} runs, the same each time. {ranges}. Bands are read day by day, so where peaks differ in "
        "timing, the bands stay below the runs' own peaks. Beds are counted as in “Health burden”, also after "
        f"the time shown.{fewer}",
        [Table((f"Result ({say.unit})", "Median", "50% of runs", "90% of runs"), rows)],
        lead=f"In 90% of runs the peak is **{between('peak_infectious', 'p5', 'p95')}** ({say.unit}). {own}"
        f"Hospital beds run out in **{percent(over['beds'], 2)}** of runs, and intensive care beds in "
        f"{percent(over['intensive_care'], 2)}.",
    )


def panel(model: Model[Any]) -> Panel[Any]:
    return Panel(
        "uncertainty", "Uncertainty", _draw, range_options(model.name), slow=always,
        folded="How far the answer moves if the parameters are not known exactly",
    )  # fmt: skip
