"""What the papers' pages say, held against what they plot."""

import base64
import re

import numpy as np
import pytest

from epidash import service
from epidash.analyses._ending import ending_of
from epidash.models import registry
from epidash.models.scenario import Scenario
from epidash.ui import catalogue, replies
from epidash.ui.state import open_link

NUMBER = r"(under 1|[\d,.]+)"


def page(name, params, panels=("course",), options=None):
    return replies.reply({"page": name, "params": params, "panels": list(panels), "options": options or {}})


def said(link):
    name, _, query = link.partition("?")
    answer = page(name, open_link(catalogue.find(name), query)[0].to_json()["params"])["answer"]
    facts = [f"{fact['label']}: {fact['value']} ({fact['note']})" for fact in answer["facts"]]
    return " ".join([answer["headline"], answer["why"], *facts]).replace("**", "")


@pytest.mark.parametrize(
    ("link", "opening", "words"),
    [
        ("timing?r_symptomatic=1.8", "Most infections come after day 400", ["R_{0} is 1.10", "537,000"]),
        (
            "timing?q_rule=fixed&q=0&t_start=30&t_end=200", "It may be over by day 47",
            ["after 54 infections", "2,240,000 infections in the end", "Most come after day 400"],
        ),
        ("testing", "It is over by day 150", ["after 4,010 infections", "lifted, a single case", "9,740,000"]),
        ("testing?duration=150", "It may be over by day 150", ["after 4,010 infections", "9,750,000 infections"]),
        ("feedback", "It is over by day 106", ["Never lifted (it takes 35 days of them", "in all: 479 days"]),
        ("feedback?initial_infectious_per_100k=10000", "It is over by day 138", ["after 47,400,000 infections"]),
        (
            "isolation?asymptomatic_share=0&r_symptomatic=15", "Isolation alone prevents an outbreak, if it finds 100%",
            ["before they infect anyone", "fails below 93.3%"],
        ),
        (
            "isolation?asymptomatic_share=0&r_symptomatic=2.5&isolate_symptomatic=0.5",
            "To stop cases growing, 60% of cases with symptoms", ["The setting here is 50%"],
        ),
        ("isolation?r_symptomatic=15&isolate_symptomatic=0", "To stop cases growing, more", ["at least 51.7%"]),
        ("isolation?immune_share=0.5", "This infection cannot cause an outbreak", ["0.918 without isolation"]),
        ("waves?f_before=0", "Yes.", ["948,000 people (without measures 950,000)"]),
        ("threshold", "Hospitals cope.", ["Containment needed: 0.0434 per day (or more"]),
    ],
)  # fmt: skip
def test_answers_that_once_misled(link, opening, words):
    text = said(link)
    assert text.startswith(opening) and [part for part in words if part not in text] == []


def test_feedback_opens_on_the_part_that_matters():
    def last_day(params, **options):
        return page("feedback", params, options=options)["panels"]["course"]["content"]["figures"][0]["layout"]["xaxis"]

    assert last_day({})["range"] == [0, 150]
    assert last_day({}, course={"whole": True})["range"] == last_day({"strategy": "increasing"})["range"] == [0, 800]


def random_values(name, rng):
    """Plausible epidemics, under measures from too weak to total, and shown for too short a time or long enough."""

    def one_of(*values):
        return values[rng.integers(len(values))]

    start, immune = rng.uniform(5, 120), one_of(0, rng.uniform(0, 0.5))
    common = {"r0": rng.uniform(0.7, 4), "days": one_of(100, 400, 1000), "population": 1e6}
    end, kept = start + rng.uniform(10, 300), one_of(0, rng.random(), rng.random())
    lockdown = {
        "strategy": one_of("none", "finite", "finite", "permanent", "regulated"), "t_start": start, "t_end": end,
        "q_rule": one_of("fixed", "fixed", "hold"), "q": kept, "immune_share": immune, "initial_exposed": 20,
        "initial_infectious": one_of(0, 500),
    }  # fmt: skip
    return common | {
        "timing": lockdown,
        "stages": lockdown,
        "isolation": lockdown | {"isolate_symptomatic": rng.random(), "asymptomatic_share": one_of(0, rng.random())},
        "testing": {"u": kept, "r": one_of(0, rng.random()), "duration": one_of(None, end), "immune_share": immune},
        "waves": {
            "t_start": start / 10, "t_end": end / 10, "f_during": kept, "f_after": rng.uniform(0.2, 1.2),
            "f_before": one_of(0, 1), "days": common["days"] / 10, "initial_exposed_share": 10 ** rng.uniform(-5, -2),
            "immune_share": immune, "initial_infectious_share": one_of(0, 0.002),
        },
        "threshold": {"kappa": rng.uniform(0, 0.3), "kappa0": one_of(0, 0.03), "immune_share": immune},
        "feedback": {
            "strategy": one_of("none", "constant", "increasing", "decreasing"), "v0": rng.random(),
            "immunity_days": one_of(None, 200), "initial_infectious_per_100k": 10 ** rng.uniform(0, 4),
            "stop_at_extinction": one_of(False, True),
        },
    }[name]  # fmt: skip


