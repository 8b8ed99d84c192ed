"""What the compartments do not show: how many were infected in all, and whether the infection stays."""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from epidash.errors import InputError
from epidash.flows._expressions import Number
from epidash.flows._notation import TypedModel
from epidash.models.custom._course import Course
from epidash.models.custom._infection import is_infection
from epidash.models.custom._params import CustomParams
from epidash.models.custom._run import roles, watched

INFECTIONS = "all infections"
"""A compartment that counts them. No text can have this name."""

_FAR = np.linspace(0, 20 * 365, 201)  # Days after the last that is shown.
_MOST_WORK = 30_000


class Endemic(NamedTuple):
    name: str
    """The first infectious compartment that stays."""
    state: dict[str, float]
    """Of the compartments that come to rest: a tally may grow for ever."""
    near_by: float
    """The day from which `name` is within a tenth of its level, or the last shown if that is later."""


def counting(params: CustomParams) -> TypedModel | None:
    """The model with `INFECTIONS` as its last compartment. Of two kinds of host, it counts the watched one."""
    found = roles(params)
    host = found.feeders.get(watched(params))
    is_one_host = not found.infected or _shares_flows(params.typed, set(found.feeders.values()))
    counted = [name for name in found.infected if is_one_host or found.feeders.get(name) == host]
    return _counting(params.typed, tuple(found.infected), tuple(counted))


def _shares_flows(typed: TypedModel, feeders: set[str]) -> bool:
    """Whether flows join all these, as they do age groups that grow older and not people and mosquitoes."""
    joined = set(sorted(feeders)[:1])
    for _ in typed.declaration.compartments if len(feeders) > 1 else ():
        for flow in typed.declaration.flows:
            if not joined.isdisjoint(flow.changes):
                joined.update(flow.changes)
    return feeders <= joined


@lru_cache(maxsize=32)
def _counting(typed: TypedModel, infected: tuple[str, ...], counted: tuple[str, ...]) -> TypedModel | None:
    declaration = typed.declaration
    gains = [
        sum(flow.changes.get(name, 0) for name in counted) * is_infection(flow, infected) for flow in declaration.flows
    ]
    if not any(gain > 0 for gain in gains):
        return None
    flows = [
        replace(flow, gives={**flow.gives, INFECTIONS: gain}) if gain > 0 else flow
        for flow, gain in zip(declaration.flows, gains, strict=True)
    ]
    return replace(
        typed,
        declaration=replace(declaration, compartments=(*declaration.compartments, INFECTIONS), flows=flows),
        formulas={INFECTIONS: Number(0.0), **typed.formulas},
    )


def infections(params: CustomParams, *, with_measures: bool = True) -> float | None:
    """New infections in the time shown, repeated ones too. None if no flow is one, or they cannot be counted."""
    if (typed := counting(params)) is None:
        return None
    try:
        course = Course(params, measures=None if with_measures else (), typed=typed)
        return float(course.solve(np.array([params.days])).state[-1])
    except InputError:
        return None


@lru_cache(maxsize=32)
def endemic(params: CustomParams) -> Endemic | None:
    """Where the run comes to rest with the infection still there, if a little more of it shows that.

    It is for every move of a slider, for which the search for equilibria is too slow.
    """
    feeders = set(roles(params).feeders.values())
    if not any(flow.changes.get(name, 0) > 0 for flow in params.typed.declaration.flows for name in feeders):
        return None
    course, days = Course(params), params.days + _FAR
    try:
        rows = course.solve(days, rtol=1e-6, most_work=_MOST_WORK).samples
    except InputError:
        return None
    rests = np.ptp(rows[-30:], axis=0) <= 0.005 * np.abs(rows[-1])
    stays = rests & (rows[-1] > 1e-9 * course.state.max())
    at = next((at for at in map(course.names.index, roles(params).infectious) if stays[at]), None)
    if at is None:
        return None
    away = np.flatnonzero(np.abs(rows[:, at] / rows[-1, at] - 1) > 0.1)
    state = {name: float(value) for name, value, still in zip(course.names, rows[-1], rests, strict=True) if still}
    return Endemic(course.names[at], state, float(days[away[-1] + 1 if len(away) else 0]))
