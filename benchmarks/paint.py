"""From a slider's key press to the painted plots, against an empty Dash app with as many graphs in view."""

import statistics
import sys

from benchmarks._measure import report
from epidash.models.registry import NAMES
from tests import servers
from tests.browser.tab import Tab

MOVES = 30
# Resolves in the task after the frame in which the last of `plots` was redrawn.
WATCH = """(plots) => {
    window.painted = new Promise((done) => {
        let pressed;
        addEventListener('keydown', (event) => (pressed = event.timeStamp), {once: true, capture: true});
        const drawn = [...document.querySelectorAll(plots)]
            .map((plot) => new Promise((ok) => plot.once('plotly_afterplot', ok)));
        Promise.all(drawn).then(() => requestAnimationFrame(() => setTimeout(() => done(performance.now() - pressed))));
    });
}"""
QUICK_IN_VIEW = """() => [...document.querySelectorAll('.panel')]
    .filter((panel) => panel.getBoundingClientRect().top < innerHeight - 40 && panel.getBoundingClientRect().bottom > 0)
    .filter((panel) => !epidash.store.result.slow.includes(panel.id.slice(6)))
    .map((panel) => `#${panel.id} .js-plotly-plot`).join(',')"""


def _median_ms(page, slider, plots):
    times = []
    for move in range(MOVES + 5):
        page.evaluate(WATCH, plots)
        slider.evaluate("slider => slider.focus({preventScroll: true})")
        page.keyboard.press("ArrowRight" if move // 6 % 2 else "ArrowLeft")
        times.append(page.evaluate("window.painted"))
        page.wait_for_timeout(15 + move % 17)  # Out of step with the frames.
    return statistics.median(times[5:])


def _empty_ms(browser, url, count):
    tab = Tab(browser, url)
    tab.page.goto(f"{url}/{count}")
    tab.until("count => document.querySelectorAll('.js-line').length === count", count)
    found = _median_ms(tab.page, tab.page.get_by_role("slider"), ".js-plotly-plot")
    tab.context.close()
    return found


def main(names=NAMES) -> bool:
    met = []
    empty_app = [sys.executable, "-m", "gunicorn", "benchmarks.empty_app:server"]
    with servers.dashboard(empty_app) as empty, servers.dashboard() as ours, servers.chromium() as browser:
        for name in names:
            for place, scrolled in (("first screen", 0), ("scrolled", 620)):
                tab = Tab(browser, ours.url).open(name)
                for panel in tab.page.locator(".panel:not(.folded)").all():
                    tab.panel(panel.get_attribute("id").removeprefix("panel-"))
                tab.page.evaluate("top => scrollTo(0, top)", scrolled)
                plots = tab.page.evaluate(QUICK_IN_VIEW)
                count = tab.page.locator(plots).count()
                found = _median_ms(tab.page, tab.page.locator(".controls input[type=range]").first, plots)
                tab.context.close()
                base = _empty_ms(browser, empty.url, count)
                figures = f"{found:.0f} ms, empty app {base:.0f} ms, {found / base:.2f}×"
                met.append(
                    report(f"slider to paint, {name}, {place}, {count} in view", figures, "1.5×", found <= 1.5 * base)
                )
    return all(met)


if __name__ == "__main__":
    raise SystemExit(not main(sys.argv[1:] or NAMES))
