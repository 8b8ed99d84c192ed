"""The compiled equations, strategies and final size.

The state is (S, E, I_1 … I_n, R). `system.pack` fills the parameter vector laid out here.
"""

import math
from typing import Any

import numpy as np

from epidash.solver import (
    NEVER,
    START,
    Array,
    Doubles,
    finished_kernel,
    integrate,
    kernel,
    observe_kernel,
    pointer,
    rates_kernel,
    react_kernel,
)

MAX_STAGES = 8
LAST_DAY = 36_500.0
"""A regulated strategy that is still on after this day counts as never ending."""
HOLD = -1.0
"""In place of a q: S*/S at that moment."""

# Fixed for a run. PERIOD is 0 unless regulated; the peak is wanted up to HORIZON.
STAGES, SIGMA, S_STAR, SLOWEST, FASTEST, PERIOD, SWITCH_COUNT, HORIZON = range(8)
# Changed as it goes: switches made, the time of the next and of the last, q, R and its counterpart
# for S̄ at S = 1, the highest S/S*(t) and S/S̄(t) so far, the peak so far, and whether only it is still open.
MADE, NEXT, LAST, Q, RHO, RHO_BAR, WORST_STAR, WORST_BAR, PEAK, PEAK_ONLY = range(8, 18)
# A value for each stage. OWN_Q is NaN where a stage follows the common q; FORCE is q_i γ_i R_i.
SHARE, GAMMA, R, OWN_Q, FORCE = range(18, 18 + 5 * MAX_STAGES, MAX_STAGES)
SWITCHES = FORCE + MAX_STAGES
"""Pairs of time and q, to the end of the vector."""

_RTOL = 1e-8
_PEAK_RTOL = 1e-7  # After the last switch S∞ is known, and a peak's height hardly depends on its timing.
_UNSCALED = 1e-30  # Above this the solver has not rescaled the infected, so it can stop and start again.

OUTCOMES = ("s_final", "peak", "last_switch", "worst_star", "worst_bar")


@kernel
def _infection(y: Doubles, p: Doubles) -> float:
    force = 0.0
    for i in range(int(p[STAGES])):
        force += p[FORCE + i] * y[2 + i]
    return float(force * y[0])


@rates_kernel
def rates(t: float, y: Doubles, p: Doubles, dy: Doubles) -> None:
    infection = _infection(y, p)
    onset = p[SIGMA] * y[1]
    recoveries = 0.0
    n = int(p[STAGES])
    for i in range(n):
        recovery = p[GAMMA + i] * y[2 + i]
        dy[2 + i] = p[SHARE + i] * onset - recovery
        recoveries += recovery
    dy[0] = -infection
    dy[1] = infection - onset
    dy[2 + n] = recoveries


@observe_kernel
def observe(t: float, y: Doubles, p: Doubles, out: Doubles) -> None:
    out[0], out[1], out[2], out[3] = p[Q], _infection(y, p), p[RHO], p[RHO_BAR]


@kernel
def _set_q(p: Doubles, q: float, own: bool) -> None:
    p[Q], p[RHO], p[RHO_BAR] = q, 0.0, 0.0
    for i in range(int(p[STAGES])):
        r = p[R + i] * (p[OWN_Q + i] if own and not math.isnan(p[OWN_Q + i]) else q)
        p[FORCE + i] = r * p[GAMMA + i]
        p[RHO] += p[SHARE + i] * r
        p[RHO_BAR] += p[SHARE + i] * p[FORCE + i] / p[SLOWEST]


@kernel
def _switch(t: float, s: float, p: Doubles) -> None:
    made = int(p[MADE])
    if p[PERIOD] > 0.0:
        q = HOLD
        p[NEXT] = p[SWITCHES] + (made + 1) * p[PERIOD] if s > p[S_STAR] else NEVER
    else:
        q = p[SWITCHES + 2 * made + 1]
        p[NEXT] = p[SWITCHES + 2 * made + 2] if made + 1 < p[SWITCH_COUNT] else NEVER
    _set_q(p, min(1.0, p[S_STAR] / s) if q == HOLD else q, made == 0)
    p[MADE], p[LAST] = made + 1, t
    p[WORST_STAR] = max(p[WORST_STAR], s * p[RHO])
    p[WORST_BAR] = max(p[WORST_BAR], s * p[RHO_BAR])


@react_kernel
def react(event: int, t: float, y: Doubles, p: Doubles) -> float:
    if event == START and p[MADE] == 0.0:
        _set_q(p, 1.0, False)
        p[NEXT] = p[SWITCHES]
    while p[NEXT] <= t:
        _switch(t, y[0], p)
    return float(min(p[NEXT], p[HORIZON]) if t < p[HORIZON] else p[NEXT])


