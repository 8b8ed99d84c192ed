"""Which parameters move the outcome: local sensitivities, and partial rank correlations over a range."""

from contextlib import suppress

import numpy as np

from epidash.analyses._ensemble import Budget, Quantity, around, light_run, quantities, sample, value_of, with_values
from epidash.analyses._sampling import prcc
from epidash.analyses.registry import Result, analysis
from epidash.errors import InputError
from epidash.models import params as declare
from epidash.models.params import Params, Whole
from epidash.models.scenario import Scenario

_NUDGE = 1e-3
_NOISE = 1e-7  # Outcomes closer than this, relatively, differ only by the solver's error.


class SensitivityOptions(Params):
    spread: float = declare.number(
        0.25, 0.01, 0.9, "Range, either way", unit="share of each value", slider=(0.01, 0.9, 0.01),
        help="For the rank correlations.",
    )  # fmt: skip
    runs: Whole = declare.whole(256, 2, 2048, "Runs", hidden=True)
    seed: Whole = declare.whole(0, 0, 2**32 - 1, "Seed", hidden=True)


def _movable(scenario: Scenario) -> dict[str, Quantity]:
    """The numbers that apply and are not zero, which has no percent."""
    found = {}
    for path, quantity in quantities(scenario.model.params).items():
        with suppress(IndexError):
            usable = quantity.declared.kind == "number" and quantity.owner.applies(scenario.params)
            if usable and path != "population" and value_of(scenario.params, path):
                found[path] = quantity
    return found


@analysis("sensitivity", options=SensitivityOptions, heavy=True, warm_up={"runs": 2})
def sensitivity(scenario: Scenario, options: SensitivityOptions) -> Result:
    """For each outcome and parameter: the percent change for a 1% change (`local`), and the PRCC."""
    params, movable = scenario.params, _movable(scenario)
    grid = np.array([params.days])
    budget = Budget(scenario, grid, options.runs + 2 * len(movable))
    base = light_run(scenario, params, grid, budget)[1]

    def outcomes(varied: Params) -> list[float]:
        found = light_run(scenario, varied, grid, budget)[1]
        return [found.get(name, np.nan) for name in base]

    local = np.full((len(movable), len(base)), np.nan)
    for row, (path, quantity) in enumerate(movable.items()):
        value = value_of(params, path)
        points = {value: list(base.values())}
        for nudged in around(value, _NUDGE, quantity.declared):
            with suppress(InputError):  # At a limit, the difference is one-sided.
                points[nudged] = outcomes(with_values(params, {path: nudged}))
        low, high = min(points), max(points)
        with np.errstate(all="ignore"):
            local[row] = np.subtract(points[high], points[low]) / list(base.values()) * value / (high - low)

    correlations = np.full_like(local, np.nan)
    if movable:
        ranges = {path: around(value_of(params, path), options.spread, q.declared) for path, q in movable.items()}
        drawn = list(sample(params, ranges, options.runs, options.seed, "spread"))
        inputs, results = np.array([values for values, _ in drawn]), np.array([outcomes(copy) for _, copy in drawn])
        for column, result in enumerate(results.T):
            known = np.isfinite(result)
            if known.sum() > len(movable) + 2 and np.ptp(result[known]) > _NOISE * result[known].max():
                correlations[:, column] = prcc(inputs[known], result[known])
    return {
        "parameters": list(movable),
        "labels": [quantity.label for quantity in movable.values()],
        "outcomes": base,
        "local": dict(zip(base, local.T, strict=True)),
        "prcc": dict(zip(base, correlations.T, strict=True)),
    }
