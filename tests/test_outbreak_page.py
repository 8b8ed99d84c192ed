"""What /outbreak says, against the numbers that it says it of."""

import base64
import re

import numpy as np
import pytest

from epidash import service
from epidash.models._diseases import DISEASES
from epidash.models.scenario import Scenario
from epidash.ui import replies

LOCKDOWN = {"kind": "contacts", "start": 0, "end": 100, "cut": 0.3}


def page(*panels, **params):
    ask = {"page": "outbreak", "params": params}
    reply = replies.reply(ask)
    for panel in panels:
        reply[panel] = replies.reply({**ask, "panels": [panel]}, slow_lane=True)["panels"][panel]["content"]
    return reply


def options(*measures):
    return [{"measures": [measure]} for measure in measures]


def rows(content):
    return {label: cells for label, *cells in content["tables"][0]["rows"]}


@pytest.mark.parametrize("seed", range(12))
def test_the_answer_agrees_with_runs_followed_for_years(seed):
    rng = np.random.default_rng(seed)
    situation = {
        **DISEASES[rng.choice(list(DISEASES))].outbreak(), "population": 1e6, "days": int(rng.integers(40, 400)),
        "immune_share": round(rng.uniform(0, 0.3), 2), "beds": round(10 ** rng.uniform(3, 5.5)),
        "country": [None, "PER"][seed % 2],
    }  # fmt: skip
    situation["options"] = page(**situation)["answer"]["data"]["suggested"]
    answer = page(**situation)["answer"]
    runs = [
        o["summary"] for o in service.analyse("options", Scenario.of("outbreak", situation | {"days": 1200}))["options"]
    ]
    assert ["ithin" in fact["value"] for fact in answer["facts"]] == [not run["days_over"] for run in runs]
    if first := runs[0]["first_day_over"]:
        assert f"beds run out on day {first}**" in answer["headline"]
    if runs[0]["days_over"]:
        named = re.search(r"Options? ([^.]*) keeps? within the beds", answer["headline"])
        within = [letter for letter, run in zip("ABCD", runs[1:], strict=False) if not run["days_over"]]
        assert re.findall(r"\*\*(\w)\*\*", named[1] if named else "") == within


def test_an_option_that_only_postpones_is_not_praised():
    reply = page("table", days=110, beds=600, options=options(LOCKDOWN | {"cut": 0.22}))
    answer, table = reply["answer"], rows(reply["table"])
    assert table["Days short of beds"][1] == "0" and answer["facts"][1]["value"] == "Beds short later"
    assert "mainly puts the wave off past day 110" in answer["why"] and "keeps within" not in answer["headline"]
    assert answer["facts"][1]["note"].count("Mainly puts the wave off") == 1


def test_a_short_horizon_comes_first_and_deaths_are_counted_both_ways():
    params = {**DISEASES["covid19"].outbreak(), "immune_share": 0, "days": 30, "options": []}
    reply, run = page("table", **params), service.run(Scenario.of("outbreak", params))
    assert reply["answer"]["headline"].startswith("**Most infections come after day 30**")
    table = rows(reply["table"])
    assert int(table["Deaths by day 30"][0]) == round(run.series["new_deaths"][1:].sum() * 500_000)
    assert float(table["Deaths of those infected by then"][0]) == pytest.approx(
        run.summary["deaths_total"] * 5e5, rel=0.01
    )


def test_deaths_after_the_horizon_do_not_count_as_prevented():
    params = {
        "days": 120,
        "population": 2e6,
        "cases_per_day": 80,
        "options": options(LOCKDOWN | {"cut": 0.1, "end": 60}),
    }
    reply = page("table", **params)
    runs = service.analyse("options", Scenario.of("outbreak", params | {"days": 900}))["options"]
    nothing, option = (run["summary"]["deaths_total"] * 2e6 for run in runs)
    assert f"Prevents {nothing - option:.0f} deaths" in reply["answer"]["facts"][1]["note"]
    assert rows(reply["table"])["Deaths in the end, by day 850"] == [f"{nothing:.0f}", f"{option:.0f}"]
    assert "is by day 850" in reply["answer"]["why"]


def test_within_the_beds_comes_with_what_speaks_against_it():
    reply = page("ranges", icu_beds=12, beds=950)
    assert "With **B**, **almost none are to spare**" in reply["answer"]["headline"]
    assert "With **B**, **intensive care still runs out**" in reply["answer"]["headline"]
    assert "the beds are enough in only" in reply["ranges"]["data"]["inShort"]
    start = page("start", beds=800, chosen=1)["start"]
    assert "starts **between about" in start["lead"] and start["actions"][-1]["label"].endswith("though beds run out")


