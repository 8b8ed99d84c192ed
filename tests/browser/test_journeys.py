"""Whole journeys, as a new user would go."""

import io
import json
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pandas as pd
import pypdf
import pytest

from epidash.ui import catalogue

V1 = Path(__file__).parents[1] / "fixtures" / "v1"


def menu(tab, name, within=".toolbar"):
    tab.page.locator(f"{within} summary", has_text=name).click()
    return tab.page.locator(f"{within} details[open]")


def pin(tab, name):
    menu(tab, "Pin").locator("input").fill(name)
    tab.press("Pin this scenario")


def download(tab, item):
    with tab.page.expect_download() as started:
        item.click()
    return Path(started.value.path()).read_bytes()


def test_from_an_example_to_a_comparison_that_someone_else_opens(new_tab):
    tab = new_tab(permissions=["clipboard-read", "clipboard-write"])
    tab.page.goto(tab.url)
    tab.page.get_by_role("link", name="When to act").click()
    tab.settle().preset("lengths")
    pin(tab, "=1+1")
    tab.type("t_start", 122)
    pin(tab, "<b>x</b>")
    answer = tab.type("t_end", 200).answer
    assert {"=1+1", "<b>x</b>", "90 days"} < set(tab.panel("course").locator(".legend button").all_inner_texts())

    menu(tab, "Share")
    tab.type("name", "=1+1 <b>plan</b>", "scenario")
    book = openpyxl.load_workbook(io.BytesIO(download(tab, tab.page.get_by_text("Excel workbook"))))
    assert dict(book["Summary"].values)["name"] == "=1+1 <b>plan</b>"
    assert {row[0]: row[1] for row in book["Parameters"].values}["t_end"] == 200
    assert len(pd.read_csv(io.BytesIO(download(tab, menu(tab, "Share").get_by_text("Series as CSV"))))) == 901
    png, svg, numbers = (
        download(tab, menu(tab, "Save", "#panel-course").get_by_text(kind)) for kind in ("PNG", "SVG", "CSV")
    )
    assert png.startswith(b"\x89PNG")
    assert {"<b>x</b>", "Infectious at once (people)"} <= set(ElementTree.fromstring(svg).itertext())
    assert tab.page.locator("#panel-course").get_by_text("Infectious at once (people)").is_visible()
    curves = pd.read_csv(io.BytesIO(numbers)).groupby("Series")["y"].max()
    assert curves["'=1+1"] == pytest.approx(0.011407653 * 3e6, rel=1e-6) and "<b>x</b>" in curves

    menu(tab, "Share").get_by_text("Copy link").click()
    link = tab.page.evaluate("navigator.clipboard.readText()")
    menu(tab, "Share").get_by_text("Brief to print").click()
    tab.settle("course", "start", "length")
    pages = pypdf.PdfReader(io.BytesIO(tab.page.pdf(format="A4"))).pages
    text = " ".join(" ".join(page.extract_text() for page in pages).split())
    assert len(pages) <= 2
    for part in (
        "When to act",
        "<b>plan</b>",
        "from day 122",
        "When to start",
        "Assumptions",
        "Open this scenario",
        "epidash 1.",
    ):
        assert part in text
    assert link in [note.get_object()["/A"]["/URI"] for note in pages[-1]["/Annots"]]
    tab.press("Back to the page")

    tab.page.get_by_role("link", name="Compare pinned scenarios").click()
    tab.until("() => /[?&](scenarios|z)=/.test(location.search)")
    outcomes = tab.panel("outcomes").inner_text()
    assert "=1+1 (baseline)" in outcomes and "Measures start" in tab.panel("settings").inner_text()
    assert "<b>x</b> (baseline)" in tab.choose("baseline", "2").panel("outcomes").inner_text()

    assert new_tab().open(link).answer == answer
    assert new_tab().open(tab.page.url).panel("outcomes").inner_text() == tab.panel("outcomes").inner_text()


@pytest.mark.parametrize("name", ["timing", "threshold"])
def test_a_lesson_from_start_to_end(new_tab, name):
    tab, steps = new_tab(), catalogue.find(name).lesson
    tab.open(name).press("Lesson")
    for number in range(1, len(steps) + 1):
        assert f"Step {number} of {len(steps)}" in tab.page.inner_text(".lesson")
        before = tab.params
        assert not tab.page.locator(".noticed").count()
        notice, link = tab.press("Try it").page.inner_text(".noticed"), tab.page.url
        assert tab.params != before and f"lesson={number}" in link
        tab.press("Next step" if number < len(steps) else "Finish")
    assert not tab.page.locator(".lesson").count()
    assert tab.open(link).page.inner_text(".noticed") == notice


def test_files_are_saved_and_loaded_and_a_broken_one_changes_nothing(tab):
    def load(content):
        tab.page.set_input_files(
            "#scenario-file", {"name": "plan.json", "mimeType": "application/json", "buffer": content}
        )

    answer = tab.open("timing").type("t_start", 125).answer
    saved = download(tab, menu(tab, "Share").get_by_text("Save scenario file"))
    usual = tab.press("Reset").answer
    load(saved.replace(b'"t_end": 170', b'"t_end": 17'))
    tab.page.get_by_text("nothing has changed. t_end: Measures cannot end").wait_for()
    assert tab.answer == usual
    tab.problems.clear()  # The browser logs the refusal's status.
    load(saved)
    tab.page.get_by_text("Loaded plan.json").wait_for()
    assert tab.settle().answer == answer
    tab.open("stages")
    with tab.page.expect_navigation(url="**/timing?*"):
        load(saved)
    assert tab.settle().answer == answer


def test_the_planners_plan_is_applied_with_one_click(tab):
    tab.open("timing?v=1&days=900").panel("planner")
    tab.type("max_peak", "0.2%", "planner")
    assert "The limit on the peak cannot be met" in tab.panel("planner").inner_text()
    tab.type("max_peak", "1.25%", "planner").panel("planner")
    assert "1,540,000 people" in tab.press("Apply this plan").answer and tab.params["q_rule"] == "fixed"


def test_pins_saved_by_version_1_open_whole_and_stop_at_eight(tab):
    saved = (V1 / "pins.json").read_text(encoding="utf-8")
    tab.open("timing").page.evaluate("saved => localStorage.setItem('epidash.pins', saved)", saved)
    tab.open("compare").until("() => /[?&](scenarios|z)=/.test(location.search)")
    assert tab.params["scenarios"] == json.loads(saved)["pins"]
    assert tab.panel("outcomes").locator("tbody tr").count() == 8
    pin(tab.open("timing"), "One too many")
    assert "Remove one first" in tab.page.inner_text(".toolbar")
