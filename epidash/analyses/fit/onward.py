"""The `feedback` scenario that carries on from a day of a fit."""

import datetime as dt

import numpy as np

from epidash.analyses.fit.estimate import Fit
from epidash.errors import InputError
from epidash.models.scenario import Scenario


def scenario_on(fit: Fit, date: dt.date | None = None) -> Scenario:
    """The fitted rates and the state on `date`, or else on the last day, with v held as it was then."""
    counts = fit.reported
    first, date = counts.date(np.isfinite(fit.states[:, 0]).argmax()), date or counts.end
    if not first <= date <= counts.end:
        raise InputError("day", f"Choose a day from {first} to {counts.end}.")
    day = (date - counts.start).days
    exposed, infectious = (_short(1e5 * share) for share in fit.states[day, 1:3])
    # Rounded down, so that the three never pass everyone.
    susceptible = np.floor(100 * min(1e5 * fit.states[day, 0], 1e5 - exposed - infectious)) / 100
    return Scenario.of(
        "feedback",
        {
            **fit.options.model_dump(include={"k", "alpha", "immunity_days"}),
            "beta": _short(fit.beta),
            "population": fit.population,
            "start_date": date,
            "initial_susceptible_per_100k": float(susceptible),
            "initial_exposed_per_100k": exposed,
            "initial_infectious_per_100k": infectious,
            "strategy": "constant",
            "v0": _short(fit.v[day]),
        },
    )


def _short(value: float) -> float:
    return float(f"{value:.5g}")
