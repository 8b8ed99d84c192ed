"""Flows that happen one event at a time, by Gillespie's direct method (1977).

Where rates change with time, the wait ends when their integral reaches an exponential draw.
"""

import math
from typing import Any

from epidash.flows import _machine as machine
from epidash.flows._draws import uniform
from epidash.flows._ledger import (
    ALLOWED,
    CARRIED,
    CARRIERS,
    CHANGE,
    CHANGES,
    COLUMNS,
    EVENTS,
    FAULT,
    FEW_COMPARTMENTS,
    FIRST_EFFECT,
    FIRST_REDO,
    FLOW,
    LAST_EFFECT,
    LAST_REDO,
    LONGEST_PIECE,
    OVERDRAWN,
    PLACE,
    RATE,
    SUMS,
    TIME,
    TIMED,
    blame,
    rates_at,
    record,
    turn_switches,
)
from epidash.solver.kernels import Doubles, _hot, _keep_scalar, _shifted, kernel

_BEND = 0.05  # How far, as a share of the rate, that parabola may bend. Its area is then right to about 1e-5 ...
_UNSEEN = 1e-4  # ... unless the bend amounts to less than this many events.


@_hot
def _sum(r: Doubles, flows: Any, chosen: Any, count: int, groups: int, book: Doubles) -> float:
    """The rate of the chosen flows together, or NaN if any is negative. The running sums go into the book."""
    total = 0.0
    for k in range(count):
        rate = _shifted(r, flows[chosen[k] + RATE])
        for group in range(groups):
            _keep_scalar()
            total += rate[group]
            book[SUMS + k * groups + group] = total
            if rate[group] < 0.0:
                return math.nan
    return total


@kernel
def _wait(t: float, stop: float, need: float, model: Any, chosen: Any, count: int, book: Doubles) -> float:
    """When the integral of the changing rate reaches `need`, or else `stop`. The rates are left at that time."""
    p, r, _, groups, flows, _, _, _ = model
    longest, first = LONGEST_PIECE, _sum(r, flows, chosen, count, groups, book)
    while t < stop:
        h = min(longest, stop - t, 1.25 * need / first)
        rates_at(t + 0.5 * h, p, r, machine.RATES)
        middle = _sum(r, flows, chosen, count, groups, book)
        if middle < math.inf:
            rates_at(t + h, p, r, machine.RATES)
        last = _sum(r, flows, chosen, count, groups, book)
        book[EVENTS] += 2
        if not last < math.inf or book[EVENTS] > book[ALLOWED]:
            return t + h
        bend = 2.0 * (first - 2.0 * middle + last)
        roughness = abs(bend) / max(_BEND * max(first, last), _UNSEEN / h)
        if roughness > 1.0:
            longest = 0.5 * h
            continue
        slope, area = last - first - bend, h * (first + 4.0 * middle + last) / 6.0
        if area >= need:
            share = need / area
            for _ in range(2 if abs(slope) < 0.01 * first else 12):  # Newton's method.
                _keep_scalar()
                excess = share * (first + share * (slope / 2 + share * bend / 3)) - need / h
                share = min(1.0, max(0.5 * share, share - excess / max(first + share * (slope + share * bend), 1e-300)))
            rates_at(t + share * h, p, r, machine.RATES)
            return t + share * h
        t, need, first = stop if h == stop - t else t + h, need - area, last
        longest = min(2 * longest, LONGEST_PIECE) if roughness < 0.25 else longest
    return stop


@kernel
def events(t: float, stop: float, most: int, model: Any, run: Any, count: int) -> float:
    """Let the first `count` chosen flows happen one event at a time, until `stop` or for `most` events.

    Returns the time reached.
    """
    if model[3] == 1:  # Compiled apart, without the loops over groups.
        return _events_in(1, t, stop, most, model, run, count)
    return _events_in(model[3], t, stop, most, model, run, count)


@_hot
def _events_in(groups: int, t: float, stop: float, most: int, model: Any, run: Any, count: int) -> float:
    p, r, _, _, flows, _, effects, redo = model
    chosen, stream, output, book = run
    code, y = machine.integers(p), _shifted(r, machine.STATE)
    has_switches, timed = code[machine.SWITCHES] < code[machine.SWITCHES + 1], False
    for k in range(count):
        timed |= flows[chosen[k] + TIMED] != 0
    size, due, carriers, done = code[machine.SIZE], -math.inf, book[CARRIED], 0
    while done < most and carriers != 0.0:
        need, pick = -math.log(uniform(stream)), uniform(stream)
        total = _sum(r, flows, chosen, count, groups, book)
        if timed and total < math.inf:
            t = _wait(t, stop, need, model, chosen, count, book)
            total = _sum(r, flows, chosen, count, groups, book)
        elif total < math.inf:
            t = min(t + need / total, stop)
        if not total < math.inf:
            blame(t, model, book)
            break
        if due < t:
            due = record(t, r, groups, output, book)
        if t >= stop or book[EVENTS] > book[ALLOWED]:
            break
        done += 1
        if total == 0.0:
            continue
        drawn, channel = total * pick, 0
        for each in range(count * groups - 1):
            _keep_scalar()
            channel += book[SUMS + each] < drawn  # Counting takes no branch, which could not be predicted.
        row, group = chosen[channel // groups], channel % groups
        lowest = 0.0
        if groups == 1 and size <= FEW_COMPARTMENTS:
            for place in range(size):  # Fixed addresses let the next event's work begin sooner.
                _keep_scalar()
                y[place] += flows[row + CHANGES + place]
                lowest = min(lowest, y[place])
        else:
            for effect in range(flows[row + FIRST_EFFECT], flows[row + LAST_EFFECT], 3):
                place = effects[effect + PLACE] + group
                y[place] += effects[effect + CHANGE]
                lowest = min(lowest, y[place])
        if lowest < 0.0:
            book[FAULT], book[FLOW], book[TIME] = OVERDRAWN, row // COLUMNS, t
            return t
        carriers += flows[row + CARRIERS]
        machine.execute(redo, flows[row + FIRST_REDO], flows[row + LAST_REDO], r)
        if has_switches:
            turn_switches(t, model)
    book[CARRIED] = carriers
    book[EVENTS] += done + 1
    return t
