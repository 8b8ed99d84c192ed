"""`feedback`: SEIRS with measures whose strength follows the number infectious (Mathematics 2023, 11, 2822)."""

from epidash.models.feedback import _system
from epidash.models.feedback._params import FeedbackParams
from epidash.models.feedback._presets import PRESETS as _PRESETS
from epidash.models.feedback._summary import summary as _summarise
from epidash.models.model import Model, Series

__all__ = ["MODEL", "FeedbackParams"]

_SERIES = {
    "S": Series("Susceptible"),
    "E": Series("Incubating"),
    "I": Series("Infectious"),
    "R": Series("Immune"),
    "v": Series("Share kept apart", "factor"),
    "r_effective": Series("Infections per case", "factor"),
    "infected_total": Series("Infections so far, with reinfections", "cumulative"),
}

MODEL = Model(
    "feedback", FeedbackParams, _system.solve, _system.columns, _summarise, _SERIES, ("E", "I"), _PRESETS,
    ("beta", "k", "alpha", "immunity_days"),
)  # fmt: skip
