"""The value of a typed formula in plain Python, with the reason where it has none."""

import math
import operator
from collections.abc import Callable, Mapping

from epidash.flows._expressions import Call, Expression, Name, Number

_OPERATIONS: dict[str, Callable[..., float]] = {
    "+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv, "^": math.pow,
    "neg": operator.neg, "exp": math.exp, "ln": math.log, "sqrt": math.sqrt, "sin": math.sin, "cos": math.cos,
    "abs": abs, "min": min, "max": max,
}  # fmt: skip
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
    arguments = [value_of(argument, values) for argument in formula.args]
    try:
        value = _OPERATIONS[formula.op](*arguments)
    except OverflowError:
        value = math.inf
    except (ZeroDivisionError, ValueError):
        by_zero = formula.op == "/" or (formula.op == "^" and arguments[0] == 0)
        raise NoValueError(DIVIDES_BY_ZERO if by_zero else _OUTSIDE.get(formula.op, TOO_LARGE)) from None
    if not math.isfinite(value):
        raise NoValueError(TOO_LARGE)
    return value
