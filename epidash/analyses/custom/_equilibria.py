"""Equilibria by Newton's method from many starts, and their stability from the exact Jacobian."""

import math
from typing import Any

import numpy as np

from epidash.analyses.custom._common import MODELS, depends_on_time, directions
from epidash.analyses.registry import NoOptions, Result, analysis
from epidash.errors import InputError
from epidash.flows._expressions import names_in
from epidash.models.custom._course import Course
from epidash.models.custom._infection import rate_slopes, roles_of, stoichiometry, without_infection
from epidash.models.scenario import Scenario
from epidash.solver import Array, work

MOST_SEARCHED = 30
_STARTS = 60
_ROUNDS = 50
_MOST_LISTED = 12
_LATER_DAYS, _MOST_WORK = 3650.0, 30_000


@analysis("equilibria", MODELS)
def equilibria(scenario: Scenario, _: NoOptions) -> Result:
    """The states of rest that a numerical search finds, with the conserved totals of day 0, and their stability."""
    params, course = scenario.params, Course(scenario.params)
    result: Result = {"depends_on_time": depends_on_time(course), "continuum": False, "tallies": [], "equilibria": []}
    if result["depends_on_time"]:
        return result
    search = _Search(course)
    roles = roles_of(params.typed, params.named_infected())
    free = without_infection(params.typed, roles.infected, course.values)
    path = course.solve(np.linspace(0, params.days, 41), rtol=1e-7).samples
    points = search.rests(
        np.array([[free[name] for name in course.names], _later(course, path[-1]), path[20:].mean(axis=0)]), path
    )
    found = [search.describe(point) for point in points]
    flat = [entry for entry in found if entry.pop("is_flat")]
    # Where every point of a line is at rest, two stand for all: the nearest to day 0, and where the run ends.
    result["continuum"] = len(flat) > 3
    found = [entry for entry in found if not (result["continuum"] and entry in flat[2:])]
    for entry in found:
        entry["infected"] = any(entry["state"].get(name) for name in roles.infected) if roles.infected else None
    found.sort(key=lambda entry: bool(entry["infected"]))
    tallies = [name for index, name in enumerate(course.names) if index not in search.kept]
    return result | {"tallies": tallies, "equilibria": found[:_MOST_LISTED]}


def _later(course: Course, last: Array) -> Array:
    """Years after the last day, if the run can be followed that far. On a line of equilibria, it ends at only one."""
    try:
        return course.solve(np.array([course.days + _LATER_DAYS]), rtol=1e-7, most_work=_MOST_WORK).state
    except InputError:
        return last


