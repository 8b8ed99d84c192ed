"""Downloads, and how numbers and users' text are put into words."""

import datetime as dt
import io

import openpyxl
import pandas as pd
import pytest

import epidash
from epidash.models.scenario import Scenario
from epidash.ui import replies
from epidash.ui.markup import plain, to_html
from epidash.ui.view import View
from epidash.ui.words import Words, number, percent


def test_csv_has_each_day_once_in_the_chosen_unit(client):
    response = client.get("/download/timing.csv?v=1&t_start=120&start_date=2020-03-01&units=per100k")
    table = pd.read_csv(io.BytesIO(response.data))
    assert list(table["day"]) == list(range(401)) and table["date"][120] == "2020-06-29"
    expected = 1e5 * epidash.run("timing", t_start=120).series["infected_total"]
    assert list(table["infected_total: Ever infected (cumulative; per 100,000)"]) == pytest.approx(list(expected))


@pytest.mark.parametrize("name", ["=1+1", "{=1+1}", "<b>x</b>", 'a"; b=ü'])
def test_workbook_has_parameters_and_summary_and_keeps_text_as_text(client, name):
    measures = '[{"name": "=2+2", "start": 90, "end": 150, "q": 0.5}]'
    response = client.get(
        "/download/timing.xlsx", query_string={"name": name, "strategy": "schedule", "measures": measures}
    )
    book = openpyxl.load_workbook(io.BytesIO(response.data))
    cells = {row[0].value: row[1] for sheet in ("Summary", "Parameters") for row in book[sheet].iter_rows()}
    assert [(cells[key].value, cells[key].data_type) for key in ("name", "measures.0.name")] == [
        (name, "s"),
        ("=2+2", "s"),
    ]
    assert cells["r0"].value == pytest.approx(1.8363) and book["Series"].max_row == 402
    assert response.headers["Content-Disposition"].count(";") == 2


def test_a_saved_scenario_loads_again(client):
    saved = client.get("/download/stages.json?v=1&t_start=99.5&name=Plan%20A").data
    assert Scenario.from_file(saved) == Scenario.of("stages", {"t_start": 99.5}, "Plan A")
    assert client.post("/api/v1/scenario", data=saved).json["link"] == "stages?v=1&t_start=99.5&name=Plan%20A"


def test_a_download_of_a_bad_link_is_refused(client):
    assert client.get("/download/timing.csv?v=1&q=7").json["error"]["field"] == "q"


def test_users_text_is_never_markup():
    assert to_html("**S*** t_{I}") == "<b>S*</b> t<sub>I</sub>"
    assert to_html(plain("<b>**x**_{y}</b>")).replace("\u2060", "") == "&lt;b&gt;**x**_{y}&lt;/b&gt;"


def test_numbers_in_words():
    assert [number(x) for x in (1833700, 0.54457, 999.7, 5.4965e-9, -2)] == [
        "1,830,000",
        "0.545",
        "1,000",
        "5.5 × 10⁻⁹",
        "−2",
    ]
    assert (percent(0.99996), percent(0.997, 2), percent(1)) == ("over 99.9%", "99.7%", "100%")
    say = Words(View(), 1000, 400, dt.date(2020, 2, 28))
    assert (say.amount(0.001), say.amount(1e-5), say.day(2.9)) == ("1 person", "under 1 person", "1 March 2020")


def test_a_delayed_wave_is_explained():
    early, late = (replies.reply({"page": "timing", "params": {"t_start": day}})["answer"] for day in (110, 125))
    assert (
        "about as many as with no measures"
        in replies.reply({"page": "timing", "params": {"t_start": 0, "t_end": 20}})["answer"]["headline"]
    )
    assert "only put the wave off" in replies.reply({"page": "timing", "params": {"t_start": 20}})["answer"]["why"]
    assert "wave" not in replies.reply({"page": "timing", "params": {"t_start": 170}})["answer"]["why"]
    assert "delayed a **second wave**" in early["why"] and "no second wave" in late["why"]


def test_a_comparison_is_not_won_by_putting_the_wave_off():
    rows = [{"name": "A", "link": "timing"}, {"name": "B", "link": "timing?q_rule=fixed&q=0&t_start=0&t_end=300"}]
    answer = replies.reply({"page": "compare", "params": {"scenarios": rows}})["answer"]
    assert (
        answer["headline"].startswith("**A** has the fewest") and "B has much of its epidemic" in answer["warnings"][0]
    )


def test_a_comparison_across_models_lists_main_changed_and_differing_settings():
    links = ["timing?v=1&incubation_days=7", "threshold?v=1"]
    rows = [{"name": f"Plan {index}", "link": link} for index, link in enumerate(links)]
    reply = replies.reply({"page": "compare", "params": {"scenarios": rows}, "panels": ["settings"]})
    table = {row[0].split(" (")[0]: row[1:] for row in reply["panels"]["settings"]["content"]["tables"][0]["rows"]}
    assert table["Incubation"] == ("7 days", "–") and table["Measures start"] == ("day 110", "–")
    assert table["Population"] == ("3,000,000 people", "1,000,000 people")
    assert "Time infectious" not in table and "Recovery" not in table
