"""What each compared scenario comes to, followed for as long as its epidemic lasts, and which have the same disease."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from epidash import service
from epidash.analyses._ending import Ending, ending_of
from epidash.errors import TooMuchWorkError
from epidash.models._spread import Spread
from epidash.models.model import Run
from epidash.models.params import MAX_DAYS, Params
from epidash.models.scenario import Scenario
from epidash.ui.context import Other, place
from epidash.ui.pages._compare.measures import doing_nothing
from epidash.ui.view import View
from epidash.ui.words import Words

_ALIKE = 0.005  # Diseases whose figures differ by less are the same one, rounded.
_UNFINISHED = 1.001


@dataclass(frozen=True)
class Outcome:
    """Amounts are shares of the scenario's own population, and days count from its own day 0."""

    scenario: Scenario
    burden: Params | None
    """The burden tool's options. None for an outbreak, which has hospitals of its own."""

    @cached_property
    def run(self) -> Run:
        return service.run(self.scenario)

    @cached_property
    def ending(self) -> Ending:
        return ending_of(self.scenario, self.run)

    @cached_property
    def whole(self) -> Scenario:
        """With a horizon that holds the epidemic."""
        if self.ending.total > _UNFINISHED * self.ending.shown:
            with suppress(TooMuchWorkError):
                service.run(longer := self.scenario.changed(days=self.ending.until or MAX_DAYS))
                return longer
        return self.scenario

    @cached_property
    def summary(self) -> dict[str, Any]:
        return service.run(self.whole).summary

    @cached_property
    def hospitals(self) -> dict[str, Any]:
        found: dict[str, Any] = service.analyse("burden", self.whole, self.burden)["summary"]
        return found

    @cached_property
    def unchecked(self) -> "Outcome":
        return Outcome(doing_nothing(self.scenario), self.burden)

    @cached_property
    def disease(self) -> tuple[list[float], list[Any]]:
        """With nothing done: R0, R and the growth rate on day 0; then whatever else shapes the spread."""
        params = self.unchecked.scenario.params
        others = [getattr(params, name, None) or None for name in ("immunity_days", "birth_rate", "country")]
        others += [getattr(params, name, None) or None for name in ("season_strength", "imports_per_day")]
        if self.scenario.model.name == "outbreak":
            return [self.run.summary[name] for name in ("r0", "r_now", "growth_rate")], others
        spread = Spread.of(params)
        contacts = getattr(params, "f_before", 1.0)
        spread = spread._replace(routes=[r._replace(infections=contacts * r.infections) for r in spread.routes])
        return [spread.r0, spread.r_now, math.log(2) / (spread.doubling_days or math.inf)], others

    def has_the_disease_of(self, other: "Outcome") -> bool:
        (figures, others), (theirs, their_others) = self.disease, other.disease
        close = (math.isclose(a, b, rel_tol=_ALIKE, abs_tol=1e-6) for a, b in zip(figures, theirs, strict=True))
        return others == their_others and all(close)


@dataclass(frozen=True)
class Entry:
    outcome: Outcome
    other: Other
    say: Words
    """For its own population and day 0."""
    link: str

    @property
    def label(self) -> str:
        return self.other.label


@dataclass(frozen=True)
class Comparison:
    say: Words
    """For the common axes."""
    entries: Sequence[Entry]
    baseline: Entry

    @classmethod
    def of(cls, outcomes: Sequence[Outcome], links: Sequence[str], view: View, baseline: int) -> "Comparison":
        """`baseline` counts from 1."""
        scenarios = [outcome.scenario for outcome in outcomes]
        index = baseline - 1 if baseline <= len(scenarios) else 0
        dates = [scenario.params.start_date if view.time == "dates" else None for scenario in scenarios]
        say = Words(view, scenarios[index].params.population, 0, min(filter(None, dates)) if all(dates) else None)
        others = place(scenarios, say)
        say = replace(say, horizon=max(other.t[-1] for other in others))
        entries = [
            Entry(outcome, other, Words(view, outcome.scenario.params.population, say.horizon, date), link)
            for outcome, other, date, link in zip(outcomes, others, dates, links, strict=True)
        ]
        return cls(say, entries, entries[index])

    @cached_property
    def by_disease(self) -> list[list[Entry]]:
        groups: list[list[Entry]] = []
        for entry in self.entries:
            like = next((group for group in groups if group[0].outcome.has_the_disease_of(entry.outcome)), None)
            if like is None:
                groups.append([entry])
            else:
                like.append(entry)
        return groups

    @property
    def mixes_models(self) -> bool:
        return len({entry.outcome.scenario.model.name for entry in self.entries}) > 1
