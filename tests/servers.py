"""Starts real servers on loopback, and a Chromium that talks to nothing else."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).parents[1]
NGINX = shutil.which("nginx", path=f"{os.environ['PATH']}:/usr/sbin")
_NGINX_FRAME = """
daemon off; master_process off; pid {folder}/pid; error_log stderr notice; events {{}}
http {{
    access_log {folder}/access.log;
    client_body_temp_path {folder}; proxy_temp_path {folder}; fastcgi_temp_path {folder};
    uwsgi_temp_path {folder}; scgi_temp_path {folder};
    {server}
}}"""


def node():
    """`make test` installs it beside Python."""
    return shutil.which("node", path=Path(sys.executable).parent) or "node"


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def answers(url):
    try:
        with urllib.request.urlopen(url, timeout=5) as response:
            return response.status == 200
    except OSError:
        return False


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


@contextmanager
def running(command, ready, **options):
    """A process, from when `ready()` is true until the block ends."""
    with tempfile.TemporaryFile("w+") as log:
        process = subprocess.Popen(command, stdout=log, stderr=log, **options)
        process.log = lambda: os.pread(log.fileno(), 10**7, 0).decode()
        try:
            deadline = time.monotonic() + 300
            while not ready():
                assert process.poll() is None and time.monotonic() < deadline, process.log()
                time.sleep(0.05)
            yield process
        finally:
            process.terminate()
            process.wait(30)


@contextmanager
def dashboard(command=(sys.executable, "-m", "epidash", "serve"), cwd=ROOT, ready=None, **environment):
    """A running dashboard's process, with its address as `url`."""
    port = free_port()
    url = f"http://127.0.0.1:{port}"
    env = {**os.environ, "PORT": str(port), "EPIDASH_WORKERS": "1", **environment}
    with running(command, ready or (lambda: answers(f"{url}/healthz")), cwd=cwd, env=env) as process:
        process.url, process.port = url, port
        yield process


def nginx(folder, port, server):
    """A running nginx with this `server` block."""
    (folder / "nginx.conf").write_text(_NGINX_FRAME.format(folder=folder, server=server))
    return running([NGINX, "-e", "stderr", "-c", folder / "nginx.conf"], lambda: listens(port))


@contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    path = os.environ.get("CHROMIUM") or shutil.which("chromium-headless-shell") or shutil.which("chromium")
    quiet = ["--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"]
    # WebGL runs on an emulated GPU; drawing whole pages on that would be far slower than without one.
    software = ["--enable-unsafe-swiftshader", "--disable-gpu-compositing", "--disable-gpu-rasterization"]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=quiet + software)
        yield browser
        browser.close()
