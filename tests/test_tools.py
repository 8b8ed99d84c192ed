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
from epidash.analyses.feedback import _basin_map
from epidash.models.registry import _IN_SHARES, _PAPERS
from epidash.models.scenario import Scenario
from epidash.ui import replies
from epidash.ui.words import number
from epidash.validation import row as verdicts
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
    summary = epidash.run(model, **plan | {"days": 3650}).summary
    assert summary["peak_infectious"] <= limits["max_peak"]
    assert plan["t_end"] - plan["t_start"] <= limits["max_control_days"] and plan["q"] >= limits["min_q"]
    return summary["s_final"]


def test_planner_on_the_default_epidemic():
    assert checked_plan("timing", {"days": 900}, {"max_peak": 0.0125, "max_control_days": 90, "min_q": 0.3}) >= 0.485


@pytest.mark.parametrize("seed", range(9))
def test_planner_is_never_worse_than_a_coarse_grid(seed):
    rng, model = np.random.default_rng(seed), ["timing", "isolation", "stages"][seed % 3]
    params = oracle.random_params(model, rng, "none") | {"days": 3650}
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
    assert found["unmet"]["would_help"] == ["max_control_days"] and found["unmet"]["needs_no_end"]


SLOW = {
    "population": 98900, "initial_exposed": 18, "incubation_days": 3.6, "r_symptomatic": 2.16, "infectious_days": 11.1,
    "asymptomatic_share": 0.881, "asymptomatic_infectiousness": 0.799,
}  # fmt: skip


@pytest.mark.parametrize("days", [60, 400])
def test_planner_finds_a_thin_ridge_whatever_the_time_shown(days):
    limits = {"max_peak": 0.0204, "min_q": 0.3, "max_control_days": 180}
    known = epidash.run("timing", **SLOW, q_rule="fixed", q=0.6568, t_start=107.4, t_end=287.4).summary["s_final"]
    assert 1 - checked_plan("timing", SLOW | {"days": days}, limits) <= 1 - known == pytest.approx(0.585, abs=5e-4)


def test_a_peak_put_off_past_the_horizon_is_no_way_to_keep_the_limit():
    put_off = {"q_rule": "fixed", "q": 0.3, "t_start": 20, "t_end": 110, "days": 200}
    assert epidash.run("timing", **put_off).summary["peak_infectious"] < 0.002
    assert not analyse("planner", params={"days": 200}, max_peak=0.002, min_q=0.3)["feasible"]


def test_two_spells_beat_one_within_the_same_limits():
    found = analyse("planner", max_peak=0.02, min_q=0.3)
    plan = found["two_spells"]["scenario"]["params"]
    summary = epidash.run("timing", **plan | {"days": 3650}).summary
    assert 1 - found["best"]["s_final"] == pytest.approx(0.481, abs=5e-4) and 1 - summary["s_final"] <= 0.458
    assert summary["peak_infectious"] <= 0.02 and summary["control_days"] <= 90
    assert min(spell["q"] for spell in plan["measures"]) >= 0.3


def test_the_planners_panel_leaves_the_immune_out_and_shows_its_plan():
    params = {"immune_share": 0.2, "days": 100}
    content = replies.reply({"page": "timing", "params": params, "panels": ["planner"]}, True)["panels"]["planner"]
    applied = params | content["content"]["actions"][0]["params"]
    infected = 0.8 - epidash.run("timing", **applied).summary["s_final"]
    assert f"{number(infected * 3e6)} people are infected" in content["content"]["lead"]
    assert applied["days"] > applied["t_end"]


@pytest.mark.parametrize("period", [1, 30])
def test_reviews_that_last_for_decades_get_their_bands(period):
    params = {"strategy": "regulated", "t_start": 60, "period": period}
    found, own = analyse("uncertainty", params=params), epidash.run("timing", **params).summary
    peak, length = found["intervals"]["peak_infectious"], found["intervals"]["control_days"]
    assert found["runs"] == 512 and peak["p25"] < own["peak_infectious"] < peak["p75"]
    assert length["p25"] < own["control_days"] < (length["p75"] or np.inf)
    assert 16 <= found["runs_behind"]["control_days"] < 512


def test_starts_that_settle_slowly_are_decided():
    params = {
        "beta": 2.42, "k": 0.798, "alpha": 0.343, "immunity_days": 730, "v0": 0.106, "i_max_per_100k": 38.6,
        "initial_exposed_per_100k": 12.7,
    }  # fmt: skip
    shares = {each["outcome"]: each["share"] for each in analyse("basins", "feedback", params)["outcomes"]}
    assert shares == {"undecided": 0, "dies_out": 0, "settles": 1}
    level = (1 - 0.343 / 2.42) / (1 + 0.343 / 0.798 + 0.343 * 730)  # Of SEIRS with no measures.
    assert epidash.run("feedback", **params, days=3650).series["I"].iloc[-1] == pytest.approx(level, rel=1e-3)


def test_a_coarser_basin_map_has_the_same_basins(monkeypatch):
    whole = analyse("basins", "feedback")
    service.clear_cache()
    monkeypatch.setattr(_basin_map, "_STEPS", 100_000)
    coarse = analyse("basins", "feedback")
    service.clear_cache()
    assert coarse["followed"] < whole["followed"] / 3
    assert np.mean(np.array(coarse["fate"]) != np.array(whole["fate"])) < 0.005


@pytest.mark.parametrize(
    ("judge", "published", "ours", "verdict"),
    [
        (verdicts.compare, "120", 120.4, "agrees"),
        (verdicts.compare, "120", 121.7, "differs"),
        (verdicts._roughly, "120", 120.4, "agrees"),
        (verdicts._roughly, "120", 121.7, "agrees with a rounded figure"),
        (verdicts._roughly, "80", 67.4, "differs"),
        (verdicts._cut_off, "0.5%", 0.0056, "agrees with a rounded figure"),
        (verdicts._cut_off, "0.5%", 0.0061, "differs"),
        (verdicts._cut_off, "0.5%", 0.0044, "differs"),
    ],
)
def test_verdicts_on_published_numbers(judge, published, ours, verdict):
    assert judge("A figure", published, ours, "").verdict == verdict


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
