"""The compiled equations, and the rules that start and end the measures."""

import math

from epidash.solver import (
    NEVER,
    Doubles,
    finished_kernel,
    guards_kernel,
    kernel,
    observe_kernel,
    rates_kernel,
    react_kernel,
)

# The state. CLOCK is the time under measures: `t - start` has too few digits for a short ramp on a late day.
S, E, I_A, I_P, U_A, D_A, U_P, D_P, CLOCK = range(9)
SIZE = CLOCK + 1
# Fixed for a run: σ, then each class as a `theory.Group`, then the measures.
SIGMA, SHARE_A, BETA_A, GAMMA_A, NU_A, SHARE_P, BETA_P, GAMMA_P, NU_P = range(9)
U, R, RAMP, DURATION, TRIGGER, ONE_PERSON = range(9, 15)
# Changed as it goes. BEGIN is NEVER until the start of the measures is known.
BEGIN, ON = range(15, 17)

_INSTANT = 1e-9  # A ramp shorter than this many days is a step.
_COMPLETE = 38.0  # After this many ramp times, w is 1 to the last bit.


@kernel
def _measures(y: Doubles, p: Doubles) -> tuple[float, float]:
    """u(t) and r(t)."""
    if p[ON] == 0.0:
        return 1.0, 0.0
    if p[RAMP] < _INSTANT or y[CLOCK] > _COMPLETE * p[RAMP]:
        return p[U], p[R]
    elapsed = y[CLOCK] / p[RAMP]
    rest = math.exp(-elapsed)
    w = 1.0 - rest if elapsed > 0.1 else -math.expm1(-elapsed)
    return p[U] + (1.0 - p[U]) * rest, p[R] * w


@kernel
def _confirmed(y: Doubles) -> float:
    return float(y[D_A] + y[D_P] + y[U_P])


@rates_kernel
def rates(t: float, y: Doubles, p: Doubles, dy: Doubles) -> None:
    u, r = _measures(y, p)
    infection = u * (p[BETA_A] * y[I_A] + p[BETA_P] * y[I_P]) * y[S]
    onset = p[SIGMA] * y[E]
    recovery, illness = p[GAMMA_A] * y[I_A], p[GAMMA_P] * y[I_P]
    found_a, found_p = r * p[NU_A] * y[I_A], r * p[NU_P] * y[I_P]
    dy[S] = -infection
    dy[E] = infection - onset
    dy[I_A] = p[SHARE_A] * onset - recovery - found_a
    dy[I_P] = p[SHARE_P] * onset - illness - found_p
    dy[U_A], dy[D_A], dy[U_P], dy[D_P] = recovery, found_a, illness, found_p
    dy[CLOCK] = p[ON]


@observe_kernel
def observe(t: float, y: Doubles, p: Doubles, out: Doubles) -> None:
    out[0], out[1] = _measures(y, p)


@guards_kernel
def guards(t: float, y: Doubles, p: Doubles, g: Doubles) -> None:
    g[0] = p[TRIGGER] - _confirmed(y) if p[BEGIN] == NEVER else 1.0
    g[1] = y[I_A] + y[I_P] - p[ONE_PERSON]  # Changes nothing, but leaves a row in the log.


@react_kernel
def react(event: int, t: float, y: Doubles, p: Doubles) -> float:
    if p[BEGIN] == NEVER and _confirmed(y) >= p[TRIGGER]:
        p[BEGIN] = t
    end = p[BEGIN] + p[DURATION]
    p[ON] = 1.0 if p[BEGIN] <= t < end else 0.0
    return float(p[BEGIN] if t < p[BEGIN] else end if t < end else NEVER)


@finished_kernel
def burnt_out(t: float, y: Doubles, p: Doubles, peak: float) -> int:
    """Whether an epidemic under constant measures is over."""
    return bool(y[E] + y[I_A] + y[I_P] <= 1e-7 * peak)
