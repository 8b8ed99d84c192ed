"""Hospital admissions, beds, intensive care and deaths, from any model's infections."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, Literal, NamedTuple, Self

import numpy as np
from pydantic import create_model, model_validator

from epidash.analyses import _wards
from epidash.analyses._infections import Infections, infections_of
from epidash.analyses.registry import Result, analysis
from epidash.errors import InputError
from epidash.models import params as declare
from epidash.models import registry
from epidash.models.model import Series, daily_grid
from epidash.models.outbreak._course import Trial
from epidash.models.outbreak._start import start_of
from epidash.models.params import Params, declarations
from epidash.models.scenario import Scenario
from epidash.solver import Array

_TIMES = "Delays and stays"
_LONGEST_SPREAD = 120
_NOTICEABLE = 0.01  # Of the most beds in use.
_Delays = Literal["spread", "fixed"]

SERIES = {
    "admissions": Series("Admissions", "daily"),
    "admissions_total": Series("Admissions so far", "cumulative"),
    "beds": Series("Beds in use, with intensive care", "current"),
    "intensive_care": Series("In intensive care", "current"),
    "deaths": Series("Deaths", "daily"),
    "deaths_total": Series("Deaths so far", "cumulative"),
}


def _days(default: float, label: str, help: str) -> Any:
    return declare.number(default, 0, 365, label, unit="days", slider=(0, 40, 0.5), group=_TIMES, help=help)


def ward_beds(default: float) -> Any:
    return declare.number(
        default, 0, 1e5, "Hospital beds", unit="per 100,000 people", slider=(0, 1200, 5), order=1,
        help="With intensive care. Until you give your own, 100 are free: a round figure of no real place.",
    )  # fmt: skip


def intensive_beds(default: float) -> Any:
    return declare.number(
        default, 0, 1e5, "Intensive care beds", unit="per 100,000 people", slider=(0, 200, 1), order=3,
        help="Every page starts with 15 of them free.",
    )  # fmt: skip


def _beds_taken(default: float) -> Any:
    return declare.share(default, "Beds taken by other patients", order=2)


def _intensive_taken(default: float) -> Any:
    return declare.share(default, "Intensive care taken by others", order=4)


def _delays(default: _Delays) -> Any:
    return declare.choice(
        default, {"spread": "Vary between patients", "fixed": "The same for everyone"}, "Delays and stays",
        group=_TIMES, order=-1, help="Where they vary, the days below are means. Equal ones overstate the peak.",
    )  # fmt: skip


class BurdenOptions(Params):
    """The defaults are illustrative: they describe no real disease or place."""

    admission_share: float = declare.share(0.02, "Infections admitted", slider=(0, 0.2, 0.001))
    icu_share: float = declare.share(0.15, "Admissions in intensive care")
    death_share: float = declare.share(0.005, "Infections that are fatal", slider=(0, 0.05, 0.0005))
    beds_per_100k: float = ward_beds(100)
    icu_beds_per_100k: float = intensive_beds(15)
    admission_delay_days: float = _days(10, "Delay to admission", "From the day of infection.")
    stay_days: float = _days(8, "Stay on a ward", "For those who need no intensive care.")
    icu_days: float = _days(12, "Stay in intensive care", "In place of the stay on a ward.")
    death_delay_days: float = _days(21, "Delay to death", "From the day of infection.")
    delays: _Delays = _delays("fixed")
    beds_occupied_share: float = _beds_taken(0)
    icu_occupied_share: float = _intensive_taken(0)

    @model_validator(mode="after")
    def _can_be_spread(self) -> Self:
        for name in ("admission_delay_days", "stay_days", "icu_days", "death_delay_days"):
            if self.delays == "spread" and getattr(self, name) > _LONGEST_SPREAD:
                raise InputError(name, f"Where delays and stays vary, a mean can be at most {_LONGEST_SPREAD} days.")
        return self

    @property
    def _free_beds(self) -> float:
        return self.beds_per_100k * (1 - self.beds_occupied_share) / 1e5

    @property
    def _free_intensive(self) -> float:
        return self.icu_beds_per_100k * (1 - self.icu_occupied_share) / 1e5


class _Load(NamedTuple):
    """The infections that end in admission and in death, and the free beds on any days."""

    admitted: Infections
    fatal: Infections
    free_beds: Callable[[Array], Array]


def occupancy(t: Array, infected_total: Array, options: BurdenOptions) -> tuple[Array, Array]:
    """Beds in use, and those of them in intensive care, with fixed delays and nobody infected before day 0."""
    return _wards.held(t, options.admission_share * infected_total, options)


@analysis("burden", registry._PAPERS, BurdenOptions)
def burden(scenario: Scenario, options: BurdenOptions) -> Result:
    """Admissions, beds, intensive care and deaths as shares of the population, against the free beds."""
    model, params = scenario.model, scenario.params
    if model.name == "outbreak":
        return _of_an_outbreak(scenario, options)
    t = daily_grid(params.days)
    found = infections_of(model, params, t, model.columns(params, np.maximum(model.solve(params, t).samples, 0.0)))
    admitted, fatal = (
        replace(found, shown=share * found.shown, whole=share * found.whole)
        for share in (options.admission_share, options.death_share)
    )
    return _report(_Load(admitted, fatal, lambda days: np.full(len(days), options._free_beds)), options, t)


def _null_for_own() -> type[Params]:
    fields: dict[str, Any] = {
        name: (float | None, declare.number(None, d.low, d.high, d.label, unit=d.unit, null="The scenario's own"))
        for name, d in declarations(BurdenOptions).items()
        if d.kind == "number"
    }
    return create_model("OutbreakBurdenOptions", __base__=Params, delays=(_Delays, _delays("spread")), **fields)


@analysis("burden", ["outbreak"], _null_for_own())
def _of_an_outbreak(scenario: Scenario, given: Params) -> Result:
    """Admissions, beds, intensive care and deaths as the scenario has them. An option replaces its parameter."""
    params, chosen = scenario.params, given.model_dump(exclude_none=True, exclude_unset=True)
    per_100k = 1e5 / params.population
    own = {name: getattr(params, name) for name in BurdenOptions.model_fields if hasattr(params, name)}
    own |= {
        "delays": "spread",
        "beds_per_100k": per_100k * params.beds,
        "icu_beds_per_100k": per_100k * params.icu_beds,
    }
    options = BurdenOptions.model_construct(**own | chosen)._can_be_spread()  # type: ignore[operator]
    course = Trial.of(params, start_of(params), params.measures, params.days).course

    def leading_to(share: str) -> Infections:
        daily = chosen[share] * course.infections.sum(axis=1) if share in chosen else course.leading_to(share)
        return Infections(daily, daily, ends=False)

    def free_beds(days: Array) -> Array:
        return course.free_beds(days) + float(options._free_beds - params.free_beds / params.population)

    return _report(_Load(leading_to("admission_share"), leading_to("death_share"), free_beds), options, course.t)


def _report(load: _Load, options: BurdenOptions, t: Array) -> Result:
    ends, horizon = load.admitted.ends, t[-1]
    admitted, fatal = (_wards.drained(each.whole, options) if ends else each.whole for each in load[:2])
    daily = dict(zip(("beds", "intensive_care"), _wards.in_beds(admitted, options), strict=True))
    days = np.arange(float(len(daily["beds"])))
    summary: Result = {"beds_on_day_0": daily["beds"][0], "followed_until": None if ends else days[-1]}
    for name, infections, whole, delay in (
        ("admissions", load.admitted, admitted, options.admission_delay_days),
        ("deaths", load.fatal, fatal, options.death_delay_days),
    ):
        daily[name] = _wards.delayed(whole, delay, options)
        daily[f"{name}_total"] = np.concatenate([[0.0], np.cumsum(daily[name][1:])])
        summary[f"{name}_total"] = _wards.from_day_1(infections.shown, delay, options)
        summary[f"{name}_followed"] = _wards.from_day_1(whole, delay, options)
    matters = daily["deaths"] > _NOTICEABLE * daily["deaths"].max()
    matters |= daily["beds"] > _NOTICEABLE * daily["beds"].max()
    for name, free in (("beds", load.free_beds(days)), ("intensive_care", np.full(len(days), options._free_intensive))):
        is_over = daily[name] > free
        over, top = days[is_over], daily[name].argmax()
        matters |= is_over
        summary[name] = {
            "capacity": free[0],
            "peak": daily[name][top],
            "peak_day": days[top],
            "days_over": len(over),
            "first_day_over": over[0] if len(over) else None,
            "days_over_later": int((over > horizon).sum()),
            "still_over": bool(is_over[-1]),
        }
    later = (days > horizon) & (days <= days[matters].max(initial=0))
    return {
        "summary": summary,
        "series": {"t": t.copy(), **{name: np.interp(t, days, values) for name, values in daily.items()}},
        "later": {"t": days[later], **{name: values[later] for name, values in daily.items()}},
        "about": SERIES,
    }
