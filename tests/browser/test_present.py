"""Present, Play and Draw your guess."""

import io

import numpy as np
import pypdf
import pytest
import zxingcpp
from PIL import Image

import epidash
from epidash.models import links
from epidash.ui import catalogue
from epidash.ui._lessons import course
from tests.browser.stage import click, faults, key, place, present, ready, resize, serious

SIZES = [(1920, 1080), (1024, 768), (1280, 720)]
COMPARED = [{"name": "Early", "link": "timing?v=1"}, {"name": "Late", "link": "timing?v=1&t_start=125"}]
POINTS = """() => [...document.querySelectorAll('.stage .plot-area')].map((area) => {
    const frame = epidash.plotFrame(area.querySelector('.js-plotly-plot')), point = area.querySelector('.play-point');
    return [frame.xAt(point.cx.baseVal.value), frame.yAt(point.cy.baseVal.value)];
})"""
PIXELS = "(div, [x, y]) => [epidash.plotFrame(div).x(x), epidash.plotFrame(div).y(y)]"
GUESS = "() => document.querySelector('.stage .js-plotly-plot').data.find(({name}) => name === 'Your guess') ?? null"


@pytest.fixture
def projector(tab):
    usual = tab.page.viewport_size
    tab.page.set_viewport_size({"width": 1280, "height": 720})
    yield tab
    tab.page.set_viewport_size(usual)
    tab.page.emulate_media(reduced_motion="null")


@pytest.mark.parametrize("name", catalogue.pages())
def test_a_page_fits_three_screens_and_its_lesson_runs_by_keys_alone(projector, name):
    values = {"mode": "present", **({"scenarios": COMPARED} if name == "compare" else {})}
    tab, page = present(projector, f"{name}?{links.write_query(values)}"), catalogue.find(name)
    assert tab.page.inner_text(".stage h1") == page.question
    for size in SIZES:
        assert faults(resize(tab, *size)) == [], size

    for number, step in enumerate(course.copy_of(course.find(name)).steps if page.lesson else [], 1):
        for phase, press in (("Predict", "PageDown"), ("Try", "Space"), ("Notice", "ArrowRight")):
            assert place(key(tab, press)) == (f"Step {number} of {len(page.lesson)}: {step.title}", phase)
            state = step.before if phase == "Predict" else step.after
            assert {**tab.params, "start_date": None} == {**state.params.model_dump(mode="json"), "start_date": None}
            assert tab.page.locator(".noticed").count() == (phase == "Notice")
            assert faults(tab) == [], (number, phase)
        assert tab.page.locator(".stage-swap").count() == (step.notice_plot not in ("", page.panels[0].id))
        assert tab.page.input_value("#stage-plot") == (step.notice_plot or page.panels[0].id)

    tab.page.keyboard.press("Escape")
    assert tab.settle().page.locator(".panel.first").is_visible() and not tab.page.locator(".stage").count()


def test_keys_controls_plots_and_the_qr_code(projector):
    tab = present(projector, "timing?v=1&t_start=120&lesson=2&reveal=true&mode=present")  # As release 1.0 wrote it.
    assert place(tab) == ("Step 2 of 4: Acting early", "Notice") and tab.params["t_start"] == 120
    assert "put off" in tab.page.inner_text(".noticed") and "sliders have moved" in tab.page.inner_text(
        ".stage-verdict"
    )
    assert serious(tab) == []
    assert [place(key(tab, name))[1] for name in ("PageUp", "ArrowLeft", "ArrowDown")] == ["Try", "Predict", "Try"]

    slider = tab.page.locator("#stage-t_start-slider")
    slider.focus()
    assert place(key(key(tab, "ArrowRight"), "PageUp"))[1] == "Try" and tab.params["t_start"] > 31
    slider.click()
    assert place(key(tab, "PageDown"))[1] == "Notice" and tab.params["t_start"] == 30

    tab.page.select_option("#stage-plot", "burden")
    ready(tab).page.select_option("#stage-plot", "burden.2")
    assert faults(ready(tab)) == [] and "New that day" in tab.page.inner_text(".stage-plot")

    click(tab, "Enlarge the QR code").page.wait_for_selector(".room-code[aria-busy=false]")
    picture = Image.open(io.BytesIO(tab.page.screenshot()))
    tab.wait_for(lambda: "plot=burden.2" in tab.page.url)
    assert tab.page.url in [code.text for code in zxingcpp.read_barcodes(picture)]
    assert key(tab, "Escape").page.locator(".stage").is_visible()

    printed = pypdf.PdfReader(io.BytesIO(tab.page.pdf())).pages[0].extract_text()
    assert "Infectious at once" in printed and "Settings" in printed and ready(tab).store("view.mode") == "present"


