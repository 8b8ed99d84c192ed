"""The panel for hospital beds, intensive care and deaths."""

from typing import Any

import numpy as np

from epidash.analyses.burden import (
    SERIES,
    BurdenOptions,
    _beds_taken,
    _Delays,
    _delays,
    _intensive_taken,
    intensive_beds,
    ward_beds,
)
from epidash.models._spread import Spread
from epidash.models.model import Model
from epidash.ui import palette
from epidash.ui.content import Content, Fact
from epidash.ui.context import Context
from epidash.ui.figure import Figure
from epidash.ui.page import Panel
from epidash.ui.words import Words, count, percent

_COLOURS = {"beds": palette.OTHERS[0], "intensive_care": palette.OTHERS[2], "admissions": palette.OTHERS[1]}
_LABELS = {"beds": "Beds in use", "admissions": "Admissions a day", "deaths": "Deaths a day"}
_NOTICEABLE = 1.02


class _Beds(BurdenOptions):
    """A page opens on spread delays. The API's default is fixed ones."""

    delays: _Delays = _delays("spread")


class _AmpleBeds(_Beds):
    """Links to a model with a capacity of its own mean these totals. They leave as many free as on any other page."""

    beds_per_100k: float = ward_beds(800)
    icu_beds_per_100k: float = intensive_beds(150)
    beds_occupied_share: float = _beds_taken(0.875)
    icu_occupied_share: float = _intensive_taken(0.9)


def _against_capacity(say: Words, what: str, use: dict[str, Any], until: float | None) -> str:
    if not use["days_over"]:
        return f"{what} stay within capacity."
    days, first = count(use["days_over"], "day"), say.day(use["first_day_over"])
    if use["still_over"] and until is not None:
        return f"**{what} are over capacity for at least {days}**, from {first}, and still are on {say.day(until)}."
    if use["days_over_later"] == use["days_over"]:
        return f"**{what} are over capacity for {days}**, from {first}, which is after the time shown."
    if use["days_over_later"]:
        later = count(use["days_over_later"], "day")
        return f"**{what} are over capacity for {days}**, from {first}, with {later} after the time shown."
    return f"**{what} are over capacity for {days}**, from {first}."


def _figures(context: Context[Any], found: dict[str, Any]) -> list[Figure]:
    say, summary = context.say, found["summary"]
    series = {name: np.r_[values, found["later"][name]] for name, values in found["series"].items()}
    time = say.time_axis(last=series["t"][-1])
    in_use = Figure(time, say.amount_axis("In hospital that day"), by_x=True, height=330)
    flows = Figure(time, say.amount_axis("New that day"), say.amount_axis("So far"), by_x=True, height=330)
    for name, about in SERIES.items():
        figure, colour = in_use if about.kind == "current" else flows, _COLOURS.get(name.removesuffix("_total"))
        total = about.kind == "cumulative"
        figure.line(
            series["t"], series[name], _LABELS.get(name, about.label), colour or palette.of("deaths"),
            row=int(total), dash="dash" if total else "solid",
        )  # fmt: skip
    in_use.hline(summary["beds"]["capacity"], "Free beds", _COLOURS["beds"])
    in_use.hline(summary["intensive_care"]["capacity"], "Free in intensive care", _COLOURS["intensive_care"])
    for figure in (in_use, flows) if found["later"]["t"] else ():
        figure.shade([(context.params.days, np.inf)], "After the time shown", palette.BASELINE)
    return [in_use, flows]


def _toll(context: Context[Any], label: str, name: str, summary: dict[str, Any]) -> Fact:
    say, shown, whole = context.say, summary[f"{name}_total"], summary[f"{name}_followed"]
    note = f"from infections up to {say.day(context.params.days)}"
    if whole > 2 * shown and summary["followed_until"] is None:
        return Fact(label, say.amount(whole), f"in the end; {say.figure(shown)} {note}")
    if whole > _NOTICEABLE * shown and say.figure(whole) != say.figure(shown):
        until = summary["followed_until"]
        note += f"; {say.figure(whole)} " + ("in the end" if until is None else f"from those up to {say.day(until)}")
    return Fact(label, say.amount(shown), note)


