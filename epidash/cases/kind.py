"""Telling new cases from a running total."""

import numpy as np
from numpy.typing import NDArray

from epidash.cases import words
from epidash.cases.choices import Account

_KINDS = {"new": "new cases", "cumulative": "a running total"}


def decide(values: NDArray[np.float64], header: str, chosen: str | None, account: Account) -> str:
    """`new` or `cumulative`, from the header and the values in date order. Asks where they leave doubt."""
    question = "The counts could be new cases or a running total. Which are they?"
    return account.decide("kind", chosen or _evident(values, header), question, _KINDS)


def _evident(values: NDArray[np.float64], header: str) -> str | None:
    shape = _shape(values)
    if header in words.CUMULATIVE:
        return None if shape == "new" and not _mostly_rises(values[values != 0]) else "cumulative"
    if header in words.NEW:
        return None if shape == "cumulative" and len(values) >= 60 else "new"
    if header in words.TOTAL and shape != "new":
        return "cumulative"
    return shape


def _mostly_rises(values: NDArray[np.float64]) -> bool:
    steps = np.diff(values)
    return bool((steps < 0).sum() <= max(1, 0.25 * (steps != 0).sum()))


def _shape(values: NDArray[np.float64]) -> str | None:
    """What the values alone show. A short or steep rise shows nothing: new cases rise like that too."""
    if values.min() < 0:
        return "new"
    if _is_running_total(values[values != 0]):
        return "cumulative"
    steps = np.diff(values)
    if not steps.any():
        return "new"
    rise, fall = steps[steps > 0].sum(), -steps[steps < 0].sum()
    return None if _mostly_rises(values) and fall <= 0.1 * rise else "new"


def _is_running_total(values: NDArray[np.float64]) -> bool:
    if len(values) < 20:
        return False
    steps = np.diff(values)
    falls = int((steps < 0).sum())
    # Revisions may be many where they are small.
    revisions = 0.2 if -steps[steps < 0].sum() <= 0.02 * steps[steps > 0].sum() else 0.1
    steady = falls == 0 or (len(values) >= 40 and falls <= revisions * (steps != 0).sum())
    third = len(values) // 3
    slowed = len(values) >= 60 or values[-1] < values[-1 - third] * 1.07**third
    uneven = (np.diff(steps) < 0).sum() >= 3
    return bool(steady and slowed and uneven and values[-1] >= 0.7 * values.max())
