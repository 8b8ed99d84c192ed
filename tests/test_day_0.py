"""The papers' models with an immune share, a start in mid-growth, and R0 or a doubling time as input."""

import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from epidash import InputError, service
from epidash.models import registry
from epidash.models._spread import Spread
from epidash.models.scenario import Scenario

IMMUNE = 0.3
AT_RISK = 1 - IMMUNE


def run(model, **values):
    return service.run(Scenario.of(model, values))


def analyse(model, name, options=None, **values):
    return service.analyse(name, Scenario.of(model, values), options)


def without_the_immune(model, values):
    """The same epidemic among only those at risk, who then have fewer contacts that count."""
    params = Scenario.of(model, values).params
    shares = [name for name in ("initial_exposed_share", "initial_infected_share", "initial_infectious_share",
              "threshold", "capacity", "hysteresis") if hasattr(params, name)]  # fmt: skip
    return {
        **values, **params._spreading(AT_RISK), "population": params.population * AT_RISK,
        **{name: getattr(params, name) / AT_RISK for name in shares},
    }  # fmt: skip


LOCKDOWN = {"r0": 3, "strategy": "finite", "q_rule": "fixed", "t_start": 30, "t_end": 70, "initial_infectious": 400}
UNDER_WAY = {
    "timing": LOCKDOWN,
    "isolation": LOCKDOWN | {"isolate_symptomatic": 0.4},
    "stages": LOCKDOWN,
    "testing": {"initial_infectious": 400, "u": 0.9, "r": 0.1},
    "waves": {"initial_infectious_share": 0.004},
    "threshold": {"kappa": 0.1, "kappa0": 0.02},
}


def both(model):
    values = Scenario.of(model, UNDER_WAY[model]).document()["params"]
    return values | {"immune_share": IMMUNE}, without_the_immune(model, values)


@pytest.mark.parametrize("model", UNDER_WAY)
def test_the_immune_only_dilute_the_others(model):
    diluted, alone = (run(model, **values) for values in both(model))
    for column in ("S", "infectious", "infected_total"):
        np.testing.assert_allclose(diluted.series[column], AT_RISK * alone.series[column], rtol=2e-4)
    assert sum(
        values for key, values in diluted.series.items() if key[0].isupper() or key == "deaths"
    ) == pytest.approx(1)


@pytest.mark.parametrize(
    ("model", "name", "path", "scale"),
    [
        ("timing", "start_sweep", ["s_final"], AT_RISK),
        ("stages", "start_sweep", ["peak_infectious"], AT_RISK),
        ("stages", "length_sweep", ["s_final"], AT_RISK),
        ("timing", "period_sweep", ["control_days"], 1),
        ("isolation", "isolation_plane", ["asymptomatic_needed"], 1),
        ("isolation", "lockdown_relief", ["q"], 1),
        ("testing", "control_plane", ["border"], 1),
        ("testing", "protocols", ["protocols", "testing", "changes", "r"], 1),
        ("testing", "estimates", ["estimates", "final_size", "error"], 1),
        ("testing", "estimates", ["estimates", "peak", "estimate"], AT_RISK),
        ("testing", "estimates", ["estimates", "days_to_peak", "estimate"], 1),
        ("testing", "size_by_r", ["simulated", "final_size"], AT_RISK),
        ("waves", "one_peak", ["contacts_limit"], 1),
        ("waves", "group_sweep", ["r_highest"], 1),
        ("waves", "wave_outlook", ["critical_contacts"], 1),
        ("threshold", "safe_boundary", ["kappa0_min"], 1),
        ("threshold", "phase_portrait", ["collapsing_starts", "S"], AT_RISK),
    ],
)
def test_analyses_allow_for_the_immune(model, name, path, scale):
    diluted, alone = (analyse(model, name, **values) for values in both(model))
    for key in path:
        diluted, alone = diluted[key], alone[key]
    np.testing.assert_allclose(diluted, scale * np.array(alone), rtol=2e-4, atol=1e-5)


def test_the_safe_limits_allow_for_the_immune():
    diluted, alone = (run("threshold", **values).summary for values in both("threshold"))
    for key, scale in (("worst_peak", AT_RISK), ("threshold_max", AT_RISK), ("kappa_critical", 1), ("region", 1)):
        assert diluted[key] == pytest.approx(scale * alone[key], rel=1e-5), key


def test_a_start_in_mid_growth_agrees_with_scipy():
    x, r, gamma = np.array([[0.2, 0.5, 0.3], [4, 2, 1], [1 / 8, 1 / 4, 1 / 2]])

    def rates(_, y):
        infection = y[0] * (gamma * r) @ y[2:]
        return np.r_[-infection, infection - y[1] / 5, x * y[1] / 5 - gamma * y[2:]]

    start = np.r_[AT_RISK - 0.003, 0.001, 0.002 * (x / gamma) / (x / gamma).sum()]
    s = solve_ivp(rates, (0, 3000), start, "DOP853", [100, 3000], rtol=1e-11, atol=1e-14).y[0]
    found = run("stages", initial_exposed=3000, initial_infectious=6000, immune_share=IMMUNE, days=100).summary
    assert (found["infected_total"], found["s_final"]) == pytest.approx((AT_RISK - s[0], s[1]), rel=1e-7)


