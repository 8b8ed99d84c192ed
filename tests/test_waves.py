"""`waves` against SciPy, its closed forms, the paper and its edge cases."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from epidash import service
from epidash.errors import InputError
from epidash.models.scenario import Scenario
from epidash.models.waves import MODEL
from epidash.ui import replies
from epidash.validation import waves as validation

VARIANTS = ("seair", "seir", "seeair", "seeir")
PRESETS = {preset.key: preset.params for preset in MODEL.presets}
STEADY = {"f_before": 1, "f_during": 1, "f_after": 1}


def run(**params):
    return service.run(Scenario.of("waves", params))


def analyse(name, options=None, **params):
    return service.analyse(name, Scenario.of("waves", params), options)


def answer(**params):
    return replies.reply({"page": "waves", "params": params})["answer"]


def panel(name, **params):
    return replies.reply({"page": "waves", "params": params, "panels": [name]}, True)["panels"][name]["content"]


def random_params(rng, variant, births=False):
    start = rng.uniform(0, 15)
    return {
        "variant": variant,
        **{name: rng.uniform(0.1, 3) for name in ("beta_e", "beta_i", "beta_a")},
        **{name: rng.uniform(0.1, 1.2) for name in ("a_i", "a_a", "gamma_i", "gamma_a", "latent_rate")},
        "mu": rng.uniform(0, 0.1),
        "birth_rate": births * rng.uniform(0, 0.03),
        "death_rate": births * rng.uniform(0, 0.03),
        "groups": int(rng.choice([1, 1, 2, 3])),
        "initial_exposed_share": 10 ** rng.uniform(-5, -1),
        "f_before": rng.uniform(0.5, 1.5),
        "f_during": rng.choice([0, rng.uniform(0, 0.5)]),
        "f_after": rng.uniform(0.3, 1.5),
        "t_start": start,
        "t_end": start + rng.uniform(0, 25),
        "days": rng.uniform(20, 120),
    }


def equations(p, f):
    """The model written out again. The state is S, E0, E, I, A, R, deaths and the ever infected."""
    a_a, d = p.a_a * (p.variant != "seir"), p.death_rate
    split, carriers = p.variant.startswith("see"), p.variant.endswith("air")

    def rates(_, y):
        s, e0, e, i, a, r = y[:6]
        new = f / p.groups * (p.beta_e * e + p.beta_i * i + p.beta_a * a) * s
        return [
            p.birth_rate - new - d * s,
            new - (p.latent_rate + d) * e0 if split else 0,
            (p.latent_rate * e0 if split else new) - (p.a_i + a_a + d) * e,
            p.a_i * e - (p.gamma_i + p.mu + d) * i,
            a_a * e - (p.gamma_a + d) * a if carriers else 0,
            p.gamma_i * i + (p.gamma_a * a if carriers else a_a * e) - d * r,
            p.mu * i,
            new,
        ]

    return rates


def with_scipy(p):
    """The last state, and the day and height of every maximum of I."""
    seed, split = p.initial_exposed_share, p.variant.startswith("see")
    y, maxima = np.array([1 - seed, seed * split, seed * (not split), 0, 0, 0, 0, seed]), []

    def turn(_, y):
        return p.a_i * y[2] - (p.gamma_i + p.mu + p.death_rate) * y[3]

    turn.direction = -1
    edges = np.minimum([0, p.t_start, p.t_end, p.days], p.days)
    for start, end, f in zip(edges, edges[1:], (p.f_before, p.f_during, p.f_after), strict=False):
        if start < end:
            leg = solve_ivp(
                equations(p, f), (start, end), y, "DOP853", rtol=1e-10, atol=1e-120, first_step=1e-6, events=turn
            )
            y = leg.y[:, -1]
            maxima += [(day, state[3]) for day, state in zip(leg.t_events[0], leg.y_events[0], strict=True)]
    return y, maxima


def assert_agrees_with_scipy(params):
    found, p = run(**params), Scenario.of("waves", params).params
    last, maxima = with_scipy(p)
    columns = ("S", "E0", "E", "I", "A", "R", "deaths", "infected_total")
    np.testing.assert_allclose([found.series[name][-1] for name in columns], last, rtol=1e-6, atol=1e-100)
    peak_day, peak = max([*maxima, (p.days, last[3])], key=lambda point: point[1])
    assert found.summary["peak_infectious"] == pytest.approx(peak, rel=1e-6)
    assert found.summary["peak_day"] == pytest.approx(peak_day, abs=1e-3)
    assert found.summary["deaths"] == pytest.approx(last[6], rel=1e-6)
    assert found.summary["waves"] == [
        {"day": pytest.approx(day, abs=1e-3), "height": pytest.approx(height, rel=1e-6)}
        for day, height in maxima
        if height >= 0.01 * peak
    ]


@pytest.mark.parametrize("births", [False, True])
@pytest.mark.parametrize("variant", VARIANTS)
def test_random_scenarios_agree_with_scipy(variant, births):
    rng = np.random.default_rng([VARIANTS.index(variant), births])
    for _ in range(5):
        assert_agrees_with_scipy(random_params(rng, variant, births))


@pytest.mark.parametrize(
    "params",
    [
        {"t_start": 0},
        {"t_start": 5, "t_end": 5, "f_before": 0.4},
        {"t_start": 40, "t_end": 50},
        {"days": 7},
        {"days": 12},
        {"f_before": 0, "f_during": 0, "f_after": 0},
        {"f_during": 0, "t_end": 150, "days": 300},
        {"initial_exposed_share": 1},
        {"gamma_i": 0, "mu": 0.5},
        {"variant": "seeir", "a_a": 0},
        {"birth_rate": 0.02, "days": 100},
        {"death_rate": 0.02},
        PRESETS["realistic"],
    ],
    ids=lambda params: str(params)[:60],
)
def test_edges_agree_with_scipy(params):
    assert_agrees_with_scipy(params)


@pytest.mark.parametrize("variant", VARIANTS)
def test_r0_is_the_spectral_radius_of_the_next_generation_matrix(variant):
    rng = np.random.default_rng(10)
    infected = [1] * variant.startswith("see") + [2, 3] + [4] * variant.endswith("air")
    for index in range(20):
        params = random_params(rng, variant, births=index % 2)
        p = Scenario.of("waves", params).params
        # At S = 1 the equations are linear in the infected, so unit states give the Jacobian's columns.
        states = np.eye(8)[infected] + np.eye(8)[0]
        mixing, apart = (np.array([equations(p, f)(0, y) for y in states]).T[infected] for f in (1, 0))
        radius = max(abs(np.linalg.eigvals((mixing - apart) @ np.linalg.inv(-apart))))
        assert run(**params).summary["r0"] == pytest.approx(radius, rel=1e-12)


@pytest.mark.parametrize("variant", ["seir", "seair"])
def test_a_guaranteed_scenario_has_at_most_one_peak(variant):
    rng, guaranteed = np.random.default_rng(11), 0
    for _ in range(150):
        params = random_params(rng, variant) | {"days": 200, "death_rate": rng.choice([0, 0.01])}
        limit = analyse("one_peak", **params)["contacts_limit"]
        # Contacts that leap up to the very edge of the condition, or a little past it.
        params |= {"f_before": min(10, limit * rng.random()), "f_during": 0}
        params |= {"f_after": min(10, limit * rng.uniform(0.9, 1.03))}
        found = run(**params)
        if found.summary["one_peak_guaranteed"]:
            guaranteed += 1
            ill = found.curve["I"]
            assert len(found.summary["waves"]) <= 1
            assert (np.diff(ill[ill.argmax() :]) <= 0).all(), "not even a rise below 1% of the peak"
    assert guaranteed >= 30


@pytest.mark.parametrize(
    ("params", "failing"),
    [
        ({}, ["low_spread"]),
        ({"groups": 4}, []),
        ({"groups": 9, "gamma_a": 0.8}, ["carriers_recover_first"]),
        ({"groups": 30, "gamma_a": 0.3, "gamma_i": 0.1, "mu": 0.2}, []),
        ({"groups": 4, "birth_rate": 1e-5}, ["no_births"]),
        ({"groups": 9, "variant": "seeir"}, ["no_latent_stage"]),
        ({"groups": 4, "variant": "seir", "gamma_a": 0.1}, []),
        ({"t_start": 0, "f_after": 0.3}, []),
        ({"t_start": 0, "t_end": 100}, ["low_spread"]),
    ],
)
def test_the_failing_condition_is_named(params, failing):
    found = analyse("one_peak", **params)
    assert [condition["name"] for condition in found["conditions"] if not condition["holds"]] == failing
    assert found["guaranteed"] == (not failing) == ("not guaranteed" not in panel("guarantee", **params)["lead"])


@pytest.mark.parametrize("variant", ["seir", "seair"])
def test_illness_turns_up_only_where_the_running_test_is_above_one(variant):
    rng, troughs = np.random.default_rng(12), 0
    for _ in range(60):
        params = random_params(rng, variant)
        found, curve = analyse("one_peak", **params), run(**params).curve
        times, first = np.unique(curve["t"], return_index=True)
        ill, test = curve["I"][first], np.array(found["test"], dtype=float)[first]
        lowest = 1 + np.flatnonzero((ill[1:-1] < ill[:-2]) & (ill[1:-1] < ill[2:]))
        troughs += len(lowest)
        assert (test[lowest] >= 1).all()
        if found["below_from"] is not None:
            assert (test[times > found["below_from"]] < 1).all()
    assert troughs >= 10


def test_the_published_numbers_agree_but_for_two_misprints():
    rows = validation.rows()
    assert all(row.explained for row in rows)
    assert [row.quantity for row in rows if not row.agrees] == [
        "Example 1: β_e/(γ + μ)",
        "Example 6: two groups, with μ as printed",
    ]


@pytest.mark.parametrize("variant", VARIANTS)
def test_ripples_at_an_equilibrium_are_no_waves(variant):
    params = {**STEADY, "variant": variant, "birth_rate": 0.1, "death_rate": 0.1}
    settled, long = (run(**params, days=days).summary for days in (400, 3650))
    assert long["waves"] == settled["waves"] and 1 <= len(long["waves"]) < 10
    assert run(**params, days=3650).series["S"][-1] == pytest.approx(1 / long["r0"], rel=1e-7)


@pytest.mark.parametrize("params", [{"a_i": 0}, {"initial_exposed_share": 0}])
def test_with_nobody_ill_there_are_no_waves(params):
    summary = run(**params).summary
    assert (summary["waves"], summary["peak_infectious"], summary["peak_day"], summary["deaths"]) == ([], 0, 0, 0)
    assert (summary["infected_total"] > 0.5) == ("a_i" in params)
    assert answer(**params)["headline"].startswith("Nobody")


@pytest.mark.parametrize("params", [{}, {"beta_i": 0, "gamma_i": 0.01}])
def test_a_rebound_from_below_the_range_of_a_double_keeps_its_date(params):
    """Deep in a lockdown, each further day of it delays the rebound by the same amount."""
    ends = (200, 300, 1200)
    days = [run(**params, f_during=0, t_end=end, days=3650).summary["waves"][-1]["day"] for end in ends]
    assert days[2] == pytest.approx(days[0] + 10 * (days[1] - days[0]), abs=0.02)


@pytest.mark.parametrize(
    ("params", "field"),
    [
        ({"t_end": 1}, "t_end"),
        ({"a_i": 0, "a_a": 0}, "a_i"),
        ({"a_i": 0, "variant": "seir"}, "a_i"),
        ({"gamma_i": 0, "mu": 0}, "gamma_i"),
        ({"gamma_a": 0}, "gamma_a"),
        ({"groups": 1.5}, "groups"),
        ({"initial_exposed_share": 1.1}, "initial_exposed_share"),
    ],
)
def test_a_refusal_names_its_field(params, field):
    with pytest.raises(InputError) as refusal:
        run(**params)
    assert refusal.value.field == field


@pytest.mark.parametrize("variant", VARIANTS)
def test_stopping_early_misses_no_wave(variant):
    rng = np.random.default_rng(13)
    for _ in range(10):
        params = random_params(rng, variant)
        assert analyse("wave_outlook", **params)["waves"] == run(**params | {"days": 3650}).summary["waves"]


@pytest.mark.parametrize(
    ("params", "last_day"),
    [({}, 30), (PRESETS["realistic"], 365), (PRESETS["births"], 250), ({"f_during": 0}, 1500)],
    ids=["paper", "realistic", "births", "underflow"],
)
def test_each_cell_of_the_map_is_that_scenario(params, last_day):
    found = analyse("wave_map", {"points": 6, "last_day": last_day}, **params)
    for (row, column), count in np.ndenumerate(found["waves"]):
        cell = params | {"t_end": found["t_end"][column], "f_after": found["f_after"][row]}
        waves = analyse("wave_outlook", **cell)["waves"]
        assert count == len(waves), cell
        assert found["last_wave_day"][row][column] == pytest.approx(waves[-1]["day"], abs=0.02)
    assert len(np.unique(found["waves"])) > 1


def test_carriers_shield_in_one_preset_and_spread_in_the_other():
    shield, spread = (analyse("carrier_sweep", {"points": 11}, **PRESETS[key]) for key in ("shield", "spread"))
    assert (np.diff(shield["peak_infectious"]) < 0).all() and shield["peak_day"][-1] is None
    assert spread["peak_infectious"][0] < spread["peak_infectious"][1] < spread["peak_infectious"][2]
    alone = run(**PRESETS["spread"]).summary
    assert (spread["peak_infectious"][1], spread["peak_day"][1]) == (alone["peak_infectious"], alone["peak_day"])
    assert all(f"**{key}**" in panel("carriers", **PRESETS[key])["caption"] for key in ("shield", "spread"))


@pytest.mark.parametrize(
    ("params", "at_normal", "throughout"),
    [({}, 3, 4), (PRESETS["groups"], 4, 4), (PRESETS["groups"] | {"beta_e": 2.1}, 4, 4), ({"beta_e": 50}, 52, 57)],
)
def test_the_least_groups_bring_r_below_one(params, at_normal, throughout):
    found = analyse("group_sweep", **params)
    assert (found["least_groups"], found["least_groups_throughout"]) == (at_normal, throughout)
    split, at = run(**params, groups=throughout), found["groups"].index(throughout)
    assert found["r_highest"][at] == split.series["r_contacts"].max() < 1
    assert found["peak_infectious"][at] == split.summary["peak_infectious"]
    assert found["infected_total"][at] == split.summary["infected_total"]


@pytest.mark.parametrize(
    ("params", "words"),
    [
        ({}, "**Yes.** After reopening on day 7, **a second wave** peaks on day 13 with 125,000 people"),
        ({"days": 8}, "peaks on day 13, after the time shown,"),
        ({"f_after": 0.35}, "**No.**"),
        (STEADY, "There is **one wave**, which peaks on day 5.4"),
        ({"t_end": 30, "initial_exposed_share": 1e-6}, "**The main wave comes after reopening on day 30.**"),
        (PRESETS["births"], "**A second wave comes even without reopening.**"),
        (PRESETS["births"] | {"days": 30}, "**Not by day 30.**"),
        (PRESETS["births"] | {"days": 5}, "**It is too early to say.**"),
        ({"f_during": 0, "t_end": 3400}, "**It is too early to say.**"),
    ],
)
def test_the_answer_says_what_happens(params, words):
    assert words in answer(**params)["headline"]
