"""One contact rate a week, by least squares on the logarithm of weekly cases."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares

from epidash.analyses.fit.trajectory import Disease, Trajectory, follow
from epidash.solver import Array

_FLOOR = 5.0
"""Added to a week's cases before the logarithm, so that a handful of cases weighs little."""
_SMOOTHING = 0.3
"""The weight of a week-to-week change of log transmission, beside a log error of cases."""
_FEWEST_DAYS = 4
_TIED = 30
"""A last week with fewer days shares the contact rate of the week before: its change weighs this much more."""
_LEAST_CONTACT = 1e-4
"""As a share of β: v is at most 0.99."""


@dataclass(frozen=True)
class Weekly:
    trajectory: Trajectory
    log_contacts: Array
    errors: Array
    """The standard errors of `log_contacts`."""
    converged: bool


def fit(
    totals: Array, days: int, people: float, disease: Disease, beta: float, free: NDArray[np.bool_],
    weights: Array | None = None,
) -> Weekly:  # fmt: skip
    """Match weekly `totals`, which cover `days` days. Weeks that are not `free` keep the contact rate β.

    `people` is the population times the share reported. `weights` is the share of each week that was reported.
    """
    lengths = np.minimum(7, days - 7 * np.arange(len(totals)))
    target = np.log(totals + _FLOOR)
    ceiling = np.log(beta)
    growth, guess = _first_guess(totals * 7 / lengths, people, disease, beta, free)
    columns = np.r_[True, free]
    weight = np.ones(len(totals)) if weights is None else weights
    changes = _SMOOTHING * np.diff(np.eye(len(totals)), axis=0)
    if lengths[-1] < _FEWEST_DAYS:
        changes[-1] *= _TIED
    changes_jacobian = np.c_[np.zeros(len(changes)), changes][:, columns]

    def log_contacts(x: Array) -> Array:
        values = np.full(len(totals), ceiling)
        values[free] = x[1:]
        return values

    @lru_cache(maxsize=1)
    def run(packed: bytes) -> Trajectory:
        x = np.frombuffer(packed)
        return follow(disease, disease.seed(np.exp(x[0]), growth), np.exp(log_contacts(x)), days)

    def residuals(x: Array) -> Array:
        misses = np.log(run(x.tobytes()).weekly * people + _FLOOR) - target
        return np.hstack([weight * misses, changes @ log_contacts(x)])

    def jacobian(x: Array) -> Array:
        found = run(x.tobytes())
        scale = weight / (found.weekly + _FLOOR / people)
        return np.vstack([found.jacobian[:, columns] * scale[:, None], changes_jacobian])

    low = np.r_[np.log(1e-6 / people), np.full(free.sum(), ceiling + np.log(_LEAST_CONTACT))]
    high = np.r_[np.log(0.4 / (1 / disease.k + 1 / (disease.alpha + growth))), np.full(free.sum(), ceiling)]
    low[0] = min(low[0], high[0] - 1)
    start = np.clip(guess[columns], low + 1e-3, high - 1e-3)
    result = least_squares(residuals, start, jacobian, (low, high), ftol=1e-5, max_nfev=120)
    found = run(result.x.tobytes())
    errors = np.zeros(len(totals))
    errors[free] = _errors(jacobian(result.x), residuals(result.x), found.weekly * people, weight)[1:]
    return Weekly(found, log_contacts(result.x), errors, result.status > 0)


def _first_guess(
    totals: Array, people: float, disease: Disease, beta: float, free: NDArray[np.bool_]
) -> tuple[float, Array]:
    """The first week's growth rate; and the log seed and log contacts that the data's own growth suggests."""
    level = np.log(totals + _FLOOR)
    growth = np.maximum(np.gradient(level) / 7, -0.7 * min(disease.k, disease.alpha))
    kept = np.exp(-7 * disease.waning * np.arange(len(totals)))
    immune = (np.convolve(totals, kept)[: len(totals)] - totals / 2) / people
    contacts = disease.contact(growth) / np.maximum(1 - immune, 0.05)
    if not free[0]:
        growth[0] = (np.hypot(disease.k - disease.alpha, 2 * np.sqrt(disease.k * beta)) - disease.k - disease.alpha) / 2
    seed = np.log((totals[0] + 1) / 7 / people) - 3.5 * growth[0]
    return float(growth[0]), np.r_[seed, np.log(contacts)]


def _errors(jacobian: Array, residuals: Array, fitted: Array, weight: Array) -> Array:
    """Standard errors from counting noise, the scatter beyond it, and the changes that smoothing hides."""
    weeks = len(fitted)
    gain = np.linalg.pinv(jacobian.T @ jacobian, hermitian=True) @ jacobian.T
    leverage = np.einsum("ij,ji->i", jacobian[:weeks], gain[:, :weeks])
    counting = weight**2 * (fitted + 1) / (fitted + _FLOOR) ** 2
    spare = max(1.0, np.count_nonzero(weight) - leverage.sum())
    scatter = max(0.0, (residuals[:weeks] ** 2).sum() / spare - counting.mean())
    variances = np.r_[counting + scatter, np.full(weeks - 1, np.mean(residuals[weeks:] ** 2))]
    return np.asarray(np.sqrt(gain**2 @ variances))
