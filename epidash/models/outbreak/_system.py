"""Gives the flows a scenario's numbers, and turns its measures into a timetable."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from epidash.flows._program import Change, Program
from epidash.models.outbreak._countries import mixing
from epidash.models.outbreak._flows import Shape, program_for
from epidash.models.outbreak._measures import Measure
from epidash.models.outbreak._params import OutbreakParams
from epidash.models.outbreak._start import Start, by_age, report_delay
from epidash.solver import Array

_QUICKEST_CAMPAIGN = 1e-5  # Days. With more doses than people it takes this second, which the clock can still resolve.


@dataclass(frozen=True)
class Setup:
    program: Program
    state: Array
    p: Array


def set_up(params: OutbreakParams, start: Start, measures: Sequence[Measure], in_people: bool = False) -> Setup:
    """In shares of the population, or `in_people` for runs by chance. Those count reports only for a trigger."""
    bands, everyone = mixing(params.country), params.population if in_people else 1.0
    active = [measure for measure in measures if measure.end is None or measure.end > measure.start]
    triggers = [measure for measure in active if measure.kind == "trigger" and measure.cut > 0]
    campaigns = [m for m in active if m.kind == "vaccinate" and min(m.doses_per_day, m.efficacy, m.uptake) > 0]
    shape = Shape(
        len(bands.shares), params.season_strength > 0, params.immunity_days is not None, params.imports_per_day > 0,
        report_delay(params) > 0 and (bool(triggers) or not in_people), len(campaigns),
        tuple(trigger.setting for trigger in triggers),
    )  # fmt: skip
    values: dict[str, Any] = {
        "beta": start.beta,
        "sigma": 1 / params.latent_days,
        "gamma": 1 / params.infectious_days,
        "chi": params.asymptomatic_share,
        "xi": params.asymptomatic_infectiousness,
        "omega": 1 / (params.immunity_days or math.inf),
        "swing": params.season_strength,
        "season_peak": params.season_peak_day,
        "imports": params.imports_per_day / params.population,
        "report_delay": report_delay(params),
        "reported_share": params.reported_share,
    }
    values |= _meetings(params.country, everyone)

    dated = [measure for measure in active if measure.kind in ("contacts", "isolate")]
    values |= _in_force(params, ())
    changes = [
        Change(t, name, value)
        for t in {t for measure in dated for t in (measure.start, measure.end) if t is not None}
        for name, value in _in_force(params, [measure for measure in dated if measure.holds(t)]).items()
    ]
    for k, trigger in enumerate(triggers):
        on, off = (cases * (everyone / params.population) for cases in (trigger.on_cases, trigger.off_cases))
        # Today's cases, typed as the level, must count as reached however the start was rounded.
        values |= {f"cut_{k}": trigger.cut, f"on_{k}": on, f"off_{k}": off, f"armed_{k}": 0.0}
        if trigger.start == 0 and trigger.on_cases == params.cases_per_day:
            values[f"on_{k}"] = max(on * (1 - 1e-12), (on + off) / 2)
        changes += [Change(trigger.start, f"armed_{k}", 1), Change(trigger.end or math.inf, f"armed_{k}", 0)]
    for k, campaign in enumerate(campaigns):
        values[f"all_protected_{k}"] = math.inf
        changes += _protection(params, campaign, f"all_protected_{k}")

    program = program_for(shape)
    state = {**start.state, "total": start.infected}
    people = np.concatenate([state[name] for name in program.declaration.compartments]) * everyone
    return Setup(program, people, program.pack(values, changes))


@lru_cache(maxsize=32)
def _meetings(country: str | None, everyone: float) -> dict[str, Any]:
    bands = mixing(country)
    values = {
        f"contacts_{name}": (matrix / (bands.shares * everyone)).T.ravel() for name, matrix in bands.contacts.items()
    }
    return values | {f"part_{name}": part for name, part in bands.part_of_contacts.items()}


def prevented(params: OutbreakParams, measure: Measure, found: float) -> float:
    """The share of those cases' transmission that isolating `found` of them prevents."""
    return found * math.exp(-measure.delay_days / params.infectious_days)


def _in_force(params: OutbreakParams, measures: Sequence[Measure]) -> dict[str, float]:
    cuts = [measure for measure in measures if measure.kind == "contacts" and measure.cut > 0]
    values = {
        f"kept_{setting}": math.prod((1 - cut.cut for cut in cuts if cut.setting in ("all", setting)), start=1.0)
        for setting in mixing(params.country).contacts
    }
    for name, found in (("isolation_I", "found_symptomatic"), ("isolation_A", "found_asymptomatic")):
        shares = [prevented(params, m, getattr(m, found)) for m in measures if m.kind == "isolate"]
        values[name] = sum(share / (1 - share) for share in shares) / params.infectious_days
    return values | {"dated_cut": float(bool(cuts))}


def rounds(params: OutbreakParams, campaign: Measure) -> list[tuple[float, float, float]]:
    """For each band, youngest first: its people in the pool, the day its doses begin, and the days they take."""
    pools = mixing(params.country).shares * params.population
    if campaign.only_unprotected:
        pools = pools * (1 - np.array(by_age(params, "immune_share")))
    lengths = pools * campaign.uptake / campaign.doses_per_day
    if campaign.order == "everyone":
        return [(pool, campaign.start, float(lengths.sum())) for pool in pools.tolist()]
    return [
        (float(pool), campaign.start + float(lengths[band + 1 :].sum()), float(lengths[band]))
        for band, pool in enumerate(pools)
    ]


def doses(params: OutbreakParams, campaign: Measure, by_day: float) -> float:
    """The people that a campaign has vaccinated by then."""
    if campaign.doses_per_day == 0:
        return 0.0
    done = max(first + length for _, first, length in rounds(params, campaign))
    last = min(done, by_day, math.inf if campaign.end is None else campaign.end)
    return campaign.doses_per_day * max(0.0, last - campaign.start)


def _protection(params: OutbreakParams, campaign: Measure, name: str) -> Iterator[Change]:
    for band, (pool, first, length) in enumerate(rounds(params, campaign)):
        length = max(length, _QUICKEST_CAMPAIGN)
        last = min(first + length, campaign.end or math.inf)
        if pool > 0 and first < last:
            felt = first + campaign.protection_days
            yield Change(felt, name, felt + length / campaign.uptake / campaign.efficacy, band)
            yield Change(last + campaign.protection_days, name, math.inf, band)
