"""A typed model's run: its series, the true peak of every compartment, and its summary."""

import math
from functools import lru_cache
from operator import itemgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from epidash.models.custom._course import Course
from epidash.models.custom._infection import Roles, reproduction_number, roles_of
from epidash.models.custom._params import CustomParams
from epidash.models.custom._slips import slips
from epidash.models.model import Columns, Run, _fading, daily_grid
from epidash.solver import MAXIMUM, Array, Solution, kernel

_PLOT_POINTS = 300


def roles(params: CustomParams) -> Roles:
    """Of the compartments that are named as infected, or else of those that seem to be."""
    return _roles(params.typed, tuple(params.named_infected()))


_roles = lru_cache(maxsize=32)(roles_of)


def overlooked(params: CustomParams) -> list[str]:
    """The compartments that seem to carry the infection, and are not among those named."""
    named = params.named_infected()
    return [name for name in _roles(params.typed, ()).infected if name not in named] if named else []


def watched(params: CustomParams, word: str = "", field: str = "compartment") -> str:
    """The compartment that `word` names. Without one, the first that infects others, or else the nearest to that."""
    if word:
        return params.compartment(word, field)
    found = roles(params)
    return (found.infectious or found.infected or params.compartments)[0]


def solve(params: CustomParams, grid: Array) -> Solution:
    return Course(params).solve(grid, params.named_infected(), keep_log=True)


def columns(params: CustomParams, rows: Array) -> Columns:
    return dict(zip(params.compartments, rows.T, strict=True))


def summary(params: CustomParams, solution: Solution) -> dict[str, Any]:
    """What needs the infected to be named is None without them."""
    named = params.named_infected()
    return {
        "r0": reproduction_number(params.typed, named, params.typed.start()),
        "peak_infected": solution.peak if named else None,
        "peak_infected_day": solution.peak_time if named else None,
        "final": dict(zip(params.compartments, solution.state.tolist(), strict=True)),
    }


def own_run(params: CustomParams) -> Run:
    per_day = 2 ** max(0, math.ceil(math.log2(_PLOT_POINTS / params.days)))
    grid, course = daily_grid(params.days, per_day), Course(params)
    named = params.named_infected()
    solution = course.solve(grid, named, keep_log=True)
    even, highest, _ = _table(grid, solution.samples, solution.log[:0])
    daily = even if per_day == 1 else np.concatenate([even[:, :-1:per_day], even[:, -1:]], axis=1)
    tops = _tops(course, grid, solution.samples, highest.tolist(), named)
    log = np.array(sorted(solution.log.tolist() + tops, key=itemgetter(0))) if tops else solution.log
    fine, highest, lowest = _table(grid, solution.samples, log)
    fine.flags.writeable = daily.flags.writeable = False
    names = ["t", *course.names]
    curve, series = ({name: table[row] for row, name in enumerate(names)} for table in (fine, daily))
    found: dict[str, Any] = {**summary(params, solution), "peak": {}, "peak_day": {}}
    for name, at in zip(course.names, highest.tolist(), strict=True):
        found["peak"][name], found["peak_day"][name] = curve[name].item(at), fine.item(0, at)
    notes = [slip.text for slip in slips(params.typed)]
    return Run(found, series, curve, None, False, notes + _below_zero(params, fine) if lowest < 0 else notes)


@kernel
def _table(grid: Array, samples: Array, log: Array) -> tuple[Array, NDArray[np.int64], float]:
    """A row for the time and for each compartment, where each is highest, and the lowest amount below zero.

    The log's rows, which are peaks and both sides of each switch, go before the sample of their own time.
    """
    count, size = len(grid) + len(log), samples.shape[1]
    table, highest = np.empty((1 + size, count)), np.empty(size, np.int64)
    logged, lowest = 0, 0.0
    for at in range(count):
        sampled = at - logged
        is_logged = logged < len(log) and (sampled == len(grid) or log[logged, 0] <= grid[sampled])
        table[0, at] = log[logged, 0] if is_logged else grid[sampled]
        for i in range(size):
            table[1 + i, at] = amount = log[logged, 2 + i] if is_logged else samples[sampled, i]
            if at == 0 or amount > table[1 + i, highest[i]]:
                highest[i] = at
            if amount < lowest:
                lowest = amount
        logged += is_logged
    return table, highest, lowest


def _tops(course: Course, grid: Array, samples: Array, highest: list[int], logged: list[str]) -> list[list[float]]:
    """Rows for the log: each compartment's true peak, found between the neighbours of its `highest` sample.

    The log has those of the sum of `logged` already.
    """
    found, end = [], len(grid) - 1
    for index, (name, at) in enumerate(zip(course.names, highest, strict=True)):
        if [name] == logged:
            continue
        if at in (0, end):
            outer, middle, inner = [samples.item(abs(at - inward), index) for inward in range(3)]
            if outer - middle >= (middle - inner) / 2:  # It is not bending over before that end of the time shown.
                continue
        first, last = max(0, at - 1), min(end, at + 1)
        near = course.solve(grid[last : last + 1], [name], keep_log=True, since=(grid.item(first), samples[first]))
        found += [row for row in near.log.tolist() if row[:2] == [near.peak_time, MAXIMUM]]
    return found


def counts_individuals(params: CustomParams) -> bool:
    """Whether the text seems to, and does not give shares."""
    start = params.typed.start()
    return sum(start[name] for name in params.compartments) >= 50


def fading(params: CustomParams, run: Run) -> float | None:
    """The day on which the infected pass below one, if they come back later and the text seems to count people."""
    infected = roles(params).infected
    if not infected or not counts_individuals(params):
        return None
    day, comes_back = _fading(run.series["t"], np.sum([run.series[name] for name in infected], axis=0))
    return day if comes_back else None


def _below_zero(params: CustomParams, table: Array) -> list[str]:
    rows = table[1:].T
    return [
        f"“{params.compartments[column]}” is below zero by day {math.ceil(table[0, row]):,}: a flow takes more than "
        "it holds. The rate of a flow out of a compartment should fall to zero with it."
        for row, column in np.argwhere(rows < -1e-6 * np.abs(rows).max(axis=0))[:1]
    ]
