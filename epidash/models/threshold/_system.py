"""From parameters to the compiled system, and from its solution to columns and a summary."""

import math
from typing import Any

import numpy as np

from epidash import solver
from epidash.errors import TooMuchWorkError
from epidash.models.model import Columns, finite
from epidash.models.threshold import _kernels as k
from epidash.models.threshold import _theory as theory
from epidash.models.threshold._params import ThresholdParams
from epidash.models.threshold._theory import Rule
from epidash.solver import Array, Solution, System

_SYSTEM = System(
    size=6, rates=k.rates, react=k.react, guards=k.guards, guard_count=2, observe=k.observe, observed_count=1,
    finished=k.finished, peak_of=[k.INFECTIOUS],
)  # fmt: skip
_ORBIT_TIMES = np.r_[0, np.geomspace(0.02, 1e6, 800)]  # In units of the fastest rate's time.


def _state(s: float, i: float) -> list[float]:
    return [s, i, max(0.0, 1 - i - s), 0.0, i, 0.0]


def _pack(rule: Rule, margin: float, floor: float = 0.0) -> list[float]:
    # A margin too small to subtract is still a margin: it switches, and does not slide.
    lift = min(rule.threshold - margin, math.nextafter(rule.threshold, 0)) if margin else rule.threshold
    fixed = [rule.alpha, rule.beta, rule.kappa, rule.kappa0, rule.threshold, lift, rule.capacity, floor]
    return [*fixed, k.OFF, 0.0, math.nan, math.nan, math.nan, 0.0, math.nan, math.nan]


def solve(params: ThresholdParams, grid: Array) -> Solution:
    vector = _pack(Rule.of(params), params.hysteresis)
    solution = solver.solve(_SYSTEM, _state(*params.start), vector, params.days, grid, rtol=1e-10)
    if solution.params[k.SPELLS] > k.MAX_SPELLS:
        raise TooMuchWorkError(
            "hysteresis",
            f"With so small a margin, measures would switch on over {k.MAX_SPELLS:,} times. "
            "Use 0, which gives the limit of ever faster switching exactly, or a larger margin.",
        )
    return solution


def orbit(rule: Rule, s: float, i: float) -> tuple[Array, Array]:
    """S and I along Filippov's orbit from (`s`, `i`) until it has all but ended, through every corner."""
    grid = _ORBIT_TIMES / max(rule.alpha, rule.exit_rate, 1e-6)
    vector = _pack(rule, 0.0, 1e-3 * rule.threshold)
    solution = solver.solve(_SYSTEM, _state(s, i), vector, grid[-1], grid, rtol=1e-7)
    path = np.maximum(solution.samples[:, :2], 0.0)
    travelled = np.cumsum(np.abs(np.diff(path, axis=0)) @ (1, 1 / max(rule.capacity, solution.peak)))
    kept = np.r_[0, 1 + np.unique(np.floor(travelled * 50), return_index=True)[1], len(grid) - 1]
    order = np.argsort(np.r_[grid[kept], solution.log[:, 0]], kind="stable")
    susceptible, infectious = np.ascontiguousarray(np.r_[path[kept], solution.log[:, 2:4]][order].T)
    return susceptible, infectious


def columns(params: ThresholdParams, rows: Array) -> Columns:
    s, i, removed, quarantined, infected, _, w = rows.T
    return {
        "S": s,
        "I": i,
        "R": removed,
        "X": quarantined,
        "w": np.minimum(w, 1.0),
        "infectious": i,
        "new_infections": params.alpha * s * i,
        "infected_total": infected,
    }


def spells(curve: Columns) -> Array:
    """A row of start and end for each spell of a run's curve. One that is still on ends at infinity."""
    changes = np.flatnonzero(np.diff(curve["w"] > 0, prepend=False, append=False))
    return np.append(curve["t"], math.inf)[changes].reshape(-1, 2)


def figures(params: ThresholdParams, solution: Solution) -> dict[str, float]:
    p = solution.params
    return {"control_days": float(p[k.DAYS] + (params.days - p[k.BEGAN] if p[k.MODE] >= k.ON else 0.0))}


def summary(params: ThresholdParams, solution: Solution) -> dict[str, Any]:
    rule, p = Rule.of(params), solution.params.tolist()
    still_on = p[k.MODE] >= k.ON
    over_until = params.days if p[k.MODE] == k.OVER else p[k.OVER_UNTIL]
    worst = theory.worst_peak(rule)
    return {
        "r0": finite(rule.r0),
        "r_eff": finite(rule.r_eff),
        "region": theory.region(rule),
        "spells": int(p[k.SPELLS]),
        "control_start": finite(p[k.FIRST]),
        "control_end": None if still_on else finite(p[k.ENDED]),
        **figures(params, solution),
        "over_capacity_start": finite(p[k.OVER_FROM]),
        "over_capacity_days": finite(over_until - p[k.OVER_FROM]) or 0.0,
        "eventual_peak": theory.highest(rule, *params.start),
        "worst_peak": worst,
        "worst_case": theory.outcome(rule, worst),
        "kappa0_min": theory.kappa0_min(rule),
        "threshold_max": theory.threshold_max(rule),
        "kappa_critical": theory.kappa_critical(rule),
    }
