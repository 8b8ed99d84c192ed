"""Lessons that teachers write: from the editor to a student's phone and to paper."""

import base64
import io
import json
import random
import re

import pypdf
import pytest

from epidash.ui._lessons import course, link
from epidash.ui._lessons.document import Lesson
from tests import servers
from tests.browser.stage import click, faults, key, place, present, ready, serious

V1 = servers.ROOT / "tests" / "fixtures" / "v1"
TITLE = "<img src=x onerror=alert(1)> **R_{0}**"


def add_step(tab, predict, notice, only=None):
    tab.press("Add this page as a step")
    tab.page.get_by_label("What to predict").fill(predict)
    tab.page.get_by_label("What to notice", exact=True).fill(notice)
    if only:
        sliders = tab.page.locator(".writer-sliders")
        while sliders.locator(":checked").count():
            sliders.locator(":checked").first.click()
        sliders.get_by_label(only).first.check()


def printed(tab):
    tab.page.wait_for_selector(".worksheet[aria-busy=false]")
    pages = pypdf.PdfReader(io.BytesIO(tab.settle().page.pdf(format="A4"))).pages
    return " ".join(" ".join(page.extract_text() for page in pages).split())


def open_file(tab, label, content):
    with tab.page.expect_file_chooser() as chooser:
        tab.page.get_by_role("button", name=label).click()
    chooser.value.set_files({"name": "week 3.json", "mimeType": "application/json", "buffer": content})


def test_a_lesson_written_in_one_browser_plays_in_a_fresh_one_on_a_phone(tab, new_tab):
    tab.context.grant_permissions(["clipboard-read", "clipboard-write"])
    tab.page.goto(f"{tab.url}/course")
    assert serious(tab) == []
    tab.page.get_by_role("main").get_by_role("link", name="Write a lesson").click()
    tab.page.get_by_label("Title of the lesson").fill(TITLE)
    tab.settle().type("set-beta", "fast").press("Add this page as a step")
    assert "marked in red" in tab.page.inner_text(".writer-foot") and not tab.page.locator(".writer-step").count()
    add_step(tab.type("set-beta", 0.4), "Does everyone catch it?", "Some escape.", only="beta")
    add_step(tab.open("outbreak"), "Are the beds enough?", "Not for long.", only="A: Start")
    add_step(tab.open("timing").type("t_start", 125), f"Where is the peak? {TITLE}", f"Late. {TITLE}", "Measures end")
    tab.page.get_by_label("Plot for what to notice").select_option("phase")
    tab.press("Move step 3 up").press("Move step 2 up").press("Remove step 2").press("Bring back step 2")
    tab.page.reload()
    tab.settle().press("Copy its link").page.get_by_text("link is copied").wait_for()
    assert "only on this computer" in tab.page.inner_text(".writer-foot")
    address = tab.page.evaluate("navigator.clipboard.readText()")
    assert serious(tab) == []

    phone = present(new_tab(width=375, height=667, has_touch=True, is_mobile=True), address)
    page = phone.page
    assert place(phone) == (f"{TITLE} · Step 1 of 3", "Predict")
    assert page.inner_text(".stage h1") == f"Where is the peak? {TITLE}"
    assert "1,600,000" not in page.inner_text("body") and not page.locator(".stage .js-line").count()
    assert "Measures start: day 125" in page.inner_text(".stage .givens")
    box, finger = page.locator(".sketch-pad").bounding_box(), phone.context.new_cdp_session(page)
    for kind, x, y in (("Start", 80, 0.8), ("Move", 150, 0.3), ("Move", 300, 0.8), ("End", 0, 0)):
        points = [{"x": x, "y": box["y"] + y * box["height"]}] if x else []
        finger.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})
    phone.until("() => document.querySelector('.stage .js-plotly-plot').data.at(-1).x.length > 60")
    assert "1,600,000 people" in click(phone, "Try it").page.inner_text(".stage-sentence")
    assert page.locator(".stage-bar").bounding_box()["height"] < 70
    assert "Your guess" in page.inner_text(".stage-verdict")
    assert [slider.get_attribute("id") for slider in page.get_by_role("slider").all()] == ["stage-t_end-slider"]
    assert click(phone, "What to notice").page.inner_text(".noticed") == f"Late. {TITLE}"
    assert "Still susceptible, S" in page.inner_text(".stage-plot") and serious(phone) == []

    for name, notice in (("custom", "Some escape."), ("outbreak", "Not for long.")):
        with page.expect_navigation(url=f"**/{name}?*"):
            page.get_by_role("button", name="Next step").click()
        if name == "custom":
            ready(phone).page.get_by_label("Curve to guess").select_option(label="S (susceptible)")
            assert "(susceptible)" in page.inner_text(".stage-sentence")
        before = click(ready(phone), "Try it").params
        page.get_by_role("slider").press("ArrowRight")
        assert ready(phone).params != before
        assert click(phone, "What to notice").page.inner_text(".noticed") == notice
        assert page.evaluate("document.documentElement.scrollWidth") <= 375
        assert page.locator(".stage .js-plotly-plot").bounding_box()["height"] >= 220
    phone.wait_for(lambda: "reveal=true" in page.url)
    page.reload()
    assert place(ready(phone)) == (f"{TITLE} · Step 3 of 3", "Notice")

    tab.page.get_by_role("button", name="Worksheet", exact=True).click()
    questions = printed(tab)
    assert serious(tab) == [] and tab.page.locator(".worksheet .js-plotly-plot").count() == 3
    assert questions.count("What do you expect, and why?") == 3 and "too long to type" in questions
    answers = printed(tab.press("With answers"))
    for text in (TITLE, "Does everyone catch it?", "Are the beds enough?", "Hospital beds needed", "beta = 0.4"):
        assert text in questions and text in answers
    assert "Some escape." in answers and "Some escape." not in questions


