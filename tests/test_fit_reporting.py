"""The fit on counts with gaps, late reports and other diseases; R(t); and the verdict on the strategy."""

import datetime as dt
import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from epidash.analyses.fit import _reporting, _reproduction, trend
from epidash.analyses.fit._assumed import disease_of
from epidash.analyses.fit.collapse import total_from_level
from epidash.analyses.fit.estimate import fit
from epidash.analyses.fit.options import FitOptions
from epidash.cases import places
from epidash.cases.counts import Counts
from epidash.cli import main
from epidash.errors import InputError
from epidash.service import fits
from epidash.ui.pages.data._subject import DataParams
from tests import simulated_counts as simulated
from tests.cases.public import SHARED, needs_shared
from tests.simulated_counts import PEOPLE, START

OPTIONS = FitOptions(population=PEOPLE)
LEVEL = [20, 70, 240, 820, 1900, 2300, 2350, 2400, 2380, 2350, 2330, 2300, 2280, 2250]
BURNOUT = [7, 12, 22, 40, 72, 131, 234, 418, 739, 1284, 2165, 3472, 5155, 6856, 7929, 7864, 6739, 5117, 3552, 2318,
           1455, 890, 537, 321, 191, 113, 67, 39, 23, 14]  # fmt: skip
MEASLES = [6, 15, 38, 96, 240, 600, 1500, 3700, 9000]


@pytest.fixture
def command(tmp_path, capsys):
    """`epidash fit` on a file of weekly counts. Standard error is under `said`."""

    def run(weeks, *flags, population="5e6"):
        rows = (f"{dt.date(2022, 1, 9) + dt.timedelta(7 * week)},{count}\n" for week, count in enumerate(weeks))
        (tmp_path / "cases.csv").write_text("week_ending,cases\n" + "".join(rows))
        assert main(["fit", str(tmp_path / "cases.csv"), "--kind", "new", "--population", population, *flags]) == 0
        printed = capsys.readouterr()
        return {**json.loads(printed.out), "said": printed.err}

    return run


@pytest.fixture
def public(monkeypatch):
    monkeypatch.setenv("EPIDASH_DATA_DIR", str(SHARED / "core"))
    return places.load


def test_a_missing_week_is_no_lockdown_unless_the_user_says_so(command):
    weeks = [*LEVEL[:8], "NA", *LEVEL[9:]]
    series = command(weeks)["series"]
    assert series["v"][42:] == pytest.approx([0.30] * 56, abs=0.01)
    assert series["estimated"][49::7] == [True, False, *[True] * 5]
    assert series["left_out"][56] and series["r_t"][56] is None
    overruled = command(weeks, "--no-report", "zero")["series"]
    assert all(overruled["estimated"][49:]) and max(overruled["v"]) > 0.5


def test_an_incomplete_last_week_is_left_out_unless_the_user_says_so(command):
    found = command([*LEVEL[:-1], 600])
    assert max(found["series"]["v"]) == pytest.approx(0.30, abs=0.01)
    assert found["series"]["estimated"][-8:] == [True, *[False] * 7]
    assert "incomplete" in found["warnings"][0] and "incomplete" in found["said"]
    assert command([*LEVEL[:-1], 600], "--incomplete-days", "0")["series"]["v"][-1] == pytest.approx(0.61, abs=0.01)
    assert sum(command(LEVEL, "--incomplete-days", "14")["series"]["left_out"]) == 14


def test_a_drop_that_later_reports_confirm_is_not_incomplete(command):
    assert not any(command([*LEVEL, 1400, 800, 450], "--end", "2022-04-17")["series"]["left_out"])


def test_one_changeover_week_makes_no_trend(command):
    found = command(LEVEL)
    assert (found["summary"]["trend"]["verdict"], found["warnings"]) == ("flat", [])
    assert command(LEVEL, "--beta", "1.37")["summary"]["trend"]["verdict"] == "flat"


def test_immunity_is_named_where_it_could_explain_the_fall(command):
    assert "Immunity could explain" in command(BURNOUT, population="1e7")["warnings"][0]
    known = command(BURNOUT, "--reported-share", "0.01", "--immunity-days", "null", population="1e7")
    assert known["summary"]["v_mean"] < 0.01 and not any("Immunity" in text for text in known["warnings"])


