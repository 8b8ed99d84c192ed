"""How the answer and the panels read a scenario, so that they all say the same."""

import math
from typing import Any

from epidash.models.model import Run
from epidash.models.waves import WavesParams
from epidash.ui.context import Context
from epidash.ui.words import percent

WavesContext = Context[WavesParams]

CHOICE = "Your choice"
ILL = "Number ill at once"
PEAK = "Peak of illness"


def unrestricted(params: WavesParams) -> float:
    """The contacts of life with no measures. Fewer than normal before the measures are a measure too."""
    return params.f_before if params.f_before >= 1 else max(1.0, params.highest_contacts)


def has_measures(params: WavesParams) -> bool:
    return any(phase.contacts != unrestricted(params) for phase in params.phases)


def reopens(params: WavesParams) -> bool:
    """Whether contacts rise at `t_end`."""
    *earlier, last = params.phases
    return bool(earlier) and last.contacts > earlier[-1].contacts


def spells(params: WavesParams) -> list[tuple[float, float]]:
    return [(params.t_start if params.f_before >= 1 else 0.0, params.t_end)] if has_measures(params) else []


def baseline(context: WavesContext) -> Run | None:
    """The same epidemic with unrestricted contacts throughout, unless that is what is shown."""
    if not has_measures(context.params):
        return None
    level = unrestricted(context.params)
    return context.variant(f_before=level, f_during=level, f_after=level, t_start=0, t_end=0)


def outlook(context: WavesContext) -> dict[str, Any]:
    return context.analyse("wave_outlook")


def just_below(limit: float) -> float:
    """The highest level of two significant figures that is under `limit`."""
    if limit < 1e-9:
        return 0.0
    decimals = 1 - math.floor(math.log10(limit))
    return round((math.ceil(round(limit * 10.0**decimals, 9)) - 1) / 10.0**decimals, decimals)


def of_normal(contacts: float) -> str:
    return f"{percent(contacts)} of normal"


def day_step(params: WavesParams) -> float:
    """How finely a drag or a click sets a day."""
    return 0.1 if params.days <= 60 else 1
