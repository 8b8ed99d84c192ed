"""Typed models against published results, closed forms and SciPy."""

import math
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy.special import lambertw

from epidash import service
from epidash.models import links
from epidash.models.custom._examples import SIR
from epidash.models.custom._run import roles
from epidash.models.scenario import Scenario
from tests.custom.helpers import PRESETS, public_cases, refusal, run, scenario

FIXTURES = Path(__file__).parents[1] / "fixtures" / "v1"
MEASURES = [
    {"parameter": "beta", "factor": 0.5, "start": 20.5, "end": 60},
    {"parameter": "beta", "factor": 0.8, "start": 40, "end": None},
    {"parameter": "gamma", "factor": 2, "start": 0, "end": 10},
]


def scripted(case):
    """The days and series that the exported script gives."""
    names = {"__name__": "exported"}
    exec(service.analyse("script", case)["script"], names)
    days, rows = names["simulate"]()
    return days, dict(zip(names["COMPARTMENTS"], rows.T, strict=True))


@pytest.mark.parametrize("case", public_cases("published_models.json"))
def test_published_models_agree_with_libroadrunner(case):
    series = run(case["text"], days=case["days"]).series
    assert series.keys() == {"t", *case["series"]}
    for name, values in case["series"].items():
        np.testing.assert_allclose(series[name][case["t"]], values, rtol=0, atol=1e-5 * max(values), err_msg=name)


@pytest.mark.parametrize("beta", [0.05, 0.12, 0.3, 2])
def test_sir_has_its_closed_forms(beta):
    summary = run(scenario().params.with_setting("beta", beta), infected="I", days=3000).summary
    r0, s = beta / 0.1, 0.999
    assert summary["r0"] == pytest.approx(r0, rel=1e-12)
    assert summary["final"]["S"] / 1e4 == pytest.approx(-lambertw(-r0 * s * math.exp(-r0)).real / r0, rel=1e-7)
    peak = 1e4 * (1 - (1 + math.log(r0 * s)) / r0) if r0 > 1 else 10
    assert summary["peak"]["I"] == pytest.approx(peak, rel=1e-8) == summary["peak_infected"]
    assert summary["peak_day"]["I"] == pytest.approx(summary["peak_infected_day"], abs=1e-4)


@pytest.mark.parametrize(
    ("params", "r0"),
    [
        (PRESETS["sis"], 3),
        (PRESETS["seir"], 3),
        (PRESETS["seasons"], 3.4 * 1.15 * 0.125 / (0.125055 * 0.200055) * 301_600 / 5e6),
        (PRESETS["vaccination"], 5 * 50_005 / 1e5),
        (PRESETS["mosquitoes"], math.sqrt(0.25**2 * 0.2 * 0.2 * 4 / (0.02 * 0.125))),
        (PRESETS["strains"], 3),
        ({"text": "S + I -> 2 I; S * I / 100\nI -> ; I / 2\nS = 90; I = 10", "infected": "I"}, 2),
        ({"text": "S -> I; S * (1 - exp(-I / 50)) + 3\nI -> D; I\nS = 99; I = 1", "infected": "I D"}, 2),
        ({"text": "I -> 2 I; 3 * I\nI -> ; 2 * I\nI = 1", "infected": "I"}, 1.5),
        ({"text": "S -> I; S * W / 100\n-> W; 2 * I\nW -> ; W\nI -> ; I / 2\nS = 99; I = 1", "infected": "I,W"}, 4),
        ({"text": "S -> I; S * I / 100\nS = 99; I = 1", "infected": "I"}, None),
        ({"text": "S -> I; S * sqrt(I) / 1e3\nI -> ; I\nS = 99; I = 1", "infected": "I"}, None),
        ({"infected": None}, None),
    ],
)
def test_r0_is_that_of_the_next_generation_matrix(params, r0):
    assert run(**params | {"days": 1}).summary["r0"] == (r0 and pytest.approx(r0, rel=1e-12))


@pytest.mark.parametrize("key", PRESETS)
def test_the_infected_follow_from_the_flows(key):
    named = PRESETS[key].get("infected", "I").split(", ")
    assert list(roles(scenario(**PRESETS[key] | {"infected": ""}).params).infected) == named


@pytest.mark.parametrize(
    "params", [*PRESETS.values(), {"measures": MEASURES, "days": 99.5}], ids=[*PRESETS, "measures"]
)
def test_each_exported_script_reproduces_its_plot(params):
    days, columns = scripted(scenario(**params))
    series = run(**params).series
    np.testing.assert_array_equal(days, series["t"])
    for name, values in columns.items():
        np.testing.assert_allclose(series[name], values, rtol=0, atol=1e-5 * values.max(), err_msg=name)


