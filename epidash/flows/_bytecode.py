"""Turns formulas into instructions for `_machine`. What stands twice is computed once."""

from collections.abc import Iterable
from dataclasses import dataclass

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
_SLOW = {machine.POWER, machine.EXP, machine.LN, machine.SIN, machine.COS}

TIME_BIT = 1
"""In `Value.reads`. Compartment k has the bit `2 << k`."""


@dataclass(slots=True)
class Value:
    register: int
    width: int
    reads: int
    """A bit for the time and for each compartment that it depends on."""


@dataclass(slots=True)
class Instruction:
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
        calls = []
        while isinstance(
            formula, Call
        ):  # A long sum is a tree that is deep on its left, so that side does not recurse.
            calls.append(formula)
            formula = formula.args[0]
        if isinstance(formula, Name):
            value = self.named[formula.name]
        else:
            assert isinstance(formula, Number)
            value = self.constant(formula.value)
        for call in reversed(calls):
            value = self._call(call, value)
        return value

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
        for instruction in reversed(self.instructions if wanted else ()):
            if instruction.result.reads and instruction.result.register in wanted:
                wanted.update((instruction.a, instruction.b))
                found.append(instruction)
        return found[::-1]

    def _call(self, call: Call, first: Value) -> Value:
        """`first` is the value of its first argument."""
        op = _OPERATIONS[call.op]
        if op == machine.TOTAL:
            return first if first.width == 1 else self._emit(op, first.width, 1, first, first)
        if op == machine.MIX:
            last = self.value(call.args[1])
            op = op if last.width > 1 else machine.MULTIPLY
            return self._emit(op, last.width, last.width, self.spread(first, last.width**2), last)
        if len(call.args) == 1 and call.op not in _FOLDS:
            return self._emit(op, first.width, first.width, first, first)
        for argument in call.args[1:]:
            other = self.value(argument)
            if first.width != other.width:
                width = max(first.width, other.width)
                first, other = self.spread(first, width), self.spread(other, width)
            first = self._emit(op, first.width, first.width, first, other)
        return first

    def _emit(self, op: int, width: int, result_width: int, a: Value, b: Value) -> Value:
        key = (op, width, a.register, b.register)
        if (result := self._known.get(key)) is None:
            result = self._known[key] = self._allocate(result_width, a.reads | b.reads)
            self.instructions.append(Instruction(op, width, result, a.register, b.register))
        return result

    def _allocate(self, width: int, reads: int) -> Value:
        self.registers += [0.0] * width
        return Value(len(self.registers) - width, width, reads)


def encoded(instructions: Iterable[Instruction]) -> list[int]:
    words: list[int] = []
    for step in instructions:
        words += step.op, step.width, step.result.register, step.a, step.b
    return words


def effort(instructions: Iterable[Instruction]) -> float:
    """Roughly the nanoseconds that they take, for the limit on work."""
    total = 0.0
    for step in instructions:
        total += 2 + step.width * (15 if step.op in _SLOW else 0.6 * (step.width if step.op == machine.MIX else 1))
    return total
