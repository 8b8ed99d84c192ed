"""The chosen option begun on other days or with other cuts, and what just keeps within the beds.

Every run here is followed past the horizon, so that nothing wins by putting the wave off.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from epidash.analyses.outbreak._options import LABELS, followed_until
from epidash.analyses.registry import NoOptions, Result, analysis
from epidash.errors import InputError
from epidash.models import params as declare
from epidash.models.outbreak._course import ROUGH, Course, Trial
from epidash.models.outbreak._measures import CUTS, Measure
from epidash.models.outbreak._params import OutbreakParams
from epidash.models.outbreak._start import start_of
from epidash.models.params import Params, Whole
from epidash.models.scenario import Scenario

_FIGURES = ("infected_total", "admissions_total", "deaths_total", "peak_beds", "days_over")
_MOST_STARTS = 200
_DOUBT = 0.002  # A rough run this close to the free beds is done again, as the page would run it.


class StartsOptions(Params):
    points: Whole = declare.whole(48, 2, _MOST_STARTS, "Start days tried")


class _Variants:
    """Of the chosen option, or of the first where doing nothing is chosen."""

    def __init__(self, params: OutbreakParams) -> None:
        self.params, self.start, self.number = params, start_of(params), params.chosen or 1
        self.measures = params.options[self.number - 1].measures if params.options else ()
        if not self.measures:
            raise InputError("options", "Give the chosen option a measure first.")
        self.first = min(measure.start for measure in self.measures)
        self.cut = max((measure.cut for measure in self.measures if measure.kind in CUTS), default=None)
        self.until = followed_until(params, self.measures)
        self.nothing = self.run(())

    def run(self, measures: Sequence[Measure]) -> Course:
        return Trial.of(self.params, self.start, measures, self.until, ROUGH).course

    def from_day(self, day: float) -> list[Measure]:
        return [measure.moved(day - self.first) for measure in self.measures]

    def with_cut(self, cut: float) -> list[Measure]:
        """The strongest cut becomes `cut`, and the others keep their proportion to it."""
        return [
            m.model_copy(update={"cut": round(cut * (m.cut / self.cut if self.cut else 1), 4)}) if m.kind in CUTS else m
            for m in self.measures
        ]

    def search(self, values: Iterable[float], vary: Callable[[float], list[Measure]]) -> dict[str, Any]:
        """The first of `values` that keeps within the beds, or else the one that comes closest."""
        least, closest = math.inf, 0.0
        for value in values:
            course = self.run(vary(value))
            shortage = _shortage(course)
            if abs(shortage) < _DOUBT * course.figures["peak_beds"]:
                trial = Trial.of(self.params, self.start, course.measures, self.params.days)
                shortage = _shortage(trial.continued(self.until))
            if shortage < least - _DOUBT * course.figures["peak_beds"] or shortage <= 0:
                least, closest = shortage, value
            if shortage <= 0:
                break
        options = [option.model_dump(mode="json") for option in self.params.options]
        options[self.number - 1]["measures"] = [measure.model_dump(mode="json") for measure in vary(closest)]
        return {"value": closest, "within_beds": least <= 0, "shortage": max(least, 0.0), "options": options}


def _shortage(course: Course) -> float:
    return float((course.in_beds[0] - course.free_beds(course.whole_days)).max())


@analysis("starts", ["outbreak"], StartsOptions, heavy=True, ignores=LABELS, warm_up={"points": 2})
def starts(scenario: Scenario, options: StartsOptions) -> Result:
    """The outcome against the day on which the chosen option begins, with all its measures moved together."""
    variants = _Variants(scenario.params)
    peak_day = float(variants.nothing.in_beds[0].argmax())
    last = min(scenario.params.days, max(28, 1.25 * peak_day, 1.25 * variants.first))
    days = np.unique(np.append(np.linspace(0, last, options.points).round(), variants.first))
    runs = [variants.run(variants.from_day(day)).figures for day in days.tolist()]
    return {
        "option": variants.number,
        "first": variants.first,
        "until": variants.until,
        "start": days,
        **{name: [figures[name] for figures in runs] for name in _FIGURES},
        "nothing": {name: variants.nothing.figures[name] for name in _FIGURES},
    }


@analysis("limits", ["outbreak"], heavy=True, ignores=LABELS)
def limits(scenario: Scenario, _: NoOptions) -> Result:
    """The weakest cut, in whole percent, and the latest start, in whole days, that keep within the beds.

    A stronger cut or an earlier start can bring a larger second wave, so every value is tried in turn.
    """
    variants = _Variants(scenario.params)
    overflow = variants.nothing.figures["first_day_over"]
    found = {"option": variants.number, "first": variants.first, "cut": variants.cut, "until": variants.until}
    if overflow is None:
        return {**found, "needed": False, "weakest_cut": None, "latest_start": None}
    last = min(overflow, declare.MAX_DAYS)  # Whatever begins after the beds have overflowed is too late.
    days = range(last, -1, -math.ceil((last + 1) / _MOST_STARTS))
    cuts = (percent / 100 for percent in range(101))
    return {
        **found,
        "needed": True,
        "weakest_cut": None if variants.cut is None else variants.search(cuts, variants.with_cut),
        "latest_start": variants.search(days, variants.from_day),
    }