def test_a_wave_that_is_falling_on_day_0_counts_from_there():
    falling = {"initial_infectious_share": 0.05, "initial_exposed_share": 0, "f_before": 0.1}
    waves = run("waves", **falling).summary["waves"]
    assert [wave["day"] > 7 for wave in waves] == [False, True] and waves[0]["day"] == 0
    assert analyse("waves", "wave_map", {"last_day": 7, "points": 2}, **falling)["waves"] == [[1, 1], [2, 2]]


def test_first_carriers_can_void_the_guarantee():
    slow = {"initial_infectious_share": 0.01, "gamma_a": 0.4}
    holds = {row["name"]: row["holds"] for row in analyse("waves", "one_peak", **slow)["conditions"]}
    assert not holds["few_first_carriers"]


@pytest.mark.parametrize("model", UNDER_WAY)
def test_more_immune_and_infected_than_people_are_refused(model):
    infected = {"waves": "initial_exposed_share", "threshold": "initial_infected_share"}.get(model)
    values = {infected: 0.5} if infected else {"initial_exposed": 600, "population": 1000}
    with pytest.raises(InputError) as refusal:
        Scenario.of(model, values | {"immune_share": 0.6})
    assert refusal.value.field == "immune_share"


NOTHING_DONE = {
    "timing": {"strategy": "none", "population": 1e10},
    "isolation": {"isolate_symptomatic": 0, "population": 1e10, "immune_share": IMMUNE},
    "stages": {"population": 1e10},
    "testing": {"u": 1, "r": 0, "population": 1e10, "initial_exposed": 1},
    "waves": {
        "variant": "seeair", "death_rate": 0.01, "birth_rate": 0.01, "groups": 2, "initial_exposed_share": 1e-12,
        "f_before": 1, "f_during": 1, "f_after": 1,
    },
    "threshold": {"kappa": 0, "kappa0": 0, "initial_infected_share": 1e-12, "immune_share": IMMUNE},
    "feedback": {"strategy": "none", "initial_infectious_per_100k": 1e-7},
}  # fmt: skip


@pytest.mark.parametrize("model", registry._PAPERS)
@pytest.mark.parametrize("days", [9, -40])
def test_cases_double_in_the_time_given(model, days):
    values = NOTHING_DONE[model] | {"doubling_days": days, "days": 110}
    infectious = run(model, **values).series["infectious"]
    assert 10 * math.log(2) / math.log(infectious[110] / infectious[100]) == pytest.approx(days, rel=2e-3)
    assert Spread.of(Scenario.of(model, values).params).doubling_days == pytest.approx(days, rel=1e-4)


@pytest.mark.parametrize("model", registry._PAPERS)
def test_r0_can_be_given_even_after_it_was_0(model):
    none = Scenario.of(model, NOTHING_DONE[model] | {"r0": 0})
    assert service.run(none).summary["r0"] == 0
    assert service.run(none.changed(r0="2,5")).summary["r0"] == pytest.approx(2.5, rel=1e-6)


@pytest.mark.parametrize(
    ("values", "field", "words"),
    [
        ({"r0": "x"}, "r0", "not a number"),
        ({"r0": 45}, "r0", "cannot spread at that pace"),
        ({"r0": 2, "doubling_days": 3}, "doubling_days", "not both"),
        ({"doubling_days": 0}, "doubling_days", "in no time"),
        ({"doubling_days": -1}, "doubling_days", "it takes 3.47 days"),
        ({"r0": 2, "asymptomatic_share": 1, "asymptomatic_infectiousness": 0}, "r0", "No case can infect"),
        ({"r0": 2, "infectious_days": -1}, "infectious_days", "must be a number"),
    ],
)
def test_an_impossible_spread_is_refused_at_its_field(values, field, words):
    with pytest.raises(InputError, match=words) as refusal:
        Scenario.of("timing", values)
    assert refusal.value.field == field


def test_the_time_to_the_peak_grows_as_ln_n_over_the_growth_rate():
    seir = {"asymptomatic_share": 1, "gamma_a": 0.1, "sigma": 0.25}
    for line in analyse("testing", "peak_time_by_population", **seir)["lines"]:
        growth = max(np.roots([1, 0.35, 0.025 * (1 - line["reproduction"])]))
        assert line["estimated_slope"] == pytest.approx(1 / growth)
        assert line["slope"] == pytest.approx(1 / growth, rel=0.01)
