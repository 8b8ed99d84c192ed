"""The one table of all options."""

from collections.abc import Callable

import numpy as np

from epidash.ui.content import Content, Table
from epidash.ui.page import Panel
from epidash.ui.pages.outbreak._answer import days_isolating
from epidash.ui.pages.outbreak._measures import short_day
from epidash.ui.pages.outbreak._outcomes import Outcome, Situation, Study, study, whole
from epidash.ui.words import number

_Cell = Callable[[Outcome], str]
_NOTABLE = 0.01


def _rows(found: Study) -> dict[str, _Cell]:
    params, say = found.params, found.say
    last = short_day(say, params.days)

    def figure(key: str) -> _Cell:
        return lambda outcome: say.figure(outcome.summary[key])

    def dead(outcome: Outcome) -> float:
        return float(outcome.found["series"]["deaths_so_far"][-1])

    def first_over(outcome: Outcome) -> str:
        first = outcome.long_run["first_day_over"]
        return "–" if first is None else short_day(say, first)

    def first_without_intensive_care(outcome: Outcome) -> str:
        if not found.lacks_intensive_care(outcome):
            return "–"
        series = outcome.found["series"]
        over = np.flatnonzero(series["intensive_care"] * params.population > params.icu_beds)
        return short_day(say, series["t"][over[0]]) if len(over) else "later"

    rows = {"Infections": figure("infected_total"), "Hospital admissions": figure("admissions_total")}
    if any(
        o.summary["deaths_total"] - dead(o) > max(_NOTABLE * dead(o), 0.5 / params.population) for o in found.outcomes
    ):
        rows[f"Deaths by {last}"] = lambda outcome: say.figure(dead(outcome))
        rows["Deaths of those infected by then"] = figure("deaths_total")
    else:
        rows["Deaths"] = figure("deaths_total")
    if any(map(found.goes_on, found.outcomes)):
        label = f"{found.toll.noun.capitalize()} in the end, by {short_day(say, found.until)}"
        rows[label] = lambda outcome: say.figure(outcome.long_run[found.toll.key])
    free, intensive = (say.figure(beds / params.population) for beds in (params.free_beds, params.icu_beds))
    rows |= {
        f"Peak beds ({free} free)": figure("peak_beds"),
        "First day short of beds": first_over,
        "Days short of beds": lambda outcome: number(outcome.summary["days_over"], 4),
        f"Peak intensive care ({intensive} free)": figure("peak_intensive_care"),
        "First day short of it": first_without_intensive_care,
        "Days with contacts cut": lambda outcome: number(round(outcome.summary["control_days"]), 4),
    }
    if any(days_isolating(found, outcome) for outcome in found.options):
        rows["Days of isolating cases"] = lambda outcome: number(days_isolating(found, outcome), 4)
    if any(outcome.found["doses"] for outcome in found.options):
        rows["Doses given"] = lambda outcome: whole(outcome.found["doses"])
    return rows


def _draw(context: Situation) -> Content:
    found, say = study(context), context.say
    head = [f"Up to {short_day(say, found.params.days)} ({say.unit})", *(outcome.label for outcome in found.outcomes)]
    rows = [[label, *map(cell, found.outcomes)] for label, cell in _rows(found).items()]
    return Content(tables=[Table(head, rows)])


PANEL = Panel("table", "The options side by side", _draw, wide=True)