class _Search:
    def __init__(self, course: Course) -> None:
        self._course, declaration = course, course.typed.declaration
        read = {name for flow in declaration.flows for name in names_in(flow.rate)}
        for name, formula in reversed(list(declaration.definitions.items())):
            if name in read:
                read.update(names_in(formula))
        everything = np.arange(len(course.names))
        conserved = 1 - (directions(course, everything) ** 2).sum(axis=1) > 1e-9
        self.kept = np.flatnonzero(conserved | [name in read for name in course.names])
        """All but the tallies, such as of deaths beside births, which act on nothing and may grow for ever."""
        if len(self.kept) > MOST_SEARCHED:
            raise InputError("text", f"Equilibria are searched for in models of up to {MOST_SEARCHED} compartments.")
        self._names = [course.names[index] for index in self.kept]
        self._span = directions(course, self.kept)
        self._effects = stoichiometry(course.typed, self._names)

    def rests(self, likely: Array, path: Array) -> list[Array]:
        """The distinct points of rest without a negative amount, first those reached from the `likely` states."""
        if not len(self.kept):
            return []
        rng, size = np.random.default_rng(0), np.abs(path[:, self.kept]).max() or 1.0
        scales = np.abs(path[:, self.kept]).max(axis=0).clip(1e-6 * size)
        shape = (_STARTS // 2, len(scales))
        spread = [scales * 10 ** rng.uniform(-2, 0.5, shape), size * 10 ** rng.uniform(-3, 0.5, shape)]
        points = np.concatenate([likely[:, self.kept], *spread])
        moving = np.arange(len(points))
        with np.errstate(all="ignore"):
            for _ in range(_ROUNDS):
                step = self._newton(points[moving], scales)
                points[moving] += step
                moving = moving[(np.abs(step) > 1e-13 * (scales + np.abs(points[moving]))).any(axis=1)]
                if not len(moving):
                    break
            points[np.abs(points) < 1e-9 * scales] = 0.0
            points = points[(points >= 0).all(axis=1) & (points < 1e12 * size).all(axis=1)]
            rates = self._course.program.evaluate(self._whole(points), self._course.p, self._course.days).flows
            at_rest = (np.abs(rates @ self._effects.T) <= 1e-7 * np.abs(rates) @ np.abs(self._effects.T)).all(axis=1)
        distinct: list[Array] = []
        for point in points[at_rest & (np.abs(self._drift(points)) <= 1e-7 * size).all(axis=1)]:
            if not any(np.allclose(point, other, rtol=1e-5, atol=1e-7 * scales) for other in distinct):
                distinct.append(point)
        return distinct

    def describe(self, point: Array) -> dict[str, Any]:
        course = self._course
        state = dict(zip(self._names, point.tolist(), strict=True))
        rates = rate_slopes(course.typed, course.values_on(course.days) | state, self._names)
        with np.errstate(all="ignore"):
            jacobian = self._effects @ np.array([[row.get(name, 0.0) for name in self._names] for row in rates])
            jacobian = self._span.T @ jacobian @ self._span
        if not np.isfinite(jacobian).all() or not jacobian.size:
            return {"state": state, "stability": "unknown", "period": None, "eigenvalues": [], "is_flat": False}
        values = np.array(sorted(np.linalg.eigvals(jacobian).astype(complex), key=lambda value: -value.real))
        zero, leading = 1e-9 * np.abs(jacobian).max(), values[0]
        return {
            "state": state,
            "stability": "unstable" if leading.real > zero else "stable" if leading.real < -zero else "neutral",
            "period": 2 * math.pi / abs(leading.imag) if abs(leading.imag) > 1e3 * zero else None,
            "eigenvalues": np.c_[values.real, values.imag].tolist(),
            "is_flat": bool(np.abs(values).min() <= zero),
        }

    def _whole(self, points: Array) -> Array:
        states = np.tile(self._course.state, (len(points), 1))
        states[:, self.kept] = points
        return states

    def _drift(self, points: Array) -> Array:
        """How far each point is from having day 0's conserved totals."""
        apart = points - self._course.state[self.kept]
        return np.asarray(apart - apart @ self._span @ self._span.T)

    def _newton(self, points: Array, scales: Array) -> Array:
        """A step for each point, NaN where it is lost. Least squares, since a line of equilibria is singular."""
        count, size = points.shape
        work.spend(count * (20 + size**3 // 30))
        nudges = 1e-7 * (np.abs(points) + 1e-3 * scales)
        around = points[:, None] + np.vstack([np.zeros(size), np.eye(size)]) * nudges[:, None]
        slopes = self._course.slopes(self._whole(around.reshape(-1, size)), self._course.days)
        slopes = slopes[:, self.kept].reshape(count, size + 1, size)
        jacobians = ((slopes[:, 1:] - slopes[:, :1]) / nudges[:, :, None]).transpose(0, 2, 1)
        fixed = np.broadcast_to(np.eye(size) - self._span @ self._span.T, jacobians.shape)
        fixed = np.where(np.abs(fixed) < 1e-9, 0.0, fixed)
        matrices = np.concatenate([jacobians, fixed], axis=1) * scales
        misses = np.concatenate([slopes[:, 0], self._drift(points) * fixed.any(axis=2)], axis=1)
        weights = np.abs(matrices).max(axis=2)
        weights[weights == 0] = np.inf
        matrices, misses = matrices / weights[..., None], misses / weights
        usable = np.isfinite(matrices).all(axis=(1, 2)) & np.isfinite(misses).all(axis=1)
        steps = np.full_like(points, np.nan)
        steps[usable] = -(np.linalg.pinv(matrices[usable], 1e-10) @ misses[usable, :, None])[..., 0] * scales
        return steps
