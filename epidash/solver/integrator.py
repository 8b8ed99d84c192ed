"""The compiled loop: adaptive steps, exact stops at known times, root-found events and turning points."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from epidash.solver.dormand_prince import interpolate, step
from epidash.solver.kernels import (
    START,
    TIMER,
    Array,
    Doubles,
    _call_fill,
    _call_finished,
    _call_react,
    _hot,
    _keep_scalar,
    _shifted,
    kernel,
    pointer,
)
from epidash.solver.rescaling import rescale, restore

# The kinds of row in the log. A switch writes two rows with the same time.
BEFORE, AFTER, MAXIMUM, MINIMUM = 0, 1, 2, 3

_NO_EVENT = -3
_TURN = -1
_FIRST_STEP = 1e-3
_LONGEST_STEP = 30.0
_GOOD_ERRORS = (0.15, 0.7)  # Here the step stays as it is, which spares a logarithm and an exponential.
_SAME_HEIGHT = 1 + 1e-11  # A peak must beat the last by this, so a plateau keeps its first day.


@_hot
def _weighted(weights: Array, values: Doubles) -> float:
    total = 0.0
    for i in range(len(weights)):
        _keep_scalar()
        total += weights[i] * values[i]
    return total


@kernel
def _locate(system: Any, span: Any, which: int, sign: float, bracket: Any, scratch: Any) -> float:
    """The share of the step where guard `which` (or the signed slope, for _TURN) has just reached zero.

    The Illinois method. The answer is on the far side of the root, so an event cannot fire twice.
    """
    rates, guards, p, weights = system
    t, h, y, end, k = span
    low, f_low, high, f_high = bracket
    state, values = scratch
    side = 0
    for attempt in range(200):
        if f_high == 0.0 or high - low < 1e-13:
            break
        middle = low + (high - low) * (f_low / (f_low - f_high))
        if not low < middle < high or (attempt > 10 and attempt % 2):  # Halving makes sure of an end.
            middle = 0.5 * (low + high)
        interpolate(middle, h, y, end, k, len(weights), state)
        if which == _TURN:
            _call_fill(rates, t + middle * h, state, p, values)
            f = sign * _weighted(weights, values)
        else:
            _call_fill(guards, t + middle * h, state, p, values)
            f = values[which]
        if f > 0.0:
            low, f_low, f_high, side = middle, f, f_high * (0.5 if side > 0 else 1.0), 1
        else:
            high, f_high, f_low, side = middle, f, f_low * (0.5 if side < 0 else 1.0), -1
    return float(high)


@kernel
def _first_event(system: Any, span: Any, turn: float, levels: Array, scratch: Any) -> tuple[int, float]:
    """The step's earliest event and its share of the step. Moves `levels[0]` on to the step's end.

    Guards are also read at the turning point, which catches a graze that comes and goes in one step.
    """
    _, guards, p, weights = system
    t, h, y, end, k = span
    event, share, low = _NO_EVENT, 1.0, 0.0
    while event == _NO_EVENT and low < 1.0:
        high = turn if low < turn < 1.0 else 1.0
        if high < 1.0:
            interpolate(high, h, y, end, k, len(weights), scratch[0])
        _call_fill(guards, t + high * h, scratch[0] if high < 1.0 else end, p, pointer(levels[1]))
        for which in range(levels.shape[1]):
            before, after = levels[0, which], levels[1, which]
            if before > 0.0 >= after:
                root = _locate(system, span, which, 1.0, (low, before, high, after), scratch)
                if event == _NO_EVENT or root < share:
                    event, share = which, root
            levels[0, which] = after
        low = high
    return event, share


@kernel
def _record(observe: int, t: float, y: Doubles, p: Doubles, block: Any, depth: int, row: Array) -> None:
    restore(y, block, depth, pointer(row))
    _call_fill(observe, t, pointer(row), p, pointer(row[len(block) :]))


@kernel
def _with_row(log: Array, rows: int, t: float, kind: int) -> Array:
    if rows == len(log):
        old, log = log, np.empty((2 * rows + 16, log.shape[1]))
        for row in range(rows):  # NumPy's own ways to copy are slow to compile.
            for column in range(log.shape[1]):
                _keep_scalar()
                log[row, column] = old[row, column]
    log[rows, 0], log[rows, 1] = t, kind
    return log


@kernel
def integrate(
    functions: Any,
    guard_count: int,
    weights: Array,
    block: NDArray[np.bool_],
    state: Array,
    params: Array,
    t: float,
    t_end: float,
    grid: Array,
    samples: Array,
    keep_log: bool,
    rtol: float,
    max_steps: int,
) -> tuple[float, float, float, int, Array]:
    """Integrate `state` and `params` in place from `t` to `t_end`.

    `functions` is `System.functions`; `solve` describes the other arguments. Row j of `samples`
    gets the state and the observed values at `grid[j]`. Returns the time reached, the peak, its time,
    the steps taken (above `max_steps` if it gave up) and the log.

    Steps are not shortened to land on `t_end`, so earlier results do not depend on it.
    """
    rates, guards, react, observe, finished = functions
    n = len(state)
    slopes = np.empty((7, n))
    levels = np.empty((2, guard_count))
    spare = np.empty((3, max(n, guard_count)))
    log = np.empty((0, samples.shape[1] + 2))
    y, p, k = pointer(state), pointer(params), pointer(slopes)
    end, scratch = pointer(spare[0]), (pointer(spare[1]), pointer(spare[2]))
    system = (rates, guards, p, weights)
    rows = sampled = steps = depth = 0
    peak, peak_time = -math.inf, t
    proposal, last_error = _FIRST_STEP, -18.0
    event, timer = START, t

    while steps <= max_steps:
        steps += 1
        if event != _NO_EVENT:
            for kind in (BEFORE, AFTER):
                if kind == AFTER:
                    timer = _call_react(react, event, t, y, p)
                if keep_log and event != START:
                    log = _with_row(log, rows, t, kind)
                    _record(observe, t, y, p, block, depth, log[rows, 2:])
                    rows += 1
            _call_fill(rates, t, y, p, k)
            _call_fill(guards, t, y, p, pointer(levels))
            if depth == 0 and _weighted(weights, y) > peak * _SAME_HEIGHT:
                peak, peak_time = _weighted(weights, y), t
            event = TIMER if timer <= t else _NO_EVENT
            continue
        if t >= t_end or _call_finished(finished, t, y, p, peak):
            break

        depth = rescale(y, k, block, depth)
        h = min(proposal, timer - t)
        error = step(rates, t, h, y, p, k, n, end) / rtol**2
        if not error <= 1.0:
            proposal = h * (max(0.1, 0.9 * error**-0.1) if error < math.inf else 0.1)
            continue
        reached = timer if h == timer - t else t + h
        if h == proposal and not _GOOD_ERRORS[0] < error < _GOOD_ERRORS[1]:
            # A PI controller, on the logarithm of the squared error.
            log_error = math.log(max(error, 1e-20))
            proposal = min(h * min(8.0, 0.95 * math.exp(0.02 * last_error - 0.085 * log_error)), _LONGEST_STEP)
            last_error = max(log_error, -18.0)

        span = (t, h, y, end, k)
        rise, last_rise = _weighted(weights, k), _weighted(weights, _shifted(k, 6 * n))
        sign = math.copysign(1.0, rise)
        turn = math.inf
        if rise != 0.0 and sign * last_rise <= 0.0 and (rise > 0.0 or keep_log or guard_count > 0):
            turn = _locate(system, span, _TURN, sign, (0.0, abs(rise), 1.0, sign * last_rise), scratch)
        share = 1.0
        if guard_count > 0:
            event, share = _first_event(system, span, turn, levels, scratch)
            if share < 1.0:
                reached = t + share * h
        if reached > t_end:
            event, share, reached = _NO_EVENT, (t_end - t) / h, t_end
        elif event == _NO_EVENT and reached >= timer:
            event = TIMER

        if turn <= share:
            interpolate(turn, h, y, end, k, n, scratch[0])
            if depth == 0 and _weighted(weights, scratch[0]) > peak * _SAME_HEIGHT:
                peak, peak_time = _weighted(weights, scratch[0]), t + turn * h
            if keep_log:
                log = _with_row(log, rows, t + turn * h, MAXIMUM if sign > 0 else MINIMUM)
                _record(observe, t + turn * h, scratch[0], p, block, depth, log[rows, 2:])
                rows += 1
        while sampled < len(grid) and grid[sampled] < reached:
            row = _shifted(pointer(samples), sampled * samples.strides[0] // samples.itemsize)
            interpolate((grid[sampled] - t) / h, h, y, end, k, n, row)
            if depth != 0:
                restore(row, block, depth, row)
            _call_fill(observe, grid[sampled], row, p, _shifted(row, n))
            sampled += 1
        if share < 1.0:
            interpolate(share, h, y, end, k, n, end)
        for i in range(n):
            _keep_scalar()
            y[i], k[i] = end[i], k[6 * n + i]
        t = reached

    if depth == 0 and _weighted(weights, y) > peak * _SAME_HEIGHT:
        peak, peak_time = _weighted(weights, y), t
    for j in range(sampled, len(grid)):
        _record(observe, t, y, p, block, depth, samples[j])
    restore(y, block, depth, y)
    # The pointers above do not keep their arrays alive; this last use does.
    slopes[0, 0] = spare[0, 0] = levels.size
    return t, peak, peak_time, steps, log[:rows]
