"""Burden, planner, uncertainty and sensitivity."""

import itertools

import numpy as np
import pytest
from scipy import stats
from scipy.special import lambertw

import epidash
from epidash import InputError, service
from epidash.analyses._sampling import prcc, unit_samples
from epidash.analyses.burden import BurdenOptions
from epidash.models.registry import _IN_SHARES, _PAPERS
from epidash.models.scenario import Scenario
from tests import oracle
from tests.sampling import valid_values


def analyse(name, model="timing", params=None, **options):
    return service.analyse(name, Scenario.of(model, params or {}), options)


def test_burden_is_infections_shifted_and_held():
    options = {"admission_share": 0.1, "icu_share": 0.25, "admission_delay_days": 6, "stay_days": 4, "icu_days": 10}
    found = analyse("burden", params={"days": 900}, **options, beds_per_100k=300)
    series, infected = found["series"], epidash.run("timing", days=900).series["infected_total"]
    admitted = 0.1 * np.r_[np.zeros(6), np.diff(infected, prepend=0)][:901]
    intensive = 0.25 * np.convolve(admitted, np.ones(10))[:901]
    beds = intensive + 0.75 * np.convolve(admitted, np.ones(4))[:901]
    for name, expected in {"admissions": admitted, "intensive_care": intensive, "beds": beds}.items():
        np.testing.assert_allclose(series[name], expected, atol=1e-12)
    assert found["summary"]["beds"]["days_over"] == (beds > 0.003).sum() > 0
    assert found["summary"]["admissions_total"] == pytest.approx(0.1 * 0.61123353)  # People, not bed-days.
    assert found["summary"]["deaths_total"] == pytest.approx(0.005 * 0.61123353)
    assert {found["about"][name]["kind"] for name in series if name != "t"} == {"daily", "current", "cumulative"}


@pytest.mark.parametrize("model", _PAPERS)
def test_intensive_care_never_exceeds_beds_in_use(model):
    rng = np.random.default_rng(8)
    for _ in range(15):
        series = analyse("burden", model, **valid_values(BurdenOptions, rng))["series"]
        assert all(0 <= icu <= beds for icu, beds in zip(series["intensive_care"], series["beds"], strict=True))


def checked_plan(model, params, limits):
    """The best plan's S∞ in a run of its own, once that is seen to keep the limits; None if there is no plan."""
    best = analyse("planner", model, params, **limits)["best"]
    if best is None:
        return None
    plan = best["scenario"]["params"]
    summary = epidash.run(model, **plan).summary
    assert summary["peak_infectious"] <= limits["max_peak"]
    assert plan["t_end"] - plan["t_start"] <= limits["max_control_days"] and plan["q"] >= limits["min_q"]
    return summary["s_final"]


def test_planner_on_the_default_epidemic():
    assert checked_plan("timing", {"days": 900}, {"max_peak": 0.0125, "max_control_days": 90, "min_q": 0.3}) >= 0.485


@pytest.mark.parametrize("seed", range(9))
def test_planner_is_never_worse_than_a_coarse_grid(seed):
    rng, model = np.random.default_rng(seed), ["timing", "isolation", "stages"][seed % 3]
    params = oracle.random_params(model, rng, "none") | {"days": 300}
    free = service.run(scenario := Scenario.of(model, params)).summary
    longest, min_q = rng.uniform(20, 120), rng.uniform(0, 0.6)
    limits = {"max_peak": rng.uniform(0.5, 1.1) * free["peak_infectious"], "max_control_days": longest, "min_q": min_q}
    grid = [
        service.run(
            scenario.changed(strategy="finite", q_rule="fixed", t_start=start, t_end=start + length, q=q)
        ).summary
        for start, length, q in itertools.product(
            np.linspace(0, 1.2 * free["peak_day"], 17), (longest / 2, longest), np.linspace(min_q, 0.9, 6)
        )
    ]
    best = max((run["s_final"] for run in grid if run["peak_infectious"] <= limits["max_peak"]), default=None)
    planned = checked_plan(model, params, limits)
    assert best is None or planned >= best


def test_planner_names_the_limit_that_cannot_be_met():
    found = analyse("planner", params={"days": 900}, max_peak=0.002, max_control_days=90, min_q=0.3)
    assert (found["best"], found["unmet"]["limit"]) == (None, "max_peak")
    assert found["unmet"]["would_help"] == ["max_control_days"]


