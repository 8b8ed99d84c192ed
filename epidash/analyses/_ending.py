"""The one rule for when an epidemic is over, and for when the time shown hides most of it.

It is over once all the infected, the incubating too, pass below one person: `Run.fade_day`. The equations count
people in fractions and can rebound from there, so what would follow is always worked out as well.
"""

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
    total, until = _in_the_end(scenario, run.summary)
    return Ending(params.population, params.days, run.fade_day, by_fade, shown, max(shown, total), until)


def held_back(r0: float, susceptible: float) -> float:
    """The wave that one new case would start with no measures. 0 where too few are susceptible."""
    return susceptible * final_size(r0 * susceptible)


def _in_the_end(scenario: Scenario, summary: dict[str, Any]) -> tuple[float, float | None]:
    model, params = scenario.model, scenario.params
    if summary.get("s_final") is not None:
        return 1 - params.immune_share - summary["s_final"], None
    longest = params.model_copy(update={"days": float(MAX_DAYS)})
    try:
        with work.limit(_MOST_STEPS):
            rows = model.solve(longest, np.array([0.0, MAX_DAYS])).samples
    except TooMuchWorkError:
        return summary["infected_total"], params.days
    last = {name: float(values[-1]) for name, values in model.columns(longest, np.maximum(rows, 0.0)).items()}
    infected = sum(last.get(name, 0.0) for name in model.infected)
    goes_on = infected * params.population >= 1 or (infected > 0 and last.get("r_effective", 0.0) > 1)
    return last["infected_total"], float(MAX_DAYS) if goes_on else None
