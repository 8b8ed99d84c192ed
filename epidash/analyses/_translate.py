"""An outbreak's disease, people and day 0 as a scenario of a paper's model, with what that model cannot hold."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np

from epidash.analyses._translate_match import Knob, Target, matched, outcome
from epidash.analyses._translate_models import Picture, written
from epidash.analyses.registry import Result, analysis
from epidash.models import params as declare
from epidash.models import registry
from epidash.models.outbreak import OutbreakParams
from epidash.models.outbreak._course import Course, Trial
from epidash.models.outbreak._start import by_age, start_of
from epidash.models.params import Params
from epidash.models.scenario import Scenario

_OF_AGES: tuple[tuple[Knob, ...], ...] = (("reach",), ("reach", "spread"), ("reach", "cases"))
_OF_TIME: tuple[tuple[Knob, ...], ...] = (("spread",), ("cases",), ("spread", "cases"), ("spread", "pace"))
_EVERY: tuple[tuple[Knob, ...], ...] = (("reach", "spread", "cases", "pace"),)
_MAIN_WAVE = 0.8  # One wave can stand for the whole run while it has this share of the infections.
_TROUGH, _EBB = 0.9, 0.25  # As shares of the highest level so far.
_UNUSED = {"options": (), "chosen": 0, "observed": "", "observed_from": 0, "place": "", "disease": "own"}


class _Options(Params):
    model: Literal["timing", "isolation", "stages", "testing", "waves", "threshold", "feedback"] = declare.choice(
        "timing", {name: name for name in registry._PAPERS}, "Model"
    )


@dataclass(frozen=True)
class _Source:
    """The outbreak with nothing done."""

    params: OutbreakParams
    plain: Picture
    """With the same R on day 0, and nothing made up for."""
    whole: Target
    one_wave: bool
    parts: list[Target]
    """Up to the trough after the highest wave, up to that after the first, and until the first has ebbed."""
    shares: dict[str, float]
    """Those admitted and dying, averaged over the infections."""


@lru_cache(maxsize=16)
def _source(params: OutbreakParams) -> _Source:
    start = start_of(params)
    trial = Trial.of(params, start, (), params.days)
    course, summary = trial.course, trial.summary
    infected = course.bands("total")[-1]
    weights = infected if infected.sum() > 0 else None
    shares = {
        name: float(np.average(by_age(params, name), weights=weights)) for name in ("admission_share", "death_share")
    }
    immune, exposed = min(float(start.state["R"].sum()), 0.9999), float(start.state["E"].sum())
    imported = params.imports_per_day / params.population * (1 - immune)
    stay = (1 - params.icu_share) * params.stay_days + params.icu_share * params.icu_days
    bearable = max(params.free_beds, 1e-3) / params.population / max(shares["admission_share"] * stay, 1e-12)
    plain = Picture(
        start.r_now / (1 - immune) if start.r_now else start.r0, params.latent_days, params.infectious_days,
        params.asymptomatic_share, params.asymptomatic_infectiousness, params.immunity_days, immune,
        exposed + imported * (params.latent_days + params.infectious_days), float(start.infected.sum()) - exposed,
        shares["death_share"], bearable, params.population, params.days,
    )  # fmt: skip
    whole = Target(params.days, summary["infected_total"], summary["peak_day"])
    return _Source(params, plain, whole, *_waves(course), shares)


def _waves(course: Course) -> tuple[bool, list[Target]]:
    level, total = (course.bands("I") + course.bands("A")).sum(axis=1), course.bands("total").sum(axis=1)
    falls = np.diff(level) < 0
    lowest = 1 + np.flatnonzero(falls[:-1] & ~falls[1:])
    troughs = lowest[level[lowest] < _TROUGH * np.maximum.accumulate(level)[lowest]]
    ebbed = np.flatnonzero(level < _EBB * np.maximum.accumulate(level))
    ends = dict.fromkeys(int(days[0]) for days in (troughs[troughs > level.argmax()], troughs, ebbed) if len(days))
    main = total[troughs[0] if len(troughs) else -1] >= _MAIN_WAVE * total[-1]
    return bool(main), [Target(float(end), float(total[end]), float(level[:end].argmax())) for end in ends]


@lru_cache(maxsize=32)
def _well_mixed(params: OutbreakParams, model: str) -> tuple[Picture, Target | None]:
    """The picture that `model` runs, and what it then matches, if anything."""
    source = _source(params)
    choices = (*_OF_AGES, *_OF_TIME, *_EVERY) if params.country else (*_OF_TIME, *_EVERY)
    for target in [source.whole] * (source.one_wave or model == "feedback") + source.parts:
        if picture := matched(source.plain, model, target, choices):
            return picture, target
    return source.plain, None


def _picture_for(params: OutbreakParams, model: str) -> tuple[Picture, Target | None]:
    """Most models have the same equations with no measures, and so share one match."""
    picture, target = _well_mixed(params, "feedback" if model == "feedback" and params.immunity_days else "timing")
    if target is None:
        return picture, None
    if model == "threshold":
        found = matched(picture, model, target._replace(peak_day=None), [("pace",), ("cases",), ("spread",), *_EVERY])
    else:
        found = matched(picture, model, target, (*_OF_TIME, *_EVERY))
    return (found, target) if found else (picture, None)


def _left_out(params: OutbreakParams, model: str) -> Iterator[str]:
    if params.country:
        yield "It has no ages: everyone mixes alike, and the shares admitted and dying are averages over the infected."
    if params.season_strength:
        yield "It has no seasons, so transmission stays level all year."
    if params.imports_per_day:
        yield "It has no infections from outside, so more are infected on day 0 in their place."
    if params.immunity_days and model != "feedback":
        yield "Its immunity lasts for life, so the disease cannot return as immunity fades."
    if model == "threshold":
        yield (
            "It has no latent stage: all the infected count as infectious, for as long as gives the same growth. "
            "Its peak is higher, and can come on another day."
        )
        yield "Its capacity is the number infected at once that would fill your free beds if it lasted for weeks."
    if model in ("threshold", "feedback") and params.asymptomatic_share:
        yield "It has one kind of case, the average of those with and without symptoms."
    if model == "testing":
        yield "It confirms a case with symptoms when that stops being infectious, whatever share of yours is reported."


def _percent(share: float) -> str:
    return f"{100 * share:.3g}%"


def _adjusted(source: _Source, picture: Picture, target: Target | None, model: str) -> Iterator[str]:
    plain, whole, r0 = source.plain, source.whole, start_of(source.params).r0
    if target is None:
        found = outcome(picture, model)
        yield (
            f"It cannot follow your outbreak closely. With no measures it infects {_percent(found.infected_total)} and "
            f"peaks on day {found.peak_day:.0f}, against {_percent(whole.infected_total)} and day {whole.peak_day:.0f}."
        )
    elif target.days < whole.days:
        yield f"It follows your outbreak only until day {target.days:.0f}, and has none of the waves after that."
    if _percent(picture.immune) != _percent(plain.immune):
        yield (
            f"To infect as many as your outbreak, it counts {_percent(picture.immune)} as immune or out of reach, in "
            f"place of {_percent(plain.immune)}."
        )
    if f"{picture.r0:.3g}" != f"{r0:.3g}":
        yield f"To follow the same course, its R0 is {picture.r0:.3g} in place of {r0:.3g}."
    before, after = (each.exposed + each.infectious for each in (plain, picture))
    if not math.isclose(before, after, rel_tol=0.005):
        yield f"To follow the same course, it starts with {after / before:.3g} times as many infected."
    if not math.isclose(picture.latent_days, plain.latent_days, rel_tol=0.005):
        yield f"To follow the same course, each case lasts {picture.latent_days / plain.latent_days:.3g} times as long."


@analysis("translate", ["outbreak"], _Options, ignores=list(_UNUSED))
def _translate(scenario: Scenario, options: _Options) -> Result:
    """A paper's model for the same disease, people and day 0, with no measures, and notes on what it cannot hold.

    `adjusted` says whether numbers were moved to make up for that. `severity` has the shares admitted and dying,
    averaged over the ages of the infected. `bearable_infections` is the share infected a day that would keep the free
    beds full.
    """
    params = scenario.params.model_copy(update=_UNUSED)
    source, (picture, target) = _source(params), _picture_for(params, options.model)
    translated = written(picture, options.model).model_copy(update={"start_date": params.start_date})
    adjusted = list(_adjusted(source, picture, target, options.model))
    return {
        "scenario": Scenario(registry.get(options.model), translated).document(),
        "notes": [*_left_out(params, options.model), *adjusted],
        "adjusted": bool(adjusted),
        "severity": source.shares,
        "bearable_infections": source.plain.bearable,
    }
