"""/outbreak as a health officer uses it."""

import datetime as dt
import io

import pypdf
import pytest
from playwright.sync_api import expect

from epidash import service
from epidash.models import links
from epidash.models._diseases import DISEASES
from epidash.models.outbreak import OutbreakParams
from epidash.models.outbreak._measures import KINDS, Measure
from epidash.models.params import declarations
from epidash.models.scenario import Scenario
from epidash.ui.words import number

FIRST = "options.0.measures.0"
CUT = {"kind": "contacts", "start": 7, "end": 49, "cut": 0.3}


def link(**params):
    return links.to_link(Scenario.of("outbreak", {"start_date": "2020-10-15", **params}))


def one(*measures, **params):
    return link(options=[{"measures": list(measures)}], chosen=1, **params)


def press(tab, label):
    """Some buttons wait for the server's word on the situation before they change anything."""
    version = tab.store("version")
    tab.page.get_by_role("button", name=label, exact=True).click()
    tab.until("version => epidash.store.version > version", version)
    tab.settle()


def row(tab, label):
    cells = tab.panel("table").locator("tr", has=tab.page.get_by_role("rowheader", name=label))
    return cells.first.locator("td").all_inner_texts()


def printed(tab):
    tab.settle(*tab.page.evaluate("epidash.store.result.shown.filter(epidash.inBrief)"))
    tab.page.wait_for_selector(".link-block[aria-busy=false]")
    pages = pypdf.PdfReader(io.BytesIO(tab.page.pdf(format="Letter"))).pages
    return len(pages), " ".join(" ".join(page.extract_text() for page in pages).split())


class Journey:
    """Counts actions from the home page: a click, a choice, or a box filled in. It touches only what is unfolded."""

    def __init__(self, tab):
        self.tab, self.actions = tab, 1
        tab.page.goto(tab.url)
        tab.page.get_by_role("link", name="Start with your outbreak").click()
        tab.settle("beds")

    def fill(self, label, text):
        self.actions += 1
        box = self.tab.page.get_by_label(label, exact=True).first
        box.fill(text)
        box.press("Enter")
        self.tab.settle()

    def disease(self, label):
        self.actions += 1
        self.tab.page.get_by_label("Disease", exact=True).select_option(label=label)
        self.tab.settle()

    def country(self, typed, name):
        self.actions += 2
        self.tab.page.get_by_role("combobox", name="Country").fill(typed)
        self.tab.page.get_by_role("option", name=name, exact=True).click()
        self.tab.settle()

    def press(self, label):
        self.actions += 1
        press(self.tab, label)


def test_influenza_in_a_city_to_the_printed_brief(tab):
    journey = Journey(tab)
    assert abs(dt.date.fromisoformat(tab.params["start_date"]) - dt.date.today()).days <= 1
    for label, text in {
        "R0: infected per case": "1.8", "Days until infectious": "2", "Days infectious": "3", "Population": "800,000",
        "Reported cases a day": "150", "Already immune": "20", "Beds in all": "1,900", "Full with other patients": "85",
    }.items():  # fmt: skip
        journey.fill(label, text)
    journey.press("Suggest options")
    now, later, isolate = (option["measures"][0] for option in tab.params["options"][:3])
    assert [(m["cut"], m["start"], m["end"]) for m in (now, later)] == [(0.3, 0, 42), (0.3, 14, 56)]
    assert isolate["kind"] == "isolate"
    city = {
        "r0": 1.8, "latent_days": 2, "infectious_days": 3, "population": 800_000, "cases_per_day": 150,
        "immune_share": 0.2, "beds": 1900, "beds_occupied_share": 0.85, "options": tab.params["options"],
    }  # fmt: skip
    options = service.analyse("options", Scenario.of("outbreak", city))["options"]
    assert row(tab, "Peak beds (285 free)") == [number(round(o["summary"]["peak_beds"] * 800_000)) for o in options]
    assert "1.44" in tab.page.inner_text("#implied")

    journey.press("Brief")
    journey.actions += 1  # "Print or save as PDF", whose dialogue no test can work.
    pages, text = printed(tab)
    assert journey.actions <= 15 and pages == 2
    for part in ("285 of 1,900 beds", "Doing nothing", "Cut contacts 30% now", "In 9 runs of 10", "Biggerstaff"):
        assert part in text
    expect(tab.page.locator(".link-block .qr")).to_be_visible()


