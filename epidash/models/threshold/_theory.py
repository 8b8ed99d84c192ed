"""What follows from the first integrals, without simulating.

Along an orbit, I + (wκ₀/α) ln I + S - s ln S is constant, where s is the S at which I turns.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import brentq
from scipy.special import wrightomega, xlogy

from epidash.models.threshold._params import ThresholdParams
from epidash.solver import Array

_TOUCHING = 1e-7  # A peak within this share of capacity is tangent to it.
_TINY = 1e-300


class Rule(NamedTuple):
    """The parameters that shape the phase plane."""

    alpha: float
    beta: float
    kappa: float
    kappa0: float
    threshold: float
    capacity: float
    at_risk: float = 1.0
    """The most that S + I can be: everyone who is not immune beforehand. The paper has 1."""

    @classmethod
    def of(cls, params: ThresholdParams) -> "Rule":
        levels = (params.threshold, params.capacity, 1 - params.immune_share)
        return cls(params.alpha, params.beta, params.kappa, params.kappa0, *levels)

    def most_susceptible(self, infectious: float) -> float:
        return max(0.0, self.at_risk - infectious)

    @property
    def exit_rate(self) -> float:
        """How fast a case stops infecting under full measures."""
        return self.beta + self.kappa + self.kappa0

    @property
    def r0(self) -> float:
        return _ratio(self.alpha, self.beta)

    @property
    def r_eff(self) -> float:
        return _ratio(self.alpha, self.exit_rate)

    @property
    def folds(self) -> tuple[float, float]:
        """S at the visible and the invisible fold. Infinite where nobody transmits."""
        return _ratio(1, self.r0), _ratio(1, self.r_eff)

    @property
    def borders(self) -> tuple[float, float]:
        """The reproduction numbers at which the regions meet."""
        return _ratio(1, self.most_susceptible(self.threshold)), _ratio(1, self.most_susceptible(self.capacity))


def _ratio(above: float, below: float) -> float:
    return above / below if below else math.inf if above else 0.0


def _root(function: Any, low: float, high: float) -> float:
    return float(brentq(function, low, high, xtol=_TINY, rtol=1e-13, maxiter=500, disp=False))


def _rise(s_from: Any, s_to: Any, turn: float) -> Any:
    """How much I + (wκ₀/α) ln I gains between two values of S, on an orbit that turns at S = `turn`."""
    return s_from - s_to + xlogy(turn, s_to) - xlogy(turn, s_from)


def _under_measures(rule: Rule, s_from: float, i_from: float, s_to: Any) -> Any:
    """I at `s_to`, on the orbit under full measures through (`s_from`, `i_from`)."""
    level, weight = i_from + _rise(s_from, s_to, rule.folds[1]), rule.kappa0 / rule.alpha
    return level if weight < 1e-100 else weight * wrightomega(level / weight + math.log(i_from / weight))


def region(rule: Rule) -> int:
    at_threshold, at_capacity = rule.borders
    if rule.r0 <= at_threshold:
        return 1
    return 2 if rule.r_eff <= at_threshold else 3 if rule.r_eff <= at_capacity else 4


def highest(rule: Rule, s: float, i: float) -> float:
    """The highest that I ever gets from the start (`s`, `i`). The margin δ cannot change it."""
    free_turn, turn = rule.folds
    if i == 0 or s <= free_turn:
        return i
    if i < rule.threshold:
        start, first = s, i
        if (top := float(i + _rise(s, free_turn, free_turn))) <= rule.threshold:
            return max(top, i)
        s = _root(lambda there: first + _rise(start, there, free_turn) - rule.threshold, free_turn, start)
        i = rule.threshold
    return i if s <= turn else max(i, float(_under_measures(rule, s, i, turn)))


def worst_peak(rule: Rule) -> float:
    """The peak of the worst orbit from below the threshold, which meets it with all at risk still susceptible."""
    return highest(rule, rule.most_susceptible(rule.threshold), rule.threshold)


def outcome(rule: Rule, peak: float) -> str:
    if abs(peak / rule.capacity - 1) <= _TOUCHING:
        return "tangent"
    return "safe" if peak < rule.capacity else "collapsing"


def _excess(rule: Rule, threshold: float, kappa0: float) -> float:
    """Above zero where the worst orbit passes capacity. It rises with the threshold and falls with κ₀."""
    exit_rate, start = rule.beta + rule.kappa + kappa0, rule.most_susceptible(threshold)
    rise = _rise(start, exit_rate / rule.alpha, exit_rate / rule.alpha) if rule.alpha * start > exit_rate else 0.0
    return float(rule.alpha * (threshold - rule.capacity + rise) - kappa0 * math.log(rule.capacity / threshold))


def kappa0_min(rule: Rule) -> float:
    def excess(kappa0: float) -> float:
        return _excess(rule, rule.threshold, kappa0)

    if excess(0) <= 0:
        return 0.0
    stops_growth = rule.alpha * rule.most_susceptible(rule.threshold) - rule.beta - rule.kappa
    return stops_growth if excess(stops_growth) >= 0 else _root(excess, 0, stops_growth)


def threshold_max(rule: Rule) -> float | None:
    """None where no threshold that a double can hold is safe."""

    def excess(depth: float) -> float:
        return _excess(rule, rule.capacity * math.exp(depth), rule.kappa0)

    deepest = math.log(_TINY / rule.capacity)
    if excess(0) <= 0:
        return rule.capacity
    return None if excess(deepest) >= 0 else rule.capacity * math.exp(_root(excess, deepest, 0))


def kappa_critical(rule: Rule) -> float:
    """κ*, from the root that exp(1 + W₋₁((I_M - 1)/e)) names. SciPy's W₋₁ loses digits at a tiny capacity."""
    if rule.capacity >= rule.at_risk:
        return 0.0
    turn = _root(lambda s: _rise(rule.at_risk, s, s) - rule.capacity, 0, rule.at_risk)
    return max(0.0, rule.alpha * turn - rule.beta)


def limiting_approach(rule: Rule, points: int = 60) -> tuple[Array, Array]:
    """S and I of the limiting orbit in region 4, back from (1/R_eff, I_M) to the edge of the possible starts."""
    (free_turn, turn), most = rule.folds, rule.at_risk

    def above(s: Any) -> Any:
        return _under_measures(rule, turn, rule.capacity, s)

    def back_to(gap: Any, start: float) -> Array:
        """S from `start` until `gap` closes, which it has by S = `most`."""
        return np.linspace(start, _root(gap, start, most) if gap(start) > 0 > gap(most) else start, points)

    upper = back_to(lambda s: min(above(s) - rule.threshold, most - s - above(s)), turn)
    if above(most - rule.threshold) >= rule.threshold:  # It meets that edge before the threshold.
        return upper, above(upper)

    def below(s: Any) -> Any:
        return rule.threshold + _rise(upper[-1], s, free_turn)

    lower = back_to(lambda s: min(below(s), most - s - below(s)), upper[-1])[1:]
    return np.r_[upper, lower], np.maximum(np.r_[above(upper), below(lower)], 0.0)
