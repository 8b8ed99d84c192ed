"""What a valid text probably did not mean. Each slip is a warning, since the text may be right after all."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from operator import attrgetter
from typing import NamedTuple

from epidash.flows._expressions import Call, Expression, Name, Number
from epidash.flows._notation import TypedModel, nearest

_MOST_NAMED = 5
_DEAD = re.compile(r"^d([\W\d_]|$)|dead|death|died|deceased|fatal", re.IGNORECASE)


class Slip(NamedTuple):
    line: int
    text: str
    is_mild: bool = False


@lru_cache(maxsize=32)
def slips(typed: TypedModel) -> Sequence[Slip]:
    """The likeliest to change the answer first."""
    found = [*_negative(typed), *_misnamed(typed), *_short_totals(typed), *_wrong_sources(typed), *_other_total(typed)]
    return sorted([*found, *_unused(typed)], key=attrgetter("is_mild"))[:_MOST_NAMED]


def _negative(typed: TypedModel) -> Iterator[Slip]:
    """As in `I -> R; -gamma * I`, copied from the equation for I."""
    for line, flow in zip(typed.flow_lines, typed.declaration.flows, strict=True):
        first = flow.rate
        while isinstance(first, Call) and first.op in ("*", "/"):
            first = first.args[0]
        if isinstance(first, Call) and first.op == "neg" and isinstance(first.args[0], Name | Number):
            yield Slip(line, f"On line {line}, the rate has a minus sign. The arrow already says which way it flows.")


def _other_total(typed: TypedModel) -> Iterator[Slip]:
    compartments = typed.declaration.compartments
    if "N" in typed.settings and "N" in typed.used and "N" not in compartments:
        start = typed.start()
        if abs((total := sum(start[name] for name in compartments)) - start["N"]) > 0.1 * total:
            line = typed.lines["N"]
            yield Slip(line, f"On line {line}, “N” is {start['N']:,.10g}, but the compartments hold {total:,.10g}.")


def _misnamed(typed: TypedModel) -> Iterator[Slip]:
    compartments = typed.declaration.compartments
    if len({name.lower() for name in compartments if name in typed.lines}) == len(compartments):
        return
    lines: dict[str, list[int]] = {name: [] for name in compartments}
    for line, flow in zip(typed.flow_lines, typed.declaration.flows, strict=True):
        for name in {*flow.takes, *flow.gives}:
            lines[name].append(line)
    started = [name for name in compartments if name in typed.lines]
    spare = [name for name in typed.settings if name not in typed.used]
    read = set().union(*typed.flow_needs)
    could_be = [*started, *(name for name in typed.settings if name not in read)]  # Not a rate `r` beside `R`.
    unset: list[str] = []
    for name in [name for name in compartments if name not in typed.lines]:
        twins = [other for other in could_be if other.lower() == name.lower()]
        is_stray = len(lines[name]) == 1 and len(unset) < _MOST_NAMED
        if meant := nearest(name, twins or ([*spare, *started] if is_stray else [])):
            at = lines[name][0]
            yield Slip(
                at,
                f"On line {at}, “{name}” has no starting value, so it is a new compartment that starts at 0. "
                f"Did you mean “{meant}”?",
            )
        else:
            unset.append(name)
    seen: dict[str, str] = {}
    for name in started:
        if (twin := seen.setdefault(name.lower(), name)) != name:
            yield Slip(lines[name][0], f"“{twin}” and “{name}” are two different compartments: capitals count.")
    if unset:
        yield Slip(lines[unset[0]][0], f"The text gives no starting value for {_some(unset)}, so 0 is used.", True)


def _short_totals(typed: TypedModel) -> Iterator[Slip]:
    """Sums of compartments that a rate divides by, without one that their members move to. The dead may be left out."""
    declaration = typed.declaration
    formulas = [(line, flow.rate) for line, flow in zip(typed.flow_lines, declaration.flows, strict=True)]
    formulas += [(typed.lines[name], f) for name, f in declaration.definitions.items() if name in typed.used]
    totals: dict[frozenset[str], tuple[int, str]] = {}
    for line, formula in formulas:
        for total in _divisors(formula):
            name = total.name if isinstance(total, Name) and total.name in typed.formulas else ""
            terms = _terms(typed.formulas[name] if name else total)
            if len(terms) > 1 and terms.issubset(declaration.compartments) and name not in declaration.compartments:
                totals.setdefault(terms, (typed.lines[name] if name else line, name))
    for terms, (line, name) in list(totals.items())[:_MOST_NAMED]:
        reached = (to for flow in declaration.flows if not terms.isdisjoint(flow.takes) for to in flow.gives)
        missing = [
            to
            for to in dict.fromkeys(reached)
            if to not in terms and not _DEAD.search(to) and not _DEAD.search(typed.comments.get(to, ""))
        ]
        if missing:
            found = f"On line {line}, the total “{name}”" if name else f"On line {line}, the total"
            yield Slip(line, f"{found} leaves out {_some(missing)}. If it should count everyone, add what is missing.")


def _divisors(formula: Expression) -> Iterator[Expression]:
    waiting = [formula]
    while waiting:
        if isinstance(node := waiting.pop(), Call):
            waiting += node.args
            if node.op == "/":
                yield node.args[1]


def _terms(formula: Expression) -> frozenset[str]:
    """Of a sum. One that is more than a name is the empty name."""
    if isinstance(formula, Call) and formula.op == "+":
        return frozenset().union(*map(_terms, formula.args))
    return frozenset([formula.name if isinstance(formula, Name) else ""])


def _wrong_sources(typed: TypedModel) -> Iterator[Slip]:
    """As in `E -> I; sigma * I`."""
    declaration = typed.declaration
    for line, flow, read in zip(typed.flow_lines, declaration.flows, map(set, typed.flow_needs), strict=True):
        if len(flow.takes) == 1 and read.isdisjoint(flow.takes) and read.isdisjoint(declaration.definitions):
            (source,) = flow.takes
            if others := sorted(n for n in read if n in declaration.compartments or n.lower() == source.lower()):
                yield Slip(
                    line,
                    f"On line {line}, the flow takes from “{source}”, but its rate has {_some(others)} and not "
                    f"“{source}”. Is that meant?",
                )


def _unused(typed: TypedModel) -> Iterator[Slip]:
    if unused := [name for name in typed.settings if name not in typed.used]:
        yield Slip(typed.lines[unused[0]], f"No flow depends on {_some(unused)}.")


def _some(names: Sequence[str]) -> str:
    shown = ", ".join(f"“{name}”" for name in names[:_MOST_NAMED])
    return shown if len(names) <= _MOST_NAMED else f"{shown} and {len(names) - _MOST_NAMED} more"
