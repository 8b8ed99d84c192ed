"""The direction field and nullclines on two compartments, where those two decide their own future."""

from typing import cast

import numpy as np
from contourpy import contour_generator

from epidash.analyses.custom._common import MODELS, depends_on_time, directions, name_option, probes
from epidash.analyses.registry import Result, analysis
from epidash.errors import InputError
from epidash.models.custom._course import Course
from epidash.models.custom._params import CustomParams
from epidash.models.custom._run import roles, watched
from epidash.models.model import daily_grid
from epidash.models.params import Params
from epidash.models.scenario import Scenario
from epidash.solver import Array

_POINTS = 49


class PhaseOptions(Params):
    x: str = name_option("Across")
    y: str = name_option("Up")


def axes_of(params: CustomParams, options: PhaseOptions) -> tuple[str, str]:
    """By default, the infectious against those whom they infect."""
    x = params.compartment(options.x, "x") if options.x else ""
    y = params.compartment(options.y, "y") if options.y else ""
    y = y or next((name for name in (watched(params), *params.compartments) if name != x), x)
    others = [*roles(params).infectious, roles(params).feeders.get(y, y), *params.compartments]
    x = x or next((name for name in others if name != y), y)
    if x == y:
        raise InputError("y", "A phase portrait needs two different compartments.")
    return x, y


@analysis("phase", MODELS, PhaseOptions)
def phase(scenario: Scenario, options: PhaseOptions) -> Result:
    """Whether two compartments make a planar system, and if so its slopes on a grid and its nullclines."""
    params, course = scenario.params, Course(scenario.params)
    names = axes_of(params, options)
    pair = [course.names.index(name) for name in names]
    by_time = depends_on_time(course)
    lift = None if by_time else _lift(course, pair)
    result: Result = {"x": names[0], "y": names[1], "planar": lift is not None, "depends_on_time": by_time}
    if lift is None:
        return result
    path = course.solve(daily_grid(params.days, 1 + int(200 / params.days)), rtol=1e-7).samples[:, pair]
    xs, ys = (np.linspace(*_window(values), _POINTS) for values in path.T)
    points = np.stack(np.meshgrid(xs, ys), axis=-1).reshape(-1, 2)
    states = course.state + (points - course.state[pair]) @ lift.T
    states[:, pair] = points
    slopes = course.slopes(states, params.days)[:, pair]
    if path.min() >= 0:  # Such as S + I above N.
        slopes[states.min(axis=1) < -1e-9 * np.abs(states).max()] = np.nan
    dx, dy = slopes.T.reshape(2, _POINTS, _POINTS)
    nullclines = {name: _zero_line(xs, ys, values) for name, values in zip(names, (dx, dy), strict=True)}
    return result | {"xs": xs, "ys": ys, "dx": dx.copy(), "dy": dy.copy(), "nullclines": nullclines}


def _lift(course: Course, pair: list[int]) -> Array | None:
    """How every compartment moves with the two, or None if the others can change the two's slopes by themselves."""
    size = len(course.state)
    span = directions(course, np.arange(size))
    left, sizes, right = np.linalg.svd(span[pair])
    rank = int((sizes > 1e-9).sum())
    free = (span @ right[rank:].T).T
    if len(free):
        states = probes(course, 4)
        nudges = 0.04 * states.min() * np.random.default_rng(2).uniform(0.3, 1, (4, len(free))) @ free
        before, after = (course.slopes(rows, course.days)[:, pair] for rows in (states, states + nudges))
        if not np.allclose(before, after, rtol=1e-9, atol=0):
            return None
    lift: Array = span @ (right[:rank].T / sizes[:rank]) @ left[:, :rank].T
    lift[pair] = np.eye(2)
    return lift


def _window(values: Array) -> tuple[float, float]:
    low, high = float(values.min()), float(values.max())
    room = (high - low) or abs(high) or 1.0
    if low < 0:
        return low - 0.1 * room, high + 0.1 * room
    return (0.0 if low <= room else low - 0.25 * room), high + 0.12 * room


def _zero_line(xs: Array, ys: Array, values: Array) -> dict[str, Array]:
    """Where `values[row of y, column of x]` is zero, as lines with a NaN between them."""
    x, y = np.meshgrid(xs, ys)
    values, lines = values.copy(), []
    if values[np.isfinite(values)].any():
        for edge, inner in ((np.s_[0], np.s_[1]), (np.s_[:, 0], np.s_[:, 1])):
            known = np.isfinite(values[edge])
            if known.sum() > 1 and not values[edge][known].any():
                # An axis, as I = 0 is. Beside it the sign is the next row's.
                lines.append(np.column_stack([x[edge][known], y[edge][known]])[[0, -1]])
                values[edge] = values[inner]
    lines += cast(list[Array], contour_generator(x, y, values, corner_mask=False, line_type="Separate").lines(0.0))
    gap = np.full((1, 2), np.nan)
    points = np.concatenate([part for line in lines for part in (gap, line)] or [gap])[1:]
    return {"x": points[:, 0].copy(), "y": points[:, 1].copy()}
