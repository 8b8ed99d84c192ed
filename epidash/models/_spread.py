"""How fast a paper's disease spreads with no measures, and `r0` or `doubling_days` as input to any of those models.

Each model lists the routes by which a case infects. R0 is their sum, and the growth rate solves the Euler-Lotka
equation over them.
"""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from pydantic import model_validator
from scipy.optimize import brentq

from epidash.errors import InputError
from epidash.models import params as declare
from epidash.models.checking import changed
from epidash.models.params import MAX_DAYS, SETTING, ModelParams, Params
from epidash.models.typed import check_typed

DISEASE = "The disease"
"""The group of controls that describes it."""

_MOST_IMMUNE = 0.9999


class Route(NamedTuple):
    """One way in which a case infects others."""

    infections: float
    """Its part of R0."""
    exits: Sequence[float]
    """The rate of leaving each stage on the way. The last is the stage that infects."""


class SpreadInput(Params):
    """Either one stands in for a model's own rates of transmission, which are scaled to give it."""

    r0: float | None = declare.number(
        None, 0, 50, "Infections per case", unit="with nobody immune", symbol="R_{0}", slider=(0.5, 20, 0.01),
        help="The average over all cases, with no measures. Setting it scales the spread of every kind of case.",
    )  # fmt: skip
    doubling_days: float | None = declare.number(
        None, -MAX_DAYS, MAX_DAYS, "Cases double every", unit="days; negative to halve",
        help="On day 0, with no measures, allowing for those already immune. Setting it sets R_{0}.",
    )  # fmt: skip
    r0_scale: float = declare.number(
        1, 0, 1e6, "Factor on R0", hidden=True, help="By which a translated outbreak's R0 differs from the user's own."
    )


def immune_share() -> Any:
    return declare.number(
        0, 0, _MOST_IMMUNE, "Immune on day 0", unit="share, 0 to 1", slider=(0, 0.99, 0.01), group=SETTING, order=90,
        help="From vaccination or earlier infection. They are not counted among the infected.",
    )  # fmt: skip


def check_room(population: float, **people: float) -> None:
    """Refuse a day 0 with more people than there are, at the first parameter that takes it past them."""
    total = 0.0
    for name, count in people.items():
        total += count
        if total > population * (1 + 1e-12):
            who = "infected and immune" if name == "immune_share" else "infected"
            raise InputError(name, f"There cannot be more {who} than the population of {population:,.0f}.")


def tidy(value: float) -> float:
    """Seven digits: close enough for any result, and short enough for a box and a link."""
    return float(f"{value:.7g}")


class SpreadParams(ModelParams):
    def _routes(self) -> list[Route]:
        raise NotImplementedError

    def _not_immune(self) -> float:
        """The share of people who are susceptible or infected on day 0."""
        raise NotImplementedError

    def _spreading(self, factor: float | None) -> dict[str, Any]:
        """The changes that multiply all transmission by `factor`, or with None make every rate of it 1."""
        raise NotImplementedError

    def _scaled(self, factor: float | None, *names: str) -> dict[str, Any]:
        return {name: 1.0 if factor is None else tidy(factor * getattr(self, name)) for name in names}

    @model_validator(mode="before")
    @classmethod
    def _takes_spread(cls, values: Any) -> Any:
        if not isinstance(values, Mapping) or ("r0" not in values and "doubling_days" not in values):
            return values
        rest = dict(values)
        wanted = check_typed(SpreadInput, {name: rest.pop(name) for name in SpreadInput.model_fields if name in rest})
        return rest | _changes_for(cls.model_validate(rest), wanted)


class Spread(NamedTuple):
    routes: Sequence[Route]
    not_immune: float

    @classmethod
    def of(cls, params: SpreadParams) -> "Spread":
        return cls([route for route in params._routes() if route.infections > 0], params._not_immune())

    @property
    def r0(self) -> float:
        return sum(route.infections for route in self.routes)

    @property
    def r_now(self) -> float:
        return self.r0 * self.not_immune

    @property
    def slowest(self) -> float:
        """Cases cannot fall as fast as this rate."""
        return min(rate for route in self.routes for rate in route.exits)

    def mean_days(self, stages: slice) -> float:
        """The mean time in some of the stages, weighted by the infections of each route."""
        return sum(route.infections * sum(1 / rate for rate in route.exits[stages]) for route in self.routes) / self.r0

    def discounted(self, growth: float) -> float:
        """R now, with each infection discounted by the growth until it happens. It is 1 at the true growth rate."""
        return self.not_immune * sum(
            route.infections * math.prod(rate / (rate + growth) for rate in route.exits) for route in self.routes
        )

    @property
    def doubling_days(self) -> float | None:
        """Negative for halving; None where cases stay level or nobody is infected by another."""
        if self.r_now == 0 or abs(self.r_now - 1) < 1e-9:
            return None
        fastest = max(rate for route in self.routes for rate in route.exits)
        low, high = (0.0, fastest * self.r_now) if self.r_now > 1 else (-self.slowest * (1 - 1e-12), 0.0)
        if self.discounted(low) <= 1:
            return math.log(2) / low
        return math.log(2) / float(brentq(lambda rate: self.discounted(rate) - 1, low, high, xtol=1e-300, rtol=1e-12))


def _changes_for(params: SpreadParams, wanted: SpreadInput) -> dict[str, Any]:
    if wanted.r0 is not None and wanted.doubling_days is not None:
        raise InputError("doubling_days", "Give R0 or the doubling time, but not both: each sets the other.")
    if wanted.r0 is None and wanted.doubling_days is None:
        return {}
    field = "doubling_days" if wanted.r0 is None else "r0"
    if not Spread.of(params).routes:
        params = _checked(params, params._spreading(None), field)
    spread = Spread.of(params)
    if not spread.routes:
        raise InputError(field, "No case can infect anyone here. Give some kind of case a share and a spread first.")
    if wanted.r0 is None:
        factor = _factor_for(spread, wanted.doubling_days or 0.0)
    else:
        factor = wanted.r0 * wanted.r0_scale / spread.r0
    changes = params._spreading(factor)
    _checked(params, changes, field)
    return changes


def _checked(params: SpreadParams, changes: dict[str, Any], field: str) -> SpreadParams:
    try:
        return changed(params, **changes)
    except InputError as error:
        raise InputError(field, f"This model cannot spread at that pace. {error.reason}") from None


def _factor_for(spread: Spread, doubling_days: float) -> float:
    if abs(doubling_days) < 0.01:
        raise InputError("doubling_days", "Cases cannot double or halve in no time. Give a number of days.")
    if spread.not_immune == 0:
        raise InputError("doubling_days", "Everyone is immune on day 0, so no spread gives that doubling time.")
    growth = math.log(2) / doubling_days
    if growth <= -spread.slowest:
        fastest = math.log(2) / spread.slowest
        raise InputError(
            "doubling_days", f"Cases cannot halve that fast: even with no spread, it takes {fastest:.3g} days."
        )
    return 1 / spread.discounted(growth)
