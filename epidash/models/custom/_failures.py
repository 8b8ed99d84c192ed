"""Names the cause when a typed model cannot be integrated any further."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

import numpy as np

from epidash.errors import InputError, TooMuchWorkError
from epidash.flows._expressions import Call, Expression
from epidash.flows._notation import LARGEST
from epidash.flows._notation_tokens import mistake
from epidash.flows._notation_values import DIVIDES_BY_ZERO, NoValueError, value_of
from epidash.models.custom._infection import stoichiometry
from epidash.solver import Array

if TYPE_CHECKING:
    from epidash.models.custom._course import Course


def explain(course: "Course", t: float, y: Array, is_stuck: bool) -> InputError:
    """`y` is the state on day `t`, where the solver gave up."""
    with np.errstate(all="ignore"):
        now, at_first = (course.program.evaluate(state, course.p, day) for state, day in ((y, t), (course.state, 0)))
        slopes, fastest = now.slopes[0], int(np.nan_to_num(np.abs(now.slopes[0])).argmax())
        if (y < 0).any() and (backwards := np.flatnonzero(at_first.flows[0] < 0)).size:
            return mistake(
                course.typed.flow_lines[backwards[0]],
                f"This flow's rate is negative from the start, and by {_day(t)} the model cannot be followed any "
                "further. Check its sign: the arrow already says which way it flows.",
            )
        if not np.abs(y).max() <= LARGEST:
            return _blow_up(course, t, y, now.flows[0], int(np.abs(y).argmax()))
        if is_stuck and (fault := _fault(course, t, y)):
            return fault
        speeds_up = abs(slopes[fastest]) > 1e6 * np.abs(at_first.slopes).max()
        if is_stuck and speeds_up and slopes[fastest] * y[fastest] > 0:
            return _blow_up(course, t, y, now.flows[0], fastest)
        return _too_stiff(course, t, y)


def _day(t: float) -> str:
    return f"day {t:,.1f}".removesuffix(".0") if t >= 1 or t == 0 else f"day {t:.2g}"


def _blow_up(course: "Course", t: float, y: Array, rates: Array, which: int) -> InputError:
    name = course.names[which]
    pushes = np.nan_to_num(stoichiometry(course.typed, [name])[0] * rates * np.sign(y[which]))
    return mistake(
        course.typed.flow_lines[int(pushes.argmax())],
        f"The model blows up: by {_day(t)} this flow makes `{name}` {'fall' if y[which] < 0 else 'grow'} without "
        "bound. Check its rate, or shorten the time shown.",
    )


def _fault(course: "Course", t: float, y: Array) -> InputError | None:
    """The first formula that has no value here, or whose divisor has all but vanished."""
    typed, declaration = course.typed, course.typed.declaration
    values = course.values_on(t) | dict(zip(course.names, y.tolist(), strict=True))
    formulas = [(name, typed.lines[name], f) for name, f in declaration.definitions.items() if name in typed.used]
    formulas += [("", line, flow.rate) for line, flow in zip(typed.flow_lines, declaration.flows, strict=True)]
    for name, line, formula in formulas:
        what = f"The formula for `{name}`" if name else "This flow's rate"
        try:
            values[name] = value_of(formula, values)
            if _has_pole(formula, values, course.values):
                raise NoValueError(DIVIDES_BY_ZERO)
        except NoValueError as error:
            return mistake(line, f"{what} {error} on {_day(t)}.")
    return None


def _has_pole(formula: Expression, now: Mapping[str, float], at_first: Mapping[str, float]) -> bool:
    return any(abs(value_of(part, now)) < 1e-5 * abs(value_of(part, at_first)) for part in _divisors(formula, now))


def _divisors(formula: Expression, values: Mapping[str, float]) -> Iterator[Expression]:
    if isinstance(formula, Call):
        if formula.op == "/":
            yield formula.args[1]
        elif formula.op == "^" and value_of(formula.args[1], values) < 0:
            yield formula.args[0]
        for argument in formula.args:
            yield from _divisors(argument, values)


def _too_stiff(course: "Course", t: float, y: Array) -> InputError:
    nudges = 1e-6 * np.maximum(np.abs(y), 1e-6 * (np.abs(y).max() or 1.0))
    rates = course.program.evaluate(np.vstack([y, y + np.diag(nudges)]), course.p, t).flows
    speeds = np.abs((rates[1:] - rates[0]) / nudges[:, None] * stoichiometry(course.typed, course.names))
    speeds = np.nan_to_num(speeds, posinf=0).max(axis=0)
    reached = f"The limit on calculation was reached on {_day(t)}."
    if speeds.max() < 10:
        return TooMuchWorkError(
            "text", f"The rates change too fast, or are too long, to follow. {reached} Shorten the time shown."
        )
    return TooMuchWorkError(
        "text",
        f"line {course.typed.flow_lines[int(speeds.argmax())]}: The model is too stiff: this flow acts within "
        f"{1 / speeds.max():.1g} days, so the solver needs tiny steps. {reached} "
        "Slow the flow, or shorten the time shown.",
    )
