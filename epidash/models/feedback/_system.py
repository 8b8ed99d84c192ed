"""From parameters to the compiled system, and from its samples to named columns."""

import numpy as np
from numpy.typing import ArrayLike

from epidash import solver
from epidash.models.feedback import _kernels as k
from epidash.models.feedback._params import EVERYONE, FeedbackParams
from epidash.models.model import Columns
from epidash.solver import Array, Solution, System

SYSTEM = System(
    size=6, rates=k.rates, react=k.react, guards=k.guards, guard_count=3, observe=k.observe, observed_count=1,
    peak_of=[2], linear_when_tiny=[1, 2],
)  # fmt: skip

_RTOL = 5e-9
_VARIABLE = {"beta": (k.BETA, 1.0), "v0": (k.STRENGTH, 1.0), "i_max_per_100k": (k.LEVELS + 1, EVERYONE)}


def knots(params: FeedbackParams) -> list[tuple[float, float]]:
    """The corners of the rule, from the left: the share infectious, and v as a share of the rule's strength."""
    if params.strategy == "decreasing":
        return [(0.0, 1.0), (params.i_max_per_100k / EVERYONE, 0.0)]
    if params.strategy == "custom":
        return sorted({(point.infectious_per_100k / EVERYONE, point.v) for point in params.points}) or [(0.0, 0.0)]
    return [(0.0, 0.0 if params.strategy == "none" else 1.0)]


def pack(params: FeedbackParams) -> Array:
    """The parameter vector of `_kernels`."""
    p, corners = [0.0] * k.SIZE, knots(params)
    p[k.BETA], p[k.K], p[k.ALPHA] = params.beta, params.k, params.alpha
    p[k.GAMMA] = 1 / params.immunity_days if params.immunity_days else 0.0
    p[k.STRENGTH] = 1.0 if params.strategy == "custom" else params.v0
    p[k.HALF] = params.half_level_per_100k / EVERYONE if params.strategy == "increasing" else 0.0
    p[k.KNOT_COUNT], p[k.STOPS] = len(corners), params.stop_at_extinction
    for index, (level, height) in enumerate(corners):
        p[k.LEVELS + index], p[k.HEIGHTS + index] = level, height
    return np.array(p)


def pack_many(params: FeedbackParams, **values: Array) -> Array:
    """A vector for each of the values of `beta`, `v0` or `i_max_per_100k`, which must apply to the strategy."""
    vectors = np.tile(pack(params), (max(map(len, values.values())), 1))
    for name, column in values.items():
        index, unit = _VARIABLE[name]
        vectors[:, index] = column / unit
    return vectors


def rule(params: FeedbackParams, levels: ArrayLike) -> Array:
    """v at each share infectious."""
    return np.asarray(k.rule_at(pack(params), np.array(levels, dtype=float, ndmin=1))[0])


def start(params: FeedbackParams) -> tuple[float, float, float]:
    """S, E and I on day 0."""
    exposed, infectious = params.initial_exposed_per_100k, params.initial_infectious_per_100k
    given = params.initial_susceptible_per_100k
    susceptible = max(0.0, EVERYONE - exposed - infectious) if given is None else given
    return susceptible / EVERYONE, exposed / EVERYONE, infectious / EVERYONE


def state_from(susceptible: float, exposed: float, infectious: float) -> list[float]:
    """The whole state, with everyone else immune."""
    immune = 1 - susceptible - exposed - infectious
    return [susceptible, exposed, infectious, immune if immune > 1e-15 else 0.0, exposed + infectious, 1.0]


def solve(params: FeedbackParams, grid: Array) -> Solution:
    return solver.solve(SYSTEM, state_from(*start(params)), pack(params), params.days, grid, rtol=_RTOL)


def columns(params: FeedbackParams, rows: Array) -> Columns:
    susceptible, exposed, infectious, immune, total, _, v = rows.T
    spread = params.beta * (1 - v) ** 2 * susceptible
    return {
        "S": susceptible,
        "E": exposed,
        "I": infectious,
        "R": immune,
        "v": v,
        "r_effective": spread / params.alpha,
        "infectious": infectious,
        "new_infections": spread * infectious,
        "infected_total": total,
    }
