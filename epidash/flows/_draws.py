"""Random numbers inside compiled code: Steele, Lea and Flood's SplitMix64 (2014).

Its whole state is one integer. So each run has a stream of its own at no cost, which NumPy's generators cannot give
inside a kernel, and a seed means the same under every version of NumPy.
"""

import math
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numba import types
from numba.extending import intrinsic

from epidash.solver.kernels import _hot

Stream: TypeAlias = Any
"""A `uint64*` to the state."""

_STEP, _MIX_1, _MIX_2 = map(np.uint64, (0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB))
_MANY = 30.0


def _address(context: Any, array: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return context.make_array(signature.args[0])(context, builder, args[0]).data

    return types.CPointer(array.dtype)(array), generate


address: Callable[[Any], Any] = intrinsic(_address)
"""The solver's `pointer`, for an array of any type."""


@_hot
def _bits(stream: Stream) -> Any:
    stream[0] += _STEP
    z = stream[0]
    z = (z ^ (z >> np.uint64(30))) * _MIX_1
    z = (z ^ (z >> np.uint64(27))) * _MIX_2
    return z ^ (z >> np.uint64(31))


@_hot
def uniform(stream: Stream) -> float:
    """Strictly between 0 and 1."""
    return (float(np.int64(_bits(stream) >> np.uint64(12))) + 0.5) * 2.0**-52


@_hot
def poisson(stream: Stream, mean: float) -> float:
    """Exact up to a mean of 30. Above it, with the right mean, variance and skew, which is all that a leap needs."""
    if mean > _MANY:
        bits, total = np.int64(_bits(stream)), 0.0
        for shift in (0, 16, 32, 48):
            total += (bits >> shift) & 0xFFFF
        z = (total - 131070.0) * (math.sqrt(3.0) / 65536.0)
        return float(np.rint(mean + math.sqrt(mean - 0.14) * z + (z * z - 1.0) * (1 / 5.1)))
    if not mean > 0.0:
        return 0.0
    count, chance = 0.0, math.exp(-mean)
    left = uniform(stream) - chance
    while left > 0.0 and chance > 1e-18:
        count += 1.0
        chance *= mean / count
        left -= chance
    return count
