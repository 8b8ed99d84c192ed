"""The /data page, used as a visitor would."""

import io
import threading

import openpyxl
import pytest
from playwright.sync_api import expect
from werkzeug.serving import make_server

from epidash.analyses.fit.example import example
from epidash.cases import sources
from epidash.web.app import create_app
from tests.cases.public import made_up, publisher

MARKUP = "<img src=x onerror=alert(1)>"


def upload(tab, content, name="cases.csv"):
    tab.page.set_input_files("#case-file", {"name": name, "mimeType": "text/csv", "buffer": content})


def two_regions():
    cases = example().cases
    rows = [f"{day};{region};{count:.0f}" for day, count in zip(cases.dates(), cases.values, strict=True)
            for region in ("North", MARKUP)]  # fmt: skip
    return "\n".join(["day;region;cases", *rows]).encode()


def test_without_data_the_page_shows_a_labelled_simulation(tab):
    tab.open("data")
    assert "simulated, not real" in tab.answer
    assert "True v" in tab.panel("fit").inner_text()
    expect(tab.page.locator(".case-sources")).to_contain_text("The operator can add them")
    assert tab.page.get_by_role("button", name="Download the public data").count() == 0
    assert "epidash data pull" in tab.preset("france").answer


def test_continue_from_here_opens_the_fitted_state(tab):
    tab.open("data?v=1&beta=1.6")
    tab.panel("continue")
    tab.type("day", "2020-04-01", "continue")
    tab.panel("continue").get_by_role("link", name="Continue from here").click()
    tab.page.wait_for_url("**/feedback?*")
    params = tab.settle().params
    assert (params["beta"], params["start_date"], params["strategy"]) == (1.6, "2020-04-01", "constant")
    assert params["v0"] == pytest.approx(0.5, abs=0.04)


def test_an_upload_is_asked_about_fitted_and_private(new_tab):
    tab = new_tab(width=375).open("data?v=1&start=2020-06-01")
    upload(tab, two_regions(), f"{MARKUP}.csv")
    reading = tab.page.locator(".reading")
    expect(reading).to_contain_text("several values of region")
    tab.page.select_option("[data-field=where] select", label=MARKUP)
    expect(reading).to_contain_text(f"{MARKUP}.csv: {example().cases.describe()}")
    assert reading.locator("img").count() == 0
    assert "Give the population" in tab.settle().answer
    tab.type("population", "many", "upload")
    expect(reading.locator(".error")).to_contain_text("“many” is not a number")
    assert "kept apart" in tab.type("population", "10 000 000", "upload").answer
    assert tab.page.evaluate("document.documentElement.scrollWidth") <= 375

    assert "Open a file" in new_tab().open(tab.page.url).answer
    tab.page.reload()
    expect(tab.page.locator(".answer")).to_contain_text("cases in your file")


def test_a_workbook_is_uploaded_and_its_sheet_chosen(tab):
    book, cases = openpyxl.Workbook(), example().cases
    for sheet in (book.active, book.create_sheet("Other")):
        for row in [("date", "cases"), *zip(cases.dates(), cases.values, strict=True)]:
            sheet.append(row)
    book.save(saved := io.BytesIO())
    upload(tab.open("data"), saved.getvalue(), "cases.xlsx")
    tab.page.select_option("[data-field=sheet] select", label="Other")
    expect(tab.page.locator(".reading")).to_contain_text(cases.describe())
    assert "kept apart" in tab.type("population", "1e7", "upload").answer


def test_a_country_brings_its_people_and_another_needs_no_new_upload(tab):
    cases = example().cases
    rows = [f"{day},{country},{count:.0f}" for day, count in zip(cases.dates(), cases.values, strict=True)
            for country in ("Portugal", "Kenya")]  # fmt: skip
    upload(tab.open("data?v=1&options.day=2020-05-01"), "\n".join(["day,country,cases", *rows]).encode())
    tab.page.select_option("[data-field=where] select", label="Portugal")
    expect(tab.page.locator("#upload-country")).to_have_value("PRT")
    assert "options.day" not in tab.store("result.link")
    assert "(if 50% of infections are reported)" in tab.type("share", "50", "upload").answer
    tab.type("population", "9e6", "upload").page.reload()
    tab.page.select_option("[data-field=where] select", label="Kenya")
    expect(tab.page.locator(".answer")).to_contain_text("cases in Kenya")
    expect(tab.page.locator("#upload-population")).to_have_value("")

    upload(tab, b"id,onset,age\n" + b"".join(b"%d,2020-03-%02d,40\n" % (i, 1 + i % 20) for i in range(90)), "list.csv")
    tab.page.select_option("[data-field=count] select", index=1)
    expect(tab.page.locator(".reading")).to_contain_text("90 cases")
    assert tab.page.evaluate("epidash.session.get('upload.file')") is None


def test_a_file_past_the_limit_is_not_sent(new_tab, tmp_path):
    tab = new_tab().open("data")
    expect(tab.page.locator(".case-sources")).to_contain_text("up to 25 MB")
    sent = []
    tab.page.on("request", lambda request: "api/v1/read" in request.url and sent.append(request))
    (tmp_path / "large.csv").write_bytes(b"1" * (25 * 2**20 + 1))
    tab.page.set_input_files("#case-file", tmp_path / "large.csv")
    expect(tab.page.locator(".reading .error")).to_contain_text("larger than 25 MB")
    assert sent == []


@pytest.fixture
def downloading_site(tmp_path, monkeypatch):
    """A dashboard in this process, whose publisher is on loopback and has lost one file."""
    monkeypatch.setenv("EPIDASH_DATA_DIR", str(tmp_path))
    monkeypatch.setenv("EPIDASH_ALLOW_DOWNLOAD", "1")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with publisher(made_up(), {sources.NEW_YORK.file: "missing"}) as moved:
        monkeypatch.setattr(sources, "SOURCES", moved)
        server = make_server("127.0.0.1", 0, create_app(warm_up=False).server, threaded=True)
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.port}"
        server.shutdown()


def test_the_button_downloads_and_the_places_appear(downloading_site, new_tab):
    tab = new_tab(downloading_site).open("data?v=1&collapse.places=Federia")
    tab.page.get_by_role("button", name="Download the public data").click()
    expect(tab.page.locator(".progress")).to_contain_text("Stringency index: saved")
    expect(tab.page.locator(".progress .error")).to_contain_text("New York City: failed")
    assert "cases in Utopia" in tab.choose("place", "Utopia").answer
    assert "Stringency index" in tab.panel("fit").inner_text()
    assert "The slope is" in tab.panel("admissions").inner_text()
    assert "Federia (" in tab.panel("collapse").inner_text()
    assert "Give the population" in tab.choose("place", "A Ship").answer
