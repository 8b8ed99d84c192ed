"""A declaration made ready to run."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from epidash.flows import _machine as machine
from epidash.flows._bytecode import TIME_BIT, Assembly, effort, encoded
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
        self.rates = [assembly.spread(assembly.value(flow.rate), groups) for flow in declaration.flows]
        levels = [assembly.value(switch.level) for switch in declaration.switches]
        observed = [named[name] for name in declaration.observed]
        effects = [
            word
            for flow, rate in zip(declaration.flows, self.rates, strict=True)
            for name, change in flow.changes.items()
            for word in (self.place(name).start, rate.register, assembly.constant(change).register)
        ]
        switches = [
            value.register
            for switch, level in zip(declaration.switches, levels, strict=True)
            for value in (named[switch.name], level, named[switch.on], named[switch.off], named[switch.armed])
        ]
        self.instructions = assembly.needed_for(self.rates)
        """Those that give the rates."""
        watch = assembly.needed_for(levels + observed)
        sections = (encoded(assembly.setup()), encoded(self.instructions), encoded(watch))
        self._blank = _image(
            self.size, groups, [*sections, effects, switches, [v.register for v in observed]], assembly
        )
        self._places = []
        for name in declaration.parameters:
            at, width = len(self._blank) - len(assembly.registers) + named[name].register, named[name].width
            self._places.append((name, at if width == 1 else None, slice(at, at + width)))
        evaluation = effort(self.instructions) + len(effects) / 3 * (1 + 0.6 * groups)
        self._step_cost = math.ceil((4 * evaluation + 10 * self.size) / NANOSECONDS_PER_STEP)
        self.system = System(
            self.size, machine.rates, machine.react, observe=machine.observe, observed_count=len(observed),
            peak_of=self._indices(peak_of), linear_when_tiny=self._indices(linear_when_tiny),
        )  # fmt: skip
        if switches:
            self.system = replace(self.system, guards=machine.guards, guard_count=len(levels))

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
        timetable = [
            number
            for time, name, value, place in sorted(changes, key=lambda change: change.time)
            for number in (time, named[name].register + place, value)
        ]
        p = np.concatenate([self._blank, [*timetable, math.inf]])
        for name, at, span in self._places:
            p[at if at is not None and isinstance(values[name], float) else span] = values[name]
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
        _evaluate(self.system.functions, np.full(len(rows), times, dtype=float), rows, p.copy(), slopes, registers)
        columns = [rate.register + group for rate in self.rates for group in range(rate.width)]
        return Evaluation(slopes, registers[:, columns], registers)

    def read(self, evaluation: Evaluation, name: str) -> Array:
        """A parameter, or a definition that a rate uses or that is observed: a column for each of its numbers."""
        register, width, _ = self.assembly.named[name]
        return evaluation.registers[:, register : register + width]

    def _indices(self, compartments: Sequence[str]) -> list[int]:
        return [index for name in compartments for index in range(self.size)[self.place(name)]]


def _image(size: int, groups: int, tables: Sequence[list[int]], assembly: Assembly) -> Array:
    """The memory of `_machine`, up to the timetable."""
    words = [0] * machine.HEADER
    for index, table in enumerate(tables):
        words[machine.SETUP + 2 * index : machine.SETUP + 2 * index + 2] = len(words), len(words) + len(table)
        words += table
    words += [0] * (len(words) % 2)
    words[: machine.SETUP] = size, groups, len(words) // 2, len(words) // 2 + len(assembly.registers)
    return np.concatenate([np.array(words, dtype=np.int32).view(np.float64), assembly.registers])
