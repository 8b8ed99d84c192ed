"""The closed-form estimates of `testing`, beside what the simulation gives."""

import math

import numpy as np

from epidash.analyses.registry import Result, analysis
from epidash.models import params as declare
from epidash.models.params import MAX_DAYS, Params, Whole
from epidash.models.scenario import Scenario
from epidash.models.testing import system
from epidash.models.testing.params import TestingParams
from epidash.models.testing.theory import Disease, final_size
from epidash.solver import Solution

_MODELS = ("testing",)
_LEFT_OVER = 1e-4  # An epidemic has its final size once the infected are this share of all who ever were.


class SizeOptions(Params):
    highest: float | None = declare.number(None, 1.5, 100, "Highest R", null="Automatic")
    points: Whole = declare.whole(121, 2, 2000, "Points along the estimates")
    runs: Whole = declare.whole(10, 0, 50, "Simulated epidemics")


def _ten_years(params: TestingParams) -> tuple[TestingParams, Solution]:
    longest = params.model_copy(update={"days": MAX_DAYS})
    return longest, system.solve(longest, np.empty(0))


def _long_run(params: TestingParams, summary: Result) -> tuple[float, float]:
    """The u and r that hold in the end."""
    return (params.u, params.r) if params.duration is None and summary["control_start"] is not None else (1.0, 0.0)


def _wave_estimates(disease: Disease, u: float, r: float, population: float) -> dict[str, float]:
    reproduction, rate = disease.reproduction(u, r), disease.growth_rate(u, r)
    size, peak, days = final_size(reproduction), disease.peak_estimate(reproduction, r), disease.infectious_days(r)
    estimates = {
        "final_size": size,
        "peak": peak,
        "days_to_peak": math.log(population) / rate if rate > 0 else math.inf,
    }
    for letter, group in zip("ap", disease.groups, strict=True):
        estimates[f"peak_I_{letter}"] = peak * group.share / group.removal(r) / days
        estimates[f"final_U_{letter}"] = size * group.share * group.gamma / group.removal(r)
        estimates[f"final_D_{letter}"] = size * group.found(r)
    return estimates


def _wave_simulated(params: TestingParams, solution: Solution, reproduction: float) -> dict[str, float]:
    """Only what has happened within the time solved."""
    found: dict[str, float] = {}
    end = dict(zip(system.COMPARTMENTS, solution.state.tolist(), strict=False))
    infected = end["E"] + end["I_a"] + end["I_p"]
    removed = {f"final_{name}": end[name] for name in ("U_a", "D_a", "U_p", "D_p")}
    if reproduction * end["S"] > 1:  # The wave is still to come.
        return found
    if infected <= _LEFT_OVER * sum(removed.values()):
        found |= {"final_size": infected + sum(removed.values()), **removed}
    if solution.peak_time < solution.time:
        found |= {"peak": solution.peak, "days_to_peak": solution.peak_time}
        at_peak = system.columns(params, system.solve(params, np.array([solution.peak_time])).samples)
        found |= {f"peak_{name}": float(at_peak[name][0]) for name in ("I_a", "I_p")}
    return found


@analysis("estimates", _MODELS, ignores=["days", "contacts_per_case"])
def estimates(scenario: Scenario, _: Params) -> Result:
    """The paper's closed forms, each with its simulated value and relative error.

    The simulation runs for the longest time allowed, whatever the horizon.
    """
    params, solution = _ten_years(scenario.params)
    summary, disease = system.summary(params, solution), params.disease().without_empty_group()
    u, r = _long_run(params, summary)
    reproduction, rate = disease.reproduction(u, r), disease.growth_rate(u, r)
    estimated: dict[str, float] = {}
    simulated: dict[str, float] = {}
    if reproduction > 1 and solution.peak > 0:
        estimated = _wave_estimates(disease, u, r, params.population)
        simulated = _wave_simulated(params, solution, reproduction)
    elif reproduction < 1 and rate < 0 and solution.peak * params.population > 1:
        estimated = {"days_to_die_out": math.log(solution.peak * params.population) / -rate}
        if summary["extinct_day"] is not None:
            simulated = {"days_to_die_out": summary["extinct_day"] - solution.peak_time}
    return {
        "u": u,
        "r": r,
        "reproduction": reproduction,
        "growth_rate": rate,
        "estimates": {
            name: {
                "estimate": value,
                "simulated": simulated.get(name),
                "error": value / simulated[name] - 1 if simulated.get(name) else None,
            }
            for name, value in estimated.items()
        },
    }


@analysis("size_by_r", _MODELS, SizeOptions, ignores=["days", "contacts_per_case"])
def size_by_r(scenario: Scenario, options: SizeOptions) -> Result:
    """The final size and the peak against R, estimated and simulated.

    Contacts set R, from day 0 on, and testing stays at its long-run rate.
    """
    params, solution = _ten_years(scenario.params)
    disease = params.disease()
    u, r = _long_run(params, system.summary(params, solution))
    highest = options.highest or min(100, max(5, math.ceil(1.1 * disease.reproduction(1.0, 0.0))))
    along = np.linspace(0, highest, options.points)
    unit = disease.reproduction(1.0, r)
    # Where almost nobody transmits, no number of contacts that a population could have reaches these R.
    tried = np.linspace(1, highest, options.runs + 1)[1:] if unit > 1e-3 else np.empty(0)
    outcomes = np.reshape([system.steady_outcome(params, level / unit, r) for level in tried], (-1, 2))
    return {
        "reproduction": along,
        "final_size": [final_size(level) for level in along],
        "peak": [disease.peak_estimate(level, r) if level > 1 else 0.0 for level in along],
        "simulated": {"reproduction": tried, "final_size": outcomes[:, 0], "peak": outcomes[:, 1]},
        "long_run_reproduction": u * unit,
    }
