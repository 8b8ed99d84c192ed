"""A program as a Markov jump process in whole people.

Flows that touch a small compartment are exact (`_events`). The others leap (`_leaps`), between two exact half steps.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from epidash.flows import _machine as machine
from epidash.flows._draws import address
from epidash.flows._events import events
from epidash.flows._leaps import leap, plan
from epidash.flows._ledger import (
    ALLOWED,
    CARRIED,
    COLUMNS,
    EVENTS,
    FAULT,
    LEAPS,
    SAMPLED,
    SUMS,
    TIME,
    TOO_LONG,
    rates_at,
    record,
    turn_switches,
)
from epidash.solver.kernels import TIMER, Array, _call_react, _keep_scalar, _shifted, kernel, pointer

_whole: Any = np.int64  # One type for all counts, so that each kernel is compiled once.
_NO_LIMIT = _whole(2**62)
_BATCH = _whole(400)  # Events after which it is asked again whether to leap.
_SHORTEST_APPROACH = 0.02  # Days, for leaps towards a switch's level.


@kernel
def run_many(
    react: int,
    packed: Array,
    tables: tuple[NDArray[np.int32], ...],
    starts: Array,
    carriers: Array,
    seeds: NDArray[np.uint64],
    grid: Array,
    large: float,
    most_events: float,
    leap_events: float,
    out: Array,
    gone: Array,
) -> Array:
    """Fills `out[run, time, place]`, and `gone[run]` where its `carriers` reach 0. Returns the book.

    It gives up past `most_events`, where a leap counts as `leap_events`.
    """
    flow_table, effect_table, redo_table, places = tables
    memory, state = packed.copy(), seeds[:1].copy()
    p, stream = pointer(memory), address(state)
    code, flow_count = machine.integers(p), len(flow_table) // COLUMNS
    size, groups, r = _whole(code[machine.SIZE]), _whole(code[machine.GROUPS]), _shifted(p, code[machine.REGISTERS])
    order, scratch = np.empty(flow_count, np.int64), np.empty(2 * size + flow_count * groups)
    ledger = np.zeros(SUMS + flow_count * groups)
    book = pointer(ledger)
    model = (p, r, react, groups, address(flow_table), flow_count, address(effect_table), address(redo_table))
    chosen, y, t_end = address(order), _shifted(r, machine.STATE), grid[-1]
    has_switches = code[machine.SWITCHES] < code[machine.SWITCHES + 1]

    for run in range(len(seeds)):
        for i in range(len(packed)):
            p[i] = packed[i]
        for i in range(size):
            _keep_scalar()
            y[i] = starts[run, i]
        stream[0], book[SAMPLED], book[CARRIED] = seeds[run], 0, carriers[run]
        output = (pointer(grid), len(grid), address(places), len(places), _shifted(pointer(out), run * out[0].size))
        t, timer, margin, approach = 0.0, 0.0, math.inf, 1.0
        while t < t_end and book[CARRIED] != 0.0 and book[FAULT] == 0:
            book[ALLOWED] = most_events - leap_events * book[LEAPS]
            if book[EVENTS] > book[ALLOWED]:
                book[FAULT], book[TIME] = TOO_LONG, t
                break
            if t >= timer:
                timer = _call_react(react, TIMER, t, y, p)
            rates_at(t, p, r, machine.RATES)
            exact, step = plan(model, large, chosen, pointer(scratch), size)
            if exact == flow_count:
                t = events(t, min(timer, t_end), _BATCH, model, (chosen, stream, output, book), exact)
                continue
            stop = min(timer, np.floor(t) + 1.0, t_end)
            parts = np.ceil((stop - t) / min(step, approach))
            stop = t + (stop - t) / parts if parts > 1 else stop
            record(t + 1e-12, r, groups, output, book)
            middle, reached = 0.5 * (t + stop), t
            for half in range(2):
                if half == 1:
                    leap(t, stop - t, model, chosen, exact, stream, _shifted(pointer(scratch), 2 * size), book)
                    rates_at(middle, p, r, machine.RATES)
                if book[FAULT] == 0:
                    until = stop if half else middle
                    reached = events(reached, until, _NO_LIMIT, model, (chosen, stream, output, book), exact)
                if book[FAULT] != 0 or book[CARRIED] == 0.0:
                    break
            if has_switches and reached == stop:
                earlier, margin = margin, turn_switches(stop, model)
                nearing = 0.0 < margin < earlier < math.inf
                approach = max(_SHORTEST_APPROACH, 0.8 * (stop - t) * margin / (earlier - margin)) if nearing else 1.0
            t = reached
        if book[FAULT] != 0:
            break
        gone[run] = t if book[CARRIED] == 0.0 else math.nan
        record(math.inf, r, groups, output, book)
    # The pointers above do not keep their arrays alive; this last use does.
    ledger[ALLOWED] = memory.size + state.size + order.size + scratch.size
    return ledger
