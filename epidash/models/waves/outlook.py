"""The waves of the whole epidemic, past the time shown too: for one reopening, or for many at a time.

A short horizon would otherwise hide a second wave. Each run stops as soon as no further wave can come.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from epidash import solver
from epidash.models.params import MAX_DAYS
from epidash.models.waves import _kernels as k
from epidash.models.waves import theory
from epidash.models.waves._system import from_day_0, initial_state, pack, system_of, waves_of
from epidash.models.waves.params import WavesParams
from epidash.solver import NEVER, Array, Solution, work

_UNDERFLOWING = 1e-200


class Outlook(NamedTuple):
    waves: list[dict[str, float]]
    susceptible: float
    """S at reopening; NaN if that is after the last day counted."""
    unfinished: bool
    """Whether I is rising on the last day counted, or, without births, is bound to rise after it."""


class Reopenings(NamedTuple):
    """A row for each level of contacts and a column for each day; NaN where there is no such wave."""

    waves: Array
    last_day: Array
    later_over_first: Array
    susceptible: Array
    """S on each day of reopening."""
    steps: int


def last_day_counted(params: WavesParams) -> float:
    """With births, waves can recur without end, so only those of the time shown are counted."""
    return params.days if params.birth_rate else float(MAX_DAYS)


def _until_settled(params: WavesParams, until: float, grid: ArrayLike = ()) -> Solution:
    return solver.solve(system_of(params, stops_early=True), initial_state(params), pack(params), until, grid)


def outlook(params: WavesParams) -> Outlook:
    until = last_day_counted(params)
    solution = _until_settled(params, until, [params.t_end])
    susceptible = max(0.0, solution.samples[0, k.SUSCEPTIBLE]) if params.t_end <= until else math.nan
    unfinished = solution.time == until and _will_rise(params, solution.state)
    return Outlook(waves_of(params, solution, until), susceptible, unfinished)


def _will_rise(params: WavesParams, state: Array) -> bool:
    rising = params.a_i * state[k.EXPOSED] > params.exits.ill * state[k.ILL] * (1 + 1e-6)
    can_grow = state[k.SUSCEPTIBLE] * params.f_after * theory.reproduction_number(params) > 1
    return bool(rising or (can_grow and params.birth_rate == 0 and params._anyone_infected() and params.a_i > 0))


def peak(params: WavesParams) -> tuple[float, float]:
    """The height and the day of the highest I in the time shown."""
    solution = _until_settled(params, params.days)
    return solution.peak, solution.peak_time


def reopenings(params: WavesParams, days: Array, levels: Array) -> Reopenings:
    """The waves after reopening on each of the rising `days` to each of the `levels` of contacts."""
    system, vector, until = system_of(params, stops_early=True), pack(params), last_day_counted(params)
    vector[k.T_END] = NEVER  # Measures that never end pass through the state at every reopening.
    closed = solver.solve(system, initial_state(params), vector, days[-1], days)
    states = np.maximum(closed.samples[:, : k.SIZE], 0.0)
    compiled = (system.functions, system.weights, system.block)
    rtol = 1e-9 if params.birth_rate else 1e-7  # Only an equilibrium has ripples to tell from waves.
    found, total = [], 0
    for day, state in zip(days, states, strict=True):
        # A sample cannot hold infected who are too few for a double, so such a run starts again from day 0.
        shared = day <= until and state[system.block].max() > _UNDERFLOWING
        start, first = (day, state) if shared else (0.0, initial_state(params))
        vector[k.T_END] = day
        earlier = from_day_0(params, closed.log[closed.log[:, 0] < start])
        column, steps = k.reopenings(compiled, first, vector, start, earlier, levels, until, rtol, work.remaining())
        work.spend(steps)
        found.append(column)
        total += steps
    count, last_day, later_over_first = np.stack(found, axis=-1)
    return Reopenings(count, last_day, later_over_first, states[:, k.SUSCEPTIBLE].copy(), total)
