"""The burden tool: past the horizon, before day 0, in links, and against `outbreak`."""

import numpy as np
import pytest
from scipy import stats

import epidash
from epidash import InputError, service
from epidash.models import registry
from epidash.models._diseases import DISEASES
from epidash.models.scenario import Scenario
from epidash.ui import catalogue, replies
from epidash.ui.pages._paper import openings
from epidash.ui.state import open_link
from tests.sampling import valid_values

CITY = {
    "disease": "own", "r0": 1.8, "latent_days": 2, "infectious_days": 3, "population": 800_000, "immune_share": 0.2,
    "cases_per_day": 150, "beds": 1900, "beds_occupied_share": 0.85, "days": 365,
}  # fmt: skip
ITALY = {**DISEASES["covid19"].outbreak(), "country": "ITA", "population": 5e6, "immune_share": 0, "days": 400}


def burden(model, params=None, **options):
    return service.analyse("burden", Scenario.of(model, params or {}), options)


def opened(link):
    name, _, query = link.partition("?")
    state, problems = open_link(catalogue.find(name), query)
    assert problems == []
    return state


def panel(link):
    ask = {"page": link.partition("?")[0], **opened(link).to_json(), "panels": ["burden"]}
    return replies.reply(ask)["panels"]["burden"]["content"]


@pytest.mark.parametrize("delays", ["fixed", "spread"])
def test_deaths_after_the_horizon_are_counted(delays):
    assert burden("waves", delays=delays)["summary"]["deaths_total"] * 1e6 == pytest.approx(4613, abs=1)


def test_days_over_capacity_are_counted_past_the_horizon():
    beds = burden("timing", {"strategy": "none", "days": 135})["summary"]["beds"]
    assert (beds["days_over"], beds["days_over_later"]) == (47, 28)
    assert "for 47 days" in panel("timing?v=1&strategy=none&days=135&open=burden")["lead"]


@pytest.mark.parametrize("model", [name for name in registry._PAPERS if name != "feedback"])
@pytest.mark.parametrize("delays", ["fixed", "spread"])
def test_the_horizon_changes_no_peak_and_no_final_toll(model, delays):
    short, long = (burden(model, {"days": days}, delays=delays)["summary"] for days in (7.5, 3650))
    assert short["beds"]["peak"] == pytest.approx(long["beds"]["peak"], rel=1e-6)
    assert short["beds"]["days_over"] == long["beds"]["days_over"]
    assert short["deaths_total"] < short["deaths_followed"] == pytest.approx(long["deaths_total"], rel=1e-4)


def test_spread_delays_are_gamma_distributed():
    found = burden("timing", delays="spread", icu_share=0, beds_per_100k=400, beds_occupied_share=0.75)
    infections, edges = np.diff(epidash.run("timing").series["infected_total"], prepend=0), np.arange(181) + 0.5
    admitted = 0.02 * np.convolve(infections, np.diff(stats.gamma(4, scale=10 / 4).cdf(edges), prepend=0))
    beds = np.convolve(admitted, stats.gamma(2, scale=8 / 2).sf(edges))
    np.testing.assert_allclose(found["series"]["beds"], beds[:401], atol=1e-12)
    assert found["summary"]["beds"]["capacity"] == pytest.approx(0.001)
    with pytest.raises(InputError, match="at most 120"):
        burden("timing", delays="spread", stay_days=200)


@pytest.mark.parametrize("delays", ["fixed", "spread"])
def test_wards_are_steady_from_day_0_where_cases_are(delays):
    """With R = 1, I(0) = 1e-5 and 5 days infectious, there are 2e-6 infections a day, before day 0 as after it."""
    found = burden("threshold", {"alpha": 0.2, "beta": 0.2, "days": 30}, delays=delays, icu_share=0)["series"]
    assert found["admissions"] == pytest.approx([0.02 * 2e-6] * 31, rel=1e-3)
    assert found["beds"] == pytest.approx([0.02 * 2e-6 * 8] * 31, rel=0.07)  # Spread stays count from half a day on.


def test_no_more_are_infected_before_day_0_than_can_have_been():
    falling = {"alpha": 0.01, "beta": 0.5, "initial_infected_share": 0.3}
    infected = epidash.run("threshold", **falling).summary["infected_total"]
    assert burden("threshold", falling, delays="spread")["summary"]["deaths_total"] <= 0.005 * infected


@pytest.mark.parametrize("values", [CITY, ITALY])
def test_a_link_from_an_outbreak_gives_its_beds_and_deaths(values):
    outbreak = Scenario.of("outbreak", values)
    own = service.run(outbreak).summary
    for model in registry._PAPERS:
        scenario = Scenario.from_document(service.analyse("translate", outbreak, {"model": model})["scenario"])
        options = opened(openings.link_for(outbreak, model)).options["burden"]
        found, rough = service.analyse("burden", scenario, options)["summary"], model == "threshold" or values is ITALY
        assert found["deaths_total"] == pytest.approx(own["deaths_total"], rel=0.02), model
        assert found["beds"]["peak"] == pytest.approx(own["peak_beds"], rel=0.15 if rough else 1e-4), model
        assert found["beds"]["capacity"] * values["population"] == pytest.approx(outbreak.params.free_beds)
        assert found["intensive_care"]["capacity"] * values["population"] == pytest.approx(outbreak.params.icu_beds)
        assert values is ITALY or found["beds_on_day_0"] == pytest.approx(own["beds_on_day_0"], rel=0.05), model


