"""A page move's CPU time, from socket to socket, beside the last release's: `python -m benchmarks.move`."""

import gzip
import http.client
import json
import random
from collections.abc import Callable
from contextlib import ExitStack, closing
from typing import Any

import psutil

from benchmarks import _moves
from benchmarks._measure import report
from benchmarks._release import released
from tests import servers

_ROUNDS = 40
_MOVES_A_ROUND = 20
# What a browser sends without HTTPS, where it offers the fewest encodings.
_HEADERS = {"Content-Type": "application/json", "Accept-Encoding": "gzip, deflate"}


def _cpu_seconds(server: Any) -> float:
    process = psutil.Process(server.pid)
    return sum(sum(each.cpu_times()[:2]) for each in (process, *process.children()))


def _moves_on(server: Any, make: Callable[[], dict[str, Any]], count: int) -> None:
    with closing(http.client.HTTPConnection("127.0.0.1", server.port)) as connection:
        for _ in range(count):
            connection.request("POST", _moves.PATH, json.dumps(make()).encode(), _HEADERS)
            if not _moves.is_whole(gzip.decompress(connection.getresponse().read())):
                raise RuntimeError("A panel is missing.")


def _milliseconds(make: Callable[[], dict[str, Any]], *running: Any) -> list[float]:
    """For each server. They take turns at the same values, so that a busy moment slows them alike."""
    for server in running:
        _moves_on(server, make, _MOVES_A_ROUND)
    before = [_cpu_seconds(server) for server in running]
    for seed in range(_ROUNDS):
        for server in running:
            random.seed(seed)
            _moves_on(server, make, _MOVES_A_ROUND)
    spent = [_cpu_seconds(server) - seconds for server, seconds in zip(running, before, strict=True)]
    return [1000 * seconds / (_ROUNDS * _MOVES_A_ROUND) for seconds in spent]


def main() -> bool:
    with ExitStack() as stack:
        folder = stack.enter_context(released())
        old = stack.enter_context(servers.dashboard(cwd=folder, PYTHONPATH=str(folder)))
        new = stack.enter_context(servers.dashboard())
        then, now = _milliseconds(_moves.timing, old, new)
        found = f"{now:.1f} ms, against the release's {then:.1f} ms, {now / then:.2f}×"
        met = report("CPU time of a move on /timing", found, "0.5×", now <= then / 2)
        print(f"       on /outbreak, with four options: {_milliseconds(_moves.outbreak, new)[0]:.1f} ms")
    return met


if __name__ == "__main__":
    raise SystemExit(not main())
