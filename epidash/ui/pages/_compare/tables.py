"""The tables of /compare: infections, hospitals, and what each scenario does and assumes."""

from typing import Any

from epidash.models._diseases import DISEASES
from epidash.ui import catalogue
from epidash.ui.content import Action, Content, Table
from epidash.ui.markup import plain
from epidash.ui.pages._compare.measures import isolates, what_is_done
from epidash.ui.pages._compare.outcomes import Comparison, Entry
from epidash.ui.words import Words, count, number, percent

NOTHING = "–"
UNLIKE_PEAKS = (
    "Models differ in whom they count as infectious, so **these peaks cannot be compared across models**. Infections, "
    "beds and deaths can."
)


def _name(comparison: Comparison, entry: Entry) -> str:
    return entry.label + (" (baseline)" if entry is comparison.baseline and len(comparison.entries) > 1 else "")


def _versus(comparison: Comparison, entry: Entry, share: float, base: float) -> str:
    """An amount, and how far it is per head from the baseline's, where that has the same disease."""
    shown = entry.say.figure(share)
    if (
        abs(share - base) <= 1e-4 * base
        or not base
        or not entry.outcome.has_the_disease_of(comparison.baseline.outcome)
    ):
        return shown
    if share > 10 * base:
        return f"{shown} (× {number(share / base, 2)})"
    return f"{shown} ({'+' if share > base else '−'}{percent(abs(share / base - 1), 2)})"


def _over(entry: Entry) -> str:
    ending = entry.outcome.ending
    if ending.fade_day is None:
        return f"not by {entry.say.day(ending.horizon)}"
    if ending.returns:
        return f"maybe {entry.say.day(ending.fade_day)}, after {entry.say.figure(ending.by_fade)} infections"
    return entry.say.day(ending.fade_day)


def under_measures(entry: Entry) -> str:
    params, summary, say = entry.outcome.scenario.params, entry.outcome.summary, entry.say
    if entry.outcome.scenario.model.name == "waves":
        normal = entry.outcome.unchecked.scenario.params.f_before
        length = sum(phase.end - phase.start for phase in params.phases if phase.contacts < normal)
        return "no end" if length > 1e9 or params.groups > 1 else say.span(length)
    length = summary["control_days"]
    if isolates(params):
        return (
            "isolation, no end" if length == 0 else "no end" if length is None else f"{say.span(length)}, and isolation"
        )
    if length == 0 and entry.outcome.scenario.model.name == "outbreak" and params.measures:
        return "no cut in contacts"
    return "no end" if length is None else say.span(length)


def _counted_until(comparison: Comparison) -> str:
    return "".join(
        f" {entry.label} has no end in sight, and is counted up to {entry.say.day(until)}."
        if entry.outcome.ending.until
        else f" With nothing done, {entry.label} has no end in sight, and is counted up to {entry.say.day(until)}."
        for entry in comparison.entries
        if (until := entry.outcome.ending.until or entry.outcome.unchecked.ending.until)
    )


def infections(comparison: Comparison) -> Content:
    base, rows = comparison.baseline.outcome, []
    for entry in comparison.entries:
        outcome, say = entry.outcome, entry.say
        peak = say.figure(outcome.summary["peak_infectious"])
        if outcome.scenario.model is base.scenario.model:
            peak = _versus(comparison, entry, outcome.summary["peak_infectious"], base.summary["peak_infectious"])
        rows.append(
            (
                _name(comparison, entry),
                _versus(comparison, entry, outcome.ending.total, base.ending.total),
                number(100 * outcome.ending.total),
                say.figure(outcome.unchecked.ending.total),
                f"{peak} on {say.day(outcome.summary['peak_day'])}",
                under_measures(entry),
                _over(entry),
            )
        )
    head = ("Scenario", "Infections", "Per 100 people", "Doing nothing", "Infectious at the peak", "Under measures")
    return Content(
        caption=f"Unit: {comparison.say.unit}. Each epidemic is counted to its end, also past the time shown. Brackets "
        "give the difference per head from the baseline, for the same disease. “Over” means that fewer than one "
        f"person is infected.{_counted_until(comparison)}" + f" {UNLIKE_PEAKS}" * comparison.mixes_models,
        tables=[Table((*head, "Over by"), rows)],
        actions=[Action(f"Open {entry.label}", href=entry.link) for entry in comparison.entries],
    )