def test_play_keeps_both_points_on_the_run_and_respects_reduced_motion(projector):
    tab, run = projector.open("timing"), epidash.run("timing")
    tab.page.get_by_text("Classroom").click()
    click(tab, "Play time forward")
    time = tab.page.get_by_role("slider", name="Time", exact=True)
    tab.wait_for(lambda: int(time.input_value()) > 2)
    assert key(tab, "Space").page.get_by_role("button", name="Go on").is_visible()
    assert "people" not in tab.page.inner_text(".stage-sentence")
    for position, day in ((50, 100), (110, 220)):
        time.fill(str(position))
        tab.until("() => document.querySelectorAll('.play-point').length === 2")
        s, infectious = (np.interp(day, run.series["t"], run.series[name]) for name in ("S", "infectious"))
        on_curve, on_portrait = ready(tab).page.evaluate(POINTS)
        assert on_curve == pytest.approx([day, infectious], rel=0.005)
        assert on_portrait == pytest.approx([s, infectious], rel=0.005)
    assert faults(tab) == []
    time.fill("200")
    assert "people" in tab.page.inner_text(".stage-sentence")

    click(tab, "Stop playing").page.emulate_media(reduced_motion="reduce")
    assert click(tab, "Play") and time.input_value() == "20" and not tab.page.get_by_text("Pause").count()
    assert click(tab, "Step on") and time.input_value() == "40"


def test_a_guess_by_mouse_or_keys_stands_beside_the_model(projector):
    """The wave that is revealed peaks at 90,600 people on day 191."""
    tab = projector.open("timing?v=1&strategy=none&lesson=2")
    click(tab, "Draw your guess")
    plot = tab.page.locator(".stage .js-plotly-plot")
    assert plot.evaluate("div => div.data.map(({name}) => name)") == ["Before the change"]
    box = plot.bounding_box()
    for index, (day, people) in enumerate([(50, 0), (150, 45_300), (250, 0)]):
        x, y = plot.evaluate(PIXELS, [day, people / 3e6])
        tab.page.mouse.move(box["x"] + x, box["y"] + y)
        if not index:
            tab.page.mouse.down()
    tab.page.mouse.up()
    guess = key(tab, "PageDown").page.evaluate(GUESS)
    assert (guess["x"][np.argmax(guess["y"])], max(guess["y"])) == pytest.approx((150, 45_300), rel=0.02)
    assert tab.page.inner_text(".stage-verdict") == (
        "Your guess reaches about 50% of the height of the model's curve. It peaks about 41 days earlier."
    )

    click(key(tab, "PageUp"), "Rub out")
    assert tab.page.evaluate(GUESS) is None
    click(tab, "Stop drawing").page.get_by_role("button", name="Draw your guess").press("Enter")
    tab.until("() => document.activeElement.matches('.sketch-slider input')")
    for name in ["ArrowLeft"] * 2 + ["Tab"] + ["ArrowRight"] * 10:
        tab.page.keyboard.press(name)
    assert "day 192" in tab.page.inner_text(".sketch-controls") and serious(tab) == []
    assert key(tab, "PageDown").page.inner_text(".stage-verdict") == (
        "Your guess rises about as high as the model's curve. It peaks at about the same time."
    )
