"""What strategies lead to in the end, many at a time.

Each shares the epidemic before its start, takes S∞ from the closed form, and stops once no higher
peak can follow.
"""

from collections import defaultdict
from collections.abc import Collection
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from epidash import solver
from epidash.models.parallel import kernels as k
from epidash.models.parallel import theory
from epidash.models.parallel.params import ParallelParams, Stage
from epidash.models.parallel.system import initial_state, pack, system_of
from epidash.solver import MAXIMUM, NEVER, Array, work


class Outcomes(NamedTuple):
    """A value for each strategy; NaN where it is still on after 100 years."""

    s_final: Array
    peak: Array
    last_switch: Array
    worst_star: Array
    """The highest S/S*(t) from the start of the strategy on."""
    worst_bar: Array


class Strategies:
    """Variations on the strategy of `params`, all on the same epidemic."""

    def __init__(self, params: ParallelParams) -> None:
        self._params = params
        self._stages = _merged(params.stage_table().values())
        self._vector = pack(params, self._stages)

    def outcomes(
        self,
        starts: ArrayLike | None = None,
        *,
        ends: ArrayLike | None = None,
        q: ArrayLike | None = None,
        periods: ArrayLike | None = None,
        with_peak: bool = True,
    ) -> Outcomes:
        """The strategy moved to each of `starts`, whole; `ends` and `q` then replace a lockdown's own."""
        first = self._vector[k.SWITCHES]
        times = np.array(first if starts is None else starts, dtype=float, ndmin=1)
        vectors = np.tile(self._vector, (len(times), 1))
        vectors[:, k.SWITCHES :: 2] += (times - first)[:, None]
        vectors[:, k.SWITCHES] = times
        for column, values in ((k.SWITCHES + 2, ends), (k.SWITCHES + 1, q), (k.PERIOD, periods)):
            if values is not None:
                vectors[:, column] = values
        states, peaks = self._before(times, with_peak)
        vectors[:, k.HORIZON], vectors[:, k.PEAK] = self._params.days if with_peak else 0.0, peaks
        system = system_of(self._stages, stops_early=True)
        found, steps = k.outcomes(
            system.functions, system.weights, system.block, states, vectors, times, work.remaining()
        )
        work.spend(steps)
        return Outcomes(*np.ascontiguousarray(found.T))

    def final_by_length(self, starts: Array, lengths: Array) -> Array:
        """S∞ of the lockdown for each of the rising `lengths` (rows) and each start (columns)."""
        system = system_of(self._stages)
        r, r0 = np.array([stage.r for stage in self._stages]), theory.reproduction_number(self._stages)
        found = np.full((len(lengths), len(starts)), self._params._not_immune())
        if not self._params._anyone_infected():
            return found
        vector = self._vector.copy()
        vector[k.SWITCH_COUNT] = 1  # One long lockdown passes through the end state of every shorter one.
        for column, (start, state) in enumerate(zip(starts, self._before(starts, False)[0], strict=True)):
            vector[k.SWITCHES] = start
            ends = start + lengths
            solution = solver.solve(system, state, vector, ends[-1], ends, t_start=start, rtol=1e-8, keep_log=False)
            found[:, column] = k.final_if_lifted(solution.samples, r, r0)
        return found

    def _before(self, starts: Array, with_peak: bool) -> tuple[Array, Array]:
        """The state without measures at each start, and the peak until then or the horizon."""
        until = np.minimum(starts, self._params.days) if with_peak else starts
        grid, where = np.unique(np.concatenate([starts, until]), return_inverse=True)
        system = system_of(self._stages)
        vector = self._vector.copy()
        vector[k.SWITCHES] = NEVER
        free = solver.solve(system, initial_state(self._params, self._stages), vector, grid[-1], grid)
        states = np.maximum(free.samples[:, : system.size], 0.0)
        peaks = states[where[len(starts) :]] @ system.weights
        for row in free.log[free.log[:, 1] == MAXIMUM]:
            peaks = np.maximum(peaks, (until >= row[0]) * (row[2 : 2 + system.size] @ system.weights))
        return states[where[: len(starts)]], peaks


def _merged(stages: Collection[Stage]) -> list[Stage]:
    """Stages of equal length and q keep a fixed ratio, so one can stand for them all."""
    alike: dict[tuple[float, float | None], list[Stage]] = defaultdict(list)
    for stage in stages:
        alike[stage.infectious_days, stage.q].append(stage)
    merged = []
    for (days, q), group in alike.items():
        share = sum(stage.share for stage in group)
        merged.append(Stage(share, theory.reproduction_number(group) / share if share else 0.0, days, q))
    return merged
