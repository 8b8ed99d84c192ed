"""Visitors who ask for the same thing at once share one computation."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from epidash import _slots, service
from epidash.analyses import sensitivity
from epidash.errors import InputError, TooMuchWorkError
from epidash.models.scenario import Scenario
from epidash.service import _cache, _sharing
from epidash.solver import work


@pytest.fixture(autouse=True)
def no_cache(monkeypatch):
    """Whatever is shared is then shared in flight."""
    monkeypatch.setattr(_cache, "local", _cache.LocalCache(0))


class Classroom:
    """All ask while the first is at work. There are two slots, so that works only if those who wait give theirs up."""

    def __init__(self, size):
        self.size, self.computed = size, 0
        self._slots, self._arrived, self._started = threading.Semaphore(2), threading.Semaphore(0), threading.Event()

    def slowed(self, compute):
        def slow(*args):
            self.computed += 1
            if not self._started.is_set():
                self._started.set()
                assert all(self._arrived.acquire(timeout=60) for _ in range(self.size))
                assert self._slots.acquire(timeout=60)  # The last to arrive has stood aside.
                self._slots.release()
            return compute(*args)

        return slow

    def asks(self, question, first=None):
        def student(question):
            service.may_refuse.set(True)
            with _slots.holding(self._slots):
                self._arrived.release()
                try:
                    return question()
                except Exception as error:
                    return error

        with ThreadPoolExecutor(self.size) as pool:
            answers = [pool.submit(student, first or question)]
            assert self._started.wait(60)
            answers += [pool.submit(student, question) for _ in range(self.size - 1)]
        return [answer.result() for answer in answers]


def test_thirty_students_share_a_run(monkeypatch):
    room = Classroom(30)
    monkeypatch.setattr(service, "simulate", room.slowed(service.simulate))
    runs = room.asks(lambda: service.run(Scenario.of("timing", {})))
    assert room.computed == 1 and all(run.summary is runs[0].summary for run in runs)


def test_thirty_students_share_a_heavy_analysis_and_none_is_turned_away(monkeypatch):
    def question():
        return service.analyse_json("sensitivity", Scenario.of("timing", {}))

    alone, room = Classroom(1), Classroom(30)
    with monkeypatch.context() as patch:
        patch.setattr(sensitivity, "sample", alone.slowed(sensitivity.sample))
        expected = alone.asks(question)
    monkeypatch.setattr(sensitivity, "sample", room.slowed(sensitivity.sample))
    assert room.asks(question) == 30 * expected and room.computed == alone.computed


def test_a_refusal_is_shared_too():
    def refuse():
        raise InputError("q", "No.")

    room = Classroom(10)
    assert {str(error) for error in room.asks(lambda: _sharing.once("key", room.slowed(refuse), len))} == {"q: No."}
    assert room.computed == 1 and not _sharing._flights


def test_one_visitors_spent_budget_is_not_anothers_refusal():
    room = Classroom(2)

    def question():
        return _sharing.once("key", room.slowed(lambda: work.spend(100) or "answer"), len)

    def with_few_steps_left():
        with work.limit(10):
            return question()

    first, second = room.asks(question, with_few_steps_left)
    assert isinstance(first, TooMuchWorkError) and second == "answer"


def test_whoever_has_the_heavy_turn_does_not_wait_for_one_who_may_need_it(monkeypatch):
    monkeypatch.setitem(_sharing._flights, "key", _sharing._Flight(value="waited"))
    token = service.may_refuse.set(True)
    with service.heavy_turn():
        assert _sharing.once("key", lambda: "computed", len) == "computed"
    service.may_refuse.reset(token)
