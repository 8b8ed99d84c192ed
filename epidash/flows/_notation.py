"""From a typed model to a `Declaration`. docs/models/custom.md describes the notation, a part of Antimony's.

The text is only ever read into trees. Every limit is checked while it is read.
"""

import difflib
import graphlib
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from epidash.errors import InputError
from epidash.flows._declaration import Declaration, Flow
from epidash.flows._expressions import Expression, Number
from epidash.flows._notation_lines import Value, statements
from epidash.flows._notation_tokens import lines_of, mistake, spelled
from epidash.flows._notation_values import NoValueError, value_of

MAX_COMPARTMENTS = 100
MAX_FLOWS = 400
MAX_VALUES = 600
LARGEST = 1e30
"""No compartment may hold more."""


@dataclass(slots=True)
class Setting:
    """A parameter or a starting value that is written as a number, and so can have a slider."""

    value: float
    span: tuple[int, int]


@dataclass(frozen=True, eq=False)
class TypedModel:
    declaration: Declaration
    settings: Mapping[str, Setting]
    formulas: Mapping[str, Expression]
    """Every name's value on day 0. Each uses only those before it."""
    lines: Mapping[str, int]
    """Where each name gets its value. A compartment that gets none is not here, and starts at 0."""
    comments: Mapping[str, str]
    """The comment on that line."""
    flow_lines: Sequence[int]
    flow_needs: Sequence[Sequence[str]]
    """The names in each flow's rate."""
    used: frozenset[str]
    """The compartments, and every name that a rate or a starting value depends on."""
    size: int
    """How many names are read in all the formulas, which is what walking them in Python costs."""

    def start(self, changed: Mapping[str, float] | None = None) -> dict[str, float]:
        """Every name's value on day 0, with some settings changed."""
        return self._start_with(changed) if changed else dict(self._start)

    @cached_property
    def _start(self) -> dict[str, float]:
        return self._start_with({})

    def _start_with(self, changed: Mapping[str, float]) -> dict[str, float]:
        values = {"time": 0.0, **{name: setting.value for name, setting in self.settings.items()}, **changed}
        for name, formula in self.formulas.items():
            if name not in values:
                values[name] = _value(name, formula, values, self.lines.get(name, 0))
        for name in self.declaration.compartments:
            if not 0 <= values[name] <= LARGEST:
                limit = "below zero" if values[name] < 0 else f"above {LARGEST:g}"
                raise mistake(self.lines.get(name, 1), f"The compartment `{name}` cannot start {limit}.")
        return values

    def find(self, word: str) -> str | None:
        """A name as the text spells it."""
        return self._spellings.get(spelled(word))

    @cached_property
    def _spellings(self) -> dict[str, str]:
        return {spelled(name): name for name in self.formulas}


def parse(text: str) -> TypedModel:
    """Raises InputError at the field `text`, with a message that begins with the line where there is one."""
    read = _Statements(text)
    compartments, lines = read.compartments, read.lines
    formulas = dict.fromkeys(compartments, Number(0.0)) | {name: v.formula for name, v in read.values.items()}
    kept_up = {name for name, value in read.values.items() if value.kept_up}
    needs: dict[str, Sequence[str]] = dict.fromkeys(compartments, ()) | read.needs
    rates = {flow.name: index for index, flow in enumerate(read.flows)}
    for line, names in read.mentions:
        for name in names:
            if name not in formulas and name in rates:  # A flow's name stands for its rate.
                at = rates[name]
                lines[name], formulas[name], needs[name] = read.flow_lines[at], read.flows[at].rate, read.flow_needs[at]
                kept_up.add(name)
            elif name not in formulas and name != "time":
                raise mistake(line, f"`{name}` has no value. {_hint(name, formulas)}")

    formulas = {name: formulas[name] for name in _in_order(needs, lines)}
    moving = {"time", *compartments}
    definitions: dict[str, Expression] = {}
    for name, formula in formulas.items():
        moves = not moving.isdisjoint(needs[name])
        # `beta = R0 * gamma` follows a measure on `R0`, while `N = S + I` is worked out once, on day 0.
        if name not in compartments and (name in kept_up or (needs[name] and not moves)):
            definitions[name] = formula
            if moves:
                moving.add(name)
    settings = {
        name: Setting(_value(name, value.formula, {}, lines[name]), value.span)
        for name, value in read.values.items()
        if value.span
    }
    parameters = [name for name in read.values if name not in compartments and name not in definitions]
    declaration = Declaration(tuple(compartments), tuple(parameters), definitions, tuple(read.flows))
    used = set(compartments).union(*read.flow_needs)
    for name in reversed(formulas):
        if name in used:
            used.update(needs[name])
    size = sum(1 + len(names) for _, names in read.mentions)
    return TypedModel(
        declaration, settings, formulas, lines, read.comments, read.flow_lines, read.flow_needs, frozenset(used), size
    )


