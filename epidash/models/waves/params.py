"""The parameters of `waves`. The defaults are the paper's Example 5."""

import math
from typing import Any, Literal, NamedTuple, Self

from pydantic import model_validator

from epidash.errors import InputError
from epidash.models import _spread
from epidash.models import params as declare
from epidash.models.params import SETTING, Whole

MAX_CONTACTS = 10
MAX_GROUPS = 1000

_SLOWEST = 1e-4  # Where nobody leaves a stage, r0 does not exist.
_MIXING = "Groups and earlier contacts"
_DISEASE = _spread.DISEASE
_BIRTHS = "Births and other deaths"
_WITH_CARRIERS = ("seair", "seeair")
_WITH_LATENCY = ("seeair", "seeir")


class Phase(NamedTuple):
    start: float
    end: float
    contacts: float


class Exits(NamedTuple):
    """The rate at which people leave each contagious stage, for any reason."""

    exposed: float
    ill: float
    carrier: float


def _contacts(default: float, label: str, **more: Any) -> Any:
    return declare.number(default, 0, MAX_CONTACTS, label, unit="share of normal", slider=(0, 1.5, 0.01), **more)


def _transmission(default: float, label: str, **more: Any) -> Any:
    return declare.number(default, 0, 100, label, unit="infections a day", slider=(0, 8, 0.05), group=_DISEASE, **more)


def _rate(default: float, label: str, low: float = 0, top: float = 2, step: float = 0.01, **more: Any) -> Any:
    slider = (step if low else 0, top, step)
    return declare.number(default, low, 20, label, unit="per day", slider=slider, group=_DISEASE, **more)


def _turnover(label: str, **more: Any) -> Any:
    return declare.number(0, 0, 0.2, label, unit="per day", slider=(0, 0.02, 0.0001), group=_BIRTHS, **more)


