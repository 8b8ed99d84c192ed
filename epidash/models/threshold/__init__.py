"""`threshold`: SIR-X with measures that switch on at a level of cases (Carvalho, Cristiano, Rodrigues and Tonon)."""

from epidash.models.model import Model, Series
from epidash.models.threshold import _system
from epidash.models.threshold._params import ThresholdParams
from epidash.models.threshold._presets import PRESETS as _PRESETS

__all__ = ["MODEL", "ThresholdParams"]

MODEL = Model(
    "threshold",
    ThresholdParams,
    _system.solve,
    _system.columns,
    _system.summary,
    {
        "S": Series("Susceptible"),
        "I": Series("Infectious"),
        "R": Series("Recovered or shielded"),
        "X": Series("Ever quarantined", "cumulative"),
        "w": Series("Strength of measures", "factor"),
    },
    ("I",),
    _PRESETS,
    ("alpha", "beta", "kappa", "kappa0"),
    _system.figures,
)
