"""/timing, and through it the parts that all pages share."""

import datetime as dt

import pytest

import epidash

CALLBACKS = "**/_dash-update-component*"


def test_plots_follow_a_drag_and_end_on_its_last_value(tab):
    tab.open("timing")
    box = tab.control("t_start-slider").bounding_box()
    tab.page.mouse.move(box["x"] + 0.28 * box["width"], box["y"] + box["height"] / 2)
    tab.page.mouse.down()
    seen = set()
    for share in (0.2, 0.25, 0.33):
        tab.page.mouse.move(box["x"] + share * box["width"], box["y"] + box["height"] / 2, steps=8)
        seen.add(tab.settle("course").answer)
    tab.page.mouse.up()
    start = tab.params["t_start"]
    assert len(seen) == 3 and f"from day {start} " in tab.answer
    assert tab.store("panels.course.content.figures.0.layout.meta.handles.0.x") == start
    tab.until("start => location.search === `?v=1&t_start=${start}`", start)


def test_a_late_reply_never_wins(tab):
    tab.open("timing")
    held = []
    tab.page.route(CALLBACKS, lambda route: held.append(route), times=1)
    for day in ("100", "130"):
        tab.control("t_start-slider").fill(day)
        tab.wait_for(lambda: held)
    held[0].continue_()
    assert "from day 130 " in tab.settle("course").answer and tab.control("t_start").input_value() == "130"


def test_the_page_recovers_from_a_lost_connection(tab):
    tab.open("timing")
    tab.page.route(CALLBACKS, lambda route: route.abort())
    tab.control("t_start-slider").fill("125")
    tab.page.get_by_text("The server is not answering").wait_for()
    tab.page.unroute(CALLBACKS)
    assert "from day 125 " in tab.settle().answer
    tab.problems.clear()


def test_a_slow_panel_says_so_and_holds_up_nothing(tab):
    tab.open("timing?v=1&open=planner").panel("planner")
    held = []

    def hold_slow_lanes(route):
        return held.append(route) if '"slow' in route.request.post_data else route.continue_()

    tab.page.route(CALLBACKS, hold_slow_lanes)
    tab.type("r_symptomatic", 4)
    tab.wait_for(lambda: held)
    assert "Working…" in tab.page.inner_text("#panel-planner")
    assert "from day 90 " in tab.type("t_start", 90).answer and tab.panel("course").is_visible()


def test_typed_values_are_kept_exactly(tab):
    tab.open("timing?v=1&q_rule=fixed")
    tab.type("q", "1e-1").type("incubation_days", "2,5").type("t_start", "121.675").type("t_end", "2000")
    tab.until("() => location.search.includes('t_end=2000')")
    tab.page.reload()
    assert [tab.settle().params[key] for key in ("q", "incubation_days", "t_start", "t_end")] == [
        0.001,
        2.5,
        121.675,
        2000,
    ]
    assert tab.control("t_start").input_value() == "121.675"


def test_back_and_forward_restore_the_scenario(tab):
    first = tab.open("timing").answer
    second = tab.type("t_start", 125).answer
    tab.preset("permanent")
    for move, expected in ((tab.page.go_back, second), (tab.page.go_back, first), (tab.page.go_forward, second)):
        move()
        tab.until("text => document.querySelector('.answer').innerText === text", expected)
    assert tab.control("t_start").input_value() == "125"
    assert tab.press("Reset").answer == first


def test_only_controls_that_apply_show(tab):
    def shown():
        return tab.page.locator(".controls .field:visible").evaluate_all("fields => fields.map(f => f.dataset.name)")

    tab.open("timing")
    assert shown() == ["strategy", "t_start", "t_end", "q_rule"]
    tab.choose("strategy", "regulated")
    assert shown() == ["strategy", "t_start", "period"]
    assert tab.panel("reviews").is_visible() and not tab.page.locator("#panel-length").count()


def test_schedule_rows_are_added_edited_and_removed(tab):
    tab.open("timing").choose("strategy", "schedule").press("Add a row").press("Add a row")
    assert "multiply" in tab.page.inner_text("[data-name=measures]")
    tab.type("measures.1.end", 50)
    assert "cannot end" in tab.page.inner_text(".row:nth-child(2) .error")
    tab.type("measures.1.end", 200).press("Remove row 1")
    assert tab.params["measures"] == [{"name": "Measure", "start": 100, "end": 200, "q": 0.7}]
    assert "100 days" in tab.answer


