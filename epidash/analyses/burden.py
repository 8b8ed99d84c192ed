"""Hospital admissions, beds, intensive care and deaths, from any model's infections."""

from typing import Any

import numpy as np

from epidash.analyses.registry import Result, analysis
from epidash.models import params as declare
from epidash.models.model import Series, daily_grid
from epidash.models.params import Params
from epidash.models.scenario import Scenario
from epidash.solver import Array

_TIMES = "Delays and stays"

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
    return declare.number(default, 0, 1e5, "Beds available, in all", unit="per 100,000 people", slider=(0, 1200, 5))


def intensive_beds(default: float) -> Any:
    return declare.number(default, 0, 1e5, "Intensive care beds", unit="per 100,000 people", slider=(0, 200, 1))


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


def _earlier(t: Array, totals: Array, lag: float) -> Array:
    """`totals` (time along the last axis) as they stood `lag` days before. Nothing precedes day 0."""
    place = np.interp(t - lag, t, np.arange(len(t)))
    before = np.minimum(place.astype(int), len(t) - 2)
    part = place - before
    found: Array = (totals[..., before] * (1 - part) + totals[..., before + 1] * part) * (t >= lag)
    return found


def _within(t: Array, totals: Array, lag: float, length: float) -> Array:
    return np.maximum(_earlier(t, totals, lag) - _earlier(t, totals, lag + length), 0.0)


def occupancy(t: Array, infected_total: Array, options: BurdenOptions) -> tuple[Array, Array]:
    """Beds in use, and those of them in intensive care."""
    admitted, delay = options.admission_share * infected_total, options.admission_delay_days
    intensive = options.icu_share * _within(t, admitted, delay, options.icu_days)
    return intensive + (1 - options.icu_share) * _within(t, admitted, delay, options.stay_days), intensive


@analysis("burden", options=BurdenOptions)
def burden(scenario: Scenario, options: BurdenOptions) -> Result:
    """Admissions, beds, intensive care and deaths as shares of the population, against capacity."""
    model, params = scenario.model, scenario.params
    t = daily_grid(params.days)
    infected = model.columns(params, np.maximum(model.solve(params, t).samples, 0.0))["infected_total"]
    beds, intensive = occupancy(t, infected, options)
    series = {"beds": beds, "intensive_care": intensive}
    for name, share, delay in (
        ("admissions", options.admission_share, options.admission_delay_days),
        ("deaths", options.death_share, options.death_delay_days),
    ):
        series[f"{name}_total"] = share * _earlier(t, infected, delay)
        series[name] = np.maximum(np.diff(series[f"{name}_total"], prepend=0.0), 0.0)
    summary = {name: series[name][-1] for name in ("admissions_total", "deaths_total")}
    for name, capacity in (("beds", options.beds_per_100k / 1e5), ("intensive_care", options.icu_beds_per_100k / 1e5)):
        over = t[series[name] > capacity]
        summary[name] = {
            "capacity": capacity,
            "peak": series[name].max(),
            "peak_day": t[series[name].argmax()],
            "days_over": len(over),
            "first_day_over": over[0] if len(over) else None,
        }
    return {"summary": summary, "series": {"t": t, **series}, "about": SERIES}
