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
_LEVELS_OF_R = (1.5, 2.5, 5.0)
_NOT_THE_DISEASE = (
    "u", "r", "trigger_cases", "t_start", "duration", "ramp_days", "contacts_per_case", "population", "days",
    "initial_exposed", "initial_confirmed", "initial_infectious", "immune_share",
)  # fmt: skip
_LEFT_OVER = 1e-4  # An epidemic has its final size once the infected are this share of all who ever were.


class SizeOptions(Params):
    highest: float | None = declare.number(None, 1.5, 100, "Highest R", null="Automatic")
    points: Whole = declare.whole(121, 2, 2000, "Points along the estimates")
    runs: Whole = declare.whole(10, 0, 50, "Simulated epidemics")


class _PopulationOptions(Params):
    points: Whole = declare.whole(7, 2, 50, "Populations", help="Evenly spaced in ln N, from a thousand to a billion.")


def _ten_years(params: TestingParams) -> tuple[TestingParams, Solution]:
    longest = params.model_copy(update={"days": MAX_DAYS})
    return longest, system.solve(longest, np.empty(0))


def _long_run(params: TestingParams, summary: Result) -> tuple[float, float]:
    """The u and r that hold in the end."""
    return (params.u, params.r) if params.duration is None and summary["control_start"] is not None else (1.0, 0.0)


def _wave_estimates(params: TestingParams, disease: Disease, u: float, r: float) -> dict[str, float]:
    """The paper's formulas, applied to the people who are not immune."""
    reproduction, rate, days = disease.reproduction(u, r), disease.growth_rate(u, r), disease.infectious_days(r)
    at_risk = params._not_immune()
    size, peak = at_risk * final_size(reproduction), at_risk * disease.peak_estimate(reproduction, r)
    # A start in mid-growth has made part of the way already.
    growth_left = max(1.0, at_risk * params.population / max(1.0, params.initial_infectious))
    estimates = {
        "final_size": size,
        "peak": peak,
        "days_to_peak": math.log(growth_left) / rate if rate > 0 else math.inf,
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
    if reproduction * end["S"] > params._not_immune():  # The wave is still to come.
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
    summary, disease = system.summary(params, solution), params._disease_now().without_empty_group()
    u, r = _long_run(params, summary)
    reproduction, rate = disease.reproduction(u, r), disease.growth_rate(u, r)
    estimated: dict[str, float] = {}
    simulated: dict[str, float] = {}
    if reproduction > 1 and solution.peak > 0:
        estimated = _wave_estimates(params, disease, u, r)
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
    disease = params._disease_now()
    u, r = _long_run(params, system.summary(params, solution))
    highest = options.highest or min(100, max(5, math.ceil(1.1 * disease.reproduction(1.0, 0.0))))
    along = np.linspace(0, highest, options.points)
    unit = disease.reproduction(1.0, r)
    # Where almost nobody transmits, no number of contacts that a population could have reaches these R.
    tried = np.linspace(1, highest, options.runs + 1)[1:] if unit > 1e-3 else np.empty(0)
    outcomes = np.reshape([system.steady_outcome(params, level / unit, r) for level in tried], (-1, 2))
    return {
        "reproduction": along,
        "final_size": [params._not_immune() * final_size(level) for level in along],
        "peak": [params._not_immune() * disease.peak_estimate(level, r) if level > 1 else 0.0 for level in along],
        "simulated": {"reproduction": tried, "final_size": outcomes[:, 0], "peak": outcomes[:, 1]},
        "long_run_reproduction": u * unit,
    }


@analysis("peak_time_by_population", _MODELS, _PopulationOptions, ignores=_NOT_THE_DISEASE, warm_up={"points": 2})
def _peak_time_by_population(scenario: Scenario, options: _PopulationOptions) -> Result:
    """The day of the peak from one case against the population, at three values of R, with the slope against ln N.

    Contacts set R, and nobody is immune or tested. The paper's rule gives the slope as 1/μ.
    """
    first_case = {"initial_exposed": 1.0, "initial_infectious": 0.0, "initial_confirmed": None, "immune_share": 0.0}
    params: TestingParams = scenario.params.model_copy(update=first_case)
    disease = params.disease().without_empty_group()
    populations, r0 = np.geomspace(1e3, 1e9, options.points), disease.reproduction(1.0, 0.0)
    lines = []
    for level in _LEVELS_OF_R if r0 > 1e-3 else ():
        places = (params.model_copy(update={"population": size}) for size in populations.tolist())
        days = np.array([system._under_steady_measures(place, level / r0, 0.0).peak_time for place in places])
        slope = np.polyfit(np.log(populations), days, 1)[0]
        rule = 1 / disease.growth_rate(level / r0, 0.0)
        lines.append({"reproduction": level, "peak_day": days, "slope": slope, "estimated_slope": rule})
    return {"population": populations, "lines": lines}
