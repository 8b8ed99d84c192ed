"""A program as a Markov jump process in whole people.

Flows that touch a small compartment happen one event at a time, exactly (Gillespie 1977). Where their rates change
with time, the wait comes from the integral of the rate. Flows among large compartments leap by the θ-trapezoidal
method (Hu, Li and Min 2011), which is of second order in both mean and variance, and lengthens no stage. Each leap
stands between two exact half steps.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from epidash.flows import _machine as machine
from epidash.flows._draws import address, poisson, uniform
from epidash.solver.kernels import TIMER, Array, Doubles, _call_react, _hot, _keep_scalar, _shifted, kernel, pointer

# A flow's row in the table. The two spans are of its effects, and of the instructions to redo after an event.
RATE, FIRST_EFFECT, LAST_EFFECT, FIRST_REDO, LAST_REDO, TIMED, CARRIERS = range(7)
COLUMNS = 7
# An effect's row: where the compartment is in the state, the change, and whether any rate depends on it.
PLACE, CHANGE, MATTERS = range(3)
# What a run keeps track of.
_SAMPLED, _CARRIERS, _ALLOWED, EVENTS, LEAPS, FAULT, FLOW, TIME = range(8)
NEGATIVE, UNDEFINED, OVERDRAWN, TOO_LONG = 1, 2, 3, 4

_TURNOVER = 0.25  # The most of a compartment that may come or go in one leap.
_WORTH_A_LEAP = 100.0  # Events.
_BATCH = 400  # Events after which it is asked again whether to leap.
_LONGEST_PIECE = 0.47  # Days over which a changing rate is taken to be a parabola. No rhythm of the calendar fits it.
_SHORTEST_APPROACH = 0.02  # Days, for leaps towards a switch's level.


@kernel
def _rates_at(t: float, p: Doubles, r: Doubles, section: int) -> None:
    code = machine.integers(p)
    r[machine.CLOCK] = t
    machine.execute(code, code[section], code[section + 1], r)


@_hot
def _sum(r: Doubles, flows: Any, chosen: Any, count: int, groups: int) -> float:
    """The rate of the chosen flows together; NaN if any is negative."""
    total = lowest = 0.0
    for k in range(count):
        rate = _shifted(r, flows[chosen[k] + RATE])
        for group in range(groups):
            _keep_scalar()
            total += rate[group]
            lowest = min(lowest, rate[group])
    return total if lowest == 0.0 else math.nan


@kernel
def _blame(t: float, model: Any, book: Doubles) -> None:
    _, r, _, groups, flows, flow_count, _, _ = model
    book[FAULT], book[FLOW], book[TIME] = UNDEFINED, 0, t
    for flow in range(flow_count):
        for group in range(groups):
            rate = r[flows[flow * COLUMNS + RATE] + group]
            if not 0.0 <= rate < math.inf:
                book[FAULT], book[FLOW] = NEGATIVE if -math.inf < rate < 0.0 else UNDEFINED, flow
                return


@kernel
def _turn_switches(t: float, model: Any) -> float:
    """Turns those that have reached their level. Returns the least margin before that."""
    p, r, react = model[0], model[1], model[2]
    code, least = machine.integers(p), math.inf
    _rates_at(t, p, r, machine.WATCH)
    for row in range(code[machine.SWITCHES], code[machine.SWITCHES + 1], 5):
        least = min(least, machine.margin(code, row, r))
    if least <= 0.0:
        # Dated changes wait for the main loop, so the time given is just before this one.
        _call_react(react, TIMER, t * (1 - 1e-15), _shifted(r, machine.STATE), p)
        _rates_at(t, p, r, machine.RATES)
    return least


@kernel
def _record(before: float, r: Doubles, groups: int, output: Any, book: Doubles) -> float:
    """Write the state for each time of the grid before this one. Returns the next time of the grid."""
    grid, count, places, width, out = output
    first = row = int(book[_SAMPLED])
    while row < count and grid[row] < before:
        for k in range(width):
            _keep_scalar()
            if row == first:
                total = 0.0
                for group in range(groups):
                    _keep_scalar()
                    total += r[machine.STATE + places[k] + group]
            else:
                total = out[first * width + k]
            out[row * width + k] = total
        row += 1
    book[_SAMPLED] = row
    return float(grid[row]) if row < count else math.inf


@kernel
def _wait(t: float, stop: float, need: float, model: Any, chosen: Any, count: int, book: Doubles) -> float:
    """When the integral of the changing rate reaches `need`, or else `stop`. The rates are left at that time."""
    p, r, _, groups, flows, _, _, _ = model
    longest, first = _LONGEST_PIECE, _sum(r, flows, chosen, count, groups)
    while t < stop:
        h = min(longest, stop - t, 1.25 * need / first)
        _rates_at(t + 0.5 * h, p, r, machine.RATES)
        middle = _sum(r, flows, chosen, count, groups)
        if middle < math.inf:
            _rates_at(t + h, p, r, machine.RATES)
        last = _sum(r, flows, chosen, count, groups)
        book[EVENTS] += 2
        if not last < math.inf or book[EVENTS] > book[_ALLOWED]:
            return t + h
        bend = 2.0 * (first - 2.0 * middle + last)
        if abs(bend) > 0.02 * max(first, last) and h * abs(bend) > 1e-7:
            longest = 0.5 * h
            continue
        slope, area = last - first - bend, h * (first + 4.0 * middle + last) / 6.0
        if area >= need:
            share = need / area
            for _ in range(2 if abs(slope) < 0.01 * first else 12):  # Newton's method.
                _keep_scalar()
                excess = share * (first + share * (slope / 2 + share * bend / 3)) - need / h
                share = min(1.0, max(0.5 * share, share - excess / max(first + share * (slope + share * bend), 1e-300)))
            _rates_at(t + share * h, p, r, machine.RATES)
            return t + share * h
        t, need, first, longest = stop if h == stop - t else t + h, need - area, last, min(2 * longest, _LONGEST_PIECE)
    return stop


@kernel
def _events(
    t: float, stop: float, most: int, model: Any, chosen: Any, count: int, stream: Any, output: Any, book: Doubles
) -> float:
    """Let the chosen flows happen one event at a time, until `stop` or for `most` events. Returns the time reached."""
    p, r, _, groups, flows, _, effects, redo = model
    code, y = machine.integers(p), _shifted(r, machine.STATE)
    has_switches, timed = code[machine.SWITCHES] < code[machine.SWITCHES + 1], False
    for k in range(count):
        timed |= flows[chosen[k] + TIMED] != 0
    due, carriers, done = -math.inf, book[_CARRIERS], 0
    while done < most and carriers != 0.0:
        total = _sum(r, flows, chosen, count, groups)
        need = -math.log(uniform(stream))
        if timed and total < math.inf:
            t = _wait(t, stop, need, model, chosen, count, book)
            total = _sum(r, flows, chosen, count, groups)
        elif total < math.inf:
            t = min(t + need / total, stop)
        if not total < math.inf:
            _blame(t, model, book)
            break
        if due < t:
            due = _record(t, r, groups, output, book)
        if t >= stop or book[EVENTS] > book[_ALLOWED]:
            break
        done += 1
        left, row, group = total * uniform(stream), -1, 0
        for k in range(count):
            rate = _shifted(r, flows[chosen[k] + RATE])
            for each in range(groups):
                _keep_scalar()
                takes = (left > 0.0) & (rate[each] > 0.0)  # Without a branch: it could not be predicted.
                row, group = chosen[k] if takes else row, each if takes else group
                left -= rate[each]
        if row < 0:
            continue
        for effect in range(flows[row + FIRST_EFFECT], flows[row + LAST_EFFECT], 3):
            place = effects[effect + PLACE] + group
            y[place] += effects[effect + CHANGE]
            if y[place] < 0.0:
                book[FAULT], book[FLOW], book[TIME] = OVERDRAWN, row // COLUMNS, t
                return t
        carriers += flows[row + CARRIERS]
        machine.execute(redo, flows[row + FIRST_REDO], flows[row + LAST_REDO], r)
        if has_switches:
            _turn_switches(t, model)
    book[_CARRIERS] = carriers
    book[EVENTS] += done + 1
    return t


@kernel
def _plan(model: Any, large: float, chosen: Any, turnover: Doubles, size: int) -> tuple[int, float]:
    """Sorts `chosen` into the exact flows and then those that leap. Returns the count of the first, and the step."""
    _, r, _, groups, flows, flow_count, effects, _ = model
    y, leaving, coming = _shifted(r, machine.STATE), turnover, _shifted(turnover, size)
    for i in range(2 * size):
        _keep_scalar()
        turnover[i] = 0.0
    exact, last, pace, fastest = 0, flow_count, 0.0, _TURNOVER
    for row in range(0, flow_count * COLUMNS, COLUMNS):
        rate, leaps, total = _shifted(r, flows[row + RATE]), True, 0.0
        for group in range(groups):
            _keep_scalar()
            total += rate[group]
        for effect in range(flows[row + FIRST_EFFECT], flows[row + LAST_EFFECT], 3):
            people = 0.0
            for group in range(groups):
                _keep_scalar()
                people += y[effects[effect + PLACE] + group]
            leaps &= people >= large or effects[effect + MATTERS] == 0
        if not leaps:
            chosen[exact] = row
            exact += 1
            continue
        last -= 1
        chosen[last] = row
        pace += total
        fastest = max(fastest, _TURNOVER / _LONGEST_PIECE * flows[row + TIMED])
        for effect in range(flows[row + FIRST_EFFECT], flows[row + LAST_EFFECT], 3):
            change, place = effects[effect + CHANGE] * effects[effect + MATTERS], effects[effect + PLACE]
            side = coming if change > 0 else leaving
            for group in range(groups):
                _keep_scalar()
                side[place + group] += abs(change) * rate[group]
    for i in range(size):
        _keep_scalar()
        fastest = max(fastest, leaving[i] / max(y[i], 1.0), coming[i] / max(y[i], large))
    step = _TURNOVER / fastest
    return (exact, step) if pace * step >= _WORTH_A_LEAP else (flow_count, 0.0)


@kernel
def _leap(t: float, h: float, model: Any, chosen: Any, exact: int, stream: Any, before: Doubles, book: Doubles) -> None:
    p, r, _, groups, flows, flow_count, effects, _ = model
    y = _shifted(r, machine.STATE)
    for half in range(2):
        _rates_at(t + 0.5 * h * half, p, r, machine.RATES)
        for k in range(exact, flow_count):
            row = chosen[k]
            for group in range(groups):
                _keep_scalar()
                rate = r[flows[row + RATE] + group]
                if not 0.0 <= rate < math.inf:
                    _blame(t, model, book)
                    return
                # Read first, as a rate's register may be a compartment's own, which the draws below change.
                before[k * groups + group] = rate if half == 0 else 2.0 * rate - before[k * groups + group]
        for k in range(exact, flow_count):
            row = chosen[k]
            first, last = flows[row + FIRST_EFFECT], flows[row + LAST_EFFECT]
            for group in range(groups):
                count = poisson(stream, 0.5 * h * before[k * groups + group])
                for effect in range(first, last, 3):
                    _keep_scalar()
                    if count * effects[effect + CHANGE] < -y[effects[effect + PLACE] + group]:
                        count = np.floor(-y[effects[effect + PLACE] + group] / effects[effect + CHANGE])
                for effect in range(first, last, 3):
                    _keep_scalar()
                    y[effects[effect + PLACE] + group] += count * effects[effect + CHANGE]
                book[_CARRIERS] += count * flows[row + CARRIERS]
    book[LEAPS] += 1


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
    memory, ledger, state = packed.copy(), np.zeros(TIME + 1), seeds[:1].copy()
    p, book, stream = pointer(memory), pointer(ledger), address(state)
    code, flow_count = machine.integers(p), len(flow_table) // COLUMNS
    size, groups, r = np.int64(code[machine.SIZE]), np.int64(code[machine.GROUPS]), _shifted(p, code[machine.REGISTERS])
    order, scratch = np.empty(flow_count, np.int64), np.empty(2 * size + flow_count * groups)
    model = (p, r, react, groups, address(flow_table), flow_count, address(effect_table), address(redo_table))
    chosen, y, t_end = address(order), _shifted(r, machine.STATE), grid[-1]
    has_switches = code[machine.SWITCHES] < code[machine.SWITCHES + 1]

    for run in range(len(seeds)):
        for i in range(len(packed)):
            p[i] = packed[i]
        for i in range(size):
            _keep_scalar()
            y[i] = starts[run, i]
        stream[0], book[_SAMPLED], book[_CARRIERS] = seeds[run], 0, carriers[run]
        output = (pointer(grid), len(grid), address(places), len(places), _shifted(pointer(out), run * out[0].size))
        t, timer, margin, approach = 0.0, 0.0, math.inf, 1.0
        while t < t_end and book[_CARRIERS] != 0.0 and book[FAULT] == 0:
            book[_ALLOWED] = most_events - leap_events * book[LEAPS]
            if book[EVENTS] > book[_ALLOWED]:
                book[FAULT], book[TIME] = TOO_LONG, t
                break
            if t >= timer:
                timer = _call_react(react, TIMER, t, y, p)
            _rates_at(t, p, r, machine.RATES)
            exact, step = _plan(model, large, chosen, pointer(scratch), size)
            if exact == flow_count:
                t = _events(t, min(timer, t_end), _BATCH, model, chosen, exact, stream, output, book)
                continue
            stop = min(timer, np.floor(t) + 1.0, t_end)
            parts = np.ceil((stop - t) / min(step, approach))
            stop = t + (stop - t) / parts if parts > 1 else stop
            _record(t + 1e-12, r, groups, output, book)
            middle, reached = 0.5 * (t + stop), t
            for half in range(2):
                if half == 1:
                    _leap(t, stop - t, model, chosen, exact, stream, _shifted(pointer(scratch), 2 * size), book)
                    _rates_at(middle, p, r, machine.RATES)
                if book[FAULT] == 0:
                    until = stop if half else middle
                    reached = _events(reached, until, 2**62, model, chosen, exact, stream, output, book)
                if book[FAULT] != 0 or book[_CARRIERS] == 0.0:
                    break
            if has_switches and reached == stop:
                earlier, margin = margin, _turn_switches(stop, model)
                nearing = 0.0 < margin < earlier < math.inf
                approach = max(_SHORTEST_APPROACH, 0.8 * (stop - t) * margin / (earlier - margin)) if nearing else 1.0
            t = reached
        if book[FAULT] != 0:
            break
        gone[run] = t if book[_CARRIERS] == 0.0 else math.nan
        _record(math.inf, r, groups, output, book)
    # The pointers above do not keep their arrays alive; this last use does.
    ledger[_ALLOWED] = memory.size + state.size + order.size + scratch.size
    return ledger
