"""A test of whether measures followed the epidemic, against constant measures that swing by chance.

Such swings move later cases, so v and cases are related even where nobody looked at the cases. Both
accounts are therefore fitted to the weekly counts through the model, linearised around the fit:

    log contact rate = constant + swing - gain * log(what was seen one, two or three weeks earlier)

Swings are first-order autoregressive, and counts have noise of their own. Constant measures have no gain.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import cholesky, solve_triangular, toeplitz

from epidash.analyses.fit._assumed import disease_of
from epidash.analyses.fit.estimate import Fit
from epidash.analyses.fit.trajectory import follow
from epidash.solver import Array

_PERSISTENCE = (0.0, 0.3, 0.55, 0.75, 0.9)
_NOISE = (0.1, 1, 3, 10, 30, 100, 300, 2000)
"""The variance of a count's noise, over that of a swing and the count's own `_spread`."""
_FLOOR = 5.0
_RISING, _FALLING = 2.8, 2.0
"""The evidence needed, set on simulated constant strategies. Chance mostly feigns a rise."""
_ONE_WEEK = 0.8
"""How much less is enough once the most telling week is set aside."""


@dataclass(frozen=True)
class Following:
    which: int
    """The column of `seen` that explains most."""
    evidence: float
    """The root of twice the log likelihood ratio; positive if measures rose with what was seen."""
    direction: int
    """1 or -1 if that is more than chance or any one week can account for, and else 0."""


def weigh(fit: Fit, first_week: int, seen: Array, counted: NDArray[np.bool_]) -> Following:
    """`seen` has a row for each week from `first_week`, and a column for each delay. Only `counted` weeks are used."""
    days = slice(7 * first_week, 7 * (first_week + len(seen)))
    contacts = np.log(fit.beta * (1 - fit.v[days][::7]) ** 2)
    course = follow(disease_of(fit.options), fit.states[days.start], np.exp(contacts), 7 * len(seen))
    people = fit.population * fit.options.reported_share
    fitted, totals = course.weekly[counted] * people, fit.cleaned[days].reshape(-1, 7).sum(axis=1)[counted]
    slopes = course.jacobian[counted] * people / (fitted + _FLOOR)[:, None]
    level, moves = slopes[:, 0], slopes[:, 1:]
    # How far the counts are from those of a contact rate that never changed.
    departure = np.log((totals + _FLOOR) / (fitted + _FLOOR)) + moves @ (contacts - contacts.mean())
    columns = np.c_[level, moves.sum(axis=1), departure, moves @ (seen.mean(axis=0) - seen)]

    roots: list[Array] = []
    for persistence in _PERSISTENCE:
        swings = moves @ toeplitz(persistence ** np.arange(len(seen))) @ moves.T
        roots += [cholesky(swings + np.diag(noise * _spread(fitted)), lower=True) for noise in _NOISE]
    deviances = np.array([_deviances(root, columns) for root in roots])
    best, which = map(int, np.unravel_index(deviances[:, 1:].argmin(), deviances[:, 1:].shape))
    whitened = _whitened(roots[best], np.c_[columns[:, [0, 1, 2, 3 + which]], moves])
    sign = 1 if whitened[:, 0] @ whitened[:, 1] > 0 else -1
    evidence = float(np.sqrt(max(0.0, deviances[:, 0].min() - deviances[best, 1 + which])))
    needed = _RISING if sign > 0 else _FALLING
    is_clear = evidence > needed and _weakest(whitened, sign) > needed - _ONE_WEEK
    # A wave that immunity ends also has its highest v once cases are few.
    return Following(which, sign * evidence, sign * (is_clear and (sign > 0 or fit.immunity_share is None)))


def _spread(fitted: Array) -> Array:
    """The shape of the variance of log counts: that of counting, and a scatter that large counts keep."""
    return (fitted + 1) / (fitted + _FLOOR) ** 2 + 0.002


def _whitened(root: Array, columns: Array) -> Array:
    """The columns after the first two, with independent errors and with what those two explain removed."""
    white = solve_triangular(root, columns, lower=True, check_finite=False)
    basis = np.linalg.qr(white[:, :2])[0]
    return np.asarray(white[:, 2:] - basis @ (basis.T @ white[:, 2:]))


def _deviances(root: Array, columns: Array) -> Array:
    """Minus twice the log likelihood: without a gain, then with one for each delay."""
    white = _whitened(root, columns)
    products = white.T @ white
    squares = products[0, 0] - np.r_[0, products[0, 1:] ** 2 / np.maximum(np.diag(products)[1:], 1e-300)]
    return np.asarray(len(root) * np.log(np.maximum(squares, 1e-300)) + 2 * np.log(np.diag(root)).sum())


def _weakest(whitened: Array, sign: int) -> float:
    """The gain's least t statistic when any one week may have whatever measures suit it."""
    weeks = whitened[:, 2:] / np.maximum(np.linalg.norm(whitened[:, 2:], axis=0), 1e-300)
    y, x = (whitened[:, [column]] - weeks * (whitened[:, column] @ weeks) for column in (0, 1))
    r = (x * y).sum(axis=0) / np.sqrt(np.maximum((x * x).sum(axis=0) * (y * y).sum(axis=0), 1e-300))
    return float((sign * r * np.sqrt((len(x) - 4) / np.maximum(1 - r**2, 1e-12))).min())
