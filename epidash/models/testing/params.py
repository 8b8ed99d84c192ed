"""The parameters of `testing`. The defaults are the paper's."""

from typing import Any, Self

from pydantic import model_validator

from epidash.errors import InputError
from epidash.models import _spread
from epidash.models import params as declare
from epidash.models.params import MAX_DAYS, MAX_POPULATION, SETTING
from epidash.models.testing.theory import Disease, Group

MAX_TESTING = 10.0
"""The highest r: a test every two to three hours."""

_MEASURES = "How measures work"
_DISEASE = _spread.DISEASE


def _transmission(default: float, label: str, symbol: str) -> Any:
    return declare.number(
        default, 0, 20, label, unit="infections a day", symbol=symbol, group=_DISEASE, slider=(0, 2, 0.01),
        help="How many people such a case infects each day, with normal contacts and nobody immune.",
    )  # fmt: skip


def _rate(default: float, label: str, symbol: str, help: str) -> Any:
    return declare.number(
        default, 0.002, 10, label, unit="per day", symbol=symbol, group=_DISEASE, slider=(0.02, 1, 0.005), help=help
    )


class TestingParams(_spread.SpreadParams):
    u: float = declare.share(
        0.461, "Distancing: contacts kept", symbol="u",
        help="0% is a total lockdown; 100% is life as usual.",
    )  # fmt: skip
    r: float = declare.number(
        0.4, 0, MAX_TESTING, "Testing rate", unit="tests per case per day", symbol="r", slider=(0, 2, 0.01),
        help="At 0.5 an infectious person is tested every other day. Those found are quarantined.",
    )  # fmt: skip
    trigger_cases: float = declare.number(
        50, 0, MAX_POPULATION, "Act at this many cases", unit="people", slider=(1, 1e6, 1), log=True,
        when={"t_start": (None,)}, help="Only confirmed cases count.",
    )  # fmt: skip
    t_start: float | None = declare.day(
        None, "Measures start", symbol="t_{on}", null="When enough cases are confirmed", unset=30,
        help="A set day replaces the count of confirmed cases.",
    )  # fmt: skip
    duration: float | None = declare.number(
        None, 0, MAX_DAYS, "Measures last", unit="days", slider=(0, "days", 1), null="They never end", unset=42,
        help="At their end, both measures stop at once.",
    )  # fmt: skip
    ramp_days: float = declare.number(
        5, 0, 365, "Time to take effect", unit="days", symbol="t_{w}", group=_MEASURES, slider=(0, 30, 0.5),
        help="Measures reach about two thirds of their strength in this time. At 0 they act at once.",
    )  # fmt: skip
    nu_a: float = declare.share(
        1 / 3, "Found by a test, without symptoms", symbol="ν_{a}", group=_MEASURES,
        help="The chance that one test finds a case who never shows symptoms.",
    )  # fmt: skip
    nu_p: float = declare.share(
        0.5, "Found by a test, before symptoms", symbol="ν_{p}", group=_MEASURES,
        help="The chance that one test finds a case who will fall ill.",
    )  # fmt: skip
    contacts_per_case: float = declare.number(
        10, 0, 1000, "Contacts traced", unit="per confirmed case", symbol="A", group=_MEASURES, slider=(1, 100, 1),
        help="It sets how many tests tracing needs, and does not change the epidemic.",
    )  # fmt: skip
    asymptomatic_share: float = declare.share(
        0.67, "Cases without symptoms", symbol="α", group=_DISEASE,
        help="The share of the infected who never show symptoms. Only a test can confirm them.",
    )  # fmt: skip
    beta_a: float = _transmission(1 / 3, "Spread, without symptoms", "β_{a}")
    beta_p: float = _transmission(0.5, "Spread, before symptoms", "β_{p}")
    sigma: float = _rate(1 / 3, "Becoming infectious", "σ", "1 divided by the days of incubation: 0.25 means 4 days.")
    gamma_a: float = _rate(
        1 / 8, "Recovery, without symptoms", "γ_{a}", "1 divided by the days for which such a case is infectious."
    )
    gamma_p: float = _rate(
        1 / 12, "Falling ill", "γ_{p}", "1 divided by the days until illness confirms a case and ends its spreading."
    )
    population: float = declare.population(1e7)
    initial_exposed: float = declare.number(
        100, 0, MAX_POPULATION, "Incubating on day 0", unit="people", symbol="E(0)", group=SETTING, order=90,
        slider=(1, 1e5, 1), log=True, when={"initial_confirmed": (None,)},
        help="They cannot infect anyone yet.",
    )  # fmt: skip
    initial_confirmed: float | None = declare.number(
        None, 0, MAX_POPULATION, "Confirmed so far", unit="people", symbol="C(0)", group=SETTING, order=90,
        slider=(1, 1e5, 1), log=True, null="Start from the first infections", unset=500,
        help="Start from today's count. The unseen cases that go with it are worked out for you.",
    )  # fmt: skip
    days: float = declare.horizon(365)
    initial_infectious: float = declare.number(
        0, 0, MAX_POPULATION, "Infectious on day 0", unit="people", symbol="I(0)", group=SETTING, order=90,
        slider=(0, 1e4, 10), when={"initial_confirmed": (None,)},
        help="For an outbreak that is under way. They are shared out between the two kinds of case.",
    )  # fmt: skip
    immune_share: float = _spread.immune_share()

    @model_validator(mode="after")
    def _can_start(self) -> Self:
        self.initial_people()
        return self

    def disease(self) -> Disease:
        return Disease(
            self.sigma,
            Group(self.asymptomatic_share, self.beta_a, self.gamma_a, self.nu_a),
            Group(1 - self.asymptomatic_share, self.beta_p, self.gamma_p, self.nu_p),
        )

    def _disease_now(self) -> Disease:
        """The disease as it spreads among these people: the immune of day 0 take their share off each β."""
        groups = (group._replace(beta=group.beta * self._not_immune()) for group in self.disease().groups)
        return Disease(self.sigma, *groups)

    def _not_immune(self) -> float:
        return 1 - self.immune_share

    def _routes(self) -> list[_spread.Route]:
        groups = self.disease().groups
        return [_spread.Route(group.share * group.beta / group.gamma, (self.sigma, group.gamma)) for group in groups]

    def _spreading(self, factor: float | None) -> dict[str, Any]:
        return self._scaled(factor, "beta_a", "beta_p")

    def initial_people(self) -> list[float]:
        """The people in E, I_a, I_p, U_a, D_a, U_p and D_p on day 0."""
        if self.initial_confirmed is None:
            _spread.check_room(
                self.population,
                initial_exposed=self.initial_exposed,
                initial_infectious=self.initial_infectious,
                immune_share=self.immune_share * self.population,
            )
            held = [group.share / group.gamma for group in self.disease().groups]
            return [self.initial_exposed, *(self.initial_infectious * part / sum(held) for part in held), *[0.0] * 4]
        disease = self._disease_now()
        if (r0 := disease.reproduction(1.0, 0.0)) <= 1:
            raise InputError(
                "initial_confirmed",
                f"Starting from confirmed cases needs an outbreak that grows, but each case infects only {r0:.3g}.",
            )
        if self.asymptomatic_share == 1:
            raise InputError(
                "initial_confirmed",
                "Starting from confirmed cases needs some cases with symptoms: no others are confirmed before testing.",
            )
        shape = [max(0.0, part) for part in disease.growing_outbreak()]
        people = [self.initial_confirmed * (part / shape[5]) for part in shape]
        if sum(people) > self.population:
            raise InputError(
                "initial_confirmed",
                f"So many confirmed cases would mean {sum(people):,.0f} infected, more than the population of "
                f"{self.population:,.0f}.",
            )
        _spread.check_room(self.population, immune_share=sum(people) + self.immune_share * self.population)
        return people

    @property
    def has_measures(self) -> bool:
        """Whether anything changes once measures start."""
        return (self.u < 1 or self.r > 0) and self.duration != 0
