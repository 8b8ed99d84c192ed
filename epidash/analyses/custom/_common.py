"""What these analyses share."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from epidash.errors import InputError, TooMuchWorkError
from epidash.flows._notation_tokens import MAX_NAME
from epidash.models import params as declare
from epidash.models.custom._course import Course
from epidash.models.custom._params import CustomParams
from epidash.models.custom._run import roles, watched
from epidash.solver import Array, Solution

MODELS = ["custom"]
LARGE = 1e30


def name_option(label: str, **more: Any) -> Any:
    """A name from the text. Left empty, the analysis picks one."""
    return declare.text("", MAX_NAME, label, **more)


def outcome_of(params: CustomParams, word: str, field: str) -> str:
    """The compartment whose final value is wanted. Without a `word`, where the infected go, such as R."""
    if word:
        return params.compartment(word, field)
    found = roles(params)
    after = (
        name
        for flow in params.typed.declaration.flows
        if any(source in found.infected for source in flow.takes)
        for name in flow.gives
        if name not in found.infected and name not in found.feeders.values()
    )
    return next(after, watched(params))


def varied_run(
    params: CustomParams, values: Mapping[str, float], grid: Array, name: str, field: str
) -> tuple[Course, Solution]:
    """A run with other numbers for some settings, and the peak of `name`. A failure says which numbers."""
    try:
        course = Course(params, values)
        return course, course.solve(grid, [name])
    except TooMuchWorkError:
        raise
    except InputError as error:
        shown = ", ".join(f"{key} = {value:.3g}" for key, value in list(values.items())[:6])
        raise InputError(field, f"With {shown}{' …' * (len(values) > 6)}, the model fails at {error.reason}") from None


def depends_on_time(course: Course) -> bool:
    """Seasons of strength zero do not count."""
    if not course.program.uses_time:
        return False
    program = course.program
    state = course.state + 0.1 * (course.state.max() or 1.0)
    days = np.sort(np.r_[0, course.days, course.days * np.random.default_rng(0).random(30)])
    rates = program.evaluate(np.tile(state, (len(days), 1)), program.pack(course.values_on(course.days)), days).flows
    return not np.allclose(rates, rates[0], rtol=1e-12, atol=0)


def probes(course: Course, count: int) -> Array:
    """Seeded states with some of everything, at the size of the start."""
    size = course.state.max() or 1.0
    return size * np.random.default_rng(1).uniform(0.05, 1, (count, len(course.state)))


def directions(course: Course, kept: NDArray[np.intp]) -> Array:
    """Orthonormal columns that span every change that the flows make to the compartments `kept`.

    What is at right angles to them all is conserved, as S + I + R is. They are found from the slopes, since births
    that just match deaths conserve a total that no single flow does.
    """
    slopes = course.slopes(probes(course, 3 * len(course.state) + 6), course.days)[:, kept]
    slopes = slopes[np.isfinite(slopes).all(axis=1)]
    if not slopes.any():
        return np.zeros((len(kept), 0))
    _, sizes, rows = np.linalg.svd(slopes / np.abs(slopes).max(axis=1, keepdims=True).clip(1e-300), full_matrices=False)
    return np.asarray(rows[sizes > 1e-12 * sizes[0]].T)
