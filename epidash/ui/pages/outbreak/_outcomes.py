"""Each option with its letter, colour, name and results: what the answer and all panels speak of."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np

from epidash import service
from epidash.analyses._ending import Ending
from epidash.models.outbreak import MODEL, OutbreakParams
from epidash.models.outbreak._measures import CUTS, DOING_NOTHING, Measure
from epidash.models.outbreak._system import doses
from epidash.models.scenario import Scenario
from epidash.ui import palette
from epidash.ui.context import Context
from epidash.ui.markup import plain
from epidash.ui.pages.outbreak import _measures
from epidash.ui.words import Words, count, listing, number

Situation: TypeAlias = Context[OutbreakParams]

MARKS = (("", palette.BASELINE), ("A", "#0072B2"), ("B", "#B84E00"), ("C", "#00795A"), ("D", "#AA4499"))
"""Letters and colours, doing nothing first. White letters can be read on each option's."""
_FEW = 20  # With fewer people infected, chance decides what follows.
_IMPORT_DAYS = 14  # Infections from outside over this time count as first cases.
_MARGIN = 0.05
_FEWEST_DEATHS = 10  # With fewer, options are told apart by their infections.


@dataclass(frozen=True)
class Outcome:
    number: int
    """0 is doing nothing."""
    name: str
    measures: Sequence[Measure]
    found: dict[str, Any]
    """Its part of the `courses` analysis."""

    @property
    def letter(self) -> str:
        return MARKS[self.number][0]

    @property
    def colour(self) -> str:
        return MARKS[self.number][1]

    @property
    def label(self) -> str:
        return f"{self.letter}: {plain(self.name)}" if self.number else self.name

    @property
    def mention(self) -> str:
        """Inside a sentence."""
        return f"**{self.letter}** ({plain(self.name)})" if self.number else "doing nothing"

    @property
    def summary(self) -> dict[str, Any]:
        return dict(self.found["summary"])

    @property
    def long_run(self) -> dict[str, Any]:
        """The same, followed for two years past the time shown and the last measure."""
        return dict(self.found["long_run"])

    @property
    def within(self) -> bool:
        """Whether the free beds are enough, also past the time shown."""
        return not self.summary["days_over"] and not self.long_run["days_over"]

    @property
    def verdict(self) -> str:
        if self.summary["days_over"]:
            return f"Beds short {count(self.summary['days_over'], 'day')}"
        if not self.within:
            return "Beds short later"
        return "Just within beds" if self.is_close else "Within the beds"

    @property
    def is_close(self) -> bool:
        return bool(self.within and self.shortage > -_MARGIN * self.summary["peak_beds"])

    @property
    def shortage(self) -> float:
        """The most beds that are missing on any day. Negative where some always stay free."""
        series = self.found["series"]
        later = self.long_run["peak_beds"] - series["free_beds"].max()
        return float(max((series["beds"] - series["free_beds"]).max(), later))


@dataclass(frozen=True)
class Toll:
    """What options are compared by."""

    key: str
    noun: str


DEATHS, INFECTIONS = Toll("deaths_total", "deaths"), Toll("infected_total", "infections")