def nearest(word: str, known: Collection[str]) -> str | None:
    """The name that was probably meant."""
    by_spelling = {spelled(name).lower(): name for name in known}
    close = difflib.get_close_matches(spelled(word).lower(), by_spelling, n=1, cutoff=0.65)
    return by_spelling[close[0]] if close else None


class _Statements:
    """What the lines say, before any name is looked up."""

    def __init__(self, text: str) -> None:
        self.flows: list[Flow] = []
        self.flow_lines: list[int] = []
        self.compartments: dict[str, int] = {}
        """With the line of the first flow that has each."""
        self.values: dict[str, Value] = {}
        self.lines: dict[str, int] = {}
        self.comments: dict[str, str] = {}
        self.needs: dict[str, Sequence[str]] = {}
        self.flow_needs: list[Sequence[str]] = []
        self.mentions: list[tuple[int, Sequence[str]]] = []
        """Each formula's line and the names in it, from the top."""
        spellings: dict[str, str] = {}
        for line in lines_of(text):
            for statement, names in statements(line, spellings):
                if isinstance(statement, Flow):
                    self._add_flow(statement, line.number)
                    self.flow_needs.append(names)
                else:
                    self._add_value(statement, line.number, line.comment)
                    self.needs[statement.name] = names
                self.mentions.append((line.number, names))
        if not self.flows:
            raise InputError("text", "The model needs at least one flow, such as `I -> R; 0.1 * I`.")
        for name, first in self.compartments.items():
            if name in self.values and self.values[name].kept_up:
                raise mistake(
                    self.lines[name],
                    f"`{name}` is a compartment, which the flow on line {first} changes. Give its start with `=`.",
                )

    def _add_flow(self, flow: Flow, line: int) -> None:
        if len(self.flows) == MAX_FLOWS:
            raise mistake(line, f"A model may have at most {MAX_FLOWS} flows.")
        if flow.name and any(flow.name == other.name for other in self.flows):
            raise mistake(line, f"Another flow is called `{flow.name}` already.")
        self.flows.append(flow)
        self.flow_lines.append(line)
        for name in (*flow.takes, *flow.gives):
            if name == "t":
                raise mistake(line, "A compartment cannot be called `t`, which heads the days in the results.")
            self.compartments.setdefault(name, line)
        if len(self.compartments) > MAX_COMPARTMENTS:
            raise mistake(line, f"A model may have at most {MAX_COMPARTMENTS} compartments.")

    def _add_value(self, value: Value, line: int, comment: str) -> None:
        if len(self.values) == MAX_VALUES:
            raise mistake(line, f"A model may give at most {MAX_VALUES} values.")
        if value.name in self.values:
            raise mistake(line, f"`{value.name}` already has a value, on line {self.lines[value.name]}. Keep one.")
        self.values[value.name], self.lines[value.name], self.comments[value.name] = value, line, comment


def _value(name: str, formula: Expression, values: Mapping[str, float], line: int) -> float:
    try:
        return value_of(formula, values)
    except NoValueError as error:
        raise mistake(line, f"The formula for `{name}` {error} on day 0.") from None


def _in_order(needs: Mapping[str, Collection[str]], lines: Mapping[str, int]) -> list[str]:
    derived = {name for name, names in needs.items() if names}
    nested = {name: names for name, names in needs.items() if not derived.isdisjoint(names)}
    ordered = sorted((name for name in needs if name not in nested), key=derived.__contains__)
    if not nested:
        return ordered
    try:
        return ordered + [name for name in graphlib.TopologicalSorter(nested).static_order() if name in nested]
    except graphlib.CycleError as error:
        circle = error.args[1][:0:-1]
    first = circle.index(min(circle, key=lines.__getitem__))
    name, *others = circle[first:] + circle[:first]
    shown = [f"`{other}`" for other in others]
    chain = ", which needs ".join([*(shown if len(shown) < 5 else [*shown[:3], "…"]), f"`{name}`"])
    raise mistake(lines[name], f"This definition is circular: `{name}` needs {chain}. Give one of them a number.")


def _hint(word: str, known: Collection[str]) -> str:
    factors = _as_product(spelled(word), {spelled(name): name for name in known})
    factors = factors if len(set(factors)) == len(factors) else []  # `rr` is more likely a slip for `r`.
    meant = "time" if word == "t" else " * ".join(factors) or nearest(word, [*known, "time", "pi"])
    return f"Did you mean `{meant}`?" if meant else f"Give it one on a line of its own, such as `{word} = 1`."


def _as_product(word: str, known: Mapping[str, str]) -> list[str]:
    """`betaSI` as the names that it runs together, or none."""
    ways: dict[int, list[str]] = {0: []}
    for stop in range(1, len(word) + 1):
        for start in list(ways):
            if word[start:stop] in known:
                ways.setdefault(stop, [*ways[start], known[word[start:stop]]])
    return ways.get(len(word), [])
