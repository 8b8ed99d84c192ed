"""A declaration made ready to run."""

import math
from array import array
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache, cached_property
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from epidash.flows import _machine as machine
from epidash.flows._bytecode import TIME_BIT, Assembly, Value, effort, encoded
from epidash.flows._declaration import Declaration
from epidash.solver import START, Array, Solution, System, kernel, pointer, solve, work
from epidash.solver.kernels import _call_fill, _call_react

NANOSECONDS_PER_STEP = 200
"""What the limit on work takes a step to cost."""


class Change(NamedTuple):
    """From `time` on, a parameter (or its number at `place`) has this value."""

    time: float
    parameter: str
    value: float
    place: int = 0


class Evaluation(NamedTuple):
    """A row for each state asked about."""

    slopes: Array
    flows: Array
    """Each flow's rate, group by group."""
    registers: Array
    """For `Program.read`."""


@kernel
def _evaluate(functions: Any, times: Array, states: Array, p: Array, slopes: Array, registers: Array) -> None:
    rates, _, react, _, _ = functions
    first = machine.integers(pointer(p))[machine.REGISTERS]
    for row in range(len(states)):
        _call_react(react, START, times[row], pointer(states[row]), pointer(p))
        _call_fill(rates, times[row], pointer(states[row]), pointer(p), pointer(slopes[row]))
        for i in range(registers.shape[1]):
            registers[row, i] = p[first + i]


@cache
def _kernels(has_switches: bool, observes: bool) -> System:
    """Only those that have work to do."""
    system = System(0, machine.rates, machine.react)
    system = replace(system, guards=machine.guards) if has_switches else system
    return replace(system, observe=machine.observe) if observes else system


class Program:
    """The state is the compartments in their order, each with all its groups."""

    def __init__(
        self, declaration: Declaration, peak_of: Sequence[str] = (), linear_when_tiny: Sequence[str] = ()
    ) -> None:
        """`peak_of` and `linear_when_tiny` name compartments, and mean what they do in a `System`."""
        self.declaration = declaration
        self.assembly = assembly = Assembly(declaration)
        named, groups = assembly.named, declaration.groups
        self.size = groups * len(declaration.compartments)
        self._peak_of, self._linear_when_tiny = peak_of, linear_when_tiny
        self.rates: list[Value] = []
        terms: dict[str, list[int]] = {name: [] for name in declaration.compartments}
        for flow in declaration.flows:
            self.rates.append(rate := assembly.spread(assembly.value(flow.rate), groups))
            for name, change in flow.changes.items():
                terms[name] += rate.register, assembly.constant(change).register
        effects: list[int] = []
        for words in terms.values():
            effects += len(words), *words
        watched = [named[name] for name in declaration.observed]
        observed, switches = [value.register for value in watched], []
        for switch in declaration.switches:
            watched.append(level := assembly.value(switch.level))
            values = named[switch.name], level, named[switch.on], named[switch.off], named[switch.armed]
            switches += [value.register for value in values]
        self.instructions = assembly.needed_for(self.rates)
        """Those that give the rates."""
        sections = map(encoded, (assembly.setup(), self.instructions, assembly.needed_for(watched)))
        self._blank = _image(self.size, groups, [*sections, effects, switches, observed], assembly.registers)
        evaluation = effort(self.instructions) + (len(effects) - len(terms)) / 2 * (1 + 0.6 * groups)
        self._step_cost = math.ceil((4 * evaluation + 10 * self.size) / NANOSECONDS_PER_STEP)
        self._kernels = _kernels(bool(switches), bool(observed))
        self.functions = self._kernels.functions

    @cached_property
    def system(self) -> System:
        declaration = self.declaration
        return replace(
            self._kernels, size=self.size,
            guard_count=len(declaration.switches), observed_count=len(declaration.observed),
            peak_of=self._indices(self._peak_of), linear_when_tiny=self._indices(self._linear_when_tiny),
        )  # fmt: skip

    @cached_property
    def uses_time(self) -> bool:
        return any(rate.reads & TIME_BIT for rate in self.rates)

    def place(self, compartment: str) -> slice:
        """Where a compartment's groups are in the state."""
        first = self.assembly.named[compartment].register - machine.STATE
        return slice(first, first + self.declaration.groups)

    def pack(self, values: Mapping[str, Any], changes: Iterable[Change] = ()) -> Array:
        """The solver's `p`: the program, every parameter's value, and the changes that lie ahead."""
        named = self.assembly.named
        timetable: list[float] = []
        for time, name, value, place in sorted(changes, key=itemgetter(0)):
            timetable += time, named[name].register + place, value
        p = np.frombuffer(self._blank + array("d", [*timetable, math.inf]))
        first = len(self._blank) - len(self.assembly.registers)
        for name in self.declaration.parameters:
            at, given = first + named[name].register, values[name]
            p[at if named[name].width == 1 and isinstance(given, float) else slice(at, at + named[name].width)] = given
        return p

    def solve(self, state: ArrayLike, p: Array, t_end: float, grid: ArrayLike = (), **options: Any) -> Solution:
        """As `solver.solve`. Against the limit on work, samples count too, and a large model's step as several."""
        granted = work.remaining() // self._step_cost
        with work.limit(granted):
            solution = solve(self.system, state, p, t_end, grid, **options)
            steps = granted - work.remaining()
        work.spend(steps * (self._step_cost - 1) + len(solution.samples) * self._step_cost // 2)
        return solution

    def evaluate(self, states: ArrayLike, p: Array, times: ArrayLike = 0.0) -> Evaluation:
        """The rates at each row of `states`, with the changes made that are due by then. `times` must not fall."""
        rows = np.array(states, dtype=float, ndmin=2, order="C")
        if rows.shape[1] != self.size:
            raise ValueError(f"The model has {self.size} components; the states have shape {rows.shape}.")
        slopes, registers = np.empty_like(rows), np.empty((len(rows), len(self.assembly.registers)))
        _evaluate(self.functions, np.full(len(rows), times, dtype=float), rows, p.copy(), slopes, registers)
        columns = [rate.register + group for rate in self.rates for group in range(rate.width)]
        return Evaluation(slopes, registers[:, columns], registers)

    def read(self, evaluation: Evaluation, name: str) -> Array:
        """A parameter, or a definition that a rate uses or that is observed: a column for each of its numbers."""
        value = self.assembly.named[name]
        return evaluation.registers[:, value.register : value.register + value.width]

    def _indices(self, compartments: Sequence[str]) -> list[int]:
        return [index for name in compartments for index in range(self.size)[self.place(name)]]


def _image(size: int, groups: int, tables: Sequence[list[int]], registers: list[float]) -> "array[float]":
    """The memory of `_machine`, up to the timetable."""
    words = [0] * machine.HEADER
    for index, table in enumerate(tables):
        words[machine.SETUP + 2 * index : machine.SETUP + 2 * index + 2] = len(words), len(words) + len(table)
        words += table
    words += [0] * (len(words) % 2)
    words[: machine.SETUP] = size, groups, len(words) // 2, len(words) // 2 + len(registers)
    return array("d", array("i", words).tobytes()) + array("d", registers)
