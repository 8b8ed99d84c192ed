"""What the analyses of `feedback` share."""

import math

from epidash.models.feedback import FeedbackParams
from epidash.models.feedback._equilibria import unchecked_level
from epidash.models.feedback._params import EVERYONE

MODELS = ("feedback",)
DISPLAY = ("population", "start_date")
START = ("initial_susceptible_per_100k", "initial_exposed_per_100k", "initial_infectious_per_100k")
RULE = ("strategy", "v0", "i_max_per_100k", "half_level_per_100k", "points")
COURSE = (*DISPLAY, *START, "days", "stop_at_extinction")
"""The parameters that no equilibrium depends on."""

_ROUND = (1, 1.5, 2, 3, 4, 5, 6, 8, 10)


def rounded_up(value: float) -> float:
    """The next round number, so that a range stays put under small changes."""
    power = 10.0 ** math.floor(math.log10(value))
    return float(f"{power * next(step for step in _ROUND if step * power >= value * (1 - 1e-9)):.2g}")


def level_above(params: FeedbackParams, margin: float, *levels: float) -> float:
    """A round share infectious, with room for `levels` and for `margin` times the highest possible equilibrium."""
    highest = max(margin * unchecked_level(params), *levels, 1 / EVERYONE)
    return min(1.0, rounded_up(highest))
