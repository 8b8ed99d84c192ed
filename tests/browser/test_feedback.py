"""/feedback in a browser: clicks in plots, the custom curve and the 3D portrait."""

import base64

import numpy as np
import pytest

BLUE_PIXELS = """async (png) => {
    const image = Object.assign(new Image(), { src: `data:image/png;base64,${png}` });
    await image.decode();
    const canvas = new OffscreenCanvas(image.width, image.height).getContext("2d");
    canvas.drawImage(image, 0, 0);
    const { data } = canvas.getImageData(0, 0, image.width, image.height);
    return [...Array(data.length / 4).keys()].filter((at) => data[4 * at + 2] - data[4 * at] > 80);
}"""


def test_clicks_in_plots_set_the_start_and_the_measures(tab):
    tab.open("feedback?v=1&units=per100k")
    tab.click_plot("basins", 48, 1200)
    assert tab.params["initial_susceptible_per_100k"] == pytest.approx(48_000, abs=500)
    assert tab.params["initial_infectious_per_100k"] == pytest.approx(1200, abs=15)
    assert "stays for good" in tab.answer

    tab.click_plot("phase", 25, 400)
    assert tab.params["initial_infectious_per_100k"] == pytest.approx(400, abs=15)
    assert tab.params["initial_exposed_per_100k"] == pytest.approx(1000, abs=40)
    assert "dies out" in tab.answer

    tab.click_plot("regions", 25, 1000)
    assert (tab.params["strategy"], tab.params["v0"]) == ("decreasing", pytest.approx(0.25, abs=0.011))
    assert tab.params["i_max_per_100k"] == pytest.approx(1000, abs=15)
    assert "waves for ever" in tab.answer

    tab.panel("bifurcation")
    tab.choose("against", "v0", "bifurcation").click_plot("bifurcation", 80)
    assert tab.params["v0"] == pytest.approx(0.8, abs=0.01)
    assert "dies out" in tab.answer


def test_the_curve_is_edited_by_clicks_and_in_its_table(tab):
    def points():
        return np.array([list(row.values()) for row in tab.params["points"]], dtype=float)

    tab.open("feedback?v=1&units=per100k")
    tab.click_plot("balance", 600, 50)
    assert tab.params["strategy"] == "custom"
    np.testing.assert_allclose(points(), [[0, 0.6], [300, 0], [600, 0.5]], rtol=0.025)
    tab.click_plot("balance", 310, 70)
    np.testing.assert_allclose(points(), [[0, 0.6], [300, 0.7], [600, 0.5]], rtol=0.025)
    assert tab.panel("balance").locator("tbody tr").count() == 1

    tab.type("points.0.v", 0)
    assert "stays for good" in tab.answer
    tab.type("points.1.infectious_per_100k", 0)
    assert "Rows 1 and 2 give two strengths" in tab.page.inner_text("[data-name=points] .error")
    tab.press("Remove row 2")
    before = tab.answer
    assert len(points()) == 2 and tab.open(tab.page.url).answer == before


def test_a_clicked_plot_stays_under_the_mouse_while_the_panel_above_grows(tab):
    def moved_by_growth_above():
        return tab.page.evaluate("""async () => {
            const [above, below] = ['strategies', 'balance'].map((id) => document.getElementById(`panel-${id}`));
            const frame = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
            await frame();
            const { top } = below.getBoundingClientRect();
            above.style.minHeight = `${above.offsetHeight + 40}px`;
            await frame();
            return below.getBoundingClientRect().top - top;
        }""")

    tab.open("feedback?v=1&units=per100k").panel("balance")
    tab.click_plot("balance", 600, 50).rest()
    assert moved_by_growth_above() == pytest.approx(0, abs=1)
    tab.page.evaluate("scrollTo(0, 0)")
    assert moved_by_growth_above() > 1 and tab.page.evaluate("scrollY") == 0


def test_the_3d_portrait_draws_its_orbits_and_turns(tab):
    plot = tab.open("feedback").panel("phase3d").locator(".js-plotly-plot")

    def orbits():
        """Only the orbits that die out are blue."""
        return set(tab.page.evaluate(BLUE_PIXELS, base64.b64encode(plot.screenshot()).decode()))

    tab.until("() => document.querySelector('#panel-phase3d .js-plotly-plot')._fullLayout.scene._scene?.glplot != null")
    tab.wait_for(lambda: len(orbits()) > 500)
    first = orbits()
    box = plot.bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    tab.page.mouse.move(x, y)
    tab.page.mouse.down()
    tab.page.mouse.move(x + 120, y, steps=3)
    tab.page.mouse.up()
    tab.wait_for(lambda: len(orbits() - first) > 250)
