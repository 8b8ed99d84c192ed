"""Bands and intervals from ranges of the parameters."""

import math
from functools import cache
from typing import Any, Literal

import numpy as np
from pydantic import create_model

from epidash.analyses import _wards
from epidash.analyses._ensemble import Budget, around, light_run, quantities, sample, value_of
from epidash.analyses._infections import MOST_STEPS, Infections, infections_of
from epidash.analyses.burden import BurdenOptions
from epidash.analyses.registry import Result, analysis
from epidash.errors import InputError
from epidash.models import params as declare
from epidash.models import registry
from epidash.models.model import Columns, Model, daily_grid
from epidash.models.params import MAX_POPULATION, Params, Whole
from epidash.models.scenario import Scenario
from epidash.solver import Array

_LEVELS = {"p5": 0.05, "p25": 0.25, "p50": 0.5, "p75": 0.75, "p95": 0.95}
_FEWEST_RUNS = 16
_HELD_DAYS = 120  # Reviews hold cases level, so by this long after the first, the wards have seen their peak.
_REST = 0.01  # A run is followed past the horizon while more than this share of its infections may come.


@cache
def range_options(model_name: str) -> type[Params]:
    """The options that choose a model's ranges."""
    model = registry.get(model_name)
    labels = {path: quantity.label for path, quantity in quantities(model.params).items()}
    paths: Any = Literal[tuple(labels)]
    row = create_model(
        "Range",
        __base__=Params,
        parameter=(paths, declare.choice(model.uncertain[0], labels, "Parameter")),
        low=(float | None, declare.number(None, 0, MAX_POPULATION, "From", null="automatic")),
        high=(float | None, declare.number(None, 0, MAX_POPULATION, "To", null="automatic")),
    )
    table: Any = tuple[row, ...]  # type: ignore[valid-type]
    spare = next((path for path in labels if path not in model.uncertain), model.uncertain[0])
    spread = declare.share(0.1, "Automatic range, either way", slider=(0, 0.5, 0.01), unit="share of each value")
    ranges = declare.rows(
        [{"parameter": path} for path in model.uncertain], row, 0, 12, "Uncertain parameters",
        new_row={"parameter": spare, "low": None, "high": None},
        help="Every value in a range is equally likely. Here a share is typed as a fraction: 0.4 for 40%.",
    )  # fmt: skip
    return create_model("RangeOptions", __base__=Params, spread=(float, spread), ranges=(table, ranges))


def _options(model_name: str) -> type[Params]:
    """`outbreak` has its hospitals among its parameters."""
    return create_model(
        "UncertaintyOptions",
        __base__=(range_options(model_name), *([] if model_name == "outbreak" else [BurdenOptions])),
        runs=(Whole, declare.whole(512, 500, 2048, "Runs")),
        seed=(Whole, declare.whole(0, 0, 2**32 - 1, "Seed")),
    )


def _ranges(scenario: Scenario, options: Any) -> dict[str, tuple[float, float]]:
    known, found = quantities(scenario.model.params), {}
    for index, row in enumerate(options.ranges):
        label, declared, owner = known[row.parameter]
        field = f"ranges.{index}"
        if row.parameter in found:
            raise InputError(f"{field}.parameter", f"“{label}” has a range already.")
        try:
            value = value_of(scenario.params, row.parameter)
        except IndexError:
            raise InputError(f"{field}.parameter", f"This scenario has no “{label}”.") from None
        if row.low is None and row.high is None and (value is None or not owner.applies(scenario.params)):
            continue
        if value is None and None in (row.low, row.high):
            raise InputError(f"{field}.low", f"“{label}” has no value in this scenario, so give both ends.")
        usual = around(value or 0.0, options.spread, declared)
        low, high = usual[0] if row.low is None else row.low, usual[1] if row.high is None else row.high
        for end, bound in (("low", low), ("high", high)):
            if not declared.low <= bound <= declared.high:
                hint = " Here a share is a fraction: 0.4 for 40%." if declared.percent else ""
                reason = f"“{label}” must be from {declared.low:g} to {declared.high:g}.{hint}"
                raise InputError(f"{field}.{end}", reason)
        if high < low:
            raise InputError(f"{field}.high", f"The range cannot end ({high:g}) below its start ({low:g}).")
        found[row.parameter] = (low, high)
    return found


