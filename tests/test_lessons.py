"""Written lessons as files and links, the course, and QR codes."""

import base64
import itertools
import json
import random
import re
import zlib

import numpy as np
import pytest
import zxingcpp
from hypothesis import given, settings
from hypothesis import strategies as st

from epidash.errors import InputError
from epidash.models import links
from epidash.ui import catalogue, replies
from epidash.ui._lessons import course, link
from epidash.ui._lessons.document import Lesson
from epidash.ui._lessons.file import MOST_BYTES, read_file
from epidash.ui._qr import MOST_BYTES as MOST_QR_BYTES
from epidash.ui._qr import qr_code
from epidash.ui.state import open_link
from tests.servers import ROOT

V1 = ROOT / "tests" / "fixtures" / "v1"
FILE = (V1 / "lesson.json").read_text(encoding="utf-8")
PACKED = (V1 / "lesson_link.txt").read_text(encoding="utf-8").strip().partition("#lesson=")[2]


def three_steps(**second):
    steps = [{"link": "timing?v=1"}, {"link": "timing?v=1", **second}, {"link": "waves?v=1"}]
    return {"version": 1, "steps": steps}


def refusal(read, value):
    with pytest.raises(InputError) as caught:
        read(value)
    return caught.value.reason


def noise(length, seed=0):
    return base64.urlsafe_b64encode(random.Random(seed).randbytes(length)).decode()[:length]


def test_a_version_1_file_and_link_open_whole():
    lesson = read_file(FILE.encode())
    assert link.unpack(PACKED) == lesson
    for step, saved in zip(lesson.document()["steps"], json.loads(FILE)["steps"], strict=True):
        for key in {"link", "before"} & saved.keys():
            assert links.read_query(step.pop(key).partition("?")[2]) == links.read_query(
                saved.pop(key).partition("?")[2]
            )
        assert step == saved
    timing, burden, custom, outbreak = lesson.steps
    assert lesson.title == "Früh oder spät? <b>Timing</b>"
    assert (timing.after.params.t_end, timing.after.view.units, timing.before.params.strategy) == (
        90,
        "percent",
        "none",
    )
    assert burden.after.options["burden"].stay_days == 6 and burden.before is None
    assert "beta = 0.09" in custom.after.params.text
    assert outbreak.after.params.options[1].measures[0].start == 28


def test_the_example_in_the_docs_is_a_lesson():
    example = re.search(r"```json\n(.*?)```", (ROOT / "docs" / "teaching.md").read_text(encoding="utf-8"), re.DOTALL)
    assert read_file(example[1].encode()).document() == json.loads(example[1])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_a_file_reads_as_an_editor_saves_it(encoding):
    assert read_file(FILE.replace("\n", "\r\n").encode(encoding)) == read_file(FILE.encode())


@settings(max_examples=40)
@given(st.lists(st.text(st.characters(exclude_categories=["Cc", "Cs"]), max_size=100), min_size=1, max_size=5))
def test_any_text_comes_back_from_a_link_as_it_was(texts):
    steps = [{"link": "waves?v=1", "predict": text} for text in texts]
    packed = link.pack(Lesson.from_document({"version": 1, "title": texts[0], "steps": steps}))
    assert re.fullmatch(r"[\w.-]+[a-z]", packed, re.ASCII)
    assert [step.predict for step in link.unpack(packed).steps] == [text.strip() for text in texts]


