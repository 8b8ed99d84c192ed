"""What must hold on every page, in a browser."""

import io
import itertools
from urllib.parse import urlencode

import pypdf
import pytest
from axe_playwright_python.sync_playwright import Axe

from epidash import service
from epidash.errors import InputError
from epidash.models.checking import check
from epidash.models.params import declarations
from epidash.ui import catalogue, replies

PAGES = list(catalogue.pages())
MODEL_PAGES = [name for name, page in catalogue.pages().items() if page.model]
OWN_FORM = ("outbreak", "custom")  # Their own tests go through their controls.
SHOWN = """(id) => {
    const part = document.querySelector(id ? `#panel-${id} .result` : '.answer');
    const plots = [...part.querySelectorAll('.js-plotly-plot')].map((p) => [p.data, p.layout.shapes]);
    return part.innerText + JSON.stringify(plots, (key, value) => (key[0] === '_' ? undefined : value));
}"""


def other_values(declared, value):
    """Values that the control can be set to, as (its id's ending, what to enter, the value that results)."""
    if declared.kind == "choice":
        return [("", key, key) for key in declared.choices if key != value]
    if declared.kind == "rows":
        return [
            (f".0.{name}{ending}", entered, [{**value[0], name: cell}, *value[1:]])
            for name, column in declarations(declared.row).items()
            if value and column.kind == "number"
            for ending, entered, cell in other_values(column, value[0][name])
        ]
    if declared.kind in ("number", "whole"):
        now = value if value is not None else declared.unset or declared.low
        tried = (
            [now + 1, now - 1, 2 * now] if declared.kind == "whole" else [0.8 * now, 1.3 * now, now + 0.1, 0.2 * now]
        )
        shown = 100 if declared.percent else 1
        return [("", f"{new * shown:.6g}", float(f"{new:.6g}")) for new in tried if new != value]
    return [("", not value, not value)] if declared.kind == "flag" else [("", "2021-05-06", "2021-05-06")]


def drawn(page, state, panel):
    reply = replies.reply({"page": page.name, **state, "panels": [panel] if panel else []}, slow_lane=bool(panel))
    found = reply.get("panels", {}).get(panel, {}).get("content") if panel else reply.get("answer")
    return found and service.to_json({**found, "warnings": None, "warningActions": None, "data": None})


def where_it_matters(page, name, declared, owner):
    """A state in which the control applies, a value for it, and the part of the page that must then change."""
    needs = {key: values[0] for key, values in declared.when.items()}
    if declared.row and not owner and not getattr(page.params(), name):
        needs[name] = [declared.new_row]
    options = {**check(owner.options, needs).model_dump(mode="json")} if owner else {}
    parts = [owner.id] if owner else ["", *(panel.id for panel in page.panels if not panel.folded)]
    for part, preset in itertools.product(parts, [{}, *(preset.params for preset in page.presets)]):
        try:
            params = check(page.params, {**preset, **({} if owner else needs)}).model_dump(mode="json")
        except InputError:
            continue
        state = {"params": params, "options": {owner.id: options} if owner else {}}
        for ending, entered, value in other_values(declared, (options if owner else params)[name]):
            moved = {"options": {owner.id: {**options, name: value}}} if owner else {"params": {**params, name: value}}
            before, after = drawn(page, state, part), drawn(page, state | moved, part)
            if before and after and before != after:
                return state, ending, entered, part
    pytest.fail(f"No value of {name} changes anything.")


