"""`threshold` against SciPy, its closed forms, the paper and its edges."""

import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.special import lambertw

from epidash import service
from epidash.errors import InputError
from epidash.models.scenario import Scenario
from epidash.models.threshold import MODEL
from epidash.ui import replies
from epidash.validation import threshold as validation

PRESETS = {preset.key: preset.params for preset in MODEL.presets}


def run(**params):
    return service.run(Scenario.of("threshold", params))


def summary(**params):
    return run(**params).summary


def analyse(name, **params):
    return service.analyse(name, Scenario.of("threshold", params))


def page(panel=None, **params):
    reply = replies.reply({"page": "threshold", "params": params, "panels": [panel or ""]})
    return reply["panels"][panel]["content"] if panel else reply["answer"]


def click(panel, x, y, **params):
    return replies.reply({"page": "threshold", "params": params, "click": {"panel": panel, "x": x, "y": y}})["patch"]


def start(s, i):
    return {"initial_susceptible_share": s, "initial_infected_share": i}


def random_params(seed):
    rng = np.random.default_rng(seed)
    alpha, capacity = rng.uniform(0.2, 2), rng.uniform(0.02, 0.3)
    threshold = capacity * rng.uniform(0.1, 0.95)
    infected = rng.choice([10 ** rng.uniform(-7, -3), threshold, capacity * rng.uniform(0, 1.3)], p=[0.5, 0.15, 0.35])
    return {
        "alpha": alpha,
        "beta": alpha / rng.uniform(0.9, 9),
        "kappa": alpha * rng.uniform(0, 0.7) * (rng.random() < 0.85),
        "kappa0": alpha * rng.uniform(0, 0.15) * (rng.random() < 0.75),
        "threshold": threshold,
        "capacity": capacity,
        "hysteresis": threshold * rng.uniform(0.05, 0.7) * (rng.random() < 0.5),
        "days": rng.uniform(10, 150),
        **start(None if rng.random() < 0.6 else rng.uniform(0.1, 1 - infected), float(infected)),
    }


def crossing(function, direction):
    def event(t, y):
        return function(y)

    event.direction, event.terminal = direction, True
    return event


def scipy_run(p):
    """The summary and the last state, one smooth leg at a time. A leg under measures is split at its peak."""
    a, b, k, level = p.alpha, p.beta, p.kappa + p.kappa0, p.threshold
    i = p.initial_infected_share
    s = 1 - i if p.initial_susceptible_share is None else p.initial_susceptible_share

    def leg_at_threshold(s):
        if a * s > b + k:
            return "rising"
        return "over" if a * s <= b else "falling" if p.hysteresis else "sliding"

    def rates(_, y):
        s, i = y[:2]
        w = (a * s - b) / k if leg == "sliding" else float(leg in ("rising", "falling"))
        new = a * s * i
        return [-new - w * p.kappa0 * s, new - b * i - w * k * i, b * i + w * p.kappa0 * s, w * k * i, new]

    def integrate(until, events):
        return solve_ivp(rates, (t, until), y, "DOP853", events=events, rtol=1e-11, atol=1e-18, max_step=2)

    ends = {
        "free": [crossing(lambda y: y[1] - level, 1), crossing(lambda y: a * y[0] - b, -1)],
        "rising": [crossing(lambda y: a * y[0] - b - k, -1)],
        "falling": [crossing(lambda y: y[1] - level + p.hysteresis, -1)],
        "sliding": [crossing(lambda y: a * y[0] - b, -1)],
        "over": [],
    }
    if i == level:
        leg = leg_at_threshold(s)
    else:
        leg = ("rising" if a * s > b + k else "falling") if i > level else "free" if a * s > b else "over"
    t, y, peak, spells = 0.0, [s, i, 1 - s - i, 0, i], (i, 0.0), []
    while t < p.days:
        found = integrate(p.days, ends[leg])
        if leg == "free" and not len(found.t_events[0]) and found.y[1, -1] > level:
            found = integrate(found.t[-1], ends[leg][:1])  # One step went over the threshold and back.
        if leg not in ("free", "over"):
            began = spells.pop()[0] if spells and spells[-1][1] == t else t
            spells.append((began, found.t[-1]))
        t, y = found.t[-1], found.y[:, -1]
        peak = (y[1], t) if y[1] > peak[0] * (1 + 1e-8) else peak
        if leg == "free":
            leg = leg_at_threshold(y[0]) if len(found.t_events[0]) else "over"
        elif leg == "falling" and a * y[0] > b:
            leg = "free" if p.hysteresis else "sliding"
        else:
            leg = "falling" if leg == "rising" else "over"
    days = {
        "peak_day": peak[1],
        "control_start": spells[0][0] if spells else None,
        "control_end": spells[-1][1] if spells and spells[-1][1] < p.days else None,
        "control_days": sum(end - began for began, end in spells),
    }
    return days, len(spells), peak[0], y


