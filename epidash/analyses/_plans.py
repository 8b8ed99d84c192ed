"""The planner's searches: for one lockdown, and for two spells within the same days.

Peaks are those of the whole epidemic, so no result depends on the time shown.
"""

import math
from collections.abc import Callable
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import differential_evolution

from epidash.errors import TooMuchWorkError
from epidash.models.model import daily_grid
from epidash.models.parallel import system
from epidash.models.parallel.kernels import LAST_DAY
from epidash.models.parallel.outcomes import Strategies
from epidash.models.params import MAX_DAYS
from epidash.models.scenario import Scenario
from epidash.solver import Array, work

_SAFETY = 1 - 1e-6  # Keeps the plan under `max_peak` in a run of its own, which takes other steps.
_GOLDEN = (math.sqrt(5) - 1) / 2
_TIE = 1e-9
_POPULATION = 50
_PLANS = 6000  # About how many a whole search tries.


class Plans(NamedTuple):
    """A row for each plan. The first three have a column for each spell."""

    start: Array
    end: Array
    q: Array
    s_final: Array
    peak: Array

    def at(self, rows: Any) -> "Plans":
        return Plans(*(column[rows] for column in self))

    def joined(self, other: "Plans") -> "Plans":
        return Plans(*(np.concatenate(pair) for pair in zip(self, other, strict=True)))


