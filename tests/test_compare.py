"""/compare: who wins, and what the brief holds."""

import json

import numpy as np
import pytest

import epidash
from epidash import service
from epidash.models import links, registry
from epidash.models.scenario import Scenario
from epidash.ui import catalogue, replies
from epidash.ui.words import number
from tests.sampling import valid_values

PANELS = ["curves", "outcomes", "hospitals", "assumptions", "settings"]


def compare(*pins, **params):
    rows = [{"name": name, "link": link} for name, link in zip("ABCDEFGH", pins, strict=False)]
    return replies.reply({"page": "compare", "params": {"scenarios": rows, **params}, "panels": PANELS})


def rows(reply, panel):
    table = reply["panels"][panel]["content"]["tables"][0]
    return [dict(zip(table["head"], row, strict=True)) for row in table["rows"]]


@pytest.mark.parametrize(
    "other", ["waves", "timing?r_symptomatic=2.5", "timing?immune_share=0.3", "outbreak", "custom"]
)
def test_different_diseases_have_no_winner(other):
    headline = compare("timing", other)["answer"]["headline"]
    assert "none can be called the best" in headline and "fewest" not in headline and "lowest" not in headline


def test_the_defaults_of_timing_and_waves_are_told_per_head():
    reply = compare("timing", "waves")
    assert "from 61.1% of its people for A to 92.3% of its people for B" in reply["answer"]["headline"]
    assert [row["Infections"] for row in rows(reply, "outcomes")] == ["1,830,000", "923,000"]


def test_a_small_place_does_not_win_by_being_small():
    reply = compare("timing?strategy=none&population=1000", "timing", "waves")
    assert "A and B share a disease. **B** has the fewest infections per head" in reply["answer"]["why"]
    assert compare("timing?strategy=none&population=1000", "timing")["answer"]["headline"].startswith("**B** has")


def test_the_immune_are_not_counted_as_infected():
    pin = "timing?immune_share=0.2&strategy=none&days=2000"
    infected = service.run(links.from_link(pin)).summary["infected_total"]
    assert rows(compare(pin), "outcomes")[0]["Per 100 people"] == number(100 * infected)


def test_an_outbreak_that_may_be_over_has_both_figures():
    reply = compare("timing?strategy=none", "timing?q_rule=fixed&q=0&t_start=30&t_end=200")
    assert "B: **It may be over by day" in reply["answer"]["headline"] and "2,240,000" in reply["answer"]["headline"]
    assert "if every outbreak survives" in reply["answer"]["headline"]
    assert rows(reply, "outcomes")[1]["Over by"].startswith("maybe day")


def test_the_brief_has_doing_nothing_beds_deaths_dates_and_assumptions():
    reply = compare("timing", "isolation?burden.death_share=0.01&burden.delays=spread", start_date="2020-03-01")
    assert set(catalogue.find("compare").brief.panels) == set(PANELS[1:])
    assert [row["Doing nothing"] for row in rows(reply, "outcomes")] == ["2,240,000"] * 2  # 74.6%, by the final size.
    lockdown, isolation = rows(reply, "hospitals")
    assert (lockdown["Deaths"], lockdown["Deaths, doing nothing"]) == ("9,170", "11,200")
    assert isolation["Deaths, doing nothing"] == "22,400" and "2020" in lockdown["Beds run out"]
    done = [row["What is done"] for row in rows(reply, "assumptions")]
    assert done[0].startswith("From 19 June 2020 to 18 August 2020") and "isolated, for good" in done[1]
    assert rows(reply, "outcomes")[1]["Under measures"] == "isolation, no end"
    assert "No measures" not in json.dumps([reply["panels"][name] for name in PANELS[1:]])


def test_an_outbreaks_options_keep_their_own_figures():
    reply = compare("outbreak?chosen=1&days=900", "outbreak?chosen=3&days=900", "outbreak?days=900")
    for row, chosen in zip(rows(reply, "hospitals"), (1, 3, 0), strict=True):
        own = epidash.run("outbreak", chosen=chosen, days=900).summary
        assert row["Most beds in use"].split()[0] == number(round(own["peak_beds"] * 500_000))
        assert row["Deaths"].split()[0] == number(round(own["deaths_total"] * 500_000))
    assert reply["answer"]["headline"].startswith("**B** has the fewest")
    assert "C was pinned with none of its options chosen" in reply["answer"]["warnings"][-1]


@pytest.mark.parametrize("model", registry._IN_SHARES)
def test_any_scenario_can_be_compared(model):
    rng = np.random.default_rng(3)
    for _ in range(3):
        link = links.to_link(Scenario.of(model, valid_values(registry.get(model).params, rng)))
        reply = compare(link, model)
        refusals = [part["error"] for part in (reply, *reply.get("panels", {}).values()) if "error" in part]
        assert all("calculation" in error["message"] or "switch on" in error["message"] for error in refusals)
        assert refusals or len(rows(reply, "hospitals")) == 2


def test_the_verdict_says_who_keeps_within_the_beds():
    beds = "&burden.beds_per_100k={}&burden.delays=spread"
    reply = compare("timing?v=1" + beds.format(5), "timing?v=1&strategy=none" + beds.format(5000))
    assert [row["Beds run out"] == "never" for row in rows(reply, "hospitals")] == [False, True]
    assert "**A** has the fewest infections" in reply["answer"]["headline"]
    assert "Only **B** keeps within its free beds." in reply["answer"]["headline"]


def test_assumptions_speak_of_no_example_and_peaks_are_not_compared_across_models():
    reply = compare("timing", "waves", "threshold", "testing", "feedback", "stages")
    assert "default" not in json.dumps(reply["panels"]["assumptions"]["content"])
    assert "cannot be compared across models" in reply["panels"]["outcomes"]["content"]["caption"]


def test_the_brief_keeps_a_changed_setting_that_only_one_model_has():
    pins = [{"name": "A", "link": "timing?v=1&incubation_days=7"}, {"name": "B", "link": "threshold?v=1"}]
    asked = {"page": "compare", "params": {"scenarios": pins}, "view": {"mode": "brief"}, "panels": ["settings"]}
    table = {row["Setting"].split(" (")[0]: row["A"] for row in rows(replies.reply(asked), "settings")}
    assert table["Incubation"] == "7 days" and "Measures start" not in table  # The assumptions tell the measures.