def value(text):
    return 0.5 if text == "under 1" else float(text.replace(",", "").rstrip("."))


def about(number):
    return pytest.approx(number, rel=0.01, abs=1)


def plotted(reply, label):
    (figure,) = reply["panels"]["course"]["content"]["figures"]
    trace = next((trace for trace in figure["data"] if trace["name"] == label), None)
    return trace and [np.frombuffer(base64.b64decode(trace[axis]["bdata"]), trace[axis]["dtype"]) for axis in "xy"]


def check_the_ending(headline, scenario, long):
    """Against a run of ten years: a fading or a horizon that hides most infections is said first, with both figures."""
    days, t, total = scenario.params.days, long["t"], 1e6 * long["infected_total"]
    infected = 1e6 * sum(long[column] for column in scenario.model.infected if column in long)
    below = t[(infected < 1) & (t <= days)]
    if over := re.search(rf"over by day {NUMBER}", headline):
        assert value(over[1]) == below[0]
    assert bool(over) == bool(len(below))
    if after := re.search(rf"carries it, after {NUMBER} infection", headline):
        assert value(after[1]) == about(np.interp(below[0], t, total))
    shown = np.interp(days, t, total)
    if len(below) and total[-1] > 1.06 * np.interp(below[0], t, total) + 10:
        assert headline.startswith("It may be over")
    elif total[-1] > 2 * shown + 10:
        assert headline.startswith("Most infections come after") or re.search("for good|for ever|never|undec", headline)
        assert value(re.search(rf"There are {NUMBER} infections by", headline)[1]) == about(shown)
    if (
        final := re.search(rf"{NUMBER} (?:infections|people will have been infected) in the end", headline)
    ) and infected[-1] < 1:
        assert value(final[1]) == about(total[-1]) or long["r_effective"][-1] > 0.98  # Not settled in ten years.


def check_the_peak(reply):
    for fact in reply["answer"]["facts"]:
        if "eak" in fact["label"]:
            t, height = plotted(reply, "This scenario")
            day = value(re.search(rf"on day {NUMBER}", fact["note"])[1])
            assert value(re.match(NUMBER, fact["value"])[1]) == about(height.max())
            assert height[abs(t - day) <= 0.5].max() == about(height.max())
            free = re.search(rf"without measures {NUMBER}", fact["note"])
            if free and plotted(reply, "No measures"):
                assert value(free[1]) == about(plotted(reply, "No measures")[1].max())


def check_the_claims(text, scenario, long):
    params, t, level = scenario.params, long["t"], long["infectious"]
    rises = np.diff(level) > 1e-9 * level[1:]
    if "delayed a second wave" in text or "a second wave peaks" in text:
        assert rises[t[1:] > params.t_end].any() and not rises[t[1:] <= params.t_end].all()
    if "no second wave can follow" in text or "too few for infections to take off again" in text:
        assert long["r_effective"][t > params.t_end].max() <= 1
    if "still rising then" in text:
        assert rises[t[1:] < params.t_end][-1]
    if re.search("no outbreak can grow|cannot cause an outbreak|alone prevents|the outbreak cannot grow", text):
        assert long["r_effective"].max() <= 1
    if first := re.search(rf"[Ee]ach case infects {NUMBER} others at first", text):
        assert value(first[1]) >= long["r_effective"][0] * 0.995
        assert value(first[1]) * long["S"][0] <= long["r_effective"][0] * 1.005
    if re.search("Hospitals (only just )?cope[.]|Hospitals are overwhelmed", text):
        assert ("overwhelmed" in text) == (level.max() > params.capacity)
    if "stays for good" in text:
        assert level[-1] * 1e6 == pytest.approx(value(re.search(rf"settles at {NUMBER}", text)[1]), rel=0.2)
    if "Never lifted" in text:
        assert long["v"][-1] > 0
    if needed := re.search(r"growing, ([\d.]+)% of cases with symptoms must", text):
        enough = scenario.changed(isolate_symptomatic=float(needed[1]) / 100)
        assert service.run(enough).summary["r0"] * (1 - params.immune_share) == pytest.approx(1, abs=0.005)


@pytest.mark.parametrize("name", registry._PAPERS)
@pytest.mark.parametrize("seed", range(20))
def test_the_sentences_agree_with_the_plots(name, seed):
    values = random_values(name, np.random.default_rng([seed, len(name)]))
    scenario, reply = Scenario.of(name, values), page(name, values)
    headline, why = (reply["answer"][part].replace("**", "") for part in ("headline", "why"))
    print(values, headline, why, sep="\n")
    long = service.run(scenario.changed(days=3650))
    check_the_ending(headline, scenario, long.series)
    if (ending := ending_of(scenario, service.run(scenario))).until is None and "s_final" not in long.summary:
        assert ending.total == pytest.approx(long.summary["infected_total"], rel=1e-4)
    check_the_peak(reply)
    check_the_claims(f"{headline} {why} {[fact['value'] for fact in reply['answer']['facts']]}", scenario, long.curve)
