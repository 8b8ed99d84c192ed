"""A typed model's run: its series, the true peak of every compartment, and its summary."""

import math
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
    solution = course.solve(grid, params.named_infected(), keep_log=True)
    fine = np.empty((1 + len(course.names), len(grid)))
    fine[0], fine[1:] = grid, solution.samples.T
    daily = np.concatenate([fine[:, :-1:per_day], fine[:, -1:]], axis=1)
    marks = sorted([*solution.log.tolist(), *_tops(course, grid, solution.samples)], key=itemgetter(0))
    pieces, done = [], 0
    for day, _, *state in marks:  # Peaks, and both sides of each switch. A sample follows those of its own time.
        at = int(grid.searchsorted(day))
        pieces += [fine[:, done:at], np.array([day, *state])[:, None]]
        done = at
    fine = np.concatenate([*pieces, fine[:, done:]], axis=1)
    fine.flags.writeable = daily.flags.writeable = False
    times, rows = fine[0], fine[1:].T
    curve, series = (dict(zip(["t", *course.names], table, strict=True)) for table in (fine, daily))
    highest = dict(zip(course.names, fine[1:].argmax(axis=1).tolist(), strict=True))
    peaks = {
        "peak": {name: float(curve[name][at]) for name, at in highest.items()},
        "peak_day": {name: float(times[at]) for name, at in highest.items()},
    }
    return Run(summary(params, solution) | peaks, series, curve, None, False, _notes(params, times, rows))


def _tops(course: Course, grid: Array, samples: Array) -> list[list[float]]:
    """Rows for the log: each compartment's true peak, found between the neighbours of its highest sample."""
    found = []
    ends = {0: samples[:3].tolist(), len(grid) - 1: samples[:-4:-1].tolist()}
    for index, (name, highest) in enumerate(zip(course.names, samples.argmax(axis=0).tolist(), strict=True)):
        if highest in ends:
            outer, middle, inner = (row[index] for row in ends[highest])
            if outer - middle >= (middle - inner) / 2:  # It is not bending over before that end of the time shown.
                continue
        first, last = max(0, highest - 1), min(len(grid) - 1, highest + 1)
        near = course.solve(grid[last : last + 1], [name], keep_log=True, since=(grid[first], samples[first]))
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
