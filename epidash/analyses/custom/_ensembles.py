"""Uncertainty and sensitivity over the parameters that the text gives."""

import math
from collections.abc import Mapping

import numpy as np

from epidash.analyses._sampling import prcc, unit_samples
from epidash.analyses.custom._common import LARGE, MODELS, name_option, outcome_of, varied_run
from epidash.analyses.custom._sweeps import shares_in
from epidash.analyses.registry import Result, analysis
from epidash.analyses.sensitivity import SensitivityOptions
from epidash.analyses.uncertainty import _quantiles
from epidash.errors import InputError
from epidash.models import params as declare
from epidash.models.custom._infection import reproduction_number
from epidash.models.custom._params import CustomParams
from epidash.models.custom._run import roles, watched
from epidash.models.model import daily_grid
from epidash.models.params import Params, Whole
from epidash.models.scenario import Scenario
from epidash.solver import Array

MOST_RANKED = 60
_NUDGE = 1e-3
_NOISE = 1e-6  # Outcomes closer than this, relatively, differ only by the solver's error.


class Compartments(Params):
    peak_of: str = name_option("Peak of", order=-1)
    final_of: str = name_option("Final value of", order=-1)


class Range(Params):
    parameter: str = name_option("Parameter")
    low: float | None = declare.number(None, -LARGE, LARGE, "From", null="automatic")
    high: float | None = declare.number(None, -LARGE, LARGE, "To", null="automatic")


class UncertaintyOptions(Compartments):
    spread: float = declare.share(0.1, "Automatic range, either way", slider=(0, 0.5, 0.01))
    ranges: tuple[Range, ...] = declare.rows(
        (), Range, 0, 12, "Uncertain parameters", new_row={"parameter": "", "low": None, "high": None},
        help="With no rows, every parameter has the automatic range. Every value in a range is equally likely.",
    )  # fmt: skip
    runs: Whole = declare.whole(256, 2, 2048, "Runs", hidden=True)
    seed: Whole = declare.whole(0, 0, 2**32 - 1, "Seed", hidden=True)


class RankingOptions(Compartments, SensitivityOptions):
    pass


class _Ensemble:
    def __init__(self, params: CustomParams, options: Compartments, field: str) -> None:
        self.params, self._field = params, field
        self.peak_of = watched(params, options.peak_of, "peak_of")
        self.final_of = outcome_of(params, options.final_of, "final_of")
        self.values = {name: setting.value for name, setting in params.typed.settings.items()}
        self.movable = [name for name in params.adjustable if self.values[name] and name in params.typed.used]
        """Zero has no percent."""
        self._shares = shares_in(params.typed)

    def around(self, name: str, spread: float) -> tuple[float, float]:
        low, high = sorted(self.values[name] * factor for factor in (1 - spread, 1 + spread))
        return low, min(high, 1.0) if name in self._shares else high

    def run(self, values: Mapping[str, float], grid: Array) -> tuple[Array, dict[str, float]]:
        """The two compartments on `grid`, and the headline figures."""
        course, solution = varied_run(self.params, values, grid, self.peak_of, self._field)
        pair = solution.samples[:, [course.names.index(self.peak_of), course.names.index(self.final_of)]]
        r0 = reproduction_number(course.typed, roles(self.params).infected, course.values)
        figures = {"peak": solution.peak, "peak_day": solution.peak_time, "final": float(pair[-1, 1])}
        return pair, figures | {"r0": math.nan if r0 is None else r0}


def _samples(ranges: Mapping[str, tuple[float, float]], runs: int, seed: int) -> list[dict[str, float]]:
    if not ranges:
        return [{}]
    low, high = np.array(list(ranges.values())).T
    drawn = low + (high - low) * unit_samples(runs, len(ranges), seed)
    return [dict(zip(ranges, row, strict=True)) for row in drawn.tolist()]


