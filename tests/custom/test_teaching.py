"""What the page tells a class: slips in the text, R0 beside the effective R, infections, and the long run."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from epidash import service
from epidash.models.custom._examples import SIR
from epidash.models.custom._outlook import INFECTIONS, endemic, infections
from epidash.ui import replies
from epidash.ui.pages.custom._reproduction import basic_of
from tests.custom.helpers import PRESETS, public_cases, refusal, run, scenario

SEIRS = """S -> E; beta * S * I / N
E -> I; sigma * E
I -> R; gamma * I
R -> S; omega * R
N := S + E + I + R
beta = 0.5; sigma = 1/3; gamma = 0.2; omega = 1/180
S = 4998; E = 0; I = 2; R = 0
"""
HALVED = [{"parameter": "beta", "factor": 0.5, "start": 20, "end": 60}]
IMMUNE = SIR.replace("9990", "2990").replace("R = 0 ", "R = 7000 ")


def answer(text, **params):
    return replies.reply({"page": "custom", "params": {"text": text, **params}})["answer"]


def panel(name, text, options=None, **params):
    ask = {"page": "custom", "params": {"text": text, **params}, "options": {name: options or {}}, "panels": [name]}
    return replies.reply(ask, slow_lane=True)["panels"][name]["content"]


@pytest.mark.parametrize(
    ("right", "wrong", "line", "said"),
    [
        ("R -> S;", "R -> s;", 4, "Did you mean “S”?"),
        ("R; gamma * I\nR -> S; omega * R", "r; gamma * I", 3, "Did you mean “R”?"),
        ("R -> S;", "s = 0; R -> s;", 4, "“S” and “s” are two different compartments"),
        ("S + E + I + R", "S + I + R", 5, "the total “N” leaves out “E”"),
        (":= S + E + I + R", "= S + E + I", 5, "leaves out “R”"),
        ("I / N", "I / (S + I + R)", 1, "the total leaves out “E”"),
        ("sigma * E", "sigma * I / 99", 2, "takes from “E”, but its rate has “I”"),
    ],
)
def test_a_slip_runs_and_is_named_in_the_answer_and_at_its_line(right, wrong, line, said):
    text = SEIRS.replace(right, wrong)
    found = answer(text, days=20)
    assert said in found["why"] and said in run(text, days=20).warnings()[0]
    assert found["data"]["slips"][0]["line"] == line


def test_sound_texts_have_no_slip():
    deaths = SEIRS + "I -> D; I / 100\nD = 0\n-> C; sigma * E\nC = 0"
    for text in (SEIRS, deaths, *(params.get("text", SIR) for params in PRESETS.values())):
        assert run(text, days=1).warnings() == []


def test_r0_and_the_effective_r_stand_apart_where_some_start_immune():
    facts = {fact["label"]: fact["value"] for fact in answer(IMMUNE)["facts"]}
    assert (facts["R_{0}"], facts["Effective R on day 0"]) == ("3", "0.9")
    assert run(IMMUNE, infected="I").summary["r0"] == pytest.approx(0.9)
    assert panel("r0", IMMUNE)["lead"].startswith("The effective R on day 0")
    assert "effective" not in str(answer(SIR)).lower() + panel("r0", SIR)["lead"]
    leaky = "S -> I; 3 * S * I / 100\nV -> I; V * I / 100\nI -> R; I\nS = 9; V = 70; R = 20; I = 1"
    assert basic_of(scenario(leaky).params) == (pytest.approx(3), ["V", "R"])
    assert basic_of(scenario(**PRESETS["mosquitoes"]).params) is None


def test_infections_are_counted_where_immunity_wanes():
    def slopes(t, y):
        new = (0.25 if 20 <= t < 60 else 0.5) * y[0] * y[2] / 5000
        return [y[3] / 180 - new, new - y[1] / 3, y[1] / 3 - y[2] / 5, y[2] / 5 - y[3] / 180, new]

    total = solve_ivp(slopes, (0, 160), [4998, 0, 2, 0, 0], rtol=1e-10, atol=1e-10).y[-1, -1]
    case = scenario(SEIRS, measures=HALVED)
    assert infections(case.params) == pytest.approx(total, rel=1e-6)
    assert answer(SEIRS, measures=HALVED)["facts"][-1]["label"] == "Infections by day 160"
    swept = service.analyse("start_sweep", case, {"points": 9})
    assert swept["final_of"] == INFECTIONS and swept["final"][1] == pytest.approx(total, rel=1e-6)
    assert "β × 0.5" in str(panel("course", SEIRS, measures=HALVED))


def test_only_the_watched_kind_of_host_is_counted():
    series = run(**PRESETS["mosquitoes"]).series
    people = series["I_h"][-1] - 10 + 0.02 * np.trapezoid(series["I_h"])
    assert infections(scenario(**PRESETS["mosquitoes"]).params) == pytest.approx(people, rel=1e-4)


def test_the_headline_says_when_the_infection_stays():
    state = endemic(scenario(SEIRS).params).state
    assert (state["S"], state["I"]) == pytest.approx((2000, 3000 / (1 + 0.6 + 36)), rel=1e-4)
    assert "**endemic**: I settles near 80 individuals" in answer(SEIRS)["headline"]
    assert not panel("course", SEIRS, **panel("course", SEIRS)["actions"][0]["params"])["actions"]
    assert "Endemic equilibrium" in str(panel("phase", SEIRS))
    assert endemic(scenario(**PRESETS["strains"]).params).name == "I2"
    for text in (SIR, SEIRS.replace("0.5", "0.19"), PRESETS["seasons"]["text"]):
        assert endemic(scenario(text).params) is None


def test_a_start_reads_as_it_was_typed():
    assert answer(SIR.replace("9990", "4998"))["facts"][-1]["note"] == "from 4,998 at first"


def test_all_runs_count_towards_the_share_that_dies_out():
    lead = panel("chance", SEIRS, {"runs": 1000})["lead"]
    died, lowest = int(lead.split("**")[1].split()[0]), int(lead.split("**")[3].split()[0])
    assert "of 1,000 runs" in lead and lowest > 500
    assert died == pytest.approx(1000 / 2.5**2, abs=3 * np.sqrt(1000 * 0.16 * 0.84))


@pytest.mark.parametrize("case", public_cases("published_models.json"))
def test_the_hardest_published_models_fill_every_panel(case):
    ask = {"page": "custom", "params": {"text": case["text"], "days": case["days"]}}
    shown = replies.reply(ask)["shown"]
    for name in shown if case["name"].startswith(("BIOMD0000000716", "BIOMD0000000971")) else []:
        found = panel(name, case["text"], days=case["days"])
        assert found["figures"] or found["lead"] or found["data"]


QUARANTINE = """S -> E; beta*S*I/N
E -> I; 0.25*E
I -> R; 0.14*I
I -> D; 0.01*I
I -> Q; 0.1*I
Q -> R; 0.14*Q
N := S+E+I+R
beta = 0.5; S = 49995; I = 5
"""


def test_the_slip_that_changes_the_answer_comes_before_starts_left_out():
    assert "leaves out “Q”" in answer(QUARANTINE)["why"]
    assert "Check the text" not in answer(QUARANTINE.replace("+R", "+R+Q"))["why"]


@pytest.mark.parametrize(
    ("right", "wrong", "said"),
    [(" / N", "", "divided by the population"), ("N := S + I + R", "N = 1000", "compartments hold 10,000")],
)
def test_a_wrong_scale_is_doubted(right, wrong, said):
    assert said in answer(SIR.replace(right, wrong).replace("N := S + I + R", ""))["why"]


def test_a_wrong_sign_is_named_at_its_own_line():
    text = SIR.replace("; gamma * I", "; -gamma * I")
    assert refusal(text).reason.startswith("line 3: This flow's rate is negative")
    assert "On line 3, the rate has a minus sign" in answer(text, days=5)["why"]


def test_bulleted_lines_read_like_plain_ones():
    bulleted = "".join(f"{bullet}\t{line}\r\n" for bullet, line in zip("•\uf0b7·" * 4, SIR.splitlines(), strict=False))
    assert run(bulleted).summary == run(SIR).summary


def test_of_a_line_of_equilibria_the_run_ends_at_the_one_shown():
    shown = service.analyse("equilibria", scenario(QUARANTINE, measures=HALVED))["equilibria"]
    ends = run(QUARANTINE, measures=HALVED, days=2000).summary["final"]["S"]
    assert [entry["state"]["S"] for entry in shown] == pytest.approx([50_000, ends], rel=1e-5)


@pytest.mark.parametrize("days", [160, 1500])
def test_the_best_start_is_the_best_whole_day(days):
    def peak(start):
        measures = [HALVED[0] | {"start": start, "end": start + 40}]
        return run(QUARANTINE, measures=measures, days=days).summary["peak"]["I"]

    best = service.analyse("start_sweep", scenario(QUARANTINE, measures=HALVED, days=days))["best"]
    assert best["start"] == min(range(50, 120), key=peak) and best["peak"] == pytest.approx(peak(best["start"]))


def test_r0_says_when_the_start_is_not_at_rest_and_on_which_side_of_1_it_stays():
    shielding = SIR.replace("N := S + I + R", "S -> Q; 0.1 * S\nQ -> S; Q / 14\nQ = 0\nN := S + I + R + Q")
    assert "even with no infection" in answer(shielding)["why"] and "even with no" not in answer(SEIRS)["why"]
    assert "never below 1" in panel("r0", PRESETS["seasons"]["text"], days=100)["lead"]
