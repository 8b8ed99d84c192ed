"""What all pages share on the server: shares typed in percent, the menu, and the home page's chart."""

import random
import re

import pytest

from epidash import service
from epidash.errors import InputError
from epidash.models import links
from epidash.models import params as declare
from epidash.models.params import Params
from epidash.models.typed import check_typed
from epidash.ui import _home, catalogue, shell


class Row(Params):
    part: float = declare.share(0.5, "Part")


class Table(Params):
    rows: tuple[Row, ...] = declare.rows((), Row, 0, 3, "Rows")


class Example(Params):
    part: float | None = declare.share(0.5, "Part", null="None")
    text: str = declare.long_text("", 20, "Text")
    tables: tuple[Table, ...] = declare.rows((), Table, 0, 3, "Tables")


def test_a_percentage_becomes_the_fraction_with_the_same_digits():
    draw = random.Random(1)
    for digits in (draw.randrange(100_000) for _ in range(500)):
        typed = f"{digits // 1000}.{digits % 1000:03}%"
        assert check_typed(Example, {"part": typed}).part == float(f"0.{digits:05}")


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("140%", "Part must be a number from 0% to 100%."),
        ("1e999%", "Part must be a number from 0% to 100%."),
        ("%", "from 0% to 100%, but the box is empty."),
        ("half%", "from 0% to 100%, but “half” is not a number."),
        ("40", "Part must be a number from 0 to 1."),
    ],
)
def test_a_share_is_refused_in_the_terms_that_it_was_given_in(typed, message):
    with pytest.raises(InputError, match=re.escape(message)):
        check_typed(Example, {"part": typed})


def test_rows_within_rows_are_read_as_typed():
    assert check_typed(Example, {"tables": [{"rows": [{"part": "2,5%"}]}]}).tables[0].rows[0].part == 0.025
    with pytest.raises(InputError) as refusal:
        check_typed(Example, {"tables": [{"rows": [{}, {"part": "200%"}]}]})
    assert refusal.value.field == "tables.0.rows.1.part"


def test_a_long_text_takes_line_breaks_but_no_other_control_characters():
    assert check_typed(Example, {"text": " a\r\n\tb\n"}).text == " a\r\n\tb\n"
    for text in ("a\x00", "a\x0b", "a" * 21):
        with pytest.raises(InputError, match="at most 20 characters"):
            check_typed(Example, {"text": text})


def test_every_page_is_in_both_menus_and_on_a_card():
    wide, narrow, rest = shell.render("", "/").split("</nav>")
    for name in catalogue.pages():
        assert all(f'href="/{name}"' in part for part in (wide, narrow, rest)), name


def test_every_sentence_of_the_home_page_holds_for_years_past_its_chart():
    chart = _home.chart()
    for frame in (frame for row in chart["frames"] for frame in row):
        scenario = links.from_link(frame["link"]).changed(days=1500)
        run = service.run(scenario)
        peak = run.summary["peak_beds"] * scenario.params.population
        assert f"{peak:.0f} beds" in frame["detail"]
        assert ("keeps within" in frame["verdict"]) == (peak <= chart["free"]) == frame["within"]
        assert max(frame["heights"]) == pytest.approx(chart["free_height"] * peak / chart["free"], rel=0.01)