@pytest.mark.parametrize("seed", [*range(40), 105])  # The last has a second wave that barely reaches the threshold.
def test_random_scenarios_agree_with_scipy(seed):
    scenario = Scenario.of("threshold", random_params(seed))
    found = service.run(scenario)
    days, spells, peak, last = scipy_run(scenario.params)
    assert {key: found.summary[key] for key in days} == pytest.approx(days, abs=1e-4)
    assert found.summary["spells"] == spells
    assert found.summary["peak_infectious"] == pytest.approx(peak, rel=1e-7)
    ours = [found.series[column][-1] for column in ("S", "I", "R", "X", "infected_total")]
    assert ours == pytest.approx(last, rel=1e-6, abs=1e-14)


@pytest.mark.parametrize("seed", range(40))
def test_closed_forms_agree_with_simulation(seed):
    params = {**random_params(seed), "days": 3650, "hysteresis": 0}
    found, capacity = summary(**params), params["capacity"]

    def worst(**changes):
        changed = params | changes
        return summary(**changed | start(None, changed["threshold"]))["peak_infectious"]

    assert found["eventual_peak"] == pytest.approx(found["peak_infectious"], rel=1e-8)
    assert found["worst_peak"] == pytest.approx(worst(), rel=1e-8)
    assert (found["over_capacity_days"] > 0) == (found["eventual_peak"] > capacity)
    assert run(**params).series["S"][-1] < 1 / found["r0"]
    if found["kappa0_min"] > 0:
        assert worst(kappa0=found["kappa0_min"]) == pytest.approx(capacity, rel=1e-8)
        assert worst(kappa0=0.999 * found["kappa0_min"]) > capacity
    else:
        assert worst(kappa0=0) <= capacity
    if found["threshold_max"] is None:
        assert worst(threshold=1e-9) > capacity
    elif found["threshold_max"] == capacity:
        assert found["region"] < 4
    elif found["threshold_max"] > 1e-12:
        assert worst(threshold=found["threshold_max"]) == pytest.approx(capacity, rel=1e-8)


def test_limits_agree_with_the_lambert_w_forms():
    found, log = summary(), math.log(0.1 / 0.05)
    assert found["kappa_critical"] == pytest.approx(0.7 * math.exp(1 + lambertw(-0.9 / math.e, -1).real) - 0.15)
    lead = 0.9 + log * 0.35 / 0.7
    assert found["kappa0_min"] == pytest.approx(-0.35 - 0.7 * lead / lambertw(-lead / (1.9 * math.e), -1).real)


def test_quarantine_alone_can_suffice_only_above_the_critical_rate():
    critical = summary()["kappa_critical"]
    assert summary(kappa0=0, kappa=0.999 * critical)["threshold_max"] is None
    assert 0 < summary(kappa0=0, kappa=1.001 * critical)["threshold_max"] < 1e-3


def test_the_papers_numbers():
    rows = validation.rows()
    assert all(row.explained for row in rows)
    assert {row.published for row in rows if row.agrees} >= {"0.2613", "0.069", "0.094", "0.053", "0.04667"}


