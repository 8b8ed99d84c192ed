"""What the /data page says of an uploaded file."""

import numpy as np
import pytest

from epidash.analyses.fit._handover import hand_over
from epidash.analyses.fit.options import FitOptions
from epidash.cases.counts import Counts
from epidash.cases.places import Place
from epidash.models import links
from epidash.ui import replies
from tests.simulated_counts import START

# Eight years that each begin at their lowest.
SEASONS = Counts(START, 1000 * np.exp(-2 * np.cos(2 * np.pi * np.arange(8 * 365) / 365)))
UP_THEN_DOWN = Counts(START, 5000 * 2 ** (-np.abs(np.arange(140) - 70) / 13.5))


def page(counts, day=None, extra=None, **params):
    kept = {"dates": counts.dates(), "cases": counts.to_list(), **({"population": 1e8} if extra is None else extra)}
    ask = {"params": {"place": "upload", **params}, "options": {"options": {"day": day}}, "panels": ["options"]}
    reply = replies.reply({"page": "data", "extra": kept, **ask})
    return reply["answer"], reply["panels"]["options"]["content"]


@pytest.mark.parametrize(("day", "way", "sign"), [(62, "growing, doubling", 1), (139, "falling, halving", -1)])
def test_the_top_and_the_card_give_r_on_the_day_of_the_decision(day, way, sign):
    answer, card = page(UP_THEN_DOWN, str(UP_THEN_DOWN.date(day)))
    growth = sign * np.log(2) / 13.5
    assert float(card["facts"][0]["value"]) == pytest.approx((1 + growth / 0.26) * (1 + growth / 0.67), abs=0.02)
    assert answer["facts"][:2] == card["facts"][:2] and way in answer["headline"]
    handed = links.from_link(answer["actions"][0]["href"]).params
    assert card["facts"][1]["value"] == f"{abs(handed.doubling_days):g} days"


@pytest.mark.parametrize(("every", "later", "withheld"), [(1, 7, True), (7, 7, True), (1, 28, False), (7, 28, False)])
def test_r_is_withheld_just_after_a_gap(every, later, withheld):
    values = np.where(np.arange(99 + later) % every == 0, 300.0 * every, 0)
    assert page(Counts(START, values))[0]["facts"][0]["value"] == "1.00"
    values[85:98], values[98] = 0, 300 * 14
    answer, card = page(Counts(START, values))
    assert answer["facts"][0]["value"] == card["facts"][0]["value"] == ("Not known" if withheld else "1.00")
    assert ("reports are missing from 28 Apr to 10 May 2020" in answer["headline"]) == withheld


@pytest.mark.parametrize(("disease", "first"), [("flu2009", 7 * 365), ("flu_seasonal", 4 * 365)])
def test_earlier_seasons_are_not_handed_on_as_immune(disease, first):
    day = 7 * 365 + 150
    handed = hand_over(
        Place("", SEASONS, 1e8), FitOptions(disease=disease, start=SEASONS.date(first)), SEASONS.date(day)
    )
    assert abs((handed.infected_since - SEASONS.date(7 * 365)).days) <= 14
    assert SEASONS.values[7 * 365 : day].sum() < handed.infected_share * 1e8 < SEASONS.values[7 * 365 : day + 12].sum()


def test_too_many_years_offer_the_last_season_and_flu_is_not_put_down_to_measures():
    answer, card = page(SEASONS)
    assert "later first day" in answer["why"] and card["caption"] == answer["why"]
    season = answer["actions"][0]["params"]
    assert abs(SEASONS.dates().index(season["start"]) - 7 * 365) <= 14
    answer, _ = page(SEASONS, **season, disease="flu_seasonal", reported_share=0.05)
    assert "kept apart" not in answer["headline"] + answer["why"]
    assert "if 5% of infections are reported" in answer["actions"][0]["label"]


@pytest.mark.parametrize(
    ("where", "name", "country", "millions"),
    [
        ([["Province/State", ""], ["Country/Region", "Portugal"]], "Portugal", "PRT", 10.3),
        ([["Country/Region", "US"]], "United States", "USA", 335),
        ([["Country/Region", "Korea, South"]], "Korea", "KOR", 51.8),
        ([["Province/State", "Ontario"], ["Country/Region", "Canada"]], "Ontario, Canada", "CAN", None),
        ([["state", "Georgia"]], "your file", "", None),
    ],
)
def test_the_rows_chosen_name_the_place(where, name, country, millions):
    answer, _ = page(UP_THEN_DOWN, extra={"where": where})
    assert name in answer["headline"] and answer["data"]["country"] == country
    if millions:
        handed = links.from_link(answer["actions"][0]["href"]).params
        assert (handed.country, handed.population) == (country, pytest.approx(millions * 1e6, rel=0.02))
    else:
        assert "Give the population" in answer["why"]


@pytest.mark.parametrize("typed", ["10.3 million", "10,3 Million", "10.3m", "10,300,000"])
def test_a_population_is_read_as_people_write_it(typed):
    answer, _ = page(UP_THEN_DOWN, extra={"population": typed})
    assert links.from_link(answer["actions"][0]["href"]).params.population == 10_300_000


def test_one_lump_at_the_end_raises_no_alarm():
    values = np.repeat([*[30.0] * 12, 400], 7)
    answer, card = page(Counts(START, values))
    assert "cannot yet say" in answer["headline"] and card["facts"][0]["value"] == "Not known"


@pytest.mark.parametrize("disease", ["own", "measles"])
def test_fast_steady_growth_keeps_its_r(disease):
    answer, _ = page(Counts(START, 20 * 2 ** (np.arange(35) / 3)), disease=disease)
    assert "growing, doubling every 3" in answer["headline"]