def test_measles_leads_with_chance(tab):
    journey = Journey(tab)
    journey.disease("Measles")
    journey.fill("Population", "5000")
    journey.fill("Already immune", "85")
    journey.press("A few first cases")
    journey.press("Suggest options")
    assert journey.actions <= 15 and tab.params["initial_cases"] == 1
    odds = tab.panel("odds")
    assert odds.bounding_box()["y"] < tab.page.locator(".answer").bounding_box()["y"]
    assert odds.locator("dt").all_inner_texts()[:3] == [
        "Doing nothing",
        "A: Find and isolate",
        "B: Catch-up vaccination",
    ]
    nothing, isolation, campaign, both = (
        int(text.split("%")[0].split()[-1]) for text in odds.locator(".value").all_inner_texts()
    )
    assert abs(nothing - 100 * (1 - 1 / 2.25)) < 5  # A branching process with R = 15 × 15%.
    assert both < min(isolation, campaign) and max(isolation, campaign) < nothing
    pages, text = printed(tab.press("Brief"))
    assert pages == 2 and "Will it take off?" in text


def test_covid_in_italy_then_in_kenya(tab):
    journey = Journey(tab)
    journey.disease("COVID-19, 2020")
    journey.country("ita", "Italy")
    journey.press("Suggest options")
    assert tab.page.locator(".answer dt").all_inner_texts()[1:3] == [
        "A: Vaccinate the oldest first",
        "B: Vaccinate all ages",
    ]
    deaths = {}
    for code, millions in (("ITA", 60), ("KEN", 52)):
        if code == "KEN":
            journey.country("ken", "Kenya")
        assert tab.params["country"] == code and tab.params["population"] == pytest.approx(millions * 1e6, rel=0.02)
        deaths[code] = [int(cell.replace(",", "")) for cell in row(tab, "Deaths")]
        assert deaths[code][1] < deaths[code][2] < deaths[code][0]
    assert journey.actions <= 15 and deaths["KEN"][0] < deaths["ITA"][0] / 2
    assert tab.panel("ages").locator(".js-plotly-plot").evaluate("plot => plot.data.length") == 5


def test_dates_are_read_as_people_say_them(tab):
    tab.open(one(CUT))
    for name, typed, start, end in [
        ("start", "in two weeks, for six weeks", 14, 56), ("start", "2 Nov", 18, 60), ("start", "now", 0, 42),
        ("end", "10 days", 0, 10), ("end", "January 3rd", 0, 80), ("start", "2020-10-19", 4, 84),
        ("start", "from 25/10/2020 until 1.11.2020", 10, 17), ("end", "a fortnight", 10, 24),
        ("end", "for good", 10, None),
    ]:  # fmt: skip
        measure = tab.type(f"{FIRST}.{name}", typed).params["options"][0]["measures"][0]
        assert (measure["start"], measure["end"]) == (start, end), typed
    tab.page.get_by_label("Starts: calendar").fill("2020-12-01")
    expect(tab.control(f"{FIRST}.start")).to_have_value("1 Dec 2020")
    assert tab.type("days", "31 Dec").params["days"] == 77