@pytest.mark.parametrize("share", [0.01, 0.05, 0.3])
def test_the_share_that_would_explain_it_is_the_true_one(share):
    random = np.random.default_rng(0)
    infections = simulated.simulate(1.3, lambda *_: 0, 140, random, 30).counts.values
    found = fit(Counts(START, random.binomial(infections.astype(int), share).astype(float)), OPTIONS)
    assert found.immunity_share == pytest.approx(share, rel=0.1)


def test_the_disease_is_named_and_can_be_chosen(command):
    usual = command(MEASLES)
    assert "COVID-19" in usual["assumed"]["text"] and "100% of infections" in usual["assumed"]["text"]
    assert usual["assumed"]["text"] in usual["said"] and "--disease" in usual["said"]
    measles, growth = command(MEASLES, "--disease", "measles"), np.log(2.5) / 7
    assert measles["summary"]["r0"] == pytest.approx((1 + 10.5 * growth) * (1 + 5 * growth), rel=0.03)
    assert "Measles" in measles["assumed"]["text"] and measles["assumed"]["immunity_days"] is None
    edited = command(MEASLES, "--disease", "measles", "--alpha", "0.67")["assumed"]
    assert (edited["alpha"], edited["k"]) == (0.67, 1 / 10.5) and "your changes" in edited["text"]


def test_rates_that_the_page_hides_do_not_count():
    options = DataParams(disease="measles", alpha=3).fit_options(places.Place("", Counts(START, np.ones(1)), 1e6))
    assert disease_of(options).alpha == 1 / 5


def test_the_strongest_weeks_are_never_below_the_average(command):
    summary = command([8, 83, 914, 9990, 107065, 947507, 3234701, 2809030, 1453973], population="1e7")["summary"]
    assert summary["v_strongest"] is None
    summary = command(BURNOUT, population="1e7")["summary"]
    assert summary["v_strongest"] > summary["v_mean"]


def test_weeks_with_a_handful_of_cases_make_no_headline(command):
    found = command([*LEVEL[:8], 1500, 800, 400, 200, 100, 50, 19, 3, 0, 1, 0, 0, 0, 0])
    assert found["summary"]["v_mean"] == pytest.approx(np.mean(found["series"]["v"][28:98]))
    assert found["summary"]["v_strongest"] < 0.55 < max(found["series"]["v"])


@pytest.mark.parametrize("fault", simulated.FAULTS)
def test_late_or_stopped_reports_hardly_move_v(fault):
    for seed in range(3):
        counts = simulated.waves(seed).counts
        spoilt = fit(simulated.FAULTS[fault](counts), OPTIONS)
        assert np.abs(spoilt.v - fits.fit(counts, OPTIONS).v)[spoilt.estimated].max() <= 0.07
        assert spoilt.left_out.any() and not (spoilt.estimated & spoilt.left_out).any()


def test_the_route_takes_null_for_no_report_and_the_cache_tells_it_from_zero(client):
    counts = simulated.scaled(simulated.waves(0).counts, 0, 3, 0)
    body = {"dates": counts.dates(), "cases": counts.values.tolist(), "population": PEOPLE}
    zeros = client.post("/api/v1/fit", json=body).json
    nulls = client.post("/api/v1/fit", json={**body, "cases": [None] * 3 + body["cases"][3:]}).json
    assert (sum(zeros["series"]["left_out"]), sum(nulls["series"]["left_out"])) == (0, 3)
    assert client.post("/api/v1/fit", json={**body, "disease": "plague"}).json["error"]["field"] == "disease"


@settings(max_examples=40)
@given(
    st.lists(
        st.tuples(st.sampled_from([0, 1, 30, 900, 10**5, -50, np.nan]), st.integers(1, 30)), min_size=2, max_size=9
    ),
    st.sampled_from([None, 0, 5, 365]),
    st.sampled_from(["own", "flu2009", "measles"]),
)
def test_any_gaps_give_a_whole_report_or_a_reason(stretches, incomplete, disease):
    values = np.repeat([value for value, _ in stretches], [days for _, days in stretches]).astype(float)
    options = FitOptions(population=1e8, beta=2, incomplete_days=incomplete, disease=disease)
    try:
        series = fits.report(Counts(START, np.nan_to_num(values), np.isnan(values)), options)["series"]
    except InputError as refusal:
        assert refusal.field in ("cases", "dates")
    else:
        assert {len(column) for column in series.values()} == {len(values)}
        assert np.isfinite(series["v"]).all() and not (series["estimated"] & series["left_out"]).any()
        assert not ((series["r_t_low"] > series["r_t"]) | (series["r_t"] > series["r_t_high"])).any()


