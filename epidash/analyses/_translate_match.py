"""Adjusts a well-mixed epidemic until it infects as many as an outbreak does, and peaks on the same day.

Ages, seasons, imports and fading immunity each change a wave in ways that the papers' equations cannot. The fewest
numbers are moved that make up for it.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np
from scipy.optimize import least_squares

from epidash.analyses._translate_models import Picture, written
from epidash.models import registry
from epidash.solver import Array

Knob = Literal["reach", "spread", "cases", "pace"]
"""Factors on: the share not immune, at the same R now; R0; the infected of day 0; both durations."""

_FARTHEST: dict[Knob, float] = {"reach": 3.0, "spread": 1.2, "cases": 14.0, "pace": 1.0}  # As logarithms.
_SIZE, _DAYS = 0.01, 1.0  # What counts as a match.
_MOST_IMMUNE = 0.9999


class Target(NamedTuple):
    days: float
    infected_total: float
    peak_day: float | None


def outcome(picture: Picture, model: str) -> Target:
    found, params = registry.get(model), written(picture, model)
    solution = found.solve(params, np.array([picture.days]))
    total = found.columns(params, np.maximum(solution.samples, 0.0))["infected_total"][0]
    return Target(picture.days, float(total), solution.peak_time)


def _misses(picture: Picture, model: str, target: Target) -> list[float]:
    """In units of what counts as a match."""
    found, nobody = outcome(picture, model), 1e-9 / picture.population
    size = math.log((found.infected_total + nobody) / (target.infected_total + nobody)) / _SIZE
    return [size, 0.0 if target.peak_day is None else ((found.peak_day or 0.0) - target.peak_day) / _DAYS]


def _turned(picture: Picture, knobs: Sequence[Knob], logarithms: Array) -> Picture:
    factor = dict.fromkeys(_FARTHEST, 1.0) | dict(zip(knobs, np.exp(logarithms).tolist(), strict=True))
    immune = min(max(1 - (1 - picture.immune) * factor["reach"], 0.0), _MOST_IMMUNE)
    return replace(
        picture,
        immune=immune,
        r0=picture.r_now * factor["spread"] / (1 - immune),
        exposed=picture.exposed * factor["cases"],
        infectious=picture.infectious * factor["cases"],
        latent_days=picture.latent_days * factor["pace"],
        infectious_days=picture.infectious_days * factor["pace"],
    )


def _fitted(picture: Picture, model: str, target: Target, knobs: Sequence[Knob]) -> Picture:
    # The solver's first step is as long as its starting point, so the logarithms are counted from 1.
    def misses(point: Array) -> list[float]:
        return [*_misses(_turned(picture, knobs, point - 1), model, target), *(0.05 * (point - 1))]

    farthest = np.array([_FARTHEST[knob] for knob in knobs])
    all_at_risk = 1e-12 - math.log(1 - picture.immune)
    highest = np.where(np.array(knobs) == "reach", all_at_risk, farthest)
    found = least_squares(
        misses, np.ones(len(knobs)), bounds=(1 - farthest, 1 + highest), diff_step=[1e-4] * len(knobs), xtol=1e-5,
        ftol=1e-3, max_nfev=30, method="dogbox",
    )  # fmt: skip
    return _turned(picture, knobs, found.x - 1)


def matched(picture: Picture, model: str, target: Target, choices: Sequence[Sequence[Knob]]) -> Picture | None:
    """`picture` itself if it matches, else as turned by the first of `choices` that makes it."""
    picture = replace(picture, days=target.days)
    for knobs in ((), *choices):
        tried = _fitted(picture, model, target, knobs) if knobs else picture
        if max(map(abs, _misses(tried, model, target))) <= 1:
            return tried
    return None
