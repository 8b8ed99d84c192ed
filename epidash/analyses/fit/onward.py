"""The `feedback` scenario that carries on from a day of a fit."""

import datetime as dt

import numpy as np

from epidash.analyses.fit._assumed import disease_of
from epidash.analyses.fit._recent import recent
from epidash.analyses.fit.estimate import Fit
from epidash.errors import InputError
from epidash.models.scenario import Scenario
from epidash.solver import Array

_BORNE_OUT = 14
"""Days of later counts that steady the fitted state and v of a day."""


def scenario_on(fit: Fit, date: dt.date | None = None) -> Scenario:
    """The fitted rates and the state on `date`, or else on the last day that counts, with v held as it was then.

    The last v of a fit rests on a few days. Near the end, or near days left out, the level and growth of the
    last two complete weeks take its place.
    """
    counts, judged = fit.reported, fit._judged
    first, date = counts.date(np.isfinite(fit.states[:, 0]).argmax()), date or judged.last
    if not first <= date <= counts.end:
        raise InputError("day", f"Choose a day from {first} to {counts.end}.")
    day = (date - counts.start).days
    is_borne_out = (~judged.left_out[day : day + _BORNE_OUT]).sum() > _BORNE_OUT - 3
    state, v = (fit.states[day], fit.v[day]) if is_borne_out or day < 13 else _from_two_weeks(fit, date, day)
    exposed, infectious = (_short(1e5 * share) for share in state[1:3])
    # Rounded down, so that the three never pass everyone.
    susceptible = np.floor(100 * min(1e5 * state[0], 1e5 - exposed - infectious)) / 100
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
            "v0": _short(v),
        },
    )


def _from_two_weeks(fit: Fit, date: dt.date, day: int) -> tuple[Array, float]:
    disease = disease_of(fit.options)
    now = recent(fit._judged, date, disease)
    # The level is that of the whole day, and the state that of its start.
    onsets = now.cases_per_day * np.exp(-now.growth / 2) / (fit.population * fit.options.reported_share)
    state = disease.seed(max(onsets, 1e-30), now.growth)
    state[0] = max(min(state[0], fit.states[day, 0]), 1e-9)
    contact = float(disease.contact(np.array(now.growth))) / state[0]
    return state, max(0.0, 1 - np.sqrt(contact / fit.beta))


def _short(value: float) -> float:
    return float(f"{value:.5g}")
