"""Formulas as trees. Python's operators build them too: `Name("beta") * Name("S") / 2`."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import reduce


class Expression:
    """Never changed once made. The nodes are not frozen, because that would triple the time to make one."""

    __slots__ = ()

    def __add__(self, other: "Expression | float") -> "Expression":
        return call("+", self, other)

    def __radd__(self, other: float) -> "Expression":
        return call("+", other, self)

    def __sub__(self, other: "Expression | float") -> "Expression":
        return call("-", self, other)

    def __rsub__(self, other: float) -> "Expression":
        return call("-", other, self)

    def __mul__(self, other: "Expression | float") -> "Expression":
        return call("*", self, other)

    def __rmul__(self, other: float) -> "Expression":
        return call("*", other, self)

    def __truediv__(self, other: "Expression | float") -> "Expression":
        return call("/", self, other)

    def __rtruediv__(self, other: float) -> "Expression":
        return call("/", other, self)


@dataclass(slots=True, unsafe_hash=True)
class Number(Expression):
    value: float


@dataclass(slots=True, unsafe_hash=True)
class Name(Expression):
    """A compartment, a parameter, a definition, a switch, or `time`."""

    name: str


@dataclass(slots=True, unsafe_hash=True)
class Call(Expression):
    """`op` is one of + - * / ^ neg exp ln sqrt sin cos abs min max; `min` and `max` take any number of arguments.

    With groups, each works on every group alone, and there are two more: `total(x)` adds up the groups, and
    `mix(matrix, x)` is the matrix times the vector.
    """

    op: str
    args: tuple[Expression, ...]


TIME = Name("time")


def call(op: str, *args: Expression | float) -> Expression:
    return Call(op, tuple(arg if isinstance(arg, Expression) else Number(float(arg)) for arg in args))


def joined(op: str, terms: Iterable[Expression]) -> Expression:
    """The sum or product of at least one term."""
    return reduce(lambda left, right: call(op, left, right), terms)


def names_in(expression: Expression) -> Iterator[str]:
    """From left to right, with repeats."""
    waiting = [expression]
    while waiting:
        node = waiting.pop()
        if isinstance(node, Name):
            yield node.name
        elif isinstance(node, Call):
            waiting.extend(reversed(node.args))
