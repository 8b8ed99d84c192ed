"""/testing, as a user drives it."""

import pytest


def test_a_click_on_the_plane_sets_both_measures(tab):
    tab.open("testing").click_plot("plane", 0.2, 80)
    assert (tab.params["r"], tab.params["u"]) == pytest.approx((0.2, 0.8), abs=0.011)
    assert "only slow the wave" in tab.answer
    assert "double every" in tab.panel("plane").inner_text()


def test_a_target_is_solved_for_and_applied_with_one_click(tab):
    tab.open("testing").type("target", "0,904", "protocols")
    assert "0.809" in tab.panel("protocols").locator("tr", has_text="Testing alone").inner_text()
    assert "protocols.target=0.904" in tab.page.url
    for label, u, r in (("Use distancing alone", 0.24, 0), ("Use testing alone", 1, 0.809)):
        tab.press(label).panel("protocols")
        assert (tab.params["u"], tab.params["r"]) == pytest.approx((u, r), abs=0.0005)
        assert "infects 0.904 others" in tab.answer
    tab.press("Use both")
    assert tab.params["u"] < 1 and tab.params["r"] > 0 and "infects 0.904 others" in tab.answer


def test_a_target_that_testing_cannot_reach_is_said_so(tab):
    panel = tab.open("testing?v=1&nu_a=0&r=0&protocols.target=0.9").panel("protocols")
    assert "Testing alone cannot reach it" in panel.inner_text()
    assert not panel.get_by_role("button", name="Use testing alone").count()
    tab.panel("tests")
    assert "Tests a day" in tab.press("Add testing").answer


def test_dragging_the_start_replaces_the_trigger_by_a_day(tab):
    tab.open("testing")
    mouse = tab.page.mouse
    mouse.move(*tab.point("course", 12.63))
    mouse.down()
    mouse.move(*tab.point("course", 40), steps=3)
    mouse.up()
    assert tab.settle().params["t_start"] == 40
    assert not tab.page.locator("#param-trigger_cases").count()
