"""The compiled equations, and the counting of waves. `_system.pack` fills the parameter vector laid out here."""

from typing import Any

import numpy as np

from epidash.solver import (
    NEVER,
    Array,
    Doubles,
    finished_kernel,
    integrate,
    kernel,
    observe_kernel,
    rates_kernel,
    react_kernel,
)

SIZE = 8
SUSCEPTIBLE, LATENT, EXPOSED, ILL, CARRIER, RECOVERED, DEAD, EVER_INFECTED = range(SIZE)
# The vector's first SIZE places are room for `settled` to hold slopes. CONTACTS is f as it is now.
CONTACTS, F_BEFORE, F_DURING, F_AFTER, T_START, T_END = range(SIZE, SIZE + 6)
# Each β is divided by the number of groups. LATENT_RATE is 0 where there is no latent stage.
BETA_E, BETA_I, BETA_A, LATENT_RATE, TO_ILL, TO_CARRIER, TO_RECOVERED = range(SIZE + 6, SIZE + 13)
GAMMA_I, GAMMA_A, MU, BIRTHS, DEATHS, LENGTH = range(SIZE + 13, SIZE + 19)

_SMALLEST_WAVE = 0.01
_RIPPLE = 1 + 1e-7  # At an equilibrium, the solver's error alone moves I up and down by less than this factor.


@kernel
def _infection(y: Doubles, p: Doubles) -> float:
    force = p[BETA_E] * y[EXPOSED] + p[BETA_I] * y[ILL] + p[BETA_A] * y[CARRIER]
    return float(p[CONTACTS] * force * y[SUSCEPTIBLE])


@kernel
def slopes(y: Doubles, p: Doubles, dy: Doubles) -> None:
    infection = _infection(y, p)
    onset = p[LATENT_RATE] * y[LATENT] if p[LATENT_RATE] > 0.0 else infection
    falling_ill, carrying, clearing = p[TO_ILL] * y[EXPOSED], p[TO_CARRIER] * y[EXPOSED], p[TO_RECOVERED] * y[EXPOSED]
    ill_recovery, carrier_recovery, dying = p[GAMMA_I] * y[ILL], p[GAMMA_A] * y[CARRIER], p[MU] * y[ILL]
    dy[SUSCEPTIBLE] = p[BIRTHS] - infection
    dy[LATENT] = infection - onset
    dy[EXPOSED] = onset - falling_ill - carrying - clearing
    dy[ILL] = falling_ill - ill_recovery - dying
    dy[CARRIER] = carrying - carrier_recovery
    dy[RECOVERED] = ill_recovery + carrier_recovery + clearing
    for living in range(DEAD):
        dy[living] -= p[DEATHS] * y[living]
    dy[DEAD] = dying
    dy[EVER_INFECTED] = infection


@rates_kernel
def rates(t: float, y: Doubles, p: Doubles, dy: Doubles) -> None:
    slopes(y, p, dy)


@observe_kernel
def observe(t: float, y: Doubles, p: Doubles, out: Doubles) -> None:
    out[0], out[1] = p[CONTACTS], _infection(y, p)


@react_kernel
def react(event: int, t: float, y: Doubles, p: Doubles) -> float:
    if t < p[T_START]:
        p[CONTACTS] = p[F_BEFORE]
        return float(p[T_START])
    if t < p[T_END]:
        p[CONTACTS] = p[F_DURING]
        return float(p[T_END])
    p[CONTACTS] = p[F_AFTER]
    return NEVER


@finished_kernel
def settled(t: float, y: Doubles, p: Doubles, peak: float) -> int:
    """Whether I can only fall from here on.

    The infected obey x' = M(S) x, where M is non-negative off its diagonal and grows with S. So while
    f is fixed and S cannot rise, x' ≤ 0 stays true once it is true of every stage.
    """
    if t < p[T_END] or p[BIRTHS] > 0.0:
        return False
    slopes(y, p, p)
    return bool(max(p[LATENT], p[EXPOSED], p[ILL], p[CARRIER]) <= 0.0)


@kernel
def waves(log: Array, last: float) -> Array:
    """The day and height of each wave, from the solver's log and the value at which I ends."""
    found = np.empty((len(log), 2))
    count, rising = 0, True
    day = extreme = peak = 0.0
    for row in range(len(log) + 1):
        height = log[row, 2 + ILL] if row < len(log) else last
        peak = max(peak, height)
        turned = height * _RIPPLE < extreme if rising else height > extreme * _RIPPLE
        if turned and rising:
            found[count, 0], found[count, 1] = day, extreme
            count += 1
        rising = rising != turned
        if row < len(log) and (height > extreme if rising else height < extreme):
            day, extreme = log[row, 0], height
    found = found[:count]
    tall: Array = found[found[:, 1] >= _SMALLEST_WAVE * peak]
    return tall


@kernel
def reopenings(
    system: Any, state: Array, params: Array, start: float, earlier: Array, levels: Array, until: float,
    rtol: float, max_steps: int,
) -> tuple[Array, int]:  # fmt: skip
    """For each of the `levels` of F_AFTER: the count of waves, the last one's day, and the highest later
    wave over the first. The runs go on from `state` at `start`, and `earlier` is the log until then.
    """
    functions, weights, block = system
    found = np.full((3, len(levels)), np.nan)
    grid, samples = np.empty(0), np.empty((0, earlier.shape[1] - 2))
    steps = 0
    for level in range(len(levels)):
        y, p = state.copy(), params.copy()
        p[F_AFTER] = levels[level]
        reached, _, _, taken, log = integrate(
            functions, 0, weights, block, y, p, start, until, grid, samples, True, rtol, max_steps - steps
        )
        steps += taken
        if steps > max_steps:
            break
        these = waves(np.concatenate((earlier, log)), 0.0 if reached < until else y[ILL])
        found[0, level] = len(these)
        if len(these) > 0:
            found[1, level] = these[-1, 0]
        if len(these) > 1:
            found[2, level] = these[1:, 1].max() / these[0, 1]
    return found, steps
