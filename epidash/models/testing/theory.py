"""Closed forms while u and r stay constant."""

import math
from typing import NamedTuple, TypeVar

import numpy as np

from epidash.models.parallel.kernels import final_susceptible
from epidash.solver import Array

_Values = TypeVar("_Values", float, Array)


class Group(NamedTuple):
    """One class of the infectious: its share of all cases, then β, γ and ν."""

    share: float
    beta: float
    gamma: float
    nu: float

    def removal(self, r: _Values) -> _Values:
        """The rate at which its cases stop infecting, by recovery or quarantine."""
        return self.gamma + r * self.nu

    def found(self, r: float) -> float:
        """The share of all cases that belong to it and are quarantined."""
        return self.share * r * self.nu / self.removal(r)


class Disease(NamedTuple):
    sigma: float
    asymptomatic: Group
    presymptomatic: Group

    @property
    def groups(self) -> tuple[Group, Group]:
        return self.asymptomatic, self.presymptomatic

    def reproduction(self, u: _Values, r: _Values) -> _Values:
        """R(u, r): the infections per case while nobody is immune."""
        a, p = self.groups
        return u * (a.share * a.beta / a.removal(r) + p.share * p.beta / p.removal(r))

    def growth_rate(self, u: float, r: float) -> float:
        """μ: the largest eigenvalue of the (E, I_a, I_p) system at S = 1."""
        # A diagonal scaling makes that matrix symmetric, which keeps close eigenvalues accurate.
        matrix = np.diag([-self.sigma, *(-group.removal(r) for group in self.groups)])
        matrix[1:, 0] = [math.sqrt(self.sigma * u * group.share * group.beta) for group in self.groups]
        return float(np.linalg.eigvalsh(matrix)[-1])

    def without_empty_group(self) -> "Disease":
        """The same epidemic. A class that nobody enters would otherwise add an eigenvalue that no case follows."""
        a, p = self.groups
        return Disease(self.sigma, a if a.share else p._replace(share=0.0), p if p.share else a._replace(share=0.0))

    def found_share(self, r: float) -> float:
        """The share of cases that testing finds while they are still infectious."""
        return sum(group.found(r) for group in self.groups)

    def infectious_days(self, r: float) -> float:
        """1/γ: the mean time for which a case is at large."""
        return sum(group.share / group.removal(r) for group in self.groups)

    def contacts_for_reproduction(self, target: float, r: Array) -> Array:
        """The u that gives R = `target` at each r. It is above 1, or infinite, where R is lower anyway."""
        with np.errstate(divide="ignore", over="ignore"):
            return target / self.reproduction(np.ones_like(r), r)

    def contacts_for_growth(self, rate: float, r: Array) -> Array:
        """The u that gives μ = `rate` at each r; NaN where not even u = 0 brings so fast a fall."""
        possible = (rate > -self.sigma) & np.all([group.removal(r) + rate > 0 for group in self.groups], axis=0)
        with np.errstate(all="ignore"):
            spread = sum(group.share * group.beta / (group.removal(r) + rate) for group in self.groups)
            return np.where(possible, np.divide(1 + rate / self.sigma, spread), np.nan)

    def peak_estimate(self, reproduction: float, r: float) -> float:
        """The paper's Eq. 19, for R above 1."""
        infected = 1 - (1 + math.log(reproduction)) / reproduction
        return self.sigma / (1 / self.infectious_days(r) + self.sigma) * infected

    def growing_outbreak(self) -> list[float]:
        """E, I_a, I_p, U_a, D_a, U_p, D_p on the leading eigenvector without measures, scaled so that E is μ > 0."""
        mu = self.growth_rate(1, 0)
        a, p = self.groups
        silent, ill = (group.share * self.sigma / (mu + group.gamma) for group in self.groups)
        return [mu, mu * silent, mu * ill, a.gamma * silent, 0.0, p.gamma * ill, 0.0]


def final_size(reproduction: float) -> float:
    """The root x > 0 of 1 - x = exp(-Rx), or 0 where R is at most 1."""
    # At R > 1, a trace of infection picks this root and not x = 0.
    return 1 - final_susceptible(1.0, float(reproduction), 1e-29) if reproduction > 1 else 0.0
