"""Finds the lockdown that infects fewest people within the user's limits."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import differential_evolution

from epidash.analyses.registry import Result, analysis
from epidash.analyses.sweeps import PARALLEL_MODELS
from epidash.models import params as declare
from epidash.models.model import daily_grid
from epidash.models.parallel import system
from epidash.models.parallel.outcomes import Strategies
from epidash.models.params import MAX_DAYS, Params
from epidash.models.scenario import Scenario
from epidash.solver import Array, work

_SAFETY = 1 - 1e-6  # Keeps the plan under `max_peak` in a run of its own, which takes other steps.
_LENGTH_SHARES = (0.25, 0.5, 0.75)
_POPULATION = 36


def peak_limit(default: float | None) -> Any:
    return declare.share(
        default, "Most infectious at once", unit="share of the population", slider=(0.001, 0.1, 0.0005),
        null="No limit", unset=0.02, help="Within the time shown. 0.02 is 2%.",
    )  # fmt: skip


def strength_limit(default: float) -> Any:
    return declare.share(default, "Fewest contacts kept", symbol="q", help="How strict a lockdown may be.")


class PlannerOptions(Params):
    max_peak: float | None = peak_limit(None)
    max_control_days: float = declare.number(90, 0, MAX_DAYS, "Longest lockdown", unit="days", slider=(0, 365, 1))
    min_q: float = strength_limit(0)


class _Plans(NamedTuple):
    start: Array
    end: Array
    q: Array
    s_final: Array
    peak: Array

    def row(self, index: int = 0) -> Result:
        start, end, q, s_final, peak = (float(column[index]) for column in self)
        times = {"t_start": start, "t_end": end, "control_days": end - start}
        return {**times, "q": q, "s_final": s_final, "peak_infectious": peak}


class _Search:
    """A grid over start, length and q, then differential evolution from its best points."""

    def __init__(self, scenario: Scenario, limits: PlannerOptions) -> None:
        self.lockdown = scenario.changed(strategy="finite", q_rule="fixed", t_start=0, t_end=0)
        self._strategies, self._limits = Strategies(self.lockdown.params), limits
        self._starts = _likely_starts(self.lockdown.params)

    def evaluate(self, start: Any, length: Any, q: Any) -> _Plans:
        """Plans as they would be typed, with few decimals, and pulled inside the limits."""
        limits = self._limits
        start, length, q = (np.ravel(values) for values in np.broadcast_arrays(start, length, q))
        start = np.clip(start.round(2), 0, self.lockdown.params.days)
        end = np.minimum(start + np.clip(length.round(2), 0, limits.max_control_days), MAX_DAYS).round(10)
        end = np.maximum(start, end - 1e-10 * (end - start > limits.max_control_days))  # Rounding may pass the limit.
        q = np.clip(q.round(4), limits.min_q, 1)
        found = self._strategies.outcomes(start, ends=end, q=q)
        return _Plans(start, end, q, found.s_final, found.peak)

    def grid(self, lengths: Any, strengths: int = 11) -> _Plans:
        q = np.linspace(self._limits.min_q, 1, strengths + 1)[:-1]
        return self.evaluate(self._starts[None, :, None], np.array(lengths)[:, None, None], q[None, None, :])

    def fits(self, plans: _Plans) -> Any:
        return plans.peak <= (np.inf if self._limits.max_peak is None else self._limits.max_peak * _SAFETY)

    def cost(self, plans: _Plans) -> Array:
        """Below 0 within the peak limit; above, the lower the peak the better. Ties go to lighter measures."""
        burden = 1e-11 * (plans.end - plans.start) * (2 - plans.q)
        return np.where(self.fits(plans), burden - plans.s_final, 1 + plans.peak)

    def best(self, grid: _Plans) -> _Plans:
        order = np.argsort(self.cost(grid), kind="stable")
        # Half are the best of all and half the best for their start, so that a second hollow is not missed.
        by_start = order[np.sort(np.unique(grid.start[order], return_index=True)[1])]
        seeds = np.r_[by_start[: _POPULATION // 2], order[~np.isin(order, by_start)]][:_POPULATION]
        longest, reserve = self._limits.max_control_days, work.remaining() // 5
        # The bounds reach past the limits, since the best plan is often exactly on one.
        bounds = [(-1, self.lockdown.params.days + 1), (-1, 1.1 * longest + 1), (self._limits.min_q - 0.05, 1.01)]
        evolve: Any = differential_evolution  # Its type hints do not cover `vectorized`.
        found = evolve(
            lambda points: self.cost(self.evaluate(*points)),
            bounds,
            init=np.column_stack([grid.start, grid.end - grid.start, grid.q])[seeds],
            strategy="randtobest1bin", recombination=0.9, maxiter=70, tol=0, atol=1e-8, polish=False,
            vectorized=True, updating="deferred", rng=np.random.default_rng(0),
            callback=lambda intermediate_result: work.remaining() < reserve,
        )  # fmt: skip
        return self.evaluate(*found.x)


def _likely_starts(params: Any) -> Array:
    """Even steps until the unchecked epidemic is over, and closer ones while it runs."""
    t = daily_grid(params.days, 2)
    infected = system.columns(params, system.solve(params, t).samples)["infected_total"]
    progress = np.r_[np.geomspace(1e-3, 0.08, 9), np.linspace(0.12, 0.75, 14), 0.85, 0.97]
    during = np.interp(infected[0] + progress * (infected[-1] - infected[0]), infected, t)
    return np.unique(np.r_[np.linspace(0, during[-1], 13), during].round(2))


def _front(grid: _Plans, lengths: list[float]) -> list[Result]:
    """For each length, the plans that no other beats on both peak and infections."""
    fronts = []
    for length, part in zip(lengths, np.split(np.arange(len(grid.peak)), len(lengths)), strict=True):
        order = part[np.lexsort((-grid.s_final[part], grid.peak[part]))]
        kept = order[grid.s_final[order] > np.r_[-1, np.maximum.accumulate(grid.s_final[order])[:-1]] + 1e-9]
        kept = kept[np.r_[grid.peak[kept][1:] > 1.02 * grid.peak[kept][:-1], True]]  # One for each level of the peak.
        plans = _Plans(*(column[kept] for column in grid))
        columns = {"t_start": plans.start, "q": plans.q, "s_final": plans.s_final, "peak_infectious": plans.peak}
        fronts.append({"control_days": length, **columns})
    return fronts


def _unmet(scenario: Scenario, limits: PlannerOptions, closest: _Plans) -> Result:
    """Which other limit, eased alone, would let the peak limit be met."""
    eased = {"min_q": 0.0, "max_control_days": max(limits.max_control_days, scenario.params.days)}
    would_help = []
    for name, value in eased.items():
        search = _Search(scenario, looser := limits.model_copy(update={name: value}))
        if looser != limits and search.fits(search.grid([looser.max_control_days], 8)).any():
            would_help.append(name)
    lowest = float(closest.peak[0])
    message = f"max_peak cannot be met: within the other limits, the lowest peak found is {lowest:.4g}."
    return {"limit": "max_peak", "message": message, "closest": closest.row(), "would_help": would_help}


@analysis(
    "planner", PARALLEL_MODELS, PlannerOptions, heavy=True, warm_up={"max_control_days": 0, "min_q": 1},
)  # fmt: skip
def planner(scenario: Scenario, limits: PlannerOptions) -> Result:
    """The lockdown with the fewest ever infected within the limits, the trade-offs, and a week early or late."""
    search = _Search(scenario, limits)
    lengths = sorted({limits.max_control_days, *(share * limits.max_control_days // 1 for share in _LENGTH_SHARES)})
    grid = search.grid(lengths, 11 if limits.min_q < 1 else 1)
    plan = search.best(grid) if limits.max_control_days > 0 else search.evaluate(0, 0, 1)
    result: Result = {"feasible": bool(search.fits(plan)[0]), "front": _front(grid, lengths)}
    if not result["feasible"]:
        return {**result, "best": None, "unmet": _unmet(scenario, limits, plan)}
    best = plan.row()
    chosen = search.lockdown.changed(t_start=best["t_start"], t_end=best["t_end"], q=best["q"])
    moved = search.evaluate(plan.start + np.array([-7, 7]), best["control_days"], plan.q)
    to_the_end = Strategies(chosen.changed(days=MAX_DAYS).params).outcomes().peak[0]
    return {
        **result,
        "best": {**best, "peak_in_ten_years": to_the_end, "scenario": replace(chosen, name="").document()},
        "week_early": moved.row(0),
        "week_late": moved.row(1),
    }
