"""The default `timing` lockdown in SciPy, to compare with."""

import numpy as np
from scipy.integrate import solve_ivp

S_STAR = 1 / 1.8363
START = np.array([1 - 1 / 3e6, 1 / 3e6, 0, 0, 0])
ATOL = 1e-14


def rates(_: float, y: np.ndarray, q: float, r: float, xi: float, gamma: float, sigma: float) -> list[float]:
    s, e, i, a, _r = y
    infection = q * gamma * r * (i + xi * a) * s
    return [
        -infection,
        infection - sigma * e,
        0.138 * sigma * e - gamma * i,
        0.862 * sigma * e - gamma * a,
        gamma * (i + a),
    ]


def lockdown(
    start: float, end: float, q: float, days: float, disease: tuple = (3, 0.55, 1 / 1.61, 0.2), daily: bool = False
) -> np.ndarray:
    """The state at each step of three legs, or on each day."""
    y, legs = START, []
    for first, last, kept in ((0, start, 1), (start, end, q), (end, days, 1)):
        if last > first:
            grid = np.r_[np.arange(np.ceil(first), last), last] if daily else None
            legs.append(
                solve_ivp(rates, (first, last), y, "DOP853", grid, args=(kept, *disease), rtol=1e-8, atol=ATOL).y
            )
            y = legs[-1][:, -1]
    return np.hstack(legs)