@pytest.mark.parametrize("seed", range(3))
def test_r_follows_the_truth_and_cori(seed):
    run = simulated.waves(seed)
    judged, disease = _reporting.judge(run.counts, OPTIONS), disease_of(OPTIONS)
    ours, cori = _reproduction.estimate(judged, disease), _reproduction.cori(judged, disease)
    known = np.isfinite(ours.value)
    assert np.median(np.abs(ours.value - run.r)[known]) < 0.04
    assert ((ours.low <= run.r) & (run.r <= ours.high))[known].mean() > 0.85
    assert np.nanmedian(np.abs(ours.value - cori.value)) < 0.05


@pytest.mark.parametrize("rates", [{}, {"disease": "measles"}, {"disease": "flu_seasonal"}])
@pytest.mark.parametrize("growth", [-0.03, 0.1])
def test_both_give_the_closed_form_in_steady_growth(rates, growth):
    options = FitOptions(**rates)
    disease, judged = (
        disease_of(options),
        _reporting.judge(Counts(START, 1e4 * np.exp(growth * np.arange(140))), options),
    )
    exact = (1 + growth / disease.k) * (1 + growth / disease.alpha)
    for method in (_reproduction.estimate, _reproduction.cori):
        assert method(judged, disease).value[130] == pytest.approx(exact, rel=0.01)


def test_r_is_not_capped_by_the_first_rise():
    run = simulated.simulate(2.0, lambda day, _: 0.25 if day < 56 else 0.5 * (day < 98), 119, np.random.default_rng(0))
    assert fits.report(run.counts, OPTIONS)["series"]["r_t"][108] == pytest.approx(run.r[108], rel=0.1)


@pytest.mark.parametrize(("delay", "runs", "fewest", "most"), [(None, 30, 0, 3), (7, 15, 12, 15), (14, 15, 12, 15)])
def test_the_verdict_finds_delayed_strategies_and_few_others(delay, runs, fewest, most):
    lines = [trend.against_cases(fit(simulated.strategy(seed, delay).counts, OPTIONS)) for seed in range(runs)]
    found = [line for line in lines if line.verdict in ("rising", "falling")]
    assert fewest <= len(found) <= most
    if delay:
        assert {line.verdict for line in found} == {"rising"}
        assert np.median([line.delay_days for line in found]) == delay


def test_measures_that_ease_as_cases_rise_are_called_falling():
    random = np.random.default_rng(0)
    swings = random.normal(0, 0.01, 70)

    def decide(day, cases):
        return 0 if day < 28 else 0.33 - 0.09 * min(1, cases[-10:-3].mean() / 20_000) + swings[day // 7]

    assert trend.against_cases(fit(simulated.simulate(1.6, decide, 420, random).counts, OPTIONS)).verdict == "falling"


def test_totals_of_one_epidemic_in_two_places_collapse():
    curve = np.diff(2 ** (np.arange(61) / 4), prepend=0)
    small, large = (total_from_level(Counts(START, curve), people, 10) for people in (1e6, 4e6))
    assert (large.start - small.start).days == 8
    assert large.values == pytest.approx(small.values[: len(large.values)])


@needs_shared
@pytest.mark.parametrize(("name", "silent_from"), [("China", "2023-01-30"), ("Turkey", "2022-10-11")])
def test_reporting_that_stops_is_no_lockdown(public, name, silent_from):
    found = fit(public(name).cases, FitOptions(population=public(name).population))
    assert not found.estimated[found.reported.dates().index(silent_from) :].any()
    assert found.strongest()[0].year < 2022 and "reporting stops" in found.warnings[0]


@needs_shared
def test_frances_backlog_is_left_out(public):
    judged = _reporting.judge(public("France").cases, FitOptions(end=places.PAPER_END))
    assert judged.left_out[judged.reported.dates().index("2020-04-12")]
    assert any("2020-04-12" in note and "backlog" in note for note in judged.notes)
