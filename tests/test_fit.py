"""The fit, against outbreaks simulated with SciPy whose β and v are known."""

import datetime as dt
import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal, stats
from scipy.integrate import odeint

from epidash import service
from epidash.analyses.fit import trend
from epidash.analyses.fit.collapse import from_level
from epidash.analyses.fit.estimate import fit
from epidash.analyses.fit.example import example
from epidash.analyses.fit.onward import scenario_on
from epidash.analyses.fit.options import FitOptions
from epidash.analyses.fit.trajectory import Disease, follow
from epidash.cases.counts import Counts
from epidash.cli import main
from epidash.errors import InputError
from epidash.models.checking import check
from epidash.validation import places
from tests.cases.public import SHARED, needs_shared

START = dt.date(2020, 1, 1)
K, ALPHA, WANING, PEOPLE = 0.26, 0.67, 1 / 200, 2e7
DAY = np.arange(280)
# β, and v on each day.
OUTBREAKS = {
    "steps": (1.6, np.repeat([0, 0.5, 0.3, 0.42, 0.28, 0.36, 0.45], [42, 42, 49, 35, 49, 35, 28])),
    "steps in mid-week": (2.2, np.repeat([0, 0.55, 0.4, 0.5, 0.41], [31, 50, 60, 45, 94])),
    "gradual": (1.3, np.clip((DAY - 50) / 21, 0, 1) * (0.28 + 0.07 * np.cos((DAY - 70) / 22))),
    "weak at first": (1.8, np.repeat([0, 0.2, 0.5, 0.33, 0.42], [28, 21, 56, 70, 105])),
}


def onsets(contacts, state=(1 - 5e-7, 0, 5e-7, 0)):
    """The share who become infectious on each day, given each day's β(1 - v)²."""

    def rates(y, _, contact):
        s, e, i, r, _ = y
        return [WANING * r - contact * s * i, contact * s * i - K * e, K * e - ALPHA * i, ALPHA * i - WANING * r, K * e]

    found = []
    for contact in contacts:
        *state, new = odeint(rates, [*state, 0], [0, 1], (contact,), rtol=1e-11, atol=1e-20)[-1]
        found.append(new)
    return np.array(found)


def reported(beta, v, seed=0, share=1.0):
    weekday = np.array([1.2, 1.25, 1.15, 1.1, 1.0, 0.75, 0.55])[(np.arange(len(v)) + seed) % 7]
    mean = onsets(beta * (1 - v) ** 2) * PEOPLE * share * weekday
    return Counts(START, np.random.default_rng(seed).poisson(mean).astype(float))


def fitted(counts, **options):
    return fit(counts, check(FitOptions, {"population": PEOPLE, **options}))


STEPS = reported(*OUTBREAKS["steps"])


def test_the_trajectory_and_its_jacobian_match_scipy():
    disease, x = Disease(K, ALPHA, WANING), np.log([1e-4, 1.8, 1.5, 0.4, 0.9])

    def weekly(x):
        daily = onsets(np.repeat(np.exp(x[1:]), 7)[:25], disease.seed(np.exp(x[0]), 0.2))
        return np.add.reduceat(daily, [0, 7, 14, 21])

    found = follow(disease, disease.seed(1e-4, 0.2), np.exp(x[1:]), 25)
    assert found.weekly == pytest.approx(weekly(x), rel=1e-6)
    assert np.add.reduceat(found.onsets, [0, 7, 14, 21]) == pytest.approx(weekly(x), rel=1e-6)
    central = np.transpose([(weekly(x + step) - weekly(x - step)) / 2e-4 for step in 1e-4 * np.eye(5)])
    assert found.jacobian == pytest.approx(central, rel=1e-4, abs=1e-10)


@pytest.mark.parametrize("name", OUTBREAKS)
def test_v_is_recovered_without_beta(name):
    beta, v = OUTBREAKS[name]
    covered = []
    for seed in range(3):
        found = fitted(reported(beta, v, seed))
        assert np.abs(found.v - v).mean() <= 0.04
        assert found.beta == pytest.approx(beta, rel=0.1)
        covered += list(((found.v_low <= v) & (v <= found.v_high))[found.estimated])
    assert np.mean(covered) > 0.85


