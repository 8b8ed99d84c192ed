"""Keeps a decaying block of components inside the range of a double.

Where the system is linear in a block once that block is tiny, the block can be multiplied by a
constant without changing anything visible. `depth` counts how often that has been done, so a
decay to 1e-1000 and back takes the right time.
"""

import numpy as np
from numpy.typing import NDArray

from epidash.solver.kernels import Doubles, _hot, kernel

_FACTOR = 1e100
_TOO_SMALL = 1e-200
_TOO_LARGE = 1e-50
_NOTHING = 1e-300  # Dropped before it becomes a slow denormal, and far below what the error control sees.


@_hot
def rescale(y: Doubles, slope: Doubles, block: NDArray[np.bool_], depth: int) -> int:
    """Rescale `y` and its `slope` in place if that is due, and return the new depth."""
    largest = 0.0
    for i in range(len(block)):
        if block[i]:
            largest = max(largest, abs(y[i]))
    change = 1 if 0.0 < largest < _TOO_SMALL else -1 if depth > 0 and largest > _TOO_LARGE else 0
    for i in range(len(block)):
        if change != 0 and block[i]:
            factor = _FACTOR if change > 0 else 1.0 / _FACTOR
            y[i] *= factor
            slope[i] *= factor
        if 0.0 < abs(y[i]) < _NOTHING:
            y[i] = slope[i] = 0.0
    return depth + change


@kernel
def restore(y: Doubles, block: NDArray[np.bool_], depth: int, out: Doubles) -> None:
    """Write the true values of `y` to `out`; they may underflow to zero."""
    factor = 1.0 if depth == 0 else _FACTOR ** -float(depth)
    for i in range(len(block)):
        out[i] = y[i] * factor if block[i] else y[i]
