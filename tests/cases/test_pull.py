"""Downloads, from a publisher on loopback."""

import json
from dataclasses import replace

import numpy as np
import pytest

from epidash.analyses.fit.example import example
from epidash.cases import places, pull, sources
from epidash.cli import main
from epidash.errors import InputError
from tests import servers
from tests.cases.public import SHARED, made_up, needs_shared, publisher

FILES = made_up()


def held(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@needs_shared
def test_the_real_files_arrive_whole_and_give_the_known_figures(folder):
    files = held(SHARED / "core")
    with publisher(files) as moved:
        steps = list(pull.pull(moved, folder))
    assert held(folder) == files
    assert len({step.received for step in steps if step.source is moved[0]}) > 5
    known = {"France": (65_249_843, 6_988_705), "New Zealand": (4_822_233, 6594), "New York City": (8_336_817, 921_196)}
    for name, figures in known.items():
        place = places.load(name)
        assert (place.population, place.cases.between(None, places.PAPER_END).values.sum()) == figures


@pytest.mark.parametrize("real", [False, pytest.param(True, marks=needs_shared)])
@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ("missing", "status 404"),
        ("cut", "download was cut short"),
        ("cut unannounced", "file is cut short"),
        ("portal", "not the expected table"),
        ("silent", "did not answer in time"),
    ],
)
def test_a_failure_keeps_the_old_file_and_stops_no_other(folder, monkeypatch, fault, cause, real):
    files, first, second = held(SHARED / "core") if real else FILES, sources.CASES.file, sources.POPULATIONS.file
    folder.mkdir()
    (folder / first).write_bytes(b"old")
    with publisher(files, {first: fault}) as moved:
        last = {}
        for step in pull.pull(moved[:2], folder):
            last[step.source.file] = step
            is_silent = fault == "silent" and step.source is moved[0]  # A short wait would also fail the other.
            monkeypatch.setattr(pull, "_SILENCE_SECONDS", 0.3 if is_silent else 15)
    assert cause in last[first].advice and "epidash data pull --from" in last[first].advice
    assert held(folder) == {first: b"old", second: files[second]}


def test_no_network(folder):
    closed = replace(sources.CASES, url=f"http://127.0.0.1:{servers.free_port()}/")
    assert "could not be reached" in list(pull.pull([closed], folder))[-1].advice


@pytest.mark.parametrize(("limit", "cause"), [("_TOTAL_SECONDS", "too long"), ("MAX_BYTES", "larger")])
def test_a_download_is_bounded(folder, monkeypatch, limit, cause):
    monkeypatch.setattr(pull, limit, -1)
    with publisher(FILES) as moved:
        assert cause in list(pull.pull(moved[:1], folder))[-1].advice
    assert held(folder) == {}


def test_an_abandoned_download_leaves_nothing(folder):
    with publisher(FILES) as moved:
        steps = pull.pull(moved, folder)
        assert next(step for step in steps if step.received).state == "working"
        steps.close()
    assert held(folder) == {}


def test_the_command_fetches_only_what_is_missing(folder, monkeypatch, capsys):
    faults = {sources.ADMISSIONS.file: "missing"}
    with publisher(FILES, faults) as moved:
        monkeypatch.setattr(sources, "SOURCES", moved)
        assert main(["data", "pull"]) == 1
        assert "4 of 5 sources" in capsys.readouterr().out
        assert places.load("utopia").admissions is None
        faults.clear()
        faults[sources.CASES.file] = "missing"
        assert main(["data", "pull"]) == 0
    assert held(folder) == FILES


def test_copying_from_a_folder_and_the_places_in_it(folder, tmp_path):
    with pytest.raises(InputError, match="epidash data pull"):
        places.load("Utopia")
    for name, content in FILES.items():
        (tmp_path / name).write_bytes(content)
    assert main(["data", "pull", "--from", str(tmp_path)]) == 0
    assert places.names() == ["A Ship", "Federia", "New York City", "Utopia"]
    utopia, cases = places.load("Utopia"), example().cases
    assert np.array_equal(utopia.cases.values, cases.values)
    assert np.array_equal(places.load("Federia").cases.values, 2 * cases.values)
    assert (utopia.population, places.load("A Ship").population) == (1e7, None)
    assert utopia.admissions.on_days_of(cases)[[3, 10]].tolist() == [10, 11]
    assert set(places.load("New York City").stringency.values) == {60}


def test_the_route_streams_progress_unless_turned_off(client, folder, monkeypatch):
    with publisher(FILES) as moved:
        monkeypatch.setattr(sources, "SOURCES", moved)
        monkeypatch.setenv("EPIDASH_ALLOW_DOWNLOAD", "0")
        assert client.post("/api/v1/data/pull", json={}).status_code == 403
        monkeypatch.setenv("EPIDASH_ALLOW_DOWNLOAD", "1")
        assert client.post("/api/v1/data/pull", data={"a": "form"}).status_code == 400
        assert len(client.get("/api/v1/data").json["missing"]) == 5
        assert not folder.exists()
        with client.post("/api/v1/data/pull", json={}) as response:
            assert client.post("/api/v1/data/pull", json={}).status_code == 503
            states = [json.loads(line)["state"] for line in response.text.splitlines()]
        assert states.count("saved") == 5 and "working" in states
        assert client.get("/api/v1/data").json["missing"] == []


@pytest.mark.parametrize("through_proxy", [False, True])
def test_on_macos_a_download_never_asks_the_system_for_proxies(folder, monkeypatch, through_proxy):
    """A forked worker can be killed for that. The proxies that were read before the fork still count."""
    for look_up in ("getproxies", "proxy_bypass"):
        monkeypatch.setattr(f"requests.utils.{look_up}", lambda *_: pytest.fail("asked the system"))
    closed = f"http://127.0.0.1:{servers.free_port()}"
    monkeypatch.setattr(pull, "_MAC_PROXIES", {"http": closed, "no": "" if through_proxy else "127.0.0.1"})
    with publisher(FILES) as moved:
        assert list(pull.pull(moved[:1], folder))[-1].state == ("failed" if through_proxy else "saved")