def test_clicks_and_drags_in_plots_set_the_measures(tab):
    tab.open("timing")
    assert tab.click_plot("start", 90).params["t_start"] == 90
    assert tab.click_plot("length", 100).params["t_end"] == 190
    assert (tab.click_plot("map", 120, 45).params["t_start"], tab.params["t_end"]) == (120, 165)
    tab.page.mouse.move(*tab.point("course", 165))
    tab.page.mouse.down()
    tab.page.mouse.move(*tab.point("course", 230), steps=5)
    tab.page.mouse.up()
    assert tab.settle().params["t_end"] == 230


def test_a_click_on_a_calendar_axis_sets_the_day(tab):
    tab.open("timing?v=1&start_date=2020-03-01")
    assert tab.click_plot("start", dt.datetime(2020, 6, 1, tzinfo=dt.UTC).timestamp() * 1000).params["t_start"] == 92
    assert "from 1 June 2020" in tab.answer


@pytest.mark.parametrize(("query", "day"), [("", "day 123"), ("&start_date=2020-03-01", "1 July 2020")])
def test_the_tooltip_and_the_answer_name_the_same_peak(tab, query, day):
    tab.open(f"timing?v=1&t_start=121.675{query}")
    peak = tab.panel("course").locator(".point").first.bounding_box()
    tab.page.mouse.move(peak["x"] + peak["width"] / 2, peak["y"] + 30)
    tip = tab.page.locator("#panel-course .hoverlayer .legend").text_content()
    people = epidash.run("timing", t_start=121.675).summary["peak_infectious"] * 3e6
    assert day in tip and f"{people:,.0f}" in tip and f"on {day}" in tab.answer


def test_units_scale_and_dates(tab):
    tab.open("timing")
    assert "61.1% of people" in tab.press("%").answer
    assert "61,100 per 100,000" in tab.press("Per 100,000").answer
    assert "day 110" not in tab.press("Dates").answer and tab.params["start_date"]
    assert "day 110" in tab.press("Days").answer
    tab.press("Log")
    curve = tab.panel("course").locator(".js-line").first  # It starts at zero.
    assert curve.bounding_box()["width"] > 500 and curve.bounding_box()["height"] > 100


def test_a_zoom_outlasts_a_slider_move(tab):
    tab.open("timing")
    tab.page.mouse.move(*tab.point("course", 200))
    tab.page.mouse.down()
    tab.page.mouse.move(*tab.point("course", 300), steps=4)
    tab.page.mouse.up()
    tab.type("t_start", 100)
    plot, shown = tab.panel("course").locator(".js-plotly-plot"), "div => div.layout.xaxis.range"
    assert plot.evaluate(shown) == pytest.approx([200, 300], abs=1)
    tab.press("Reset zoom")
    assert plot.evaluate(shown) == [0, 400]


def test_the_plane_of_isolation_is_clickable(tab):
    tab.open("isolation").click_plot("plane", 80, 60)
    assert (tab.params["isolate_symptomatic"], tab.params["isolate_asymptomatic"]) == (0.8, 0.6)
    assert "Isolation alone prevents an outbreak" in tab.answer


def test_stage_shares_can_be_rescaled(tab):
    tab.open("stages").type("stages.0.share", 100).press("Scale the shares to sum to 100%")
    assert [stage["share"] for stage in tab.params["stages"]] == pytest.approx([5 / 9, 5 / 18, 1 / 6], abs=1e-6)
    assert not tab.store("error")


def test_the_keyboard_alone_reaches_a_slider_and_a_menu(tab):
    def tab_to(selector):
        for _ in range(80):
            tab.page.keyboard.press("Tab")
            if tab.page.evaluate("selector => document.activeElement.matches(selector)", selector):
                return
        pytest.fail(f"{selector} is out of reach")

    tab.open("timing")
    tab_to("#panel-course summary")
    tab.page.keyboard.press("Enter")
    assert tab.page.get_by_role("button", name="PNG image").is_visible()
    tab.page.keyboard.press("Escape")
    assert not tab.page.locator("details.menu[open]").count()
    tab_to("#param-t_start-slider")
    tab.page.keyboard.press("ArrowRight")
    assert tab.settle().params["t_start"] == 111
    assert tab.page.get_by_role("slider", name="Measures start").get_attribute("aria-valuetext") == "111 day"


def test_a_slider_pushes_the_other_end_along(tab):
    tab.open("timing").control("t_start-slider").fill("200")
    assert (tab.settle().params["t_end"], tab.store("error")) == (205, None)
    tab.control("t_end-slider").fill("50")
    assert tab.settle().params["t_start"] == 45
    tab.until("() => location.search === '?v=1&t_start=45&t_end=50'")


def test_unfolding_a_tool_leaves_the_other_panels_up_to_date(tab):
    tab.open("timing").panel("map")
    tab.panel("sensitivity")
    assert tab.page.get_attribute("#panel-map", "aria-busy") == "false" and "open=sensitivity" in tab.page.url
