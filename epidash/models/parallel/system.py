"""From parameters to the compiled system, and from its samples to named columns."""

import math
from collections.abc import Collection
from functools import cache

import numpy as np

from epidash import solver
from epidash.models.model import Columns
from epidash.models.parallel import kernels as k
from epidash.models.parallel import theory
from epidash.models.parallel.params import ParallelParams, Stage
from epidash.solver import NEVER, Array, Solution, System


@cache
def _system(transmits: tuple[bool, ...], stops_early: bool) -> System:
    stages = range(2, 2 + len(transmits))
    return System(
        size=len(transmits) + 3,
        rates=k.rates,
        react=k.react,
        observe=k.observe,
        observed_count=4,
        peak_of=stages,
        linear_when_tiny=[1, *(i for i, active in zip(stages, transmits, strict=True) if active)],
        **({"finished": k.settled} if stops_early else {}),
    )


def system_of(stages: Collection[Stage], stops_early: bool = False) -> System:
    return _system(tuple(stage.r > 0 for stage in stages), stops_early)


def initial_state(params: ParallelParams, stages: Collection[Stage]) -> list[float]:
    """The infectious are shared out as at a steady level of cases. The state's R leaves out the immune of day 0."""
    exposed, infectious = params.initial_exposed / params.population, params.initial_infectious / params.population
    held = [stage.share * stage.infectious_days for stage in stages]
    susceptible = max(0.0, 1 - exposed - infectious - params.immune_share)
    return [susceptible, exposed, *(infectious * part / sum(held) for part in held), 0.0]


def planned_switches(params: ParallelParams) -> list[tuple[float, float]]:
    """When q changes and to what. A regulated strategy lists only its first review."""
    if params.strategy == "none":
        return [(0.0, 1.0)]
    if params.strategy == "schedule":
        times = sorted({time for measure in params.measures for time in (measure.start, measure.end)}) or [0.0]
        return [(t, math.prod(m.q for m in params.measures if m.start <= t < m.end)) for t in times]
    if params.strategy == "regulated":
        return [(params.t_start, k.HOLD)]
    critical = min(1.0, theory.s_star(params.stage_table().values()))
    first = (params.t_start, {"critical": critical, "hold": k.HOLD, "fixed": params.q}[params.q_rule])
    return [first, (params.t_end, 1.0)] if params.strategy == "finite" else [first]


def pack(params: ParallelParams, stages: Collection[Stage]) -> Array:
    """The parameter vector of `kernels`."""
    switches = planned_switches(params)
    p = [0.0] * k.SWITCHES
    own_q_applies = params.strategy in ("permanent", "finite")
    for i, stage in enumerate(stages):
        p[k.SHARE + i], p[k.GAMMA + i], p[k.R + i] = stage.share, 1 / stage.infectious_days, stage.r
        p[k.OWN_Q + i] = stage.q if own_q_applies and stage.q is not None else math.nan
    rates = p[k.GAMMA : k.GAMMA + len(stages)]
    p[k.STAGES], p[k.SLOWEST], p[k.FASTEST] = len(stages), min(rates), max(rates)
    p[k.SIGMA], p[k.S_STAR] = 1 / params.incubation_days, theory.s_star(stages)
    p[k.PERIOD] = params.period if params.strategy == "regulated" else 0.0
    p[k.SWITCH_COUNT], p[k.NEXT] = len(switches), NEVER
    return np.array(p + [value for switch in switches for value in switch])


def solve(params: ParallelParams, grid: Array) -> Solution:
    stages = params.stage_table().values()
    return solver.solve(system_of(stages), initial_state(params, stages), pack(params, stages), params.days, grid)


def columns(params: ParallelParams, rows: Array) -> Columns:
    names = ["S", "E", *params.stage_table(), "R"]
    q, infection, rho, _ = rows[:, len(names) :].T
    return {
        **dict(zip(names, rows.T, strict=False)),
        "R": rows[:, len(names) - 1] + params.immune_share,
        "q": q,
        "r_effective": rho * rows[:, 0],
        "infectious": rows[:, 2 : len(names) - 1].sum(axis=1),
        "new_infections": infection,
        "infected_total": rows[:, 1 : len(names)].sum(axis=1),
    }
