"""`timing`, `isolation` and `stages` against SciPy, closed forms and epidemiological facts."""

import numpy as np
import pytest
from scipy.special import lambertw

import epidash
from epidash import service
from epidash.models.parallel.kernels import final_susceptible
from epidash.models.scenario import Scenario
from tests import oracle
from tests.sampling import valid_values
from tests.test_reference import assert_agrees

MODELS = ["timing", "isolation", "stages"]
STRATEGIES = ["none", "permanent", "finite", "regulated", "schedule"]


def analyse(name, model="timing", options=None, **params):
    return service.analyse(name, Scenario.of(model, params), options)


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("model", MODELS)
def test_random_scenarios_agree_with_scipy(model, strategy):
    rng = np.random.default_rng([MODELS.index(model), STRATEGIES.index(strategy)])
    for _ in range(3):
        result = epidash.run(model, **oracle.random_params(model, rng, strategy))
        summary, susceptible = oracle.simulate(model, result.scenario["params"])
        assert_agrees(result.summary, summary)
        np.testing.assert_allclose(result.series["S"], susceptible, rtol=1e-6)


@pytest.mark.parametrize("model", MODELS)
def test_r0_is_the_spectral_radius_of_the_next_generation_matrix(model):
    result = epidash.run(model, **oracle.random_params(model, np.random.default_rng(4), "none"))
    x, r, gamma = oracle.stages_of(model, result.scenario["params"])
    sigma = 1 / result.scenario["params"]["incubation_days"]
    new, moves = np.zeros((len(x) + 1,) * 2), np.diag(np.r_[sigma, gamma])
    new[0, 1:], moves[1:, 0] = gamma * r, -sigma * x
    assert result.summary["r0"] == pytest.approx(max(abs(np.linalg.eigvals(new @ np.linalg.inv(moves)))))


@pytest.mark.parametrize("model", MODELS)
def test_every_strategy_that_ends_leaves_fewer_susceptible_than_s_star(model):
    rng, checked = np.random.default_rng(5), 0
    while checked < 60:
        scenario = Scenario.of(model, valid_values(Scenario.of(model, {}).model.params, rng))
        summary = service.run(scenario).summary
        if summary["control_end"] is not None and summary["s_star"] and scenario.params.initial_exposed:
            assert summary["s_final"] < summary["s_star"], scenario.params
            checked += 1


def test_final_size_is_lambert_w():
    for s, rho, pressure in np.random.default_rng(6).uniform((0.01, 0.01, 0), (1, 20, 2), (200, 3)):
        expected = -lambertw(-rho * s * np.exp(-rho * s - pressure)).real / rho
        assert final_susceptible(s, rho, pressure) == pytest.approx(expected, rel=1e-10)
    assert final_susceptible(0.5, 2.0, 2e-20) == pytest.approx(0.5 * (1 - 2e-10), abs=1e-15)


def test_s_final_is_where_a_long_run_ends_whatever_the_horizon():
    long, short = epidash.run("stages", strategy="finite", days=3650), epidash.run("stages", strategy="finite", days=5)
    assert short.summary["s_final"] == long.summary["s_final"] == pytest.approx(long.series["S"].iloc[-1], rel=1e-7)


def test_a_cut_of_one_minus_one_over_r0_stops_growth_exactly():
    series = epidash.run("timing", strategy="permanent", t_start=20, population=1e10, days=300).series
    assert series["r_effective"][20] == pytest.approx(1, abs=1e-8)
    assert series["infectious"][300] == pytest.approx(series["infectious"][100], rel=1e-5)


def test_overlapping_measures_multiply():
    measures = [{"start": 10, "end": 50, "q": 0.8}, {"start": 30, "end": 70, "q": 0.5}]
    result = epidash.run("timing", strategy="schedule", measures=measures)
    assert list(result.series["q"][[9, 10, 30, 50, 70]]) == [1, 0.8, 0.4, 0.5, 1]
    assert result.summary["control_days"] == 60


def test_a_rebound_from_below_the_range_of_a_double_keeps_its_date():
    fast = {"incubation_days": 0.5, "infectious_days": 1, "r_symptomatic": 30, "q_rule": "fixed", "q": 0}
    runs = [epidash.run("timing", **fast, t_start=2, t_end=end, days=3650) for end in (100, 1600)]
    growth = max(np.linalg.eigvals([[-2, runs[0].summary["r0"] * runs[0].series["S"][50]], [2, -1]]).real)
    delay = runs[1].summary["peak_day"] - runs[0].summary["peak_day"]
    assert delay == pytest.approx(1500 + 1500 / growth, abs=0.02)  # 1,500 more days of decay at rate 1, to regain.
    assert "The rebound" in runs[1].warnings[0]


