"""A typed model's run: its series, the true peak of every compartment, and its summary."""

import math
from collections.abc import Sequence
from functools import lru_cache
from operator import itemgetter
from typing import Any

import numpy as np

from epidash.models.custom._course import Course
from epidash.models.custom._infection import Roles, reproduction_number, roles_of
from epidash.models.custom._params import CustomParams
from epidash.models.custom._slips import slips
from epidash.models.model import Columns, Run, _fading, daily_grid
from epidash.solver import MAXIMUM, Array, Solution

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
    even = np.empty((1 + len(course.names), len(grid)))
    even[0], even[1:] = grid, solution.samples.T
    daily = even if per_day == 1 else np.concatenate([even[:, :-1:per_day], even[:, -1:]], axis=1)
    fine = _with_marks(even, [*solution.log.tolist(), *_tops(course, even, named)])
    fine.flags.writeable = daily.flags.writeable = False
    curve, series = (dict(zip(["t", *course.names], table, strict=True)) for table in (fine, daily))
    found = summary(params, solution) | {"peak": {}, "peak_day": {}}
    for name in course.names:
        at = curve[name].argmax()
        found["peak"][name], found["peak_day"][name] = curve[name].item(at), fine.item(0, at)
    return Run(found, series, curve, None, False, _notes(params, fine[0], fine[1:].T))


def _with_marks(table: Array, log: list[list[float]]) -> Array:
    """With a column for each peak and for both sides of each switch. A sample follows those of its own time."""
    if not log:
        return table
    marks = np.array([[day, *state] for day, _, *state in sorted(log, key=itemgetter(0))]).T
    pieces, done = [], 0
    for index, at in enumerate(table[0].searchsorted(marks[0]).tolist()):
        pieces += table[:, done:at], marks[:, index : index + 1]
        done = at
    return np.concatenate([*pieces, table[:, done:]], axis=1)


def _tops(course: Course, table: Array, logged: Sequence[str]) -> list[list[float]]:
    """Rows for the log: each compartment's true peak, found between the neighbours of its highest sample.

    The log has those of the sum of `logged` already.
    """
    found, grid, end = [], table[0], table.shape[1] - 1
    for name, amounts in zip(course.names, table[1:], strict=True):
        if [name] == logged:
            continue
        highest = int(amounts.argmax())
        if highest in (0, end):
            outer, middle, inner = (amounts[:-4:-1] if highest else amounts[:3]).tolist()
            if outer - middle >= (middle - inner) / 2:  # It is not bending over before that end of the time shown.
                continue
        first, last = max(0, highest - 1), min(end, highest + 1)
        near = course.solve(grid[last : last + 1], [name], keep_log=True, since=(grid.item(first), table[1:, first]))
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


def _notes(params: CustomParams, times: Array, rows: Array) -> list[str]:
    notes = [slip.text for slip in slips(params.typed)]
    if rows.min() < 0 and (below := rows < -1e-6 * np.abs(rows).max(axis=0)).any():
        row, column = np.argwhere(below)[0]
        notes.append(
            f"“{params.compartments[column]}” is below zero by day {math.ceil(times[row]):,}: a flow takes more than "
            "it holds. The rate of a flow out of a compartment should fall to zero with it."
        )
    return notes
