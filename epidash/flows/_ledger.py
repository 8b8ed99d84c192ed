"""What exact events and leaps share: the tables that describe the flows, and the book that a run keeps.

`model` is the program's memory, its registers, the address of `react`, the groups, the table of flows, their count,
the table of effects and the instructions to redo. `output` is the grid, its length, the recorded places, their count
and where to write. `chosen` lists rows of the table of flows, the exact ones first.
"""

import math
from typing import Any

from epidash.flows import _machine as machine
from epidash.solver.kernels import TIMER, Doubles, _call_react, _hot, _keep_scalar, _shifted, kernel

# A flow's row in the table. The two spans are of its effects, and of the instructions to redo after an event.
RATE, FIRST_EFFECT, LAST_EFFECT, FIRST_REDO, LAST_REDO, TIMED, CARRIERS, CHANGES = range(8)
FEW_COMPARTMENTS = 6  # The row ends with the change in each of the first so many compartments.
COLUMNS = CHANGES + FEW_COMPARTMENTS
# An effect's row: where the compartment is in the state, the change, and whether any rate depends on it.
PLACE, CHANGE, MATTERS = range(3)
# What a run keeps track of.
SAMPLED, CARRIED, ALLOWED, EVENTS, LEAPS, FAULT, FLOW, TIME, SUMS = range(9)
NEGATIVE, UNDEFINED, OVERDRAWN, TOO_LONG = 1, 2, 3, 4

LONGEST_PIECE = 0.47  # Days over which a changing rate is taken to be a parabola. No rhythm of the calendar fits it.


@kernel
def rates_at(t: float, p: Doubles, r: Doubles, section: int) -> None:
    code = machine.integers(p)
    r[machine.CLOCK] = t
    machine.execute(code, code[section], code[section + 1], r)


@kernel
def blame(t: float, model: Any, book: Doubles) -> None:
    _, r, _, groups, flows, flow_count, _, _ = model
    book[FAULT], book[FLOW], book[TIME] = UNDEFINED, 0, t
    for flow in range(flow_count):
        for group in range(groups):
            rate = r[flows[flow * COLUMNS + RATE] + group]
            if not 0.0 <= rate < math.inf:
                book[FAULT], book[FLOW] = NEGATIVE if -math.inf < rate < 0.0 else UNDEFINED, flow
                return


@kernel
def turn_switches(t: float, model: Any) -> float:
    """Turns those that have reached their level. Returns the least margin before that."""
    p, r, react = model[0], model[1], model[2]
    code, least = machine.integers(p), math.inf
    rates_at(t, p, r, machine.WATCH)
    for row in range(code[machine.SWITCHES], code[machine.SWITCHES + 1], 5):
        least = min(least, machine.margin(code, row, r))
    if least <= 0.0:
        # Dated changes wait for the main loop, so the time given is just before this one.
        _call_react(react, TIMER, t * (1 - 1e-15), _shifted(r, machine.STATE), p)
        rates_at(t, p, r, machine.RATES)
    return least


@_hot
def record(before: float, r: Doubles, groups: int, output: Any, book: Doubles) -> float:
    """Write the state for each time of the grid before this one. Returns the next time of the grid."""
    grid, count, places, width, out = output
    row = int(book[SAMPLED])
    if row < count and grid[row] < before:
        first = _shifted(out, row * width)
        for k in range(width):
            total = 0.0
            for group in range(groups):
                _keep_scalar()
                total += r[machine.STATE + places[k] + group]
            first[k] = total
        row += 1
        while row < count and grid[row] < before:
            for k in range(width):
                _keep_scalar()
                out[row * width + k] = first[k]
            row += 1
    book[SAMPLED] = row
    return float(grid[row]) if row < count else math.inf
