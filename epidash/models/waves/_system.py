"""From parameters to the compiled system, and from its solution to named columns and a summary."""

from functools import cache
from typing import Any

import numpy as np

from epidash import solver
from epidash.models.model import Columns
from epidash.models.waves import _kernels as k
from epidash.models.waves import theory
from epidash.models.waves.params import WavesParams
from epidash.solver import Array, Solution, System

_COMPARTMENTS = ("S", "E0", "E", "I", "A", "R", "deaths")


@cache
def _system(ill_spread: bool, carriers_spread: bool, stops_early: bool) -> System:
    # A slow stage that infects nobody would keep the others from being rescaled, and they would underflow.
    spreading = [k.LATENT, k.EXPOSED, *[k.ILL] * ill_spread, *[k.CARRIER] * carriers_spread]
    return System(
        size=k.SIZE,
        rates=k.rates,
        react=k.react,
        observe=k.observe,
        observed_count=2,
        peak_of=[k.ILL],
        linear_when_tiny=spreading,
        **({"finished": k.settled} if stops_early else {}),
    )


def system_of(params: WavesParams, stops_early: bool = False) -> System:
    """With `stops_early`, it ends once no further wave can come."""
    return _system(params.beta_i > 0, params.beta_a > 0, stops_early)


def initial_state(params: WavesParams) -> Array:
    state = np.zeros(k.SIZE)
    state[k.EVER_INFECTED] = params.initial_exposed_share + params.initial_infectious_share
    state[k.SUSCEPTIBLE] = max(0.0, params._not_immune() - state[k.EVER_INFECTED])
    state[k.LATENT if params.has_latency else k.EXPOSED] = params.initial_exposed_share
    state[[k.ILL, k.CARRIER]] = params._first_cases()
    state[k.RECOVERED] = params.immune_share
    return state


def pack(params: WavesParams) -> Array:
    """The parameter vector of `_kernels`."""
    p, n = [0.0] * k.LENGTH, params.groups
    p[k.F_BEFORE], p[k.F_DURING], p[k.F_AFTER] = params.f_before, params.f_during, params.f_after
    p[k.T_START], p[k.T_END] = params.t_start, params.t_end
    p[k.BETA_E], p[k.BETA_I], p[k.BETA_A] = params.beta_e / n, params.beta_i / n, params.beta_a / n
    p[k.LATENT_RATE] = params.latent_rate if params.has_latency else 0.0
    p[k.TO_ILL], p[k.TO_CARRIER if params.has_carriers else k.TO_RECOVERED] = params.a_i, params.escape_rate
    p[k.GAMMA_I], p[k.GAMMA_A], p[k.MU] = params.gamma_i, params.gamma_a, params.mu
    p[k.BIRTHS], p[k.DEATHS] = params.birth_rate, params.death_rate
    return np.array(p)


def solve(params: WavesParams, grid: Array) -> Solution:
    return solver.solve(system_of(params), initial_state(params), pack(params), params.days, grid)


def columns(params: WavesParams, rows: Array) -> Columns:
    contacts, infection = rows[:, k.SIZE :].T
    r_contacts = contacts * theory.reproduction_number(params)
    return {
        **dict(zip(_COMPARTMENTS, rows.T, strict=False)),
        "f": contacts,
        "r_contacts": r_contacts,
        "r_effective": r_contacts * rows[:, k.SUSCEPTIBLE],
        "infectious": rows[:, k.ILL],
        "new_infections": infection,
        "infected_total": rows[:, k.EVER_INFECTED],
    }


def from_day_0(params: WavesParams, log: Array) -> Array:
    """The log with a first row for day 0: a wave that is falling by then counts, as peaking there."""
    first = np.zeros((1, log.shape[1]))
    first[0, 2 + k.ILL] = params._first_cases()[0]
    return np.concatenate([first, log])


def waves_of(params: WavesParams, solution: Solution, until: float) -> list[dict[str, float]]:
    """A solution that stopped before `until` has settled: its I goes on to fall to nothing."""
    found = k.waves(from_day_0(params, solution.log), 0.0 if solution.time < until else solution.state[k.ILL])
    return [{"day": day, "height": height} for day, height in found.tolist()]


def figures(_: WavesParams, solution: Solution) -> dict[str, float]:
    return {"deaths": float(solution.state[k.DEAD])}


def summary(params: WavesParams, solution: Solution) -> dict[str, Any]:
    return {
        "r0": theory.reproduction_number(params),
        **figures(params, solution),
        "waves": waves_of(params, solution, params.days),
        "one_peak_guaranteed": theory.one_peak_guaranteed(params),
    }
