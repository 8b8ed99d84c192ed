"""From /outbreak to the papers' models: the translation, the links that open their pages, and the strip."""

import math
from pathlib import Path

import numpy as np
import pytest

import epidash
from epidash import InputError, service
from epidash.models import links, registry
from epidash.models._diseases import DISEASES
from epidash.models.scenario import Scenario
from epidash.ui import catalogue, replies
from epidash.ui.pages._paper import openings
from epidash.ui.state import open_link, scenario_of
from epidash.web.app import create_app

PAPERS = registry._PAPERS
CITY = {
    "disease": "own", "r0": 1.8, "latent_days": 2, "infectious_days": 3, "population": 800_000, "immune_share": 0.2,
    "cases_per_day": 150, "beds": 1900, "beds_occupied_share": 0.85, "days": 365, "start_date": "2026-01-05",
    "place": "Utopia", "options": [],
}  # fmt: skip
MEASLES = {**DISEASES["measles"].outbreak(), "population": 5000, "immune_share": 0.85, "cases_per_day": None}
ITALY = {**DISEASES["covid19"].outbreak(), "country": "ITA", "population": 5e6, "immune_share": 0, "days": 400}
RETURNING = {**CITY, "immunity_days": 500, "season_strength": 0.25, "imports_per_day": 2, "days": 1500}


def outbreak(values):
    return Scenario.of("outbreak", values)


def translate(values, model):
    return service.analyse("translate", outbreak(values), {"model": model})


def page(link):
    name, _, query = link.partition("?")
    state, problems = open_link(catalogue.find(name), query)
    assert problems == []
    return replies.reply({"page": name, **state.to_json()})


def assert_follows(values):
    for model in PAPERS:
        scenario = Scenario.from_document(translate(values, model)["scenario"])
        theirs = service.run(scenario).summary
        own = service.run(outbreak(values | {"days": scenario.params.days})).summary
        assert theirs["infected_total"] == pytest.approx(own["infected_total"], rel=0.02), model
        assert model == "threshold" or theirs["peak_day"] == pytest.approx(own["peak_day"], abs=2), model
        assert scenario.params.population == values["population"]
        yield scenario.params.days


@pytest.mark.parametrize(
    "values",
    [
        CITY,
        CITY | {"doubling_days": 5},
        CITY | {"doubling_days": -12},
        CITY | {"days": 30},
        CITY | {"asymptomatic_share": 1},
        CITY | {"asymptomatic_share": 0.99, "asymptomatic_infectiousness": 0.01},
        CITY | {"season_strength": 0.2, "season_peak_day": 100},
        CITY | {"cases_per_day": None, "initial_cases": 0, "imports_per_day": 1},
        CITY | {"immunity_days": 3000},
        CITY | {"country": "IND", "by_age": [{"immune_share": share} for share in (0, 0.05, None, 0.4, 0.6)]},
        MEASLES,
        ITALY,
    ],
)
def test_every_model_follows_the_outbreak_to_its_horizon(values):
    assert set(assert_follows(values)) == {outbreak(values).params.days}


@pytest.mark.parametrize("seed", range(12))
def test_every_model_follows_a_random_outbreak(seed):
    rng = np.random.default_rng(seed)
    values = {
        **DISEASES[rng.choice(list(DISEASES))].outbreak(), "population": round(10 ** rng.uniform(5, 8)),
        "immune_share": rng.uniform(0, 0.6), "country": rng.choice([None, "KEN", "JPN", "BRA"]),
        "cases_per_day": rng.choice([None, 12.5]), "season_strength": rng.choice([0, 0.15]).item(),
        "imports_per_day": rng.choice([0, 0.5]).item(), "days": rng.choice([120, 365]).item(),
    }  # fmt: skip
    assert len(list(assert_follows(values))) == len(PAPERS)


def test_a_model_with_one_wave_stops_before_the_next_and_says_so():
    days = dict(zip(PAPERS, assert_follows(RETURNING), strict=True))
    assert days.pop("feedback") == 1500 and max(days.values()) < 365
    notes = " ".join(translate(RETURNING, "timing")["notes"])
    assert all(
        words in notes for words in ("no seasons", "from outside", "for life", f"until day {days['timing']:.0f}")
    )


def test_an_outbreak_that_no_model_can_follow_says_so():
    notes = translate(CITY | {"r0": 100, "infectious_days": 0.1, "latent_days": 30}, "testing")["notes"]
    assert any("cannot follow" in note or "To follow" in note for note in notes)


@pytest.mark.parametrize("model", [name for name in PAPERS if name != "threshold"])
def test_without_ages_the_translation_is_exact(model):
    found, own = translate(CITY, model), service.run(outbreak(CITY))
    run = service.run(Scenario.from_document(found["scenario"]))
    assert not found["adjusted"] and found["scenario"]["params"]["start_date"] == "2026-01-05"
    assert run.summary["r0"] == pytest.approx(1.8, rel=1e-5)
    for column in ("S", "E", "infected_total"):
        np.testing.assert_allclose(run.series[column], own.series[column], rtol=2e-4)


