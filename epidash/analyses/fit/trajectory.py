"""The SEIRS model with one contact rate a week, and the derivatives of its weekly cases."""

from dataclasses import dataclass

import numpy as np
from numba import carray

from epidash.models.seirs import flows
from epidash.solver import (
    BEFORE,
    NEVER,
    START,
    Array,
    Doubles,
    System,
    kernel,
    pointer,
    rates_kernel,
    react_kernel,
    solve,
)

# The state is five copies of (S, E, I, R, the week's onsets), then all onsets so far. Each week copies 1 to 4
# restart from copy 0 with S, E, I or the contact rate nudged. They share its steps, so their differences are
# derivatives free of the noise of step control, and one integration yields the whole Jacobian.
_SIZE = 5
_COPIES = 5
_TOTAL = _SIZE * _COPIES
_NUDGE = 1e-6
_K, _ALPHA, _WANING, _DAYS, _WEEK, _CONTACTS = range(6)


@dataclass(frozen=True)
class Disease:
    k: float
    alpha: float
    waning: float

    def contact(self, growth: Array) -> Array:
        """The value of β(1 - v)²S at which cases grow at the rate `growth`."""
        return (growth + self.k) * (growth + self.alpha) / self.k

    def seed(self, onsets: float, growth: float) -> Array:
        """(S, E, I, R) with `onsets` a day, in the proportions of steady growth."""
        exposed = onsets / self.k
        infectious = onsets / (growth + self.alpha)
        scale = min(1.0, 0.5 / (exposed + infectious))
        return np.array([1 - scale * (exposed + infectious), scale * exposed, scale * infectious, 0.0])


@dataclass(frozen=True)
class Trajectory:
    states: Array
    """(S, E, I, R) at the start of each day."""
    onsets: Array
    """The share of people who become infectious on each day."""
    weekly: Array
    """The same for each week; the last may be short."""
    jacobian: Array
    """Of `weekly`: by the logarithm of the seed in column 0, then by that of each week's contact rate."""


@kernel
def _copy_rates(copy: int, y: Doubles, p: Doubles, dy: Doubles) -> None:
    contact = p[_CONTACTS + int(p[_WEEK])] * (1 + _NUDGE if copy == 4 else 1.0)
    flows(contact, p[_K], p[_ALPHA], p[_WANING], y, dy)
    dy[4] -= dy[1]  # Infections less the growth of E: the onsets.


@rates_kernel
def _rates(t: float, y: Doubles, p: Doubles, dy: Doubles) -> None:
    states, slopes = carray(y, (_COPIES, _SIZE)), carray(dy, (_COPIES, _SIZE))
    for copy in range(_COPIES):
        _copy_rates(copy, pointer(states[copy]), p, pointer(slopes[copy]))
    dy[_TOTAL] = dy[4]


@react_kernel
def _next_week(event: int, t: float, y: Doubles, p: Doubles) -> float:
    if t >= p[_DAYS]:
        return NEVER
    p[_WEEK] = 0 if event == START else p[_WEEK] + 1
    y[4] = 0.0
    for copy in range(1, _COPIES):
        for i in range(_SIZE):
            y[copy * _SIZE + i] = y[i]
    for i in range(3):
        y[(i + 1) * _SIZE + i] += _NUDGE * y[i]
        y[(i + 1) * _SIZE + 3] -= _NUDGE * y[i]
    return float(min(t + 7, p[_DAYS]))


_INFECTED = [copy * _SIZE + i for copy in range(_COPIES) for i in (1, 2)]
_SYSTEM = System(_TOTAL + 1, _rates, _next_week, linear_when_tiny=_INFECTED)


def follow(disease: Disease, seed: Array, contacts: Array, days: int) -> Trajectory:
    """Run `days` days from the state `seed`, with `contacts[w]` as β(1 - v)² in week w."""
    state = np.zeros(_TOTAL + 1)
    state[:4] = seed
    params = np.r_[disease.k, disease.alpha, disease.waning, days, 0, contacts]
    solution = solve(_SYSTEM, state, params, days + 0.01, np.arange(days + 1), rtol=1e-7)
    ends = solution.log[solution.log[:, 1] == BEFORE, 2 : 2 + _TOTAL].reshape(-1, _COPIES, _SIZE)
    # How each week's end (S, E, I, onsets) moves with the logarithms of its start and its contact rate.
    moves = (ends[:, 1:] - ends[:, :1])[:, :, [0, 1, 2, 4]].transpose(0, 2, 1) / _NUDGE
    moves[:, :3] /= np.maximum(ends[:, 0, :3, None], 1e-250)
    jacobian = np.zeros((len(contacts), len(contacts) + 1))
    carried = np.zeros((3, len(contacts) + 1))
    carried[:, 0] = -(seed[1] + seed[2]) / seed[0], 1, 1
    for week, move in enumerate(moves):
        moved = move[:, :3] @ carried
        moved[:, week + 1] = move[:, 3]
        carried, jacobian[week] = moved[:3], moved[3]
    onsets = np.maximum(np.diff(solution.samples[:, _TOTAL]), 0.0)
    return Trajectory(solution.samples[:-1, :4], onsets, ends[:, 0, 4], jacobian)
