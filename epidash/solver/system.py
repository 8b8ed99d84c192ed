"""The Python door to the integrator: a `System` goes in and a `Solution` comes out."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from epidash.solver import work
from epidash.solver.integrator import integrate
from epidash.solver.kernels import (
    NEVER,
    Array,
    Doubles,
    finished_kernel,
    guards_kernel,
    react_kernel,
)


@guards_kernel
def _fill_nothing(t: float, y: Doubles, p: Doubles, out: Doubles) -> None:
    pass


@react_kernel
def _never_react(event: int, t: float, y: Doubles, p: Doubles) -> float:
    return NEVER


@finished_kernel
def _never_finished(t: float, y: Doubles, p: Doubles, peak: float) -> int:
    return False


@dataclass(frozen=True)
class System:
    """Equations and their switching rules, as functions compiled by the decorators in `kernels`."""

    size: int
    rates: Any
    react: Any = _never_react
    guards: Any = _fill_nothing
    guard_count: int = 0
    observe: Any = _fill_nothing
    observed_count: int = 0
    finished: Any = _never_finished
    peak_of: Sequence[int] = ()
    """The components whose sum has its turning points found and its highest value kept."""
    linear_when_tiny: Sequence[int] = ()
    """Components that may fall below the range of a double together and come back."""

    @cached_property
    def functions(self) -> Any:
        """The five functions as `integrate` takes them."""
        return tuple(f.address for f in (self.rates, self.guards, self.react, self.observe, self.finished))

    @cached_property
    def weights(self) -> Array:
        return np.isin(np.arange(self.size), self.peak_of).astype(float)

    @cached_property
    def block(self) -> NDArray[np.bool_]:
        return np.isin(np.arange(self.size), self.linear_when_tiny)


@dataclass(frozen=True)
class Solution:
    samples: Array
    """A row for each time of the grid: the state, then the observed values. At a switch, those after it."""
    log: Array
    """A row for each turning point and two for each switch: time, kind, state, observed values."""
    peak: float
    peak_time: float
    time: float
    """Where the integration ended. Later samples repeat the last state."""
    state: Array
    params: Array
    """The parameters as `react` left them."""


def solve(
    system: System,
    state: ArrayLike,
    params: ArrayLike,
    t_end: float,
    grid: ArrayLike = (),
    *,
    t_start: float = 0.0,
    rtol: float = 1e-9,
    keep_log: bool = True,
) -> Solution:
    """Integrate `system` from `t_start` to `t_end`, sampling it at the rising times of `grid`.

    Every component's error is relative, however small the component. The steps count against
    `work.limit`.
    """
    y, p, times = (np.array(values, dtype=float) for values in (state, params, grid))
    if y.shape != (system.size,):
        raise ValueError(f"The system has {system.size} components; the state has shape {y.shape}.")
    samples = np.empty((len(times), system.size + system.observed_count))
    time, peak, peak_time, steps, log = integrate(
        system.functions, system.guard_count, system.weights, system.block, y, p, float(t_start),
        float(t_end), times, samples, keep_log, rtol, work.remaining(),
    )  # fmt: skip
    work.spend(steps)
    return Solution(samples, log, peak, peak_time, time, y, p)