def test_with_ages_the_growth_and_the_toll_are_kept():
    found, own = translate(ITALY, "timing"), service.run(outbreak(ITALY)).summary
    params, summary = found["scenario"]["params"], service.run(Scenario.from_document(found["scenario"])).summary
    assert summary["r0"] * (1 - params["immune_share"]) == pytest.approx(own["r_now"], rel=0.02)
    assert found["adjusted"] and "no ages" in found["notes"][0]
    assert found["severity"]["death_share"] * own["infected_total"] == pytest.approx(own["deaths_total"], rel=0.01)


def test_only_a_papers_model_can_be_asked_for():
    with pytest.raises(InputError, match="must be one of timing"):
        translate(CITY, "outbreak")


@pytest.mark.parametrize("values", [CITY, MEASLES, ITALY])
def test_each_question_opens_on_the_outbreak_with_a_measure_that_helps(values):
    values = values | {"options": []}
    own = service.run(outbreak(values)).summary
    for question in openings.questions(outbreak(values)):
        reply = page(question.link)
        assert reply["answer"]["data"]["whose"] == "yours" and "changed" not in reply["answer"]["data"]["text"]
        assert service.run(scenario_of(question.link)[0]).summary["infected_total"] < 0.98 * own["infected_total"]


def test_a_link_brings_the_severity_and_the_free_beds():
    burden = page(openings.link_for(outbreak(CITY | {"admission_share": 0.03}), "waves"))["state"]["options"]["burden"]
    assert (burden["admission_share"], burden["stay_days"]) == (0.03, 5)
    assert burden["beds_per_100k"] * (1 - burden.get("beds_occupied_share", 0)) == pytest.approx(285 / 8)


RIVERSIDE = {
    **DISEASES["covid19"].outbreak(), "population": 640_000, "immune_share": 0.2, "cases_per_day": 20, "days": 365,
    "doubling_days": 9, "beds": 1800, "beds_occupied_share": 0.8, "options": [],
}  # fmt: skip


def test_cases_held_at_the_threshold_models_capacity_nearly_fill_the_beds():
    link = openings.link_for(outbreak(RIVERSIDE), "threshold")
    capacity = page(link)["state"]["params"]["capacity"]
    held = page(f"{link.replace('&threshold=', '&name=')}&threshold={0.999 * capacity}")
    assert "Hospitals" in held["answer"]["headline"] and held["answer"]["facts"][-1]["value"] == "Enough"
    scenario = Scenario.of("threshold", held["state"]["params"])
    beds = service.analyse("burden", scenario, held["state"]["options"]["burden"])["summary"]["beds"]
    assert 0.85 < beds["peak"] / beds["capacity"] <= 1


@pytest.mark.parametrize(("capacity", "threshold"), [(0.5, 0.4), (0.05, 0.001), (0.0011, 0.001), (0.002, 0.0001)])
def test_the_threshold_headline_never_contradicts_the_users_beds(capacity, threshold):
    state = page(openings.link_for(outbreak(RIVERSIDE), "threshold"))["state"]
    state["params"] |= {"capacity": capacity, "threshold": threshold}
    answer = replies.reply({"page": "threshold", **state})["answer"]
    says_enough = any(words in answer["headline"] for words in ("cope.", "beds last."))
    assert says_enough == (answer["facts"][-1]["value"] == "Enough") == (answer["tone"] != "bad")


def test_the_planner_opens_on_a_limit_that_the_beds_can_take():
    state = page(openings.link_for(outbreak(RIVERSIDE | {"beds": 6000}), "timing"))["state"]
    stay, infectious = 12, 3.2
    assert state["options"]["planner"]["max_peak"] == pytest.approx(1200 / 0.021 / stay * infectious / 640e3, rel=0.05)
    reply = replies.reply({"page": "timing", **state, "panels": ["planner"]}, slow_lane=True)
    assert "Your free beds are enough for it." in reply["panels"]["planner"]["content"]["lead"]


def test_isolation_after_a_delay_is_carried_as_fewer_found_at_once():
    measure = {"kind": "isolate", "found_symptomatic": 0.6, "found_asymptomatic": 0.1, "delay_days": 2}
    values = RIVERSIDE | {"options": [{"measures": [measure]}], "chosen": 1, "days": 900}
    reply = page(openings.link_for(outbreak(values), "isolation"))
    assert "after 2 days counts as finding 32.1% at once" in reply["answer"]["data"]["text"]
    carried = service.run(Scenario.of("isolation", reply["state"]["params"])).summary
    assert carried["infected_total"] == pytest.approx(service.run(outbreak(values)).summary["infected_total"], rel=0.02)


def test_the_strip_says_whose_epidemic_it_is():
    link = openings.link_for(outbreak(CITY), "timing")
    strip = page(link)["answer"]["data"]
    assert "Your outbreak in Utopia.** 800,000 people, 20% immune. R_{0} is 1.80" in strip["text"]
    assert strip["spread"]["doubling_days"] == pytest.approx(math.log(2) / 0.0802684, abs=0.005)
    assert "changed on this page" in page(f"{link}&r0=2")["answer"]["data"]["text"]
    assert page("timing?v=1&t_start=90")["answer"]["data"]["whose"] == "paper"
    assert page("timing?v=1&incubation_days=4&outbreak=r0%3Dx")["answer"]["data"]["whose"] == "own"


