"""From counts to the `outbreak` and `feedback` scenarios that carry on from them."""

import datetime as dt

import numpy as np
import pytest

from epidash import service
from epidash.analyses.fit._handover import hand_over
from epidash.analyses.fit.estimate import fit
from epidash.analyses.fit.onward import scenario_on
from epidash.analyses.fit.options import FitOptions
from epidash.cases import places
from epidash.cases.counts import Counts
from epidash.cases.places import Place
from epidash.errors import InputError
from epidash.models import links
from tests import simulated_counts as simulated
from tests.cases.public import SHARED, needs_shared
from tests.simulated_counts import START


def steady(doubling, days=84, unreported=None):
    values = 3000 * 2 ** ((np.arange(days) - 59) / doubling)
    return Place("Utopia", Counts(START, values, unreported), 1e9, country="KEN")


@pytest.mark.parametrize("doubling", [6, 20, -15])
def test_steady_growth_is_carried_on(doubling):
    place = steady(doubling)
    handed = hand_over(place, FitOptions(reported_share=0.5), place.cases.date(59))
    params = handed.scenario.params
    assert (params.place, params.country, params.population, params.disease) == ("Utopia", "KEN", 1e9, "covid19")
    assert params.start_date == place.cases.date(59)
    assert (params.cases_per_day, params.doubling_days) == pytest.approx((3000, doubling), rel=0.06)
    assert place.cases.values[:60].sum() < handed.infected_share * 0.5e9 < place.cases.values[:73].sum()
    assert service.run(handed.scenario).series["reported_cases"][14] * 1e9 == pytest.approx(
        place.cases.values[73], rel=0.06
    )
    assert links.from_link(links.to_link(handed.scenario)) == handed.scenario


def test_later_counts_are_drawn_but_not_used():
    place = steady(10, unreported=np.arange(84) // 7 == 10)
    place.cases.values[70:77] = 0
    whole = hand_over(place, FitOptions(), place.cases.date(59)).scenario.params
    early = hand_over(steady(10, 60), FitOptions()).scenario.params
    assert whole.model_dump(exclude={"observed"}) == early.model_dump(exclude={"observed"})
    drawn = whole.observed.split(",")[-whole.observed_from :]
    assert (drawn[0], drawn[10], drawn[11:18], len(drawn)) == ("3000", "6000", [""] * 7, 25)


def test_a_weekly_count_is_not_known_before_its_week_ends():
    place = Place("", Counts(START, np.repeat([100.0, 200, 400, 800, 9000, 9000], 7)), 1e9)
    now = hand_over(place, FitOptions(), place.cases.date(30)).now
    assert (now.last, now.totals) == (place.cases.date(27), (2800, 5600))


def test_incomplete_last_days_do_not_bend_the_trend():
    place = Place("", simulated.late(steady(10).cases, 3), 1e9)
    assert hand_over(place, FitOptions()).now.doubling_days == pytest.approx(10, rel=0.15)


def test_the_disease_and_own_rates_are_handed_over():
    measles = hand_over(steady(10), FitOptions(disease="measles")).scenario.params
    assert (measles.disease, measles.latent_days, measles.admission_share) == ("measles", 10.5, 0.15)
    own = hand_over(steady(10), FitOptions(k=0.5, alpha=0.25)).scenario.params
    assert (own.disease, own.latent_days, own.infectious_days, own.immunity_days) == ("own", 2, 4, 200)


@pytest.mark.parametrize("day", [-1, 5, 84])
def test_a_day_without_two_weeks_before_it_is_refused(day):
    with pytest.raises(InputError, match="Choose a day from 2020-02-16 to 2020-04-26"):
        hand_over(steady(10), FitOptions(), START + dt.timedelta(day))


def test_the_route_gives_a_scenario_that_runs(client):
    counts = steady(10).cases
    body = {"dates": counts.dates(), "cases": counts.values.tolist(), "population": 1e9, "end": "2020-04-02"}
    onward = client.post("/api/v1/fit", json=body).json["onward"]
    assert (onward["date"], onward["doubling_days"]) == ("2020-04-02", pytest.approx(10, rel=0.05))
    summary = client.post("/api/v1/run", json=onward["scenario"]).json["summary"]
    assert summary["growth_rate"] == pytest.approx(np.log(2) / 10, rel=0.05)


@needs_shared
def test_the_british_backlog_of_october_2020_is_not_carried_on(monkeypatch):
    monkeypatch.setenv("EPIDASH_DATA_DIR", str(SHARED / "core"))
    place = places.load("United Kingdom")
    found = fit(place.cases, FitOptions(population=place.population, end=dt.date(2020, 10, 5)))
    second_week = 0.26 * service.run(scenario_on(found)).series["E"][8:15].sum() * place.population
    assert 1 / 1.6 < second_week / 123_524 < 1.6
