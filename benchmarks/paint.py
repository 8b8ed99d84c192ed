"""From a slider's key press to the painted plots, against an empty Dash app with as many graphs in view."""

import statistics
import sys

import psutil

from benchmarks._measure import report
from benchmarks._moves import ITALY
from epidash.models import links
from epidash.models.registry import NAMES
from epidash.models.scenario import Scenario
from tests import servers
from tests.browser.tab import Tab

ROUNDS = 3
# Resolves in the task after the frame in which the last of `plots` was redrawn.
WATCH = """(plots) => {
    window.painted = new Promise((done, fail) => {
        setTimeout(() => fail(new Error('Not every plot was redrawn.')), 10000);
        let pressed;
        addEventListener('keydown', (event) => (pressed = event.timeStamp), {once: true, capture: true});
        const drawn = [...document.querySelectorAll(plots)]
            .map((plot) => new Promise((ok) => plot.once('plotly_react', ok)));
        Promise.all(drawn).then(() => requestAnimationFrame(() => setTimeout(() => done(performance.now() - pressed))));
    });
}"""
FOCUS = "slider => { slider.closest('details')?.setAttribute('open', ''); slider.focus({preventScroll: true}); }"
QUICK_IN_VIEW = """() => [...document.querySelectorAll('.panel')]
    .filter((panel) => panel.getBoundingClientRect().top < innerHeight - 40 && panel.getBoundingClientRect().bottom > 0)
    .filter((panel) => !epidash.store.result.slow.includes(panel.id.slice(6)))
    .map((panel) => `#${panel.id} .js-plotly-plot`).join(',')"""


def _moves(page, slider, plots):
    """Milliseconds for each of ten moves, after two that wake the page."""
    times = []
    page.bring_to_front()
    keys = ["ArrowRight", "ArrowLeft"][:: -1 if slider.evaluate("s => s.max && s.value === s.max") else 1]
    for move in range(12):
        page.evaluate(WATCH, plots)
        slider.evaluate(FOCUS)
        page.keyboard.press(keys[move // 6])
        times.append(page.evaluate("window.painted"))
        page.wait_for_timeout(15 + 7 * move % 17)  # Out of step with the frames.
    return times[2:]


def _side_by_side(tab, empty, plots):
    """The two medians. The pages take turns, so that a busy moment slows them alike."""
    ours, theirs = [], []
    for _ in range(ROUNDS):
        ours += _moves(tab.page, tab.page.locator(".controls input[type=range]").first, plots)
        tab.page.wait_for_timeout(1600)  # Its panels out of view catch up now, not in the other's turn.
        tab.settle(*tab.page.evaluate("epidash.store.result.shown.filter(epidash.inBrief)"))
        theirs += _moves(empty.page, empty.page.get_by_role("slider"), ".js-plotly-plot")
    return statistics.median(ours), statistics.median(theirs)


def _link(name):
    """Each page opens on its defaults, but /outbreak on a country with four options of four kinds."""
    return links.to_link(Scenario.of(name, ITALY)) if name == "outbreak" else name


def _worker_memory(server):
    size = max(worker.memory_info().rss for worker in psutil.Process(server.pid).children()) / 1e6
    return report("a worker's memory after these pages", f"{size:.0f} MB", "400 MB", size < 400)


def main(names=NAMES) -> bool:
    met = []
    empty_app = [sys.executable, "-m", "gunicorn", "benchmarks.empty_app:server"]
    with servers.dashboard(empty_app) as empty, servers.dashboard() as ours, servers.chromium() as browser:
        for name in names:
            for place, scrolled in (("first screen", 0), ("scrolled", 620)):
                tab = Tab(browser, ours.url).open(_link(name))
                for panel in tab.page.locator(".panel:not(.folded)").all():
                    tab.panel(panel.get_attribute("id").removeprefix("panel-"))
                tab.page.evaluate("top => scrollTo(0, top)", scrolled)
                plots = tab.page.evaluate(QUICK_IN_VIEW)
                count = tab.page.locator(plots).count()
                plain = Tab(browser, empty.url)
                plain.page.goto(f"{empty.url}/{count}")
                plain.until("count => document.querySelectorAll('.js-line').length === count", count)
                found, base = _side_by_side(tab, plain, plots)
                tab.context.close()
                plain.context.close()
                figures = f"{found:.0f} ms, empty app {base:.0f} ms, {found / base:.2f}×"
                met.append(
                    report(f"slider to paint, {name}, {place}, {count} in view", figures, "1.5×", found <= 1.5 * base)
                )
        met.append(_worker_memory(ours))
    return all(met)


if __name__ == "__main__":
    raise SystemExit(not main(sys.argv[1:] or NAMES))