def _quantiles(values: Array) -> dict[str, Any]:
    """Over the runs, which are the rows. A run whose result does not exist (NaN) counts as highest."""
    ordered = np.sort(values, axis=0)
    return {name: ordered[round(level * (len(values) - 1))] for name, level in _LEVELS.items()}


def _own_hospitals(params: Any, t: Array, columns: Columns) -> tuple[float, bool, bool]:
    """The most beds in use, and whether beds and intensive care run out."""
    beds, intensive, free = (columns[name][t % 1 == 0] for name in ("beds", "intensive_care", "free_beds"))
    return beds.max(), (beds > free).any(), intensive.max() > params.icu_beds / params.population


def _followed(model: Model[Any], params: Any, t: Array, columns: Columns, steps: int) -> Infections:
    is_held = getattr(params, "strategy", "") == "regulated" and params.days > params.t_start + _HELD_DAYS
    return infections_of(model, params, t, columns, _REST, 0 if is_held else steps)


def _hospitals(runs: list[Infections], options: BurdenOptions) -> Array:
    """The same three for every run, as `burden` has them."""
    peaks = _wards.peaks([run.whole for run in runs], [run.ends for run in runs], options)
    beds, intensive = options.admission_share * peaks
    return np.array([beds, beds > options._free_beds, intensive > options._free_intensive])


def uncertainty(scenario: Scenario, options: Any) -> Result:
    """50% and 90% bands, intervals on the headline figures, and the share of runs over capacity."""
    params, ranges = scenario.params, _ranges(scenario, options)
    t = daily_grid(params.days, math.ceil(150 / params.days))
    varied = [copy for _, copy in sample(params, ranges, options.runs, options.seed, "ranges")] if ranges else [params]
    infectious, infected = np.empty((2, len(varied), len(t)))
    figures, own, followed = [], [], []
    budget = Budget(scenario, t, len(varied))
    steps = min(MOST_STEPS, budget.spare // (3 * len(varied)))
    for row, copy in enumerate(varied):
        columns, found = light_run(scenario, copy, t, budget)
        infectious[row], infected[row] = columns["infectious"], columns["infected_total"]
        figures.append(found)
        if "beds" in columns:
            own.append(_own_hospitals(copy, t, columns))
        else:
            followed.append(_followed(scenario.model, copy, t, columns, steps))
    hospitals = np.array(own).T if own else _hospitals(followed, options)
    outcomes = {name: np.array([found[name] for found in figures if name in found]) for name in figures[0]}
    outcomes = {name: values for name, values in outcomes.items() if len(values) >= min(_FEWEST_RUNS, len(varied))}
    if "ever_infected" in outcomes and np.isnan(outcomes["ever_infected"]).mean() > _LEVELS["p5"] / 2:
        outcomes["ever_infected"][:] = np.nan  # Runs that never end may rank anywhere.
    outcomes["peak_beds"] = hospitals[0]
    over = {"beds": hospitals[1].mean(), "intensive_care": hospitals[2].mean()}
    if hasattr(params, "capacity"):
        over["capacity"] = np.mean(outcomes["peak_infectious"] > [copy.capacity for copy in varied])
    return {
        "runs": len(varied),
        "ranges": [{"parameter": path, "low": low, "high": high} for path, (low, high) in ranges.items()],
        "t": t,
        "bands": {"infectious": _quantiles(infectious), "infected_total": _quantiles(infected)},
        "intervals": {name: _quantiles(values) for name, values in outcomes.items()},
        "over_capacity": over,
        "runs_behind": {name: len(values) for name, values in outcomes.items()},
    }


for _name in registry._IN_SHARES:
    analysis("uncertainty", [_name], _options(_name), heavy=True, warm_up={"ranges": []})(uncertainty)