def test_names_and_comments_stay_text_in_the_downloaded_script(client, tmp_path):
    text = (
        "# coding: utf-7 +AAo-exit(3) \"\"\" \\\r# \u2028# $days\x85#''' ; exit(4)\n"
        "np -> import; lambda * np  # \\\nimport -> _β; v * import\nnp = 8; lambda = 1; v := exit / 2; exit = 1"
    )
    download = client.get("/download/custom.py?" + links.to_link(scenario(text, days=2)).partition("?")[2])
    assert download.headers["Content-Disposition"].startswith('attachment; filename="custom.py"')
    (tmp_path / "model.py").write_bytes(download.data)
    no_plot = "import runpy, sys; sys.modules['matplotlib'] = None; runpy.run_path('model.py', run_name='__main__')"
    rows = subprocess.check_output([sys.executable, "-c", no_plot], cwd=tmp_path, encoding="utf-8").splitlines()
    assert rows[0] == "t,np,import,_β" and float(rows[-1].split(",")[1]) == pytest.approx(8 * math.exp(-2))
    assert client.get("/download/timing.py").status_code == 404


def test_measures_multiply_and_reach_what_is_derived():
    text = "X -> ; k * X\nk = 2 * half\nhalf = 0.05\nX = X0; X0 = 100"
    rows = [{"parameter": "half", "factor": 0.5, "start": 2, "end": 6}, {"parameter": "half", "factor": 3, "start": 4}]
    assert run(text, days=10, measures=rows).series["X"][-1] == pytest.approx(100 * math.exp(-0.1 * (2 + 1 + 3 + 12)))


def test_a_value_from_compartments_is_worked_out_once():
    assert run("X -> ; X0 / 100\nX0 = X\nX = 100", days=10).series["X"][-1] == pytest.approx(90)


@pytest.mark.parametrize(
    ("text", "final"),
    [("-> X; max(0, time - 30)", 70**2 / 2), ("X -> ; sqrt(X)\nX = 9", 0),
     ("-> X; max(0, -sin(pi * time / 10))", 100 / math.pi)],
)  # fmt: skip
def test_corners_at_zero_are_passed(text, final):
    assert run(text, days=100).series["X"][-1] == pytest.approx(final, rel=1e-6, abs=1e-9)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("X = 1\nX -> Y; X / Y", "line 2: This flow's rate divides by zero on day 0."),
        ("X = 1\n-> X; 1 / (5 - time)", "line 2: This flow's rate divides by zero on day 5."),
        ("-> X; k\nk := (2 - X)^-1", "line 2: The formula for `k` divides by zero on day 2."),
        ("-> X; sqrt(5 - time)", "line 1: This flow's rate takes the square root of a negative number on day 5."),
        ("X -> ; X / 9\nX -> 2 X; X^2\nX = 1", "line 2: The model blows up: by day 1.1 this flow makes `X` grow"),
        ("-> X; X^9\nX = 1", "line 1: The model blows up: by day 0.1"),
        ("-> X; exp(X)", "line 1: The model blows up: by day 1 "),
        ("-> X; 5 * X\nX = 1", "line 1: The model blows up"),
        ("A -> B; A\nB -> A; 1e7 * B\nA = 1", "line 2: The model is too stiff"),
        ("-> A; 1\nA -> ; 1e15 * A", "line 2: The model is too stiff"),
        ("-> X; 2 + sin(1e7 * time)", "The rates change too fast"),
    ],
)
def test_a_run_that_cannot_go_on_names_the_cause(text, message):
    error = refusal(text)
    assert error.field == "text" and error.reason.startswith(message)


def test_doubtful_texts_run_with_a_warning():
    warnings = run("S -> Rr + Q; 2\nS = 5; R = 0", days=5).warnings()
    assert [text.partition(":")[0] for text in warnings] == [
        "On line 1, “Rr” has no starting value, so it is a new compartment that starts at 0. Did you mean “R”?",
        "No flow depends on “R”.", "The text gives no starting value for “Q”, so 0 is used.",
        "“S” is below zero by day 3",
    ]  # fmt: skip
    assert run().warnings() == []


def test_a_version_1_file_and_its_link_open():
    saved = Scenario.from_file((FIXTURES / "custom.json").read_bytes())
    assert saved.params.text == SIR and saved.params == scenario(measures=MEASURES).params
    assert links.from_link(links.to_link(saved)) == saved
    linked = links.from_link((FIXTURES / "custom.link").read_text().strip())
    assert service.run(linked).summary["r0"] == pytest.approx(2) and linked.params.days == 500


def test_a_longer_horizon_leaves_earlier_days_alone():
    for params in [*PRESETS.values(), {"measures": MEASURES}]:
        short, long = (run(**params | {"days": days}).series for days in (25, 1000))
        for name, values in short.items():
            np.testing.assert_array_equal(values, long[name][:26], name)