def test_unnamed_options_are_told_apart_by_their_dates():
    same = options(LOCKDOWN, LOCKDOWN | {"start": 18, "end": 46}, LOCKDOWN | {"start": 18, "end": None})
    facts = page(start_date="2020-10-15", options=[*same, {"name": "Ours"}])["answer"]["facts"]
    assert [fact["label"] for fact in facts[1:]] == [
        "A: Cut contacts 30% now",
        "B: Cut contacts 30% from 2 Nov, for 4 weeks",
        "C: Cut contacts 30% from 2 Nov, for good",
        "D: Ours",
    ]


@pytest.mark.parametrize(
    ("params", "path", "words"),
    [
        ({"doubling_days": 3, "immune_share": 0}, "r0", "implies an R0 of **1.81**"),  # (1 + 1.5 ln 2 / 3)²
        ({"cases_per_day": 500, "immune_share": 0.001}, "immune_share", "in the last 28 days"),
        ({"options": options({"kind": "isolate", "found_symptomatic": 0.9})}, "found_symptomatic", "60% of all"),
        ({"options": options({"kind": "vaccinate", "order": "oldest_first"})}, "order", "no difference"),
        ({"disease": "own"}, "death_share", "still taken from “Influenza, seasonal”"),
        ({"options": options({"start": 900})}, "start", "the last day that is counted"),
    ],
)
def test_inputs_that_disagree_are_noted_at_their_field(params, path, words):
    assert page()["answer"]["data"]["notes"] == {}
    data = page(**params)["answer"]["data"]
    assert words in next(text for key, text in data["notes"].items() if key.endswith(path))
    if fix := data["fixes"].get(path):
        assert path not in page(**params | fix["params"])["answer"]["data"]["notes"]


def test_the_answer_says_when_every_infection_is_taken_as_reported():
    assert ["every infection as reported" in page(reported_share=s)["answer"]["why"] for s in (1, 0.5)] == [True, False]


def test_cautions_come_where_they_apply():
    def said(**params):
        return " ".join(page(**params)["answer"]["data"]["cautions"])

    plain = said(options=[])
    full = said(
        doubling_days=9,
        country="DEU",
        options=options({"kind": "isolate"}, {"kind": "vaccinate"}, {"setting": "school"}),
    )
    assert "shortage of beds adds no deaths" in plain
    for words in ("counts them twice", "before symptoms", "undervalues vaccinating the old", "closing schools"):
        assert words in full and words not in plain


def test_chance_leads_only_with_few_cases_or_in_a_trough():
    def shown(**params):
        return {"odds", "gone", "chance"}.intersection(page(**params)["shown"])

    assert shown() == set()
    assert shown(cases_per_day=None) == {"odds", "chance"}
    trough = {"population": 20_000, "cases_per_day": 5, "options": options(LOCKDOWN | {"cut": 0.9, "end": 40})}
    assert shown(**trough) == {"gone", "chance"} and shown(**trough, imports_per_day=1) == set()
    reply = page("gone", **trough)
    assert [fact["value"] for fact in reply["gone"]["facts"]] == ["under 1% chance", "over 99% chance"]
    assert "fewer than one person is infected" in reply["answer"]["headline"]


def test_a_close_order_is_called_uncertain_and_a_clear_one_is_not():
    weak, strong = ({"kind": "contacts", "cut": cut} for cut in (0.05, 0.15))
    assert "holds" in page("ranges", options=options(weak, strong))["ranges"]["lead"]
    like_weak = {"kind": "isolate", "found_symptomatic": 0.23}
    assert "changes" in page("ranges", options=options(weak, like_weak))["ranges"]["lead"]


def test_reported_cases_are_drawn_on_their_days_with_gaps_left_out():
    reply = page("cases", observed="5,,7,9,11", observed_from=-2, place="Leeds")
    figure = reply["cases"]["figures"][0]
    trace = next(trace for trace in figure["data"] if trace["name"] == "Really reported")
    days, counts = (np.frombuffer(base64.b64decode(trace[axis]["bdata"]), "<f4").tolist() for axis in "xy")
    assert days == [-2, 0, 1, 2] and counts == pytest.approx([5, 7, 9, 11])
    assert figure["layout"]["xaxis"]["range"][0] == -2 and "Leeds" in reply["answer"]["data"]["situation"]


def test_measles_with_nobody_immune_asks_for_the_share():
    def note(share):
        measles = DISEASES["measles"].outbreak() | {"immune_share": share, "cases_per_day": None}
        return page(**measles)["answer"]["data"]["notes"].get("immune_share", "")

    assert "Enter the share who are vaccinated" in note(0) and not note(0.9)