def test_planner_front_trades_peak_for_infections_and_prices_a_week():
    found = analyse("planner", max_control_days=60, min_q=0.4)
    for front in found["front"]:
        assert (np.diff(front["peak_infectious"]) > 0).all() and (np.diff(front["s_final"]) > 0).all()
    plan = found["best"]["scenario"]["params"]
    for key, shift in (("week_early", -7), ("week_late", 7)):
        moved = epidash.run("timing", **plan | {"t_start": plan["t_start"] + shift, "t_end": plan["t_end"] + shift})
        assert found[key]["s_final"] == pytest.approx(moved.summary["s_final"], rel=1e-6)
        assert found[key]["s_final"] < found["best"]["s_final"]


@pytest.mark.parametrize("model", _IN_SHARES)
def test_bands_collapse_onto_the_run(model):
    run = epidash.run(model)
    widths = []
    for spread in (0.1, 1e-4, 0):
        found = analyse("uncertainty", model, spread=spread)
        band = {level: np.interp(run.series["t"], found["t"], at) for level, at in found["bands"]["infectious"].items()}
        assert found["runs"] >= 500 and (np.diff(list(band.values()), axis=0) >= 0).all()
        widths.append(max(np.abs(band[level] - run.series["infectious"]).max() for level in ("p5", "p95")))
    assert widths[0] > 20 * widths[1] and widths[2] < 1e-15


def test_intervals_and_risk_follow_a_known_distribution():
    ranges = [{"parameter": "r_symptomatic", "low": 2, "high": 4}]
    median_beds = analyse("burden", params={"strategy": "none"})["summary"]["beds"]["peak"]
    found = analyse("uncertainty", params={"strategy": "none"}, ranges=ranges, beds_per_100k=median_beds * 1e5)
    for level, r in (("p5", 2.1), ("p50", 3), ("p95", 3.9)):
        r0 = r * 1.8363 / 3
        assert found["intervals"]["ever_infected"][level] == pytest.approx(
            1 + lambertw(-r0 * np.exp(-r0)).real / r0, abs=3e-3
        )
    assert found["over_capacity"]["beds"] == pytest.approx(0.5, abs=0.005)


def test_bands_are_the_same_each_time_and_follow_the_seed():
    first = analyse("uncertainty")
    service.clear_cache()
    assert analyse("uncertainty") == first != analyse("uncertainty", seed=1)


@pytest.mark.parametrize(
    ("row", "field"),
    [
        ({"parameter": "q", "low": 0.9, "high": 0.1}, "ranges.0.high"),
        ({"parameter": "q", "low": 0, "high": 3}, "ranges.0.high"),
        ({"parameter": "measures.3.q"}, "ranges.0.parameter"),
        ({"parameter": "t_start", "low": 200, "high": 300}, "ranges"),
    ],
)
def test_a_bad_range_is_named(row, field):
    with pytest.raises(InputError) as refusal:
        analyse("uncertainty", ranges=[row])
    assert refusal.value.field == field


def test_local_sensitivity_is_the_derivative_of_the_final_size_equation():
    found = analyse("sensitivity", params={"strategy": "none"})
    local, ranks = (
        dict(zip(found["parameters"], found[kind]["ever_infected"], strict=True)) for kind in ("local", "prcc")
    )
    left = 1.8363 * 0.25425772
    assert local["r_symptomatic"] == pytest.approx(left / (1 - left), rel=1e-4)
    assert (
        abs(local["incubation_days"]) < 1e-5 and abs(ranks["incubation_days"]) < 0.15 and ranks["r_symptomatic"] > 0.9
    )


def test_prcc_is_the_partial_spearman_correlation():
    inputs = unit_samples(300, 3, 0)
    output = inputs[:, 0] ** 3 - inputs[:, 1] + np.random.default_rng(0).normal(0, 0.2, 300)
    precision = np.linalg.inv(stats.spearmanr(inputs, output).statistic)
    assert prcc(inputs, output) == pytest.approx(
        -precision[-1, :3] / np.sqrt(precision[-1, -1] * np.diag(precision)[:3])
    )