@pytest.fixture(scope="module")
def client():
    return create_app(warm_up=False).server.test_client()


@pytest.mark.parametrize("model", PAPERS)
def test_every_disease_is_offered_on_every_page(client, model):
    for key, disease in DISEASES.items():
        state = client.post(f"/_opening/{model}", json={"disease": key, "place": {"population": 2e5}}).json
        strip = replies.reply({"page": model, **state})["answer"]["data"]
        assert (strip["whose"], strip["disease"], strip["spread"]["r0"]) == ("table", key, disease.r0)
        assert state["params"]["population"] == 2e5
        assert state["options"]["burden"]["death_share"] == disease.death_share


@pytest.mark.parametrize(
    ("model", "body", "field"),
    [
        ("outbreak", {"disease": "measles"}, "model"),
        ("timing", {"disease": ["measles"]}, "disease"),
        ("timing", {"outbreak": "v=1&r0=-1"}, "r0"),
        ("timing", {}, "outbreak"),
    ],
)
def test_a_bad_opening_is_refused_at_its_field(client, model, body, field):
    response = client.post(f"/_opening/{model}", json=body)
    assert (response.status_code, response.json["error"]["field"]) == (422, field)


@pytest.mark.parametrize(
    "link", ["timing?v=1&q_rule=fixed&q=0&t_start=30&t_end=200", "timing?v=1&strategy=none&immune_share=0.1&days=900"]
)
def test_the_warning_of_one_person_links_to_the_same_epidemic_in_whole_people(link):
    answer = page(link)["answer"]
    (href,) = [action["href"] for action in answer["warningActions"] if action]
    assert sum("fewer than one person" in warning for warning in answer["warnings"]) == 1
    theirs, own = service.run(links.from_link(href)), service.run(links.from_link(link))
    np.testing.assert_allclose(theirs.series["infected_total"], own.series["infected_total"], rtol=1e-3)


def test_version_1_links_from_an_outbreak_open_whole():
    for link in (Path(__file__).parent / "fixtures/v1/openings.txt").read_text(encoding="utf-8").splitlines():
        strip = page(link)["answer"]["data"]
        assert strip["whose"] == "yours" and "Utopia" in strip["text"] and "20% immune" in strip["text"]


LEEDS = CITY | {"r0": 1.9, "latent_days": 3, "infectious_days": 4, "country": "GBR", "immune_share": 0.15}


@pytest.mark.parametrize("model", PAPERS)
def test_r0_is_shown_and_taken_in_the_users_terms_where_the_model_runs_with_another(model):
    reply = page(openings.link_for(outbreak(LEEDS), model))
    strip = reply["answer"]["data"]
    runs_with = service.run(Scenario.from_document(translate(LEEDS, model)["scenario"])).summary["r0"]
    assert "15% immune. R_{0} is 1.90" in strip["text"] and f"R_{{0}} of {runs_with:.2f}" in strip["text"]
    typed = reply["state"]["params"] | {"r0": "2.2", "r0_scale": strip["spread"]["r0_scale"]}
    raised = replies.reply({"page": model, **reply["state"], "params": typed})["answer"]["data"]["spread"]
    assert raised["r0"] == 2.2 and raised["doubling_days"] < strip["spread"]["doubling_days"]


def test_the_chosen_cut_is_carried_and_the_best_start_is_held_against_the_beds():
    options = [
        {"name": name, "measures": [{"kind": "contacts", "start": start, "end": 84, "cut": 0.35}]}
        for name, start in (("A", 0), ("B", 14))
    ]
    values = CITY | {"options": options, "chosen": 2, "admission_share": 0.015}
    reply, own = page(openings.link_for(outbreak(values), "timing")), service.run(outbreak(values)).summary
    params, answer = reply["state"]["params"], reply["answer"]
    assert (params["t_start"], params["t_end"], params["q"]) == (14, 84, 0.65)
    assert "your option “B”" in answer["data"]["text"]
    assert own["days_over"] == 0 and answer["facts"][-1]["value"] == "Enough"
    assert "would infect fewest" in answer["headline"] and "your beds would then run out" in answer["headline"]


def test_the_python_interface_takes_r0():
    assert epidash.run("timing", r0=2.5).summary["r0"] == pytest.approx(2.5, rel=1e-6)


@pytest.mark.parametrize("model", ["timing", "testing", "waves", "feedback"])
def test_with_no_measures_the_burden_tool_fills_the_beds_as_the_outbreak_does(model):
    options = page(openings.link_for(outbreak(CITY), model))["state"]["options"]["burden"]
    found = service.analyse("burden", Scenario.from_document(translate(CITY, model)["scenario"]), options)["summary"]
    own = service.run(outbreak(CITY)).summary
    assert (found["beds"]["peak"], found["deaths_total"]) == pytest.approx(
        (own["peak_beds"], own["deaths_total"]), rel=0.005
    )
    assert found["beds"]["days_over"] == own["days_over"] > 0
