"""The analyses and the page of a typed model."""

import math

import numpy as np
import plotly.graph_objects as go
import pytest

from epidash import service
from epidash.errors import InputError
from epidash.models import links
from epidash.models.custom._examples import SIR
from epidash.ui import replies
from epidash.ui.pages.custom._lesson import LESSON
from tests.custom.helpers import PRESETS, public_cases, run, scenario
from tests.test_every_model import assert_reads_well

DECAY = "X -> Y; k * c * X\nk = 0.1; c = 1\nX = 100; Y = 0"


def analyse(name, params, **options):
    return service.analyse(name, scenario(**params), options)


@pytest.mark.parametrize("case", public_cases("chance.json"))
def test_chance_passes_the_stochastic_test_suite(case):
    runs = 10_000
    found = analyse("chance", {"text": case["text"], "days": case["days"]}, runs=runs, seed=1, threshold=0)
    for name in case["mean"]:
        mean, sd = (np.array(found[key][name])[case["t"]] for key in ("mean", "sd"))
        mu, sigma = (np.array(case[key][name]) for key in ("mean", "sd"))
        assert (mean[0], sd[0]) == (mu[0], 0)
        assert np.abs(math.sqrt(runs) * (mean - mu)[1:] / sigma[1:]).max() < 3
        assert np.abs(math.sqrt(runs / 2) * (sd[1:] ** 2 / sigma[1:] ** 2 - 1)).max() < 5


def test_chance_follows_a_dated_measure():
    params = {"text": DECAY, "days": 10, "measures": [{"parameter": "k", "factor": 3, "start": 4.5, "end": 7}]}
    found, left = analyse("chance", params, runs=4000), math.exp(-1.5)
    sd = math.sqrt(100 * left * (1 - left))
    assert found["mean"]["X"][-1] == pytest.approx(100 * left, abs=3 * sd / math.sqrt(4000))
    assert found["sd"]["X"][-1] == pytest.approx(sd, rel=0.04)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("X = 20\n-> X; 10 - X", "line 2: This flow's rate is negative on day 0"),
        ("X = 3\nX -> ; 1", "line 2: This flow takes from an empty compartment"),
        ("X = 3\nX -> ; X / sqrt(X)", "line 2: This flow's rate has no value"),
        ("X = 3\n-> 0.5 X; 1", "line 2: Chance runs move whole individuals"),
    ],
)
def test_chance_names_the_flow_that_it_cannot_run(text, message):
    with pytest.raises(InputError, match=message):
        analyse("chance", {"text": text})


def test_equilibria_have_their_closed_forms():
    free, endemic = analyse("equilibria", PRESETS["vaccination"])["equilibria"]
    assert free["state"] == pytest.approx({"S": 5e4, "I": 0, "R": 5e4}) and free["stability"] == "unstable"
    assert endemic["state"] == pytest.approx({"S": 2e4, "I": 1200, "R": 78_800}) and endemic["stability"] == "stable"
    roots = np.roots([1, 0.002 * 2.5, 0.002 * 0.05 * 1.5])
    assert endemic["period"] == pytest.approx(2 * math.pi / abs(roots[0].imag))

    unseasoned = scenario(**PRESETS["seasons"]).params.with_setting("a", 0)
    found = analyse("equilibria", {"text": unseasoned})["equilibria"]
    assert [entry["state"]["S"] for entry in found] == pytest.approx([5e6, 5e6 * 0.125055 * 0.200055 / (3.4 * 0.125)])


def test_the_search_tells_its_cases_apart():
    allee = analyse("equilibria", {"text": "-> X; X * (X - 2) * (5 - X)\n-> D; X\nX = 3"})
    stability = {round(entry["state"]["X"], 9): entry["stability"] for entry in allee["equilibria"]}
    assert stability == {0: "stable", 2: "unstable", 5: "stable"} and allee["tallies"] == ["D"]
    assert analyse("equilibria", {})["continuum"]
    assert analyse("equilibria", PRESETS["seasons"])["depends_on_time"]
    assert analyse("equilibria", {"text": "-> X; 1e-3 + X^2 / 1e9\nX = 1"})["equilibria"] == []
    hunt = "X -> 2 X; X\nX + Y -> 2 Y; X * Y / 50\nY -> ; Y\nX = 30; Y = 20"
    centre = next(e for e in analyse("equilibria", {"text": hunt})["equilibria"] if e["state"]["Y"])
    assert centre["stability"] == "neutral" and centre["period"] == pytest.approx(2 * math.pi)


def test_the_field_and_nullclines_are_those_of_the_reduced_system():
    found = analyse("phase", PRESETS["sirs"])
    s, i = np.meshgrid(found["xs"], found["ys"])
    expected = np.where(s + i <= 1e4, 0.005 * (1e4 - s - i) - 0.3 * s * i / 1e4, np.nan)
    assert (found["x"], found["y"]) == ("S", "I")
    np.testing.assert_allclose(np.array(found["dx"], dtype=float), expected, atol=1e-7)
    s, i = (np.array(found["nullclines"]["I"][key], dtype=float) for key in "xy")
    assert (i == 0).any() and s[i > 0] == pytest.approx(1e4 / 3)
    planar = {key for key, params in PRESETS.items() if analyse("phase", params)["planar"]}
    assert planar == {"sir", "sis", "sirs", "vaccination", "mosquitoes"}


