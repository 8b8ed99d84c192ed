"""The value of a typed formula in plain Python, with the reason where it has none, and its exact derivatives."""

import math
import operator
from collections.abc import Callable, Mapping
from typing import TypeAlias

from epidash.flows._expressions import Call, Expression, Name, Number

_OPERATIONS: dict[str, Callable[..., float]] = {
    "+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv, "^": math.pow,
    "neg": operator.neg, "exp": math.exp, "ln": math.log, "sqrt": math.sqrt, "sin": math.sin, "cos": math.cos,
    "abs": abs, "min": min, "max": max,
}  # fmt: skip
# For each argument, the derivative from the first argument, the last and the value.
_PARTIALS: dict[str, tuple[Callable[[float, float, float], float], ...]] = {
    "+": (lambda a, b, v: 1.0, lambda a, b, v: 1.0),
    "-": (lambda a, b, v: 1.0, lambda a, b, v: -1.0),
    "*": (lambda a, b, v: b, lambda a, b, v: a),
    "/": (lambda a, b, v: 1 / b, lambda a, b, v: -v / b),
    "^": (lambda a, b, v: b and b * math.pow(a, b - 1), lambda a, b, v: v and v * math.log(a)),
    "neg": (lambda a, b, v: -1.0,),
    "exp": (lambda a, b, v: v,),
    "ln": (lambda a, b, v: 1 / a,),
    "sqrt": (lambda a, b, v: 0.5 / v,),
    "sin": (lambda a, b, v: math.cos(a),),
    "cos": (lambda a, b, v: -math.sin(a),),
    "abs": (lambda a, b, v: -1.0 if a < 0 else 1.0,),
}
Sloped: TypeAlias = tuple[float, Mapping[str, float]]
"""A value, and its derivative by each name that it depends on."""

DIVIDES_BY_ZERO = "divides by zero"
TOO_LARGE = "gives a number too large to calculate with"
_OUTSIDE = {
    "ln": "takes the logarithm of zero or of a negative number",
    "sqrt": "takes the square root of a negative number",
    "^": "raises a negative number to a power that is not whole",
}


class NoValueError(ArithmeticError):
    """Its text says what the formula does, such as "divides by zero"."""


def value_of(formula: Expression, values: Mapping[str, float]) -> float:
    if isinstance(formula, Name):
        return values[formula.name]
    if isinstance(formula, Number):
        return formula.value
    assert isinstance(formula, Call)
    return _apply(formula.op, [value_of(argument, values) for argument in formula.args])


def with_slopes(formula: Expression, known: Mapping[str, Sloped]) -> Sloped:
    """A slope that does not exist is infinite or NaN."""
    if isinstance(formula, Name):
        return known[formula.name]
    if isinstance(formula, Number):
        return formula.value, {}
    assert isinstance(formula, Call)
    parts, arguments = [], []
    for argument in formula.args:
        parts.append(part := known[argument.name] if isinstance(argument, Name) else with_slopes(argument, known))
        arguments.append(part[0])
    value = _apply(formula.op, arguments)
    if formula.op in ("min", "max"):  # At a tie, the side that wins as the compartments grow.
        tied = [slopes for number, slopes in parts if number == value]
        return value, (min if formula.op == "min" else max)(tied, key=lambda slopes: sum(slopes.values()))
    total: dict[str, float] = {}
    for index, (_, slopes) in enumerate(parts):
        if slopes:
            try:
                factor = _PARTIALS[formula.op][index](arguments[0], arguments[-1], value)
            except (ArithmeticError, ValueError):
                factor = math.inf
            for name, slope in slopes.items():
                total[name] = total.get(name, 0.0) + factor * slope
    return value, total


def _apply(op: str, arguments: list[float]) -> float:
    try:
        value = _OPERATIONS[op](*arguments)
    except OverflowError:
        value = math.inf
    except (ZeroDivisionError, ValueError):
        by_zero = op == "/" or (op == "^" and arguments[0] == 0)
        raise NoValueError(DIVIDES_BY_ZERO if by_zero else _OUTSIDE.get(op, TOO_LARGE)) from None
    if not math.isfinite(value):
        raise NoValueError(TOO_LARGE)
    return value
