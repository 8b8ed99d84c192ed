"""What strategies lead to in the end, many at a time.

Each shares the epidemic before its start, takes S∞ from the closed form, and stops once no higher
peak can follow.
"""

from collections import defaultdict
from collections.abc import Collection
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from epidash.models.parallel import _series, _taylor, theory
from epidash.models.parallel import kernels as k
from epidash.models.parallel.params import ParallelParams, Stage
from epidash.models.parallel.system import initial_state, pack, system_of
from epidash.solver import NEVER, Array, work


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
        self._stages, self._vector, self._start = _prepared(params)
        self._system, self._stopping = system_of(self._stages), system_of(self._stages, stops_early=True)
        self._room = _series.room()

    def outcomes(
        self,
        starts: ArrayLike | None = None,
        *,
        ends: ArrayLike | None = None,
        q: ArrayLike | None = None,
        periods: ArrayLike | None = None,
        with_peak: bool = True,
        switches: Array | None = None,
    ) -> Outcomes:
        """The strategy moved to each of `starts`, whole; `ends` and `q` then replace a lockdown's own.

        `switches` replaces the whole strategy, with a row of pairs of time and q for each start.
        """
        first = self._vector[k.SWITCHES]
        times = np.array(first if starts is None else starts, dtype=float, ndmin=1)
        vectors = self._vector[None].repeat(len(times), axis=0)
        if starts is not None:
            vectors[:, k.SWITCHES :: 2] += (times - first)[:, None]
            vectors[:, k.SWITCHES] = times
        for column, values in ((k.SWITCHES + 2, ends), (k.SWITCHES + 1, q), (k.PERIOD, periods)):
            if values is not None:
                vectors[:, column] = values
        if switches is not None:
            vectors = np.ascontiguousarray(np.column_stack([vectors[:, : k.SWITCHES], switches]))
            vectors[:, k.SWITCH_COUNT] = switches.shape[1] // 2
        horizon = vectors[:, k.HORIZON] = self._params.days if with_peak else 0.0
        system, found = self._stopping, np.empty((len(k.OUTCOMES), len(times)))
        states, left = self._before(times, horizon), work.remaining()
        work.spend(_taylor.outcomes(system.functions, system.block, states, vectors, times, found, self._room, left))
        return Outcomes(*found)

    def final_by_length(self, starts: Array, lengths: Array) -> Array:
        """S∞ of the lockdown for each of the rising `lengths` (rows) and each start (columns)."""
        r, r0 = np.array([stage.r for stage in self._stages]), theory.reproduction_number(self._stages)
        found = np.full((len(lengths), len(starts)), self._params._not_immune())
        if not self._params._anyone_infected():
            return found
        for column, (start, state) in enumerate(zip(starts, self._before(starts, 0.0), strict=True)):
            vector = self._vector.copy()
            # One long lockdown passes through the end state of every shorter one.
            vector[k.SWITCH_COUNT], vector[k.SWITCHES] = 1, start
            found[:, column] = k.final_if_lifted(self._along(state, vector, float(start), start + lengths), r, r0)
        return found

    def _before(self, starts: Array, horizon: float) -> Array:
        """The state without measures at each start. In place of R is the peak until then or the horizon."""
        vector, order = self._vector.copy(), starts.argsort()
        vector[k.SWITCHES], vector[k.HORIZON], vector[k.PEAK] = NEVER, horizon, sum(self._start[2:-1])
        states = np.empty((len(starts), len(self._start)))
        states[order] = self._along(np.array(self._start), vector, 0.0, starts[order])
        return states

    def _along(self, state: Array, vector: Array, start: float, times: Array) -> Array:
        system, found = self._system, np.empty((len(times), len(state)))
        times, left = np.ascontiguousarray(times, dtype=float), work.remaining()
        steps = _taylor.along(system.functions, system.block, state, vector, start, times, found, self._room, left)
        work.spend(steps)
        return found


@lru_cache(maxsize=8)
def _prepared(params: ParallelParams) -> tuple[list[Stage], Array, list[float]]:
    """Shared by a page's run and its sweeps, which only read it."""
    stages = _merged(params.stage_table().values())
    return stages, pack(params, stages), initial_state(params, stages)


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
