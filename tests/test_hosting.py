"""Headers, entry points and the container's files."""

import gzip
import http.client
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from epidash._compiled import store
from epidash.web import _starting
from epidash.web.app import create_app
from tests import servers

BIN = Path(sys.executable).parent


def test_security_headers(client):
    for path in ("/", "/timing", "/api/v1/models", "/nothing"):
        headers = client.get(path).headers
        policy = dict(part.split(" ", 1) for part in headers["Content-Security-Policy"].split("; "))
        assert "unsafe" not in policy["script-src"] and policy["frame-ancestors"] == "'self'"
        assert (headers["X-Content-Type-Options"], headers["X-Frame-Options"]) == ("nosniff", "SAMEORIGIN")


def test_a_course_site_can_be_allowed_to_embed(monkeypatch):
    monkeypatch.setenv("EPIDASH_FRAME_ANCESTORS", "https://course.example")
    headers = create_app(warm_up=False).server.test_client().get("/timing").headers
    assert "frame-ancestors 'self' https://course.example" in headers["Content-Security-Policy"]
    assert "X-Frame-Options" not in headers


def test_scripts_and_styles_are_local_compressed_and_cached(client):
    page = client.get("/timing")
    assert page.headers["Cache-Control"] == "no-cache"
    addresses = re.findall(r'(?:src|href)="([^"]+\.(?:js|css)[^"]*)"', page.text)
    assert len(addresses) > 10
    for address in addresses:
        response = client.get(address, headers={"Accept-Encoding": "gzip"})
        assert address.startswith("/") and "max-age=31536000" in response.headers["Cache-Control"]
        assert gzip.decompress(response.data) == client.get(address).data


@pytest.mark.parametrize(
    "command", [[sys.executable, "app.py"], [str(BIN / "gunicorn"), "app:server"]], ids=["python", "gunicorn"]
)
def test_entry_points_serve_bound_a_chunked_body_and_stop_cleanly(command):
    with servers.dashboard(command) as server:
        assert servers.answers(f"{server.url}/timing") and f"running at {server.url}/" in server.log()
        connection = http.client.HTTPConnection(server.url.removeprefix("http://"))
        connection.request("POST", "/api/v1/run", iter([b" " * 2**20, b" " * 100]))
        response = connection.getresponse()
        assert response.status == 413 and "1 MB" in json.load(response)["error"]["message"]
        connection.close()
    assert server.returncode == 0


@pytest.mark.skipif(not servers.NGINX, reason="needs nginx")
def test_the_shipped_nginx_logs_no_address_and_passes_long_links(tmp_path):
    """With the logs that the nginx image sets up, and nothing behind it, so that each request fails."""
    port = servers.free_port()
    shipped = (servers.ROOT / "deploy" / "nginx.conf").read_text()
    local = {
        "listen 80": f"listen 127.0.0.1:{port}",
        "resolver 127.0.0.11 valid=10s;": "",
        "$replicas:8050": f"127.0.0.1:{servers.free_port()}",
    }
    for old, new in local.items():
        assert old in shipped
        shipped = shipped.replace(old, new)
    with servers.nginx(tmp_path, port, shipped) as proxy:
        for headers, status in [({}, 502), ({"Content-Length": str(2**30)}, 413)]:
            connection = http.client.HTTPConnection("127.0.0.1", port)
            connection.request("POST", "/api/v1/read?where=secret" + "a" * 60_000, headers=headers)
            assert connection.getresponse().status == status
            connection.close()
        proxy.terminate()
        proxy.wait(30)
        assert "secret" not in proxy.log() + (tmp_path / "access.log").read_text()


def test_a_start_that_compiles_shows_progress_and_leaves_no_process(monkeypatch, capsys):
    helper = subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE)
    monkeypatch.setattr(_starting, "_start_helper", lambda: helper)
    monkeypatch.setattr(_starting, "_REPORT_SECONDS", 0)
    monkeypatch.setattr("epidash.web.app.create_app", lambda: [listener() for listener in store.on_compile * 3])
    with helper:
        _starting.load_app()
        assert helper.poll() is not None and store.on_compile == []
    said = capsys.readouterr().err.splitlines()
    assert said[0].startswith("Compiling") and said[2].startswith("  2 parts compiled")


def test_dockerfile_lints():
    linter = shutil.which("hadolint", path=BIN)
    assert subprocess.run([linter, "Dockerfile"], cwd=servers.ROOT).returncode == 0


def test_the_process_that_compiles_alongside_gets_to_its_end():
    """The server never looks: a fault here would only make the first start slower."""
    done = subprocess.run([sys.executable, "-m", _starting.__name__], capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr) == (0, "")
