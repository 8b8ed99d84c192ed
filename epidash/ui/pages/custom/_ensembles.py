"""Uncertainty and sensitivity."""

from typing import Any, Literal

import numpy as np

from epidash.analyses.custom._ensembles import RankingOptions, UncertaintyOptions
from epidash.models import params as declare
from epidash.models.custom import CustomParams
from epidash.models.custom._course import Course
from epidash.solver import work
from epidash.ui import palette
from epidash.ui.content import Content, Table
from epidash.ui.figure import Figure
from epidash.ui.page import Panel, always
from epidash.ui.pages.custom._common import Typed, amount_axis, called, colour, symbol, usable
from epidash.ui.pages.custom._reproduction import r0_name
from epidash.ui.tools.sensitivity import _rankings
from epidash.ui.words import capital, number, percent

_FEWEST_RUNS = 16
_MOST_BARS = 10
_MOST_RANGES_LISTED = 12


class _Ranking(RankingOptions):
    outcome: Literal["peak", "peak_day", "final", "r0"] = declare.choice(
        "peak", {"peak": "The peak", "peak_day": "The day of the peak", "final": "The final value", "r0": "R on day 0"},
        "Outcome", order=-2,
    )  # fmt: skip


def _labels(context: Typed, found: dict[str, Any]) -> dict[str, str]:
    peak_of, final_of = (symbol(context.params, found[key]) for key in ("peak_of", "final_of"))
    return {
        "peak": f"the peak of {peak_of}",
        "peak_day": f"the day of {peak_of}'s peak",
        "final": f"{final_of} on {context.say.day(context.params.days)}",
        "r0": r0_name(context.params),
    }


def _affordable(context: Typed) -> dict[str, Any]:
    """The panel's options, with fewer runs where all of them would be refused."""
    options, before = usable(context), work.remaining()
    Course(context.params).solve(np.array([context.params.days]))
    most = int(0.6 * work.MAX_STEPS / max(1, before - work.remaining()))
    return options | {"runs": min(options["runs"], max(_FEWEST_RUNS, 1 << most.bit_length() >> 1))}


def _bands(context: Typed, t: Any, name: str, band: dict[str, Any]) -> Figure:
    tint, curve = colour(context.params, name), context.run.curve
    figure = Figure(context.say.time_axis(), amount_axis(context, called(context.params, name), band["p95"]), by_x=True)
    for low, high, label, opacity in (("p5", "p95", "90% of runs", 0.16), ("p25", "p75", "50% of runs", 0.34)):
        figure.band(t, band[low], band[high], label, palette.faint(tint, opacity))
    figure.line(curve["t"], curve[name], "As typed", tint, width=2)
    return figure


def _uncertainty(context: Typed) -> Content:
    found = context.analyse("uncertainty", _affordable(context))
    if not found["ranges"]:
        return Content(lead="The text gives no parameter a number, so there is none to vary.")
    labels = _labels(context, found)

    def between(name: str, *levels: str) -> str:
        write = context.say.day if name == "peak_day" else number
        values = (found["intervals"][name][level] for level in levels)
        return " to ".join(dict.fromkeys("not known" if value is None else write(value) for value in values))

    rows = [
        (
            capital(label) if name != "final" else label,
            between(name, "p50"),
            between(name, "p25", "p75"),
            between(name, "p5", "p95"),
        )
        for name, label in labels.items()
        if found["intervals"][name]["p5"] is not None
    ]
    ranges = "; ".join(f"{row['parameter']}: {number(row['low'])} to {number(row['high'])}" for row in found["ranges"])
    if len(found["ranges"]) > _MOST_RANGES_LISTED:
        ranges = f"Every parameter varies by ±{percent(context.options.spread)}"
    return Content(
        [_bands(context, found["t"], name, band) for name, band in found["bands"].items()],
        f"{found['runs']} runs, the same each time. {ranges}. Bands are read day by day, so they can stay below the "
        "runs' own peaks.",
        [Table(("Result", "Median", "50% of runs", "90% of runs"), rows)],
        lead=f"In 90% of runs {labels['peak']} is **{between('peak', 'p5', 'p95')}**.",
    )


def _sensitivity(context: Typed) -> Content:
    options = _affordable(context)
    outcome = options.pop("outcome")
    found = context.analyse("sensitivity", options)
    what = _labels(context, found)[outcome]
    local, ranks = (np.nan_to_num(np.array(found[kind][outcome], dtype=float)) for kind in ("local", "prcc"))
    local[np.abs(local) < 1e-3] = 0.0
    if not local.any() and not ranks.any():
        return Content(lead=f"No parameter moves {what} here.")
    order = np.lexsort((-np.abs(ranks), -np.abs(local).round(3)))[:_MOST_BARS]
    names, top = [found["parameters"][index] for index in order], local[order[0]]
    lead = (
        f"**No parameter matters more than {names[0]}**: 1% more of it "
        f"{'raises' if top > 0 else 'lowers'} {what} by {number(abs(top), 2)}%."
        if top
        else f"Small changes do not move {what}; larger ones may."
    )
    return Content(
        _rankings(names, local[order], ranks[order], options["spread"]),
        f"The first plot nudges one parameter at a time. The second varies all at once, in {options['runs']} runs: "
        "near ±1, a parameter reliably moves the outcome one way. Starting values, and parameters at zero, are left "
        "out.",
        lead=lead,
    )


UNCERTAINTY: Panel[CustomParams] = Panel(
    "uncertainty", "Uncertainty", _uncertainty, UncertaintyOptions, slow=always,
    folded="How far the answer moves if the parameters are not known exactly",
)  # fmt: skip
SENSITIVITY: Panel[CustomParams] = Panel(
    "sensitivity", "Sensitivity", _sensitivity, _Ranking, slow=always, folded="Which parameters move the outcome most"
)
