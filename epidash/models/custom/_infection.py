"""Which compartments carry the infection, and R0: the spectral radius of the next-generation matrix."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from epidash.flows._declaration import Flow
from epidash.flows._notation import TypedModel
from epidash.flows._notation_values import NoValueError, Sloped, with_slopes
from epidash.solver import Array, work

_WORK_PER_NAME = 25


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


def rate_slopes(typed: TypedModel, values: Mapping[str, float], names: Sequence[str]) -> Array:
    """The derivative of each flow's rate (a row) by each of the compartments `names`. NaN if a rate has no value."""
    work.spend(_WORK_PER_NAME * typed.size)
    declaration = typed.declaration
    known: dict[str, Sloped] = {name: (value, {}) for name, value in values.items()}
    known |= {name: (values[name], {name: 1.0}) for name in names}
    try:
        for name, formula in declaration.definitions.items():
            if name in typed.used:
                known[name] = with_slopes(formula, known)
        rows = [with_slopes(flow.rate, known)[1] for flow in declaration.flows]
    except NoValueError:
        return np.full((len(declaration.flows), len(names)), np.nan)
    return np.array([[row.get(name, 0.0) for name in names] for row in rows])


def roles_of(typed: TypedModel, named: Sequence[str]) -> Roles:
    """With none `named`, the infected are those on the way from an infection to a compartment that speeds one up."""
    compartments, flows, start = typed.declaration.compartments, typed.declaration.flows, typed.start()
    # Nobody is left out, or an empty compartment would hide a term.
    few = 1e-6 * (max(start[name] for name in compartments) or 1.0)
    slopes = rate_slopes(typed, start | {name: start[name] or few for name in compartments}, compartments)
    drivers = [[name for name, slope in zip(compartments, row, strict=True) if slope > 0] for row in slopes.tolist()]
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
        after = _reached((name for flow, _ in infections for name in _gainers(flow)), steps)
        before = _reached(infectious, [(target, source) for source, target in steps])
        named = [name for name in compartments if name in after and name in before and name not in healthy]
    return Roles(named, [name for name in named if name in infectious], _feeders(flows, named, start))


def without_infection(roles: Roles, start: Mapping[str, float]) -> dict[str, float]:
    """The start, with each infected compartment emptied into the one that feeds it."""
    values = dict(start)
    for name in roles.infected:
        values[name] = 0.0
        if name in roles.feeders:
            values[roles.feeders[name]] += start[name]
    return values


def reproduction_number(typed: TypedModel, roles: Roles, start: Mapping[str, float]) -> float | None:
    """None where there is none: nothing is infected, a case never ends, or a rate has no slope without cases."""
    infected, flows = roles.infected, typed.declaration.flows
    if not infected:
        return None
    slopes = rate_slopes(typed, without_infection(roles, start), infected)
    effects = stoichiometry(typed, infected)
    is_new = np.array([any(name not in infected for name in _losers(flow)) for flow in flows])
    if not (effects[:, is_new] > 0).any():  # Without the susceptible in the text, as in `I -> 2 I`.
        is_new = effects.sum(axis=0) > 0
    new = np.where(is_new & (effects > 0), effects, 0.0)
    slopes[~effects.any(axis=0)] = 0.0
    with np.errstate(all="ignore"):
        births, moves = new @ slopes, (new - effects) @ slopes
        # An end of the line that infects nobody, such as the dead, plays no part, though nobody leaves it.
        kept = births.any(axis=0) | moves.any(axis=0)
        births, moves = births[kept][:, kept], moves[kept][:, kept]
        try:
            if not kept.any() or np.linalg.eigvals(moves).real.min() <= 1e-14 * np.abs(moves).max():
                return None
            radius = float(np.abs(np.linalg.eigvals(births @ np.linalg.inv(moves))).max())
        except np.linalg.LinAlgError:
            return None
    return radius if np.isfinite(radius) else None


def _losers(flow: Flow) -> list[str]:
    return [name for name, change in flow.changes.items() if change < 0]


def _gainers(flow: Flow) -> list[str]:
    return [name for name, change in flow.changes.items() if change > 0]


def _reached(first: Iterable[str], steps: Iterable[tuple[str, str]]) -> set[str]:
    onward: dict[str, set[str]] = {}
    for source, target in steps:
        onward.setdefault(source, set()).add(target)
    found = set(first)
    waiting = list(found)
    while waiting:
        new = onward.get(waiting.pop(), set()) - found
        found |= new
        waiting += new
    return found


def _feeders(flows: Sequence[Flow], infected: Collection[str], start: Mapping[str, float]) -> dict[str, str]:
    """Of several, the fullest on day 0, so that the order of the lines does not matter."""
    back = {(target, source) for flow in flows for source in _losers(flow) for target in _gainers(flow)}
    back = {step for step in back if step[0] in infected}
    sources = {name: _reached([name], back).difference(infected) for name in infected}
    return {name: max(sorted(found), key=start.__getitem__) for name, found in sources.items() if found}
