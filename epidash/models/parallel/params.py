"""The parameters that the three parallel-stage models share."""

from typing import Any, Literal, NamedTuple, Self

from pydantic import model_validator

from epidash.errors import InputError
from epidash.models import _spread
from epidash.models import params as declare
from epidash.models.params import MAX_DAYS, MAX_POPULATION, SETTING, Params

DISEASE = _spread.DISEASE
Strategy = Literal["none", "permanent", "finite", "regulated", "schedule"]
_ONE_STRENGTH = {"strategy": ("permanent", "finite")}


class Stage(NamedTuple):
    share: float
    r: float
    infectious_days: float
    q: float | None = None


class Measure(Params):
    name: str = declare.text("Measure", 60, "Name")
    start: float = declare.day(..., "Start")
    end: float = declare.day(..., "End")
    q: float = declare.share(..., "Contacts kept", symbol="q")

    @model_validator(mode="after")
    def _ends_after_start(self) -> Self:
        if self.end < self.start:
            raise InputError("end", f"A measure cannot end (day {self.end:g}) before it starts (day {self.start:g}).")
        return self


def strategy(default: Strategy) -> Any:
    choices = {
        "none": "No measures",
        "finite": "One lockdown, with an end",
        "permanent": "Measures that never end",
        "regulated": "Reviewed at fixed intervals",
        "schedule": "My own schedule",
    }
    return declare.choice(default, choices, "Kind of strategy", help="How contacts are reduced over time.")


def reproduction(default: Any, label: str, **more: Any) -> Any:
    return declare.number(default, 0, 50, label, unit="infections per case", slider=(0, 20, 0.05), **more)


def duration(default: Any, label: str, **more: Any) -> Any:
    return declare.number(default, 0.1, 365, label, unit="days", slider=(0.5, 21, 0.1), **more)


class ParallelParams(_spread.SpreadParams):
    strategy: Strategy = strategy("none")
    t_start: float = declare.day(
        110, "Measures start", symbol="t_{I}", when={"strategy": ("permanent", "finite", "regulated")},
        before="t_end", help="The day on which contacts are first reduced.",
    )  # fmt: skip
    t_end: float = declare.day(
        170, "Measures end", symbol="t_{F}", when={"strategy": ("finite",)},
        help="The day on which life returns to normal.",
    )  # fmt: skip
    q_rule: Literal["critical", "hold", "fixed"] = declare.choice(
        "critical",
        {"critical": "Enough to bring R to 1", "hold": "Just enough to hold cases", "fixed": "Set it myself"},
        "Strength", when=_ONE_STRENGTH,
        help="R is how many people a case infects if nobody is immune. Just holding cases is milder, as it counts on "
        "the immune.",
    )  # fmt: skip
    q: float = declare.share(
        0.55, "Contacts kept", symbol="q", when={**_ONE_STRENGTH, "q_rule": ("fixed",)},
        help="The share of normal contacts that goes on: 0% is a total lockdown, 100% is normal life.",
    )  # fmt: skip
    period: float = declare.number(
        30, 0.5, MAX_DAYS, "Time between reviews", unit="days", symbol="Δ", slider=(1, 120, 1),
        when={"strategy": ("regulated",)},
        help="Each review sets measures just strong enough to hold cases level.",
    )  # fmt: skip
    measures: tuple[Measure, ...] = declare.rows(
        (), Measure, 0, 20, "Measures", when={"strategy": ("schedule",)},
        new_row={"name": "Measure", "start": 100, "end": 160, "q": 0.7},
        help="Where measures overlap, their contacts kept multiply: 80% and 50% give 40%.",
    )  # fmt: skip
    incubation_days: float = duration(
        5, "Incubation", symbol="1/σ", group=DISEASE, order=20,
        help="The mean time from infection to becoming infectious.",
    )  # fmt: skip
    population: float = declare.population(3e6)
    initial_exposed: float = declare.number(
        1, 0, MAX_POPULATION, "Incubating on day 0", unit="people", symbol="E(0)", group=SETTING, order=90,
        slider=(1, 1e5, 1), log=True, help="They are still incubating, and cannot infect anyone yet.",
    )  # fmt: skip
    days: float = declare.horizon(400)
    initial_infectious: float = declare.number(
        0, 0, MAX_POPULATION, "Infectious on day 0", unit="people", symbol="I(0)", group=SETTING, order=90,
        slider=(0, 1e4, 10), help="For an outbreak that is under way. They are shared out among the kinds of case.",
    )  # fmt: skip
    immune_share: float = _spread.immune_share()

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.strategy == "finite" and self.t_end < self.t_start:
            raise InputError(
                "t_end", f"Measures cannot end (day {self.t_end:g}) before they start (day {self.t_start:g})."
            )
        _spread.check_room(
            self.population,
            initial_exposed=self.initial_exposed,
            initial_infectious=self.initial_infectious,
            immune_share=self.immune_share * self.population,
        )
        return self

    def stage_table(self) -> dict[str, Stage]:
        """The infectious stages, by the name of their column."""
        raise NotImplementedError

    def _anyone_infected(self) -> bool:
        return self.initial_exposed + self.initial_infectious > 0

    def _not_immune(self) -> float:
        return 1 - self.immune_share

    def _routes(self) -> list[_spread.Route]:
        return self._routes_through(self.stage_table())

    def _routes_through(self, stages: dict[str, Stage]) -> list[_spread.Route]:
        onset = 1 / self.incubation_days
        return [_spread.Route(stage.share * stage.r, (onset, 1 / stage.infectious_days)) for stage in stages.values()]


class SymptomParams(ParallelParams):
    """Cases with and without symptoms. The defaults are the paper's, for COVID-19 in Brasília."""

    r_symptomatic: float = reproduction(
        3, "Infections per case with symptoms", symbol="R_{s}", group=DISEASE, order=10,
        help="How many people such a case infects while nobody is immune. R_{0} is the average over all cases.",
    )  # fmt: skip
    asymptomatic_share: float = declare.share(
        0.862, "Cases without symptoms", symbol="χ", group=DISEASE, order=10,
        help="The share of the infected who never show symptoms.",
    )  # fmt: skip
    asymptomatic_infectiousness: float = declare.number(
        0.55, 0, 2, "Infectiousness without symptoms", unit="share of a case with symptoms", symbol="ξ", group=DISEASE,
        order=10, slider=(0, 1, 0.01), help="How much a case without symptoms spreads, against one with them.",
    )  # fmt: skip
    infectious_days: float = duration(
        1.61, "Time infectious", symbol="1/γ", group=DISEASE, order=10,
        help="The mean time for which a case can infect others.",
    )  # fmt: skip

    def stage_table(self) -> dict[str, Stage]:
        r_asymptomatic = self.asymptomatic_infectiousness * self.r_symptomatic
        return {
            "I": Stage(1 - self.asymptomatic_share, self.r_symptomatic, self.infectious_days),
            "A": Stage(self.asymptomatic_share, r_asymptomatic, self.infectious_days),
        }

    def _spreading(self, factor: float | None) -> dict[str, Any]:
        return self._scaled(factor, "r_symptomatic")
