"""What a model provides, and the run that is made from it."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, Literal, TypeVar

import numpy as np

from epidash.models.params import ModelParams
from epidash.solver import AFTER, Array, Solution

P = TypeVar("P", bound=ModelParams)
Columns = dict[str, Array]

_PLOT_POINTS = 300


@dataclass(frozen=True)
class Series:
    """What a column means. Current, daily and cumulative values are shares of the population."""

    label: str
    kind: Literal["current", "daily", "cumulative", "factor"] = "current"


COMMON_SERIES = {
    "infectious": Series("Infectious"),
    "new_infections": Series("New infections", "daily"),
    "infected_total": Series("Ever infected", "cumulative"),
}


@dataclass(frozen=True)
class Preset:
    key: str
    """Goes into links, so it never changes."""
    label: str
    note: str
    params: Mapping[str, Any] = field(default_factory=dict)
    compare: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    """Runs to overlay: each one's label, and how it differs from `params`."""


@dataclass(frozen=True)
class Model(Generic[P]):
    name: str
    params: type[P]
    solve: Callable[[P, Array], Solution]
    """Integrates to `days`, sampling a grid. Analyses call it hundreds of times, so it does no more."""
    columns: Callable[[P, Array], Columns]
    """Names the rows of samples: compartments start with a capital, and COMMON_SERIES are all there."""
    summary: Callable[[P, Solution], dict[str, Any]]
    """`r0` and the model's own results. The peak and `infected_total` are added for it."""
    series: Mapping[str, Series]
    """Every column but the common ones."""
    infected: Sequence[str]
    """The columns that hold people who carry the infection."""
    presets: Sequence[Preset]
    uncertain: Sequence[str]
    """The parameters that are given a range until the user chooses others."""
    figures: Callable[[P, Solution], dict[str, float]] | None = None
    """Further headline figures that are cheap enough for every run of an ensemble; NaN where one does not exist."""
    own_run: "Callable[[P], Run] | None" = None
    """For a model whose series are in units of its own: it makes the whole run, with none of COMMON_SERIES."""

    def describe(self, column: str) -> Series:
        if self.own_run:
            return self.series.get(column) or Series(column, "factor")
        return self.series.get(column) or COMMON_SERIES[column]


@dataclass(frozen=True)
class Run:
    summary: dict[str, Any]
    series: Columns
    """`t` and every column, a row a day."""
    curve: Columns
    """The same for drawing: finer, through every true peak, and with both sides of each switch."""
    fade_day: float | None
    """The first sampled day on which the infected have passed below one person."""
    comes_back: bool
    """Whether they are more than one person again later on."""
    notes: Sequence[str] = ()
    """The model's own warnings."""

    def warnings(self, day: Callable[[float], str] = "day {:.0f}".format) -> list[str]:
        if self.fade_day is None:
            return list(self.notes)
        rebound = " The rebound after it needs the infection to survive, or to be brought in again."
        return [
            *self.notes,
            f"By {day(self.fade_day)}, fewer than one person carries the infection, so a real epidemic could "
            f"have ended there.{rebound if self.comes_back else ''}",
        ]


def finite(value: float) -> float | None:
    """For a summary, where a result that does not exist is None."""
    return value if math.isfinite(value) else None


def daily_grid(days: float, per_day: int = 1) -> Array:
    """Even times from 0, and `days` itself."""
    counted = np.arange(math.floor(days * per_day) + 1.0)
    grid = counted if per_day == 1 else counted / per_day
    return grid if grid[-1] == days else np.append(grid, days)


def with_log(grid: Array, solution: Solution) -> tuple[Array, Array]:
    """The times and rows of the samples and the log together. A sample follows a switch at its own time."""
    times = np.concatenate([solution.log[:, 0], grid])
    order = np.argsort(times, kind="stable")
    return times[order], np.concatenate([solution.log[:, 2:], solution.samples])[order]


def simulate(model: Model[P], params: P) -> Run:
    """One run, uncached. `service.run` is the door that pages, API and command line use."""
    if model.own_run:
        return model.own_run(params)
    grid = daily_grid(params.days, 2 ** max(0, math.ceil(math.log2(_PLOT_POINTS / params.days))))
    solution = model.solve(params, grid)
    times, rows = with_log(grid, solution)
    curve = {"t": times, **model.columns(params, np.maximum(rows, 0.0))}
    whole_days = np.searchsorted(times, daily_grid(params.days), side="right") - 1
    series = {name: values[whole_days] for name, values in curve.items()}
    for values in (*curve.values(), *series.values()):
        values.flags.writeable = False
    summary = {
        "peak_infectious": solution.peak,
        "peak_day": solution.peak_time,
        "infected_total": float(series["infected_total"][-1]),
        **model.summary(params, solution),
    }
    people = params.population * np.sum([series[name] for name in model.infected if name in series], axis=0)
    return Run(summary, series, curve, *_fading(series["t"], people))


def switches(solution: Solution) -> Array:
    """The log's rows just after each switch: time, kind, state, observed values."""
    return np.asarray(solution.log[solution.log[:, 1] == AFTER])


def _fading(times: Array, people: Array) -> tuple[float | None, bool]:
    # A single first case dips below one person as soon as it starts to recover. That is no fading out,
    # so the line is the lower of one person and half the most that there have been.
    below = np.flatnonzero(people < np.minimum(1.0, 0.5 * np.maximum.accumulate(people)))
    if len(below) == 0:
        return None, False
    return float(times[below[0]]), bool(people[below[0] :].max() > 1.0)
