"""An adaptive, compiled integrator for systems that switch. It knows no epidemiology.

Describe a system with `System` and call `solve`. Kernels that run many integrations call
`integrate` directly.
"""

from epidash.solver import work
from epidash.solver.integrator import AFTER, BEFORE, MAXIMUM, MINIMUM, integrate
from epidash.solver.kernels import (
    NEVER,
    START,
    TIMER,
    Array,
    Doubles,
    finished_kernel,
    guards_kernel,
    kernel,
    observe_kernel,
    pointer,
    rates_kernel,
    react_kernel,
)
from epidash.solver.system import Solution, System, solve

__all__ = [
    "AFTER", "BEFORE", "MAXIMUM", "MINIMUM", "NEVER", "START", "TIMER", "Array", "Doubles", "Solution",
    "System", "finished_kernel", "guards_kernel", "integrate", "kernel", "observe_kernel", "pointer",
    "rates_kernel", "react_kernel", "solve", "work",
]  # fmt: skip
