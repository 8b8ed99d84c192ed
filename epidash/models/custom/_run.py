"""A typed model's run: its series, the true peak of every compartment, and its summary."""

import math
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from epidash.models.custom._course import Course
from epidash.models.custom._infection import Roles, reproduction_number, roles_of
from epidash.models.custom._params import CustomParams
from epidash.models.model import Columns, Run, _fading, daily_grid, with_log
from epidash.solver import MAXIMUM, Array, Solution

_PLOT_POINTS = 300


def roles(params: CustomParams) -> Roles:
    """Of the compartments that are named as infected, or else of those that seem to be."""
    return _roles(params.typed, tuple(params.named_infected()))


_roles = lru_cache(maxsize=32)(roles_of)


def watched(params: CustomParams, word: str = "", field: str = "compartment") -> str:
    """The compartment that `word` names. Without one, the first that infects others, or else the nearest to that."""
    if word:
        return params.compartment(word, field)
    found = roles(params)
    return (found.infectious or found.infected or params.compartments)[0]


def solve(params: CustomParams, grid: Array) -> Solution:
    """The log has a row at each compartment's highest point."""
    course = Course(params)
    solution = course.solve(grid, params.named_infected(), keep_log=True)
    times, rows = with_log(grid, solution)
    tops = []
    for name, highest in zip(course.names, rows.argmax(axis=0).tolist(), strict=True):
        first, last = max(0, highest - 1), min(len(times) - 1, highest + 1)
        near = course.solve(times[last : last + 1], [name], keep_log=True, since=(times[first], rows[first]))
        turns = near.log[near.log[:, 1] == MAXIMUM]
        tops.append(turns[turns[:, 0] == near.peak_time])
    return replace(solution, log=np.concatenate([solution.log, *tops]))


def columns(params: CustomParams, rows: Array) -> Columns:
    return dict(zip(params.compartments, np.ascontiguousarray(rows.T), strict=True))


def summary(params: CustomParams, solution: Solution) -> dict[str, Any]:
    """What needs the infected to be named is None without them."""
    typed = params.typed
    is_named = bool(params.named_infected())
    return {
        "r0": reproduction_number(typed, roles(params), typed.start()) if is_named else None,
        "peak_infected": solution.peak if is_named else None,
        "peak_infected_day": solution.peak_time if is_named else None,
        "final": dict(zip(params.compartments, solution.state.tolist(), strict=True)),
    }


def own_run(params: CustomParams) -> Run:
    grid = daily_grid(params.days, 2 ** max(0, math.ceil(math.log2(_PLOT_POINTS / params.days))))
    solution = solve(params, grid)
    times, rows = with_log(grid, solution)
    curve = {"t": times, **columns(params, rows)}
    whole_days = np.searchsorted(times, daily_grid(params.days), side="right") - 1
    series = {name: values[whole_days] for name, values in curve.items()}
    for values in (*curve.values(), *series.values()):
        values.flags.writeable = False
    peaks = {
        "peak": dict(zip(params.compartments, rows.max(axis=0).tolist(), strict=True)),
        "peak_day": dict(zip(params.compartments, times[rows.argmax(axis=0)].tolist(), strict=True)),
    }
    return Run(summary(params, solution) | peaks, series, curve, None, False, _notes(params, times, rows))


def fading(params: CustomParams, run: Run) -> float | None:
    """The day on which the infected pass below one, if they come back later and the text seems to count people."""
    infected = roles(params).infected
    if not infected or sum(run.series[name][0] for name in params.compartments) < 50:
        return None
    day, comes_back = _fading(run.series["t"], np.sum([run.series[name] for name in infected], axis=0))
    return day if comes_back else None


def _notes(params: CustomParams, times: Array, rows: Array) -> list[str]:
    typed, notes = params.typed, []
    if unset := [name for name in params.compartments if name not in typed.lines]:
        notes.append(f"The text gives no starting value for {_some(unset)}, so 0 is used.")
    if unused := [name for name in typed.settings if name not in typed.used]:
        notes.append(f"No flow depends on {_some(unused)}.")
    below = rows < -1e-6 * np.abs(rows).max(axis=0)
    if below.any():
        row, column = np.argwhere(below)[0]
        notes.append(
            f"“{params.compartments[column]}” is below zero by day {math.ceil(times[row]):,}: a flow takes more than "
            "it holds. The rate of a flow out of a compartment should fall to zero with it."
        )
    return notes


def _some(names: list[str]) -> str:
    shown = ", ".join(f"“{name}”" for name in names[:5])
    return shown if len(names) <= 5 else f"{shown} and {len(names) - 5} more"