def test_a_given_beta_serves_counts_that_begin_late():
    beta, v = OUTBREAKS["steps"]
    found = fitted(STEPS, beta=beta, start=STEPS.date(56))
    assert np.abs(found.v - v[56:]).mean() <= 0.02
    assert (found.beta, found.window) == (beta, None)


def test_the_window_can_be_moved():
    assert fitted(STEPS, window_start=STEPS.date(20), window_end=STEPS.date(38)).window == (
        STEPS.date(20),
        STEPS.date(38),
    )
    assert fitted(STEPS, window_start=STEPS.date(25)).window[0] == STEPS.date(25)
    assert fitted(STEPS, window_end=STEPS.date(30)).window[1] == STEPS.date(30)


def test_a_wave_ended_by_immunity_is_not_put_down_to_measures():
    counts = reported(1.6, np.zeros(110), share=0.1)
    assert fitted(counts, reported_share=0.1).v.mean() < 0.04 < 0.15 < fitted(counts).v[-30:].mean()


def test_continuing_follows_the_fitted_course():
    found = fitted(STEPS)
    scenario = scenario_on(found, STEPS.date(140))
    series = service.run(scenario).series
    assert scenario.params.start_date == STEPS.date(140)
    assert [series[name][7] for name in "SEIR"] == pytest.approx(found.states[147], rel=1e-3)
    with pytest.raises(InputError, match="Choose a day"):
        scenario_on(found, STEPS.date(280))


@pytest.mark.parametrize(
    ("values", "options", "field", "reason"),
    [
        (np.zeros(60), {}, "cases", "too few cases"),
        (np.ones(90), {}, "cases", "too few cases"),
        (np.full(60, 500), {}, "cases", "no early rise"),
        (1000 * 0.95 ** np.arange(60), {}, "cases", "no early rise"),
        (np.full(5, 500), {}, "dates", "at least 14 days"),
        (np.full(2201, 500), {}, "dates", "at most 2,200 days"),
        (STEPS.values, {"population": 1000}, "population", "more cases than people"),
        (STEPS.values, {"population": None}, "population", "Give the population"),
        (STEPS.values, {"reported_share": 0.001}, "reported_share", "more cases than people"),
        (STEPS.values, {"start": "2021-01-01"}, "start", "run only from"),
        (STEPS.values, {"window_start": "2020-03-01", "window_end": "2020-03-20"}, "window_end", "clear growth"),
    ],
)
def test_what_cannot_be_fitted_gets_a_reason(values, options, field, reason):
    with pytest.raises(InputError, match=reason) as caught:
        fitted(Counts(START, values.astype(float)), **options)
    assert caught.value.field == field


@settings(max_examples=60)
@given(
    st.lists(st.tuples(st.sampled_from([0, 1, 9, 80, 3000, 10**6, -50]), st.integers(1, 25)), min_size=1, max_size=8),
    st.fixed_dictionaries(
        {"population": st.sampled_from([1e3, 1e7, 1e10])},
        optional={
            "beta": st.sampled_from([0.01, 2, 20]),
            "alpha": st.sampled_from([0.01, 5]),
            "k": st.sampled_from([0.01, 5]),
            "immunity_days": st.sampled_from([None, 1]),
            "window_start": st.integers(0, 40).map(STEPS.date),
            "window_end": st.integers(0, 60).map(STEPS.date),
        },
    ),
)
def test_any_counts_give_a_sound_fit_or_a_reason(stretches, options):
    try:
        found = fitted(Counts(START, np.repeat(*np.transpose(stretches)).astype(float)), **options)
    except InputError as refusal:
        assert refusal.field in {"cases", "dates", *FitOptions.model_fields}
    else:
        assert ((found.v_low >= 0) & (found.v_low <= found.v) & (found.v <= found.v_high) & (found.v_high < 1)).all()
        assert np.isfinite(found.fitted).all() and found.fitted.min() >= 0 and np.isfinite(found.error)


