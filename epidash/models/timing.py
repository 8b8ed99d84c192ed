"""`timing`: cases with and without symptoms (SEIAR), for asking when to act and for how long."""

from epidash.models.model import Preset
from epidash.models.parallel import params as shared
from epidash.models.parallel.summary import parallel_model


class TimingParams(shared.SymptomParams):
    strategy: shared.Strategy = shared.strategy("finite")


_REGULATED = {"strategy": "regulated", "days": 600}

_PRESETS = (
    Preset("natural", "No measures", "The epidemic's natural course in Brasília.", {"strategy": "none"}),
    Preset(
        "permanent", "Permanent measures, three strengths",
        "Measures that never end can keep more people uninfected than any that do.", {"strategy": "permanent"},
        {"Just holding cases": {"q_rule": "hold"}, "85% of contacts kept": {"q_rule": "fixed", "q": 0.85}},
    ),
    Preset(
        "lengths", "Lockdowns of 30 to 120 days", "Past 90 days, a longer lockdown mainly delays the second wave.",
        {"days": 900}, {f"{length} days": {"t_end": 110 + length} for length in (30, 90, 120)},
    ),
    Preset(
        "starts", "The best start for an end on day 170", "Starting earlier is not always better.",
        {"t_start": 121.675}, {f"From day {start}": {"t_start": start} for start in (90, 105, 135)},
    ),
    Preset(
        "reviews", "Reviews every 1, 30 or 80 days", "Rarer reviews infect fewer people but last longer.",
        _REGULATED, {"Every day": {"period": 1}, "Every 80 days": {"period": 80}},
    ),
    Preset(
        "review-starts", "Reviews from different days", "An early start keeps the peak low, for years.",
        {**_REGULATED, "days": 1500}, {f"From day {start}": {"t_start": start} for start in (80, 95, 125)},
    ),
    Preset(
        "overlap", "Masks, with a lockdown on top", "Where two measures overlap, their effects multiply.",
        {
            "strategy": "schedule",
            "measures": [
                {"name": "Masks", "start": 90, "end": 220, "q": 0.85},
                {"name": "Lockdown", "start": 120, "end": 150, "q": 0.5},
            ],
        },
    ),
    Preset(
        "rebound", "A long, hard lockdown", "The infected fall far below one person, and the model rebounds.",
        {"q_rule": "fixed", "q": 0.1, "t_end": 500, "days": 1500},
    ),
)  # fmt: skip

MODEL = parallel_model(
    "timing",
    TimingParams,
    {"I": "With symptoms", "A": "Without symptoms"},
    _PRESETS,
    ("r_symptomatic", "asymptomatic_infectiousness", "infectious_days", "incubation_days"),
)
