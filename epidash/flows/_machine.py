"""Runs bytecode. These few kernels serve every declared model.

All that a run needs is in the solver's `p`. It begins with 32-bit integers: a header, then the tables that the
header points to. Registers follow as doubles, and last the timetable, with rows of time, register and value.
"""

import math
from collections.abc import Callable
from typing import Any, TypeAlias

from numba import types
from numba.extending import intrinsic

from epidash.solver._vectors import part, with_lanes
from epidash.solver.kernels import (
    Doubles,
    _hot,
    _keep_scalar,
    _shifted,
    guards_kernel,
    observe_kernel,
    rates_kernel,
    react_kernel,
)

Integers: TypeAlias = Any
"""An `int32*` inside compiled code."""

# The header. A table takes two places: where it starts and where it ends.
SIZE, GROUPS, REGISTERS, NEXT_CHANGE = 0, 1, 2, 3
SETUP = 4  # Instructions that depend on neither time nor state, run when a parameter changes.
RATES = 6  # Those for the flows' rates.
WATCH = 8  # Those for the switches' levels and the observed values.
EFFECTS = 10  # For each compartment a count of words, then for each of its flows the rate's and coefficient's register.
SWITCHES = 12  # Rows of five registers: the switch, its level, on, off and armed.
OBSERVED = 14
HEADER = 16

_BANDS = 5  # The usual number of groups. So many numbers are worked on as one vector.
_bands, _store, _spread = with_lanes(_BANDS)
CLOCK, STATE = 0, 1  # The first registers.
INSTRUCTION = 5  # Operation, width, result and two operands.
MULTIPLY, ADD, SUBTRACT, DIVIDE, MIX, SPREAD, TOTAL, POWER, NEGATE, EXP, LN, SQRT, SIN, COS, ABS, MIN, MAX = range(17)


