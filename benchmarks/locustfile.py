"""Students who each move a slider twice a second, to a value that nobody has used."""

import os
import random
import time

from locust import FastHttpUser, task

PERIOD = 0.5


class _Student(FastHttpUser):
    abstract = True

    def on_start(self):
        self.phase = 0 if os.environ.get("IN_STEP") else random.uniform(0, PERIOD)
        time.sleep(self.wait_time())

    def wait_time(self):
        """Each keeps a rhythm of their own. Locust's constant_pacing would put the whole class in step."""
        return (self.phase - time.monotonic()) % PERIOD

    def moved(self):
        """The disease's own parameter, so that the run, its baseline and every sweep are all new."""
        return {"r_symptomatic": random.uniform(2.5, 4)}


class Page(_Student):
    """The page's own callback, with the time series and the two sweeps under it in view."""

    @task
    def move(self):
        ask = {"page": "timing", "params": self.moved(), "panels": ["course", "start", "length"]}
        body = {
            "output": "main.reply",
            "outputs": {"id": "main", "property": "reply"},
            "inputs": [{"id": "main", "property": "ask", "value": ask}],
        }
        with self.client.post("/_dash-update-component", json=body, name="move", catch_response=True) as response:
            if (response.content or b"").count(b'"content"') != 3:
                response.failure(f"status {response.status_code}, or a panel is missing")


class Api(_Student):
    """A run and a 200-point sweep, timed together."""

    @task
    def move(self):
        scenario, start = {"version": 1, "model": "timing", "params": self.moved()}, time.perf_counter()
        replies = [
            self.client.post("/api/v1/run", json=scenario),
            self.client.post("/api/v1/analyses/start_sweep", json={"scenario": scenario, "options": {"points": 200}}),
        ]
        failed = any(reply.status_code != 200 for reply in replies)
        self.environment.events.request.fire(
            request_type="POST",
            name="move",
            response_time=1000 * (time.perf_counter() - start),
            response_length=0,
            exception=RuntimeError("refused") if failed else None,
        )
