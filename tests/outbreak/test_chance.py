"""Outbreaks by chance against the exact law of the jump chain, a plain simulation and the equations."""

import math
import random

import numpy as np
import pytest
from scipy import stats

from epidash import service
from epidash.errors import TooMuchWorkError
from epidash.solver import work
from tests.outbreak.scenarios import case, one_option, seeded

MEASLES = "measles, one case"


def chance(scenario, **options):
    return service.analyse("chance", scenario, options)


def exact_law(susceptible, r_each):
    """The chance of each number of further cases after one. A latent stage does not change it."""
    law, reach = np.zeros(susceptible + 1), np.zeros(susceptible + 3)
    reach[1] = 1
    for further in range(susceptible + 1):
        infects = r_each * (susceptible - further) / (1 + r_each * (susceptible - further))
        for cases in range(further + 1, 0, -1):
            reach[cases - 1] += reach[cases] * (1 - infects)
        law[further], reach = reach[0], np.r_[0, 0, reach[1:-1] * infects]
    return law


def assert_follows(sizes, law):
    """Kolmogorov-Smirnov, with each whole number spread evenly over its share of the law."""
    further = np.array(sizes) - 1
    spread = law.cumsum()[further] - law[further] * np.random.default_rng(0).random(len(further))
    assert stats.kstest(spread, "uniform").pvalue > 0.01


def test_the_oracle_gives_the_known_law():
    law = exact_law(749, 12 / 5000)
    assert (law[0], law[100:].sum()) == pytest.approx((0.35745, 0.44041), abs=5e-6)
    assert np.average(np.arange(100, 750), weights=law[100:]) == pytest.approx(546.35, abs=0.005)


@pytest.mark.parametrize("found", [0, 0.4])
def test_sizes_follow_the_exact_law_also_under_isolation(found):
    isolation = one_option({"kind": "isolate", "found_symptomatic": found, "delay_days": 4})
    result = chance(case(MEASLES, days=3650, **isolation), runs=10_000, threshold=101)
    law = exact_law(749, 12 * (1 - found * math.exp(-4 / 9)) / 5000)
    assert_follows(result["sizes"], law)
    assert result["outbreak_probability"] == pytest.approx(law[100:].sum(), abs=0.015)


def test_a_school_has_the_known_chance_of_ten_further_cases():
    result = chance(case(MEASLES, population=500, r0=15, days=3650), runs=40_000, threshold=11)
    assert result["outbreak_probability"] == pytest.approx(exact_law(74, 15 / 500)[10:].sum(), abs=0.0075)


def by_thinning(rng, transmission, vaccination, imports=0.0, days=250):
    """Measles among 300 of whom 75 are not immune, with rates bounded by their highest values."""
    s, e, i, total, t = 74, 1, 0, 1, 0.0
    while e + i or imports:
        bound = (2 * 12 / 9 * i + imports) * s / 300 + e / 11 + i / 9 + 0.05 * s
        if not bound or (t := t + rng.expovariate(bound)) > days:
            break
        pick = bound * rng.random()
        if (pick := pick - (transmission(t) * 12 / 9 * i + imports) * s / 300) < 0:
            s, e, total = s - 1, e + 1, total + 1
        elif (pick := pick - e / 11) < 0:
            e, i = e - 1, i + 1
        elif (pick := pick - i / 9) < 0:
            i -= 1
        elif pick < vaccination(t) * s:
            s -= 1
    return total


CAMPAIGN = {"kind": "vaccinate", "start": 10, "doses_per_day": 6, "efficacy": 0.9, "uptake": 0.7, "protection_days": 5}


@pytest.mark.parametrize(
    ("changes", "rates"),
    [
        (one_option({"cut": 0.7, "start": 40.5, "end": 120}), (lambda t: 0.3 if 40.5 <= t < 120 else 1, lambda t: 0)),
        (one_option(CAMPAIGN), (lambda t: 1, lambda t: 0.018 / (1 - 0.018 * (t - 15)) if 15 <= t < 50 else 0)),
        (
            {"season_strength": 0.9, "season_peak_day": -70, "imports_per_day": 0.05},
            (lambda t: 1 + 0.9 * math.cos(2 * math.pi * (t + 70) / 365.25), lambda t: 0, 0.05),
        ),
    ],
    ids=["a cut midway", "a campaign", "seasons and imports"],
)
def test_changing_rates_agree_with_an_independent_simulation(changes, rates):
    rng = random.Random(1)
    sizes = chance(case(MEASLES, population=300, immune_share=0.75, days=250, **changes), runs=10_000)["sizes"]
    assert stats.ks_2samp(sizes, [by_thinning(rng, *rates) for _ in range(3000)]).pvalue > 0.01


@pytest.mark.parametrize("start", [{}, {"cases_per_day": None, "initial_cases": 50, "days": 600}], ids=str)
def test_fifty_million_people_end_where_the_equations_do(start):
    scenario = case("ITA, nothing done", population=5e7, **start)
    mean = np.mean(chance(scenario, runs=40)["sizes"]) / 5e7
    assert mean == pytest.approx(service.run(scenario).summary["infected_total"], abs=0.0003)


@pytest.mark.parametrize("seed", range(12))
def test_with_very_many_people_every_measure_acts_as_in_the_equations(seed):
    params = seeded(seed).params
    scale, option = 1e10 / params.population, params.options[0].model_dump()
    for measure in option["measures"]:
        measure |= {key: measure[key] * scale for key in ("on_cases", "off_cases", "doses_per_day") if key in measure}
    scenario = seeded(seed).changed(population=1e10, cases_per_day=1e5, imports_per_day=0, options=[option])
    mean = np.mean(chance(scenario, runs=4)["sizes"]) / 1e10
    assert mean == pytest.approx(service.run(scenario).summary["infected_total"], rel=0.01)


def test_a_seed_gives_the_same_runs_whatever_their_number_and_horizon():
    short, long = (chance(case(MEASLES, days=days), runs=runs, seed=5) for days, runs in ((100, 30), (400, 60)))
    assert short["drawn"]["infected"] == [run[:101] for run in long["drawn"]["infected"]]
    assert long["sizes"] == chance(case(MEASLES, days=400), runs=99, seed=5, drawn=0)["sizes"][:60]
    assert long["sizes"] != chance(case(MEASLES, days=400), runs=60, seed=6)["sizes"]
    for day, run in zip(long["gone_day"], long["drawn"]["infected"], strict=False):
        assert run[-1] > 0 if day is None else run[math.floor(day)] > 0 == run[math.ceil(day)]


def test_first_cases_are_whole_people_dealt_over_the_ages():
    result = chance(case(MEASLES, country="KEN", initial_cases=3), runs=20)
    assert {run[0] for run in result["drawn"]["infected"]} == {3}


def test_all_options_get_the_runs_of_each_alone():
    scenario = case("measles, isolation")
    together = service.analyse("chances", scenario, {"runs": 50})
    assert together["runs"] == 50
    for chosen, option in enumerate(together["options"]):
        assert option == {"name": option["name"], **chance(scenario.changed(chosen=chosen), runs=50)}


def test_too_many_runs_are_refused_at_their_field():
    with work.limit(20_000), pytest.raises(TooMuchWorkError) as refusal:
        chance(case(MEASLES), runs=5000, drawn=0)
    assert refusal.value.field == "runs"
