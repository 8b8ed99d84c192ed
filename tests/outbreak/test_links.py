"""Packed links, and the files and links of this model that must keep opening."""

import base64
import io
import json
import zlib
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from epidash import service
from epidash.errors import InputError, MalformedError, TooLargeError
from epidash.models import links
from epidash.models.outbreak._params import MOST_OBSERVED
from epidash.models.scenario import Scenario
from epidash.ui.state import scenario_of
from tests.outbreak.scenarios import case, seeded

SAVED = json.loads((Path(__file__).parents[1] / "fixtures" / "v1" / "outbreak.json").read_text(encoding="utf-8"))


def largest():
    """Every row and text at its limit, with numbers that use all their digits."""
    rng = np.random.default_rng(0)

    def name(length):
        return "".join(map(chr, rng.integers(0x4E00, 0x9FFF, length)))

    def campaign():
        fields = ("start", "doses_per_day", "efficacy", "uptake", "protection_days")
        return {"kind": "vaccinate", "end": 9 + rng.random(), **{field: 0.9 * rng.random() for field in fields}}

    return seeded(1).changed(
        country="ITA",
        place=name(80),
        observed=",".join(map(str, rng.integers(0, 10_000, 2000)))[:MOST_OBSERVED],
        by_age=[
            dict(zip(("admission_share", "death_share", "immune_share"), row / 2, strict=True))
            for row in rng.random((5, 3))
        ],
        options=[{"name": name(60), "measures": [campaign() for _ in range(12)]} for _ in range(4)],
    )


def test_the_largest_scenario_goes_through_a_link_and_a_download(client):
    scenario = largest()
    link = links.to_link(scenario)
    assert len(link) < 10_000 and scenario_of(link)[0].params == scenario.params
    without_cases = links.to_link(scenario.changed(observed=""))
    assert len(without_cases) < 8000  # The request line of a proxy that has not been told otherwise.
    book = openpyxl.load_workbook(io.BytesIO(client.get(f"/download/outbreak.xlsx?{link.partition('?')[2]}").data))
    assert ("options.3.measures.11.uptake", "Uptake") in [(row[0], row[3]) for row in book["Parameters"].values]


@pytest.mark.parametrize("saved", SAVED, ids=lambda saved: saved["scenario"]["name"])
def test_saved_files_and_links_open_whole(saved):
    scenario = Scenario.from_document(saved["scenario"])
    for link in saved["links"]:
        assert links.from_link(link) == scenario
    assert service.run(scenario).summary["deaths_total"] == pytest.approx(saved["deaths_total"], rel=1e-6)


def test_short_links_stay_readable():
    assert links.to_link(Scenario.of("outbreak", {"country": "KEN", "r0": 2})) == "outbreak?v=1&r0=2&country=KEN"


def test_a_packed_link_that_is_cut_short_is_refused():
    link = links._shortest(links.to_link(case("Germany, work and leisure")))
    for length in range(link.index("z=") + 3, len(link)):
        with pytest.raises(MalformedError, match="cut short"):
            links.from_link(link[:length])


def packed(content):
    return f"v=1&z={base64.urlsafe_b64encode(zlib.compress(content)).decode().rstrip('=')}z"


@pytest.mark.parametrize("content", [b"[]", b'{"r0":2}', b'{"name":"\\ud800"}', b"\xff", b"[" * 9999])
def test_packed_nonsense_is_refused(content):
    with pytest.raises(MalformedError):
        links.read_query(packed(content))


def test_a_packed_link_cannot_unpack_to_more_than_a_link_may_hold():
    with pytest.raises(TooLargeError):
        links.read_query(packed(b'{"name":"' + b" " * 10**7 + b'"}'))
    with pytest.raises(InputError, match="twice"):
        links.read_query(packed(b'{"r0":"2"}') + "&r0=3")


@given(st.dictionaries(st.sampled_from(["a", "b.c", "text"]), st.text(max_size=400)))
def test_any_values_come_back_from_a_link(values):
    query = links.write_query(values)
    assert links.read_query(query) == links.read_query(links._shortest(f"page?{query}").partition("?")[2]) == values
