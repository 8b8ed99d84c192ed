"""Many runs of a program by chance. `_jumps` has the method."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from epidash.errors import TooMuchWorkError
from epidash.flows import _jumps, _ledger, _machine
from epidash.flows._bytecode import TIME_BIT, effort, encoded
from epidash.flows._program import NANOSECONDS_PER_STEP, Program
from epidash.solver import Array, work

LARGE = 200.0
"""People in a compartment, over all groups, from which its flows may leap."""
# An event redoes only the instructions that it affects. It redoes all where they are few, since the processor then
# predicts every branch, and past this many words of tables.
_FEW_INSTRUCTIONS, _MOST_REDO = 8, 200_000
_MOST_SAMPLES = 1_000_000  # Held at once by `moments`.
_MOST_PER_EVENT = 1_000_000
_REASONS = {_ledger.NEGATIVE: "negative", _ledger.UNDEFINED: "undefined", _ledger.OVERDRAWN: "overdrawn"}


class FlowError(ArithmeticError):
    """The flow at this index cannot happen by chance.

    `reason`: its rate is "negative" or "undefined", it took from an empty compartment ("overdrawn"), or it moves
    "fractions" of a person (or over a million at once).
    """

    def __init__(self, flow: int, reason: str, time: float) -> None:
        super().__init__(flow, reason, time)
        self.flow, self.reason, self.time = flow, reason, time


@dataclass(frozen=True)
class Runs:
    counts: Array
    """By run, time of the grid and recorded compartment, with the groups added up."""
    gone: Array
    """When each run lost its last carrier, or NaN. Its counts stay as they were then."""


def seeds_for(seed: int, runs: int) -> NDArray[np.uint64]:
    """One for each run. Asking for more runs leaves the first as they were."""
    return np.random.PCG64(seed).random_raw(runs)


class Chance:
    """A program whose state and rates are in people. A run ends once the named `carriers` are all empty."""

    def __init__(self, program: Program, carriers: Sequence[str] = ()) -> None:
        self.program, self.carriers = program, carriers

    def run(
        self, starts: ArrayLike, p: Array, grid: ArrayLike, seeds: NDArray[np.uint64], *,
        recorded: Sequence[str] = (), large: float = LARGE,
    ) -> Runs:  # fmt: skip
        """`starts` is one state or a row for each seed, and is rounded. `grid` has whole days, and last the horizon.

        `recorded` defaults to every compartment. With `large` infinite, every event is exact.
        """
        program, times = self.program, np.array(grid, dtype=float)
        states = np.ascontiguousarray(np.rint(np.broadcast_to(np.asarray(starts, float), (len(seeds), program.size))))
        places = [program.place(name).start for name in recorded or program.declaration.compartments]
        carriers = np.full(len(seeds), math.inf)
        if self.carriers:
            carriers = np.sum([states[:, program.place(name)].sum(axis=1) for name in self.carriers], axis=0)
        counts, gone = np.empty((len(seeds), len(times), len(places))), np.empty(len(seeds))
        if len(seeds) == 0:
            return Runs(counts, gone)
        event, leap = self._nanoseconds
        work.spend((2 * counts.size + len(seeds) * (200 + len(p) // 4)) // NANOSECONDS_PER_STEP)
        book = _jumps.run_many(
            _machine.react.address, p, (*self._tables, np.array(places, np.int32)), states, carriers, seeds, times,
            float(large), work.remaining() * NANOSECONDS_PER_STEP / event, leap / event, counts, gone,
        )  # fmt: skip
        steps = int((book[_ledger.EVENTS] * event + book[_ledger.LEAPS] * leap) / NANOSECONDS_PER_STEP)
        if book[_ledger.FAULT] == _ledger.TOO_LONG or steps > work.remaining():
            work.spend(work.remaining())
            raise TooMuchWorkError(
                "runs",
                "These runs need more calculation than one request is allowed. Ask for fewer, or a shorter time.",
            )
        work.spend(steps)
        if fault := int(book[_ledger.FAULT]):
            raise FlowError(int(book[_ledger.FLOW]), _REASONS[fault], float(book[_ledger.TIME]))
        return Runs(counts, gone)

    def moments(self, start: ArrayLike, p: Array, grid: Array, seeds: NDArray[np.uint64]) -> tuple[Array, Array]:
        """The mean and the standard deviation over the runs, by time and compartment."""
        batch = max(1, _MOST_SAMPLES // (len(grid) * len(self.program.declaration.compartments)))
        origin = self.run(start, p, grid, seeds[:1]).counts[0]  # Sums about one run lose no digits.
        first, second = np.zeros((2, *origin.shape))
        for at in range(1, len(seeds), batch):
            apart = self.run(start, p, grid, seeds[at : at + batch]).counts - origin
            first += apart.sum(axis=0)
            second += np.einsum("rtc,rtc->tc", apart, apart)
        variance = np.maximum(second - first**2 / len(seeds), 0.0) / max(1, len(seeds) - 1)
        return origin + first / len(seeds), np.sqrt(variance)

    @cached_property
    def _tables(self) -> tuple[NDArray[np.int32], ...]:
        program, declaration = self.program, self.program.declaration
        named, read = program.assembly.named, 0
        for value in (*program.rates, *(program.assembly.value(switch.level) for switch in declaration.switches)):
            read |= value.reads
        flows: list[int] = []
        effects: list[int] = []
        redo = encoded(program.instructions)
        everything = (0, len(redo))
        for index, (flow, rate) in enumerate(zip(declaration.flows, program.rates, strict=True)):
            first, changed, span = len(effects), 0, everything
            for name, change in flow.changes.items():
                if change != int(change) or abs(change) > _MOST_PER_EVENT:
                    raise FlowError(index, "fractions", 0.0)
                changed |= named[name].reads
                effects += program.place(name).start, int(change), bool(named[name].reads & read) or change < 0
            if len(program.instructions) > _FEW_INSTRUCTIONS and len(redo) < _MOST_REDO:
                own = encoded(step for step in program.instructions if step.result.reads & changed)
                span = (len(redo), len(redo) + len(own))
                redo += own
            carried = sum(int(flow.changes.get(name, 0)) for name in self.carriers)
            flows += rate.register, first, len(effects), *span, rate.reads & TIME_BIT, carried
            changes = [int(flow.changes.get(name, 0)) for name in declaration.compartments[: _ledger.FEW_COMPARTMENTS]]
            flows += changes + [0] * (_ledger.FEW_COMPARTMENTS - len(changes))
        return tuple(np.array(table, np.int32) for table in (flows, effects, redo))

    @cached_property
    def _nanoseconds(self) -> tuple[float, float]:
        """Of an event and of a leap."""
        declaration, evaluation = self.program.declaration, effort(self.program.instructions)
        channels = len(declaration.flows) * declaration.groups
        return 15 + 1.5 * channels + evaluation * (1.5 if declaration.switches else 0.5), 50 * channels + 4 * evaluation
