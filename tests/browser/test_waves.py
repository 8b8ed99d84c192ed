"""/waves in a browser: its plots take clicks and drags, and its buttons do what they say."""

import pytest


def test_a_click_in_each_plot_sets_its_parameters(tab):
    tab.open("waves")
    tab.click_plot("map", 15, 20)
    assert (tab.params["t_end"], tab.params["f_after"]) == (pytest.approx(15, abs=0.2), pytest.approx(0.2, abs=0.011))
    assert "No. There is one wave" in tab.answer
    tab.click_plot("carriers", 60)
    assert tab.params["a_a"] == pytest.approx(0.6, abs=0.011)
    assert tab.params["a_a"] + tab.params["a_i"] == pytest.approx(1)
    tab.click_plot("groups", 3)
    assert tab.params["groups"] == 3 and "groups=3" in tab.page.url


def test_the_lines_can_be_dragged_but_not_past_each_other(tab):
    tab.open("waves")
    for name, target, result in (("t_end", 12, 12), ("t_start", 4, 4), ("t_end", 1, 4)):
        tab.page.mouse.move(*tab.point("course", tab.params[name]))
        place = tab.point("course", target)
        tab.page.mouse.down()
        tab.page.mouse.move(*place, steps=3)
        tab.page.mouse.up()
        assert tab.settle("course").params[name] == pytest.approx(result, abs=0.11)


def test_each_button_does_what_it_says(tab):
    def press(panel, label):
        tab.panel(panel).get_by_role("button", name=label).click()
        return tab.settle().panel(panel).inner_text()

    tab.open("waves?v=1&days=10")
    assert "after the time shown" in tab.answer
    assert "Wave 2" in press("course", "Show every wave") and "after the time shown" not in tab.answer
    press("map", "Set contacts after reopening")
    assert "No. There is one wave" in tab.answer
    assert "One peak is guaranteed" in press("guarantee", "Cap contacts")
    tab.press("Reset")
    press("groups", "Split into 4 groups")
    assert "a single peak is guaranteed" in tab.answer
    tab.press("Reset")
    press("course", "Use a disease like COVID-19")
    assert tab.page.input_value("#preset") == "realistic"