def test_a_built_in_lesson_is_copied_changed_saved_and_played_and_faults_name_their_step(tab):
    tab.open("timing?v=1&t_start=125").page.get_by_text("Classroom").click()
    tab.press("Copy this page's lesson and change it").press("2. Acting early")
    notice = tab.page.get_by_label("What to notice", exact=True)
    assert "from day 131 to day 191" in notice.input_value()
    notice.fill("x" * 601)
    assert "Step 2: What to notice has 601" in tab.page.inner_text(".writer-step .error")
    tab.page.get_by_label("What to predict").fill("A long question. " * 23)
    notice.fill("A long answer. " * 40)
    with tab.page.expect_download() as download:
        tab.press("Save it")
    saved = download.value.path().read_bytes()
    assert [step["title"] for step in json.loads(saved)["steps"]][:2] == ["The overshoot", "Acting early"]

    open_file(tab, "Open a file…", saved.replace(b"t_start=122", b"t_start=soon"))
    tab.page.get_by_text("week 3.json was not opened, and nothing has changed. Step 3:").wait_for()
    assert notice.input_value().startswith("A long answer.")
    key(key(click(tab, "Play from step 2"), "PageDown"), "PageDown")
    assert tab.page.inner_text(".noticed") == ("A long answer. " * 40).strip() and faults(tab) == []
    tab.page.keyboard.press("Escape")
    assert tab.settle().params["t_start"] == 125 and notice.is_visible()

    saved = (V1 / "lesson.json").read_text(encoding="utf-8")
    tab.page.evaluate("saved => localStorage.setItem('epidash.lesson', saved)", saved)
    tab.page.reload()
    click(click(tab.settle(), "Play from step 2"), "Try it")
    assert tab.page.inner_text(".stage h1") == "=1+1, or 流行?" and "New that day" in tab.page.inner_text(".stage-plot")
    assert [box.input_value() for box in tab.page.locator(".stage-sliders .box").all()] == ["6"]

    cut = (V1 / "lesson_link.txt").read_text(encoding="utf-8").strip()[:-60]
    tab.page.goto(f"{tab.url}/{cut}")
    assert "Step 4: The link is damaged or cut short" in tab.page.inner_text(".lesson-trouble")
    assert all("Failed to load resource" in problem for problem in tab.problems)  # The browser logs each refusal.
    tab.problems.clear()


@pytest.mark.skipif(not servers.NGINX, reason="needs nginx")
def test_twelve_steps_play_through_gunicorn_and_the_shipped_nginx(new_tab, site, tmp_path):
    """The texts do not compress, so the link is longer than any request line that either takes by default."""
    steps = [step for name in ("custom", "outbreak") for step in course.copy_of(course.find(name)).document()["steps"]]
    steps = [*steps[:4], *steps[-4:], *steps[-4:]]
    texts = [base64.b64encode(random.Random(seed).randbytes(450)).decode() for seed in range(12)]
    steps = [{**step, "notice": text} for step, text in zip(steps, texts, strict=True)]
    packed = link.pack(Lesson.from_document({"version": 1, "steps": steps}))
    assert len(packed) > 8192

    port = servers.free_port()
    shipped = (servers.ROOT / "deploy" / "nginx.conf").read_text(encoding="utf-8")
    for docker, here in (
        ("listen 80;", f"listen 127.0.0.1:{port};"),
        ("resolver .*;", ""),
        (r"http://\$\S+;", f"{site};"),
    ):
        shipped, count = re.subn(docker, here, shipped)
        assert count == 1
    with servers.nginx(tmp_path, port, shipped):
        tab = present(new_tab(f"http://127.0.0.1:{port}"), f"custom?v=1#lesson={packed}")
        for number, text in enumerate(texts, 1):
            assert click(tab, "Notice").page.inner_text(".noticed") == text
            tab.page.keyboard.press("PageDown")
            tab.page.get_by_text(f"Step {min(number + 1, 12)} of 12").wait_for()
        tab.page.close()