def test_the_six_portraits_lie_where_they_say():
    for key, number, level, lower in (("1-2", "r0", 0.05, 1), ("2-3", "r_eff", 0.05, 2), ("3-4", "r_eff", 0.1, 3)):
        found = summary(**PRESETS[f"border-{key}"])
        assert found[number] == pytest.approx(1 / (1 - level), rel=1e-8) and found["region"] == lower
    for case in ("safe", "tangent", "collapsing"):
        found = summary(**PRESETS[case])
        assert (found["region"], found["worst_case"]) == (4, case)
        assert (found["over_capacity_days"] > 0) == (case == "collapsing")


@pytest.mark.parametrize("measures", [{}, {"kappa": 0.5}, {"kappa": 0.315, "kappa0": 0}])
def test_hysteresis_tends_to_sliding(measures):
    sliding = run(**measures, hysteresis=0).series
    for margin in (1e-3, 1e-4, 1e-5):
        series = run(**measures, hysteresis=margin).series
        assert max(np.abs(series[column] - sliding[column]).max() for column in "SIRX") < 10 * margin


def test_sliding_is_exact_and_ends_at_the_visible_fold():
    found = run(hysteresis=0, kappa=0.5)
    curve, end = found.curve, found.summary["control_end"]
    on = curve["w"] > 0
    assert on.sum() > 50 and (curve["I"][on] == 0.05).all()
    np.testing.assert_allclose(curve["w"][on], (0.7 * curve["S"][on] - 0.15) / 0.57, atol=1e-12)
    assert curve["S"][curve["t"] == end] == pytest.approx(0.15 / 0.7, rel=1e-10)


@pytest.mark.parametrize("threshold", [1e-3, 1e-7, 1e-12])
def test_sliding_lasts_as_its_logistic_equation_says(threshold):
    # S' = S (linear - square S), whose rest point lies only about I_m below the fold.
    fold, share = 0.15 / 0.7, 0.07 / 0.57
    linear, square = share * 0.15 - 0.7 * threshold, share * 0.7
    days = math.log(fold * (square * 0.9 - linear) / (0.9 * 0.7 * threshold)) / linear
    found = summary(kappa=0.5, threshold=threshold, hysteresis=0, days=3650, **start(0.9, threshold))
    assert found["control_days"] == pytest.approx(days, abs=1e-5)


@pytest.mark.parametrize("margin", [1e-8, 1e-300])
def test_a_tiny_margin_is_refused_with_the_advice_to_use_zero(margin):
    with pytest.raises(InputError, match="Use 0") as refusal:
        run(hysteresis=margin)
    assert refusal.value.field == "hysteresis"
    assert summary(**PRESETS["collapse"], hysteresis=margin)["spells"] == 1


def test_equilibria_attract_only_left_of_the_visible_fold():
    below, above = (summary(days=3650, **start(share * 0.15 / 0.7, 1e-9)) for share in (0.9, 1.1))
    assert below["peak_day"] == 0 and below["infected_total"] < 2e-8
    assert above["infected_total"] > 0.02


@pytest.mark.parametrize("margin", [0, 0.008])
@pytest.mark.parametrize(
    ("s", "i", "on"),
    [(0.9, 0.05, True), (0.4, 0.05, True), (0.2, 0.05, False), (0.1, 0.06, True), (0.4, 0.045, False), (0, 1, True)],
)
def test_measures_are_on_from_day_0_above_the_threshold_or_on_it_and_rising(s, i, on, margin):
    found = run(hysteresis=margin, **start(s, i))
    assert (found.summary["control_start"] == 0) == (found.series["w"][0] > 0) == on


def test_an_overshoot_too_small_to_see_still_slides():
    found = summary(hysteresis=0, **start(0.6 + 1e-13, 0.05))
    assert found["control_end"] == pytest.approx(summary(hysteresis=0, **start(0.6 - 1e-13, 0.05))["control_end"])


def test_a_wave_that_grazes_the_threshold_starts_measures_only_if_it_gets_there():
    top = summary(threshold=0.9, capacity=1)["peak_infectious"]
    assert [summary(threshold=top * share, capacity=1)["spells"] for share in (1 - 1e-7, 1 + 1e-7)] == [1, 0]


