"""Every equilibrium and its stability.

An endemic equilibrium is a root of R0 (1 - cI)(1 - v(I))² = 1. On one piece of the rule the left side rises and then
falls at most once, so splitting the piece at that top brackets every root, however close two of them are.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from epidash.models.feedback import _kernels as k
from epidash.models.feedback._params import MAX_POINTS, FeedbackParams
from epidash.models.feedback._system import pack
from epidash.solver import Array, Doubles, kernel, pointer

_MOST = 2 * (MAX_POINTS + 1)


class Equilibrium(NamedTuple):
    susceptible: float
    exposed: float
    infectious: float
    stable: bool


class Survey(NamedTuple):
    """The equilibria of many parameter vectors, a row for each."""

    disease_free_stable: NDArray[np.bool_]
    levels: Array
    """The endemic I, lowest first, then NaN."""
    stable: NDArray[np.bool_]


@kernel
def _crowding(p: Doubles) -> float:
    """c: for each infectious person, how many are not susceptible."""
    return float(1.0 + p[k.ALPHA] / p[k.K] + p[k.ALPHA] / p[k.GAMMA])


@kernel
def _excess(p: Doubles, c: float, level: float) -> float:
    return float(p[k.BETA] * (1.0 - k.kept_apart(p, level)) ** 2 * (1.0 - c * level) - p[k.ALPHA])


@kernel
def _root(p: Doubles, c: float, low: float, high: float, rising: bool) -> float:
    middle = 0.5 * (low + high)
    while low < middle < high:
        if (_excess(p, c, middle) < 0.0) == rising:
            low = middle
        else:
            high = middle
        middle = 0.5 * (low + high)
    return high


@kernel
def _is_stable(p: Doubles, level: float) -> bool:
    """Whether all the Jacobian's eigenvalues have negative real parts, by the Routh-Hurwitz test."""
    onset, alpha, gamma = p[k.K], p[k.ALPHA], p[k.GAMMA]
    mixing = 1.0 - k.kept_apart(p, level)
    force = p[k.BETA] * mixing**2 * level
    feedback = 2.0 * onset * alpha * level * k.steepness(p, level) / mixing
    a1 = force + gamma + onset + alpha
    a2 = (force + gamma) * (onset + alpha) + gamma * force + feedback
    a3 = gamma * feedback + force * (gamma * alpha + alpha * onset + gamma * onset)
    return bool(a3 > 0.0 and a1 * a2 > a3)


@kernel
def _find(p: Doubles, levels: Array, stable: NDArray[np.bool_]) -> int:
    c, count, low = _crowding(p), 0, 0.0
    k.enter(p, low)
    before = _excess(p, c, low)
    while low < 1.0 / c:
        high = min(p[k.HIGH], 1.0 / c)
        opening = -p[k.STRENGTH] * p[k.SLOPE]
        top = (2.0 / c - (1.0 - k.kept_apart(p, low)) / opening + low) / 3.0 if opening > 0.0 else low
        for end in (top, high):
            if not low < end <= high:
                continue
            k.enter(p, end)  # Both pieces at a knot must see the same value there.
            after, stable_above = _excess(p, c, end), _is_stable(p, end)
            k.enter(p, low)
            if after == 0.0:
                levels[count], stable[count] = end, before > 0.0 and stable_above and _is_stable(p, end)
                count += 1
            elif before != 0.0 and (before < 0.0) != (after < 0.0):
                levels[count] = _root(p, c, low, end, before < 0.0)
                stable[count] = _is_stable(p, levels[count])
                count += 1
            low, before = end, after
        k.enter(p, low)
    return count


@kernel
def _survey(vectors: Array) -> tuple[NDArray[np.bool_], Array, NDArray[np.bool_]]:
    free = np.empty(len(vectors), np.bool_)
    levels, stable = np.full((len(vectors), _MOST), np.nan), np.zeros((len(vectors), _MOST), np.bool_)
    most = 0
    for row in range(len(vectors)):
        p = pointer(vectors[row])
        free[row] = k.repels_infection(p)
        if p[k.GAMMA] > 0.0:
            most = max(most, _find(p, levels[row], stable[row]))
    return free, levels[:, :most], stable[:, :most]


def survey(vectors: Array) -> Survey:
    return Survey(*_survey(vectors))


def equilibria(params: FeedbackParams) -> tuple[bool, list[Equilibrium]]:
    """Whether the disease-free state is stable, and the endemic equilibria, lowest first."""
    free, levels, stable = _survey(pack(params)[None])
    return bool(free[0]), [
        Equilibrium(1 - crowding(params) * level, params.alpha * level / params.k, level, holds)
        for level, holds in zip(levels[0].tolist(), stable[0].tolist(), strict=True)
    ]


def crowding(params: FeedbackParams) -> float:
    """c, which is infinite with immunity for life."""
    return 1 + params.alpha / params.k + params.alpha * (params.immunity_days or math.inf)


def v_critical(params: FeedbackParams) -> float:
    return 1 - math.sqrt(params.alpha / params.beta) if params.beta > params.alpha else 0.0


def unchecked_level(params: FeedbackParams) -> float:
    """The endemic I without measures, which no other equilibrium passes; 0 if there is none."""
    return (1 - params.alpha / params.beta) / crowding(params) if params.beta > params.alpha else 0.0


def balancing(params: FeedbackParams, levels: Array) -> Array:
    """v̂: the v that holds each level steady, for levels up to `unchecked_level`."""
    return 1 - np.sqrt(params.alpha / (params.beta * (1 - crowding(params) * levels)))


def jacobian(params: FeedbackParams, susceptible: float, infectious: float) -> Array:
    """Of (S, E, I), with R = 1 - S - E - I."""
    vector = pack(params)
    v, slope = k.rule_at(vector, np.array([infectious]))[:, 0]
    by_s = params.beta * (1 - v) ** 2 * infectious
    by_i = params.beta * susceptible * (1 - v) * (1 - v - 2 * slope * infectious)
    gamma = vector[k.GAMMA]
    return np.array([[-by_s - gamma, -gamma, -by_i - gamma], [by_s, -params.k, by_i], [0, params.k, -params.alpha]])
