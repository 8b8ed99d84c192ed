"""A paper's infections as hospitals meet them: with the weeks before day 0, and followed past the horizon."""

import math
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from epidash.errors import TooMuchWorkError
from epidash.models import _hospital
from epidash.models._spread import Spread
from epidash.models.feedback import FeedbackParams
from epidash.models.model import Columns, Model, daily_grid
from epidash.models.parallel.params import ParallelParams
from epidash.models.params import MAX_DAYS
from epidash.models.testing.params import TestingParams
from epidash.models.waves import WavesParams
from epidash.solver import Array, work

MOST_STEPS = 100_000
"""For following one run."""
_FURTHER = 3
_ENDLESS_DAYS = 365  # How far past the horizon an epidemic is followed that can go on for ever.
_LEAST_ROOM = 0.05
_NOBODY = 1e-12  # So few infected that a rule of `feedback` no longer changes as they fall.


@dataclass(frozen=True)
class Infections:
    """Shares of the population a day, from `_hospital.HISTORY` days before day 0."""

    shown: Array
    """Up to the horizon."""
    whole: Array
    ends: bool
    """Whether next to none follow those of `whole`."""


def infections_of(
    model: Model[Any], params: Any, t: Array, columns: Columns, rest: float = 1e-5, steps: int = MOST_STEPS
) -> Infections:
    """`columns` is the run at `t`, which has every whole day and the horizon.

    It is followed until at most the share `rest` of its infections can still come, or `steps` are used up.
    """
    before = _history(model, params, columns)
    total = np.interp(np.arange(math.ceil(params.days) + 1), t, columns["infected_total"])
    whole = shown = _hospital.with_history(before, total)
    last = math.ceil(params.days) + _ENDLESS_DAYS if is_renewed(params) else max(MAX_DAYS, params.days)
    day, ends = params.days, _is_spent(model, params, params.days, columns, rest)
    if ends or not steps:
        return Infections(shown, whole, ends)
    with suppress(TooMuchWorkError), work.limit(steps):
        while not ends and day < last:
            day = float(min(math.ceil(max(_FURTHER * day, day + 100)), last))
            longer = params.model_copy(update={"days": day})
            columns = model.columns(longer, np.maximum(model.solve(longer, daily_grid(day)).samples, 0.0))
            ends = _is_spent(model, params, day, columns, rest)
            whole = _hospital.with_history(before, columns["infected_total"])
    return Infections(shown, whole, ends)


def is_renewed(params: Any) -> bool:
    """Whether the susceptible are, so that infections need never end."""
    return bool(getattr(params, "immunity_days", None) or getattr(params, "birth_rate", 0))


def _infected(model: Model[Any], columns: Columns, row: int) -> float:
    return float(sum(columns[name][row] for name in model.infected if name in columns))


def _history(model: Model[Any], params: Any, columns: Columns) -> Array:
    """The trend with no measures that leaves day 0 with its infected, or first cases if none is infectious yet."""
    infected = _infected(model, columns, 0)
    if columns["infectious"][0] == 0:
        return infected * _hospital.sudden()
    spread = Spread.of(params)
    growth = math.log(2) / doubling if (doubling := spread.doubling_days) else 0.0
    routes = spread.routes or params._routes()
    lengths = [_discounted_days(route.exits, growth) for route in routes]
    length = np.average(lengths, weights=[route.infections or 1.0 for route in routes])
    history = infected / length * _hospital.trend(growth)
    # It goes back only as far as there are people who can have had it. Few scenarios count those as immune.
    room = max(1 - columns["S"][0], _LEAST_ROOM)
    return np.asarray(np.diff(np.minimum(np.cumsum(history[::-1]), room), prepend=0.0)[::-1])


def _discounted_days(exits: Any, growth: float) -> float:
    """The infected at once for one infection a day, while infections grow at that rate."""
    days, entering = 0.0, 1.0
    for rate in exits:
        days += entering / (rate + growth)
        entering *= rate / (rate + growth)
    return days


def _is_spent(model: Model[Any], params: Any, day: float, columns: Columns, rest: float) -> bool:
    infected = _infected(model, columns, -1)
    if columns["infected_total"][-1] == 0:
        return True
    return bool(infected < rest * columns["infected_total"][-1] * (1 - _highest_r_ahead(params, day, columns)))


def _highest_r_ahead(params: Any, day: float, columns: Columns) -> float:
    """A bound on how many a case infects from `day` on, whatever measures are still to end."""
    susceptible = 1.0 if is_renewed(params) else float(columns["S"][-1])
    if isinstance(params, ParallelParams):
        if params.strategy == "permanent":
            return float(columns["r_effective"][-1])
        return susceptible * sum(stage.share * stage.r for stage in params.stage_table().values())
    if isinstance(params, FeedbackParams) and columns["I"][-1] + columns["E"][-1] < _NOBODY:
        unchecked = params.beta / params.alpha * susceptible
        return 0.0 if params.stop_at_extinction else float(unchecked * (1 - columns["v"][-1]) ** 2)
    if isinstance(params, TestingParams) and params.duration is None:
        return float(columns["r_effective"][-1])
    contacts = max(p.contacts for p in params.phases if p.end > day) if isinstance(params, WavesParams) else 1.0
    return susceptible * contacts * Spread.of(params).r0
