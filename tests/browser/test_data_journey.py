"""From a place's counts to its options, and overruling what the fit left out."""

import threading

import pytest
from playwright.sync_api import expect
from werkzeug.serving import make_server

from epidash.web.app import create_app
from tests.cases.public import SHARED, needs_shared

pytestmark = needs_shared


@pytest.fixture
def tab(new_tab, monkeypatch):
    """On a dashboard in this process that has the public data."""
    monkeypatch.setenv("EPIDASH_DATA_DIR", str(SHARED / "core"))
    server = make_server("127.0.0.1", 0, create_app(warm_up=False).server, threaded=True)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    tab = new_tab(f"http://127.0.0.1:{server.port}")
    yield tab
    tab.page.close()  # A panel that is still asking would meet a closed port.
    server.shutdown()


def test_germany_a_lockdown_from_2_november_against_one_from_19_october(tab):
    """Nine actions from the home page."""
    tab.page.goto(tab.url)
    tab.page.get_by_role("link", name="Look at data").click()
    tab.settle().choose("place", "Germany").type("end", "2020-10-15")
    expect(tab.page.locator(".answer")).to_contain_text("R on 15 October 2020")
    tab.page.locator(".answer").get_by_role("link", name="What are our options?").click()
    tab.page.wait_for_url("**/outbreak?*")
    params = tab.settle().params
    assert (params["place"], params["country"], params["start_date"]) == ("Germany", "DEU", "2020-10-15")
    assert 4400 < params["cases_per_day"] < 6600 and 8 < params["doubling_days"] < 12

    tab.page.click("#add-option-lockdown")
    tab.type("options.0.measures.0.start", "2 Nov")
    tab.page.click("#copy-option-1")
    tab.type("options.1.measures.0.start", "19 Oct")
    tab.type("days", "31 Dec")

    spells = [
        (each["measures"][0]["start"], each["measures"][0]["end"]) for each in tab.store("result.state.params.options")
    ]
    assert spells == [(18, 46), (4, 32)]
    cells = tab.panel("table").locator("tr", has_text="Deaths by 31 Dec 2020").locator("td").all_inner_texts()
    nothing, november, october = (int(cell.split()[0].replace(",", "")) for cell in cells)
    assert nothing > november > october > 0
    assert "Really reported" in tab.panel("cases").inner_text()


def test_a_stop_is_said_drawn_and_can_be_overruled(tab):
    tab.open("data?v=1&place=China&start=2022-10-01")
    expect(tab.panel("fit")).to_contain_text("Left out: no or late reports")
    expect(tab.page.locator("main")).to_contain_text("Regular reporting stops after 29 January 2023")
    tab.page.get_by_text("Count them as they stand").locator("visible=true").first.click()
    expect(tab.page.locator("main")).to_contain_text("a gap looks like a lockdown")
    assert tab.settle().params["no_report"] == "zero"
