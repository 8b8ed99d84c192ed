"""The `testing` model against SciPy, linear algebra and its paper."""

import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from epidash import service
from epidash.errors import InputError
from epidash.models.scenario import Scenario
from epidash.ui import replies
from epidash.validation import testing as published

COMPARTMENTS = ("S", "E", "I_a", "I_p", "U_a", "D_a", "U_p", "D_p")


def scenario(**params):
    return Scenario.of("testing", params)


def run(**params):
    return service.run(scenario(**params))


def analyse(name, options=None, **params):
    return service.analyse(name, scenario(**params), options)


def random_scenario(seed):
    rng = np.random.default_rng(seed)
    ranges = {
        "u": (0.1, 1), "r": (0, 1.5), "asymptomatic_share": (0.05, 0.95), "beta_a": (0.3, 0.9), "beta_p": (0.3, 0.9),
        "sigma": (0.15, 0.8), "gamma_a": (0.08, 0.25), "gamma_p": (0.08, 0.25), "nu_a": (0, 1), "nu_p": (0, 1),
        "trigger_cases": (10, 3000), "ramp_days": (0.2, 20), "days": (150, 400),
    }  # fmt: skip
    values = {name: rng.uniform(*span) for name, span in ranges.items()}
    sometimes = {"t_start": 60, "duration": 150, "initial_confirmed": 2000, "ramp_days": 0}
    return values | {name: top * rng.random() for name, top in sometimes.items() if rng.random() < 0.35}


def linear_system(p, u, r):
    """The eight equations at S = 1, as a matrix."""
    alpha, matrix = p.asymptomatic_share, np.zeros((8, 8))
    flows = [
        (1, 2, alpha * p.sigma), (1, 3, (1 - alpha) * p.sigma),
        (2, 4, p.gamma_a), (2, 5, r * p.nu_a), (3, 6, p.gamma_p), (3, 7, r * p.nu_p),
    ]  # fmt: skip
    for source, target, rate in flows:
        matrix[source, source] -= rate
        matrix[target, source] += rate
    matrix[1, 2:4] = u * p.beta_a, u * p.beta_p
    matrix[0, 2:4] = -matrix[1, 2:4]
    return matrix


def first_state(p):
    state = np.zeros(8)
    if p.initial_confirmed is None:
        state[1] = p.initial_exposed / p.population
    else:
        values, vectors = np.linalg.eig(linear_system(p, 1, 0))
        leading = vectors[:, values.real.argmax()].real
        state = leading / leading[5:].sum() * p.initial_confirmed / p.population
    state[0] = 1 - state[1:].sum()
    return state


def with_scipy(p):
    """The summary and the last state, a leg for each phase of the measures."""
    free = linear_system(p, 1, 0)
    change = linear_system(p, p.u, p.r) - free

    def rates(t, y, began):
        w = 0 if began is None else -math.expm1((began - t) / p.ramp_days) if p.ramp_days else 1
        dy = (free + w * change) @ y
        dy[1] += dy[0] * (1 - y[0])
        dy[0] *= y[0]
        return dy

    def trigger(t, y, began):
        return y[5:].sum() - p.trigger_cases / p.population

    def turn(t, y, began):
        return rates(t, y, began)[2:4].sum()

    def fade(t, y, began):
        return y[2:4].sum() - 1 / p.population

    trigger.terminal, turn.direction, fade.direction = True, -1, -1
    t, y = 0.0, first_state(p)
    heights, fades = [(y[2:4].sum(), 0.0)], []

    def leg(until, began=None, *more):
        nonlocal t, y
        if t >= min(until, p.days):
            return None
        found = solve_ivp(
            rates, (t, min(until, p.days)), y, "DOP853", args=(began,), events=[turn, fade, *more],
            rtol=1e-10, atol=1e-60, first_step=1e-4,
        )  # fmt: skip
        t, y = found.t[-1], found.y[:, -1]
        places = [*zip(found.y_events[0], found.t_events[0], strict=True), (y, t)]
        heights.extend((state[2:4].sum(), time) for state, time in places)
        fades.extend(found.t_events[1])
        return found

    start = p.t_start
    if start is not None:
        leg(start)
    elif trigger(0, y, None) >= 0 or leg(math.inf, None, trigger).status == 1:
        start = t
    if start is not None:
        leg(math.inf if p.duration is None else start + p.duration, start)
        leg(math.inf)
    peak, peak_day = max(heights)
    summary = {
        "peak_infectious": peak, "peak_day": peak_day, "control_start": start, "infected_total": y[1:].sum(),
        "confirmed_total": y[5:].sum(), "extinct_day": next((day for day in fades if day > peak_day), None),
    }  # fmt: skip
    return summary, y


