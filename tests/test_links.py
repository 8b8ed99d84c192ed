"""Links, typed numbers and scenario files."""

import json
from pathlib import Path
from urllib.parse import urlencode

import pytest
from hypothesis import given
from hypothesis import strategies as st

from epidash import InputError
from epidash.models import links, registry
from epidash.models.scenario import Scenario
from epidash.models.timing import TimingParams
from epidash.models.typed import check_typed
from epidash.ui import catalogue
from epidash.ui.state import open_link

V1 = Path(__file__).parent / "fixtures" / "v1"


def test_a_link_holds_only_what_differs():
    assert links.to_link(Scenario.of("timing", {"t_start": 120, "t_end": 170})) == "timing?v=1&t_start=120"


@pytest.mark.parametrize(
    ("name", "typed", "value"),
    [
        ("incubation_days", "2,5", 2.5),
        ("incubation_days", " 2.5 ", 2.5),
        ("q", "1e-3", 0.001),
        ("q", "0,125", 0.125),
        ("q", ",5", 0.5),
        ("q", "40 %", 0.4),
        ("t_start", "121.675", 121.675),
        ("r_symptomatic", "2,125", 2.125),
        ("population", "50,000", 50_000),
        ("population", "3 000 000", 3e6),
        ("population", "3.000.000", 3e6),
        ("population", "1'234'567.5", 1234567.5),
        ("start_date", "", None),
    ],
)
def test_typed_values(name, typed, value):
    assert getattr(check_typed(TimingParams, {name: typed}), name) == value


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ("", "empty"),
        ("1,500", "could mean 1.5 or 1500"),
        ("1,2,3", "not a number"),
        ("1_0", "not a number"),
        ("−4", "from 1"),
    ],
)
def test_typed_values_that_are_refused(typed, said):
    with pytest.raises(InputError, match=said):
        check_typed(TimingParams, {"days": typed})


@pytest.mark.parametrize(
    ("query", "field", "kept"),
    [
        ("v=7&t_start=120", "v", 110),
        ("v=1&t_start=120&t_strat=5", "t_strat", 120),
        ("v=1&t_start=120&q=7", "q", 120),
        ("v=1&t_start=200", "t_end", 110),
        ("v=1&t_start=120&measures=[{", "measures", 120),
        ("v=1&t_start=120&t_start=130", "t_start", 110),
        ("v=1&t_start=120&units=furlongs", "units", 120),
        ("v=1&t_start=120&burden.stay_days=-1", "burden.stay_days", 120),
        ("v=1&t_start=120&name=%E2%82", "link", 110),
    ],
)
def test_an_unreadable_link_says_what_is_wrong_and_keeps_the_rest(query, field, kept):
    state, problems = open_link(catalogue.find("timing"), query)
    assert ([problem.field for problem in problems], state.params.t_start) == ([field], kept)


def test_what_mail_programs_add_is_ignored():
    assert open_link(catalogue.find("timing"), "v=1&utm_source=x&fbclid=y")[1] == []


@given(st.data())
def test_any_link_opens_to_a_state_whose_own_link_is_sound(data):
    page = catalogue.find(data.draw(st.sampled_from(list(catalogue.pages()))))
    keys = (
        st.sampled_from([*page.params.model_fields, "v", "lesson", "name", "overlay", "uncertainty.ranges"]) | st.text()
    )
    values = st.text() | st.text('0123456789.,e-[]{}"null:') | st.floats().map(str)
    state, _ = open_link(page, data.draw(st.dictionaries(keys, values, max_size=5).map(urlencode) | st.text()))
    assert open_link(page, state.query()) == (state, [])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
def test_a_file_reads_in_any_unicode_encoding(encoding):
    text = '{\r\n"version": 1, "model": "timing", "name": "Brasília", "params": {"t_start": 120}}'
    assert Scenario.from_file(text.encode(encoding)) == Scenario.of("timing", {"t_start": 120}, "Brasília")


@pytest.mark.parametrize("name", registry._PAPERS)
def test_version_1_files_and_links_open_whole(name):
    saved = json.loads((V1 / "scenarios.json").read_text(encoding="utf-8"))[name]
    assert len(saved) > 1
    for entry in saved:
        from_file = Scenario.from_document(entry["file"])
        assert from_file.document()["params"].items() >= entry["file"]["params"].items()
        assert links.from_link(entry["link"]) == from_file


def test_version_1_page_links_open_whole():
    for link, expected in json.loads((V1 / "pages.json").read_text(encoding="utf-8")).items():
        name, _, query = link.partition("?")
        state, problems = open_link(catalogue.find(name), query)
        found = state.to_json()
        assert problems == []
        assert (
            found["params"].items() >= expected["params"].items() and found["view"].items() >= expected["view"].items()
        )
        assert all(found["options"][panel].items() >= values.items() for panel, values in expected["options"].items())
