"""Turns formulas into instructions for `_machine`. What stands twice is computed once."""

from collections.abc import Iterable
from functools import reduce
from typing import NamedTuple

from epidash.flows import _machine as machine
from epidash.flows._declaration import Declaration
from epidash.flows._expressions import Call, Expression, Name, Number

_OPERATIONS = {
    "*": machine.MULTIPLY, "+": machine.ADD, "-": machine.SUBTRACT, "/": machine.DIVIDE, "^": machine.POWER,
    "neg": machine.NEGATE, "exp": machine.EXP, "ln": machine.LN, "sqrt": machine.SQRT, "sin": machine.SIN,
    "cos": machine.COS, "abs": machine.ABS, "min": machine.MIN, "max": machine.MAX, "mix": machine.MIX,
    "total": machine.TOTAL,
}  # fmt: skip
_FOLDS = ("+", "*", "min", "max")

TIME_BIT = 1
"""In `Value.reads`. Compartment k has the bit `2 << k`."""


class Value(NamedTuple):
    register: int
    width: int
    reads: int
    """A bit for the time and for each compartment that it depends on."""


class Instruction(NamedTuple):
    op: int
    width: int
    result: Value
    a: int
    b: int


class Assembly:
    """A declaration's registers and instructions. Every value has registers of its own."""

    def __init__(self, declaration: Declaration) -> None:
        self.registers: list[float] = []
        """What each holds before a run: the constants, and zeros."""
        self.instructions: list[Instruction] = []
        self._known: dict[object, Value] = {}
        self.named = {"time": self._allocate(1, TIME_BIT)}
        for index, name in enumerate(declaration.compartments):
            self.named[name] = self._allocate(declaration.groups, 2 << index)
        for name in (*declaration.parameters, *(switch.name for switch in declaration.switches)):
            self.named[name] = self._allocate(declaration.widths.get(name, 1), 0)
        for name, formula in declaration.definitions.items():
            self.named[name] = self.value(formula)

    def value(self, formula: Expression) -> Value:
        """Adds the instructions that it takes."""
        done: list[Value] = []
        waiting = [(formula, False)]  # A long sum is a deep tree, so this does not recurse.
        while waiting:
            node, ready = waiting.pop()
            if isinstance(node, Number):
                done.append(self.constant(node.value))
            elif isinstance(node, Name):
                done.append(self.named[node.name])
            elif isinstance(node, Call) and ready:
                done[-len(node.args) :] = [self._call(node.op, done[-len(node.args) :])]
            elif isinstance(node, Call):
                waiting += [(node, True), *((arg, False) for arg in reversed(node.args))]
        return done[0]

    def constant(self, number: float) -> Value:
        if number not in self._known:
            self._known[number] = self._allocate(1, 0)
            self.registers[-1] = number
        return self._known[number]

    def spread(self, value: Value, width: int) -> Value:
        """One number as the same number for every group."""
        if value.width not in (1, width):
            raise ValueError(f"A value of {value.width} numbers stands where {width} are needed.")
        return value if value.width == width else self._emit(machine.SPREAD, width, width, value, value)

    def setup(self) -> list[Instruction]:
        return [instruction for instruction in self.instructions if not instruction.result.reads]

    def needed_for(self, values: Iterable[Value]) -> list[Instruction]:
        """The instructions, beyond those of the setup, that give `values`."""
        wanted, found = {value.register for value in values}, []
        for instruction in reversed(self.instructions):
            if instruction.result.reads and instruction.result.register in wanted:
                wanted.update((instruction.a, instruction.b))
                found.append(instruction)
        return found[::-1]

    def _call(self, name: str, args: list[Value]) -> Value:
        op, first, last = _OPERATIONS[name], args[0], args[-1]
        if name in _FOLDS:
            return reduce(lambda a, b: self._each(op, a, b), args)
        if op == machine.TOTAL:
            return first if first.width == 1 else self._emit(op, first.width, 1, first, first)
        if op == machine.MIX:
            return self._emit(op, last.width, last.width, self.spread(first, last.width**2), last)
        return self._each(op, first, last)

    def _each(self, op: int, a: Value, b: Value) -> Value:
        width = max(a.width, b.width)
        return self._emit(op, width, width, self.spread(a, width), self.spread(b, width))

    def _emit(self, op: int, width: int, result_width: int, a: Value, b: Value) -> Value:
        key = (op, width, a.register, b.register)
        if key not in self._known:
            self._known[key] = self._allocate(result_width, a.reads | b.reads)
            self.instructions.append(Instruction(op, width, self._known[key], a.register, b.register))
        return self._known[key]

    def _allocate(self, width: int, reads: int) -> Value:
        self.registers += [0.0] * width
        return Value(len(self.registers) - width, width, reads)


def encoded(instructions: Iterable[Instruction]) -> list[int]:
    return [word for op, width, result, a, b in instructions for word in (op, width, result.register, a, b)]


def effort(instructions: Iterable[Instruction]) -> float:
    """Roughly the nanoseconds that they take, for the limit on work."""
    slow = (machine.POWER, machine.EXP, machine.LN, machine.SIN, machine.COS)
    return sum(
        2 + width * (15 if op in slow else 0.6 * (width if op == machine.MIX else 1)) for op, width, *_ in instructions
    )
