"""`feedback` against SciPy, closed forms and its paper."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from epidash import service
from epidash.errors import InputError
from epidash.models.feedback import MODEL
from epidash.models.scenario import Scenario
from epidash.ui import replies
from epidash.validation import feedback as paper

PRESETS = {preset.key: preset.params for preset in MODEL.presets}
LIMIT_CYCLE = PRESETS["waves"]


def scenario(**values):
    return Scenario.of("feedback", values)


def summary(**values):
    return service.run(scenario(**values)).summary


def analyse(name, options=None, **values):
    return service.analyse(name, scenario(**values), options)


def custom(*points):
    return {"strategy": "custom", "points": [{"infectious_per_100k": level, "v": v} for level, v in points]}


def starting_at(s, e, i):
    return {
        f"initial_{name}_per_100k": 1e5 * float(share)
        for name, share in (("susceptible", s), ("exposed", e), ("infectious", i))
    }


def rule_of(p):
    """v(I), written from the definitions alone."""
    if p.strategy == "custom":
        levels, heights = np.array(sorted((row.infectious_per_100k / 1e5, row.v) for row in p.points)).T
        return lambda i: np.interp(i, levels, heights)
    return {
        "none": lambda i: 0 * i,
        "constant": lambda i: p.v0 + 0 * i,
        "increasing": lambda i: p.v0 * i / (i + p.half_level_per_100k / 1e5),
        "decreasing": lambda i: p.v0 * np.maximum(0, 1 - i / (p.i_max_per_100k / 1e5)),
    }[p.strategy]


def field_of(p):
    v, gamma = rule_of(p), 1 / (p.immunity_days or np.inf)

    def field(t, y):
        s, e, i = y[:3]
        new = p.beta * (1 - v(i)) ** 2 * s * i
        return np.array([gamma * (1 - s - e - i) - new, new - p.k * e, p.k * e - p.alpha * i, new, v(i)])

    return field


def with_scipy(p, days=None, rtol=1e-11):
    """S, E, I, infections and 1 + ∫v, with the peaks of I and its falls through 1 per 100,000 as events."""
    e, i, s = p.initial_exposed_per_100k / 1e5, p.initial_infectious_per_100k / 1e5, p.initial_susceptible_per_100k
    events = [lambda t, y: p.k * y[1] - p.alpha * y[2], lambda t, y: y[2] - 1e-5]
    for event in events:
        event.direction = -1
    state = [1 - e - i if s is None else s / 1e5, e, i, e + i, 1]
    return solve_ivp(
        field_of(p), (0, days or p.days), state, "DOP853", rtol=rtol, atol=1e-120, events=events, first_step=1e-4
    )


def endemic_by_scanning(p):
    """Each sign change on a fine grid, with its stability from a numerical Jacobian."""
    if p.immunity_days is None:
        return []
    v, field, c = rule_of(p), field_of(p), 1 + p.alpha / p.k + p.alpha * p.immunity_days

    def excess(i):
        return p.beta * (1 - v(i)) ** 2 * (1 - c * i) - p.alpha

    grid, found = np.linspace(0, 1 / c, 50_001), []
    for index in np.flatnonzero(np.diff(np.sign(excess(grid)))):
        i = brentq(excess, grid[index], grid[index + 1], xtol=1e-18)
        y = np.array([1 - c * i, p.alpha * i / p.k, i])
        columns = [(field(0, y + step) - field(0, y - step))[:3] / (2 * step.sum()) for step in np.diag(1e-6 * y)]
        found.append({"infectious": pytest.approx(i, rel=1e-8), "stable": np.linalg.eigvals(columns).real.max() < 0})
    return found


def random_values(seed):
    rng = np.random.default_rng(seed)
    alpha, immunity = rng.uniform(0.1, 0.8), rng.uniform(40, 500)
    scale = 1e5 / (alpha * immunity)
    return {
        **custom(*zip(scale * rng.random(rng.integers(1, 13)), 0.8 * rng.random(12), strict=False)),
        "strategy": ["custom", "decreasing", "increasing", "custom", "constant", "decreasing", "none"][seed % 7],
        "beta": alpha * rng.uniform(0.8, 5),
        "alpha": alpha,
        "k": rng.uniform(0.1, 1),
        "immunity_days": None if seed % 9 == 8 else immunity,
        "v0": rng.uniform(0.1, 0.9),
        "i_max_per_100k": scale * rng.uniform(0.05, 1.2),
        "half_level_per_100k": scale * rng.uniform(0.02, 0.5),
        "initial_infectious_per_100k": 10 ** rng.uniform(-1, 3),
        "initial_exposed_per_100k": rng.uniform(0, 500),
        "initial_susceptible_per_100k": rng.uniform(3e4, 9e4) if seed % 2 else None,
        "days": rng.uniform(100, 600),
    }


def assert_agrees_with_scipy(values):
    p, run = scenario(**values).params, service.run(scenario(**values))
    exact, found = with_scipy(p), run.summary
    tops = zip(exact.t_events[0], exact.y_events[0].reshape(-1, 5)[:, 2], strict=True)
    day, peak = max([(0, exact.y[2, 0]), *tops, (p.days, exact.y[2, -1])], key=lambda top: top[1])
    stable = p.beta * (1 - rule_of(p)(0.0)) ** 2 < p.alpha
    falls = exact.t_events[1]
    assert [run.series[key][-1] for key in "SEI"] == pytest.approx(exact.y[:3, -1], rel=1e-5, abs=0)
    assert found["infected_total"] == pytest.approx(exact.y[3, -1], rel=1e-6)
    assert (found["peak_day"], found["peak_infectious"]) == (pytest.approx(day, abs=0.02), pytest.approx(peak, 1e-6))
    assert found["disease_free_stable"] == stable
    assert found["extinct_day"] == (pytest.approx(falls[0], abs=1e-3) if stable and len(falls) else None)
    effort = exact.y[4, -1] if found["extinct_day"] is None else exact.y_events[1][0, 4]
    assert found["v_total"] == pytest.approx(effort - 1, rel=1e-6, abs=1e-9)
    np.testing.assert_allclose(run.curve["v"], rule_of(p)(run.curve["I"]), atol=1e-9)


@pytest.mark.parametrize("seed", range(21))
def test_random_scenario_agrees_with_scipy(seed):
    assert_agrees_with_scipy(random_values(seed))


@pytest.mark.parametrize(
    "values",
    [
        {"initial_infectious_per_100k": 300},
        {"initial_infectious_per_100k": 300, "initial_exposed_per_100k": 750},
        {"initial_infectious_per_100k": 0, "initial_exposed_per_100k": 2000},
        {"v0": 1, "initial_infectious_per_100k": 900, "days": 300},
        custom((1, 0.7), (300, 0.5)),
        {**LIMIT_CYCLE, "days": 3650},
        {"beta": 3, "k": 0.1, "alpha": 0.2, "immunity_days": 20_000, "strategy": "increasing"},
    ],
    ids=["from a kink", "level on a kink", "only exposed", "v = 1", "kink at extinction", "cycle", "measles"],
)
def test_awkward_scenario_agrees_with_scipy(values):
    assert_agrees_with_scipy(values)


def test_every_equilibrium_is_found_with_its_stability():
    counts = set()
    for seed in range(100, 240):
        values = random_values(seed)
        found = summary(**values | {"days": 1})["endemic"]
        assert found == endemic_by_scanning(scenario(**values).params), seed
        counts.add(len(found))
    assert counts >= {0, 1, 2, 3, 4}


def test_a_zigzag_has_an_equilibrium_on_every_piece():
    values = custom(*((40 * index, 0.6 * (index % 2)) for index in range(12)))
    found = summary(**values)["endemic"]
    assert len(found) == 11 and found == endemic_by_scanning(scenario(**values).params)


def test_two_equilibria_a_hair_apart_are_both_found():
    fold = next(change for change in analyse("bifurcation")["changes"] if change["kind"] == "fold")
    low, high = (point["infectious"] for point in summary(i_max_per_100k=fold["value"] * (1 - 1e-8))["endemic"])
    assert low < fold["infectious"] < high < low * 1.001
    assert summary(i_max_per_100k=fold["value"] * (1 + 1e-8))["endemic"] == []


def test_an_equilibrium_on_a_corner_counts_once():
    # c = 4 and R0 = 2, so v = 0 balances at I = 1/8, exactly in binary.
    disease = {"beta": 1, "alpha": 0.5, "k": 0.5, "immunity_days": 4}
    assert summary(**disease, **custom((12_500, 0), (20_000, 0.5)))["endemic"] == [
        {"infectious": 0.125, "stable": True}
    ]
    assert summary(**disease, v0=1, i_max_per_100k=12_500)["endemic"] == [{"infectious": 0.125, "stable": False}]


@pytest.mark.parametrize("values", [{}, PRESETS["allee"], PRESETS["increasing"], PRESETS["two-levels"], LIMIT_CYCLE])
def test_orbits_beside_each_equilibrium_behave_as_its_stability_says(values):
    for point in analyse("equilibria", **values)["equilibria"]:
        level, nudge = point["infectious"], 1e-4 * (point["infectious"] or 1e-3)
        for side in (1, -1) if level else (1,):
            near = starting_at(point["susceptible"] - nudge, point["exposed"], level + side * nudge)
            away = np.abs(service.run(scenario(**values | near | {"days": 3000})).series["I"] - level) / nudge
            assert away[-300:].max() < 0.05 if point["stable"] else away.max() > 100


def test_a_narrow_spike_in_the_curve_is_not_stepped_over():
    spike = summary(**custom((1000, 0), (1000.5, 0.2), (1001, 0)), days=150)
    assert spike["v_peak"] == pytest.approx(0.2) and 0 < spike["control_days"] < 0.1


def test_points_may_come_in_any_order_but_not_make_a_jump():
    assert summary(**custom((300, 0), (0, 0.6), (300, 0)))["extinct_day"] == pytest.approx(summary()["extinct_day"])
    assert summary(**custom()) == summary(strategy="none")
    with pytest.raises(InputError, match=r"points\.2\.infectious_per_100k: Rows 1 and 3"):
        scenario(**custom((50, 0.1), (0, 0), (50, 0.5)))


def test_more_people_than_everyone_are_refused():
    with pytest.raises(InputError, match="initial_susceptible_per_100k"):
        scenario(initial_susceptible_per_100k=99_950)
    with pytest.raises(InputError, match="initial_exposed_per_100k"):
        scenario(initial_exposed_per_100k=99_950)


def test_immunity_for_life_gives_the_final_size_and_no_endemic_level():
    found = summary(strategy="constant", v0=0.2, immunity_days=None, days=3650)
    final = brentq(lambda s: np.log(s / 0.999) + 2.4 * 0.8**2 * (1 - s), 1e-6, 0.9)
    assert found["infected_total"] == pytest.approx(1 - final, rel=1e-7)
    assert (found["endemic"], found["extinct_day"], found["disease_free_stable"]) == ([], None, False)


def test_the_critical_strength_stops_growth_exactly():
    start = {"initial_infectious_per_100k": 1e-9, "initial_exposed_per_100k": 2.5e-9}
    run = service.run(scenario(strategy="constant", v0=summary()["v_critical"], **start))
    np.testing.assert_allclose(run.series["I"], 1e-14, rtol=1e-7)


def test_extinction_needs_a_fall_through_the_line():
    assert summary(initial_infectious_per_100k=0.5)["extinct_day"] is None
    assert summary(initial_infectious_per_100k=1)["extinct_day"] == pytest.approx(0, abs=1e-9)
    assert summary(initial_infectious_per_100k=0.5, initial_exposed_per_100k=50)["extinct_day"] > 5
    assert summary(days=20)["extinct_day"] is None and summary(days=20)["control_days"] is None


def test_stopping_at_extinction_clears_the_infected_and_lifts_the_measures():
    run = service.run(scenario(stop_at_extinction=True))
    after = run.series["t"] > run.summary["extinct_day"]
    assert not any(run.series[key][after].any() for key in ("E", "I", "v")) and run.series["v"][~after].all()
    assert run.series["S"][-1] > run.series["S"][after][0]


def test_length_peak_and_total_of_the_measures():
    constant = summary(strategy="constant")
    assert constant["control_days"] == constant["extinct_day"]
    assert [constant[key] for key in ("v_peak", "v_mean", "v_total")] == pytest.approx(
        [0.6, 0.6, 0.6 * constant["extinct_day"]]
    )
    run = service.run(scenario(**PRESETS["natural"] | {"strategy": "decreasing", "v0": 0.1, "days": 3650}))
    assert run.summary["control_days"] == pytest.approx((run.series["v"] > 0).sum(), abs=3)
    assert run.summary["v_peak"] == pytest.approx(run.curve["v"].max())


@pytest.mark.parametrize(
    ("values", "outcome", "depends", "words"),
    [
        ({}, "dies_out", True, "over by day 106"),
        (PRESETS["allee-500"] | {"stop_at_extinction": True}, "dies_out", False, "dies out on day 38"),
        (PRESETS["late"], "settles", True, "settles at **190,000 people"),
        (PRESETS["two-levels"], "settles", True, "would leave 282,000 people"),
        ({"strategy": "increasing"}, "settles", False, "stays for good"),
        (LIMIT_CYCLE, "waves", False, "waves for ever"),
        ({"days": 10}, "dies_out", True, "only after day 10"),
        ({"strategy": "none", "immunity_days": None}, "dies_out", False, "runs out of people"),
        ({"initial_infectious_per_100k": 0, "strategy": "none"}, "dies_out", False, "no epidemic"),
    ],
)
def test_the_answer_names_the_outcome(values, outcome, depends, words):
    found = analyse("outlook", **values)
    assert (found["outcome"], found["depends_on_start"]) == (outcome, depends)
    assert words in replies.reply({"page": "feedback", "params": values})["answer"]["headline"]


@pytest.mark.parametrize("values", [{}, PRESETS["late"], PRESETS["two-levels"]])
def test_the_other_start_that_the_answer_offers_ends_otherwise(values):
    offered = replies.reply({"page": "feedback", "params": values})["answer"]["actions"][-1]["params"]
    assert analyse("outlook", **values | offered)["level"] != analyse("outlook", **values)["level"]


def test_endless_waves_have_the_period_and_height_that_scipy_finds():
    exact = with_scipy(scenario(**LIMIT_CYCLE).params, 6000, 1e-8)
    waves = analyse("outlook", **LIMIT_CYCLE)["waves"]
    assert waves["period"] == pytest.approx(np.diff(exact.t_events[0])[-1], rel=1e-3)
    assert waves["high"] == pytest.approx(exact.y_events[0][-1, 2], rel=1e-3)


@pytest.mark.parametrize(("values", "across"), [({}, "susceptible"), (PRESETS["late"], "exposed")])
def test_basins_agree_with_long_runs_along_their_border(values, across):
    found, p = analyse("basins", {"across": across}, **values), scenario(**values).params
    fates = np.array(found["fate"], dtype=float)
    levels = {outcome["fate"]: outcome["level"] or 0 for outcome in found["outcomes"]}
    assert fates.shape == (100, 100) and set(fates[np.isfinite(fates)]) == {0, 2}
    border = np.argwhere(np.abs(np.diff(fates)) > 0)
    assert len(border) > 5
    for row, left in border[:: 1 + len(border) // 12]:
        for column in (left, left + 1):
            x, i = found[across][column], found["infectious"][row]
            start = (x, 0, i) if across == "susceptible" else (p.initial_susceptible_per_100k / 1e5, x, i)
            end = service.run(scenario(**values | starting_at(*start) | {"days": 3650})).series["I"][-1]
            assert end == pytest.approx(levels[fates[row, column]], abs=1e-5)


def test_basins_leave_impossible_starts_blank_and_open_ones_undecided():
    hasty = analyse("basins", {"points": 20, "follow_days": 30, "top_per_100k": 20_000})
    fates = np.array(hasty["fate"], dtype=float)
    assert (np.isnan(fates) == (np.add.outer(hasty["infectious"], hasty["susceptible"]) > 1 + 1e-9)).all()
    assert 0 < hasty["outcomes"][0]["share"] == np.sum(fates == -1) / np.isfinite(fates).sum()
    assert analyse("basins", {"points": 20}, **LIMIT_CYCLE)["outcomes"][0]["share"] == 1


@pytest.mark.parametrize("against", ["v0", "i_max_per_100k", "beta"])
def test_branches_are_equilibria_and_leave_none_out(against):
    found = analyse("bifurcation", {"against": against}, **PRESETS["allee-500"])
    assert "fold" in {change["kind"] for change in found["changes"]}
    for branch in found["branches"]:
        value = branch["value"][len(branch["value"]) // 2]
        drawn = [
            {"infectious": other["infectious"][other["value"].index(value)], "stable": other["stable"]}
            for other in found["branches"]
            if value in other["value"]
        ]
        assert drawn[1:] == endemic_by_scanning(scenario(**PRESETS["allee-500"] | {against: value}).params)


def test_changes_lie_where_closed_forms_put_them():
    (threshold,) = analyse("bifurcation", {"against": "v0"})["changes"]
    assert (threshold["kind"], threshold["value"]) == ("threshold", pytest.approx(1 - 2.4**-0.5))
    levels = np.linspace(0, 0.0056, 100_001)
    i_max = 1e5 * levels / (1 - (1 - (2.4 * (1 - 103.5 * levels)) ** -0.5) / 0.6)
    assert analyse("bifurcation")["changes"][-1]["value"] == pytest.approx(i_max.max(), rel=1e-7)
    assert analyse("bifurcation", strategy="none")["against"] == "beta"


def test_regions_agree_with_the_equilibria_of_each_cell():
    found, rng = analyse("regions"), np.random.default_rng(0)
    for code, name in enumerate(found["names"]):
        for row, column in rng.choice(np.argwhere(np.array(found["region"]) == code), 4):
            p = scenario(v0=found["v0"][column], i_max_per_100k=found["i_max_per_100k"][row]).params
            stable = [point["stable"] for point in endemic_by_scanning(p)]
            assert (p.v0 > 1 - 2.4**-0.5, bool(stable), any(stable)) == {
                "extinction": (True, False, False),
                "bistable": (True, True, True),
                "endemic": (False, True, True),
                "extinction_or_waves": (True, True, False),
                "waves": (False, True, False),
            }[name]


def test_the_ranking_follows_the_start():
    late = {row["strategy"]: row for row in analyse("strategies", **PRESETS["late"])["strategies"]}
    assert [late[kind]["effect_rank"] for kind in ("constant", "increasing", "decreasing")] == [1, 2, 3]
    assert {row["effect_rank"] for row in analyse("strategies", v0=0)["strategies"]} == {1}


def test_contacts_fall_by_the_square_and_the_seed_decides_the_draw():
    found = analyse("contact_graph")
    assert np.polyfit(1 - np.array(found["v"]), found["contacts_left"], 2) == pytest.approx([1, 0, 0], abs=0.05)
    town = found["town"]
    assert town["left"] == [not (town["apart"][one] or town["apart"][other]) for one, other in town["contacts"]]
    assert all(town["infectious"][one] and not town["infectious"][other] for one, other in town["contacts"])
    assert analyse("contact_graph", {"seed": 2})["contacts_left"] != found["contacts_left"]


@pytest.mark.parametrize(
    ("name", "key", "sign"),
    [("beta", "beta", 1), ("k", "k", 1), ("alpha", "alpha", 1), ("v", "v0", 1), ("gamma", "immunity_days", -1)],
)
def test_local_sensitivities_agree_with_scipy(name, key, sign):
    base = scenario(strategy="constant", v0=0.25, days=150)
    up, down = (
        with_scipy(base.changed(**{key: getattr(base.params, key) * np.exp(sign * step)}).params).y[:3, -1]
        for step in (1e-4, -1e-4)
    )
    expected = np.log(np.append(up, 1 - up.sum()) / np.append(down, 1 - down.sum())) / 2e-4
    local = analyse("sensitivity_study", {"v": 0.25}, days=150)["local"]
    assert [local[group][name]["elasticity"][-1] for group in "SEIR"] == pytest.approx(expected, rel=1e-4)


def test_only_beta_alpha_and_v_move_the_reproduction_number():
    prcc = analyse("sensitivity_study")["prcc"]
    assert prcc["v"] < prcc["alpha"] < -0.9 and prcc["beta"] > 0.9
    assert abs(prcc["k"]) < 0.05 and abs(prcc["gamma"]) < 0.05


def test_the_papers_numbers():
    rows = paper.rows()
    assert all(row.explained for row in rows)
    ours = " ".join(row.ours for row in rows)
    for numbers in ("6,315 67.4 18.8", "220.5 127.5 66.3 296.9 148.1 70.1", "39.6 43.5 49.8"):
        assert numbers in ours
    assert all(row.agrees for row in rows if row.quantity.endswith("first") or "I_max" in row.quantity)
