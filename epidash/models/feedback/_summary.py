"""The summary of a run."""

from typing import Any

import numpy as np

from epidash.models.feedback import _kernels as k
from epidash.models.feedback._equilibria import equilibria, v_critical
from epidash.models.feedback._params import FeedbackParams
from epidash.models.feedback._system import rule, start
from epidash.solver import NEVER, Solution


def summary(params: FeedbackParams, solution: Solution) -> dict[str, Any]:
    free_stable, endemic = equilibria(params)
    extinct_day = float(solution.params[k.EXTINCT_DAY])
    return {
        "r0": params.beta / params.alpha,
        "v_critical": v_critical(params),
        "disease_free_stable": free_stable,
        "endemic": [{"infectious": point.infectious, "stable": point.stable} for point in endemic],
        "extinct_day": extinct_day if extinct_day < NEVER else None,
        **_measures(params, solution, extinct_day),
    }


def _measures(params: FeedbackParams, solution: Solution, extinct_day: float) -> dict[str, Any]:
    """Their length, peak and total, until extinction or else the horizon."""
    ends = extinct_day < NEVER
    log = solution.log[solution.log[:, 0] < extinct_day]
    # Between two of these moments I moves one way along one piece of the rule.
    times = np.concatenate([[0.0], log[:, 0], [min(extinct_day, params.days)]])
    levels = np.concatenate([[start(params)[2]], log[:, 4], [k.EXTINCT if ends else solution.state[2]]])
    at_moments = rule(params, levels)
    in_force = rule(params, (levels[1:] + levels[:-1]) / 2) > 0
    if params.strategy == "increasing":  # It is on while anyone is infected, even where I underflows.
        in_force |= params.v0 > 0 and solution.peak > 0
    days = float(np.diff(times) @ in_force)
    total = float(solution.params[k.EFFORT] if ends else solution.state[5]) - 1
    peak = float(at_moments.max())
    return {
        "control_days": days if ends or not in_force[-1] else None,
        "v_peak": peak,
        "v_mean": min(peak, max(0.0, total) / days) if days > 0 else 0.0,
        "v_total": max(0.0, total),
    }
