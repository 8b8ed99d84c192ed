"""The compiled equations, the rule v(I), and its switches.

The state is (S, E, I, R, cumulative infections, 1 + ∫v dt). Every rule is STRENGTH times straight lines through
some knots, times I/(I + HALF) where HALF is not 0. Piece j lies between knots j - 1 and j. A step follows one piece
and an event moves on to the next, so no step straddles a kink or passes over a narrow piece.
"""

import numpy as np

from epidash.models.feedback._params import MAX_POINTS
from epidash.models.seirs import flows
from epidash.solver import (
    NEVER,
    Array,
    Doubles,
    guards_kernel,
    kernel,
    observe_kernel,
    pointer,
    rates_kernel,
    react_kernel,
)

EXTINCT = 1e-5
"""The share infectious below which an epidemic counts as having died out."""

# Fixed for a run. STOPS is 1 where extinction removes the infected and ends the measures.
BETA, K, ALPHA, GAMMA, STRENGTH, HALF, KNOT_COUNT, STOPS = range(8)
# Changed as it goes: the piece's ends, its line, whether extinction is awaited, its day, and the state's ∫v then.
LOW, HIGH, ANCHOR, HEIGHT, SLOPE, WATCHING, EXTINCT_DAY, EFFORT = range(8, 16)
LEVELS, HEIGHTS, SIZE = range(16, 17 + 2 * MAX_POINTS, MAX_POINTS)
"""The knots' I and their heights, and the length of the vector."""

_EXTINCTION = 2
_MARGIN = 1e-13  # Puts a guard just past its level, so that it also fires for an orbit that starts on it.


@kernel
def enter(p: Doubles, infectious: float) -> None:
    """Make the piece that holds `infectious` the current one. A knot belongs to the piece above it."""
    count, piece = int(p[KNOT_COUNT]), 0
    while piece < count and p[LEVELS + piece] <= infectious:
        piece += 1
    left = max(piece - 1, 0)
    p[ANCHOR], p[HEIGHT], p[SLOPE] = p[LEVELS + left], p[HEIGHTS + left], 0.0
    p[LOW] = p[ANCHOR] if piece > 0 else 0.0
    p[HIGH] = p[LEVELS + piece] if piece < count else 2.0
    if 0 < piece < count and p[HEIGHTS + piece] != p[HEIGHT]:
        p[SLOPE] = (p[HEIGHTS + piece] - p[HEIGHT]) / (p[HIGH] - p[LOW])


@kernel
def kept_apart(p: Doubles, infectious: float) -> float:
    """v on the current piece."""
    v: float = p[STRENGTH] * (p[HEIGHT] + p[SLOPE] * (infectious - p[ANCHOR]))
    return v * infectious / (infectious + p[HALF]) if p[HALF] > 0.0 else v


@kernel
def steepness(p: Doubles, infectious: float) -> float:
    """v′ on the current piece."""
    if p[HALF] > 0.0:
        return float(p[STRENGTH] * p[HALF] / (infectious + p[HALF]) ** 2)
    return float(p[STRENGTH] * p[SLOPE])


@kernel
def rule_at(vector: Array, levels: Array) -> Array:
    """Two rows: v and v′ at each share infectious in `levels`."""
    found, p = np.empty((2, len(levels))), pointer(vector)
    for i, level in enumerate(levels):
        enter(p, level)
        found[0, i], found[1, i] = min(max(kept_apart(p, level), 0.0), 1.0), steepness(p, level)
    return found


@kernel
def repels_infection(p: Doubles) -> bool:
    """Whether the disease-free state is stable."""
    at_zero = 0.0 if p[HALF] > 0.0 else p[STRENGTH] * p[HEIGHTS]
    return bool(p[BETA] * (1.0 - at_zero) ** 2 < p[ALPHA])


@rates_kernel
def rates(t: float, y: Doubles, p: Doubles, dy: Doubles) -> None:
    v = kept_apart(p, y[2])
    flows(p[BETA] * (1.0 - v) ** 2, p[K], p[ALPHA], p[GAMMA], y, dy)
    dy[5] = v


@observe_kernel
def observe(t: float, y: Doubles, p: Doubles, out: Doubles) -> None:
    out[0] = min(max(kept_apart(p, min(max(y[2], p[LOW]), p[HIGH])), 0.0), 1.0)


@guards_kernel
def guards(t: float, y: Doubles, p: Doubles, g: Doubles) -> None:
    g[0] = y[2] - p[LOW] * (1.0 - _MARGIN) if p[LOW] > 0.0 else 1.0
    g[1] = p[HIGH] * (1.0 + _MARGIN) - y[2]
    g[_EXTINCTION] = y[2] - EXTINCT * (1.0 - _MARGIN) if p[WATCHING] else 1.0


@react_kernel
def react(event: int, t: float, y: Doubles, p: Doubles) -> float:
    if event < 0:
        p[WATCHING], p[EXTINCT_DAY] = repels_infection(p), NEVER
    # A knot that lies on the line of extinction takes its event.
    elif event == _EXTINCTION or (event == 0 and p[WATCHING] and y[2] < EXTINCT <= p[LOW]):
        p[WATCHING], p[EXTINCT_DAY], p[EFFORT] = 0.0, t, y[5]
        if p[STOPS]:
            y[3] += y[1] + y[2]
            y[1] = y[2] = p[STRENGTH] = 0.0
    enter(p, y[2])
    return NEVER
