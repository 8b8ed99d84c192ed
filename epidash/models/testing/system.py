"""From parameters to the compiled system, and from its solution to named columns and a summary."""

from functools import cache
from typing import Any

import numpy as np

from epidash import solver
from epidash.models.model import Columns, switches
from epidash.models.testing import _kernels as k
from epidash.models.testing.params import TestingParams
from epidash.solver import NEVER, Array, Solution, System

COMPARTMENTS = ("S", "E", "I_a", "I_p", "U_a", "D_a", "U_p", "D_p")
_CENTURY = 36_500.0


@cache
def _system(a_transmits: bool, p_transmits: bool, stops_early: bool = False) -> System:
    return System(
        size=k.SIZE,
        rates=k.rates,
        react=k.react,
        guards=k.guards,
        guard_count=2,
        observe=k.observe,
        observed_count=2,
        peak_of=(k.I_A, k.I_P),
        linear_when_tiny=[k.E, *[k.I_A] * a_transmits, *[k.I_P] * p_transmits],
        **({"finished": k.burnt_out} if stops_early else {}),
    )


def _initial_state(params: TestingParams) -> list[float]:
    shares = [people / params.population for people in params.initial_people()]
    return [max(0.0, params._not_immune() - sum(shares)), *shares, 0.0]


def _pack(params: TestingParams) -> list[float]:
    """The parameter vector of `_kernels`."""
    sigma, asymptomatic, presymptomatic = params.disease()
    duration = NEVER if params.duration is None else params.duration
    return [
        sigma, *asymptomatic, *presymptomatic, params.u, params.r, params.ramp_days, duration,
        params.trigger_cases / params.population, 1 / params.population,
        NEVER if params.t_start is None else params.t_start, 0.0,
    ]  # fmt: skip


def solve(params: TestingParams, grid: Array) -> Solution:
    system = _system(params.beta_a > 0, params.beta_p > 0)
    return solver.solve(system, _initial_state(params), _pack(params), params.days, grid)


def _under_steady_measures(params: TestingParams, u: float, r: float) -> Solution:
    p = _pack(params)
    p[k.U], p[k.R], p[k.RAMP], p[k.DURATION], p[k.BEGIN] = u, r, 0.0, NEVER, 0.0
    system = _system(params.beta_a > 0, params.beta_p > 0, stops_early=True)
    return solver.solve(system, _initial_state(params), p, _CENTURY, rtol=1e-6, keep_log=False)


def steady_outcome(params: TestingParams, u: float, r: float) -> tuple[float, float]:
    """The final size and the peak if `u`, which may exceed 1, and `r` hold from day 0. NaN past 100 years."""
    solution = _under_steady_measures(params, u, r)
    if solution.time >= _CENTURY:
        return np.nan, np.nan
    return float(solution.state[k.E : k.CLOCK].sum()), solution.peak


def columns(params: TestingParams, rows: Array) -> Columns:
    named = dict(zip(COMPARTMENTS, rows.T, strict=False))
    s, silent, ill = named["S"], named["I_a"], named["I_p"]
    u, r = rows[:, k.SIZE :].T
    new_confirmed = r * params.nu_a * silent + (params.gamma_p + r * params.nu_p) * ill
    return {
        **named,
        **({"R": np.full_like(s, params.immune_share)} if params.immune_share else {}),
        "u": u,
        "r": r,
        "r_effective": params.disease().reproduction(u, r) * s,
        "infectious": silent + ill,
        "new_infections": u * (params.beta_a * silent + params.beta_p * ill) * s,
        "infected_total": rows[:, k.E : k.CLOCK].sum(axis=1),
        "confirmed": named["D_a"] + named["D_p"] + named["U_p"],
        "new_confirmed": new_confirmed,
        "tests_random": r,
        "tests_traced": r * params.contacts_per_case * new_confirmed,
    }


def _extinct_day(solution: Solution) -> float | None:
    one_person = solution.params[k.ONE_PERSON]
    if solution.peak > one_person:
        for time, _, *state in switches(solution).tolist():
            if time > solution.peak_time and state[k.I_A] + state[k.I_P] <= one_person:
                return float(time)
    return None


def figures(_: TestingParams, solution: Solution) -> dict[str, float]:
    return {"confirmed_total": float(solution.state[[k.D_A, k.D_P, k.U_P]].sum())}


def summary(params: TestingParams, solution: Solution) -> dict[str, Any]:
    disease = params.disease()
    start = None if solution.params[k.BEGIN] == NEVER else float(solution.params[k.BEGIN])
    return {
        "r0": disease.reproduction(1.0, 0.0),
        "r_target": disease.reproduction(params.u, params.r),
        "growth_rate_free": disease.growth_rate(1, 0),
        "growth_rate_target": disease.growth_rate(params.u, params.r),
        "control_start": start,
        "control_end": None if start is None or params.duration is None else start + params.duration,
        "control_days": params.duration if start is not None and params.has_measures else 0.0,
        **figures(params, solution),
        "extinct_day": _extinct_day(solution),
    }
