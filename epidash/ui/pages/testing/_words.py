"""Measures and their effects in plain words, and the name and colour of each protocol."""

import math
from collections.abc import Mapping
from typing import Any, TypeAlias

from epidash.models.model import Run
from epidash.models.testing.params import TestingParams
from epidash.models.testing.protocols import NO_MEASURES
from epidash.ui import palette, plots
from epidash.ui.context import Context
from epidash.ui.words import count, number, percent

Here: TypeAlias = Context[TestingParams]

PROTOCOLS = {
    "none": (plots.NO_MEASURES, palette.BASELINE, "dash"),
    "lockdown": ("Six-week lockdown", palette.INK, "dot"),
    "distancing": ("Distancing alone", palette.MEASURES, "dashdot"),
    "testing": ("Testing alone", palette.ISOLATED, "longdash"),
    "both": ("Both together", palette.INFECTIOUS, "solid"),
}
"""Each one's label, colour and dash."""

UNCHECKED = {**NO_MEASURES, "t_start": 0, "trigger_cases": 0, "ramp_days": 0}
"""No measures. With their timing fixed too, moving it keeps such a run cached."""

_LEVEL = 1e-5  # An R this close to 1 counts as 1: a setting typed to six digits is no closer.


def trend(reproduction: float) -> int:
    """1 where cases grow at this R, -1 where they fall and 0 where they stay level."""
    return 0 if abs(reproduction - 1) < _LEVEL else 1 if reproduction > 1 else -1


def r_free(context: Here) -> float:
    """The infections per case with no measures. As everywhere on this page, it allows for the immune of day 0."""
    return context.params._disease_now().reproduction(1.0, 0.0)


def r_target(context: Here) -> float:
    return context.params._disease_now().reproduction(context.params.u, context.params.r)


def r_number(reproduction: float) -> str:
    """Reads “1” only where cases stay level."""
    shown = number(reproduction)
    return number(reproduction, 6) if shown == "1" and trend(reproduction) else shown


def pace(params: TestingParams, u: float, r: float) -> str:
    """Such as “halve every 13 days”, with only the immune of day 0."""
    disease = params._disease_now().without_empty_group()
    direction = trend(disease.reproduction(u, r))
    if not direction:
        return "stay level"
    days = math.log(2) / abs(disease.growth_rate(u, r))
    return f"{'double' if direction > 0 else 'halve'} every {count(round(days, 1 if days < 10 else 0), 'day')}"


def measures(params: TestingParams, u: float, r: float) -> str:
    """Such as “contacts cut by 54% and testing that finds 58% of cases”."""
    distancing = [f"contacts cut by {share(1 - u)}"] if u < 1 else []
    testing = [f"testing that finds {share(params._disease_now().found_share(r))} of cases"] if r > 0 else []
    return " and ".join(distancing + testing) or "no measures"


def share(value: float) -> str:
    """Two digits, unless those would read as everyone."""
    return percent(value, 2 if value < 0.99 else 3)


def tests(how_many: float) -> str:
    return "under 1" if 0 < how_many < 0.5 else number(round(how_many))


def is_acting(context: Here) -> bool:
    """Whether measures change anything within the time shown."""
    start = context.summary["control_start"]
    return context.params.has_measures and start is not None and start < context.params.days


def spells(context: Here) -> list[tuple[float, float]]:
    start, end = context.summary["control_start"], context.summary["control_end"]
    return [(start, math.inf if end is None else end)] if is_acting(context) else []


def baseline(context: Here) -> Run | None:
    """The same epidemic without measures, unless that is what is shown."""
    return context.variant(**UNCHECKED) if is_acting(context) else None


def over_on(fade_day: float | None, comes_back: bool, curve: Mapping[str, Any]) -> float | None:
    """The day by which it is over, unless the infection comes back in the time shown, or is on its way back."""
    return None if comes_back or trend(curve["r_effective"][-1]) > 0 else fade_day
