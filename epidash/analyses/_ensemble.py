"""Many runs of one model with some of its numbers varied."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from epidash.analyses._sampling import unit_samples
from epidash.errors import InputError, TooMuchWorkError
from epidash.models.checking import changed
from epidash.models.model import Columns
from epidash.models.params import Declared, Params, declarations
from epidash.models.scenario import Scenario
from epidash.solver import Array, work

_TRIES = 8  # Samples drawn for each run wanted, since some combinations are refused.
_MARGIN = 1.5  # A varied run may take more steps than the scenario's own.


class Quantity(NamedTuple):
    """A number in a scenario: a parameter, or a cell such as `stages.0.r`."""

    label: str
    declared: Declared
    owner: Declared


def quantities(params: type[Params]) -> dict[str, Quantity]:
    """Every number that can be varied. The horizon cannot: it is what runs are compared on."""
    found, cells = {}, {}
    for name, declared in declarations(params).items():
        if declared.kind in ("number", "whole") and name != "days":
            found[name] = Quantity(declared.label, declared, declared)
        for row in range(int(declared.high) if declared.row else 0):
            for column, cell in declarations(declared.row or Params).items():
                if cell.kind == "number":
                    table = declared.label.partition(" (")[0]
                    label = f"{table}, row {row + 1}: {cell.label.lower()}"
                    cells[f"{name}.{row}.{column}"] = Quantity(label, cell, declared)
    return found | cells


def value_of(params: Params, path: str) -> Any:
    """Raises IndexError for a row that is not there."""
    value: Any = params
    for key in path.split("."):
        value = value[int(key)] if key.isdecimal() else getattr(value, key)
    return value


def around(value: float, spread: float, declared: Declared) -> tuple[float, float]:
    return max(declared.low, value * (1 - spread)), min(declared.high, value * (1 + spread))


def with_values(params: Params, values: Mapping[str, float]) -> Any:
    """A checked copy. Shares that must sum to 1 are scaled to do so."""
    known = declarations(type(params))
    changes: dict[str, Any] = {}
    for path, value in values.items():
        name, *cell = path.split(".")
        if cell:
            changes.setdefault(name, [dict(row) for row in getattr(params, name)])[int(cell[0])][cell[1]] = value
        else:
            changes[name] = round(value) if known[name].kind == "whole" else value
    for name, rows in changes.items():
        if (column := known[name].sums_to_one) and (total := sum(row[column] for row in rows)):
            changes[name] = [{**row, column: row[column] / total} for row in rows]
    return changed(params, **changes)


def sample(
    params: Params, ranges: Mapping[str, tuple[float, float]], count: int, seed: int, field: str
) -> Iterator[tuple[list[float], Any]]:
    """`count` valid copies spread evenly over `ranges`, each with its values."""
    low, high = np.array(list(ranges.values())).T
    refusal = None
    for values in (low + (high - low) * unit_samples(_TRIES * count, len(ranges), seed)).tolist():
        try:
            varied = with_values(params, dict(zip(ranges, values, strict=True)))
        except InputError as error:
            refusal = error.reason
            continue
        yield values, varied
        if (count := count - 1) == 0:
            return
    raise InputError(field, f"Most combinations in these ranges are impossible. For one: {refusal}")


class Budget:
    """For many runs of a scenario: the work allowed for the figures that need more than the time shown.

    Reviews can go on for a century, and following all the runs that far would take more than a request may. Once the
    budget is spent, further runs go without those figures. Any first part of a Sobol sequence is still a fair sample.
    """

    def __init__(self, scenario: Scenario, grid: Array, count: int) -> None:
        with work.limit():
            left = work.remaining()
            scenario.model.solve(scenario.params, grid[-1:])
            self.spare = max(0, work.remaining() - int(_MARGIN * count * (left - work.remaining())))
        """The steps that the runs themselves should leave over."""
        self.for_figures = self.spare // 2


def light_run(scenario: Scenario, params: Any, grid: Array, budget: Budget) -> tuple[Columns, dict[str, float]]:
    """The columns on `grid`, which ends at the horizon, and the headline figures."""
    model = scenario.model
    solution = model.solve(params, grid)
    columns = model.columns(params, np.maximum(solution.samples, 0.0))
    figures = {
        "infected_total": float(columns["infected_total"][-1]),
        "peak_infectious": solution.peak,
        "peak_day": solution.peak_time,
    }
    if model.figures and budget.for_figures >= 0:
        with work.limit(budget.for_figures):
            with suppress(TooMuchWorkError):
                figures |= model.figures(params, solution)
            budget.for_figures = work.remaining()
    return columns, figures