def test_the_regression_matches_scipy_and_names_the_strategy():
    random = np.random.default_rng(0)
    x, noise = random.uniform(0, 10, 80), random.normal(0, 0.03, 80)
    line, truth = trend.regress(x, 0.2 + 0.02 * x + noise), stats.linregress(x, 0.2 + 0.02 * x + noise)
    assert (line.slope, line.intercept, line.correlation) == pytest.approx((truth.slope, truth.intercept, truth.rvalue))
    assert line.high - line.slope >= 1.96 * truth.stderr
    verdicts = [trend.regress(x, v).verdict for v in (0.02 * x + noise, noise - 0.02 * x, noise / 3, 10 * noise)]
    assert verdicts == ["rising", "falling", "flat", "no clear trend"]


def test_the_interval_allows_for_autocorrelation():
    unrelated = signal.lfilter([1], [1, -0.85], np.random.default_rng(0).normal(size=(300, 2, 85)))
    ours = np.mean([trend.regress(x, v).verdict != "no clear trend" for x, v in unrelated])
    naive = np.mean([stats.linregress(x, v).pvalue < 0.05 for x, v in unrelated])
    assert ours < 0.1 < 0.3 < naive


def test_one_epidemic_in_two_places_collapses():
    curve = 2 ** (np.arange(60) / 4)
    small = from_level(Counts(START, curve), 1e6, 10)
    large = from_level(Counts(START, curve), 4e6, 10)
    assert (large.start - small.start).days == 8
    assert large.values == pytest.approx(small.values[: len(large.values)])
    assert from_level(Counts(START, curve), 1e3, 10) is None


def test_the_route_and_the_command_agree(client, tmp_path, capsys):
    body = {"dates": STEPS.dates(), "cases": STEPS.values.tolist(), "population": PEOPLE, "immunity_days": None}
    reply = client.post("/api/v1/fit", json=body).json
    assert reply["series"]["date"] == body["dates"]
    assert len(reply["series"]["v"]) == len(reply["series"]["fitted"]) == 280
    assert reply["summary"]["beta"] == pytest.approx(1.6, rel=0.1)
    path = tmp_path / "cases.csv"
    path.write_text("date,cases\n" + "".join(map("{},{}\n".format, body["dates"], body["cases"])))
    assert main(["fit", str(path), "--population", "20,000,000", "--immunity-days", "null"]) == 0
    assert json.loads(capsys.readouterr().out) == reply


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"dates": None}, "dates"),
        ({"dates": ["2020-01-01"] * 280}, "dates"),
        ({"dates": ["01/02/2020"] * 280}, "dates"),
        ({"cases": [1]}, "cases"),
        ({"cases": [float("nan")] * 280}, "cases"),
        ({"cases": ["7"] * 280}, "cases"),
        ({"population": 0}, "population"),
        ({"beta": -1}, "beta"),
        ({"betta": 1}, "betta"),
    ],
)
def test_the_route_names_the_bad_field(client, change, field):
    body = {"dates": STEPS.dates(), "cases": STEPS.values.tolist(), "population": PEOPLE, **change}
    reply = client.post("/api/v1/fit", json=body)
    assert (reply.status_code, reply.json["error"]["field"]) == (422, field)


@needs_shared
def test_the_six_places_fit_and_france_is_cleaned(monkeypatch, capsys):
    monkeypatch.setenv("EPIDASH_DATA_DIR", str(SHARED / "core"))
    rows = places.rows()
    assert len(rows) == 6 and all(row.explained and "stringency" in row.ours for row in rows)
    assert main(["fit", "--place", "France", "--start", "2020-02-01", "--end", "2021-10-31"]) == 0
    france = json.loads(capsys.readouterr().out)
    assert "-349,116 on 2021-05-20" in france["cleaning"][0]
    assert france["summary"]["median_weekly_error"] < 0.05


def test_an_unreported_last_weekend_is_not_read_as_a_lockdown():
    cases = example().cases
    whole, silent = (Counts(cases.start, np.r_[cases.values[:84], last]) for last in (cases.values[84:86], [0, 0]))
    found = [fit(counts, FitOptions(population=1e7)) for counts in (whole, silent)]
    assert found[1].v[-1] == pytest.approx(found[0].v[-1], abs=0.1)
    assert "no report yet: 2" in found[1].cleaning[-1]