@pytest.mark.parametrize(
    ("second", "said"),
    [
        ({"link": ""}, "link is missing"),
        ({"link": "javascript:alert(1)"}, "no page called"),
        ({"link": "timing?v=1&t_start=soon"}, "t_start"),
        ({"link": "timing?v=2"}, "Version 2 is unknown"),
        ({"link": "timing?v=1&name=" + "x" * 8000}, "at most 8,000"),
        ({"before": "waves?v=1"}, "own page"),
        ({"predict": 7}, "must be text"),
        ({"notice": "x" * 601}, "601 characters"),
        ({"plot": "corse"}, "Did you mean course?"),
        ({"notice_plot": "reviews"}, "does not have the plot"),
        ({"sliders": list("abcdef")}, "at most 5"),
        ({"sliders": [{}]}, "must be text"),
        ({"notise": ""}, "Did you mean notice?"),
    ],
)
def test_a_bad_step_is_named(client, second, said):
    error = client.post("/api/v1/lesson", json=three_steps(**second)).json["error"]
    assert error["field"].startswith("steps.1") and "Step 2: " in error["message"] and said in error["message"]


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b"", "The file is empty"),
        (b"[]", "This must be a JSON object"),
        (b'{"version": 1, "model": "timing"}', "This is a scenario file"),
        (b'{"version": 2, "steps": []}', "Version 2 is unknown"),
        (b'{"version": 1, "steps": []}', "A lesson needs"),
        (b'{"version": 1, "steps": [{"link": "waves"}, 5]}', "Step 2: This must be a JSON object"),
        (b'{"version": 1, "steps": [{"link": "waves"}], }', "This is not valid JSON"),
        (FILE.replace('"Beds",', '"Beds"').encode(), "Step 4: This is not valid JSON"),
        (FILE[: FILE.index("Hardly")].encode(), "Step 3: This is not valid JSON"),
        (json.dumps(three_steps(title="é"), ensure_ascii=False).encode("cp1252"), "Step 2: This is not UTF-8"),
        (json.dumps(three_steps(notice="x" * 2 * MOST_BYTES)).encode()[: MOST_BYTES + 1], "Step 2: The file passes"),
        (json.dumps({"version": 1, "steps": [{"link": "waves"}] * 31}).encode(), "Step 31: A lesson may have"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_broken_file_says_where(content, said):
    assert refusal(read_file, content).startswith(said)


def test_a_link_that_is_cut_or_changed_names_the_step():
    choose = random.Random(1)
    starts = [found.end() for found in re.finditer(r"\.", PACKED)]
    for number, (start, end) in enumerate(itertools.pairwise(starts[1:]), 1):
        for place in choose.sample(range(start, end - 4), 12):
            other = choose.choice([letter for letter in "AZ9_" if letter != PACKED[place]])
            for damaged in (PACKED[:place], PACKED[:place] + other + PACKED[place + 1 :]):
                assert refusal(link.unpack, damaged).startswith(f"Step {number}: ")
    assert "before its first step" in refusal(link.unpack, PACKED[:12])
    assert "Version 2 is unknown" in refusal(link.unpack, f"2{PACKED[1:]}")
    assert "not the link of a lesson" in refusal(link.unpack, "")


def test_an_oversized_link_names_the_step():
    steps = [{"link": f"waves?v=1&outbreak={noise(2000, seed)}", "notice": noise(600, seed + 99)} for seed in range(30)]
    said = refusal(link.pack, Lesson.from_document({"version": 1, "steps": steps}))
    fits = int(re.match(r"Step (\d+): The lesson's link passes", said)[1]) - 1
    assert 60_000 < len(link.pack(Lesson.from_document({"version": 1, "steps": steps[:fits]}))) <= 64_002

    swollen = base64.urlsafe_b64encode(b"sum" + zlib.compress(b" " * 10**7, wbits=-15)).decode()
    assert refusal(link.unpack, ".".join([*PACKED.split(".")[:2], swollen])).startswith("Step 1: The link holds more")


def test_the_course_has_every_lesson_from_sir_to_bifurcations(client):
    entries, html = course.entries(), client.get("/course").text
    assert {entry.name for entry in entries} == {name for name, page in catalogue.pages().items() if page.lesson}
    assert "SIR" in entries[0].title and "bifurcations" in entries[-1].title
    for entry in entries:
        state, problems = open_link(entry.page, entry.link().partition("?")[2])
        assert (state.view.lesson, problems) == (1, [])
        assert state.params == entry.page.params(**entry.page.lesson[0].before)
        assert entry.title in html and f"about {entry.minutes} minutes" in html


@pytest.mark.parametrize("name", [entry.name for entry in course.entries()])
def test_a_copy_of_a_built_in_lesson_is_a_sound_lesson_with_the_same_numbers(client, name):
    copy = client.get(f"/api/v1/lessons/{name}").json
    lesson = link.unpack(copy["packed"])
    assert lesson.document() == copy["lesson"]
    for number, (step, own) in enumerate(zip(lesson.steps, catalogue.find(name).lesson, strict=True), 1):
        assert step.after.params == step.page.params(**own.after) and "**" not in step.notice
        notice = replies.reply({"page": name, "view": {"lesson": number, "reveal": True}})["notice"]
        assert re.findall(r"[0-9]+", re.sub(r"_\{\d+\}", "", notice)) == re.findall(r"[0-9]+", step.notice)


def test_a_step_says_what_it_holds_and_what_has_changed_since_the_last(client):
    text = "S -> I; beta*S*I/100 # catching\nI -> S; omega*I\nbeta = 0.5\nomega = 1/{}\nS = 99\nI = 1"
    typed = [f"custom?{links.write_query({'text': text.format(days)})}" for days in (180, 60)]
    addresses = [*typed, "timing?v=1", "timing?v=1&incubation_days=9", "timing?v=1", "outbreak?v=1"]
    steps = client.post("/api/v1/lesson", json={"version": 1, "steps": [{"link": one} for one in addresses]}).json[
        "steps"
    ]
    assert [[given["text"] for given in step["givens"] if given["changed"]] for step in steps] == [
        [], ["omega = 1/60"], [], ["Incubation: 9 days"], ["Incubation: 5 days"], [],
    ]  # fmt: skip
    said = [{given["text"] for given in step["givens"]} for step in steps]
    assert {"S → I; beta*S*I/100", "S(0) = 99", "beta = 0.5"} <= said[0]
    assert {"Measures start: day 110", "Population: 3,000,000 people"} <= said[2]
    assert any(line.startswith("A: Cut ") for line in said[5])


def scanned(code):
    picture = np.full((code["modules"],) * 2, 255, dtype=np.uint8)
    for x, y, length in re.findall(r"M(\d+) (\d+)\.5h(\d+)", code["path"]):
        picture[int(y), int(x) : int(x) + int(length)] = 0
    return zxingcpp.read_barcode(picture.repeat(3, 0).repeat(3, 1)).text


@pytest.mark.parametrize("length", [40, 300, 301, MOST_QR_BYTES])
def test_a_qr_code_scans_to_its_address(length):
    address = f"https://example.org/#{noise(length)}"[:length]
    assert scanned(qr_code(address)) == address


def test_a_long_link_is_packed_for_its_code_and_a_longer_one_gets_none():
    query = links.write_query({f"key{index}": f"value {index}" for index in range(120)})
    assert len(query) > MOST_QR_BYTES
    assert links.read_query(scanned(qr_code(f"http://x/timing?{query}")).partition("?")[2]) == links.read_query(query)
    assert qr_code(noise(MOST_QR_BYTES + 1)) is None


@pytest.mark.parametrize("route", ["qr", "lesson", "lesson/link"])
@pytest.mark.parametrize("body", [b"", b"null", b'{"address": 5}', b'{"packed": [1]}', b'{"packed": "1.\\ud800.e"}'])
def test_a_bad_request_is_refused(client, route, body):
    assert client.post(f"/api/v1/{route}", data=body).status_code in (400, 422)
