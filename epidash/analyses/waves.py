"""The numbers behind the panels of `waves`."""

import math

import numpy as np

from epidash.analyses.registry import NoOptions, Result, analysis
from epidash.errors import InputError
from epidash.models import params as declare
from epidash.models.model import simulate
from epidash.models.params import MAX_DAYS, Params, Whole
from epidash.models.scenario import Scenario
from epidash.models.waves import outlook, theory
from epidash.models.waves.params import MAX_CONTACTS, MAX_GROUPS, WavesParams
from epidash.solver import Array, work

_MODELS = ("waves",)
_MAP_STEPS = 800_000  # The most that a map of automatic size aims to cost: about a sixth of a second.
_MAP_LIMIT = 2_000_000
_MOST_GROUP_POINTS = 30


class _MapOptions(Params):
    last_day: float | None = declare.number(None, 0, MAX_DAYS, "Last reopening", unit="day", null="Automatic")
    most_contacts: float = declare.number(1.5, 0.01, MAX_CONTACTS, "Most contacts", unit="× normal")
    points: Whole | None = declare.whole(None, 2, 120, "Points along each side", null="Automatic")


class _CarrierOptions(Params):
    points: Whole = declare.whole(51, 2, 1001, "Points", help="Evenly spaced from 0 to 1, ends included.")


class _GroupOptions(Params):
    most: Whole | None = declare.whole(None, 1, MAX_GROUPS, "Most groups", null="Automatic")


def _critical_contacts(params: WavesParams, susceptible: Array | float) -> Array:
    """The f at which S·f·r0 is 1."""
    with np.errstate(divide="ignore", over="ignore"):
        return np.asarray(np.divide(1.0, susceptible * theory.reproduction_number(params)))


@analysis("wave_outlook", _MODELS)
def _wave_outlook(scenario: Scenario, _: NoOptions) -> Result:
    """Every wave up to `counted_until`, past the horizon too, and S, S·f·r0 and the critical f at reopening."""
    params: WavesParams = scenario.params
    found = outlook.outlook(params)
    return {
        "waves": found.waves,
        "counted_until": outlook.last_day_counted(params),
        "unfinished": found.unfinished,
        "susceptible": float(found.susceptible),
        "r_effective": float(found.susceptible * params.f_after * theory.reproduction_number(params)),
        "critical_contacts": float(_critical_contacts(params, found.susceptible)),
    }


@analysis("one_peak", _MODELS)
def _one_peak(scenario: Scenario, _: NoOptions) -> Result:
    """Each condition for a single peak, and the running test with the day from which it stays below 1."""
    params: WavesParams = scenario.params
    curve = simulate(scenario.model, params).curve
    test = theory.running_test(params, curve)
    bound = 0.0 if params.has_latency else theory.one_peak_bound(params)
    return {
        "guaranteed": theory.one_peak_guaranteed(params),
        "conditions": [condition._asdict() for condition in theory.one_peak_conditions(params)],
        "contacts_limit": 1 / bound if bound else None,
        "t": curve["t"],
        "test": test,
        "below_from": _below_one_from(curve["t"], test),
    }


def _below_one_from(times: Array, values: Array) -> float | None:
    """None unless the last known value is below 1."""
    times, values = times[np.isfinite(values)], values[np.isfinite(values)]
    if len(values) == 0 or values[-1] >= 1:
        return None
    if values.max() < 1:
        return 0.0
    last = np.flatnonzero(values >= 1)[-1]
    return float(np.interp(1.0, values[[last + 1, last]], times[[last + 1, last]]))


@analysis("wave_map", _MODELS, _MapOptions, heavy=True, ignores=["t_end", "f_after"], warm_up={"points": 3})
def _wave_map(scenario: Scenario, options: _MapOptions) -> Result:
    """The number of waves over the contacts after reopening (rows) and the day of reopening (columns)."""
    params: WavesParams = scenario.params
    last = max(params.days, params.t_start) if options.last_day is None else options.last_day
    if last < params.t_start:
        raise InputError("last_day", f"The last reopening cannot come before measures start (day {params.t_start:g}).")

    def axes(points: int) -> tuple[Array, Array]:
        return np.linspace(params.t_start, last, points), np.linspace(0, options.most_contacts, points)

    def affordable() -> int:
        trial = 4
        return min(71, max(9, int(trial * math.sqrt(_MAP_STEPS / outlook.reopenings(params, *axes(trial)).steps))))

    with work.limit(_MAP_LIMIT):
        days, levels = axes(options.points or affordable())
        found = outlook.reopenings(params, days, levels)
    return {
        "t_end": days,
        "f_after": levels,
        "waves": found.waves.astype(int),
        "last_wave_day": found.last_day,
        "later_over_first": found.later_over_first,
        "critical_contacts": _critical_contacts(params, found.susceptible),
        "counted_until": outlook.last_day_counted(params),
    }


@analysis("carrier_sweep", _MODELS, _CarrierOptions)
def _carrier_sweep(scenario: Scenario, options: _CarrierOptions) -> Result:
    """The peak's height and day against the share a_a/(a_i + a_a) that has no symptoms, with the sum kept."""
    params: WavesParams = scenario.params
    if params.variant == "seir":
        raise InputError("variant", "In seir every case has symptoms. Choose another variant.")
    shares, total = np.linspace(0, 1, options.points), params.a_i + params.a_a
    varied = [params.model_copy(update={"a_a": total * share, "a_i": total * (1 - share)}) for share in shares.tolist()]
    heights, days = np.array([outlook.peak(each) for each in varied]).T
    return {
        "share": shares,
        "r0": [theory.reproduction_number(each) for each in varied],
        "peak_infectious": heights,
        "peak_day": np.where(heights > 0, days, np.nan),
    }


@analysis("group_sweep", _MODELS, _GroupOptions, ignores=["groups"])
def _group_sweep(scenario: Scenario, options: _GroupOptions) -> Result:
    """R, the peak and the ever infected for 1 to n groups, with the least n that brings R below 1."""
    params: WavesParams = scenario.params
    model, contacts = scenario.model, params.highest_contacts
    least = theory.least_groups(params, contacts)
    most = options.most or min(MAX_GROUPS, max(8, least + 2))
    groups = np.unique(np.r_[np.linspace(1, most, _MOST_GROUP_POINTS).round(), min(least, most)]).astype(int)
    varied = [params.model_copy(update={"groups": n}) for n in groups.tolist()]
    solutions = [model.solve(each, np.array([params.days])) for each in varied]
    r0 = np.array([theory.reproduction_number(each) for each in varied])
    return {
        "groups": groups,
        "r0": r0,
        "r_highest": contacts * r0 * params._most_susceptible(),
        "peak_infectious": [solution.peak for solution in solutions],
        "peak_day": [solution.peak_time for solution in solutions],
        "infected_total": model.columns(params, np.vstack([each.samples for each in solutions]))["infected_total"],
        "least_groups": theory.least_groups(params),
        "least_groups_throughout": least,
    }