class WavesParams(_spread.SpreadParams):
    t_start: float = declare.day(
        2,
        "Measures start",
        step=0.5,
        symbol="t_{1}",
        before="t_end",
        help="The day on which contacts are first reduced.",
    )
    f_during: float = _contacts(
        0.1, "Contacts under measures", symbol="f_{1}", help="0% is a total lockdown, 50% is half of normal life."
    )
    t_end: float = declare.day(7, "Reopening", step=0.5, symbol="t_{2}", help="The day on which the measures end.")
    f_after: float = _contacts(
        1.1, "Contacts after reopening", symbol="f_{2}", help="100% is normal life. This level then lasts for ever."
    )
    f_before: float = _contacts(
        1.1, "Contacts before measures", symbol="f_{0}", group=_MIXING,
        help="The curve with no measures keeps this level throughout, unless it is below normal.",
    )  # fmt: skip
    groups: Whole = declare.whole(
        1, 1, MAX_GROUPS, "Separate groups", unit="groups", symbol="n", slider=(1, 10, 1), group=_MIXING,
        help="Equal groups that never meet. Everyone loses their contacts with the other groups.",
    )  # fmt: skip
    variant: Literal["seair", "seir", "seeair", "seeir"] = declare.choice(
        "seair",
        {
            "seair": "Carriers (SEAIR)",
            "seir": "No carriers (SEIR)",
            "seeair": "Latent stage, carriers (SEEAIR)",
            "seeir": "Latent stage, no carriers (SEEIR)",
        },
        "Stages of infection", group=_DISEASE,
        help="Carriers spread it but never feel ill. In a latent stage, the newly infected cannot spread it yet.",
    )  # fmt: skip
    beta_e: float = _transmission(
        1.5, "Spread while incubating", symbol="β_{e}",
        help="By one person before any symptoms, at normal contacts and with nobody immune.",
    )  # fmt: skip
    beta_i: float = _transmission(
        0.9, "Spread while ill", symbol="β_{i}", help="By one person with symptoms. It is low if the ill stay at home."
    )
    beta_a: float = _transmission(
        2.8, "Spread by a carrier", symbol="β_{a}", when={"variant": _WITH_CARRIERS},
        help="By one person who never has symptoms, and so goes unnoticed.",
    )  # fmt: skip
    latent_rate: float = _rate(
        1, "Becoming contagious", low=0.001, symbol="ℓ", when={"variant": _WITH_LATENCY},
        help="How fast the latent stage ends: 0.25 means after 4 days on average.",
    )  # fmt: skip
    a_i: float = _rate(0.8, "Falling ill", symbol="a_{i}", help="How fast the incubating develop symptoms.")
    a_a: float = _rate(
        0.2, "Escaping symptoms", symbol="a_{a}", when={"variant": ("seair", *_WITH_LATENCY)},
        help="How fast the incubating become carriers instead. In SEEIR they recover at once.",
    )  # fmt: skip
    gamma_i: float = _rate(
        0.8, "Recovery of the ill", symbol="γ_{i}", help="How fast the ill recover: 0.2 means after 5 days on average."
    )
    gamma_a: float = _rate(
        1.2, "Recovery of carriers", symbol="γ_{a}", when={"variant": _WITH_CARRIERS},
        help="How fast carriers stop being contagious.",
    )  # fmt: skip
    mu: float = _rate(
        0.01, "Deaths of the ill", top=0.2, step=0.001, symbol="μ",
        help="The share of the ill who die of the disease in a day.",
    )  # fmt: skip
    birth_rate: float = _turnover(
        "Births", symbol="Λ", help="As a share of the population on day 0. Real countries have about 0.00003."
    )
    death_rate: float = _turnover(
        "Deaths from other causes", symbol="d", help="Set it equal to births to keep the population steady."
    )
    initial_exposed_share: float = declare.share(
        0.01, "Newly infected on day 0", group=SETTING, order=90, slider=(1e-7, 0.5, 1e-7), log=True,
        help="They have just been infected, and have no symptoms yet.",
    )  # fmt: skip
    days: float = declare.horizon(30, usual_most=400)
    initial_infectious_share: float = declare.share(
        0, "Ill or carriers on day 0", group=SETTING, order=90, slider=(0, 0.05, 0.0001),
        help="For an outbreak that is under way. They are shared out between the ill and the carriers.",
    )  # fmt: skip
    immune_share: float = _spread.immune_share()

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.t_end < self.t_start:
            raise InputError(
                "t_end", f"Reopening (day {self.t_end:g}) cannot come before measures start (day {self.t_start:g})."
            )
        stages = [("a_i", "incubating", self.exits.exposed), ("gamma_i", "ill", self.exits.ill)]
        if self.has_carriers:
            stages.append(("gamma_a", "carriers", self.exits.carrier))
        for field, state, rate in stages:
            if rate < _SLOWEST:
                raise InputError(field, f"People would stay {state} for ever. Set this to at least {_SLOWEST:g}.")
        shares = ("initial_exposed_share", "initial_infectious_share", "immune_share")
        _spread.check_room(self.population, **{name: getattr(self, name) * self.population for name in shares})
        return self

    def _first_cases(self) -> tuple[float, float]:
        """The ill and the carriers on day 0, in their ratio at a steady level of cases."""
        ill, carriers = self.a_i / self.exits.ill, self.a_a / self.exits.carrier if self.has_carriers else 0.0
        part = carriers / (ill + carriers) if carriers else 0.0
        return self.initial_infectious_share * (1 - part), self.initial_infectious_share * part

    def _anyone_infected(self) -> bool:
        return self.initial_exposed_share + self.initial_infectious_share > 0

    def _not_immune(self) -> float:
        return 1 - self.immune_share

    def _most_susceptible(self) -> float:
        """The bound on S that the conditions for one peak use. Births can replace the immune."""
        return 1.0 if self.birth_rate else self._not_immune()

    def _routes(self) -> list[_spread.Route]:
        exits, latent = self.exits, [self.latent_rate + self.death_rate] * self.has_latency
        days_incubating = (self.latent_rate / latent[0] if latent else 1.0) / exits.exposed / self.groups
        later = [(self.a_i * self.beta_i, exits.ill), *[(self.a_a * self.beta_a, exits.carrier)] * self.has_carriers]
        return [
            _spread.Route(days_incubating * self.beta_e, (*latent, exits.exposed)),
            *(_spread.Route(days_incubating * spread / rate, (*latent, exits.exposed, rate)) for spread, rate in later),
        ]

    def _spreading(self, factor: float | None) -> dict[str, Any]:
        return self._scaled(factor, "beta_e", "beta_i", *["beta_a"] * self.has_carriers)

    @property
    def has_carriers(self) -> bool:
        return self.variant in _WITH_CARRIERS

    @property
    def has_latency(self) -> bool:
        return self.variant in _WITH_LATENCY

    @property
    def escape_rate(self) -> float:
        """`a_a` as the variant uses it."""
        return 0.0 if self.variant == "seir" else self.a_a

    @property
    def exits(self) -> Exits:
        d = self.death_rate
        return Exits(self.a_i + self.escape_rate + d, self.gamma_i + self.mu + d, self.gamma_a + d)

    @property
    def phases(self) -> list[Phase]:
        """The times before, under and after measures, less any of no length."""
        every = (
            Phase(0.0, self.t_start, self.f_before),
            Phase(self.t_start, self.t_end, self.f_during),
            Phase(self.t_end, math.inf, self.f_after),
        )
        return [phase for phase in every if phase.start < phase.end]

    @property
    def highest_contacts(self) -> float:
        return max(phase.contacts for phase in self.phases)
