"""The server as shipped, with visitors who stall. No test here times anything: a held server would never answer."""

import http.client
import json
import select
import shutil
import socket
import ssl
import subprocess
import time
from contextlib import ExitStack, closing, suppress

import psutil
import pytest

from epidash.web import _uploads
from epidash.web.static import PLOTLY_PATH
from tests import servers

UPLOAD = "POST /api/v1/read?where=secret%3D1 HTTP/1.1\r\nHost: x\r\nContent-Length: {}\r\n\r\n"
STALLS = {
    "silence": b"",
    "head": b"GET /healthz HTTP/1.1\r\nHos",
    "upload": UPLOAD.format(20_000_000).encode() + b"date,cases\n",
    "chunked upload": b"POST /api/v1/run HTTP/1.1\r\nHost: x\r\nTransfer-Encoding: chunked\r\n\r\n5\r\n{",
    "unread body": b"POST /healthz HTTP/1.1\r\nHost: x\r\nContent-Length: 9999\r\n\r\n{",
    "download": f"GET /{PLOTLY_PATH} HTTP/1.1\r\nHost: x\r\n\r\n".encode() * 3,
    "goodbye": b"GET /healthz HTTP/1.1\r\nHost: x\r\nConnection: close\r\n\r\n",
}


@pytest.fixture(scope="module")
def patient():
    """It would wait for a stalled visitor for longer than any test waits for it."""
    with servers.dashboard(GUNICORN_CMD_ARGS="--timeout 600 --keep-alive 600 --graceful-timeout 1") as server:
        yield server


def visit(server, first_bytes):
    visitor = socket.socket()
    visitor.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
    visitor.settimeout(30)
    visitor.connect(("127.0.0.1", server.port))
    visitor.sendall(first_bytes)
    return visitor


def ask(server, path, body=None):
    with closing(http.client.HTTPConnection("127.0.0.1", server.port, timeout=30)) as connection:
        connection.request("POST" if body else "GET", path, body, {"Content-Type": "application/json"})
        response = connection.getresponse()
        return response.status, response.read()


def assert_serves(server):
    assert ask(server, "/healthz")[0] == 200
    status, reply = ask(server, "/api/v1/run", json.dumps({"version": 1, "model": "timing", "params": {"q": 0.4}}))
    assert status == 200 and json.loads(reply)["scenario"]["params"]["q"] == 0.4


def worker_of(server):
    (worker,) = psutil.Process(server.pid).children()
    return worker


@pytest.mark.parametrize("kind", STALLS)
def test_64_stalled_visitors_hold_up_nobody(patient, kind):
    with ExitStack() as visitors:
        for _ in range(64):
            visitors.enter_context(visit(patient, STALLS[kind]))
        assert_serves(patient)


def test_stalled_uploads_stay_within_the_budget_and_off_the_disk(patient):
    worker, megabyte = worker_of(patient), b"1" * 2**20
    assert_serves(patient)
    memory, files = worker.memory_info().rss, worker.open_files()
    with ExitStack() as stack:
        visitors = [stack.enter_context(visit(patient, UPLOAD.format(25 * 2**20).encode())) for _ in range(64)]
        for visitor in visitors:
            with suppress(ConnectionError):
                visitor.sendall(megabyte * 6)
        assert_serves(patient)

        def refused():
            return select.select(visitors, [], [], 0)[0]

        servers.wait_for(lambda: len(refused()) >= 64 - 17)  # No more than 17 of them fit.
        replies = set()
        for visitor in refused():
            with suppress(ConnectionResetError):  # One that goes on sending for seconds is cut off.
                replies.add(visitor.recv(12))
        assert replies - {b""} == {b"HTTP/1.1 503"}
        assert worker.memory_info().rss - memory < 2 * _uploads.BUDGET_BYTES  # They sent nearly four times as much.
        assert worker.open_files() == files
    servers.wait_for(lambda: ask(patient, "/api/v1/read", b"\0" * 20 * 2**20)[0] != 503)


def test_a_slow_visitor_still_gets_everything(patient):
    body = json.dumps({"version": 1, "model": "timing"}).encode()
    head = f"POST /api/v1/run HTTP/1.1\r\nHost: x\r\nExpect: 100-continue\r\nContent-Length: {len(body)}\r\n\r\n"
    with visit(patient, head.encode()) as visitor:
        assert visitor.recv(100) == b"HTTP/1.1 100 Continue\r\n\r\n"
        for byte in body:
            visitor.sendall(bytes([byte]))
        for request, expected in [
            (b"", ask(patient, "/api/v1/run", body)[1]),
            (f"GET /{PLOTLY_PATH} HTTP/1.1\r\nHost: x\r\n\r\n".encode(), ask(patient, f"/{PLOTLY_PATH}")[1]),
            (b"GET /assets/icon.svg HTTP/1.1\r\nHost: x\r\n\r\n", (servers.ROOT / "assets" / "icon.svg").read_bytes()),
            (b"HEAD /timing HTTP/1.1\r\nHost: x\r\n\r\n", b""),
        ]:
            visitor.sendall(request)
            response = http.client.HTTPResponse(visitor, method="GET" if expected else "HEAD")
            response.begin()
            assert (response.status, response.read()) == (200, expected)


def test_long_links_are_served_up_to_a_limit_and_no_query_is_logged(patient):
    assert ask(patient, "/timing?name=" + "a" * 60_000)[0] == 200
    assert ask(patient, "/timing?name=" + "a" * 80_000)[0] == 431
    with visit(patient, b"GET /api/v1/read?where=secret\r\n\r\n") as visitor:
        assert visitor.recv(100).startswith(b"HTTP/1.1 400")
    assert "Invalid request" in patient.log() and "secret" not in patient.log()


@pytest.mark.skipif(not shutil.which("openssl"), reason="needs openssl")
def test_operators_settings_count_and_stalled_connections_end(tmp_path):
    """Over TLS, which is set up in a configuration file."""
    pem, port = tmp_path / "self.pem", servers.free_port()
    request = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=epidash -addext subjectAltName=IP:127.0.0.1"
    subprocess.run([*request.split(), "-keyout", pem, "-out", pem], check=True, capture_output=True)
    # The same setting is the worker's time to show that it lives, which a busy machine could exceed.
    hook = "def post_worker_init(worker):\n    worker.cfg.set('timeout', 3)\n"
    (tmp_path / "own.py").write_text(f"certfile = {str(pem)!r}\nworkers = 3\n{hook}")
    arguments = f"--config {tmp_path / 'own.py'} --workers 1 --bind 127.0.0.1:{port} --keep-alive 1"
    tls = ssl.create_default_context(cafile=pem)
    with (
        servers.dashboard(ready=lambda: servers.listens(port), GUNICORN_CMD_ARGS=arguments) as server,
        ExitStack() as stack,
    ):
        server.port = port

        def visit_securely(first_bytes):
            visitor = stack.enter_context(tls.wrap_socket(visit(server, b""), server_hostname="127.0.0.1"))
            visitor.sendall(first_bytes)
            return visitor

        stack.enter_context(visit(server, b""))
        visitors = {kind: visit_securely(first_bytes) for kind, first_bytes in STALLS.items()}
        trickle = visit_securely(STALLS["upload"])

        def all_have_ended():
            with suppress(OSError):
                trickle.sendall(b"1")
            time.sleep(0.1)
            return not any(each.raddr for each in worker_of(server).net_connections("tcp"))

        servers.wait_for(all_have_ended)
        assert visitors["upload"].recv(100).startswith(b"HTTP/1.1 408")
        assert visitors["goodbye"].recv(100).startswith(b"HTTP/1.1 200")