def test_edges():
    nobody = epidash.run("timing", initial_exposed=0)
    assert (nobody.summary["s_final"], nobody.summary["peak_infectious"], nobody.warnings) == (1, 0, [])
    assert epidash.run("timing", initial_exposed=3e6).summary["s_final"] == 0
    sealed = epidash.run("timing", strategy="permanent", q_rule="fixed", q=0)
    assert sealed.summary["s_final"] == pytest.approx(sealed.series["S"][110], rel=1e-7)
    assert epidash.run("isolation", isolate_asymptomatic=1).summary["s_star"] is None
    endless = epidash.run("timing", strategy="regulated", t_start=10).summary
    assert endless["s_final"] is endless["control_end"] is None
    assert epidash.run("timing", strategy="regulated", t_start=300).summary["control_end"] == 300
    assert epidash.run("timing", strategy="permanent", t_start=300).summary["control_end"] is None


@pytest.mark.parametrize(("q", "expected"), [(0.25, "non-outbreak"), (0.47, "weak-outbreak"), (0.6, "outbreak")])
def test_strategy_classes_follow_the_moving_thresholds(q, expected):
    params = {"strategy": "permanent", "t_start": 60, "q_rule": "fixed", "q": q}
    assert epidash.run("stages", **params).summary["strategy_class"] == expected
    found = analyse("thresholds", "stages", **params)
    assert (found["s_star"][-1], found["s_bar"][-1]) == pytest.approx((1 / 2.1 / q, 0.25 / q))


def test_u_peaks_where_s_is_s_star():
    found = analyse("thresholds", "stages")
    day = np.argmax(found["U"])
    assert found["S"][day - 1] > 1 / 2.1 > found["S"][day + 1]


@pytest.mark.parametrize("strategy", ["finite", "permanent", "regulated"])
@pytest.mark.parametrize("model", MODELS)
def test_each_point_of_a_start_sweep_is_a_run(model, strategy):
    params = oracle.random_params(model, np.random.default_rng(7), strategy) | {"days": 100, "t_end": 90, "t_start": 0}
    sweep = analyse("start_sweep", model, {"start": 10, "stop": 130, "points": 7}, **params)
    assert sweep["t_start"] == [10, 30, 50, 70, 90, 110, 130]
    for index, start in enumerate(sweep["t_start"]):
        summary = epidash.run(model, **params | {"t_start": start, "t_end": max(start, 90)}).summary
        for key in ("s_final", "peak_infectious", "control_days"):
            assert sweep[key][index] == (summary[key] and pytest.approx(summary[key], rel=1e-6))


def test_stopping_a_sweep_early_never_misses_a_second_peak():
    sweep = analyse("start_sweep", options={"start": 60, "stop": 135, "points": 76}, days=900)
    peaks = [epidash.run("timing", t_start=start, days=900).summary["peak_infectious"] for start in sweep["t_start"]]
    assert sweep["peak_infectious"] == pytest.approx(peaks, rel=1e-6)


def test_the_best_start_is_the_papers_even_from_a_coarse_sweep():
    best = analyse("start_sweep", options={"points": 18})["best"]
    assert best == {"t_start": pytest.approx(121.675, abs=0.05), "s_final": pytest.approx(0.48299685, rel=1e-5)}


def test_length_and_period_sweeps_and_the_map_give_the_reference_values():
    lengths = analyse("length_sweep", options={"start": 30, "stop": 120, "points": 4})["s_final"]
    assert lengths == pytest.approx([0.33916484, 0.38876647, 0.40630128, 0.41105803], rel=1e-6)
    grid = analyse("start_length_map", options={"last_start": 220, "longest": 120, "points": 5})["s_final"]
    assert [row[2] for row in grid] == pytest.approx([0.25425772, *lengths], rel=1e-6)
    periods = analyse("period_sweep", options={"start": 30, "stop": 80, "points": 2})
    assert periods["s_final"] == pytest.approx([0.4269165, 0.50508939], rel=1e-6)
    assert periods["control_days"] == [90, 320]


def test_the_border_of_the_no_outbreak_region_has_r0_of_one():
    plane = analyse("isolation_plane", "isolation")
    assert plane["asymptomatic_needed"] == pytest.approx(0.2969135, abs=1e-7)
    assert plane["symptomatic_needed"] is None
    corners = [
        dict(zip(plane["no_outbreak"], at, strict=True)) for at in zip(*plane["no_outbreak"].values(), strict=True)
    ]
    assert sorted(epidash.run("isolation", **at).summary["r0"] for at in corners) == pytest.approx([0, 0.414, 1, 1])
    assert analyse("lockdown_relief", "isolation")["q_now"] == pytest.approx(0.70308655)


def test_shares_of_transmission():
    stages = [{"share": 0.4, "r": 3, "infectious_days": 7, "q": 0.2}, {"share": 0.6, "r": 1.5, "infectious_days": 3}]
    found = analyse("transmission_shares", "stages", stages=stages, strategy="finite", q_rule="fixed", q=0.8)
    assert found["transmission"] == pytest.approx([1.2 / 2.1, 0.9 / 2.1])
    assert found["transmission_under_measures"] == pytest.approx([0.24 / 0.96, 0.72 / 0.96])