@pytest.mark.parametrize("name", [name for name in MODEL_PAGES if name not in OWN_FORM])
def test_every_control_changes_the_result(tab, name):
    page = catalogue.find(name)
    usual = tab.open(name).store("options")
    for owner in [None, *(panel for panel in page.panels if panel.options)]:
        scope = owner.id if owner else "param"
        for index, (key, declared) in enumerate(declarations(owner.options if owner else page.params).items()):
            if declared.hidden:
                continue
            state, ending, entered, part = where_it_matters(page, key, declared, owner)
            if scope == "burden" and index and name != "timing":
                continue  # The same form on every page; the line above has shown that it matters here too.
            tab.page.evaluate("state => epidash.change(state)", {**state, "options": usual | state["options"]})

            def shown(part=part):
                tab.settle()
                if part:
                    tab.panel(part)
                return tab.page.evaluate(SHOWN, part)

            before = shown()
            if declared.kind == "choice":
                tab.choose(key, entered, scope)
            elif declared.kind == "flag":
                tab.control(key, scope).set_checked(entered)
            else:
                tab.type(key + ending, entered, scope)
            assert shown() != before and not tab.store("error"), key
            if declared.slider:
                box = tab.control(key, scope)
                typed, slider = box.input_value(), tab.control(f"{key}-slider", scope)
                slider.press("ArrowLeft" if slider.input_value() != slider.get_attribute("min") else "ArrowRight")
                assert box.input_value() != typed, key


@pytest.mark.parametrize("name", ["", *PAGES])
def test_page_is_accessible_and_fits_a_phone(new_tab, name):
    tab = new_tab(width=375, height=740)
    if name:
        tab.open(name).show_all()
    else:
        tab.page.goto(tab.url)
    tab.page.evaluate("document.querySelectorAll('details:not(.menu)').forEach((part) => (part.open = true))")
    assert tab.page.evaluate("document.documentElement.scrollWidth") <= 375
    for box in (plot.bounding_box() for plot in tab.page.locator(".js-plotly-plot").all()):
        assert box["width"] >= 300 and box["height"] >= 200
    violations = Axe().run(tab.page).response["violations"]
    serious = [(v["id"], v["nodes"][0]["html"]) for v in violations if v["impact"] in ("serious", "critical")]
    assert serious == []


@pytest.mark.parametrize("name", MODEL_PAGES)
def test_bad_input_is_named_at_its_field_and_loses_nothing(tab, name):
    tab.open(name)
    first = catalogue.find(name).panels[0].id
    good = (tab.answer, tab.page.evaluate(SHOWN, first), tab.page.url)
    for typed in ("", "-5", "soon", "NaN", "1e999"):
        tab.type("days", typed)
        assert "Time shown must be a number from 1 to 3,650" in tab.page.inner_text("[data-name=days] .error")
        assert tab.control("days").input_value() == typed
        assert (tab.answer, tab.page.evaluate(SHOWN, first), tab.page.url) == good
    tab.type("days", "92,5")
    assert tab.params["days"] == 92.5 and not tab.page.locator(".controls .error").count()

    key, good = ("population", 12345) if "population" in tab.params else ("text", "S = 9\nI = 1\nS -> I; I")
    tab.open(f"{name}?{urlencode({'v': 1, 'days': 'abc', key: good})}")
    assert "days: Time shown must be a number" in tab.page.inner_text(".notice")
    assert tab.params[key] == good


@pytest.mark.parametrize("name", [*MODEL_PAGES, "data"])
def test_the_brief_fits_two_pages(tab, name):
    """On Letter, which is shorter than A4."""
    tab.open(f"{name}?v=1&mode=brief")
    tab.settle(*tab.page.evaluate("epidash.store.result.shown.filter(epidash.inBrief)"))
    pages = pypdf.PdfReader(io.BytesIO(tab.page.pdf(format="Letter"))).pages
    assert len(pages) <= 2 and "Made with epidash" in pages[-1].extract_text()


def test_the_first_plot_comes_with_the_first_answer_however_late_the_browser_reports(new_tab):
    """A busy browser says late what is in view, and how wide it is. Here the first never comes, and the second lags."""
    tab = new_tab()
    tab.page.add_init_script("""
        IntersectionObserver.prototype.observe = () => {};
        const { observe } = ResizeObserver.prototype;
        ResizeObserver.prototype.observe = function (part) { setTimeout(() => observe.call(this, part), 500); };
    """)
    asked = []
    tab.page.on(
        "request", lambda request: '"ask"' in (request.post_data or "") and asked.append(request.post_data_json)
    )
    before = tab.open("testing").page.evaluate(SHOWN, "course")
    assert tab.page.locator("#panel-course .js-line").count() and asked[0]["inputs"][0]["value"]["panels"] == ["course"]
    assert tab.type("days", "soon").page.evaluate(SHOWN, "course") == before
