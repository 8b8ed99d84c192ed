"""The panel for hospital beds, intensive care and deaths."""

from typing import Any

from epidash.analyses.burden import SERIES, BurdenOptions
from epidash.ui import palette
from epidash.ui.content import Content, Fact
from epidash.ui.context import Context
from epidash.ui.figure import Figure
from epidash.ui.page import Panel
from epidash.ui.words import Words, count, percent

_COLOURS = {"beds": palette.OTHERS[0], "intensive_care": palette.OTHERS[2], "admissions": palette.OTHERS[1]}


def _against_capacity(say: Words, what: str, use: dict[str, Any]) -> str:
    if not use["days_over"]:
        return f"{what} stay within capacity"
    return f"**{what} are over capacity for {count(use['days_over'], 'day')}**, from {say.day(use['first_day_over'])}"


def _draw(context: Context[Any]) -> Content:
    say, options = context.say, context.options
    found = context.analyse("burden", options)
    summary, series = found["summary"], found["series"]
    in_use = Figure(say.time_axis(), say.amount_axis("In hospital that day"), by_x=True, height=330)
    flows = Figure(say.time_axis(), say.amount_axis("New that day"), say.amount_axis("So far"), by_x=True, height=330)
    for name, about in SERIES.items():
        figure, colour = in_use if about.kind == "current" else flows, _COLOURS.get(name.removesuffix("_total"))
        total = about.kind == "cumulative"
        figure.line(
            series["t"], series[name], f"{about.label} ({about.kind})", colour or palette.of("deaths"),
            row=int(total), dash="dash" if total else "solid",
        )  # fmt: skip
    beds, intensive = summary["beds"], summary["intensive_care"]
    in_use.hline(beds["capacity"], "Beds available", _COLOURS["beds"])
    in_use.hline(intensive["capacity"], "Intensive care beds", _COLOURS["intensive_care"])
    end = f"cumulative, by {say.day(context.params.days)}"
    illustrative = "The starting values are **illustrative**: put in those of your disease and place."
    if hasattr(context.params, "capacity"):
        illustrative += " These beds are counted apart from the capacity above, which is a number of infectious people."
    return Content(
        [in_use, flows],
        f"Assumes that {percent(options.admission_share)} of infections are admitted, {percent(options.icu_share)} of "
        f"those to intensive care, and that {percent(options.death_share)} of infections are fatal, whether or not a "
        "bed is free. Every patient has the same delay and stay.",
        lead=f"{_against_capacity(say, 'Hospital beds', beds)}. "
        f"{_against_capacity(say, 'Intensive care beds', intensive)}. {illustrative}",
        facts=[
            Fact("Most beds in use", say.amount(beds["peak"]), f"at once, on {say.day(beds['peak_day'])}"),
            Fact(
                "Most in intensive care", say.amount(intensive["peak"]), f"at once, on {say.day(intensive['peak_day'])}"
            ),
            Fact("Admissions", say.amount(summary["admissions_total"]), end),
            Fact("Deaths", say.amount(summary["deaths_total"]), end),
        ],
    )


PANEL: Panel[Any] = Panel(
    "burden",
    "Health burden",
    _draw,
    BurdenOptions,
    folded="Admissions, beds, intensive care and deaths, against capacity",
)
