"""`testing`: distancing against test-and-quarantine (Das, Dhar, Goyal and Kundu)."""

from epidash.models.model import Model, Series
from epidash.models.testing import system
from epidash.models.testing._presets import PRESETS as _PRESETS
from epidash.models.testing.params import TestingParams

_SERIES = {
    "S": Series("Susceptible"),
    "E": Series("Incubating"),
    "I_a": Series("Infectious, without symptoms"),
    "I_p": Series("Infectious, before symptoms"),
    "U_a": Series("Recovered unnoticed", "cumulative"),
    "D_a": Series("Found by a test, without symptoms", "cumulative"),
    "U_p": Series("Confirmed on falling ill", "cumulative"),
    "D_p": Series("Found by a test, before symptoms", "cumulative"),
    "R": Series("Immune from the start"),
    "u": Series("Contacts kept", "factor"),
    "r": Series("Testing rate", "factor"),
    "r_effective": Series("Infections per case", "factor"),
    "confirmed": Series("Confirmed cases", "cumulative"),
    "new_confirmed": Series("Newly confirmed", "daily"),
    "tests_random": Series("Tests at random", "daily"),
    "tests_traced": Series("Tests with contact tracing", "daily"),
}

MODEL = Model(
    "testing",
    TestingParams,
    system.solve,
    system.columns,
    system.summary,
    _SERIES,
    ("E", "I_a", "I_p"),
    _PRESETS,
    ("beta_a", "beta_p", "sigma", "gamma_a", "gamma_p"),
    system.figures,
)
