"""Which compartments carry the infection, and R0: the spectral radius of the next-generation matrix."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dgesv

from epidash.flows._declaration import Flow
from epidash.flows._notation import TypedModel
from epidash.flows._notation_values import NoValueError, Sloped, with_slopes
from epidash.solver import Array, work

_WORK_PER_NAME = 25
_FOR_EVER = 1e13  # Days. Rounding can make this of a stay that never ends.


class Roles(NamedTuple):
    infected: Sequence[str]
    infectious: Sequence[str]
    """Those of the infected that speed up a new infection."""
    feeders: Mapping[str, str]
    """For each of the infected, the uninfected compartment that it is filled from, if there is one."""


def stoichiometry(typed: TypedModel, names: Sequence[str]) -> Array:
    """What each flow (a column) does to each of `names`."""
    changes = [flow.changes for flow in typed.declaration.flows]
    return np.array([[change.get(name, 0.0) for change in changes] for name in names])


def rate_slopes(
    typed: TypedModel, values: Mapping[str, float], names: Sequence[str], flows: Sequence[Flow] | None = None
) -> list[Mapping[str, float]]:
    """For each flow, or each of `flows`, its rate's derivatives by those compartments of `names` that it depends on.

    All are NaN if a rate has no value.
    """
    work.spend((_WORK_PER_NAME + len(names)) * typed.size)
    declaration = typed.declaration
    flows = declaration.flows if flows is None else flows
    known: dict[str, Sloped] = {name: (value, {}) for name, value in values.items()}
    known |= {name: (values[name], {name: 1.0}) for name in names}
    try:
        for name, formula in declaration.definitions.items():
            if name in typed.used:
                known[name] = with_slopes(formula, known)
        return [with_slopes(flow.rate, known)[1] for flow in flows]
    except NoValueError:
        return [dict.fromkeys(names, math.nan)] * len(flows)


def roles_of(typed: TypedModel, named: Sequence[str]) -> Roles:
    """With none `named`, the infected are those on the way from an infection to a compartment that speeds one up."""
    compartments, flows, start = typed.declaration.compartments, typed.declaration.flows, typed.start()
    # Nobody is left out, or an empty compartment would hide a term.
    few = 1e-6 * (max(start[name] for name in compartments) or 1.0)
    slopes = rate_slopes(typed, start | {name: start[name] or few for name in compartments}, compartments)
    drivers = [[name for name, slope in row.items() if slope > 0] for row in slopes]
    infections = [
        (flow, others)
        for flow, driving in zip(flows, drivers, strict=True)
        if _gainers(flow) and _losers(flow) and (others := [name for name in driving if name not in _losers(flow)])
    ]
    infectious = {name for _, others in infections for name in others}
    if not named:
        healthy = {name for flow, _ in infections for name in _losers(flow)}
        steps = [
            (source, target)
            for flow, driving in zip(flows, drivers, strict=True)
            for source in _losers(flow) or driving
            for target in _gainers(flow)
            if source not in healthy and target not in healthy
        ]
        after = _reached((name for flow, _ in infections for name in _gainers(flow)), _graph(steps))
        before = _reached(infectious, _graph((target, source) for source, target in steps))
        named = [name for name in compartments if name in after and name in before and name not in healthy]
    return Roles(named, [name for name in named if name in infectious], _feeders(flows, named, start))


def without_infection(typed: TypedModel, infected: Sequence[str], start: Mapping[str, float]) -> dict[str, float]:
    """The start, with each infected compartment emptied into the one that feeds it."""
    values = {**start, **dict.fromkeys(infected, 0.0)}
    for name, feeder in _feeders(typed.declaration.flows, infected, start).items():
        values[feeder] += start[name]
    return values


def is_infection(flow: Flow, infected: Collection[str]) -> bool:
    return not set(_gainers(flow)).isdisjoint(infected) and not set(_losers(flow)).issubset(infected)


def all_susceptible(
    typed: TypedModel, infected: Sequence[str], start: Mapping[str, float]
) -> tuple[dict[str, float], list[str]]:
    """The start without infection or immunity, and the compartments that held the immune.

    Of those that feed an infected compartment, the susceptible is the one infected fastest. Every other is emptied into
    the susceptible one that is fewest flows away.
    """
    compartments, flows = typed.declaration.compartments, typed.declaration.flows
    values = without_infection(typed, infected, start)
    if sum(values[name] > 0 for name in compartments) < 2:
        return values, []
    size = max(values[name] for name in compartments)
    slopes = rate_slopes(typed, values | dict.fromkeys(compartments, size / len(compartments)), compartments)
    risks: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for flow, slope in zip(flows, slopes, strict=True):
        for source, target in product(_losers(flow), _gainers(flow)):
            if target in infected and source not in infected:
                risks[target][source] += slope.get(source, 0.0)
    homes = {name: name for risk in risks.values() for name in risk if risk[name] >= max(risk.values())}
    beside = _graph(pair for flow in flows for pair in product(flow.changes, flow.changes))
    waiting = list(homes)
    for name in waiting:
        for other in sorted(beside[name].difference(homes)):
            homes[other] = homes[name]
            waiting.append(other)
    immune = [name for name in compartments if homes.get(name, name) != name and values[name] > 0]
    for name in immune:
        values[homes[name]] += values[name]
        values[name] = 0.0
    return values, immune


def reproduction_number(typed: TypedModel, infected: Sequence[str], start: Mapping[str, float]) -> float | None:
    """None where there is none: nothing is infected, a case never ends, or a rate has no slope without cases."""
    if not infected:
        return None
    flows = [flow for flow in typed.declaration.flows if not flow.changes.keys().isdisjoint(infected)]
    effects = [{name: by for name, by in flow.changes.items() if name in infected} for flow in flows]
    are_new = [is_infection(flow, infected) for flow in flows]
    if not any(are_new):  # Without the susceptible in the text, as in `I -> 2 I`.
        are_new = [sum(effect.values()) > 0 for effect in effects]
    rates = rate_slopes(typed, without_infection(typed, infected, start), infected, flows)
    work.spend(3 * sum(len(a) * len(b) for a, b in zip(effects, rates, strict=True)) + len(infected) ** 3 // 2)
    births: dict[tuple[str, str], float] = defaultdict(float)  # F and V, by the row's and the column's name.
    moves: dict[tuple[str, str], float] = defaultdict(float)
    for effect, is_new, slopes in zip(effects, are_new, rates, strict=True):
        for (row, by), (column, slope) in product(effect.items(), slopes.items()):
            if slope and is_new and by > 0:
                births[row, column] += by * slope
            elif slope:
                moves[row, column] -= by * slope
    return _radius(births, moves) if all(map(math.isfinite, (*births.values(), *moves.values()))) else None


def _radius(births: Mapping[tuple[str, str], float], moves: Mapping[tuple[str, str], float]) -> float | None:
    # An end of the line that infects nobody, such as the dead, plays no part, though nobody leaves it.
    names = list(dict.fromkeys(column for _, column in (*births, *moves)))
    entries = [name for name in names if any((name, column) in births for column in names)]
    if not entries:
        return 0.0 if names else None
    # The days that a new case in each of the entries spends in each compartment.
    *_, days, is_singular = dgesv(
        [[moves.get((row, column), 0.0) for column in names] for row in names],
        [[float(row == entry) for entry in entries] for row in names],
    )
    stays = days.T.tolist()
    matrix = [
        [sum(births.get((row, name), 0.0) * time for name, time in zip(names, stay, strict=True)) for stay in stays]
        for row in entries
    ]
    if is_singular or not all(-1e-9 * max(stay) <= time < _FOR_EVER for stay in stays for time in stay):
        return None
    if not all(math.isfinite(cases) for row in matrix for cases in row):
        return None
    if not any(cases for at, row in enumerate(matrix) for cases in row[:at]):  # Triangular, as for strains.
        return max(abs(float(row[at])) for at, row in enumerate(matrix))
    return float(np.abs(np.linalg.eigvals(matrix)).max())


def _losers(flow: Flow) -> list[str]:
    return [name for name, change in flow.changes.items() if change < 0]


def _gainers(flow: Flow) -> list[str]:
    return [name for name, change in flow.changes.items() if change > 0]


def _graph(steps: Iterable[tuple[str, str]]) -> dict[str, set[str]]:
    onward: dict[str, set[str]] = {}
    for source, target in steps:
        onward.setdefault(source, set()).add(target)
    return onward


def _reached(first: Iterable[str], onward: Mapping[str, set[str]]) -> set[str]:
    found = set(first)
    waiting = list(found)
    while waiting:
        new = onward.get(waiting.pop(), set()) - found
        found |= new
        waiting += new
    return found


def _feeders(flows: Sequence[Flow], infected: Collection[str], start: Mapping[str, float]) -> dict[str, str]:
    """Of several, the fullest on day 0, so that the order of the lines does not matter."""
    back = _graph((to, source) for flow in flows for to in _gainers(flow) if to in infected for source in _losers(flow))
    sources = {name: _reached([name], back).difference(infected) for name in infected}
    return {name: max(sorted(found), key=start.__getitem__) for name, found in sources.items() if found}
