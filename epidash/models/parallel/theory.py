"""Closed forms without measures."""

import math
from collections.abc import Collection

from epidash.models.parallel.params import Stage

_NEGLIGIBLE = 1e-300


def reproduction_number(stages: Collection[Stage]) -> float:
    return sum(stage.share * stage.r for stage in stages)


def s_star(stages: Collection[Stage]) -> float:
    """The susceptible share below which an outbreak can only weaken. Infinite where nobody transmits."""
    return _inverse(reproduction_number(stages))


def s_bar(stages: Collection[Stage]) -> float:
    """The susceptible share below which the infected decay exponentially."""
    spread = sum(stage.share * stage.r / stage.infectious_days for stage in stages)
    return _inverse(spread * max(stage.infectious_days for stage in stages))


def _inverse(value: float) -> float:
    return 1 / value if value > _NEGLIGIBLE else math.inf
