"""Words, lines and settings that the answer and the panels share."""

from typing import Any, TypeAlias

from epidash.models.model import Run
from epidash.models.threshold import ThresholdParams
from epidash.models.threshold import _rounding as rounding
from epidash.models.threshold._params import LOWEST_LEVEL
from epidash.ui import palette
from epidash.ui.context import Context
from epidash.ui.figure import Figure

ThresholdContext: TypeAlias = Context[ThresholdParams]

THRESHOLD = "Threshold"
CAPACITY = "Hospital capacity"
YOUR_CHOICE = "Your choice"


def has_measures(params: ThresholdParams) -> bool:
    return params.kappa + params.kappa0 > 0


def baseline(context: ThresholdContext) -> Run | None:
    """The same epidemic without measures, unless that is what is shown."""
    if not (has_measures(context.params) and context.summary["spells"]):
        return None
    # With the rule's own values fixed, moving them keeps this run cached.
    return context.variant(kappa=0, kappa0=0, threshold=0.5, capacity=1, hysteresis=0)


def add_levels(figure: Figure, params: ThresholdParams) -> None:
    figure.hline(params.threshold, THRESHOLD, palette.MEASURES)
    figure.hline(params.capacity, CAPACITY, palette.INK, dash="longdash")


def set_threshold(params: ThresholdParams, threshold: float) -> dict[str, Any]:
    """The nearest allowed threshold. A margin that no longer fits under it shrinks in proportion."""
    threshold = max(LOWEST_LEVEL, min(threshold, rounding.down(params.capacity * (1 - 1e-9))))
    if params.hysteresis < threshold:
        return {"threshold": threshold}
    return {"threshold": threshold, "hysteresis": rounding.down(threshold * params.hysteresis / params.threshold, 2)}
