"""Flows among large compartments, many events to a step, by the θ-trapezoidal method (Hu, Li and Min 2011).

It is of second order in both mean and variance, and lengthens no stage.
"""

import math
from typing import Any

import numpy as np

from epidash.flows import _machine as machine
from epidash.flows._draws import poisson
from epidash.flows._ledger import (
    CARRIED,
    CARRIERS,
    CHANGE,
    COLUMNS,
    FIRST_EFFECT,
    LAST_EFFECT,
    LEAPS,
    LONGEST_PIECE,
    MATTERS,
    PLACE,
    RATE,
    TIMED,
    blame,
    rates_at,
)
from epidash.solver.kernels import Doubles, _keep_scalar, _shifted, kernel

_TURNOVER = 0.25  # The most of a compartment that may come or go in one leap.
_WORTH_A_LEAP = 100.0  # Events.


@kernel
def plan(model: Any, large: float, chosen: Any, turnover: Doubles, size: int) -> tuple[int, float]:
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
        fastest = max(fastest, _TURNOVER / LONGEST_PIECE * flows[row + TIMED])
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
def leap(t: float, h: float, model: Any, chosen: Any, exact: int, stream: Any, before: Doubles, book: Doubles) -> None:
    p, r, _, groups, flows, flow_count, effects, _ = model
    y = _shifted(r, machine.STATE)
    for half in range(2):
        rates_at(t + 0.5 * h * half, p, r, machine.RATES)
        for k in range(exact, flow_count):
            row = chosen[k]
            for group in range(groups):
                _keep_scalar()
                rate = r[flows[row + RATE] + group]
                if not 0.0 <= rate < math.inf:
                    blame(t, model, book)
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
                book[CARRIED] += count * flows[row + CARRIERS]
    book[LEAPS] += 1
