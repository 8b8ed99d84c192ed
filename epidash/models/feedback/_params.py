"""The parameters of `feedback`."""

from itertools import pairwise
from typing import Any, Literal, Self

from pydantic import model_validator

from epidash.errors import InputError
from epidash.models import _spread
from epidash.models import params as declare
from epidash.models.params import Params

EVERYONE = 1e5
"""The whole population, per 100,000."""
MAX_POINTS = 12
MAX_BETA = 100
LOWEST_LEVEL = 1e-3
"""Per 100,000: the least that a level of a strategy can be."""
STRATEGIES = {
    "decreasing": "Tighten as cases fall",
    "increasing": "Tighten as cases rise",
    "constant": "Always the same",
    "none": "No measures",
    "custom": "My own curve",
}

_DISEASE, _START = _spread.DISEASE, "The start and the end"
_PER_100K = "per 100,000"
_CLOSEST_POINTS = 1e-6
_ROUNDING = 1 + 1e-12


class Point(Params):
    infectious_per_100k: float = declare.number(..., 0, EVERYONE, "Infectious per 100,000", unit=_PER_100K)
    v: float = declare.share(..., "Kept apart", symbol="v")


def curve(*points: tuple[float, float]) -> list[dict[str, float]]:
    """Rows for `points`, from pairs of the infectious per 100,000 and v."""
    return [{"infectious_per_100k": level, "v": v} for level, v in points]


def _level(default: float, label: str, **more: Any) -> Any:
    return declare.number(default, LOWEST_LEVEL, EVERYONE, label, unit=f"infectious {_PER_100K}", **more)


def _rate(default: float, label: str, **more: Any) -> Any:
    return declare.number(default, 0.001, 10, label, unit="per day", slider=(0.05, 1.5, 0.01), group=_DISEASE, **more)


def _people(default: float | None, label: str, **more: Any) -> Any:
    return declare.number(default, 0, EVERYONE, label, unit=_PER_100K, **more)


class FeedbackParams(_spread.SpreadParams):
    strategy: Literal["none", "constant", "increasing", "decreasing", "custom"] = declare.choice(
        "decreasing", STRATEGIES, "Kind of strategy", help="How the measures follow the number of people infectious."
    )
    v0: float = declare.share(
        0.6, "Kept apart at full strength", symbol="v_{0}", when={"strategy": ("constant", "increasing", "decreasing")},
        help="The share of people who meet nobody. Two days in five at home is 40%.",
    )  # fmt: skip
    i_max_per_100k: float = _level(
        300, "No measures above", symbol="I_{max}", slider=(10, 1500, 10), when={"strategy": ("decreasing",)},
        help="Below this level the measures tighten, to full strength at no cases.",
    )  # fmt: skip
    half_level_per_100k: float = _level(
        100, "Half strength at", symbol="I_{h}", slider=(5, 1000, 5), when={"strategy": ("increasing",)},
        help="The lower this level, the sooner the measures tighten.",
    )  # fmt: skip
    points: tuple[Point, ...] = declare.rows(
        curve((0, 0.6), (150, 0.15), (600, 0.4)), Point, 0, MAX_POINTS, "Points of the curve",
        when={"strategy": ("custom",)}, new_row=curve((1000, 0.5))[0],
        help="Straight lines join the points, in any order, and the curve is flat beyond its ends.",
    )  # fmt: skip
    initial_infectious_per_100k: float = _people(
        100, "Infectious on day 0", symbol="I(0)", slider=(0.001, 1e4, 0.001), log=True,
        help="How far the epidemic has come when the measures begin.",
    )  # fmt: skip
    beta: float = declare.number(
        1.2, 0, MAX_BETA, "Transmission rate", unit="per day", symbol="β", slider=(0, 4, 0.01), group=_DISEASE,
        help="Infections a day from one case, with no measures and nobody immune.",
    )  # fmt: skip
    k: float = _rate(0.2, "Onset rate", symbol="k", help="One over the days from infection to being infectious.")
    alpha: float = _rate(0.5, "Recovery rate", symbol="α", help="One over the days for which a case infects others.")
    immunity_days: float | None = declare.number(
        200, 1, 36_500, "Immunity lasts", unit="days", symbol="1/γ", slider=(30, 1000, 5), group=_DISEASE,
        null="For life", unset=200, help="How long a recovered person is protected, on average.",
    )  # fmt: skip
    initial_exposed_per_100k: float = _people(
        0, "Incubating on day 0", symbol="E(0)", slider=(0, 2000, 10), group=_START,
        help="They are infected, but cannot infect anyone yet.",
    )  # fmt: skip
    initial_susceptible_per_100k: float | None = _people(
        None, "Susceptible on day 0", symbol="S(0)", slider=(0, EVERYONE, 500), group=_START, unset=60_000,
        null="Everyone else", help="Those who are neither susceptible nor infected start immune.",
    )  # fmt: skip
    stop_at_extinction: bool = declare.flag(
        False, "Lift the measures once it dies out", group=_START,
        help="Below 1 infectious per 100,000 the last cases are taken to be found and isolated.",
    )  # fmt: skip
    population: float = declare.population(5e7)
    days: float = declare.horizon(800, 2000)

    @model_validator(mode="after")
    def _fits_the_population(self) -> Self:
        total = 0.0
        for group in ("infectious", "exposed", "susceptible"):
            name = f"initial_{group}_per_100k"
            total += getattr(self, name) or 0
            if total > EVERYONE * _ROUNDING:
                raise InputError(
                    name,
                    f"The susceptible, incubating and infectious on day 0 add up to {total:,.10g} per 100,000, "
                    "which is more than everyone.",
                )
        return self

    @model_validator(mode="after")
    def _curve_has_no_jump(self) -> Self:
        if self.strategy != "custom":
            return self
        rows = sorted(enumerate(self.points), key=lambda row: row[1].infectious_per_100k)
        for (one, low), (other, high) in pairwise(rows):
            if high.infectious_per_100k - low.infectious_per_100k < _CLOSEST_POINTS and low.v != high.v:
                first, second = sorted((one, other))
                raise InputError(
                    f"points.{second}.infectious_per_100k",
                    f"Rows {first + 1} and {second + 1} give two strengths for the same number infectious. "
                    "For a steep step, set them a little apart.",
                )
        return self

    def _not_immune(self) -> float:
        if self.initial_susceptible_per_100k is None:
            return 1.0
        infected = self.initial_exposed_per_100k + self.initial_infectious_per_100k
        return min(1.0, (self.initial_susceptible_per_100k + infected) / EVERYONE)

    def _routes(self) -> list[_spread.Route]:
        return [_spread.Route(self.beta / self.alpha, (self.k, self.alpha))]

    def _spreading(self, factor: float | None) -> dict[str, Any]:
        return self._scaled(factor, "beta")
