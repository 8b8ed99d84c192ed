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
def dashboard(command=(sys.executable, "-m", "epidash", "serve"), cwd=ROOT, **environment):
    """A running dashboard's process, with its address as `url`."""
    port = free_port()
    url = f"http://127.0.0.1:{port}"
    env = {**os.environ, "PORT": str(port), "EPIDASH_WORKERS": "1", **environment}
    with running(command, lambda: answers(f"{url}/healthz"), cwd=cwd, env=env) as process:
        process.url = url
        yield process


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
