"""Whole situations to start from. Their places and options are invented."""

from typing import Any

from epidash.models._diseases import DISEASES
from epidash.models.model import Preset


def _option(**measure: Any) -> dict[str, Any]:
    return {"measures": [measure]}


_CAMPAIGN = {"kind": "vaccinate", "doses_per_day": 40_000, "efficacy": 0.8, "uptake": 0.8}

PRESETS = (
    Preset(
        "winter", "Seasonal influenza in a city", "Half of 500,000 people are immune, and few beds are free.",
        {"chosen": 1},
    ),
    Preset(
        "measles", "Measles in a small community", "One case among 5,000 people, of whom 85% are immune.",
        {
            **DISEASES["measles"].outbreak(), "population": 5000, "immune_share": 0.85, "cases_per_day": None,
            "reported_share": 0.8, "beds": 60, "icu_beds": 3, "days": 365, "chosen": 1,
            "options": [
                _option(kind="isolate", start=21, found_symptomatic=0.75, delay_days=3),
                _option(
                    kind="vaccinate", start=21, doses_per_day=25, efficacy=0.93, uptake=0.6,
                    only_unprotected=True,
                ),
            ],
        },
    ),
    Preset(
        "covid", "COVID-19 in an Italian region", "Whom to vaccinate first, or when to switch a lockdown on and off.",
        {
            **DISEASES["covid19"].outbreak(), "country": "ITA", "population": 5e6, "immune_share": 0.05,
            "cases_per_day": 100, "doubling_days": 10, "beds": 16_000, "beds_occupied_share": 0.75, "icu_beds": 300,
            "days": 365, "chosen": 1,
            "options": [
                _option(**_CAMPAIGN, order="oldest_first"),
                _option(**_CAMPAIGN),
                _option(kind="trigger", cut=0.6, on_cases=3000, off_cases=1000),
            ],
        },
    ),
)  # fmt: skip
