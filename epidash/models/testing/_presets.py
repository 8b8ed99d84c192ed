"""The paper's examples."""

from epidash.models.model import Preset
from epidash.models.testing.protocols import LOCKDOWN, NO_MEASURES

# Each target's key, name, note and days shown, then (u, r) for distancing, testing and both.
_TARGETS = (
    ("strong", "Strong", "Each case infects well under one other.", 365, (0.177, 0), (1, 1.2), (0.461, 0.4)),
    (
        "mild",
        "Just enough",
        "Just under one infection per case: a slow fade.",
        1000,
        (0.24, 0),
        (1, 0.809),
        (0.6, 0.373),
    ),
    (
        "weak",
        "Too weak",
        "Over one infection per case: a lower, later wave.",
        1500,
        (0.32, 0),
        (1, 0.536),
        (0.634, 0.24),
    ),
)
_SEIR = {"asymptomatic_share": 1, "beta_a": 0.35, "gamma_a": 0.1, "u": 1, "r": 0, "t_start": 0, "ramp_days": 0}

PRESETS = (
    Preset("none", "No measures", "The epidemic's natural course.", NO_MEASURES),
    Preset("lockdown", "A six-week lockdown", "It ends before the last case does, so the wave only waits.", LOCKDOWN),
    *(
        Preset(f"{key}-{way}", f"{name}: {way}", note, {"u": u, "r": r, "days": days})
        for key, name, note, days, *settings in _TARGETS
        for way, (u, r) in zip(("distancing", "testing", "both"), settings, strict=True)
    ),
    Preset(
        "today", "From today's confirmed cases", "Change the count under “Population and time”.",
        {"initial_confirmed": 5000},
    ),
    Preset(
        "blind", "Tests that miss cases without symptoms", "Testing alone can then never stop the outbreak.",
        {"nu_a": 0, "u": 0.35, "days": 500},
    ),
    Preset("seir", "Plain SEIR", "One kind of case, and no measures.", _SEIR),
    Preset(
        "seir-third", "Plain SEIR, with R cut to a third", "Fewer contacts or shorter cases: the same final size.",
        {**_SEIR, "u": 1 / 3, "days": 1200},
    ),
)  # fmt: skip