EDGES = {
    "a step": {"ramp_days": 0},
    "a very short ramp on a late day": {"ramp_days": 1e-3, "t_start": 300, "beta_a": 0.1, "beta_p": 0.2},
    "a trigger never reached": {"trigger_cases": 1e7},
    "a trigger met on day 0": {"trigger_cases": 0},
    "confirmed cases below the trigger": {"initial_confirmed": 20},
    "a start day beside a met trigger": {"initial_confirmed": 500, "t_start": 10},
    "no length": {"duration": 0},
    "no symptoms": {"asymptomatic_share": 1, "t_start": 30},
    "always symptoms": {"asymptomatic_share": 0},
    "no contacts": {"u": 0, "ramp_days": 0, "days": 150},
    "a higher wave after dying out": {"duration": 200, "days": 700},
    "a wave that is still to come": {"duration": 330},
    "a rebound from far below one person": {"u": 0.05, "r": 1, "duration": 300, "days": 1100},
    "measles": {"asymptomatic_share": 0, "beta_p": 2, "gamma_p": 0.125, "sigma": 0.1},
}


@pytest.mark.parametrize("values", [*EDGES.values(), *map(random_scenario, range(20))], ids=[*EDGES, *range(20)])
def test_agrees_with_scipy(values):
    expected, state = with_scipy(scenario(**values).params)
    found = run(**values)
    for key, value in expected.items():
        tolerance = {"abs": 1e-4} if key.endswith(("day", "start")) else {"rel": 1e-6, "abs": 0}
        assert found.summary[key] == pytest.approx(value, **tolerance), key
    assert [found.series[name][-1] for name in COMPARTMENTS] == pytest.approx(state, rel=1e-5, abs=1e-50)


@pytest.mark.parametrize("values", [{"asymptomatic_share": 1, "r": 2}, {"u": 0}, *map(random_scenario, range(10))])
def test_reproduction_numbers_and_growth_rates_are_those_of_the_matrices(values):
    p, summary = scenario(**values).params, run(**values).summary
    for u, r, number, rate in ((1, 0, "r0", "growth_rate_free"), (p.u, p.r, "r_target", "growth_rate_target")):
        infected = linear_system(p, u, r)[1:4, 1:4]
        infections = np.triu(infected, 1)
        next_generation = infections @ np.linalg.inv(infections - infected)
        assert summary[number] == pytest.approx(abs(np.linalg.eigvals(next_generation)).max())
        assert summary[rate] == pytest.approx(np.linalg.eigvals(infected).real.max())


def test_published_numbers_agree_or_say_why_not():
    rows = published.rows()
    assert all(row.explained for row in rows)
    assert [row.quantity for row in rows if row.quantity.startswith("R at") and not row.agrees] == []
    ours = {row.quantity: row.ours for row in rows}
    assert ours["Final size without measures"] == "97.5%"
    assert ours["Lowest peak at target 1.205"] == "testing"
    assert (ours["Plain SEIR: estimated peak"], ours["Plain SEIR: final size"]) == ("27.4%", "96.6%")
    assert (ours["A third of β: estimated peak"], ours["Three times γ: estimated peak"]) == ("0.83%", "0.56%")