def _shortage(say: Words, beds: dict[str, Any]) -> str:
    if not beds["days_over"]:
        return "never"
    days = count(beds["days_over"], "day") + (" or more" if beds["still_over"] else "")
    return f"{days}, from {say.day(beds['first_day_over'])}"


def hospitals(comparison: Comparison) -> Content:
    base, rows = comparison.baseline.outcome.hospitals, []
    for entry in comparison.entries:
        own, free, say = entry.outcome.hospitals, entry.outcome.unchecked.hospitals, entry.say
        peak = _versus(comparison, entry, own["beds"]["peak"], base["beds"]["peak"])
        rows.append(
            (
                _name(comparison, entry),
                f"{peak} on {say.day(own['beds']['peak_day'])}",
                say.figure(free["beds"]["peak"]),
                say.figure(own["beds"]["capacity"]),
                _shortage(say, own["beds"]),
                _shortage(say, own["intensive_care"]),
                _versus(comparison, entry, own["deaths_total"], base["deaths_total"]),
                say.figure(free["deaths_total"]),
            )
        )
    head = (
        "Scenario",
        "Most beds in use",
        "Beds, doing nothing",
        "Free beds",
        "Beds run out",
        "Intensive care runs out",
    )
    illustrative = any(entry.outcome.burden is not None for entry in comparison.entries)
    return Content(
        caption=f"Unit: {comparison.say.unit}. A shortage of beds adds no deaths here."
        + " A paper's model has the severity and beds that its “Health burden” tool had when it was pinned: they are "
        "**illustrative** unless they were set there." * illustrative,
        tables=[Table((*head, "Deaths", "Deaths, doing nothing"), rows)],
    )


def _disease(entry: Entry) -> str:
    outcome, params = entry.outcome, entry.outcome.scenario.params
    r0, r_now, _ = outcome.disease[0]
    named = f"{DISEASES[params.disease].label}. " if getattr(params, "disease", "") in DISEASES else ""
    named += f"{plain(params.place)}. " if getattr(params, "place", "") else ""
    now = "" if number(r_now) == number(r0) else f", and R is {number(r_now)} on day 0"
    source: Any = outcome.burden or params
    admitted, fatal = percent(source.admission_share), percent(source.death_share)
    severity = f"{admitted} of infections are admitted, and {fatal} are fatal."
    if getattr(params, "country", None) and params.by_age:
        severity = "Admissions and deaths depend on age."
    return f"{named}{number(params.population)} people. R_{{0}} is {number(r0)}{now}. {severity}"


def assumptions(comparison: Comparison) -> Content:
    rows = [
        (entry.label, what_is_done(entry.outcome.scenario, entry.outcome.run.summary, entry.say), _disease(entry))
        for entry in comparison.entries
    ]
    pages = [catalogue.find(name) for name in dict.fromkeys(e.outcome.scenario.model.name for e in comparison.entries)]
    lists = {page.title: page.about.assumptions for page in pages if page.about}
    shared = [
        line for line in next(iter(lists.values())) if len(lists) > 1 and all(line in its for its in lists.values())
    ]
    own = {title: [line for line in lines if line not in shared] for title, lines in lists.items()}
    models = [(title, " ".join(lines)) for title, lines in {"Each": shared, **own}.items() if lines]
    return Content(
        tables=[Table(("Scenario", "What is done", "Disease and people"), rows), Table(("Model", "It assumes"), models)]
    )
