"""Follows many strategies quickly, by Taylor series.

The equations are quadratic, so each term of the series follows from those before it by one convolution. A step then
costs little more than one of Dormand-Prince, and is about ten times as long at a tighter tolerance.

States are (S, E, I_1 … I_n, R), and parameter vectors those of `kernels`, whose switching and stopping rules apply.
"""

import math
from typing import Any

import numpy as np

from epidash.models.parallel.kernels import (
    FORCE,
    GAMMA,
    HORIZON,
    LAST,
    LAST_DAY,
    NEXT,
    PEAK,
    PEAK_ONLY,
    SHARE,
    SIGMA,
    STAGES,
    WORST_BAR,
    WORST_STAR,
    final_from,
)
from epidash.solver import NEVER, START, TIMER, Array, Doubles, kernel, pointer
from epidash.solver.kernels import _call_finished, _call_react, _hot, _keep_scalar, _shifted
from epidash.solver.rescaling import rescale, restore

_ORDER = 16
_TERMS = _ORDER + 1
_TOLERANCE = 1e-9  # On the last term, relative to each component. The terms left out are smaller still.
_LONGEST_STEP = 30.0
_FLOOR = 1e-280
_STEP_COST = 2  # In steps of the solver, by which work is limited.
_PARTS = 4  # A step is long enough to hold a dip as well as a peak, so each part of it is searched.


def room(size: int) -> Array:
    """For the series of each component but R, of the force of infection and of Σ I, and for one state."""
    return np.zeros((size + 2) * _TERMS)


@_hot
def _expand(y: Doubles, p: Doubles, n: int, terms: Doubles) -> None:
    s, e = terms, _shifted(terms, _TERMS)
    force, total = _shifted(terms, (n + 2) * _TERMS), _shifted(terms, (n + 3) * _TERMS)
    force[0] = total[0] = 0.0
    s[0], e[0] = y[0], y[1]
    for i in range(n):
        _keep_scalar()
        terms[(2 + i) * _TERMS] = y[2 + i]
        force[0] += p[FORCE + i] * y[2 + i]
        total[0] += y[2 + i]
    for k in range(_ORDER):
        # The newest terms come in last, so that the rest can be summed while they are still being computed.
        infection = 0.0
        for j in range(1, k):
            _keep_scalar()
            infection += force[j] * s[k - j]
        if k:
            infection += force[k] * s[0]
        infection += force[0] * s[k]
        over, onset, pushed, summed = 1.0 / (k + 1), p[SIGMA] * e[k], 0.0, 0.0
        for i in range(n):
            _keep_scalar()
            at = (2 + i) * _TERMS + k
            term = terms[at + 1] = (p[SHARE + i] * onset - p[GAMMA + i] * terms[at]) * over
            pushed += p[FORCE + i] * term
            summed += term
        s[k + 1], e[k + 1], force[k + 1], total[k + 1] = -infection * over, (infection - onset) * over, pushed, summed


@_hot
def _reach(terms: Doubles, n: int) -> float:
    """The longest step. A component that starts from zero is measured by its slope."""
    worst = _FLOOR
    for i in range(n + 2):
        _keep_scalar()
        series = _shifted(terms, i * _TERMS)
        worst = max(worst, abs(series[_ORDER]) / (abs(series[0]) + 1e-3 * abs(series[1]) + _FLOOR))
    return min(_LONGEST_STEP, math.sqrt(math.sqrt(math.sqrt(math.sqrt(_TOLERANCE / worst)))))


@_hot
def _at(series: Doubles, h: float) -> tuple[float, float]:
    """The value and the slope."""
    value, slope = series[_ORDER], 0.0
    for k in range(_ORDER - 1, -1, -1):
        value, slope = value * h + series[k], slope * h + value
    return value, slope


@_hot
def _highest(series: Doubles, h: float, peak: float) -> float:
    """The higher of `peak` and the highest value within the step."""
    bound = 0.0
    for k in range(_ORDER, 0, -1):
        bound = max(0.0, bound * h + series[k])
    if series[0] + bound * h <= peak:
        return peak
    slope = series[1]
    for part in range(_PARTS):
        low, high, rise = h * part / _PARTS, h * (part + 1) / _PARTS, slope
        value, slope = _at(series, high)
        peak = max(peak, value)
        if rise > 0.0 > slope:
            fall = slope
            for _ in range(5):  # False position. The height's error is the square of the time's.
                middle = low + (high - low) * rise / (rise - fall)
                value, there = _at(series, middle)
                peak = max(peak, value)
                if there > 0.0:
                    low, rise = middle, there
                else:
                    high, fall = middle, there
    return peak


@kernel
def _advance(
    functions: Any, block: Any, y: Array, p: Array, t: float, t_end: float, depth: int, terms: Array, max_steps: int
) -> tuple[float, int, int]:
    """Move `y` and `p` on to `t_end`, or until `finished`. Returns the time, the depth of rescaling and the steps."""
    react, finished = functions[2], functions[4]
    state, params, series, n = pointer(y), pointer(p), pointer(terms), int(p[STAGES])
    total, unused = _shifted(series, (n + 3) * _TERMS), _shifted(series, (n + 4) * _TERMS)
    timer, steps = _call_react(react, START, t, state, params), 0
    while t < t_end and steps <= max_steps and not _call_finished(finished, t, state, params, 0.0):
        steps += _STEP_COST
        depth = rescale(state, unused, block, depth)
        _expand(state, params, n, series)
        stop = min(timer, t_end)
        h = min(_reach(series, n), stop - t)
        if depth == 0 and t < p[HORIZON]:
            p[PEAK] = _highest(total, h, p[PEAK])
        for i in range(n + 2):
            _keep_scalar()
            state[i] = max(0.0, _at(_shifted(series, i * _TERMS), h)[0])
        t = stop if h == stop - t else t + h
        if t >= timer:
            timer = _call_react(react, TIMER, t, state, params)
    return t, depth, steps


@kernel
def along(
    functions: Any, block: Any, y: Array, p: Array, t: float, times: Array, found: Array, terms: Array, max_steps: int
) -> int:
    """Fills a row of `found` for each of the rising `times`: the state, with the peak so far in place of R."""
    depth = steps = 0
    for row in range(len(times)):
        t, depth, taken = _advance(functions, block, y, p, t, times[row], depth, terms, max_steps - steps)
        steps += taken
        restore(pointer(y), block, depth, pointer(found[row]))
        found[row, -1] = p[PEAK]
    return steps


@kernel
def outcomes(
    functions: Any, block: Any, states: Array, params: Array, starts: Array, found: Array, terms: Array, max_steps: int
) -> int:
    """Fills a column of `found` with OUTCOMES for each row that `along` gave, and returns the steps used."""
    steps = 0
    for row in range(len(starts)):
        y, p = states[row], params[row]
        p[PEAK], infected = y[-1], 0.0
        for i in range(1, len(y) - 1):
            infected += y[i]
        s_final = math.nan if infected else y[0]
        p[PEAK_ONLY] = 1.0  # There is no looser tolerance to stop for.
        _, depth, taken = _advance(functions, block, y, p, starts[row], LAST_DAY, 0, terms, max_steps - steps)
        steps += taken
        restore(pointer(y), block, depth, pointer(y))
        ended = p[NEXT] == NEVER
        found[0, row] = final_from(y, p) if ended and infected else s_final
        found[1, row], found[2, row] = p[PEAK], p[LAST] if ended else math.nan
        found[3, row], found[4, row] = p[WORST_STAR], p[WORST_BAR]
    return steps
