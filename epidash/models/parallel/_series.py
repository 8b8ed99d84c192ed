"""One step of `LANES` epidemics at once, by Taylor series in vector registers.

The equations are quadratic, so each term of the series follows from those before it by one convolution. The lanes
share their stages and rates. Each has its own state, force of infection and length of step.
"""

import math

import numpy as np

from epidash.models.parallel.kernels import FORCE, GAMMA, MAX_STAGES, SHARE, SIGMA, STAGES
from epidash.solver import Array, Doubles
from epidash.solver._vectors import LANES, Vector, load, part, spread, store
from epidash.solver.kernels import _keep_scalar

_ORDER = 16  # `_reach` takes this root.
_TERMS = _ORDER + 1
_TOLERANCE = 1e-9  # On the last term, relative to each component. The terms left out are smaller still.
_LONGEST_STEP = 30.0
_FLOOR = 1e-280
_PARTS = 4  # A step is long enough to hold a dip as well as a peak, so each part of it is searched.

# Where things are in the room, counted in vectors. First the series: of the force of infection, of Σ I, and of S, E
# and each I. Then the step's length, its end state, each stage's FORCE, and Σ I with its slope at the end of each part.
_PUSH, _TOTAL, _S, _E, _I = range(0, 5 * _TERMS, _TERMS)
_LENGTH = _I + MAX_STAGES * _TERMS
_END = _LENGTH + 1
_FORCE = _END + 2 + MAX_STAGES
_HEIGHT = _FORCE + MAX_STAGES
_SLOPE = _HEIGHT + _PARTS
SPARE = (_SLOPE + _PARTS) * LANES
"""From this double on, eight vectors are the caller's."""


def room() -> Array:
    """For the steps of one thread."""
    return np.zeros(SPARE + 8 * LANES)


@part
def enter(room: Doubles, lane: int, y: Doubles, p: Doubles, longest: float) -> None:
    """Set a lane up for a step from `y` that is no longer than `longest`."""
    room[_LENGTH * LANES + lane] = longest
    room[_S * LANES + lane], room[_E * LANES + lane] = y[0], y[1]
    for i in range(int(p[STAGES])):
        _keep_scalar()
        room[(_I + i * _TERMS) * LANES + lane], room[(_FORCE + i) * LANES + lane] = y[2 + i], p[FORCE + i]


@part
def leave(room: Doubles, lane: int, y: Doubles, p: Doubles) -> float:
    """Write the end of a lane's step to `y`, all but R, and return its length."""
    for i in range(2 + int(p[STAGES])):
        _keep_scalar()
        y[i] = max(0.0, room[(_END + i) * LANES + lane])
    return float(room[_LENGTH * LANES + lane])


@part
def _expand(room: Doubles, p: Doubles, n: int) -> None:
    for k in range(_TERMS):
        push = total = infection = spread(0.0)
        onset, over = spread(p[SIGMA]) * load(room, _E + k), spread(1.0 / (k + 1))
        for i in range(n):
            term = load(room, _I + i * _TERMS + k)
            push, total = push + load(room, _FORCE + i) * term, total + term
            if k < _ORDER:
                change = spread(p[SHARE + i]) * onset - spread(p[GAMMA + i]) * term
                store(room, _I + i * _TERMS + k + 1, change * over)
        store(room, _TOTAL + k, total)
        if k < _ORDER:
            store(room, _PUSH + k, push)
            for j in range(1, k + 1):
                infection = infection + load(room, _PUSH + j) * load(room, _S + k - j)
            infection = infection + load(room, _PUSH) * load(room, _S + k)
            store(room, _S + k + 1, (spread(0.0) - infection) * over)
            store(room, _E + k + 1, (infection - onset) * over)


@part
def _reach(room: Doubles, lane: int, n: int) -> float:
    """The longest step. A component that starts from zero is measured by its slope."""
    worst = _FLOOR
    for i in range(2 + n):
        _keep_scalar()
        first = (_S + i * _TERMS) * LANES + lane
        size = room[first] + 1e-3 * abs(room[first + LANES]) + _FLOOR
        worst = max(worst, abs(room[first + _ORDER * LANES]) / size)
    return min(_LONGEST_STEP, math.sqrt(math.sqrt(math.sqrt(math.sqrt(_TOLERANCE / worst)))))


@part
def _at(room: Doubles, series: int, h: Vector) -> tuple[Vector, Vector]:
    """The value and the slope."""
    value, slope = load(room, series + _ORDER), spread(0.0)
    for k in range(_ORDER - 1, -1, -1):
        value, slope = value * h + load(room, series + k), slope * h + value
    return value, slope


@part
def step(room: Doubles, p: Doubles) -> None:
    """Step every lane. `p` is any lane's."""
    n = int(p[STAGES])
    _expand(room, p, n)
    for lane in range(LANES):
        _keep_scalar()
        room[_LENGTH * LANES + lane] = min(room[_LENGTH * LANES + lane], _reach(room, lane, n))
    h = load(room, _LENGTH)
    for i in range(2 + n):
        store(room, _END + i, _at(room, _S + i * _TERMS, h)[0])
    for index in range(_PARTS):
        _keep_scalar()
        height, slope = _at(room, int(_TOTAL), h * spread((index + 1) / _PARTS))
        store(room, _HEIGHT + index, height)
        store(room, _SLOPE + index, slope)


@part
def highest(room: Doubles, lane: int) -> float:
    """The most infectious at once during a lane's step, after its start."""
    peak, fall, width = 0.0, room[(_TOTAL + 1) * LANES + lane], room[_LENGTH * LANES + lane] / _PARTS
    for index in range(_PARTS):
        rise, fall = fall, room[(_SLOPE + index) * LANES + lane]
        peak = max(peak, room[(_HEIGHT + index) * LANES + lane])
        if rise > 0.0 > fall:
            low, high, falling = index * width, (index + 1) * width, fall
            for _ in range(5):  # False position. The height's error goes with the square of the time's.
                _keep_scalar()
                middle, height, slope = low + (high - low) * rise / (rise - falling), 0.0, 0.0
                for k in range(_ORDER, -1, -1):
                    height, slope = height * middle + room[(_TOTAL + k) * LANES + lane], slope * middle + height
                peak = max(peak, height)
                if slope > 0.0:
                    low, rise = middle, slope
                else:
                    high, falling = middle, slope
    return peak
