"""Day 0: how fast the outbreak grows, and who is where."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING

import numpy as np

from epidash.errors import InputError
from epidash.models import _hospital
from epidash.models.outbreak._countries import mixing
from epidash.solver import Array

if TYPE_CHECKING:
    from epidash.models.outbreak._params import OutbreakParams

YEAR_DAYS = 365.25
SHORTEST_DELAY = 1e-3
"""A shorter delay to a report counts as none. It could not be told from none, and would need as short steps."""
_HIGHEST_R0 = 1000


@dataclass(frozen=True)
class Start:
    """Arrays have a value for each band, as a share of the whole population."""

    r0: float
    """The one that is used: the parameter, or what the doubling time implies."""
    r_now: float
    growth_rate: float
    beta: float
    state: dict[str, Array]
    """S, E, I, A, R and W."""
    infections_per_day: Array | None
    """At the moment 0. None where the outbreak begins with first cases."""

    @cached_property
    def infected(self) -> Array:
        return self.state["E"] + self.state["I"] + self.state["A"]

    @cached_property
    def history(self) -> Array:
        """Infections up to day 0 as `_hospital` takes them: a row a day, a column a band."""
        if self.infections_per_day is None:
            return np.outer(_hospital.sudden(), self.state["E"])
        return np.outer(_hospital.trend(self.growth_rate), self.infections_per_day)


def by_age(params: "OutbreakParams", name: str) -> tuple[float, ...]:
    """`admission_share`, `death_share` or `immune_share` for each band."""
    common = getattr(params, name)
    if params.country is None or not params.by_age:
        return (common,) * len(mixing(params.country).shares)
    return tuple(common if (own := getattr(row, name)) is None else own for row in params.by_age)


def report_delay(params: "OutbreakParams") -> float:
    return params.report_delay_days if params.report_delay_days >= SHORTEST_DELAY else 0.0


def start_of(params: "OutbreakParams") -> Start:
    """Raises InputError for a start that is impossible."""
    bands, immune = mixing(params.country), by_age(params, "immune_share")
    onset, recovery, hidden = 1 / params.latent_days, 1 / params.infectious_days, params.asymptomatic_share
    infectiousness = 1 - hidden + hidden * params.asymptomatic_infectiousness
    if infectiousness < 1e-9:
        raise InputError(
            "asymptomatic_infectiousness", "If no case has symptoms, those without must be infectious to some degree."
        )
    open_share, weights = _leading(params.country, immune)
    season = 1 + params.season_strength * math.cos(2 * math.pi * params.season_peak_day / YEAR_DAYS)
    if open_share < 1e-12:
        raise InputError("immune_share", "If everyone is immune, nobody can be infected. Lower the share immune.")
    if season < 1e-9:
        raise InputError("season_strength", "With this swing, nobody can be infected on day 0. Lower it.")
    r0, r_now, growth = _growth(params, season * open_share)

    none = np.zeros(len(immune))
    if params.cases_per_day is None:
        state = {"E": weights * (params.initial_cases / params.population), "I": none, "A": none, "W": none}
        infections = None
    else:
        delay = report_delay(params)
        reports = weights * (params.cases_per_day / (params.reported_share * params.population))
        onsets = reports * (1 + growth * delay)
        infectious = onsets / (recovery + growth)
        state = {"E": onsets / onset, "I": (1 - hidden) * infectious, "A": hidden * infectious, "W": reports * delay}
        infections = onsets * (1 + growth / onset)
    state["R"] = bands.shares * immune
    rest = bands.shares - state["R"] - state["E"] - state["I"] - state["A"]
    if rest.min() < -1e-15:
        raise _too_many(params, (state["E"] + state["I"] + state["A"]).sum(), 1 - state["R"].sum())
    state["S"] = np.maximum(rest, 0.0)
    return Start(r0, r_now, growth, r0 * recovery / (bands.radius * infectiousness), state, infections)


def _growth(params: "OutbreakParams", today: float) -> tuple[float, float, float]:
    """R0, R now and the growth rate. `today` is R now over R0."""
    latent, infectious = params.latent_days, params.infectious_days
    slowest = max(latent, infectious, 0 if params.cases_per_day is None else report_delay(params))
    if params.doubling_days is None:
        r0, r_now, mean = params.r0, params.r0 * today, (latent + infectious) / 2
        growth = (r_now - 1) / (mean + math.sqrt((latent - infectious) ** 2 / 4 + latent * infectious * r_now))
        if growth * slowest <= -1:
            raise InputError(
                "r0",
                f"With this R0 and immunity, each case infects only {r_now:.2g} others. Cases would halve every "
                f"{-math.log(2) / growth:.2g} days, faster than reports that take {slowest:g} days can fall. "
                "Raise R0, lower the share immune, shorten the delay to a report, or start from a few first cases.",
            )
        return r0, r_now, growth
    if abs(params.doubling_days) < 1e-6:
        raise InputError("doubling_days", "A doubling time cannot be 0. If cases are level, give a long one.")
    growth = math.log(2) / params.doubling_days
    if growth * slowest <= -1:
        raise InputError(
            "doubling_days",
            "Cases cannot halve that fast. Even if nobody more were infected, halving would take "
            f"{math.log(2) * slowest:.3g} days.",
        )
    r_now = (1 + growth * latent) * (1 + growth * infectious)
    if r_now / today > _HIGHEST_R0:
        raise InputError(
            "doubling_days",
            f"Doubling this fast, with this share immune, would take an R0 above {_HIGHEST_R0:,}. Check both.",
        )
    return r_now / today, r_now, growth


def _too_many(params: "OutbreakParams", infected: float, open_to_it: float) -> InputError:
    people, left = infected * params.population, open_to_it * params.population
    if params.cases_per_day is None:
        field, cause = "initial_cases", f"There cannot be {people:,.0f} first cases."
    else:
        field = "cases_per_day"
        cause = (
            f"With {100 * params.reported_share:g}% of infections reported, {params.cases_per_day:,g} cases a day "
            f"mean that {people:,.0f} people are infected today."
        )
    if people > left:
        return InputError(field, f"{cause} Only {left:,.0f} people are not immune.")
    return InputError(field, f"{cause} One age band would have more cases than it has people who are not immune.")


@lru_cache(maxsize=64)
def _leading(country: str | None, immune: tuple[float, ...]) -> tuple[float, Array]:
    """What immunity leaves of R0, and how new infections are then spread over the bands."""
    bands = mixing(country)
    matrix = (bands.shares * (1 - np.array(immune)))[:, None] * bands.total / bands.shares
    values, vectors = np.linalg.eig(matrix)
    leading = values.real.argmax()
    weights = matrix @ np.abs(vectors[:, leading])  # Once more, so that a wholly immune band gets exactly none.
    return float(values[leading].real) / bands.radius, weights / (weights.sum() or 1.0)
