"""The home page, and what the browser adds to a plot: labels, arrows and the script that draws it."""

import json
import re
from itertools import dropwhile

from playwright.sync_api import expect

import epidash
from epidash.models import links

# For each label on a line, by SVG's own geometry: how far off its line is, and whether any line runs through it.
LABELS = """(panel) => {
    const pointsOf = (path) => Array.from({length: 600}, (_, i) =>
        path.getPointAtLength(path.getTotalLength() * i / 599).matrixTransform(path.getScreenCTM()));
    const lines = [...panel.querySelectorAll('.scatterlayer .trace')].filter((trace) => trace.querySelector('.js-line'))
        .map((trace) => [trace.__data__[0].trace.name, [...trace.querySelectorAll('.js-line')].flatMap(pointsOf)]);
    return Object.fromEntries([...panel.querySelectorAll('[data-place]')].map((label) => {
        const box = label.getBoundingClientRect();
        const off = ({x, y}) =>
            Math.hypot(Math.max(box.left - x, 0, x - box.right), Math.max(box.top - y, 0, y - box.bottom));
        const nearest = (some) => Math.min(...some.flatMap(([, points]) => points.map(off)));
        return [label.innerText, [nearest(lines.filter(([name]) => name === label.innerText)), nearest(lines)]];
    }));
}"""


def test_the_home_pages_chart_is_live_without_a_request_and_opens_as_shown(tab):
    tab.page.goto(tab.url)
    finding, curve = tab.page.locator(".finding"), tab.page.locator("polyline.chosen")
    assert "keeps within" in finding.inner_text()
    assert tab.page.locator(".cards a").count() == tab.page.locator(".cards a svg").count() >= 11
    first = curve.get_attribute("points")
    tab.page.route("**/*", lambda route: route.abort())
    tab.page.get_by_role("slider", name="starting").fill("5")
    assert "overruns" in finding.inner_text() and curve.get_attribute("points") != first
    tab.page.unroute("**/*")

    scenario = links.from_link(tab.page.locator(".onward").evaluate("link => link.href"))
    assert (scenario.params.measures[0].start, scenario.params.measures[0].cut) == (35, 0.2)
    summary = epidash.run("outbreak", **scenario.params.model_dump(mode="json")).summary
    assert f"{summary['peak_beds'] * scenario.params.population:.0f} beds" in finding.inner_text()


def test_labels_stand_by_their_lines_follow_them_and_hide_them(tab):
    def are_beside_their_lines():
        labels = panel.evaluate(LABELS)
        lines = ("This scenario", "No measures")
        return all(name in labels and labels[name][0] < 12 for name in lines) and all(
            nearest > 0 for _, nearest in labels.values()
        )

    panel = tab.open("timing").panel("course")
    assert are_beside_their_lines() and panel.locator(".legend button:not([data-place])").count() <= 2
    tab.type("t_start", 60).wait_for(are_beside_their_lines)

    drawn = panel.locator(".js-line").count()
    panel.get_by_role("button", name="No measures").click()
    expect(panel.locator(".js-line")).to_have_count(drawn - 1)
    expect(panel.locator(".legend button[aria-pressed=false]:not([data-place])")).to_have_text("No measures")


def test_labels_lie_on_a_plot_that_its_page_lays_out_in_its_own_way(tab):
    panel = tab.open("outbreak").panel("beds")
    tab.wait_for(lambda: panel.evaluate(LABELS).get("Doing nothing", [999])[0] < 125)  # The longest leader.


def test_arrows_point_the_way_that_time_runs_also_in_a_saved_image(tab):
    """Without births or waning the susceptible only fall, so every tip is left of its notch."""
    panel = tab.open("timing").panel("phase")
    outlines = panel.locator(".arrows path").evaluate_all("paths => paths.map(path => path.getAttribute('d'))")
    heads = [re.findall(r"([\d.]+),", head) for outline in outlines for head in outline.split("M")[1:]]
    assert len(outlines) == 2 and len(heads) >= 3 and all(float(tip) < float(notch) for tip, _, notch, _ in heads)
    panel.locator("summary").click()
    with tab.page.expect_download() as saved:
        tab.page.get_by_role("button", name="SVG image").click()
    assert saved.value.path().read_text().count('class="point"') >= 2 * len(heads)


def test_plotly_is_fetched_again_and_then_says_what_is_wrong(tab):
    refused = []
    tab.page.route("**/vendor/plotly*", lambda route: (refused.append(route.request.url), route.abort()))
    tab.page.goto(f"{tab.url}/timing")
    expect(tab.page.locator("#panel-course")).to_contain_text("could not be loaded", timeout=30_000)
    assert len(refused) == 4 and "infected" in tab.answer
    tab.page.unroute("**/vendor/plotly*")
    tab.page.locator("#panel-course").get_by_role("button", name="Try again").click()
    assert tab.panel("course").locator(".js-line").count() > 1 and not tab.page.locator(".plot-missing").count()
    tab.problems.clear()


def test_marking_a_panel_as_busy_does_not_restyle_its_plot(tab, browser):
    """It happens twice in every move. A rule such as `[aria-busy] > :first-child`, anywhere, would."""
    panel = tab.open("timing").resting("course")
    browser.start_tracing(page=tab.page, categories=["devtools.timeline"])
    panel.evaluate("""panel => {
        panel.offsetHeight;
        console.timeStamp('from');
        for (const name of ['aria-busy', 'data-working', 'data-outdated']) panel.setAttribute(name, true);
        panel.offsetHeight;
    }""")
    events = sorted(json.loads(browser.stop_tracing())["traceEvents"], key=lambda event: event["ts"])
    later = dropwhile(lambda event: event["name"] != "TimeStamp", events)
    assert 0 < next(event["args"]["elementCount"] for event in later if event["name"] == "UpdateLayoutTree") < 20
