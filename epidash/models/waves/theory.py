"""Closed forms: the reproduction number, and the paper's conditions for a single peak."""

import math
from typing import NamedTuple

import numpy as np

from epidash.models.model import Columns
from epidash.models.waves.params import WavesParams
from epidash.solver import Array


class Condition(NamedTuple):
    """One of the sufficient conditions, with the two sides that it compares, if any."""

    name: str
    holds: bool
    value: float | None = None
    limit: float | None = None


def reproduction_number(params: WavesParams) -> float:
    """Infections per case at normal contacts, with everyone susceptible."""
    return _undivided(params) / params.groups


def _undivided(params: WavesParams) -> float:
    exits = params.exits
    carriers = params.a_a * params.beta_a / exits.carrier if params.has_carriers else 0.0
    survival = params.latent_rate / (params.latent_rate + params.death_rate) if params.has_latency else 1.0
    return survival * (params.beta_e + params.a_i * params.beta_i / exits.ill + carriers) / exits.exposed


def least_groups(params: WavesParams, contacts: float = 1.0) -> int:
    """The fewest groups with f·r0 below 1, at that level of contacts and allowing for the immune of day 0."""
    return math.floor(round(contacts * params._most_susceptible() * _undivided(params), 12)) + 1


def one_peak_bound(params: WavesParams) -> float:
    """What f multiplies in the condition on spread: r0 in `seir`, and the bound of Corollary 1 in `seair`.

    The paper bounds S by 1. Those who are immune on day 0 lower that bound, and this with it.
    """
    if params.variant == "seir":
        return params._most_susceptible() * reproduction_number(params)
    later = _ratio(params.a_i * params.beta_i + params.a_a * params.beta_a, params.gamma_i + params.mu)
    return params._most_susceptible() * _ratio(params.beta_e + later, params.groups * (params.a_i + params.a_a))


def one_peak_conditions(params: WavesParams) -> list[Condition]:
    """Together they guarantee at most one peak, at any horizon. The paper has none for a latent stage."""
    conditions = [
        Condition("no_latent_stage", not params.has_latency),
        Condition("no_births", params.birth_rate == 0, params.birth_rate, 0.0),
    ]
    if params.has_latency:
        return conditions
    if params.has_carriers:
        leaving = params.gamma_i + params.mu
        as_fast = params.gamma_a >= leaving or math.isclose(params.gamma_a, leaving, rel_tol=1e-12)
        ill, carriers = params._first_cases()
        first, most = params.a_i * carriers, params.a_a * ill
        conditions += [
            Condition("carriers_recover_first", as_fast, params.gamma_a, leaving),
            Condition("few_first_carriers", first <= most * (1 + 1e-12), first, most),
        ]
    spread = params.highest_contacts * one_peak_bound(params) if params.highest_contacts else 0.0
    return [*conditions, Condition("low_spread", spread < 1, spread, 1.0)]


def one_peak_guaranteed(params: WavesParams) -> bool:
    return all(condition.holds for condition in one_peak_conditions(params))


def running_test(params: WavesParams, curve: Columns) -> Array:
    """While this is below 1, a falling I cannot turn upwards: S·f·r0 in `seir`, Remark 6 in `seair`.

    It is NaN with a latent stage, which the paper has no test for, and where A/I is not known.
    """
    if params.variant == "seir":
        return curve["r_effective"]
    if params.has_latency or params.a_i == 0 or params.gamma_i + params.mu == 0:
        return np.full(len(curve["t"]), np.nan)
    with np.errstate(all="ignore"):
        unborn = (curve["t"] == 0) & (params.initial_infectious_share == 0)
        ratio = np.where(unborn, params.a_a / params.a_i, curve["A"] / curve["I"])  # Its limit, where both start at 0.
        later = params.a_i * (params.beta_i + params.beta_a * ratio) / (params.gamma_i + params.mu)
        test = curve["f"] / params.groups * curve["S"] * (params.beta_e + later) / (params.a_i + params.a_a)
    return np.where(np.isfinite(test), test, np.nan)


def _ratio(above: float, below: float) -> float:
    return above / below if below else math.inf
