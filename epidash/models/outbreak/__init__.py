"""`outbreak`: a health department's own disease, place and options."""

from typing import Any

import numpy as np

from epidash.models.model import Columns, Model, Series
from epidash.models.outbreak._course import Course, solve
from epidash.models.outbreak._flows import INFECTED
from epidash.models.outbreak._params import OutbreakParams
from epidash.models.outbreak._presets import PRESETS
from epidash.models.outbreak._start import start_of
from epidash.solver import Array, Solution

__all__ = ["MODEL", "OutbreakParams"]

_SERIES = {
    "S": Series("Susceptible"),
    "E": Series("Infected, not yet infectious"),
    "I": Series("Infectious, with symptoms"),
    "A": Series("Infectious, without symptoms"),
    "R": Series("Immune or isolated"),
    "reported_cases": Series("Reported cases", "daily"),
    "contacts_kept": Series("Share of contacts kept", "factor"),
    "free_beds": Series("Beds free for the outbreak"),
    "beds": Series("Beds in use, with intensive care"),
    "intensive_care": Series("In intensive care"),
    "new_admissions": Series("Admissions", "daily"),
    "admissions_so_far": Series("Admissions since day 0", "cumulative"),
    "new_deaths": Series("Deaths", "daily"),
    "deaths_so_far": Series("Deaths since day 0", "cumulative"),
}


def _read(params: OutbreakParams, rows: Array) -> Course:
    return Course(params, start_of(params), params.measures, np.maximum(rows, 0.0))


def _columns(params: OutbreakParams, rows: Array) -> Columns:
    return _read(params, rows).columns()


def _summary(params: OutbreakParams, solution: Solution) -> dict[str, Any]:
    return _read(params, solution.samples).summary(solution)


MODEL = Model(
    "outbreak", OutbreakParams, solve, _columns, _summary, _SERIES, INFECTED, PRESETS,
    ("r0", "doubling_days", "latent_days", "infectious_days", "reported_share"),
)  # fmt: skip
