"""Each analysis against the single runs that it speaks of."""

import numpy as np
import pytest

from epidash import service
from tests.outbreak.scenarios import case, one_option

CITY = "city, nothing done"
EARLY, LATE = ({"cut": 0.3, "start": start, "end": start + 42} for start in (0, 14))
THREE = [
    {"name": "Now", "measures": [EARLY]},
    {"measures": [LATE]},
    {"name": "Isolate", "measures": [{"kind": "isolate", "start": 7, "delay_days": 1.5}]},
]


def test_options_are_the_runs_of_each_choice(client):
    scenario = case(CITY, options=THREE, days=800)  # By then the last patient has died or left.
    found = client.post("/api/v1/analyses/options", json={"scenario": scenario.document()}).json["options"]
    assert [option["name"] for option in found] == ["Doing nothing", "Now", "Option 2", "Isolate"]
    for chosen, (option, course) in enumerate(zip(found, service.analyse("courses", scenario)["options"], strict=True)):
        run = service.run(scenario.changed(chosen=chosen))
        assert option["summary"] == course["summary"]
        for key, value in run.summary.items():
            assert option["summary"][key] == (value and pytest.approx(value, rel=1e-12)), key
        assert max(course["series"]["beds"]) == pytest.approx(run.summary["peak_beds"])
        assert course["series"]["deaths_so_far"][-1] == pytest.approx(sum(course["deaths_by_age"]), rel=1e-6)


def test_a_wave_put_off_past_the_horizon_is_called_postponed():
    options = [{"measures": [{"cut": 0.4, "end": end}]} for end in (170, None)]
    scenario = case(CITY, options=options, days=180)
    nothing, lifted, kept = service.analyse("courses", scenario)["options"]
    assert [option["postpones"] for option in (nothing, lifted, kept)] == [False, True, False]
    later = service.run(scenario.changed(chosen=1, days=900)).summary
    assert lifted["summary"]["days_over"] == 0 < later["days_over"] == lifted["long_run"]["days_over"]
    assert lifted["long_run"]["deaths_total"] == pytest.approx(later["deaths_total"], rel=1e-3)


def test_every_option_gets_the_same_draws():
    found = service.analyse("ranges", case(CITY, options=[*THREE, THREE[0]]))
    first, copy = found["options"][1], found["options"][4]
    assert first == copy and found["beats"][1][4] == found["beats"][4][1] == 0
    assert [row[0] for row in found["beats"]] == [0, 1, 1, 1, 1]
    deaths = service.run(case(CITY)).summary["deaths_total"]
    assert found["options"][0]["intervals"]["deaths_total"]["p5"] < 0.85 * deaths
    assert found["options"][0]["intervals"]["deaths_total"]["p95"] > 1.15 * deaths


def test_close_options_change_places_unless_the_inputs_are_exact():
    options = [{"measures": [{"cut": 0.1}]}, {"measures": [{"kind": "isolate", "found_symptomatic": 0.25}]}]
    scenario = case(CITY, options=options)
    (reversal,) = service.analyse("ranges", scenario)["reversals"]
    assert {reversal["better"], reversal["worse"]} == {1, 2}
    exact = service.analyse("ranges", scenario, {"spread": 0, "runs": 4})
    assert exact["reversals"] == []
    assert exact["options"][0]["intervals"]["peak_beds"]["p95"] == pytest.approx(
        service.run(scenario).summary["peak_beds"], rel=1e-3
    )


def test_the_start_sweep_moves_the_whole_option_and_looks_past_the_horizon():
    found = service.analyse("starts", case(CITY, days=60, **one_option(LATE, {"cut": 0.1, "start": 20, "end": 30})))
    for index in (0, 11, -1):
        day = found["start"][index]
        moved = one_option({"cut": 0.3, "start": day, "end": day + 42}, {"cut": 0.1, "start": day + 6, "end": day + 16})
        expected = service.run(case(CITY, days=found["until"], **moved)).summary
        assert found["deaths_total"][index] == pytest.approx(expected["deaths_total"], rel=1e-3)


@pytest.mark.parametrize("end", [None, 130])
def test_the_limits_are_the_last_that_keep_within_the_beds(end):
    def run(**measure):
        return service.run(case(CITY, days=1500, **one_option({"cut": 0.15, "start": 10, "end": end, **measure})))

    scenario = case(CITY, **one_option({"cut": 0.15, "start": 10, "end": end}))
    found = service.analyse("limits", scenario)
    cut, start = found["weakest_cut"]["value"], found["latest_start"]["value"]
    for limit in (found["weakest_cut"], found["latest_start"]):
        assert limit["within_beds"]
        assert service.run(scenario.changed(options=limit["options"], days=1500)).summary["days_over"] == 0
    assert all(run(cut=weaker).summary["days_over"] for weaker in np.arange(0, cut - 0.005, 0.01).tolist())
    assert run(start=start + 1, end=end and end + start - 9).summary["days_over"]


def test_the_limits_say_when_nothing_is_needed_or_nothing_suffices():
    assert not service.analyse("limits", case(CITY, beds=1e5, **one_option(LATE)))["needed"]
    found = service.analyse("limits", case(CITY, **one_option({"cut": 0.05, "end": 7})))
    assert not found["weakest_cut"]["within_beds"] and not found["latest_start"]["within_beds"]