def _ranges(ensemble: _Ensemble, options: UncertaintyOptions) -> dict[str, tuple[float, float]]:
    if not options.ranges:
        return {name: ensemble.around(name, options.spread) for name in ensemble.movable}
    found: dict[str, tuple[float, float]] = {}
    for index, row in enumerate(options.ranges):
        word = row.parameter or next((name for name in ensemble.movable if name not in found), "")
        if not word:
            raise InputError(f"ranges.{index}.parameter", "Choose a parameter for this row.")
        name = ensemble.params.setting(word, f"ranges.{index}.parameter")
        if name in found:
            raise InputError(f"ranges.{index}.parameter", f"“{name}” has a range already.")
        usual = ensemble.around(name, options.spread)
        low, high = usual[0] if row.low is None else row.low, usual[1] if row.high is None else row.high
        if high < low:
            raise InputError(f"ranges.{index}.high", f"The range cannot end ({high:g}) below its start ({low:g}).")
        found[name] = (low, high)
    return found


@analysis("uncertainty", MODELS, UncertaintyOptions, heavy=True, warm_up={"runs": 2})
def uncertainty(scenario: Scenario, options: UncertaintyOptions) -> Result:
    """50% and 90% bands of two compartments, and intervals on the peak, the final value and R0."""
    ensemble, days = _Ensemble(scenario.params, options, "ranges"), scenario.params.days
    ranges, t = _ranges(ensemble, options), daily_grid(days, math.ceil(150 / days))
    curves, figures = zip(*(ensemble.run(row, t) for row in _samples(ranges, options.runs, options.seed)), strict=True)
    names = (ensemble.peak_of, ensemble.final_of)
    return {
        "runs": len(curves),
        "ranges": [{"parameter": name, "low": low, "high": high} for name, (low, high) in ranges.items()],
        "peak_of": names[0],
        "final_of": names[1],
        "t": t,
        "bands": {name: _quantiles(np.array([curve[:, at] for curve in curves])) for at, name in enumerate(names)},
        "intervals": {name: _quantiles(np.array([found[name] for found in figures])) for name in figures[0]},
    }


@analysis("sensitivity", MODELS, RankingOptions, heavy=True, warm_up={"runs": 2})
def sensitivity(scenario: Scenario, options: RankingOptions) -> Result:
    """For each outcome and parameter: the percent change for a 1% change (`local`), and the PRCC."""
    ensemble, grid = _Ensemble(scenario.params, options, "spread"), np.array([scenario.params.days])
    names, base = ensemble.movable, ensemble.run({}, grid)[1]
    if len(names) > MOST_RANKED:
        raise InputError("text", f"Sensitivity ranks up to {MOST_RANKED} parameters, and the text has {len(names)}.")

    def outcomes(values: Mapping[str, float]) -> list[float]:
        return list(ensemble.run(values, grid)[1].values())

    local, correlations = np.full((2, len(base), len(names)), np.nan)
    for column, name in enumerate(names):
        low, high = ensemble.around(name, _NUDGE)
        with np.errstate(all="ignore"):
            change = np.subtract(outcomes({name: high}), outcomes({name: low})) / np.abs(list(base.values()))
            local[:, column] = change * ensemble.values[name] / (high - low)
    if names:
        drawn = _samples({name: ensemble.around(name, options.spread) for name in names}, options.runs, options.seed)
        inputs = np.abs([list(values.values()) for values in drawn])
        for row, result in enumerate(np.array([outcomes(values) for values in drawn]).T):
            known = np.isfinite(result)
            if known.sum() > len(names) + 2 and np.ptp(result[known]) > _NOISE * np.abs(result[known]).max():
                correlations[row] = prcc(inputs[known], result[known])
    return {
        "parameters": names,
        "peak_of": ensemble.peak_of,
        "final_of": ensemble.final_of,
        "outcomes": base,
        "local": dict(zip(base, local, strict=True)),
        "prcc": dict(zip(base, correlations, strict=True)),
    }
