"""`waves`: contagious incubation, carriers and second waves (G. Oliveira, medRxiv 10.1101/2020.04.14.20065128)."""

from epidash.models.model import Model, Series
from epidash.models.waves import _system
from epidash.models.waves._presets import PRESETS
from epidash.models.waves.params import WavesParams

__all__ = ["MODEL", "WavesParams"]

MODEL = Model(
    "waves",
    WavesParams,
    _system.solve,
    _system.columns,
    _system.summary,
    {
        "S": Series("Susceptible"),
        "E0": Series("Latent"),
        "E": Series("Incubating"),
        "I": Series("With symptoms"),
        "A": Series("Carriers"),
        "R": Series("Recovered or immune"),
        "deaths": Series("Died of the disease", "cumulative"),
        "f": Series("Contacts, against normal", "factor"),
        "r_contacts": Series("Infections per case if nobody were immune", "factor"),
        "r_effective": Series("Infections per case", "factor"),
    },
    ("E0", "E", "I", "A"),
    PRESETS,
    ("beta_e", "beta_i", "a_i", "gamma_i", "f_after"),
    _system.figures,
)
