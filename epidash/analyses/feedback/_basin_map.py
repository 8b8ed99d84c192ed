"""The fates of a grid of starts, within a fixed number of steps."""

import numpy as np
from numpy.typing import NDArray

from epidash.models.feedback import FeedbackParams
from epidash.models.feedback._fates import fates
from epidash.solver import Array, work

_STEPS = 3_000_000
_PROBE_STEPS = 600_000
_PROBES = 6  # At most this many along each side, and the far edge.
_MARGIN = 1.3


def basin_map(params: FeedbackParams, starts: Array, possible: NDArray[np.bool_], days: float) -> tuple[Array, int]:
    """Each start's fate, NaN where it is impossible, and how many were followed.

    Starts that settle slowly would share the steps too thinly to decide any. The map is then made from coarse to fine,
    and once a finer grid cannot be afforded, a start takes the fate of those around it where they agree.
    """
    size = len(possible)
    found, stride = np.full(possible.shape, np.nan), 1
    while size > _PROBES * stride:
        stride *= 2

    def follow(chosen: NDArray[np.bool_], steps: int) -> int:
        with work.limit():
            left = work.remaining()
            found[chosen] = fates(params, starts[chosen], days, steps)
            return left - work.remaining()

    probes = _lattice(size, stride) & possible
    followed = int(probes.sum())
    each = _MARGIN * follow(probes, _PROBE_STEPS) / max(1, followed)
    if each * possible.sum() <= _STEPS:
        follow(possible & ~probes, _STEPS)
        return found, int(possible.sum())
    left = _STEPS
    while stride > 1:
        around = _corners(found, stride)
        low, high = np.fmin.reduce(around), np.fmax.reduce(around)
        stride //= 2
        new = _lattice(size, stride) & possible & np.isnan(found)
        clear = new & (low == high) & (each * new.sum() > left / 2)
        found[clear] = low[clear]
        left -= follow(unclear := new & ~clear, left if stride == 1 else left // 2)
        followed += int(unclear.sum())
    return found, followed


def _lattice(size: int, stride: int) -> NDArray[np.bool_]:
    on_it = (np.arange(size) % stride == 0) | (np.arange(size) == size - 1)
    return np.outer(on_it, on_it)


def _corners(found: Array, stride: int) -> Array:
    """For each start, the four of the lattice around it."""
    places = np.arange(len(found))
    sides = (places // stride * stride, np.minimum(-(-places // stride) * stride, len(found) - 1))
    return np.array([found[np.ix_(rows, columns)] for rows in sides for columns in sides])