def test_a_spell_still_on_at_the_horizon_has_no_end():
    found = summary(days=20)
    assert found["control_end"] is None and found["control_days"] == pytest.approx(20 - found["control_start"])
    assert analyse("spells", days=20) == {"start": [found["control_start"]], "end": [None]}
    assert "still on" in page(days=20)["facts"][2]["note"]


def test_the_page_says_what_the_time_shown_hides():
    assert "not peaked" in page(days=17)["warnings"][0]
    assert "needed again" in page(days=26)["warnings"][0]
    assert page(days=30)["warnings"] == page(days=60, hysteresis=0)["warnings"] == []


@pytest.mark.parametrize("preset", ["quarantine", "sliding", "tangent", "border-1-2"])
def test_the_listed_spells_add_up_to_the_summary(preset):
    found, spells = summary(**PRESETS[preset]), analyse("spells", **PRESETS[preset])
    assert len(spells["start"]) == found["spells"]
    assert sum(spells["end"]) - sum(spells["start"]) == pytest.approx(found["control_days"])


def test_days_over_capacity_run_between_its_two_crossings():
    found = summary(**PRESETS["collapse"])
    first = found["over_capacity_start"]
    for day in (first, first + found["over_capacity_days"]):
        params = Scenario.of("threshold", {**PRESETS["collapse"], "days": day}).params
        assert scipy_run(params)[3][1] == pytest.approx(0.1, rel=1e-7)
    assert summary(**PRESETS["collapse"], days=20)["over_capacity_days"] == pytest.approx(20 - first)


@pytest.mark.parametrize("margin", [0, 0.008])
def test_measures_of_no_strength_leave_plain_sir(margin):
    found = summary(kappa=0, kappa0=0, hysteresis=margin)
    turn = 0.15 / 0.7
    assert found["peak_infectious"] == pytest.approx(1 - turn + turn * math.log(turn / (1 - 1e-5)), rel=1e-8)
    assert (found["spells"], found["threshold_max"], found["r_eff"]) == (1, None, found["r0"])


def test_zero_rates_and_zero_cases():
    nobody = summary(initial_infected_share=0)
    assert (nobody["infected_total"], nobody["spells"], nobody["control_start"]) == (0, 0, None)
    still = summary(alpha=0, beta=0)
    assert (still["r0"], still["region"], still["peak_day"], still["threshold_max"]) == (0, 1, 0, 0.1)
    endless = summary(alpha=20, beta=0, hysteresis=0, days=3650)
    assert (endless["r0"], endless["spells"], endless["control_end"]) == (None, 1, None)


@pytest.mark.parametrize(
    ("params", "field"),
    [
        ({"threshold": 0.1}, "threshold"),
        ({"threshold": 0}, "threshold"),
        ({"hysteresis": 0.05}, "hysteresis"),
        (start(0.9, 0.2), "initial_susceptible_share"),
    ],
)
def test_impossible_values_are_refused_by_name(params, field):
    with pytest.raises(InputError) as refusal:
        run(**params)
    assert refusal.value.field == field


@pytest.mark.parametrize("params", [{}, PRESETS["collapse"], {"kappa0": 0}, {"kappa": 0, "kappa0": 0}])
def test_the_limiting_orbit_parts_safe_starts_from_collapsing_ones(params):
    found = analyse("phase_portrait", **params)
    assert max(found["limiting_orbit"]["I"]) == pytest.approx(0.1)
    border = list(zip(found["collapsing_starts"]["S"], found["collapsing_starts"]["I"], strict=True))[:-2]
    last_s, last_i = border[-1]
    assert min(last_i, 1 - last_s - last_i) == pytest.approx(0, abs=1e-10)
    for s, i in border[5:-5:10]:
        left, right = (summary(**params, **start(s + shift, i))["peak_infectious"] for shift in (-1e-5, 1e-5))
        assert left < 0.1 < right


