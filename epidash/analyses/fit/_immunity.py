"""Whether immunity, hidden by under-reporting, could explain a fall that the fit puts down to measures."""

import numpy as np

from epidash.errors import InputError
from epidash.solver import Array

_LEAST_FALL = 0.15
_MISFITS = ((0.1, 0.3), (0.007, 0.22), (0.001, 0.1))
"""From each share reported, how far the fall may stray from that which immunity would give, as a part of the fall.

The fewer that must have been reported, the better the evidence must be.
"""
_ROOM = 1.33
"""What R(t)/R0 and the share immune may add up to in later weeks. Without noise it would be 1."""


def immune_share(cases: Array, waning: float, population: float, reported_share: float) -> Array:
    """About what share of people is no longer susceptible on each day."""
    counted = _still_immune(cases, waning) / population
    if counted.max() >= reported_share:
        field = "population" if counted.max() >= 1 else "reported_share"
        raise InputError(field, "There are more cases than people to infect. Check the population and share reported.")
    return counted / reported_share


def ever_infected(cases: Array, waning: float, population: float, reported_share: float) -> float:
    """The share of people who have been infected, with a second infection counted once."""
    new = cases / (population * reported_share)
    susceptible = 1 - immune_share(cases, waning, population, reported_share) + new
    return float(1 - np.prod(1 - new / susceptible))


def warning(share: float) -> str:
    one_in = f"{float(f'{1 / share:.2g}'):,g}"
    return (
        f"Immunity could explain the first fall as well as measures can: if only about 1 infection in {one_in} was "
        "reported, the wave would have turned by itself. Case counts cannot tell the two apart, so set the share "
        "reported if you know it."
    )


def _still_immune(cases: Array, waning: float) -> Array:
    return np.convolve(cases, np.exp(-waning * np.arange(len(cases))))[: len(cases)]


def share_that_explains(cases: Array, left: Array, population: float, waning: float) -> float | None:
    """The share reported at which the first wave would have turned with no measures; None if the counts rule it out.

    `left` is each day's R(t)/R0, or NaN. Without measures that is the share still susceptible.
    """
    known = np.isfinite(left)
    weekly = np.convolve(np.pad(cases, 3, mode="reflect"), np.ones(7), "valid")
    highest = np.maximum.accumulate(weekly)
    fallen = np.flatnonzero(known & (weekly < 0.8 * highest - 3 * np.sqrt(highest)))
    if len(fallen) == 0:
        return None
    counted = _still_immune(cases, waning) / population
    # The first wave lasts until cases have doubled again from their lowest.
    after = weekly[fallen[0] :]
    rebound = np.flatnonzero(after > 2 * np.minimum.accumulate(after) + 20)
    end = fallen[0] + (after[: rebound[0]].argmin() if len(rebound) else len(after))
    wave = known & (np.arange(len(cases)) <= end)
    x, fall = counted[wave], 1 - left[wave]
    if x @ fall <= 0 or fall.max() < _LEAST_FALL:
        return None
    share = float(x @ x / (x @ fall))
    allowed = next((misfit for least, misfit in _MISFITS if share >= least), 0.0)
    follows = np.sqrt(np.mean((fall - x / share) ** 2)) < allowed * fall.max()
    return share if follows and np.quantile((left + counted / share)[known], 0.85) < _ROOM else None