def _own_deaths(context: Context[Any]) -> str:
    """For `waves`, whose equations have deaths."""
    params, say = context.params, context.say
    latency = params.latent_rate / (params.latent_rate + params.death_rate) if params.has_latency else 1.0
    own = latency * params.a_i / params.exits.exposed * params.mu / params.exits.ill
    return (
        f"The model's own deaths above ({say.figure(context.summary['deaths'])} by {say.day(params.days)}) come from "
        f"“Deaths of the ill”, which makes {percent(own)} of infections fatal, during the illness itself. This tool "
        f"counts the same deaths another way, as {percent(context.options.death_share)} of infections, after a delay. "
        "Do not add the two."
    )


def _notes(context: Context[Any], summary: dict[str, Any]) -> list[str]:
    run, say, notes = context.run, context.say, []
    if run.fade_day is not None and summary["beds"]["peak_day"] > run.fade_day + 2 * _lag(context.options):
        notes.append(
            f"That holds only if the infection survives {say.day(run.fade_day)}, when fewer than one person carries "
            "it, or is brought in again."
        )
    if context.view.outbreak:
        beds = count(round(context.options.beds_per_100k * context.params.population / 1e5), "bed")
        notes.append(f"Severity and beds started as those of your outbreak. The settings here come to {beds} in all.")
    else:
        notes.append("The starting values are **illustrative**: put in those of your disease and place.")
    if hasattr(context.params, "capacity"):
        notes.append("The capacity above is a number of infectious people and not of beds, so the two can disagree.")
    if "deaths" in context.summary:
        notes.append(_own_deaths(context))
    return notes


def _lag(options: BurdenOptions) -> float:
    return options.admission_delay_days + max(options.stay_days, options.icu_days)


def _method(context: Context[Any], summary: dict[str, Any]) -> str:
    options = context.options
    sentences = [
        f"Assumes that {percent(options.admission_share)} of infections are admitted, {percent(options.icu_share)} of "
        f"those to intensive care, and that {percent(options.death_share)} of infections are fatal, whether or not a "
        "bed is free.",
        "Delays and stays vary from patient to patient."
        if options.delays == "spread"
        else "Every patient has the same delay and stay, which overstates the peak. “Delays and stays” changes that.",
    ]
    if context.run.series["infectious"][0] > 0 and summary["beds_on_day_0"] * context.params.population >= 1:
        trend = "rising" if Spread.of(context.params).r_now > 1 else "falling"
        sentences.append(
            f"Wards start with {context.say.amount(summary['beds_on_day_0'])}, as infections were already {trend} "
            "before day 0."
        )
    return " ".join(sentences)


def _draw(context: Context[Any]) -> Content:
    say, found = context.say, context.analyse("burden", context.options)
    summary = found["summary"]
    beds, intensive, until = summary["beds"], summary["intensive_care"], summary["followed_until"]
    verdicts = [
        _against_capacity(say, "Hospital beds", beds, until),
        _against_capacity(say, "Intensive care beds", intensive, until),
    ]
    peaks = [
        Fact(label, say.amount(use["peak"]), f"on {say.day(use['peak_day'])}; room for {say.figure(use['capacity'])}")
        for label, use in (("Most beds in use", beds), ("Most in intensive care", intensive))
    ]
    return Content(
        _figures(context, found),
        _method(context, summary),
        lead=" ".join([*verdicts, *_notes(context, summary)]),
        facts=[
            *peaks,
            _toll(context, "Admissions", "admissions", summary),
            _toll(context, "Deaths", "deaths", summary),
        ],
    )


def panel(model: Model[Any]) -> Panel[Any]:
    options = _AmpleBeds if "capacity" in model.params.model_fields else _Beds
    summary = "Admissions, beds, intensive care and deaths, against capacity"
    return Panel("burden", "Health burden", _draw, options, folded=summary)
