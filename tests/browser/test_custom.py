"""The editor, the flow form and the sliders of /custom."""

from playwright.sync_api import expect

from epidash.models.custom._examples import SIR


def write(tab, text):
    tab.control("text").fill(text)
    tab.control("text").blur()
    return tab.settle()


def test_a_mistake_is_marked_at_its_line_and_the_last_plot_stays(tab):
    page = tab.open("custom").preset("seir").page
    good = tab.answer, tab.store("panels.course.content.figures.0.data")
    write(tab, SIR.replace("; gamma", "; gama"))
    assert page.inner_text("[data-name=text] .error") == "line 3: gama has no value. Did you mean gamma?"
    assert page.get_attribute(".model-editor .mark", "data-line") == "3" and "gama" in tab.control("text").input_value()
    assert (tab.answer, tab.store("panels.course.content.figures.0.data")) == good
    expect(tab.control("set-beta-slider")).to_be_disabled()

    write(tab, SIR.replace("I -> R", "I -> r"))
    assert "Did you mean “R”?" in page.inner_text("[data-name=text]") and page.locator(".doubted").count() == 1

    write(tab, "# 😀\nS → I; β × S × I\nI → R; I / d\nS = 99 # <img src=x onerror=f()>\nI = 1; β = 0.01; d = 2; R = 0")
    assert (
        "S′ = −β S I" in tab.panel("model").inner_text() and not page.locator("main img, .model-editor .mark").count()
    )
    for name in ("β", "d", "β"):
        tab.control(f"set-{name}-slider").press("ArrowRight")
    assert tab.settle().control("text").input_value().endswith("I = 1; β = 0.0102; d = 2.01; R = 0")


def test_sliders_and_the_form_keep_the_text_in_step(tab):
    page = tab.open("custom").page
    tab.type("set-beta", "0,45")
    assert "beta = 0.45 " in tab.control("text").input_value() and "4.5" in tab.answer
    tab.type("set-beta", "1/3")
    assert "beta = 1/3 " in tab.params["text"] and "3.33" in tab.answer
    tab.control("set-beta").blur()
    expect(tab.control("set-beta")).to_have_value("0.3333")
    tab.type("set-gamma", "soon")
    assert "must be a number" in page.inner_text("[data-name=set-gamma] .error") and "0.1 " in tab.params["text"]

    for name, typed in (("from", "R"), ("to", "S"), ("rate", "omega * R")):
        tab.control(name, "flow").fill(typed)
    tab.press("Add")
    assert "gamma * I\nR -> S; omega * R\n" in tab.params["text"] and tab.control("set-omega").input_value() == "0.1"
    assert "recovered to susceptible" in tab.panel("model").locator(".diagram").get_attribute("aria-label")
    assert "the infection stays" in tab.panel("equilibria").inner_text()

    page.get_by_text("Dated measures", exact=True).click()
    page.locator("[data-name=measures]").get_by_role("button", name="Add a row").click()
    assert "without measures" in tab.settle().answer and tab.panel("start").locator(".js-plotly-plot").count()

    before = tab.params
    assert tab.open(page.url).params == before
    expect(page.get_by_text("Dated measures (1)")).to_be_visible()
    with page.expect_download() as download:
        page.get_by_role("link", name="Download as a Python script").click()
    assert 'v["omega"] = 0.1' in download.value.path().read_text("utf-8")
