"""The first start beside the last release's, and answers while visitors stall: `python -m benchmarks.serving`."""

import http.client
import json
import socket
import tempfile
import time
from contextlib import ExitStack, closing, suppress
from pathlib import Path

import psutil

from benchmarks._measure import report
from benchmarks._release import released
from epidash.web.static import PLOTLY_PATH
from tests import servers

_STALLED = 64
_STALLS = {
    "uploads": b"POST /api/v1/read HTTP/1.1\r\nHost: x\r\nContent-Length: 25000000\r\n\r\n" + b"1" * 20_000_000,
    "downloads": f"GET /{PLOTLY_PATH} HTTP/1.1\r\nHost: x\r\n\r\n".encode() * 2,
}


def _cold_seconds(folder: Path) -> float:
    with tempfile.TemporaryDirectory() as kernels:
        start = time.perf_counter()
        with servers.dashboard(cwd=folder, PYTHONPATH=str(folder), NUMBA_CACHE_DIR=kernels):
            return time.perf_counter() - start


def first_start() -> bool:
    with released() as folder:
        then, now = _cold_seconds(folder), _cold_seconds(servers.ROOT)
    found = f"{now:.0f} s, against the release's {then:.0f} s"
    return report("first start to healthy, without installing", found, "no longer", now <= then)


def _seconds(port: int, path: str, body: str | None = None) -> float:
    start = time.perf_counter()
    with closing(http.client.HTTPConnection("127.0.0.1", port, timeout=20)) as connection:
        connection.request("POST" if body else "GET", path, body, {"Content-Type": "application/json"})
        response = connection.getresponse()
        if not response.read() or response.status != 200:
            raise RuntimeError(f"{path} gave {response.status}")
    return time.perf_counter() - start


def _move(day: int) -> str:
    ask = {"page": "timing", "params": {"t_start": day}, "panels": ["course", "start", "length"]}
    inputs = [{"id": "main", "property": "ask", "value": ask}]
    return json.dumps({"output": "main.reply", "outputs": {"id": "main", "property": "reply"}, "inputs": inputs})


def stalled(kind: str) -> bool:
    with servers.dashboard(EPIDASH_WORKERS="2") as server, ExitStack() as visitors:
        for _ in range(_STALLED):
            visitor = visitors.enter_context(socket.socket())
            visitor.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
            visitor.settimeout(20)
            visitor.connect(("127.0.0.1", server.port))
            with suppress(ConnectionError):
                visitor.sendall(_STALLS[kind])
        health = max(_seconds(server.port, "/healthz") for _ in range(20))
        move = max(_seconds(server.port, "/_dash-update-component", _move(day)) for day in range(100, 120))
        size = max(worker.memory_info().rss for worker in psutil.Process(server.pid).children()) / 1e6
    found = f"slowest of 20: /healthz {health * 1000:.0f} ms, a move {move * 1000:.0f} ms; largest worker {size:.0f} MB"
    return report(f"{_STALLED} stalled {kind}", found, "1 s", max(health, move) < 1)


def main() -> bool:
    return all([*map(stalled, _STALLS), first_start()])


if __name__ == "__main__":
    raise SystemExit(not main())
