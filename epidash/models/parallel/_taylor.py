"""Follows many strategies quickly, in the lanes of `_series`, under the switching and stopping rules of `kernels`.

R is not followed. Its place in a state that `along` gives holds the peak so far.
"""

import math
from typing import Any

from epidash.models.parallel._series import SPARE, enter, highest, leave, step
from epidash.models.parallel.kernels import (
    HORIZON,
    LAST,
    LAST_DAY,
    NEXT,
    PEAK,
    PEAK_ONLY,
    WORST_BAR,
    WORST_STAR,
    final_from,
)
from epidash.solver import NEVER, START, TIMER, Array, pointer
from epidash.solver._vectors import LANES, whole
from epidash.solver.kernels import _call_finished, _call_react, _keep_scalar, _shifted
from epidash.solver.rescaling import rescale, restore

_IDLE = -1
_STEP_COST = 2  # In steps of the solver, by which work is limited. Each busy lane of `outcomes` adds one.
# In the room: each lane's row, depth of rescaling, time and next switch, and slopes that `rescale` asks for.
_ROWS, _DEPTHS, _TIMES, _TIMERS, _SLOPES = range(SPARE, SPARE + 5 * LANES, LANES)


@whole
def along(
    functions: Any, block: Any, state: Array, params: Array, t: float, times: Array, found: Array, space: Array,
    max_steps: int,
) -> int:  # fmt: skip
    """Fills a row of `found` for each of the rising `times`, and returns the steps used.

    All lanes start from one state and aim at successive times. The last takes the state on.
    """
    react, y, p, room = functions[2], pointer(state), pointer(params), pointer(space)
    timer, row, depth, steps = _call_react(react, START, t, y, p), 0, 0, 0
    while row < len(times) and steps <= max_steps:
        steps += _STEP_COST
        depth = rescale(y, _shifted(room, _SLOPES), block, depth)
        for lane in range(LANES):
            _keep_scalar()
            enter(room, lane, y, p, min(timer, times[min(row + lane, len(times) - 1)]) - t)
        step(room, p)
        for lane in range(LANES):
            _keep_scalar()
            h = leave(room, lane, y, p)
            if depth == 0 and t < p[HORIZON]:
                p[PEAK] = max(p[PEAK], highest(room, lane))
            if row < len(times) and h == times[row] - t:
                restore(y, block, depth, pointer(found[row]))
                found[row, -1] = p[PEAK]
                row += 1
        t = timer if h == timer - t else times[row - 1] if row and h == times[row - 1] - t else t + h
        if t >= timer:
            timer = _call_react(react, TIMER, t, y, p)
    return steps


@whole
def outcomes(
    functions: Any, block: Any, states: Array, params: Array, starts: Array, found: Array, space: Array, max_steps: int
) -> int:
    """Fills a column of `found` with OUTCOMES for each row that `along` gave, and returns the steps used.

    A lane whose strategy is settled takes the next row.
    """
    react, finished, room = functions[2], functions[4], pointer(space)
    for lane in range(LANES):
        room[_ROWS + lane] = _IDLE
    waiting = done = steps = 0
    while done < len(starts) and steps <= max_steps:
        for lane in range(LANES):
            _keep_scalar()
            row, depth = int(room[_ROWS + lane]), int(room[_DEPTHS + lane])
            t, timer = room[_TIMES + lane], room[_TIMERS + lane]
            if row != _IDLE:
                y, p = pointer(states[row]), pointer(params[row])
                h = leave(room, lane, y, p)
                if depth == 0 and t < p[HORIZON]:
                    p[PEAK] = max(p[PEAK], highest(room, lane))
                t = timer if h == timer - t else t + h
                if t >= timer:
                    timer = _call_react(react, TIMER, t, y, p)
            elif waiting < len(starts):
                row, t, depth = waiting, starts[waiting], 0
                y, p = pointer(states[row]), pointer(params[row])
                waiting += 1
                p[PEAK], p[PEAK_ONLY] = states[row, -1], 1.0  # There is no looser tolerance to stop for.
                infected = 0.0
                for i in range(1, len(block) - 1):
                    _keep_scalar()
                    infected += y[i]
                found[0, row] = math.nan if infected else y[0]
                timer = _call_react(react, START, t, y, p)
            else:
                continue
            if t >= LAST_DAY or _call_finished(finished, t, y, p, 0.0):
                restore(y, block, depth, y)
                if p[NEXT] == NEVER and math.isnan(found[0, row]):
                    found[0, row] = final_from(states[row], params[row])
                found[1, row], found[2, row] = p[PEAK], p[LAST] if p[NEXT] == NEVER else math.nan
                found[3, row], found[4, row] = p[WORST_STAR], p[WORST_BAR]
                row, done = _IDLE, done + 1
            else:
                depth = rescale(y, _shifted(room, _SLOPES), block, depth)
                enter(room, lane, y, p, min(timer, LAST_DAY) - t)
                steps += 1
            room[_ROWS + lane], room[_DEPTHS + lane], room[_TIMES + lane], room[_TIMERS + lane] = row, depth, t, timer
        steps += _STEP_COST
        step(room, pointer(params))
    return steps