@dataclass(frozen=True)
class Study:
    """A scenario's options, doing nothing first."""

    params: OutbreakParams
    say: Words
    outcomes: Sequence[Outcome]
    today: dict[str, Any]
    until: int

    @property
    def nothing(self) -> Outcome:
        return self.outcomes[0]

    @property
    def options(self) -> Sequence[Outcome]:
        return self.outcomes[1:]

    @property
    def toll(self) -> Toll:
        deaths = self.nothing.long_run["deaths_total"] * self.params.population
        return DEATHS if deaths >= _FEWEST_DEATHS else INFECTIONS

    @property
    def few_cases(self) -> bool:
        """Whether the outbreak could grow, but so few are infected today that it may die out by chance."""
        return starts_with_few(self.params) and self.today["r_now"] > 1

    @property
    def is_small(self) -> bool:
        """Whether cases are the question: a few first ones, and beds enough whatever is done."""
        return starts_with_few(self.params) and all(outcome.within for outcome in self.outcomes)

    def in_the_end(self, outcome: Outcome) -> float:
        """Its toll in the long run, so that nothing counts as prevented that only comes later."""
        return float(outcome.long_run[self.toll.key])

    def goes_on(self, outcome: Outcome) -> bool:
        """Whether infections past the time shown add to its toll."""
        shown = outcome.summary[self.toll.key]
        return bool(self.in_the_end(outcome) - shown > max(0.01 * shown, 0.5 / self.params.population))

    def lacks_intensive_care(self, outcome: Outcome) -> bool:
        return bool(outcome.long_run["peak_intensive_care"] * self.params.population > max(self.params.icu_beds, 0.5))

    def ending(self, outcome: Outcome) -> Ending:
        """Of the time shown: whether the infected pass below one person, and what follows."""
        series, days, day = outcome.found["series"], self.params.days, outcome.found["fade_day"]
        fade_day = day if day is not None and day <= days and not self.params.imports_per_day else None
        by_fade = float(np.interp(fade_day or days, series["t"], series["infected_total"]))
        shown, total = (figures["infected_total"] for figures in (outcome.summary, outcome.long_run))
        return Ending(self.params.population, days, fade_day, by_fade, shown, total, self.until)

    def bare(self, share: float) -> str:
        """The number of `tally`, to stand beside one."""
        return number(100 * share) if self.say.view.units == "percent" else self.say.figure(share)

    def tally(self, share: float, noun: str) -> str:
        """Such as "130 deaths" or "26 deaths per 100,000"."""
        shown = self.bare(share)
        if self.say.view.units == "people":
            return f"{shown} {noun.removesuffix('s') if shown in ('1', 'under 1') else noun}"
        if self.say.view.units == "percent":
            return f"{shown} {noun} per 100 people"
        return f"{shown} {noun} {self.say.unit}"

    def beds(self, share: float) -> str:
        shown = self.people(share)
        return f"{shown} bed" if shown in ("1", "under 1") else f"{shown} beds"

    def people(self, share: float) -> str:
        """Whole people, whatever the units: beds and cases were entered so."""
        return whole(share * self.params.population)


def active(found: Study, outcome: Outcome, measure: Measure) -> list[Sequence[float]]:
    """When a campaign gives doses, or a trigger has its cut on."""
    if measure.kind == "vaccinate" and (given := doses(found.params, measure, found.params.days)):
        return [(measure.start, measure.start + given / measure.doses_per_day)]
    # The spells are those under any cut, so they are a trigger's own only where it is the option's one cut.
    alone = sum(other.kind in CUTS for other in outcome.measures) == 1
    return list(outcome.found["spells"]) if alone and measure.kind == "trigger" else []


def whole(people: float) -> str:
    return "under 1" if 0 < people < 0.5 else number(round(people))


def letters(outcomes: Sequence[Outcome]) -> str:
    return listing([f"**{outcome.letter}**" if outcome.number else "doing nothing" for outcome in outcomes])


@lru_cache(maxsize=2)
def courses(params: OutbreakParams) -> dict[str, Any]:
    """Looked up once for the answer and all panels of a request, which only read it."""
    return service._analyse_with_series("courses", Scenario(MODEL, params))


def starts_with_few(params: OutbreakParams) -> bool:
    infected = courses(params)["today"]["infected"] * params.population
    return bool(0 < infected + params.imports_per_day * _IMPORT_DAYS < _FEW)


def study(context: Situation) -> Study:
    params, found = context.params, courses(context.params)
    names = [DOING_NOTHING, *_measures.names(params.options, context.say)]
    measures = [(), *(option.measures for option in params.options)]
    outcomes = [Outcome(n, *each) for n, each in enumerate(zip(names, measures, found["options"], strict=True))]
    return Study(params, context.say, outcomes, found["today"], found["until"])
