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
_LEAST_CONTACT = 1e-4
"""As a share of β: v is at most 0.99."""


@dataclass(frozen=True)
class Weekly:
    trajectory: Trajectory
    log_contacts: Array
    errors: Array
    """The standard errors of `log_contacts`."""
    converged: bool


def fit(totals: Array, days: int, people: float, disease: Disease, beta: float, free: NDArray[np.bool_]) -> Weekly:
    """Match weekly `totals`, which cover `days` days. Weeks that are not `free` keep the contact rate β.

    `people` is the population times the share reported.
    """
    lengths = np.minimum(7, days - 7 * np.arange(len(totals)))
    target = np.log(totals + _FLOOR)
    ceiling = np.log(beta)
    growth, guess = _first_guess(totals * 7 / lengths, people, disease, beta, free)
    columns = np.r_[True, free]
    changes = _SMOOTHING * np.diff(np.eye(len(totals)), axis=0)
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
        return np.hstack([np.log(run(x.tobytes()).weekly * people + _FLOOR) - target, changes @ log_contacts(x)])

    def jacobian(x: Array) -> Array:
        found = run(x.tobytes())
        return np.vstack([found.jacobian[:, columns] / (found.weekly + _FLOOR / people)[:, None], changes_jacobian])

    low = np.r_[np.log(1e-6 / people), np.full(free.sum(), ceiling + np.log(_LEAST_CONTACT))]
    high = np.r_[np.log(0.4 / (1 / disease.k + 1 / (disease.alpha + growth))), np.full(free.sum(), ceiling)]
    low[0] = min(low[0], high[0] - 1)
    start = np.clip(guess[columns], low + 1e-3, high - 1e-3)
    result = least_squares(residuals, start, jacobian, (low, high), ftol=1e-5, max_nfev=120)
    found = run(result.x.tobytes())
    errors = np.zeros(len(totals))
    errors[free] = _errors(jacobian(result.x), residuals(result.x), found.weekly * people)[1:]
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


def _errors(jacobian: Array, residuals: Array, fitted: Array) -> Array:
    """Standard errors from counting noise, the scatter beyond it, and the changes that smoothing hides."""
    weeks = len(fitted)
    gain = np.linalg.pinv(jacobian.T @ jacobian, hermitian=True) @ jacobian.T
    leverage = np.einsum("ij,ji->i", jacobian[:weeks], gain[:, :weeks])
    counting = (fitted + 1) / (fitted + _FLOOR) ** 2
    scatter = max(0.0, (residuals[:weeks] ** 2).sum() / max(1.0, weeks - leverage.sum()) - counting.mean())
    variances = np.r_[counting + scatter, np.full(weeks - 1, np.mean(residuals[weeks:] ** 2))]
    return np.asarray(np.sqrt(gain**2 @ variances))