class Search:
    def __init__(self, scenario: Scenario, limits: Any) -> None:
        self.lockdown = scenario.changed(strategy="finite", q_rule="fixed", t_start=0, t_end=0)
        self.limits = limits
        # A hard lockdown can put the next wave off for many times its own length.
        days = min(MAX_DAYS + 10 * limits.max_control_days, LAST_DAY)
        self._strategies = Strategies(self.lockdown.params.model_copy(update={"days": days}))
        starts = _likely_starts(self.lockdown.params)
        self._thinning = self._thinning_for(starts)
        self._starts = starts[:: -self._thinning][::-1]

    def _thinning_for(self, starts: Array) -> int:
        """How much coarser the grids must be for an epidemic so slow that each plan takes many steps."""
        with work.limit():
            left = work.remaining()
            probes = self.evaluate(starts[1::8, None], self.limits.max_control_days, [self.limits.min_q, 0.9])
            each = (left - work.remaining()) / len(probes.peak)
        return max(1, math.ceil(math.sqrt(_PLANS * each / left)))

    def evaluate(self, start: Any, length: Any, q: Any) -> Plans:
        """Lockdowns as they would be typed, with few decimals, and pulled inside the limits."""
        longest = self.limits.max_control_days
        start, length, q = (np.ravel(values) for values in np.broadcast_arrays(start, length, q))
        start = np.clip(start.round(2), 0, MAX_DAYS)
        end = np.minimum(
            start + np.where(length < longest, np.clip(length.round(2), 0, longest), longest), MAX_DAYS
        ).round(10)
        end = np.maximum(start, end - 1e-10 * (end - start > longest))  # Rounding may pass the limit.
        q = np.where(q > self.limits.min_q, np.clip(q.round(4), self.limits.min_q, 1), self.limits.min_q)
        found = self._strategies.outcomes(start, ends=end, q=q)
        return Plans(start[:, None], end[:, None], q[:, None], found.s_final, found.peak)

    def grid(self, lengths: Any, strengths: int) -> Plans:
        q = np.linspace(self.limits.min_q, 1, math.ceil(strengths / self._thinning) + 1)[:-1]
        return self.evaluate(self._starts[None, None, :], np.array(lengths)[:, None, None], q[None, :, None])

    def fits(self, plans: Plans) -> Any:
        return plans.peak <= (np.inf if self.limits.max_peak is None else self.limits.max_peak * _SAFETY)

    def cost(self, plans: Plans) -> Array:
        """Below 0 within the peak limit; above, the lower the peak the better."""
        return np.where(self.fits(plans), -plans.s_final, 1 + plans.peak)

    def least(self, plans: Plans) -> Plans:
        return plans.at([self.cost(plans).argmin()])

    def best(self, grid: Plans) -> Plans:
        """A longer lockdown never infects more, so the search is over start and strength, and is then cut short.

        The best plan often lies on a ridge where both waves touch the limit, which is too thin for a grid over both.
        So each strength gets its own best start, and the strengths close in on the best of those.
        """
        best, low, high = self.least(grid), self.limits.min_q, 1.0
        window = (0.0, float(self._starts[-1]))
        for count in (max(5, 24 // self._thinning), *[9 if self._thinning == 1 else 5] * 3):
            q = np.linspace(low, high, count)
            ridge = self._best_starts(q, window)
            best, top = self.least(best.joined(ridge)), int(self.cost(ridge).argmin())
            beside = slice(max(top - 1, 0), top + 2)
            low, high = q[beside][[0, -1]]
            window = (ridge.start[beside].min() - 2, ridge.start[beside].max() + 2)
            if work.remaining() < work.MAX_STEPS // 5:
                break
        return self._shortened(best)

    def can_fit(self) -> bool:
        """A quick look at whether any lockdown keeps the peak limit."""
        q = np.linspace(self.limits.min_q, 1, max(4, 13 // self._thinning))[:-1]
        return bool(self.fits(self._best_starts(q, (0.0, float(self._starts[-1])))).any())

    def _best_starts(self, q: Array, window: tuple[float, float]) -> Plans:
        """For each strength, golden-section search between the neighbours of the best of the likely starts."""
        longest = self.limits.max_control_days
        starts = np.unique(np.r_[window, self._starts[(self._starts > window[0]) & (self._starts < window[1])]])
        coarse = self.evaluate(starts[None, :], longest, q[:, None])
        top = self.cost(coarse).reshape(len(q), -1).argmin(axis=1)
        best = coarse.at(np.arange(len(q)) * len(starts) + top)
        low, high = starts[np.maximum(top - 1, 0)], starts[np.minimum(top + 1, len(starts) - 1)]
        while (high - low).max() > 0.02:
            at = best.start[:, 0]
            goes_up = high - at > at - low
            probe = np.where(goes_up, at + (1 - _GOLDEN) * (high - at), at - (1 - _GOLDEN) * (at - low))
            tried = self.evaluate(probe, longest, q)
            gains = self.cost(tried) < self.cost(best)
            edge = np.where(gains, at, probe)
            low, high = np.where(gains == goes_up, edge, low), np.where(gains == goes_up, high, edge)
            best = best.joined(tried).at(np.arange(len(q)) + len(q) * gains)
        return best

    def _shortened(self, plan: Plans) -> Plans:
        """The shortest lockdown that does as well."""
        lengths = np.unique(np.linspace(0, 1, 21)[:-1] * self.limits.max_control_days // 1)
        shorter = self.evaluate(plan.start, lengths, plan.q).joined(plan)
        return shorter.at([np.argmax(self.cost(shorter) <= self.cost(plan) + _TIE * self.fits(plan))])

    def two_spells(self, single: Plans) -> Plans | None:
        """Differential evolution over the first start, the split of the days, the pause and both strengths."""
        limits, tried = self.limits, []
        longest, latest = limits.max_control_days, float(self._starts[-1])
        pause = max(longest, latest - float(single.start[0, 0]))

        def cost(points: Array) -> Array:
            try:
                tried.append(plans := self._evaluate_two(*points))
            except TooMuchWorkError:  # The callback then ends the search.
                return np.ones(points.shape[1])
            # A slope in place of a wall at the limit lets the search move along it from both sides.
            return np.asarray(np.maximum(plans.peak / (limits.max_peak or np.inf) / _SAFETY - 1, 0) - plans.s_final)

        # The bounds reach past the limits, since the best plan is often exactly on one.
        strength = (limits.min_q - 0.05, 1.0)
        bounds = np.array([(-1, latest + 1), (0.02, 0.98), (-1, pause), strength, strength])
        rng = np.random.default_rng(0)
        seeds = rng.uniform(bounds[:, 0], bounds[:, 1], (_POPULATION, len(bounds)))
        seeds[:, 0] = single.start[0, 0] + rng.normal(0, 0.03 * latest + 0.5, _POPULATION)
        seeds[:, 2] *= rng.random(_POPULATION) ** 2
        seeds[0] = single.start[0, 0], 0.5, 0, single.q[0, 0], single.q[0, 0]
        evolve: Callable[..., Any] = differential_evolution  # Its type hints do not cover `vectorized`.
        with work.limit(work.remaining() * 3 // 4):
            evolve(
                cost, bounds, init=seeds, strategy="randtobest1bin", recombination=0.9, maxiter=70, tol=0, atol=1e-6,
                polish=False, vectorized=True, updating="deferred", rng=rng,
                callback=lambda intermediate_result: work.remaining() <= 0,
            )  # fmt: skip
        return self.least(reduce(Plans.joined, tried)) if tried else None

    def _evaluate_two(self, start: Array, split: Array, pause: Array, *strengths: Array) -> Plans:
        days = math.floor(100 * self.limits.max_control_days) / 100
        first = (split * days).round(2)
        steps = np.column_stack([np.maximum(start, 0), first, np.maximum(pause, 0), days - first]).round(2)
        times = np.minimum(steps.cumsum(axis=1).round(2), MAX_DAYS)
        over = (times[:, 1] - times[:, 0]) + (times[:, 3] - times[:, 2]) > self.limits.max_control_days
        times[:, 3] = np.maximum(times[:, 3] - 0.01 * over, times[:, 2]).round(2)  # Rounding may pass the limit.
        q = np.clip(np.column_stack(strengths).round(4), self.limits.min_q, 1)
        rows = np.ones((len(times), 8))
        rows[:, ::2], rows[:, 1::4] = times, q
        found = self._strategies.outcomes(times[:, 0], switches=rows)
        return Plans(times[:, ::2], times[:, 1::2], q, found.s_final, found.peak)


def _likely_starts(params: Any) -> Array:
    """Even steps until the unchecked epidemic is over, and closer ones while it runs."""
    t = daily_grid(MAX_DAYS, 2)
    longest = params.model_copy(update={"days": MAX_DAYS})
    infected = np.maximum.accumulate(system.columns(longest, system.solve(longest, t).samples)["infected_total"])
    progress = np.r_[np.geomspace(1e-3, 0.08, 9), np.linspace(0.12, 0.75, 14), 0.85, 0.97]
    during = np.interp(infected[0] + progress * (infected[-1] - infected[0]), infected, t)
    return np.unique(np.r_[np.linspace(0, during[-1], 13), during].round(2))
