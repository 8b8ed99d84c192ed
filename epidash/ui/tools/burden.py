"""The panel for hospital beds, intensive care and deaths."""

from typing import Any

from epidash.analyses.burden import SERIES, BurdenOptions, intensive_beds, ward_beds
from epidash.models.model import Model
from epidash.ui import palette
from epidash.ui.content import Content, Fact
from epidash.ui.context import Context
from epidash.ui.figure import Figure
from epidash.ui.page import Panel
from epidash.ui.words import Words, count, percent

_COLOURS = {"beds": palette.OTHERS[0], "intensive_care": palette.OTHERS[2], "admissions": palette.OTHERS[1]}


class _AmpleBeds(BurdenOptions):
    """For a model with a capacity of its own: about the beds that its default capacity stands for."""

    beds_per_100k: float = ward_beds(800)
    icu_beds_per_100k: float = intensive_beds(150)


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
    if "deaths" in context.summary:
        illustrative += " These deaths follow from the share and delay set here, so they differ from the model's above."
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


def panel(model: Model[Any]) -> Panel[Any]:
    options = _AmpleBeds if "capacity" in model.params.model_fields else BurdenOptions
    summary = "Admissions, beds, intensive care and deaths, against capacity"
    return Panel("burden", "Health burden", _draw, options, folded=summary)
