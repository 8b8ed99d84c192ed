"""The charts with all options on them: beds, reported cases, intensive care and the toll by age."""

from typing import Literal

import numpy as np

from epidash.models import params as declare
from epidash.models.outbreak._countries import BANDS
from epidash.models.params import Params
from epidash.solver import Array
from epidash.ui import palette
from epidash.ui.axis import Axis
from epidash.ui.content import Content
from epidash.ui.figure import Figure
from epidash.ui.page import Panel
from epidash.ui.pages.outbreak._outcomes import Situation, Study, active, study
from epidash.ui.words import percent

_WEEK = 7
_DWARFED = 8
_TOLLS = {"deaths": "Deaths", "admissions": "Hospital admissions", "infections": "Infections"}


def _over_time(context: Situation, found: Study, column: str, what: str, first: float = 0, height: int = 300) -> Figure:
    say = context.say
    figure = Figure(say.time_axis(first=first), say.amount_axis(what), by_x=True, height=height)
    for outcome in found.outcomes:
        series, chosen = outcome.found["series"], outcome.number == found.params.chosen
        figure.line(
            series["t"], series[column], outcome.label, outcome.colour,
            dash="solid" if outcome.number else "dash", width=3.5 if chosen else 2,
        )  # fmt: skip
    for other in context.others:
        figure.line(other.t, other.amount(column), other.label, other.colour, dash="dashdot", width=1.5)
    return figure


def _beds(context: Situation, found: Study) -> Figure:
    figure = _over_time(context, found, "beds", "Hospital beds needed")
    free = found.nothing.found["series"]["free_beds"]
    figure.hline(free[0], "Free beds")
    for option in found.options:
        if ((series := option.found["series"])["free_beds"] != free).any():
            label = f"Free beds under {option.letter}"
            figure.line(series["t"], series["free_beds"], label, option.colour, dash="dot", width=1.5, steps=True)
    return figure


def _first(context: Situation) -> Content:
    found = study(context)
    figure = (
        _over_time(context, found, "infected_total", "Infected so far") if found.is_small else _beds(context, found)
    )
    kinds = {measure.kind for option in found.options for measure in option.measures}
    said = ["Drag a bar to move a measure, or one of its ends to change its length."] if kinds else []
    if any(active(found, option, measure) for option in found.options for measure in option.measures):
        said.append("A line under a bar marks when doses are given or a cut is on.")
    if (
        found.nothing.summary["peak_beds"] * found.params.population > _DWARFED * found.params.free_beds > 0
        and context.view.scale == "linear"
    ):
        said.append("Click “Log” to see the low curves better.")
    return Content([figure], " ".join(said))


def _observed(context: Situation) -> tuple[Array, Array]:
    """Days and counts as shares, with NaN where there was no report."""
    params = context.params
    counts = np.array([float(count or "nan") for count in params.observed.split(",")])
    days = params.observed_from + np.arange(len(counts), dtype=float)
    return days, counts / params.population


def _weekly_mean(counts: Array) -> Array:
    """Centred on each day, and only of whole weeks, since weekends report less."""
    padded = np.pad(counts, _WEEK // 2, constant_values=np.nan)
    return np.convolve(padded, np.full(_WEEK, 1 / _WEEK), "valid")


def _cases(context: Situation) -> Content:
    found, params = study(context), context.params
    caption = f"The model takes {percent(params.reported_share)} of infections to be reported."
    days, counts = _observed(context)
    shown = (days <= params.days) & np.isfinite(counts)
    first = min(0.0, days[shown][0]) if shown.any() else 0.0
    figure = _over_time(context, found, "reported_cases", "Reported cases a day", first)
    if shown.any():
        figure.points(days[shown], counts[shown], "Really reported", palette.INK, size=4)
        mean = np.where(days <= params.days, _weekly_mean(counts), np.nan)
        if np.isfinite(mean).any():
            figure.line(days, mean, "Reports, weekly mean", palette.INK, width=1.5)
        figure.vline(0, "", palette.BASELINE)
        if days[shown][-1] > 0:
            caption += (
                f" The reports after {context.say.day(0)} played no part in the model. They show what happened under "
                "the measures that were really taken, and as people changed their ways."
            )
    return Content([figure], caption)


def _intensive_care(context: Situation) -> Content:
    found, params = study(context), context.params
    figure = _over_time(context, found, "intensive_care", "In intensive care")
    figure.hline(params.icu_beds / params.population, "Free intensive care beds")
    return Content([figure], f"{percent(params.icu_share)} of admissions need it. They also count among the beds.")


class _AgeOptions(Params):
    toll: Literal["deaths", "admissions", "infections"] = declare.choice("deaths", _TOLLS, "Show")


def _ages(context: Situation) -> Content:
    found, toll = study(context), context.options.toll
    shares = np.array(found.today["age_shares"])
    across = Axis("Age", ticks=BANDS)
    figure = Figure(across, context.say.amount_axis(_TOLLS[toll], log=False), height=270)
    for outcome in found.outcomes:
        values = (
            shares * outcome.summary["infected_by_age"] if toll == "infections" else outcome.found[f"{toll}_by_age"]
        )
        figure.bars(values, outcome.label, outcome.colour)
    alike = toll != "infections" and not found.params.by_age
    caption = f"{percent(shares[-1], 2)} of the people are 65 or older, and {percent(shares[:2].sum(), 2)} under 20."
    return Content([figure], f"{caption} The disease is equally severe at all ages here." if alike else caption)


BEDS = Panel("beds", "What happens", _first, widgets=("OutbreakTimeline",))
CASES = Panel("cases", "Reported cases", _cases, wide=True)
INTENSIVE_CARE = Panel(
    "intensive", "Intensive care", _intensive_care, wide=True, folded="Patients against its free beds"
)
AGES = Panel("ages", "The toll by age", _ages, _AgeOptions, shows=lambda params: params.country is not None, wide=True)