@kernel
def _still_to_infect(y: Doubles, p: Doubles) -> float:
    """Σ q_i R_i I_i: the infectious, weighted by how many each will infect at S = 1."""
    total = 0.0
    for i in range(int(p[STAGES])):
        total += p[FORCE + i] / p[GAMMA + i] * y[2 + i]
    return total


@kernel
def final_susceptible(s: float, rho: float, pressure: float) -> float:
    """S∞ = -W₀(-ρS exp(-ρS - pressure)) / ρ, where pressure = ρE + Σ q_i R_i I_i.

    Solved for u = ln(ρS∞) as expm1(u) - u = gap, which keeps its digits at W's branch point.
    """
    start = rho * s
    if start < 1e-100:
        return s * math.exp(-pressure)
    gap = (start - 1.0) - math.log(start) + pressure
    if gap < 1e-30:
        return s
    u = -math.sqrt(2.0 * gap) - gap
    for _ in range(60):
        change = (math.expm1(u) - u - gap) / math.expm1(u)
        u -= change
        if abs(change) < 1e-14:
            break
    return min(s, math.exp(u) / rho)


@kernel
def final_from(state: Array, params: Array) -> float:
    """S∞ from a state, if q stays as `params` has it."""
    pressure = params[RHO] * state[1] + _still_to_infect(pointer(state), pointer(params))
    return final_susceptible(state[0], params[RHO], pressure)


@finished_kernel
def settled(t: float, y: Doubles, p: Doubles, peak: float) -> int:
    """Whether S∞ and the peak up to the horizon are known. It also stops once where only the peak is not."""
    if t <= p[HORIZON]:
        p[PEAK] = max(p[PEAK], peak)
    if p[NEXT] < NEVER:
        if p[PERIOD] == 0.0 or p[MADE] == 0.0 or t < p[HORIZON]:
            return False
        # Under reviews U cannot grow, which bounds how far S can still fall before the last day.
        u = y[1] + p[S_STAR] * _still_to_infect(y, p) / p[Q]
        return bool(y[0] - u * (1.0 + min(p[SIGMA], p[FASTEST]) * (LAST_DAY - t)) > p[S_STAR])
    if t >= p[HORIZON]:
        return True
    # While Σ I rises it is below σE/γ_min, and E is at most the highest U = E + c Σ q R I to come.
    c = min(y[0], 1.0 / p[RHO])
    u = y[1] + c * _still_to_infect(y, p)
    limit = p[PEAK] * p[SLOWEST] / p[SIGMA]
    excess = y[0] - c
    if u + 0.5 * excess**2 < limit and (excess == 0.0 or u + excess - c * math.log(y[0] / c) < limit):
        return True  # The first test is a cheap lower bound of the second.
    if p[PEAK_ONLY] == 0.0 and u > _UNSCALED:
        p[PEAK_ONLY] = 1.0
        return True
    return False


@kernel
def outcomes(
    functions: Any, weights: Array, block: Any, states: Array, params: Array, starts: Array, max_steps: int
) -> tuple[Array, int]:
    """OUTCOMES for each row of `states` and `params`, taken from `starts` on, and the steps used."""
    found = np.full((len(starts), len(OUTCOMES)), np.nan)
    grid, samples = np.empty(0), np.empty((0, 0))
    steps = 0
    for row in range(len(starts)):
        t, y, p = starts[row], states[row], params[row]
        if y[1:].sum() == 0.0:
            found[row, 0] = y[0]
        for rtol in (_RTOL, _PEAK_RTOL):
            t, _, _, taken, _ = integrate(
                functions, 0, weights, block, y, p, t, LAST_DAY, grid, samples, False, rtol, max_steps - steps
            )  # fmt: skip
            steps += taken
            if steps > max_steps:
                return found, steps
            if p[NEXT] == NEVER and math.isnan(found[row, 0]):
                found[row, 0] = final_from(y, p)
            if p[PEAK_ONLY] == 0.0:
                break
        found[row, 1], found[row, 2] = p[PEAK], p[LAST] if p[NEXT] == NEVER else np.nan
        found[row, 3], found[row, 4] = p[WORST_STAR], p[WORST_BAR]
    return found, steps


@kernel
def final_if_lifted(states: Array, r: Array, r0: float) -> Array:
    """S∞ for each state (S, E, I_1 …), were all measures lifted there."""
    found = np.empty(len(states))
    for row in range(len(states)):
        pressure = r0 * states[row, 1]
        for i in range(len(r)):
            pressure += r[i] * states[row, 2 + i]
        found[row] = final_susceptible(states[row, 0], r0, pressure)
    return found
