"""How a parallel-stage strategy's outcome depends on its start, length and period."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from epidash.analyses.registry import Result, analysis
from epidash.errors import InputError
from epidash.models import params as declare
from epidash.models.parallel import theory
from epidash.models.parallel.outcomes import Outcomes, Strategies
from epidash.models.parallel.params import ParallelParams
from epidash.models.parallel.summary import spells
from epidash.models.params import MAX_DAYS, Params, Whole
from epidash.models.scenario import Scenario
from epidash.solver import Array

PARALLEL_MODELS = ("timing", "isolation", "stages")

_START_PRECISION = 0.05  # Days.
_NEAR = np.linspace(-0.8, 0.8, 9)


class SweepOptions(Params):
    start: float | None = declare.number(None, 0, MAX_DAYS, "First value", unit="days", null="Automatic")
    stop: float | None = declare.number(None, 0, MAX_DAYS, "Last value", unit="days", null="Automatic")
    points: Whole = declare.whole(200, 2, 2000, "Points", help="Evenly spaced, ends included.")

    def values(self, start: float, stop: float) -> Array:
        """The points, with `start` and `stop` where the user gave none."""
        start = start if self.start is None else self.start
        stop = max(start, stop) if self.stop is None else self.stop
        if stop < start:
            raise InputError("stop", f"The last value ({stop:g}) cannot be below the first ({start:g}).")
        return _evenly(start, stop, self.points).copy()


@lru_cache(maxsize=16)
def _evenly(start: float, stop: float, points: int) -> Array:
    return np.linspace(start, stop, points)


class MapOptions(Params):
    last_start: float | None = declare.number(None, 1, MAX_DAYS, "Last start", unit="day", null="Automatic")
    longest: float = declare.number(180, 1, MAX_DAYS, "Longest lockdown", unit="days")
    points: Whole = declare.whole(61, 2, 200, "Points along each side")


@analysis("start_sweep", PARALLEL_MODELS, SweepOptions, ignores=["t_start"], warm_up={"points": 2})
def start_sweep(scenario: Scenario, options: SweepOptions) -> Result:
    """S∞, the peak and the days under measures against the start day, with the best start.

    A lockdown keeps its end, so a start after it means no measures. A schedule moves as a whole.
    """
    params: ParallelParams = scenario.params
    fixed_end = params.strategy == "finite"
    starts = options.values(0, params.t_end if fixed_end else params.days)
    strategies = Strategies(params)

    def outcomes(times: Array, with_peak: bool) -> Outcomes:
        ends = np.maximum(times, params.t_end) if fixed_end else None
        return strategies.outcomes(times, ends=ends, with_peak=with_peak)

    found = outcomes(starts, True)
    return {
        "t_start": starts,
        "s_final": found.s_final,
        "peak_infectious": found.peak,
        "control_days": _control_days(params, starts, found),
        "best": _best(starts, found.s_final, lambda times: outcomes(times, False).s_final),
    }


def _control_days(params: ParallelParams, starts: Array, found: Outcomes) -> Array:
    if params.strategy in ("finite", "regulated"):
        return found.last_switch - starts
    return np.full(len(starts), sum(end - start for start, end in spells(params, None)), dtype=float)


def _best(starts: Array, s_final: Array, evaluate: Callable[[Array], Array]) -> Result:
    """The best of the points, refined between its neighbours."""
    best = int(np.fmax(s_final, -1.0).argmax())
    if math.isnan(s_final[best]):
        return {"t_start": None, "s_final": None}
    start, height, reach = starts[best], s_final[best], starts[1] - starts[0]
    while reach > _START_PRECISION:
        near = np.minimum(np.maximum(start + reach * _NEAR, starts[0]), starts[-1])
        heights = np.fmax(evaluate(near), 0.0)
        if heights[best := int(heights.argmax())] > height + 1e-9:
            start, height = near[best], heights[best]
        reach /= 5
    return {"t_start": start, "s_final": height}


def _as_lockdown(params: ParallelParams) -> Strategies:
    return Strategies(params if params.strategy == "finite" else params.model_copy(update={"strategy": "finite"}))


@analysis("length_sweep", PARALLEL_MODELS, SweepOptions, ignores=["t_end", "strategy", "days"], warm_up={"points": 2})
def length_sweep(scenario: Scenario, options: SweepOptions) -> Result:
    """S∞ against the length of a lockdown that begins on `t_start`."""
    lengths = options.values(0, 180)
    s_final = _as_lockdown(scenario.params).final_by_length(np.array([scenario.params.t_start]), lengths)
    return {"length": lengths, "s_final": s_final[:, 0]}


@analysis(
    "period_sweep", PARALLEL_MODELS, SweepOptions, ignores=["period", "strategy"], warm_up={"start": 60, "points": 2}
)
def period_sweep(scenario: Scenario, options: SweepOptions) -> Result:
    """S∞ and the days under measures of the regulated strategy against the time between reviews."""
    periods = options.values(1, 120)
    if periods[0] < 0.5:
        raise InputError("start", "The time between reviews must be at least half a day.")
    starts = np.full(len(periods), scenario.params.t_start)
    regulated = Strategies(scenario.params.model_copy(update={"strategy": "regulated"}))
    found = regulated.outcomes(starts, periods=periods, with_peak=False)
    return {"period": periods, "s_final": found.s_final, "control_days": found.last_switch - starts}


@analysis(
    "start_length_map", PARALLEL_MODELS, MapOptions, ignores=["t_start", "t_end", "strategy"], warm_up={"points": 2}
)
def start_length_map(scenario: Scenario, options: MapOptions) -> Result:
    """S∞ of a lockdown over its length (rows) and its start (columns)."""
    starts = np.linspace(0, options.last_start or scenario.params.days, options.points)
    lengths = np.linspace(0, options.longest, options.points)
    return {
        "t_start": starts,
        "length": lengths,
        "s_final": _as_lockdown(scenario.params).final_by_length(starts, lengths),
        "s_star": theory.s_star(scenario.params.stage_table().values()),
    }
