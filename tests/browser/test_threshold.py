"""/threshold in a browser: the one-click actions and the clicks in its plots."""

import pytest


def test_one_click_rescues_hospitals(tab):
    tab.open("threshold?v=1&threshold=0.085")
    assert "Hospitals are overwhelmed" in tab.answer
    tab.press("Use the latest safe threshold")
    assert tab.params["threshold"] == 0.0693 and "Hospitals cope" in tab.answer

    tab.type("threshold", 5.3)
    tab.press("Use just enough containment")
    assert tab.params["kappa0"] == 0.0467 and "kappa0=0.0467" in tab.page.url
    tab.panel("phase")
    tab.press("Try the worst start")
    assert "Hospitals only just cope" in tab.answer
    tab.press("Back to a few cases")
    assert tab.params["initial_infected_share"] == 1e-5


def test_clicks_in_the_plots_move_the_sliders(tab):
    tab.open("threshold?v=1&units=percent")
    tab.click_plot("safe", 8, 0.02)
    assert (tab.params["threshold"], tab.params["kappa0"]) == pytest.approx((0.08, 0.02), abs=2e-3)
    assert "Hospitals are overwhelmed" in tab.answer

    tab.click_plot("regions", 3, 0.8)
    assert tab.params["alpha"] == pytest.approx(3 * tab.params["beta"], rel=0.01)
    assert "region 2" in tab.panel("regions").inner_text()

    tab.click_plot("phase", 60, 9)
    assert tab.params["initial_susceptible_share"] == pytest.approx(0.6, abs=3e-3)
    assert float(tab.control("initial_infected_share").input_value()) == pytest.approx(9, abs=0.1)
    assert "With measures from the first day" in tab.answer

    tab.type("hysteresis", "1e-7")
    assert "Use 0" in tab.page.inner_text("[data-name=hysteresis] .error")
