"""The one rule for when an epidemic is over, and for when the time shown hides most of it.

It is over once all the infected, the incubating too, pass below one person: `Run.fade_day`. The equations count
people in fractions and can rebound from there, so what would follow is always worked out as well.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from epidash.errors import TooMuchWorkError
from epidash.models.model import Run
from epidash.models.params import MAX_DAYS
from epidash.models.scenario import Scenario
from epidash.models.testing.theory import final_size
from epidash.solver import work

_MOST_STEPS = 200_000
_REBOUND = 0.05  # Of the infections so far. Fewer than this after the fading change no headline.
_FEW_PEOPLE = 10
_NEGLIGIBLE = 1e-5
_FURTHER = 4


@dataclass(frozen=True)
class Ending:
    """Infections are shares of the population, counted from day 0."""

    population: float
    horizon: float
    fade_day: float | None
    by_fade: float
    shown: float
    total: float
    until: float | None = None
    """The day up to which `total` is counted. None where it is final."""

    @property
    def returns(self) -> bool:
        """Whether many infections follow the fading, and so rest on a fraction of a person."""
        return self.fade_day is not None and self._far_beyond(self.by_fade, _REBOUND)

    @property
    def is_over(self) -> bool:
        return self.fade_day is not None and not self.returns

    @property
    def mostly_later(self) -> bool:
        """Whether most infections lie past the horizon."""
        return self._far_beyond(self.shown, 1.0)

    def _far_beyond(self, so_far: float, times: float) -> bool:
        return self.total - so_far > max(times * so_far, _FEW_PEOPLE / self.population)


def ending_of(scenario: Scenario, run: Run) -> Ending:
    """For any model whose series are shares. `run` is that of `scenario`."""
    params, shown = scenario.params, run.summary["infected_total"]
    by_fade = float(np.interp(run.fade_day or params.days, run.series["t"], run.series["infected_total"]))
    total, until = _in_the_end(scenario, run)
    return Ending(params.population, params.days, run.fade_day, by_fade, shown, max(shown, total), until)


def held_back(r0: float, susceptible: float) -> float:
    """The wave that one new case would start with no measures. 0 where too few are susceptible."""
    return susceptible * final_size(r0 * susceptible)


def _in_the_end(scenario: Scenario, run: Run) -> tuple[float, float | None]:
    """Looks no further ahead than it must: a page asks at every move of a slider."""
    params, summary = scenario.params, run.summary
    if summary.get("s_final") is not None:
        return 1 - params.immune_share - summary["s_final"], None
    last_switch = max(summary.get("control_end") or 0.0, getattr(params, "t_end", 0.0))
    day, last = params.days, {name: float(values[-1]) for name, values in run.series.items()}
    while day < MAX_DAYS and not (day >= last_switch and _is_spent(scenario, summary, last)):
        further = MAX_DAYS if _is_renewed(params) else min(_FURTHER * max(day, last_switch), MAX_DAYS)
        try:
            day, last = float(further), _state_on(scenario, float(further))
        except TooMuchWorkError:
            return last["infected_total"], day
    infected = _infected(scenario, last)
    goes_on = infected * params.population >= 1 or (infected > 0 and last.get("r_effective", 0.0) > 1)
    return last["infected_total"], day if goes_on and day == MAX_DAYS else None


def _state_on(scenario: Scenario, day: float) -> dict[str, float]:
    model, params = scenario.model, scenario.params.model_copy(update={"days": day})
    with work.limit(_MOST_STEPS):
        rows = model.solve(params, np.array([0.0, day])).samples
    return {name: float(values[-1]) for name, values in model.columns(params, np.maximum(rows, 0.0)).items()}


def _infected(scenario: Scenario, state: dict[str, float]) -> float:
    return sum(state.get(name, 0.0) for name in scenario.model.infected)


def _is_renewed(params: Any) -> bool:
    """Whether the susceptible are."""
    return bool(getattr(params, "immunity_days", None) or getattr(params, "birth_rate", 0))


def _is_spent(scenario: Scenario, summary: dict[str, Any], state: dict[str, float]) -> bool:
    """Whether too few infections can follow to change any figure, once no measure is still to end."""
    infected = _infected(scenario, state)
    if _is_renewed(scenario.params):
        return bool(summary.get("disease_free_stable")) and infected * scenario.params.population < _NEGLIGIBLE
    unchecked = (summary["r0"] or math.inf) * state["S"] if scenario.model.name == "threshold" else math.inf
    return infected < _NEGLIGIBLE * state["infected_total"] * (1 - state.get("r_effective", unchecked))