def test_sweeps_agree_with_single_runs():
    found = analyse("sweep", {"text": DECAY, "days": 10}, parameter="k", final_of="X")
    np.testing.assert_allclose(found["final"], 100 * np.exp(-10 * np.array(found["values"])), rtol=1e-6)
    measure = {"parameter": "beta", "factor": 0.4, "start": 5, "end": 35}
    found = analyse("start_sweep", {"measures": [measure]}, points=9)
    moved = run(measures=[measure | {"start": 20, "end": 50}]).summary
    assert (found["peak"][1], found["final"][1]) == pytest.approx((moved["peak"]["I"], moved["final"]["R"]))
    gaps = analyse("sweep", {"text": "-> X; k * X^2\nX = 1; k = 0.075", "days": 10}, points=4)["peak"]
    assert gaps[1] == pytest.approx(2) and gaps[3] is None


def test_r0_passes_1_at_the_critical_coverage():
    found = analyse("r0", PRESETS["vaccination"])
    np.testing.assert_allclose(found["r0"], 5 * (1 - 0.9999 * np.array(found["values"])))
    assert found["crossings"] == pytest.approx([0.8 / 0.9999])
    assert analyse("r0", {}, parameter="gamma", stop=1)["crossings"] == pytest.approx([0.3])


def test_uncertainty_and_sensitivity_have_their_closed_forms():
    params, ranges = {"text": DECAY, "days": 10}, [{"parameter": "k", "low": 0, "high": 0.2}]
    final = analyse("uncertainty", params, ranges=ranges, final_of="X")["intervals"]["final"]
    assert [final[level] for level in ("p5", "p50", "p95")] == pytest.approx(100 * np.exp([-1.9, -1, -0.1]), rel=0.01)
    found = analyse("sensitivity", {}, runs=64)
    assert found["parameters"] == ["beta", "gamma"] and found["local"]["r0"] == pytest.approx([1, -1], rel=1e-5)
    assert found["prcc"]["peak"][0] > 0.9 > -0.9 > found["prcc"]["peak"][1]


def test_the_page_opens_on_sir_with_its_r0_and_survives_names_that_have_gone():
    options = {"phase": {"x": "E"}, "sweep": {"parameter": "sigma"}}
    reply = replies.reply({"page": "custom", "options": options, "panels": ["phase"]})
    assert reply["answer"]["headline"].startswith("R_{0} is **3**") and "content" in reply["panels"]["phase"]
    assert [SIR[slice(*slider["span"])] for slider in reply["answer"]["data"]["sliders"]][:2] == ["0.3", "0.1"]
    click = {"panel": "sweep", "x": 0.2512, "y": 0}
    assert replies.reply({"page": "custom", "options": options, "click": click})["patch"] == {
        "text": SIR.replace("0.3", "0.251")
    }


def test_the_page_warns_of_an_infected_compartment_that_is_not_named():
    answer = replies.reply({"page": "custom", "params": PRESETS["seir"] | {"infected": "I"}})["answer"]
    assert "also carried by E" in answer["warnings"][0]


@pytest.mark.parametrize("key", [key for key in PRESETS if key != "seasons"])
def test_every_example_draws_every_panel(key):
    measure = {"parameter": scenario(**PRESETS[key]).params.adjustable[1], "factor": 0.5, "start": 9, "end": 30}
    odd = len(key) % 2
    params = PRESETS[key] | {"measures": [measure][:odd], "start_date": "2020-03-01" if odd else None}
    ask = {"page": "custom", "params": params, "view": {"scale": "log" if odd else "linear"}}
    ask |= {"options": {panel: {"runs": 8} for panel in ("chance", "uncertainty", "sensitivity")}}
    reply = replies.reply(ask | {"pins": [{"name": "Pinned", "link": "custom?v=1"}]})
    for panel in reply["shown"]:
        reply["panels"] |= replies.reply(ask | {"panels": [panel]}, slow_lane=True)["panels"]
        for figure in reply["panels"][panel]["content"]["figures"] if key in ("sir", "sirs") else []:
            assert go.Figure(figure).data
    assert all("content" in panel for panel in reply["panels"].values())
    assert_reads_well(reply)


def test_the_lesson_says_what_its_runs_show():
    notices = [
        replies.reply({"page": "custom", "params": step.after, "view": {"lesson": number, "reveal": True}})["notice"]
        for number, step in enumerate(LESSON, 1)
    ]
    assert "595 are never infected" in notices[0] and "only 3,330 are still" in notices[0]
    assert "is now 0.9" in notices[1] and "infects 0.9 others" in notices[2]
    for step in LESSON:  # Its totals read as final.
        shown, final = (run(**step.after | more).summary["final"]["S"] for more in ({}, {"days": 3650}))
        assert shown == pytest.approx(final, abs=0.5)
    infectious = run(**LESSON[3].after).series["I"]
    assert infectious[65:].max() > 1.2 * infectious[65] and "second wave" in notices[3]


def test_typed_models_compare_with_each_other_and_with_the_rest():
    slower = links.to_link(scenario(SIR.replace("0.3", "0.2")))
    rows = [{"name": "Fast", "link": "custom?v=1"}, {"name": "Slow", "link": slower}, {"name": "T", "link": "timing"}]
    for count in (2, 3):
        ask = {"page": "compare", "params": {"scenarios": rows[:count]}, "panels": ["curves", "outcomes", "settings"]}
        reply = replies.reply(ask)
        said = "**Slow** has the lowest peak in the time shown (1,540)" if count == 2 else "none can be called the best"
        assert said in reply["answer"]["headline"]
        assert ("beta", "0.3", "0.2") in [
            row[:3] for row in reply["panels"]["settings"]["content"]["tables"][0]["rows"]
        ]


def test_downloads_keep_the_texts_own_units(client):
    rows = client.get("/download/custom.csv?v=1&units=percent").data.decode("utf-8-sig").splitlines()
    assert rows[:2] == ["day,S,I,R", "0,9990.0,10.0,0.0"]
    assert client.get("/download/custom.xlsx?v=1").status_code == 200