def test_the_shared_tools_repeat_an_outbreaks_own_figures():
    more_beds = [{"measures": [{"kind": "beds", "start": 60, "beds": 3000}]}]
    for values in (ITALY | {"options": more_beds, "chosen": 1}, CITY | {"days": 40.5}):
        scenario = Scenario.of("outbreak", values)
        own, found = service.run(scenario).summary, service.analyse("burden", scenario)["summary"]
        for name in ("admissions_total", "deaths_total", "beds_on_day_0"):
            assert found[name] == pytest.approx(own[name], rel=1e-9)
        assert found["beds"]["peak"] == pytest.approx(own["peak_beds"], rel=1e-9)
        assert (found["beds"]["days_over"], found["beds"]["first_day_over"]) == (
            own["days_over"],
            own["first_day_over"],
        )
        bands = service.analyse("uncertainty", scenario, {"ranges": []})
        assert bands["intervals"]["peak_beds"]["p50"] == pytest.approx(own["peak_beds"], rel=1e-9)
        assert bands["over_capacity"]["beds"] == (own["days_over"] > 0)
    assert burden("outbreak", CITY, death_share=0.5)["summary"]["deaths_total"] == pytest.approx(
        epidash.run("outbreak", **CITY, death_share=0.5).summary["deaths_total"]
    )


@pytest.mark.parametrize("model", registry._PAPERS)
def test_uncertainty_has_the_same_burden(model):
    scenario, options = Scenario.of(model, {"days": 12}), {"delays": "spread", "beds_occupied_share": 0.5}
    beds = service.analyse("burden", scenario, options)["summary"]["beds"]
    found = service.analyse("uncertainty", scenario, options | {"ranges": []})
    assert found["intervals"]["peak_beds"]["p50"] == pytest.approx(beds["peak"], rel=1e-6)
    assert found["over_capacity"]["beds"] == (beds["days_over"] > 0)


@pytest.mark.parametrize("model", registry._PAPERS)
def test_every_page_starts_with_the_same_free_beds_and_spread_delays(model):
    options = opened(model).options["burden"]
    assert (options.delays, options._free_beds, options._free_intensive) == (
        "spread",
        *map(pytest.approx, (1e-3, 15e-5)),
    )


@pytest.mark.parametrize(
    ("link", "delays", "free"),
    [
        ("timing?v=1&open=burden", "fixed", 100),
        ("timing?v=1&open=planner,uncertainty", "fixed", 100),
        ("timing?v=1&burden.stay_days=6", "fixed", 100),
        ("threshold?v=1&open=burden", "fixed", 800),
        ("timing?v=1&t_start=120", "spread", 100),
        ("timing?v=1&burden.delays=fixed", "fixed", 100),
        ("timing?v=1&burden.beds_occupied_share=0.5", "spread", 50),
        ("threshold?v=1&open=burden&burden.delays=spread", "spread", 100),
    ],
)
def test_an_earlier_link_keeps_its_delays_and_beds(link, delays, free):
    state = opened(link)
    assert (state.options["burden"].delays, state.options["burden"]._free_beds * 1e5) == (delays, pytest.approx(free))
    assert state.query() == link.partition("?")[2]


@pytest.mark.parametrize("model", ["timing", "threshold"])
def test_any_setting_of_the_tool_survives_its_link_and_its_pin(model):
    rng, kind = np.random.default_rng(1), type(opened(model).options["burden"])
    for _ in range(25):
        ask = {
            "page": model,
            "options": {"burden": valid_values(kind, rng)},
            "view": {"open": rng.choice(["", "burden"])},
        }
        reply = replies.reply(ask)
        for link in (reply["link"], reply["scenarioLink"]):
            assert opened(link).to_json()["options"]["burden"] == reply["state"]["options"]["burden"]


def test_a_toll_that_mostly_comes_later_is_given_whole():
    deaths = panel("timing?v=1&q_rule=fixed&q=0&t_start=30&t_end=200")["facts"][-1]
    assert (deaths["value"], deaths["note"]) == ("11,200 people", "in the end; under 1 from infections up to day 400")


def test_the_models_own_deaths_are_explained():
    summary = epidash.run("waves").summary
    assert summary["deaths"] / summary["infected_total"] == pytest.approx(0.00988, abs=2e-5)
    assert "(9,110 by day 30) come from “Deaths of the ill”, which makes 0.988%" in panel("waves?v=1")["lead"]
