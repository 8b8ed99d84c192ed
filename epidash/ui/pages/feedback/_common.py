"""The words, marks and comparison runs that the panels of /feedback share."""

from collections.abc import Sequence
from typing import Any

from epidash.models.feedback import FeedbackParams
from epidash.models.feedback._params import EVERYONE
from epidash.models.model import Run
from epidash.ui import palette
from epidash.ui.axis import Axis
from epidash.ui.context import Context
from epidash.ui.figure import Figure

Feedback = Context[FeedbackParams]

NOW = "Your choice"
STABLE, UNSTABLE = "Stable rest", "Unstable rest"
KEPT_APART = Axis.share("People kept apart, v", (0, 1.03))
OPPOSITE = {"decreasing": "increasing", "increasing": "decreasing"}


def unchecked(context: Feedback) -> Run | None:
    """The same epidemic without measures, unless that is what is shown."""
    if context.params.strategy == "none":
        return None
    # With the rule's own values fixed, moving them keeps this run cached.
    return context.variant(strategy="none", v0=0, i_max_per_100k=1, half_level_per_100k=1, points=())


def infections(context: Feedback, share: float) -> str:
    """A count of infections, which are not people: one person can have several."""
    return context.say.figure(share) if context.view.units == "people" else context.say.amount(share)


def rounded(value: float, low: float, high: float) -> float:
    """A clicked value, to three digits and within bounds."""
    return min(max(float(f"{value:.3g}"), low), high)


def start_at(susceptible: float | None, exposed: float, infectious: float) -> dict[str, Any]:
    """The parameters for a start given in shares, rounded, and cut back so that they fit the population."""
    start_i = rounded(infectious * EVERYONE, 0, EVERYONE)
    start_e = rounded(exposed * EVERYONE, 0, EVERYONE - start_i)
    start_s = None if susceptible is None else rounded(susceptible * EVERYONE, 0, EVERYONE - start_i - start_e)
    return {
        "initial_susceptible_per_100k": start_s,
        "initial_exposed_per_100k": start_e,
        "initial_infectious_per_100k": start_i,
    }


def mark_equilibria(figure: Figure, equilibria: Sequence[dict[str, Any]], x: str, y: str) -> None:
    """Filled where stable, hollow where not. `x` and `y` are keys of the analysis `equilibria`."""
    for stable, label in ((True, STABLE), (False, UNSTABLE)):
        if points := [point for point in equilibria if point["stable"] == stable]:
            across, up = ([point[key] for point in points] for key in (x, y))
            figure.points(across, up, label, palette.INK, hollow=not stable)