def test_the_portrait_has_the_parts_of_its_region():
    found = analyse("phase_portrait")
    assert found["switching_line"]["sliding"] == pytest.approx([0.15 / 0.7, 0.6]) == list(found["folds"].values())
    for orbit in [*found["orbits"], found["worst_orbit"]]:
        assert orbit["I"][-1] < 1e-4 and orbit["S"][-1] < found["attracting"][1]
        assert (np.diff(orbit["S"]) <= 0).all()
    held, mild = analyse("phase_portrait", kappa=0.5), analyse("phase_portrait", alpha=0.1)
    assert held["switching_line"]["crossing_up"] is held["folds"]["invisible"] is held["collapsing_starts"] is None
    assert mild["switching_line"] == {"crossing_down": [0, 0.95], "sliding": None, "crossing_up": None}


def test_the_safe_boundary_is_the_papers_figure():
    found = analyse("safe_boundary")
    weak, critical, strong = found["paper"]
    assert found["kappa0_min"] == weak["kappa0_min"] and critical["kappa"] == summary()["kappa_critical"]
    assert np.interp(0.053, found["threshold"], weak["kappa0_min"]) == pytest.approx(0.04667, abs=5e-5)
    assert weak["kappa0_min"][-1] == pytest.approx(0.7 * 0.9 - 0.35)
    assert [least == 0 for least in strong["kappa0_min"]] == [level < 0.0528 for level in found["threshold"]]


@pytest.mark.parametrize("seed", range(20))
def test_each_action_of_the_answer_makes_the_worst_case_safe(seed):
    params = random_params(seed)
    for action in page(**params)["actions"]:
        assert summary(**params | action["params"])["worst_case"] != "collapsing"


@pytest.mark.parametrize(
    ("params", "tone", "headline", "why"),
    [
        ({}, "good", "**Hospitals cope.**", "in the worst case too"),
        (PRESETS["tangent"], "good", "only just cope", "100,000 people"),
        (PRESETS["collapse"], "bad", "overwhelmed for 15.9 days", "too late for their strength"),
        ({**PRESETS["collapse"], "days": 10}, "bad", "318,000 people after day 10", "too late for their strength"),
        ({**PRESETS["collapse"], **start(0.4, 1e-3)}, "neutral", "Hospitals cope", "not cope in the worst case"),
        (start(None, 0.09), "bad", "from the first day", "within capacity"),
        ({"kappa": 0.5}, "good", "never pass that level", "stop all growth"),
        ({"alpha": 0.1}, "good", "no need for measures", "cannot grow"),
    ],
)
def test_the_answer_tells_this_start_from_the_worst(params, tone, headline, why):
    answer = page(**params)
    assert answer["tone"] == tone and headline in answer["headline"] and why in answer["why"]


@pytest.mark.parametrize(("r0", "r_eff", "region"), [(0.9, 0.7, 1), (3, 0.8, 2), (3, 1.08, 3), (5, 1.8, 4)])
def test_a_click_in_the_bifurcation_set_lands_in_that_region(r0, r_eff, region):
    found = analyse("bifurcation_set", **click("regions", r0, r_eff))
    assert found["region"] == region and (found["r0"], found["r_eff"]) == pytest.approx((r0, r_eff), rel=0.01)


def test_clicks_beyond_what_is_possible_take_the_nearest_that_is():
    assert click("phase", 0.99, 0.1) == start(None, 0.1)
    assert click("safe", 0.2, -1) == {"threshold": 0.0999, "kappa0": 0}
    assert click("safe", 0.005, 0.02) == {"threshold": 0.005, "hysteresis": pytest.approx(8e-4), "kappa0": 0.02}
    assert click("regions", 1, 2) == {"alpha": 0.15, "beta": 0.15, "kappa": 0, "kappa0": 0}


def test_thousands_of_spells_are_shaded_as_one_block():
    assert summary(hysteresis=1e-5)["spells"] > 1000
    shapes = page("course", hysteresis=1e-5)["figures"][0]["layout"]["shapes"]
    assert shapes[0]["path"].count("M") < 10
