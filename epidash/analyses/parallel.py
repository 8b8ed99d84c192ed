"""The numbers behind the panels of `isolation` and `stages`."""

import numpy as np

from epidash.analyses.registry import NoOptions, Result, analysis
from epidash.analyses.sweeps import PARALLEL_MODELS
from epidash.models.isolation import IsolationParams, needed_share
from epidash.models.model import daily_grid, with_log
from epidash.models.parallel import system, theory
from epidash.models.parallel.params import ParallelParams
from epidash.models.scenario import Scenario


@analysis("isolation_plane", ["isolation"])
def isolation_plane(scenario: Scenario, _: NoOptions) -> Result:
    """The corners of the (ζ_I, ζ_A) region with no outbreak, and the least share of each group to isolate.

    Here and in `lockdown_relief`, R allows for those who are immune on day 0.
    """
    params: IsolationParams = scenario.params
    ill, silent = params._transmission_now()
    # R is linear in both shares, so the region is the unit square cut by one straight line.
    square = np.array([(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)], dtype=float)
    excess = (1 - square) @ (ill, silent) - 1
    corners = []
    for here, there, over, next_over in zip(square, square[1:], excess, excess[1:], strict=False):
        if over <= 0:
            corners.append(here)
        if (over <= 0) != (next_over <= 0):
            corners.append(here + (there - here) * over / (over - next_over))
    return {
        "r_without_isolation": ill + silent,
        "no_outbreak": dict(zip(("isolate_symptomatic", "isolate_asymptomatic"), np.array(corners).T, strict=True)),
        "asymptomatic_needed": needed_share(silent, ill * (1 - params.isolate_symptomatic)),
        "symptomatic_needed": needed_share(ill, silent * (1 - params.isolate_asymptomatic)),
    }


@analysis("lockdown_relief", ["isolation"])
def lockdown_relief(scenario: Scenario, _: NoOptions) -> Result:
    """The share of contacts that can be kept with R ≤ 1, against ζ_A, and with nobody isolated."""
    params: IsolationParams = scenario.params
    ill, silent = params._transmission_now()
    shares = np.linspace(0, 1, 101)
    left = ill * (1 - params.isolate_symptomatic)
    return {
        "isolate_asymptomatic": shares,
        "q": 1 / np.maximum(1, left + silent * (1 - shares)),
        "q_now": 1 / max(1, left + silent * (1 - params.isolate_asymptomatic)),
        "q_without_isolation": 1 / max(1, ill + silent),
    }


@analysis("thresholds", PARALLEL_MODELS)
def thresholds(scenario: Scenario, _: NoOptions) -> Result:
    """S against S̄(t) and S*(t), which move with the measures; U(t); and the norm of (E, I_i)."""
    params: ParallelParams = scenario.params
    t, rows = with_log(grid := daily_grid(params.days), system.solve(params, grid))
    rows = np.maximum(rows, 0.0)
    stages = params.stage_table().values()
    infectious, r0 = rows[:, 2 : 2 + len(stages)], theory.reproduction_number(stages)
    with np.errstate(all="ignore"):  # Where nobody transmits there is no threshold: null.
        s_star, s_bar = 1 / rows[:, -2], 1 / rows[:, -1]
        u = rows[:, 1] + infectious @ [stage.r for stage in stages] / r0
    norm = np.hypot.reduce(rows[:, 1 : 2 + len(stages)], axis=1)
    return {"t": t, "S": rows[:, 0], "s_star": s_star, "s_bar": s_bar, "U": u, "norm": norm}


@analysis("transmission_shares", PARALLEL_MODELS)
def transmission_shares(scenario: Scenario, _: NoOptions) -> Result:
    """Each stage's share of cases and of transmission, without measures and with the stages' own q."""
    params: ParallelParams = scenario.params
    stages = params.stage_table()
    free = np.array([stage.share * stage.r for stage in stages.values()])
    kept = np.ones(len(free))
    if params.strategy in ("permanent", "finite") and any(stage.q is not None for stage in stages.values()):
        until_start = params.model_copy(update={"days": params.t_start, "strategy": "permanent"})
        common = system.columns(params, system.solve(until_start, np.array([params.t_start])).samples)["q"][0]
        kept = np.array([common if stage.q is None else stage.q for stage in stages.values()])
    with np.errstate(all="ignore"):
        return {
            "stage": list(stages),
            "cases": [stage.share for stage in stages.values()],
            "transmission": free / free.sum(),
            "transmission_under_measures": free * kept / (free * kept).sum(),
        }
