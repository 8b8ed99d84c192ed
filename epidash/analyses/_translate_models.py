"""One well-mixed epidemic, written in the parameters of each paper's model, with no measures."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from epidash.models import registry
from epidash.models._spread import tidy
from epidash.models.checking import check
from epidash.models.feedback._params import EVERYONE
from epidash.models.params import declarations
from epidash.models.threshold._rounding import down

_MOST_R, _MOST_BETA = 50, 20  # The tightest limits on a case with symptoms, among the models that have one.
_SLACK = 1 - 1e-6  # Keeps a rounded value on the right side of a limit.


@dataclass(frozen=True)
class Picture:
    """The equations of `timing` and their day 0. Amounts are shares of the population."""

    r0: float
    latent_days: float
    infectious_days: float
    asymptomatic_share: float
    asymptomatic_infectiousness: float
    immunity_days: float | None
    immune: float
    exposed: float
    infectious: float
    death_share: float
    bearable: float
    """The infections a day that would keep the free beds full."""
    population: float
    days: float

    @property
    def r_now(self) -> float:
        return self.r0 * (1 - self.immune)

    @property
    def r_symptomatic(self) -> float:
        return self.r0 / max(1 - self.asymptomatic_share * (1 - self.asymptomatic_infectiousness), 1e-12)

    @property
    def r_asymptomatic(self) -> float:
        return self.r_symptomatic * self.asymptomatic_infectiousness

    @property
    def susceptible(self) -> float:
        return max(0.0, 1 - self.immune - self.exposed - self.infectious)

    @property
    def growth_rate(self) -> float:
        latent, infectious = self.latent_days, self.infectious_days
        root = ((latent - infectious) ** 2 + 4 * latent * infectious * self.r_now) ** 0.5
        return float(2 * (self.r_now - 1) / (latent + infectious + root))

    def within_limits(self) -> "Picture":
        """Both kinds of case last as long, so making them alike changes no curve, and needs the lowest rates."""
        highest = max(self.r_symptomatic, self.r_asymptomatic)
        alike = highest > min(_MOST_R, _MOST_BETA * self.infectious_days)
        fits = min(1.0, _SLACK * (1 - self.immune) / max(self.exposed + self.infectious, 1e-300))
        return replace(
            self, exposed=self.exposed * fits, infectious=self.infectious * fits,
            asymptomatic_infectiousness=1.0 if alike else self.asymptomatic_infectiousness,
        )  # fmt: skip


def _day_0_in_people(picture: Picture) -> dict[str, Any]:
    return {
        "initial_exposed": picture.exposed * picture.population,
        "initial_infectious": picture.infectious * picture.population,
        "immune_share": picture.immune,
    }


def _timing(picture: Picture) -> dict[str, Any]:
    return {
        "r_symptomatic": picture.r_symptomatic,
        "asymptomatic_share": picture.asymptomatic_share,
        "asymptomatic_infectiousness": picture.asymptomatic_infectiousness,
        "infectious_days": picture.infectious_days,
        "incubation_days": picture.latent_days,
        "strategy": "none",
        **_day_0_in_people(picture),
    }


def _isolation(picture: Picture) -> dict[str, Any]:
    return {**_timing(picture), "isolate_symptomatic": 0.0, "isolate_asymptomatic": 0.0}


def _stages(picture: Picture) -> dict[str, Any]:
    hidden = picture.asymptomatic_share
    stages = [
        {"share": tidy(share), "r": min(tidy(r), _MOST_R), "infectious_days": min(max(tidy(days), 0.1), 365)}
        for share, r, days in (
            (1 - hidden, picture.r_symptomatic, picture.infectious_days),
            (hidden, picture.r_asymptomatic, picture.infectious_days),
        )
        if share > 0
    ]
    return {"stages": stages, "incubation_days": picture.latent_days, "strategy": "none", **_day_0_in_people(picture)}


def _testing(picture: Picture) -> dict[str, Any]:
    recovery = 1 / picture.infectious_days
    return {
        "asymptomatic_share": picture.asymptomatic_share,
        "beta_a": picture.r_asymptomatic * recovery,
        "beta_p": picture.r_symptomatic * recovery,
        "sigma": 1 / picture.latent_days,
        "gamma_a": recovery,
        "gamma_p": recovery,
        "u": 1.0,
        "r": 0.0,
        **_day_0_in_people(picture),
    }


def _waves(picture: Picture) -> dict[str, Any]:
    """Its waves are those of the ill, so where nobody has symptoms, every case counts as ill."""
    if picture.asymptomatic_share == 1:
        picture = replace(picture, asymptomatic_share=0.0)
    hidden, recovery = picture.asymptomatic_share, 1 / picture.infectious_days
    fatal = min(1.0, picture.death_share / (1 - hidden))
    return {
        "variant": "seair",
        "beta_e": 0.0,
        "beta_i": picture.r_symptomatic * recovery,
        "beta_a": picture.r_asymptomatic * recovery,
        "a_i": (1 - hidden) / picture.latent_days,
        "a_a": hidden / picture.latent_days,
        "gamma_i": (1 - fatal) * recovery,
        "gamma_a": recovery / _SLACK,  # One peak is guaranteed only while carriers recover no slower than the ill.
        "mu": fatal * recovery,
        "initial_exposed_share": picture.exposed,
        "initial_infectious_share": picture.infectious,
        "immune_share": picture.immune,
        **dict.fromkeys(("f_before", "f_during", "f_after"), 1.0),
    }


def _threshold(picture: Picture) -> dict[str, Any]:
    """All the infected are infectious at once, for as long as gives the same R0 and the same growth."""
    latent, infectious = picture.latent_days, picture.infectious_days
    recovery = 1 / (latent + infectious + picture.growth_rate * latent * infectious)
    # Measures may hold cases at any level below capacity for months, and a case then infects as fast as on day 0.
    level = picture.bearable / max(picture.r_now * recovery, 1e-12)
    capacity = down(min(max(level, 1e-9), 1.0))
    return {
        "alpha": picture.r0 * recovery,
        "beta": recovery,
        "initial_infected_share": picture.exposed + picture.infectious,
        "immune_share": picture.immune,
        "capacity": capacity,
        "threshold": capacity / 2,
        **dict.fromkeys(("hysteresis", "kappa", "kappa0"), 0.0),
    }


def _feedback(picture: Picture) -> dict[str, Any]:
    return {
        "beta": picture.r0 / picture.infectious_days,
        "k": 1 / picture.latent_days,
        "alpha": 1 / picture.infectious_days,
        "immunity_days": picture.immunity_days,
        "initial_exposed_per_100k": picture.exposed * EVERYONE,
        "initial_infectious_per_100k": picture.infectious * EVERYONE,
        "initial_susceptible_per_100k": picture.susceptible * _SLACK * EVERYONE if picture.immune else None,
        "strategy": "none",
    }


_WRITERS: dict[str, Callable[[Picture], dict[str, Any]]] = {
    "timing": _timing,
    "isolation": _isolation,
    "stages": _stages,
    "testing": _testing,
    "waves": _waves,
    "threshold": _threshold,
    "feedback": _feedback,
}


def written(picture: Picture, model: str) -> Any:
    """The model's checked parameters, each rounded and held within its limits."""
    params = registry.get(model).params
    values = _WRITERS[model](picture.within_limits())
    for name, declared in declarations(params).items():
        if declared.kind == "number" and values.get(name) is not None:
            values[name] = min(max(tidy(values[name]), declared.low), declared.high)
    return check(params, {**values, "population": picture.population, "days": picture.days})
