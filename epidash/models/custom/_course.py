"""Integrates a typed model. Nothing is known of its equations, so it goes in short stretches and is watched."""

import math
from collections.abc import Mapping, Sequence
from functools import lru_cache

import numpy as np

from epidash.flows._notation import LARGEST, TypedModel
from epidash.flows._program import Change, Program
from epidash.models.custom import _failures
from epidash.models.custom._params import CustomParams, Measure
from epidash.solver import Array, Solution, integrate, work

MOST_WORK = 1_250_000
"""For one run: a quarter of what a request may take."""

RTOL = 1e-8

_LITTLE_WORK = 100_000
_STRETCH = 1000  # Steps.
_STUCK = 1e-9  # Days gained in a stretch.
_HOP = 1e-6  # Days.
_MOST_HOPS = 200
_WORK_PER_NAME = 6


@lru_cache(maxsize=32)
def _compiled(typed: TypedModel) -> Program:
    return Program(typed.declaration)


class Course:
    """A scenario made ready to run, perhaps with other numbers for some settings, or other measures."""

    def __init__(
        self, params: CustomParams, changed: Mapping[str, float] | None = None,
        measures: Sequence[Measure] | None = None, typed: TypedModel | None = None,
    ) -> None:  # fmt: skip
        """`typed` stands in for the text's own model."""
        self.typed, self.days = typed or params.typed, params.days
        work.spend(_WORK_PER_NAME * self.typed.size)
        self.program = _compiled(self.typed)
        self.names = list(self.typed.declaration.compartments)
        self.values = self.typed.start(changed)
        self.state = np.array([self.values[name] for name in self.names])
        rows = params.measures if measures is None else measures
        self._spells = [
            (
                params.parameter(row.parameter, "measures"),
                row.factor,
                row.start,
                math.inf if row.end is None else row.end,
            )
            for row in rows
        ]
        self.changes = [
            Change(day, name, self.values_on(day)[name])
            for name, _, *days in self._spells
            for day in days
            if day < math.inf
        ]
        self._no_block = np.zeros(len(self.names), dtype=bool)  # Nothing is known to stay linear when tiny.
        self.p = self.program.pack(self.values, self.changes)

    def values_on(self, day: float) -> dict[str, float]:
        """The values of day 0, with the parameters as the measures have them on `day`."""
        values = self.values | {"time": day}
        for name, factor, start, end in self._spells:
            if start <= day < end:
                values[name] *= factor
        return values

    def slopes(self, states: Array, day: float) -> Array:
        """The change a day at each row of `states`."""
        work.spend(len(states) * self.program._step_cost // 3)
        blocks = math.ceil(len(states) * len(self.p) / 1e6)  # Every register of every row comes back.
        return np.concatenate(
            [self.program.evaluate(part, self.p, day).slopes for part in np.array_split(states, blocks)]
        )

    def solve(
        self, grid: Array, peak_of: Sequence[str] = (), *, rtol: float = RTOL, keep_log: bool = False,
        since: tuple[float, Array] | None = None, most_work: int = MOST_WORK,
    ) -> Solution:  # fmt: skip
        """To the last time of `grid`, from day 0 or `since` a day and its state. `peak_of` are summed for the peak."""
        t, state = since or (0.0, self.state)
        y, p, end = state.copy(), self.p.copy(), float(grid[-1])
        functions, cost = self.program.functions, self.program._step_cost
        weights = np.array([float(name in peak_of) for name in self.names])
        samples, logs = np.empty((len(grid), len(y))), []
        peak, peak_time, spent, hops = -math.inf, t, 0, 0
        allowed = min(work.remaining(), most_work)
        while True:
            since_day, done = t, int(grid.searchsorted(t))
            most = min(_STRETCH, (allowed - spent) // cost)
            t, height, day, steps, log = integrate(
                functions, 0, weights, self._no_block, y, p, t, end, grid[done:], samples[done:], keep_log, rtol, most
            )
            logs.append(log)
            spent += steps * cost
            if height > peak:
                peak, peak_time = height, day
            is_stuck = t < end and t - since_day < _STUCK and most == _STRETCH
            if not all(abs(amount) <= LARGEST for amount in y.tolist()) or (t < end and spent > allowed) or is_stuck:
                hopped = self._hop(t, y) if is_stuck and hops < _MOST_HOPS else None
                if hopped is None:
                    # A run that has had little when the request's work is used up is not the one to blame.
                    work.spend(min(spent, allowed) if spent > _LITTLE_WORK else spent)
                    raise _failures.explain(self, t, y, is_stuck)
                samples[np.searchsorted(grid, t) :] = y
                t, y, hops = min(t + _HOP, end), hopped, hops + 1
            elif t >= end:
                work.spend(spent)
                return Solution(samples, np.concatenate(logs) if len(logs) > 1 else log, peak, peak_time, t, y, p)

    def _hop(self, t: float, y: Array) -> Array | None:
        """The state a moment later, if it hardly differs.

        The solver's error is relative, so it cannot pass a corner, as of `max(0, time - 30)`, where a compartment
        leaves or reaches zero.
        """
        change = _HOP * self.program.evaluate(y, self.p, t).slopes[0]
        if (
            not np.abs(change).max() <= 1e-4 * (max(np.abs(y).max(), self.state.max()) or 1.0)
            or np.abs(y).max() > LARGEST
        ):
            return None
        return np.asarray(np.where(y >= 0, np.maximum(y + change, 0.0), y + change))