def _as_integers(context: Any, start: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.bitcast(args[0], context.get_value_type(signature.return_type))

    return types.CPointer(types.int32)(types.CPointer(types.float64)), generate


integers: Callable[[Doubles], Integers] = intrinsic(_as_integers)


@_hot
def _apply(op: int, a: float, b: float) -> float:
    if op == MULTIPLY:
        return a * b
    if op == ADD:
        return a + b
    if op == DIVIDE:
        return a / b
    return a - b if op == SUBTRACT else _function(op, a, b)


@part
def _function(op: int, a: float, b: float) -> float:
    if op == POWER:
        return math.pow(a, b)
    if op == NEGATE:
        return -a
    if op == EXP:
        return math.exp(a)
    if op == LN:
        return math.log(a)
    if op == SQRT:
        return math.sqrt(a)
    if op == SIN:
        return math.sin(a)
    if op == COS:
        return math.cos(a)
    if op == ABS:
        return abs(a)
    return a if math.isnan(a) or (a < b if op == MIN else a > b) else b


@part
def _any(op: int, width: int, out: Doubles, a: Doubles, b: Doubles) -> None:
    if op == TOTAL:
        out[0] = 0.0
    for i in range(width):
        _keep_scalar()
        if op == TOTAL:
            out[0] += a[i]
        elif op == SPREAD:
            out[i] = a[0]
        elif op == MIX:
            out[i] = 0.0
            for column in range(width):
                _keep_scalar()
                out[i] += a[column * width + i] * b[column]
        else:
            out[i] = _apply(op, a[i], b[i])


@_hot
def _on_bands(op: int, out: Doubles, a: Doubles, b: Doubles) -> None:
    if op == MULTIPLY:
        result = _bands(a, 0) * _bands(b, 0)
    elif op == ADD:
        result = _bands(a, 0) + _bands(b, 0)
    elif op == SUBTRACT:
        result = _bands(a, 0) - _bands(b, 0)
    elif op == DIVIDE:
        result = _bands(a, 0) / _bands(b, 0)
    elif op == SPREAD:
        result = _spread(a[0])
    else:
        result = _bands(a, 0) * _spread(b[0])
        for column in range(1, _BANDS):
            result = result + _bands(a, column) * _spread(b[column])
    _store(out, 0, result)


@_hot
def execute(code: Integers, first: int, last: int, r: Doubles) -> None:
    """Run the instructions from `first` up to `last` on the registers `r`."""
    at = first
    while at < last:
        op, width = code[at], code[at + 1]
        out, a, b = _shifted(r, code[at + 2]), _shifted(r, code[at + 3]), _shifted(r, code[at + 4])
        at += INSTRUCTION
        if width == 1 and op == MULTIPLY:
            out[0] = a[0] * b[0]
        elif width == _BANDS and op <= SPREAD:
            _on_bands(op, out, a, b)
        elif width == 1 and op < MIX:
            out[0] = _apply(op, a[0], b[0])
        else:
            _any(op, width, out, a, b)


@_hot
def _single_slopes(code: Integers, r: Doubles, dy: Doubles) -> None:
    """Without groups, every value is one number."""
    at, last = code[RATES], code[RATES + 1]
    newest, result = -1, 0.0
    while at < last:
        if code[at + 3] != newest:  # Reading back what has just been stored would make a long sum or product wait.
            _keep_scalar()
            result = r[code[at + 3]]
        newest = code[at + 2]
        r[newest] = result = _apply(code[at], result, r[code[at + 4]])
        at += INSTRUCTION
    at = code[EFFECTS]
    for i in range(code[SIZE]):
        stop, total = at + 1 + code[at], 0.0
        at += 1
        while at < stop:
            _keep_scalar()
            total += r[code[at + 1]] * r[code[at]]
            at += 2
        dy[i] = total


@_hot
def _grouped_slopes(code: Integers, r: Doubles, dy: Doubles) -> None:
    execute(code, code[RATES], code[RATES + 1], r)
    at, last, groups = code[EFFECTS], code[EFFECTS + 1], code[GROUPS]
    while at < last:
        first, at = at + 1, at + 1 + code[at]
        if groups == _BANDS:
            totals = _spread(0.0)
            while first < at:
                _keep_scalar()
                totals = totals + _spread(r[code[first + 1]]) * _bands(_shifted(r, code[first]), 0)
                first += 2
            _store(dy, 0, totals)
        else:
            for i in range(groups):
                dy[i] = 0.0
                for term in range(first, at, 2):
                    _keep_scalar()
                    dy[i] += r[code[term + 1]] * r[code[term] + i]
        dy = _shifted(dy, groups)


@_hot
def _load(t: float, y: Doubles, p: Doubles) -> Doubles:
    code = integers(p)
    r = _shifted(p, code[REGISTERS])
    r[CLOCK] = t
    if code[GROUPS] == _BANDS:
        for i in range(code[SIZE] // _BANDS):
            _keep_scalar()
            _store(_shifted(r, STATE), i, _bands(y, i))
    else:
        for i in range(code[SIZE]):
            _keep_scalar()
            r[STATE + i] = y[i]
    return r


@_hot
def margin(code: Integers, row: int, r: Doubles) -> float:
    """How far the level of the switch at `row` is from turning it. It falls to zero there."""
    if r[code[row + 4]] == 0.0:
        return math.inf
    level: float = r[code[row + 1]]
    return float(level - r[code[row + 3]] if r[code[row]] != 0.0 else r[code[row + 2]] - level)


@rates_kernel
def rates(t: float, y: Doubles, p: Doubles, dy: Doubles) -> None:
    code, r = integers(p), _load(t, y, p)
    if code[GROUPS] == 1:
        _single_slopes(code, r, dy)
    else:
        _grouped_slopes(code, r, dy)


@guards_kernel
def guards(t: float, y: Doubles, p: Doubles, g: Doubles) -> None:
    code, r = integers(p), _load(t, y, p)
    execute(code, code[WATCH], code[WATCH + 1], r)
    for which in range((code[SWITCHES + 1] - code[SWITCHES]) // 5):
        g[which] = margin(code, code[SWITCHES] + 5 * which, r)


@observe_kernel
def observe(t: float, y: Doubles, p: Doubles, out: Doubles) -> None:
    code, r = integers(p), _load(t, y, p)
    execute(code, code[WATCH], code[WATCH + 1], r)
    for i in range(code[OBSERVED + 1] - code[OBSERVED]):
        out[i] = r[code[code[OBSERVED] + i]]


@react_kernel
def react(event: int, t: float, y: Doubles, p: Doubles) -> float:
    """Make the changes that are due, turn the switches, and bring all that follows from them up to date."""
    code, r = integers(p), _load(t, y, p)
    row = code[NEXT_CHANGE]
    while p[row] <= t:
        r[int(p[row + 1])] = p[row + 2]
        row += 3
    code[NEXT_CHANGE] = row
    for stage in (SETUP, WATCH, SETUP):
        execute(code, code[stage], code[stage + 1], r)
        for which in range((code[SWITCHES + 1] - code[SWITCHES]) // 5 if stage == WATCH else 0):
            switch = code[SWITCHES] + 5 * which
            if r[code[switch + 4]] == 0.0:
                r[code[switch]] = 0.0
            elif which == event or margin(code, switch, r) <= 0.0:
                r[code[switch]] = 1.0 - r[code[switch]]
    return float(p[row])
