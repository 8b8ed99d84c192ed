"""Where orbits end up, many at a time.

An orbit is followed only until it enters a region that it provably cannot leave and in which it converges: a box at
the disease-free state, or an ellipsoid round a stable endemic one.
"""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from epidash.models.feedback import _kernels as k
from epidash.models.feedback._equilibria import Equilibrium, equilibria, jacobian, v_critical
from epidash.models.feedback._params import FeedbackParams
from epidash.models.feedback._system import SYSTEM, knots, pack, rule
from epidash.solver import Array, Doubles, finished_kernel, integrate, kernel, work

UNDECIDED, DIES_OUT = -1, 0
"""Any other fate is the number of an endemic equilibrium, from 1 for the lowest."""

# After the model's own vector: the box's I, the fate found, and how many ellipsoids follow.
_SAFE, _FATE, _TRAP_COUNT, _TRAPS = range(k.SIZE, k.SIZE + 4)
_TRAP_SIZE = 13  # Its fate, its centre and its 3 × 3 matrix.
_ROUNDS = 4
_RADII = np.geomspace(1e-4, 0.9, 60)  # The least is always allowed: integration resolves nothing finer.


@finished_kernel
def _trapped(t: float, y: Doubles, p: Doubles, peak: float) -> int:
    if max(y[2], p[k.K] * y[1] / p[k.ALPHA]) < p[_SAFE]:
        p[_FATE] = DIES_OUT
        return True
    for trap in range(int(p[_TRAP_COUNT])):
        at, size = _TRAPS + trap * _TRAP_SIZE, 0.0
        for i in range(3):
            for j in range(3):
                size += (y[i] - p[at + 1 + i]) * p[at + 4 + 3 * i + j] * (y[j] - p[at + 1 + j])
        if size < 1.0:
            p[_FATE] = p[at]
            return True
    return False


_STOPPING = replace(SYSTEM, finished=_trapped, peak_of=())


@kernel
def _follow(
    functions: Any, weights: Array, block: Any, starts: Array, vector: Array, days: float, budget: int, rtol: float
) -> tuple[NDArray[np.int64], int]:
    """In each round, the orbits that are still open go on with an equal share of the steps that are left."""
    found, times = np.full(len(starts), UNDECIDED), np.zeros(len(starts))
    states = np.ones((len(starts), 6))
    for i in range(len(starts)):
        states[i, 0], states[i, 1], states[i, 2] = starts[i, 0], starts[i, 1], starts[i, 2]
        states[i, 3] = max(0.0, 1.0 - starts[i].sum())
    grid, samples = np.empty(0), np.empty((0, 0))
    steps = 0
    for _ in range(_ROUNDS):
        rows = np.flatnonzero((found == UNDECIDED) & (times < days))
        allowed = (budget - steps) // max(1, len(rows)) - 1
        for row in rows:
            p = vector.copy()
            times[row], _peak, _day, taken, _log = integrate(
                functions, 3, weights, block, states[row], p, times[row], days, grid, samples, False, rtol, allowed
            )
            found[row], steps = int(p[_FATE]), steps + taken
    return found, steps


def safe_level(params: FeedbackParams) -> float:
    """The I up to which v stays above `v_critical`. While I and kE/α are both below it, the larger can only fall."""
    needed, levels = v_critical(params), [0.0, *(level for level, _ in knots(params))]
    if params.beta < params.alpha:
        return math.inf
    strengths: list[float] = rule(params, levels).tolist()
    for index, v in enumerate(strengths):
        if v <= needed:
            if index == 0:
                return 0.0
            before = strengths[index - 1]
            return levels[index - 1] + (levels[index] - levels[index - 1]) * (before - needed) / (before - v)
    return math.inf


def _ellipsoid(params: FeedbackParams, point: Equilibrium) -> Array:
    """Q such that orbits with (y - y*)ᵀ Q (y - y*) < 1 converge to the stable `point`.

    In the Jacobian's eigenbasis the linear part shrinks a distance r at least at the slowest rate. Only the infection
    term is not linear, so r is safe while the most that this term can add stays below that.
    """
    centre, matrix = np.array(point[:3]), jacobian(params, point.susceptible, point.infectious)
    rates, vectors = np.linalg.eig(matrix * centre / centre[:, None])
    to_modes = np.linalg.inv(vectors) / centre
    form = (to_modes.conj().T @ to_modes).real
    reach_s, _, reach_i = centre * np.linalg.norm(vectors, axis=1)
    shifts = np.outer([-1, 1], _RADII * point.infectious)
    levels = point.infectious + shifts
    force = params.beta * (1 - rule(params, levels.ravel()).reshape(2, -1)) ** 2 * levels - matrix[1, 0]
    radii = shifts[1] / reach_i
    rest = np.abs(point.susceptible * force - matrix[1, 2] * shifts) + reach_s * radii * np.abs(force)
    push = np.linalg.norm(to_modes[:, 1] - to_modes[:, 0]) * np.maximum.accumulate(rest.max(axis=0))
    # The push at each radius is set against the pull at the one before, which covers all between them.
    safe = np.logical_and.accumulate(push[1:] < -rates.real.max() * radii[:-1])
    return np.asarray(form / radii[safe.sum()] ** 2)


def fates(params: FeedbackParams, starts: Array, days: float, budget: int, rtol: float = 1e-5) -> NDArray[np.int64]:
    """The fate of each row (S, E, I), followed for at most `days`, and `budget` steps in all."""
    endemic = equilibria(params)[1]
    found = np.full(len(starts), DIES_OUT)
    infected = starts[:, 1] + starts[:, 2] > 0
    if not endemic:
        return found
    heights = [height for _, height in knots(params)]
    if heights == sorted(heights):  # A rule that never eases as cases rise has one equilibrium, which attracts.
        return np.where(infected, 1, DIES_OUT)
    traps = [
        [number, *point[:3], *_ellipsoid(params, point).ravel()]
        for number, point in enumerate(endemic, 1)
        if point.stable
    ]
    safe = safe_level(params)
    if not traps and safe == 0:
        return np.where(infected, UNDECIDED, DIES_OUT)
    vector = np.concatenate([pack(params), [safe, UNDECIDED, len(traps)], *traps])
    found[infected], steps = _follow(
        _STOPPING.functions, _STOPPING.weights, _STOPPING.block, starts[infected], vector, float(days), budget, rtol
    )
    work.spend(steps)
    return found
