"""The paper's scenarios, and two that show what else a rule can do."""

from epidash.models.feedback._params import curve
from epidash.models.model import Preset

_FROM_300 = {"initial_infectious_per_100k": 300}
ALLEE = {"v0": 0.8, "immunity_days": 300, "initial_susceptible_per_100k": 60_000, "initial_exposed_per_100k": 800}
KINDS = {"i_max_per_100k": 250, "immunity_days": 300, "initial_exposed_per_100k": 100, "stop_at_extinction": True}
LATE = {
    **KINDS,
    "initial_susceptible_per_100k": 45_000,
    "initial_exposed_per_100k": 200,
    "initial_infectious_per_100k": 800,
}
WAVES = {"v0": 0.3, "i_max_per_100k": 1000, "days": 2000}

PRESETS = (
    Preset(
        "natural", "No measures, from one case", "How long immunity lasts hardly changes the first wave.",
        {"strategy": "none", "initial_infectious_per_100k": 0.002},
        {"Immune for 400 days": {"immunity_days": 400}, "Immune for life": {"immunity_days": None}},
    ),
    Preset(
        "constant", "Always the same, four strengths", "The two strongest end the epidemic; the others only lower it.",
        {**_FROM_300, "strategy": "constant", "v0": 0.3}, {f"{v:.0%} kept apart": {"v0": v} for v in (0.2, 0.5, 0.8)},
    ),
    Preset(
        "increasing", "Tighten as cases rise, three strengths", "Stronger measures lower the level, but never end it.",
        {**_FROM_300, "strategy": "increasing", "v0": 0.5, "immunity_days": 300},
        {f"Up to {v:.0%} kept apart": {"v0": v} for v in (0.3, 0.8)},
    ),
    Preset(
        "allee", "Tighten as cases fall, three levels", "Few cases die out while many persist: the Allee effect.",
        ALLEE, {f"No measures above {level} per 100,000": {"i_max_per_100k": level} for level in (50, 500)},
    ),
    Preset(
        "allee-50", "Tighten only when cases are rare", "Most starts never fall low enough for the measures to bite.",
        {**ALLEE, "i_max_per_100k": 50},
    ),
    Preset(
        "allee-500", "Tighten while cases are still common", "No endemic level is left, so every start dies out.",
        {**ALLEE, "i_max_per_100k": 500},
    ),
    Preset(
        "kinds", "All kinds at the same strength", "Tightening as cases fall takes a little longer, and asks less.",
        {**KINDS, "days": 100},
        {
            "Always the same": {"strategy": "constant"},
            "Tighten as cases rise": {"strategy": "increasing"},
            "Tighten below 500 per 100,000": {"i_max_per_100k": 500},
        },
    ),
    Preset("late", "Begun too late", "Cases never fall far enough for the measures to take hold.", LATE),
    Preset("waves", "Too weak: endless waves", "Easing as cases rise feeds each wave, and nothing ends it.", WAVES),
    Preset(
        "two-levels", "My own curve: two lasting levels", "The start decides at which of two levels cases settle.",
        {"strategy": "custom", "points": curve((0, 0.1), (120, 0.45), (300, 0))},
    ),
)  # fmt: skip
