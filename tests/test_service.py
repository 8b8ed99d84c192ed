"""The caches, and how heavy work takes turns."""

import json
import shutil
import threading

import pytest
import redis

from epidash import service
from epidash.analyses import sensitivity
from epidash.models.scenario import Scenario
from epidash.service import _cache, _turns
from tests import servers

TIMING = Scenario.of("timing", {})


def test_equal_scenarios_share_one_run():
    assert service.run(Scenario.of("timing", {"days": 400.0, "t_start": 110}, "Named")) is service.run(TIMING)


def test_the_cache_is_bounded_in_bytes_and_drops_the_least_used():
    cache = _cache.LocalCache(10_000)
    for key in "abcde":
        cache.get("a")
        cache.put(key, key, 2000)
    cache.put("huge", "huge", 20_000)
    assert [key for key in [*"abcde", "huge"] if cache.get(key)] == ["a", "d", "e"]


def test_heavy_work_is_shed_while_light_work_goes_on(client, monkeypatch):
    monkeypatch.setattr(_turns, "_WAIT_SECONDS", 0.01)
    holding, done = threading.Event(), threading.Event()

    def other_visitor():
        service.may_refuse.set(True)
        with service.heavy_turn():
            holding.set()
            done.wait(60)

    service.clear_cache()
    thread = threading.Thread(target=other_visitor)
    thread.start()
    holding.wait(60)
    body = {"scenario": TIMING.document()}
    try:
        busy = client.post("/api/v1/analyses/planner", json=body)
        assert (busy.status_code, busy.headers["Retry-After"]) == (503, "1") and "busy" in busy.json["error"]["message"]
        assert client.post("/api/v1/analyses/start_sweep", json=body).status_code == 200
    finally:
        done.set()
        thread.join()
    assert client.post("/api/v1/analyses/planner", json=body).status_code == 200


@pytest.fixture
def store(monkeypatch, tmp_path):
    """A real Redis that the service uses, as its process and a client."""
    if not shutil.which("redis-server"):
        pytest.skip("needs redis-server")
    port = servers.free_port()
    client = redis.Redis("127.0.0.1", port)
    command = ["redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", ""]
    with servers.running(command, lambda: servers.listens(port), cwd=tmp_path) as process:
        monkeypatch.setattr(_cache, "shared", _cache.SharedCache(f"redis://127.0.0.1:{port}"))
        yield process, client


def fresh_replica_asks():
    service.clear_cache()
    return service.analyse("sensitivity", TIMING)


def test_replicas_share_json_under_the_codes_version(store, monkeypatch):
    first = fresh_replica_asks()
    (key,) = store[1].keys()
    assert _cache.code_version() in key.decode() and json.loads(store[1].get(key)[32:]) == first
    with monkeypatch.context() as patch:
        patch.setattr(sensitivity, "light_run", lambda *_: pytest.fail("computed again"))
        assert fresh_replica_asks() == first
    monkeypatch.setattr(_cache, "code_version", lambda: "newer")
    assert fresh_replica_asks() == first and len(store[1].keys()) == 2


def test_answers_stay_right_when_redis_is_damaged_or_stops_mid_run(store, monkeypatch):
    process, client = store
    first = fresh_replica_asks()
    client.set(client.keys()[0], b"x" * 32 + b"{}")
    assert fresh_replica_asks() == first

    def stop_redis_then_run(*args, run=sensitivity.light_run):
        process.kill()
        process.wait()
        return run(*args)

    client.flushall()
    monkeypatch.setattr(sensitivity, "light_run", stop_redis_then_run)
    assert fresh_replica_asks() == first and process.poll() is not None
    assert fresh_replica_asks() == first
