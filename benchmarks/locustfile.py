"""Students who each move a slider twice a second, to a value that nobody has used."""

import os
import random
import time

from locust import FastHttpUser, task

from benchmarks import _moves

PERIOD = 0.5


class _Student(FastHttpUser):
    abstract = True

    def on_start(self):
        self.phase = 0 if os.environ.get("IN_STEP") else random.uniform(0, PERIOD)
        time.sleep(self.wait_time())

    def wait_time(self):
        """Each keeps a rhythm of their own. Locust's constant_pacing would put the whole class in step."""
        return (self.phase - time.monotonic()) % PERIOD

    def post(self, path, body, **more):
        closing = {"Connection": "close"} if os.environ.get("NEW_CONNECTIONS") else {}
        return self.client.post(path, json=body, headers={"Accept-Encoding": "gzip, deflate", **closing}, **more)

    def move_on_page(self, body):
        with self.post(_moves.PATH, body, name=type(self).__name__, catch_response=True) as response:
            if not _moves.is_whole(response.content or b""):
                response.failure(f"status {response.status_code}, or a panel is missing")


class Page(_Student):
    """The callback of /timing."""

    @task
    def move(self):
        self.move_on_page(_moves.timing())


class Outbreak(_Student):
    """The callback of /outbreak."""

    @task
    def move(self):
        self.move_on_page(_moves.outbreak())


class Api(_Student):
    """A run and a 200-point sweep, timed together."""

    @task
    def move(self):
        scenario, start = {"version": 1, "model": "timing", "params": _moves.moved()}, time.perf_counter()
        replies = [
            self.post("/api/v1/run", scenario),
            self.post("/api/v1/analyses/start_sweep", {"scenario": scenario, "options": {"points": 200}}),
        ]
        failed = any(reply.status_code != 200 for reply in replies)
        self.environment.events.request.fire(
            request_type="POST",
            name="Api",
            response_time=1000 * (time.perf_counter() - start),
            response_length=0,
            exception=RuntimeError("refused") if failed else None,
        )
