"""The summary of a run, and the `Model` that the three models are each made into."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

from epidash.models.model import Model, Preset, Series, finite
from epidash.models.parallel import kernels, system, theory
from epidash.models.parallel.outcomes import Strategies
from epidash.models.parallel.params import ParallelParams
from epidash.solver import NEVER, Solution

_P = TypeVar("_P", bound=ParallelParams)
_ON_THE_LINE = 1 + 1e-9  # `hold` and reviews put S exactly on S*(t), up to rounding.


def spells(params: ParallelParams, control_end: float | None) -> list[tuple[float, float]]:
    """The unbroken periods under measures. One that never ends, ends at infinity."""
    if params.strategy == "none":
        return []
    if params.strategy != "schedule":
        return [(params.t_start, math.inf if control_end is None else control_end)]
    joined: list[tuple[float, float]] = []
    for start, end in sorted((measure.start, measure.end) for measure in params.measures):
        if joined and start <= joined[-1][1]:
            joined[-1] = (joined[-1][0], max(end, joined[-1][1]))
        else:
            joined.append((start, end))
    return joined


def _summary(params: ParallelParams, _: Solution) -> dict[str, Any]:
    stages = params.stage_table().values()
    s_final, _peak, last_switch, worst_star, worst_bar = (
        float(values[0]) for values in Strategies(params).outcomes(with_peak=False)
    )
    periods = spells(params, None if params.strategy == "permanent" else finite(last_switch))
    outbreak = "weak-outbreak" if worst_star <= _ON_THE_LINE else "outbreak"
    return {
        "r0": theory.reproduction_number(stages),
        "s_star": finite(theory.s_star(stages)),
        "s_bar": finite(theory.s_bar(stages)),
        "s_final": finite(s_final),
        "control_start": periods[0][0] if periods else None,
        "control_end": finite(periods[-1][1]) if periods else None,
        "control_days": finite(sum((end - start for start, end in periods), 0.0)),
        "strategy_class": "non-outbreak" if worst_bar <= _ON_THE_LINE else outbreak,
    }


def _figures(params: ParallelParams, solution: Solution) -> dict[str, float]:
    if solution.params[kernels.NEXT] == NEVER and params._anyone_infected():
        s_final, last_switch = kernels.final_from(solution.state, solution.params), solution.params[kernels.LAST]
    else:
        found = Strategies(params).outcomes(with_peak=False)
        s_final, last_switch = found.s_final[0], found.last_switch[0]
    length = {"control_days": last_switch - params.t_start} if params.strategy == "regulated" else {}
    return {"ever_infected": params._not_immune() - s_final, **length}


def parallel_model(
    name: str,
    params: type[_P],
    stages: Mapping[str, str],
    presets: Sequence[Preset],
    uncertain: Sequence[str],
) -> Model[_P]:
    """`stages` gives the label of each infectious column."""
    series = {
        "S": Series("Susceptible"),
        "E": Series("Incubating"),
        **{column: Series(label) for column, label in stages.items()},
        "R": Series("Recovered or immune"),
        "q": Series("Contacts kept", "factor"),
        "r_effective": Series("Infections per case", "factor"),
    }
    return Model(
        name, params, system.solve, system.columns, _summary, series, ("E", *stages), presets, uncertain, _figures
    )