def test_a_start_from_confirmed_cases_grows_steadily_from_that_count():
    found = run(initial_confirmed=7, population=1e10, trigger_cases=1e9, days=20)
    growth = np.exp(found.summary["growth_rate_free"] * found.series["t"])
    np.testing.assert_allclose(found.series["confirmed"] * 1e10, 7 * growth, rtol=1e-6)


@pytest.mark.parametrize("count", [3, 50, 77.7, 12345])
def test_confirmed_cases_exactly_at_the_trigger_start_the_measures_on_day_0(count):
    assert run(initial_confirmed=count, trigger_cases=count).summary["control_start"] == 0


@pytest.mark.parametrize(
    ("values", "field"),
    [
        ({"initial_confirmed": 10, "beta_a": 0.01, "beta_p": 0.01}, "initial_confirmed"),
        ({"initial_confirmed": 10, "asymptomatic_share": 1}, "initial_confirmed"),
        ({"initial_confirmed": 2e6}, "initial_confirmed"),
        ({"population": 99}, "initial_exposed"),
    ],
)
def test_an_impossible_start_is_refused(values, field):
    with pytest.raises(InputError) as refusal:
        scenario(**values)
    assert refusal.value.field == field


@pytest.mark.parametrize("values", [{"initial_exposed": 0}, {"initial_confirmed": 0}])
def test_no_cases_give_no_epidemic(values):
    summary = run(**values, days=3650).summary
    assert (summary["infected_total"], summary["peak_infectious"], summary["peak_day"]) == (0, 0, 0)
    assert summary["control_start"] is None and summary["extinct_day"] is None


def test_an_outbreak_that_never_reaches_one_person_has_no_day_of_extinction():
    assert run(initial_exposed=1, t_start=0, u=0, ramp_days=0).summary["extinct_day"] is None


def test_a_rebound_from_below_the_range_of_a_double_comes_on_time():
    values = {"u": 0, "r": 2, "sigma": 2, "beta_a": 2, "beta_p": 2, "ramp_days": 0, "t_start": 2, "days": 3650}
    short, long = (run(**values, population=1e10, duration=days).summary for days in (1000, 1100))
    assert short["growth_rate_target"] * 1000 < math.log(1e-310)
    delay = 100 * (1 - short["growth_rate_target"] / short["growth_rate_free"])
    assert long["peak_day"] - short["peak_day"] == pytest.approx(delay, abs=0.001)


def test_a_class_that_empties_long_before_the_other_does_not_stall_the_solver():
    series = run(u=0, r=0, gamma_a=0.9, days=3650).series
    assert series["I_p"][-1] / series["I_p"][-101] == pytest.approx(math.exp(-100 / 12))


def test_daily_counts_are_the_slopes_of_the_totals():
    series = run(u=0.634, r=0.24).series
    for daily, total in (("new_confirmed", "confirmed"), ("new_infections", "infected_total")):
        np.testing.assert_allclose(series[daily][50:-1], np.gradient(series[total])[50:-1], rtol=1e-3)


def test_tests_needed_follow_the_testing_rate_and_the_new_cases():
    found, curve = analyse("tests_needed", contacts_per_case=25), run(contacts_per_case=25).curve
    assert found["most"]["random"] == pytest.approx(0.4 * 1e7)
    np.testing.assert_allclose(found["traced"], curve["r"] * 25 * curve["new_confirmed"] * 1e7)


@pytest.mark.parametrize("values", [{}, {"r": 0}, {"u": 1}, {"u": 0}, {"nu_p": 0}, *map(random_scenario, range(4))])
@pytest.mark.parametrize("target", [0, 0.3, 1, 1.205, 2.5])
def test_every_protocol_that_can_reach_a_target_is_exactly_on_it(values, target):
    found = analyse("protocols", {"target": target}, **values)
    assert (found["protocols"]["testing"] is None) == (found["lowest_by_testing"] > target)
    for name in ("distancing", "testing", "both"):
        if protocol := found["protocols"][name]:
            assert protocol["summary"]["r_target"] == pytest.approx(min(target, protocol["summary"]["r0"]))


