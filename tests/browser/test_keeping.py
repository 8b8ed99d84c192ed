"""Nobody loses work: the menu, undo, taps, and shares typed in percent."""

import pytest
from playwright.sync_api import expect


def by_menu(tab, page):
    link = tab.page.locator(f".site-nav.wide a[data-page={page}]")
    if not link.is_visible():
        tab.page.locator(f".site-nav.wide details:has([data-page={page}]) summary").click()
    with tab.page.expect_navigation(url=f"**/{page}*"):
        link.click()
    return tab.settle()


def test_the_menu_keeps_each_pages_scenario_and_a_link_wins(tab):
    tab.open("timing?v=1&units=percent").control("t_start").fill("125")  # Typed, and not yet sent.
    by_menu(tab, "isolation").type("isolate_symptomatic", 70)
    assert (by_menu(tab, "timing").params["t_start"], tab.store("view.units")) == (125, "percent")

    tab.page.locator(".brand").click()
    with tab.page.expect_navigation():
        tab.page.locator(".cards a[data-page=isolation]").click()
    assert tab.settle().params["isolate_symptomatic"] == 0.7

    assert tab.open("timing?v=1&t_end=200").params["t_start"] == 110
    tab.press("Back to my earlier scenario")
    assert (tab.params["t_start"], tab.params["t_end"]) == (125, 170)

    other = tab.context.new_page()
    other.goto(tab.url)
    assert other.locator(".cards a[data-page=isolation]").evaluate("link => link.search") == ""
    other.close()


def test_a_reset_can_still_be_undone_after_leaving_the_page(tab):
    tab.open("timing?v=1&t_start=95").press("Reset")
    tab.page.click("a.brand")
    tab.page.click('.cards a[data-page="timing"]')
    tab.settle().type("t_end", 180)
    assert "Later edits go too." in tab.page.inner_text(".undo:visible")
    tab.press("Undo the reset")
    assert (tab.params["t_start"], tab.params["t_end"]) == (95, 170)


def test_a_comparison_of_the_pins_takes_in_a_new_one(tab):
    for count in (1, 2):
        tab.open(f"timing?v=1&t_start={count}").page.locator("summary", has_text="Pin").click()
        by_menu(tab.press("Pin this scenario"), "compare").wait_for(lambda: tab.params["scenarios"])
        assert len(tab.settle().params["scenarios"]) == count


def test_whatever_replaces_values_is_undone_in_one_step(tab):
    def state():
        return [tab.store(part) for part in ("params", "options", "view")]

    def drag():
        tab.page.mouse.move(*tab.point("course", 170))
        tab.page.mouse.down()
        tab.page.mouse.move(*tab.point("course", 230), steps=4)
        tab.page.mouse.up()

    tab.open("timing?v=1&t_start=100&name=Mine&sensitivity.spread=0.2")
    mine, answer = state(), tab.answer
    for act, undo in (
        (lambda: tab.preset("permanent"), "Undo the example"),
        (lambda: tab.press("Reset"), "Undo the reset"),
        (lambda: tab.click_plot("start", 90), "Undo the click"),
        (lambda: tab.panel("start").locator(".actions button").first.click(), "Undo the change"),
        (drag, "Undo the drag"),
        (lambda: tab.press("Lesson").press("Try it").page.reload(), "Leave the lesson"),
    ):
        act()
        assert tab.settle().params != mine[0], undo
        assert (tab.press(undo).answer, state()) == (answer, mine), undo

    for act in (lambda: tab.press("Lesson"), lambda: tab.press("Reset")):
        act()
        tab.page.keyboard.press("Control+z")
        assert (tab.settle().answer, state()) == (answer, mine)


def test_a_share_is_typed_in_percent_and_never_misread_in_silence(tab):
    tab.open("timing?v=1&q_rule=fixed&q=0.545")
    box, field = tab.control("q"), tab.page.locator("[data-name=q]")
    assert box.input_value() == "54.5"
    for typed, share in (("40", 0.4), ("0.47%", 0.0047), ("2,5", 0.025)):
        assert tab.type("q", typed).params["q"] == share and "Read as" not in field.inner_text()
        assert f"q={share}" in tab.page.url

    assert tab.type("q", "0.4").params["q"] == 0.004 and "Read as 0.4%" in field.inner_text()
    assert tab.press("I meant 40%").params["q"] == 0.4 and box.input_value() == "40"
    assert "Read as" not in field.inner_text()

    tab.type("q", "140").control("t_start").focus()
    assert "from 0% to 100%" in field.locator(".error").inner_text() and box.input_value() == "140"


def test_on_a_phone_a_tap_only_reads_and_the_headline_stays_in_sight(new_tab):
    tab = new_tab(width=375, height=667, has_touch=True, is_mobile=True).open("timing")
    before = tab.params
    x, y = tab.point("course", 110)
    touch = tab.context.new_cdp_session(tab.page)
    for kind, points in (("Start", [{"x": x + 4, "y": y}]), ("Move", [{"x": x + 7, "y": y}]), ("End", [])):
        touch.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})
    expect(tab.page.locator("#panel-course .hoverlayer")).to_contain_text("This scenario")

    tab.page.touchscreen.tap(*tab.point("start", 40))
    use = tab.page.get_by_role("button", name="Use this point")
    use.wait_for()
    assert tab.settle().params == before
    use.tap()
    tab.wait_for(lambda: tab.params != before)
    assert tab.params["t_start"] == pytest.approx(40, abs=1)

    tab.page.evaluate("scrollTo(0, 0)")
    tab.press("Sliders").control("t_start-slider").fill("125")
    headline = tab.settle().page.locator(".docked-headline")
    assert headline.inner_text() == tab.page.inner_text(".headline") and "day 125" in headline.inner_text()
    expect(headline).to_be_in_viewport(ratio=1)
    plot = tab.page.locator("#panel-course .nsewdrag").first.bounding_box()
    assert 0 <= plot["y"] < plot["y"] + plot["height"] <= headline.bounding_box()["y"]
