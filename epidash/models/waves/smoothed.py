"""Example 5 as the paper runs it, with a Fourier sum in place of each step of f(t)."""

import math

from epidash import solver
from epidash.models.waves import _kernels as k
from epidash.models.waves._system import initial_state, pack, waves_of
from epidash.models.waves.params import WavesParams
from epidash.solver import Doubles, System, kernel, rates_kernel

_HALF_PERIOD = 20.0
_LAST_HARMONIC = 37


@kernel
def _step(t: float) -> float:
    total = 0.5
    for harmonic in range(1, _LAST_HARMONIC + 1, 2):
        total += 2 / (math.pi * harmonic) * math.sin(math.pi * harmonic * t / _HALF_PERIOD)
    return total


@rates_kernel
def _rates(t: float, y: Doubles, p: Doubles, dy: Doubles) -> None:
    before, after = _step(p[k.T_START] - t), _step(t - p[k.T_END])
    p[k.CONTACTS] = p[k.F_DURING] * (1 - before - after) + p[k.F_BEFORE] * before + p[k.F_AFTER] * after
    k.slopes(y, p, dy)


def smoothed_waves(params: WavesParams) -> list[dict[str, float]]:
    """The waves up to day 20, after which the sum repeats itself."""
    system = System(k.SIZE, _rates, peak_of=[k.ILL])
    return waves_of(params, solver.solve(system, initial_state(params), pack(params), _HALF_PERIOD), _HALF_PERIOD)
