"""Measures and options in words."""

import datetime as dt
import math
from collections.abc import Callable, Sequence

from epidash.models.outbreak._measures import Measure, Option
from epidash.ui.words import Words, capital, count, number, percent

_CONTACTS = {"all": "contacts", "school": "school contacts", "work": "work contacts", "other": "leisure contacts"}
_VERBS = {
    "contacts": "cut contacts",
    "trigger": "cut on and off",
    "isolate": "isolate",
    "vaccinate": "vaccinate",
    "beds": "add beds",
}
_MOST_NAMED = 3


def short_day(say: Words, day: float, year: bool = True) -> str:
    """Such as "4 Jan 2027", for tables and labels."""
    if say.start_date is None:
        return say.day(day)
    date = say.start_date + dt.timedelta(days=math.floor(day + 1e-9))
    return f"{date.day} {date:%b %Y}" if year else f"{date.day} {date:%b}"


def length(days: float) -> str:
    return count(days / 7, "week") if days and days % 7 == 0 else count(days, "day")


def title(measure: Measure) -> str:
    """What it does, in a few words and without its dates."""
    if measure.kind == "contacts":
        return f"Cut {_CONTACTS[measure.setting]} {percent(measure.cut)}"
    if measure.kind == "trigger":
        return f"Cut {_CONTACTS[measure.setting]} {percent(measure.cut)}, on and off"
    if measure.kind == "isolate":
        return "Find and isolate"
    if measure.kind == "beds":
        return f"Add {count(measure.beds, 'bed')}"
    if measure.order == "oldest_first":
        return "Vaccinate the oldest first"
    return "Catch-up vaccination" if measure.only_unprotected else "Vaccinate all ages"


def brief(measure: Measure, say: Words) -> str:
    """For its bar on the timeline."""
    start = short_day(say, measure.start, year=False)
    if measure.end is None:
        return f"{title(measure)}, from {start}"
    return f"{title(measure)}, {start} to {short_day(say, measure.end, year=False)}"


def sentence(measure: Measure, say: Words) -> str:
    """All that it does, and when."""
    when = f"From {say.day(measure.start)}"
    if measure.end is not None:
        when += f" until {say.day(measure.end)} ({length(measure.end - measure.start)})"
    cut = f"{_CONTACTS[measure.setting]} are cut by {percent(measure.cut)}"
    if measure.kind == "contacts":
        return f"{when}, {cut}."
    if measure.kind == "trigger":
        return (
            f"{when}, {cut} whenever reported cases rise to {number(measure.on_cases)} a day, until they fall to "
            f"{number(measure.off_cases)}."
        )
    if measure.kind == "isolate":
        return (
            f"{when}, {percent(measure.found_symptomatic)} of cases with symptoms and "
            f"{percent(measure.found_asymptomatic)} of those without are isolated, "
            f"{count(measure.delay_days, 'day')} after they become infectious."
        )
    if measure.kind == "beds":
        return f"{when}, hospitals have {count(measure.beds, 'more bed')}."
    pool = "those not yet immune" if measure.only_unprotected else "the population"
    order = ", oldest first" if measure.order == "oldest_first" else ""
    return (
        f"{when}, {count(measure.doses_per_day, 'dose is', 'doses are')} given a day{order}, to at most "
        f"{percent(measure.uptake)} of {pool}. A dose protects {percent(measure.efficacy)} of people, after "
        f"{count(measure.protection_days, 'day')}."
    )


def names(options: Sequence[Option], say: Words) -> list[str]:
    """The user's own names. An option without one is named by its measures, and by their dates among its like."""

    def start(first: Measure) -> str:
        return f" from {short_day(say, first.start, year=False)}" if first.start else " now"

    def span(first: Measure) -> str:
        return ", for good" if first.end is None else f", for {length(first.end - first.start)}"

    found = [option.name.strip() or _by_measures(option.measures) for option in options]
    details: tuple[Callable[[Measure], str], ...] = (start, span)
    for detail in details:
        more = [
            detail(min(option.measures, key=lambda m: m.start)) if option.measures and not option.name.strip() else ""
            for option in options
        ]
        found = [
            name + (own if any(other == name and its != own for other, its in zip(found, more, strict=True)) else "")
            for name, own in zip(found, more, strict=True)
        ]
    return found


def _by_measures(measures: Sequence[Measure]) -> str:
    titles = {title(measure) for measure in measures}
    if len(titles) <= 1:
        return next(iter(titles), "No measures yet")
    verbs = list(dict.fromkeys(_VERBS[measure.kind] for measure in measures))
    return capital(" + ".join(verbs)) if len(verbs) <= _MOST_NAMED else count(len(measures), "measure")
