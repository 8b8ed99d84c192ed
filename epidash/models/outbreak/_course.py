"""One option's run, and what it means for hospitals."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from epidash.flows._program import Program
from epidash.models import _hospital
from epidash.models.model import Columns, daily_grid, switches
from epidash.models.outbreak._countries import mixing
from epidash.models.outbreak._flows import OBSERVED, PEOPLE
from epidash.models.outbreak._measures import Measure
from epidash.models.outbreak._params import OutbreakParams
from epidash.models.outbreak._start import Start, by_age, start_of
from epidash.models.outbreak._system import set_up
from epidash.solver import Array, Solution

RTOL = 1e-8
ROUGH = 1e-5
"""The tolerance for sweeps and ensembles, whose results are read to three figures."""


def solve(params: OutbreakParams, grid: Array) -> Solution:
    setup = set_up(params, start_of(params), params.measures)
    return setup.program.solve(setup.state, setup.p, params.days, grid, rtol=RTOL)


def _observed(rows: Array, name: str) -> Array:
    return rows[:, OBSERVED.index(name) - len(OBSERVED)]


@dataclass(frozen=True)
class Course:
    """Reads rows of samples that begin on day 0. Results for hospitals need every whole day among them."""

    params: OutbreakParams
    start: Start
    measures: Sequence[Measure]
    rows: Array

    @cached_property
    def t(self) -> Array:
        return _observed(self.rows, "clock")

    @cached_property
    def whole_days(self) -> Array:
        return np.arange(int(self.t[-1]) + 1.0)

    @cached_property
    def _is_daily(self) -> bool:
        return np.array_equal(self.t, self.whole_days)

    def bands(self, name: str) -> Array:
        """A compartment, or `total`, with a column for each band."""
        groups = len(self.start.infected)
        first = (*PEOPLE, "total").index(name) * groups
        return self.rows[:, first : first + groups]

    @cached_property
    def infections(self) -> Array:
        """By day and band, with the history before day 0."""
        total = self.bands("total")
        if not self._is_daily:
            total = total[np.searchsorted(self.t, self.whole_days, side="right") - 1]
        return _hospital.with_history(self.start.history, total)

    def leading_to(self, share: str) -> Array:
        """The infections of each day that end in admission, or in death."""
        found: Array = np.einsum("tb,b->t", self.infections, by_age(self.params, share))
        return found

    @cached_property
    def in_beds(self) -> tuple[Array, Array]:
        return _hospital.in_beds(self.leading_to("admission_share"), self.params)

    def free_beds(self, t: Array) -> Array:
        free: Array = np.full(len(t), self.params.free_beds)
        for measure in self.measures:
            if measure.kind == "beds":
                free[(t >= measure.start) & (t < (np.inf if measure.end is None else measure.end))] += measure.beds
        return free / self.params.population

    @cached_property
    def tolls(self) -> dict[str, Array]:
        """Admissions and deaths by band, as shares of the whole population."""
        params = self.params
        return {
            name: _hospital.from_day_1(self.infections, delay) * by_age(params, share)
            for name, share, delay in (
                ("admissions", "admission_share", params.admission_delay_days),
                ("deaths", "death_share", params.death_delay_days),
            )
        }

    @cached_property
    def figures(self) -> dict[str, Any]:
        """The results that need no log."""
        beds, intensive = self.in_beds
        over = np.flatnonzero(beds > self.free_beds(self.whole_days))
        return {
            "infected_total": float(self.bands("total")[-1].sum()),
            "admissions_total": float(self.tolls["admissions"].sum()),
            "deaths_total": float(self.tolls["deaths"].sum()),
            "beds_on_day_0": float(beds[0]),
            "peak_beds": float(beds.max()),
            "peak_intensive_care": float(intensive.max()),
            "days_over": len(over),
            "first_day_over": int(over[0]) if len(over) else None,
        }

    def spells(self, solution: Solution) -> list[tuple[float, float]]:
        """The unbroken times under a cut, up to the last row."""
        after = switches(solution)
        times = [0.0, *after[:, 0].tolist(), float(self.t[-1])]
        found: list[tuple[float, float]] = []
        cut = [_observed(self.rows, "restricted")[0], *_observed(after, "restricted")]
        for first, last, is_cut in zip(times, times[1:], cut, strict=False):
            if is_cut and last > first:
                found.append((found.pop()[0] if found and found[-1][1] == first else first, last))
        return found

    def summary(self, solution: Solution) -> dict[str, Any]:
        return {
            "r0": self.start.r0,
            "r_now": self.start.r_now,
            "growth_rate": self.start.growth_rate,
            "peak_infectious": solution.peak,
            "peak_day": solution.peak_time,
            **self.figures,
            "infected_by_age": (self.bands("total")[-1] / mixing(self.params.country).shares).tolist(),
            "control_days": float(sum(last - first for first, last in self.spells(solution))),
        }

    def columns(self) -> Columns:
        """For each row. Between whole days, those for hospitals are interpolated."""
        params, rows = self.params, self.rows
        found = {name: np.einsum("tb->t", self.bands(name)) for name in PEOPLE}
        found |= {
            "infectious": found["I"] + found["A"],
            "new_infections": _observed(rows, "infecting"),
            "infected_total": np.einsum("tb->t", self.bands("total")),
            "reported_cases": _observed(rows, "reported"),
            "contacts_kept": _observed(rows, "contacts_kept"),
            "free_beds": self.free_beds(self.t),
        }
        daily = dict(zip(("beds", "intensive_care"), self.in_beds, strict=True))
        for name, share, delay in (
            ("admissions", "admission_share", params.admission_delay_days),
            ("deaths", "death_share", params.death_delay_days),
        ):
            daily[f"new_{name}"] = new = _hospital.delayed(self.leading_to(share), delay)
            daily[f"{name}_so_far"] = np.concatenate([[0.0], np.cumsum(new[1:])])
        if self._is_daily:
            return found | daily
        return found | {name: np.interp(self.t, self.whole_days, values) for name, values in daily.items()}


@dataclass(frozen=True)
class Trial:
    """Some measures, run in a scenario's situation."""

    course: Course
    solution: Solution
    program: Program

    @classmethod
    def of(
        cls, params: OutbreakParams, start: Start, measures: Sequence[Measure], days: float, rtol: float = RTOL
    ) -> "Trial":
        setup = set_up(params, start, measures)
        solution = setup.program.solve(setup.state, setup.p, days, daily_grid(days), rtol=rtol, keep_log=rtol < ROUGH)
        rows = np.maximum(solution.samples, 0.0, out=solution.samples)
        return cls(Course(params, start, measures, rows), solution, setup.program)

    @property
    def summary(self) -> dict[str, Any]:
        return self.course.summary(self.solution)

    def continued(self, days: float) -> Course:
        """The course from day 0 to a later day. What is added is rough."""
        course, ended = self.course, self.solution
        grid = np.arange(course.whole_days[-1] + 1, days + 1)
        more = self.program.solve(
            ended.state, ended.params, grid[-1], grid, t_start=ended.time, rtol=ROUGH, keep_log=False
        )
        rows = np.concatenate([course.rows, np.maximum(more.samples, 0.0)])
        return Course(course.params, course.start, course.measures, rows)