def test_measures_are_dragged_on_the_timeline(tab):
    tab.open(one(CUT, days=200))

    def drag(part, days):
        box = tab.page.locator(f"#bar-0-0{part}").bounding_box()
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        tab.page.mouse.move(x, y)
        tab.page.mouse.down()
        tab.page.mouse.move(x + days * per_day, y, steps=3)
        tab.page.mouse.up()
        measure = tab.settle("beds").params["options"][0]["measures"][0]
        return measure["start"], measure["end"]

    start, end = (
        tab.point("beds", dt.datetime(2020, *day, tzinfo=dt.UTC).timestamp() * 1e3)[0] for day in ((10, 22), (12, 3))
    )
    per_day, bar = (end - start) / 42, tab.page.locator("#bar-0-0").bounding_box()
    assert (bar["x"], bar["width"]) == pytest.approx((start, end - start), abs=1.5)
    assert drag("", 0) == (7, 49)
    assert drag("", 20) == (27, 69)
    assert drag(" [data-part=end]", -14) == (27, 55)
    assert drag(" [data-part=start]", 60) == (54, 55)
    tab.page.press("#bar-0-0", "PageDown")
    assert tab.settle().params["options"][0]["measures"][0]["start"] == 47


def test_options_are_added_named_copied_removed_and_improved(tab):
    tab.open(link(options=[]))
    press(tab, "Cut contacts")
    tab.type("options.0.name", "<b>**Ours**")
    press(tab, "Copy option A")
    tab.type("options.1.measures.0.start", "in 3 weeks")
    labels = [text.replace("\u2060", "") for text in tab.page.locator(".answer dt").all_inner_texts()]
    assert labels == ["Doing nothing", "A: <b>**Ours**", "B: <b>**Ours** (copy)"]
    press(tab, "Remove option A")
    assert tab.params["chosen"] == 1 and tab.params["options"][0]["measures"][0]["start"] == 21
    for label, name, step in (("Use the weakest cut", "cut", -0.01), ("Use the latest start", "start", 1)):
        tab.panel("start").get_by_role("button", name=label).click()
        assert tab.settle() and row(tab, "Days short of beds")[1] == "0"
        value = tab.params["options"][0]["measures"][0][name] + step
        tab.type(f"{FIRST}.{name}", round(100 * value) if name == "cut" else f"day {value:g}")
        assert row(tab, "Days short of beds")[1] != "0"
        tab.type(f"{FIRST}.cut", 30)


def test_bad_input_is_named_at_its_field_and_stays_there(tab):
    trigger = {"kind": "trigger", "on_cases": 600, "off_cases": 300}
    tab.open(one(CUT, trigger, {"kind": "vaccinate"}))
    good = tab.answer
    for name, typed, message, mended in [
        ("country", "Atlantis", "No country called “Atlantis”", ""),
        ("cases_per_day", "90000", "Only 250,000 people are not immune", "20"),
        ("immune_share", "100", "If everyone is immune", "50"),
        (f"{FIRST}.end", "20 Oct", "The end must come after the start", "six weeks"),
        (f"{FIRST}.start", "1 Oct", "cannot start before today", "22 Oct"),
        (f"{FIRST}.start", "2/11/2020", "either way round", "22 Oct"),
        (f"{FIRST}.start", "31 Nov", "no such date", "22 Oct"),
        (f"{FIRST}.start", "2 Nov 2040", "3,650", "in a week, for six weeks"),
        ("options.0.measures.1.off_cases", "700", "must be below", "300"),
    ]:
        tab.type(name, typed)
        expect(tab.page.locator(f'[data-name="{name}"] .error')).to_contain_text(message)
        assert tab.control(name).input_value() == typed and tab.answer == good
        tab.type(name, mended)
        expect(tab.page.locator(".controls .error")).to_have_count(0)
    tab.choose(f"{FIRST}.setting", "school")
    expect(tab.page.locator(f'[data-name="{FIRST}.setting"] .error')).to_contain_text("needs a country")
    tab.type("country", "brazil").type("options.0.measures.2.doses_per_day", "1e9")
    assert not tab.store("error")
    expect(tab.page.locator('[data-name="options.0.measures.2.doses_per_day"]')).to_contain_text(
        "more doses a day than"
    )


