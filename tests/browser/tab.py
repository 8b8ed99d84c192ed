"""Drives a page as a user would."""

import time

from playwright.sync_api import Error, expect

expect.set_options(timeout=20_000)  # As for every other wait.

# Plots are drawn a frame after their reply, and the address may follow it by a third of a second.
_SETTLED = """(ids) => {
    const E = window.epidash, s = E?.store;
    if (!s?.spec || !window.Plotly || !E.isAnswered()) return false;
    const plots = [...document.querySelectorAll('.plot-area')].filter((plot) => plot.clientWidth);
    const mayKeepAddress = !s.gesture || !s.result.link || document.querySelector('.notice');
    const addressed = mayKeepAddress || location.href.split('#')[0] === E.absolute(s.result.link);
    return addressed && plots.every((plot) => plot.querySelector('.main-svg'))
        && ids.every((id) => document.getElementById(`panel-${id}`)?.getAttribute('aria-busy') === 'false');
}"""
_FIRST_DRAWN = """() => document.querySelector('.panel.first')?.getAttribute('aria-busy') !== 'true'"""
# A panel in view that is still to be drawn for the first time would move the others.
_STILL = """() => [...document.querySelectorAll('.placeholder')].every((part) => {
    const box = part.closest('.panel').getBoundingClientRect();
    return box.bottom <= 0 || box.top >= innerHeight - 40;
})"""
# Any panel in view may still change its height and so move the others, and after it a legend may.
_AT_REST = """() => [...document.querySelectorAll('.panel')].every((panel) => {
    const { top, bottom } = panel.getBoundingClientRect();
    const labelsDue = [...panel.querySelectorAll('.js-plotly-plot')].some((plot) => !plot.layout || plot.labelsDue);
    return bottom <= 0 || top >= innerHeight - 40 || (panel.getAttribute('aria-busy') === 'false' && !labelsDue);
})"""
_PLACE = """(div, [x, y]) => {
    const {xaxis, yaxis} = div._fullLayout;
    return {x: xaxis._offset + xaxis.c2p(x), y: yaxis._offset + (y === null ? yaxis._length / 2 : yaxis.c2p(y))};
}"""


class Tab:
    """A fresh browser profile. `problems` gathers script errors, failed requests and requests to other hosts."""

    def __init__(self, browser, url, width=1440, height=900, **options):
        self.url, self.problems = url, []
        self.context = browser.new_context(viewport={"width": width, "height": height}, **options)
        self.page = page = self.context.new_page()
        page.set_default_timeout(20_000)
        page.on("pageerror", lambda error: self.problems.append(str(error)))
        page.on("console", lambda line: line.type == "error" and self.problems.append(line.text))
        own = (url, "data:", "blob:")
        page.on("request", lambda request: request.url.startswith(own) or self.problems.append(request.url))

    def open(self, link):
        """Open a page, and wait for its answer and its first panel."""
        self.page.goto(link if link.startswith("http") else f"{self.url}/{link}")
        self.settle().until(_FIRST_DRAWN)
        return self.settle()

    def empty(self):
        """Forget the page and what it stored. Returns the problems so far."""
        problems = self.problems[:]
        self.page.goto(f"{self.url}/healthz")
        self.page.evaluate("localStorage.clear(); sessionStorage.clear()")
        self.page.unroute_all(behavior="ignoreErrors")
        self.page.mouse.up()
        self.page.goto("about:blank")
        self.problems.clear()
        return problems

    def wait_for(self, condition):
        deadline = time.monotonic() + 20
        while not condition():
            assert time.monotonic() < deadline, self.problems
            self.page.wait_for_timeout(15)

    def until(self, script, argument=None):
        """Like Playwright's wait_for_function, which the content policy does not allow."""

        def holds():
            try:
                return self.page.evaluate(script, argument)
            except Error as error:
                if "context was destroyed" not in error.message:  # The page is on its way to another.
                    raise

        self.wait_for(holds)

    def settle(self, *panels):
        """Wait until the answer, and these panels, show the current state."""
        self.until(_SETTLED, list(panels))
        return self

    def panel(self, name):
        """Bring a panel into view, unfolded and up to date."""
        panel = self.page.locator(f"#panel-{name}")
        fold = panel.locator("h2 button[aria-expanded=false]")
        if fold.count():
            fold.click()
        panel.evaluate("panel => panel.scrollIntoView({block: 'center'})")
        self.settle(name)
        self.until(_STILL)
        return panel

    def resting(self, name):
        """A panel in view that will stay where it is, for the mouse to aim at."""
        panel = self.panel(name)
        self.rest()
        return panel

    def rest(self):
        self.until(_AT_REST)

    def show_all(self):
        for name in self.store("result.shown"):
            self.panel(name)
        self.page.evaluate("scrollTo(0, 0)")

    def control(self, name, scope="param"):
        control = self.page.locator(f'[id="{scope}-{name}"]')
        control.evaluate("input => { const group = input.closest('details'); if (group) group.open = true; }")
        return control

    def type(self, name, text, scope="param"):
        box = self.control(name, scope)
        box.fill(str(text))
        box.press("Enter")
        return self.settle()

    def choose(self, name, value, scope="param"):
        self.control(name, scope).select_option(value)
        return self.settle()

    def preset(self, key):
        self.page.select_option("#preset", key)
        return self.settle()

    def press(self, label):
        self.page.get_by_role("button", name=label, exact=True).click()
        return self.settle()

    def point(self, panel, x, y=None):
        """Where a point of a panel's first plot is on the screen, in the units of its axes."""
        plot = self.resting(panel).locator(".js-plotly-plot").first
        place, box = plot.evaluate(_PLACE, [x, y]), plot.bounding_box()
        return box["x"] + place["x"], box["y"] + place["y"]

    def click_plot(self, panel, x, y=None):
        plot, version = self.resting(panel).locator(".js-plotly-plot").first, self.store("version")
        plot.click(position=plot.evaluate(_PLACE, [x, y]))
        self.until("version => epidash.store.version > version", version)
        return self.settle()

    def store(self, path):
        return self.page.evaluate("path => path.split('.').reduce((value, key) => value[key], epidash.store)", path)

    @property
    def params(self):
        return self.store("params")

    @property
    def answer(self):
        return self.page.inner_text(".answer")
