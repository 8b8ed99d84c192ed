"""The reference cases, and seeded scenarios such as a health department might enter."""

import json
from pathlib import Path

import numpy as np

from epidash.errors import InputError
from epidash.models.outbreak._countries import countries
from epidash.models.scenario import Scenario

CASES = {case["name"]: case for case in json.loads(Path(__file__).with_name("cases.json").read_text())}


def case(name, **changes):
    return Scenario.from_document(CASES[name]["scenario"]).changed(**changes)


def one_option(*measures):
    return {"options": [{"name": "Option", "measures": list(measures)}], "chosen": 1}


def _measure(rng, population, has_country):
    kind, start = str(rng.choice(["contacts", "trigger", "isolate", "vaccinate", "beds"])), rng.uniform(0, 60)
    cut = {
        "cut": rng.uniform(0, 0.8),
        "setting": str(rng.choice(["all", "school", "work", "other"][: 1 + 3 * has_country])),
    }
    level = population * 10 ** rng.uniform(-4.5, -3)
    own = {
        "contacts": cut,
        "trigger": {**cut, "on_cases": level, "off_cases": level * rng.uniform(0.2, 0.8)},
        "isolate": {
            "found_symptomatic": rng.random(), "found_asymptomatic": rng.random(), "delay_days": rng.uniform(1, 4),
        },
        "vaccinate": {
            "doses_per_day": population * 10 ** rng.uniform(-3, -1), "efficacy": rng.uniform(0.2, 0.99),
            "uptake": rng.uniform(0.1, 1), "order": str(rng.choice(["everyone", "oldest_first"])),
            "protection_days": rng.uniform(0, 20), "only_unprotected": bool(rng.random() < 0.5),
        },
        "beds": {"beds": population * 1e-4},
    }[kind]  # fmt: skip
    return {"kind": kind, "start": start, "end": None if rng.random() < 0.3 else start + rng.uniform(1, 80), **own}


def seeded(seed):
    rng = np.random.default_rng(seed)

    def sometimes(value, otherwise=0):
        return value if rng.random() < 0.5 else otherwise

    while True:
        population, country = 10 ** rng.uniform(4, 8), sometimes(str(rng.choice(list(countries()))), None)
        values = {
            "r0": rng.uniform(1.1, 5), "latent_days": rng.uniform(1, 10), "infectious_days": rng.uniform(1.5, 8),
            "asymptomatic_share": sometimes(rng.random()), "immunity_days": sometimes(rng.uniform(60, 600), None),
            "season_strength": sometimes(rng.uniform(0, 0.5)), "season_peak_day": rng.uniform(0, 365),
            "population": population, "country": country, "immune_share": rng.uniform(0, 0.5),
            "cases_per_day": sometimes(population * 1e-5, None), "doubling_days": sometimes(rng.uniform(4, 20), None),
            "report_delay_days": sometimes(rng.uniform(1, 8)), "imports_per_day": sometimes(rng.uniform(0, 3)),
            "days": 200, **one_option(*(_measure(rng, population, bool(country)) for _ in range(rng.integers(1, 6)))),
        }  # fmt: skip
        try:
            return Scenario.of("outbreak", values)
        except InputError:
            continue
