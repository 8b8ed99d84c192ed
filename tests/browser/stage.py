"""Drives and measures Present."""

from axe_playwright_python.sync_playwright import Axe

_READY = """() => {
    const plots = [...document.querySelectorAll('.stage .plot-area')];
    return Boolean(window.epidash?.store?.spec) && epidash.isAnswered()
        && document.querySelector('.stage')?.getAttribute('aria-busy') === 'false'
        && plots.every((area) => {
            const drawn = area.querySelector('.js-plotly-plot')?._fullLayout;
            return drawn?.height === area.clientHeight && drawn.width === area.clientWidth;
        });
}"""
_FAULTS = """() => {
    const all = (selector) => [...document.querySelectorAll(selector)];
    const inside = (part, frame) => {
        const box = part.getBoundingClientRect();
        return box.left >= frame.left - 1 && box.top >= frame.top - 1
            && box.right <= frame.right + 1 && box.bottom <= frame.bottom + 1;
    };
    const screen = new DOMRect(0, 0, innerWidth, innerHeight);
    const areaOf = (part) => part.closest('.plot-area').getBoundingClientRect();
    const plot = areaOf(document.querySelector('.stage .plot-area'));
    const axes = all('.stage :is(.xtick text, .ytick text, .g-xtitle text, .axis-title)')
        .filter((part) => part.textContent);
    const others = all('.stage :is(.plot-area, .legend, h1, .stage-sentence, input, select, .button, .qr)')
        .filter((part) => part.offsetParent !== null);
    const scrolls = (part) => part.scrollHeight > part.clientHeight + 1 || part.scrollWidth > part.clientWidth + 1;
    const frames = [document.documentElement, ...all('.stage, .stage-words, .stage-sliders, .stage-bar')];
    return [
        plot.height < innerHeight / 2 && `The plot is ${plot.height} px high`,
        ...['.xtick', '.ytick'].map((tick) => !all(`.stage ${tick}`).length && `No ${tick}`),
        ...axes.map((part) => !inside(part, areaOf(part)) && `Cut off: ${part.textContent}`),
        ...others.map((part) => !inside(part, screen) && `Off the screen: ${part.outerHTML.slice(0, 80)}`),
        ...frames.map((part) => scrolls(part) && `Scrolls: ${part.className}`),
    ].filter(Boolean);
}"""


def ready(tab):
    tab.until(_READY)
    return tab


def present(tab, link):
    tab.page.goto(link if link.startswith("http") else f"{tab.url}/{link}")
    return ready(tab)


def key(tab, name):
    tab.page.keyboard.press(name)
    return ready(tab)


def click(tab, label):
    tab.page.get_by_role("button", name=label, exact=True).click()
    return ready(tab)


def resize(tab, width, height):
    tab.page.set_viewport_size({"width": width, "height": height})
    tab.page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    return ready(tab)


def faults(tab):
    """All that keeps the stage from being one screen with one whole plot."""
    return tab.page.evaluate(_FAULTS)


def place(tab):
    """The step and its phase, as the stage shows them."""
    return tab.page.inner_text(".stage-place"), tab.page.inner_text(".stage-steps [aria-pressed=true]")


def serious(tab):
    violations = Axe().run(tab.page).response["violations"]
    return [(v["id"], v["nodes"][0]["html"]) for v in violations if v["impact"] in ("serious", "critical")]