def test_the_default_protocols_are_the_papers():
    found = {name: protocol["changes"] for name, protocol in analyse("protocols")["protocols"].items()}
    settings = [(round(changes["u"], 3), round(changes["r"], 2), changes["duration"]) for changes in found.values()]
    assert settings == [(1, 0, None), (0.177, 0, 42), (0.177, 0, None), (1, 1.2, None), (0.461, 0.4, None)]


def test_alternatives_keep_the_scenarios_r_and_timing():
    own = run(duration=300).summary
    for way in analyse("alternatives", duration=300).values():
        assert [way["summary"][key] for key in ("r_target", "control_end")] == pytest.approx(
            [own["r_target"], own["control_end"]]
        )


def test_the_lines_of_the_plane_hold_their_values():
    plane, disease = analyse("control_plane", {"points": 12}), scenario().params.disease()
    for line in [{"r_target": 1, "u": plane["border"]}, *plane["equal_r"], *plane["equal_decay"]]:
        points = [(u, r) for u, r in zip(line["u"], plane["r"], strict=True) if u is not None]
        measure, key = (
            (disease.reproduction, "r_target") if "r_target" in line else (disease.growth_rate, "growth_rate")
        )
        assert len(points) > 5 and [measure(*point) for point in points] == pytest.approx([line[key]] * len(points))


def test_estimates_use_the_long_run_and_look_past_the_horizon():
    weak = analyse("estimates", u=0.634, r=0.24, days=30)["estimates"]
    assert weak["peak"]["simulated"] == pytest.approx(0.0095957379, rel=1e-5)
    assert all(abs(row["error"]) < 0.01 for name, row in weak.items() if name != "days_to_peak")
    strong = analyse("estimates")["estimates"]
    assert list(strong) == ["days_to_die_out"]
    assert strong["days_to_die_out"]["estimate"] == pytest.approx(math.log(523.16263) / 0.054354833)
    assert strong["days_to_die_out"]["simulated"] == pytest.approx(140.80544 - 20.431183)
    for unchecked in ({"duration": 42}, {"trigger_cases": 1e7}):
        found = analyse("estimates", **unchecked)
        assert found["reproduction"] == pytest.approx(3.7666667)
        assert abs(found["estimates"]["final_size"]["error"]) < 1e-4


def test_a_wave_that_has_not_come_in_ten_years_has_no_simulated_size():
    rows = analyse("estimates", duration=3000)["estimates"]
    assert all(row["estimate"] is not None and row["simulated"] is None for row in rows.values())


def test_simulated_final_sizes_solve_the_final_size_equation():
    found = analyse("size_by_r")
    for curve, tolerance in ((found, 1e-12), (found["simulated"], 2e-5)):
        reproduction, size = np.array(curve["reproduction"]), np.array(curve["final_size"])
        np.testing.assert_allclose(1 - size, np.exp(-reproduction * size), atol=tolerance)
        assert ((size > 0) == (reproduction > 1)).all()


def test_the_protocols_have_an_example_target_where_the_scenario_has_no_measures():
    reply = replies.reply({"page": "testing", "params": {"u": 1, "r": 0}, "panels": ["protocols"]})
    assert "To reach **0.9**" in reply["panels"]["protocols"]["content"]["lead"]


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({}, "over by day 150"),
        ({"u": 0.177, "r": 0, "duration": 42}, "delayed a wave"),
        ({"nu_a": 0, "u": 0.35}, "Testing alone **cannot**"),
        ({"trigger_cases": 1e7}, "The measures wait for"),
        ({"t_start": 100}, "after the peak"),
        ({"t_start": 400}, "too late for the time shown"),
        ({"u": 0.265487, "r": 0}, "cases stay level"),
        ({"u": 0.2655, "r": 0}, "**1.00005** others"),
        ({"u": 1, "nu_a": 0, "nu_p": 0}, "change nothing"),
        ({"initial_exposed": 0}, "no epidemic"),
    ],
)
def test_the_answer_says_what_happens(values, words):
    answer = replies.reply({"page": "testing", "params": values})["answer"]
    assert words in answer["headline"] + answer["why"]