def test_every_parameter_has_a_control_that_sets_it(tab):
    tab.open(one(*({"kind": kind, "end": 50} for kind in KINDS), days=60, doubling_days=9, immunity_days=400))
    for fold in tab.page.locator(".ob-situation .group > summary").all():
        fold.click()
    typed = {name: d for name, d in declarations(OutbreakParams).items() if name not in ("initial_cases", "chosen")}
    for index, kind in enumerate(KINDS):
        own = {name: d for name, d in declarations(Measure).items() if kind in d.when.get("kind", ())}
        typed |= {f"options.0.measures.{index}.{name}": declared for name, declared in own.items()}
    wanted = {}
    for path, declared in typed.items():
        if declared.kind == "number" and not declared.hidden:
            wanted[path] = float(f"{0.9 * tab.store(f'params.{path}') or 0.02:.3g}")
            tab.control(path).fill(f"{wanted[path] * (100 if declared.percent else 1):.6g}")
            tab.control(path).press("Enter")
    tab.settle()
    assert len(wanted) > 30 and {path: tab.store(f"params.{path}") for path in wanted} == pytest.approx(wanted)
    tab.page.select_option("#trend", label="Days to halve")
    tab.control("options.0.measures.2.only_unprotected").check()
    params = tab.type("by_age.4.immune_share", 70).params
    assert params["doubling_days"] == -8.1 and params["by_age"][4]["immune_share"] == 0.7
    assert params["options"][0]["measures"][2]["only_unprotected"]


def test_what_the_user_gave_stays_and_the_rest_follows(tab):
    tab.open("outbreak").type("beds", 3000).type("population", "2 000 000").type("country", "Japan")
    params, flu = tab.params, DISEASES["flu_seasonal"]
    assert (params["population"], params["beds"], params["cases_per_day"]) == (2e6, 3000, 80)
    assert [band["death_share"] for band in params["by_age"]] == list(flu.death_by_age)
    tab.page.get_by_text("Hospitals in detail").click()
    tab.type("death_share", f"{200 * flu.death_share:g}")
    assert tab.params["by_age"][4]["death_share"] == pytest.approx(2 * flu.death_by_age[4])


@pytest.mark.parametrize("each", [2, 12])
def test_a_wordy_scenario_prints_on_two_sheets(tab, each):
    """Long names, a country, warnings, a trough and a postponed wave."""
    measures = [{**CUT, "start": 0, "end": 100, "cut": 0.9}, {"kind": "vaccinate", "doses_per_day": 10}]
    measures += [{"kind": "isolate", "start": n, "found_symptomatic": 0.9} for n in range(10)]
    options = [{"name": f"{n} {'A long name ' * 4}goes on", "measures": measures[:each]} for n in range(4)]
    wordy = link(options=options, country="DEU", doubling_days=9, immune_share=0, days=150, population=1e5)
    pages, text = printed(tab.open(f"{wordy}&mode=brief"))
    assert pages == 2 and "Will it die out?" in text


def test_a_phone_breaks_no_word_of_an_options_name(new_tab):
    options = [{"name": name, "measures": [CUT]} for name in ("Immunisationcampaign", "Neighbourhood vaccination")]
    table = new_tab(width=375).open(link(options=options)).panel("table")
    broken = """(heads) => heads.flatMap((head) => [...head.childNodes]).filter((node) => node.data).flatMap((text) =>
        [...text.data.matchAll(/\\w+/g)].filter((word) => {
            const range = new Range();
            range.setStart(text, word.index);
            range.setEnd(text, word.index + word[0].length);
            return range.getClientRects().length > 1;
        }).map(String))"""
    assert table.locator("thead th").evaluate_all(broken) == []


def test_the_date_by_which_it_is_gone_is_the_users(tab):
    tab.open(one({"cut": 0.9, "end": 40}, population=4000, cases_per_day=3)).panel("gone")
    tab.type("gone.by", "1 Nov")
    assert "gone for good by 1 November 2020" in tab.panel("gone").inner_text() and "gone.by=17" in tab.page.url


def test_a_school_has_a_hospital_to_go_to(tab):
    tab.open("outbreak").choose("disease", "measles").press("A few first cases")
    tab.type("population", 600).type("immune_share", 88)
    assert tab.params["beds"] == 100 and "The free hospital beds are enough." in tab.answer
