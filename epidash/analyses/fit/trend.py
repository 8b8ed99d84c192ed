"""Whether measures followed the size of the epidemic: a line through the weeks, and a verdict."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from scipy.special import stdtrit

from epidash.analyses.fit import _following
from epidash.analyses.fit.estimate import Fit
from epidash.solver import Array

_FEWEST_WEEKS = 8
_DELAYS = (1, 2, 3)
"""Weeks from the counts to the measures that answer them."""
_NEGLIGIBLE = 0.05
"""A change of v over the whole range of x that is too small to matter."""

Verdict = Literal["rising", "falling", "flat", "no clear trend"]


@dataclass(frozen=True)
class Trend:
    x: Array
    v: Array
    slope: float
    intercept: float
    low: float
    high: float
    """With `low`, the slope's 95% interval."""
    correlation: float
    independent_weeks: float
    delay_days: int = 0
    """How long before each v its x was."""
    evidence: float | None = None
    direction: int | None = None
    """These two are as in `_following.Following`. Without them, the slope's interval decides."""

    @property
    def verdict(self) -> Verdict:
        if max(-self.low, self.high) * np.ptp(self.x) < _NEGLIGIBLE:
            return "flat"
        direction = (self.low > 0) - (self.high < 0) if self.direction is None else self.direction
        return "rising" if direction > 0 else "falling" if direction < 0 else "no clear trend"

    def summary(self) -> dict[str, float | str]:
        return {
            "slope": self.slope,
            "low": self.low,
            "high": self.high,
            "r_squared": self.correlation**2,
            "verdict": self.verdict,
            **({} if self.evidence is None else {"delay_days": self.delay_days, "evidence": self.evidence}),
        }


def against(fit: Fit, daily: Array) -> Trend | None:
    """v against earlier weekly means of `daily` per 100,000 people, at the delay that explains most.

    It takes the telling weeks, from the one after that in which measures began, for which `daily` is known.
    """
    weeks = len(daily) // 7
    v, means = fit.v[: 7 * weeks : 7], daily[: 7 * weeks].reshape(weeks, 7).mean(axis=1)
    seen = np.array([np.r_[np.full(delay, np.nan), means][:weeks] for delay in _DELAYS]).T
    kept = fit.telling[: 7 * weeks].reshape(weeks, 7).sum(axis=1) >= 4
    if fit.window:
        kept[: ((fit.window[1] - fit.reported.start).days + 1) // 7] = False
    if kept.any():  # The step from no measures to some would pass for a rise.
        kept[: np.argmax(kept & (v >= np.median(v[kept]) / 2)) + 1] = False
    known = np.isfinite(seen).all(axis=1)
    kept &= known
    if kept.sum() < _FEWEST_WEEKS:
        return None
    span = np.arange(kept.argmax(), np.flatnonzero(kept)[-1] + 1)
    logs = np.array([np.interp(span, np.flatnonzero(known), np.log1p(each[known].clip(0))) for each in seen.T]).T
    found = _following.weigh(fit, int(span[0]), logs, kept[span])
    line = regress(seen[kept, found.which] * 1e5 / fit.population, v[kept])
    if line is None:
        return None
    shows = found.direction * line.slope * np.ptp(line.x) >= _NEGLIGIBLE
    delay = 7 * _DELAYS[found.which]
    return replace(line, delay_days=delay, evidence=found.evidence, direction=found.direction if shows else 0)


def against_cases(fit: Fit) -> Trend | None:
    return against(fit, fit.cleaned)


def regress(x: Array, v: Array) -> Trend | None:
    """Least squares on consecutive weeks; None if they are too few or `x` does not vary."""
    weeks = len(x)
    if weeks < _FEWEST_WEEKS or np.ptp(x) <= 1e-9 * np.abs(x).max():
        return None
    dx, dv = x - x.mean(), v - v.mean()
    slope = float(dx @ dv / (dx @ dx))
    residuals = dv - slope * dx
    independent = max(3.0, weeks / _inflation(dx, residuals))
    margin = float(stdtrit(independent - 2, 0.975) * np.sqrt(residuals @ residuals / (dx @ dx) / (independent - 2)))
    correlation = float(dx @ dv / np.sqrt((dx @ dx) * (dv @ dv))) if dv.any() else 0.0
    intercept = float(v.mean() - slope * x.mean())
    return Trend(x, v, slope, intercept, slope - margin, slope + margin, correlation, independent)


def _inflation(x: Array, residuals: Array) -> float:
    """How many neighbouring weeks count as one, by Bartlett's formula.

    A short series understates its own autocorrelation. So the formula is also taken for first-order
    autoregression, with that bias corrected, and the larger result holds.
    """
    a, b = _autocorrelation(x), _autocorrelation(residuals)
    product = np.prod([np.clip(r + (1 + 4 * r) / len(x), -0.99, 0.99) for r in (a[0], b[0])])
    return max(1.0, 1 + 2 * float(a @ b), float((1 + product) / (1 - product)))


def _autocorrelation(centred: Array) -> Array:
    """At lags from 1 to a third of the length."""
    products = np.correlate(centred, centred, "full")[len(centred) - 1 :]
    return np.asarray(products[1 : len(centred) // 3 + 1] / max(products[0], 1e-300))
