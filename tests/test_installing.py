"""Other systems than the one that runs the tests: their pins, and the path that Windows takes."""

import json
import os
import subprocess
import sys
import tomllib
import urllib.request

import pytest
from packaging.requirements import Requirement

from tests import servers

NEEDED = tomllib.loads((servers.ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["dependencies"]
SYSTEMS = ["x86_64-manylinux_2_28", "aarch64-manylinux_2_28", "aarch64-apple-darwin", "x86_64-apple-darwin", "windows"]
NOT_TO_BE_HAD = ("x86_64-apple-darwin", "3.14")  # docs/hosting.md says so.
LIKE_WINDOWS = """
import os, sys
import subprocess, getpass, pathlib, shutil, tarfile, asyncio  # These would take this for a Unix, and fail.
for name in ("fcntl", "pwd", "grp", "resource", "termios", "gunicorn"):
    sys.modules[name] = None
if "serve" in sys.argv:  # Waitress wakes its loop through a socket on Windows, and through fcntl elsewhere.
    os.name = "nt"
    import waitress.trigger
    os.name = "posix"
del os.fork, os.sched_getaffinity
from epidash.cli import main
sys.exit(main(sys.argv[1:]))
"""


@pytest.mark.parametrize("system", SYSTEMS)
def test_the_pins_are_complete_and_have_wheels(system):
    for python in ("3.11", "3.12", "3.13", "3.14"):
        command = [sys.executable, "-m", "uv", "pip", "compile", "--quiet", "--no-header", "--no-annotate"]
        command += ["--only-binary", ":all:", "--python-platform", system, "--python-version", python]
        command += ["-", "--constraint", "requirements.txt"]
        for source in (["--offline"], []):  # Asking the index again about every package takes ten times as long.
            options = {"input": "\n".join(NEEDED), "cwd": servers.ROOT, "capture_output": True, "text": True}
            if (resolved := subprocess.run(command + source, **options)).returncode == 0:
                break
        if (system, python) == NOT_TO_BE_HAD:
            assert "no usable wheels" in " ".join(resolved.stderr.split())
            continue
        assert resolved.returncode == 0, resolved.stderr
        assert set(resolved.stdout.split()) == pinned_for(system, python)


def pinned_for(system, python):
    environment = {
        "python_full_version": f"{python}.0",
        "sys_platform": "win32" if system == "windows" else "darwin" if "apple" in system else "linux",
        "platform_machine": "x86_64" if system.startswith("x86_64") else "other",
    }
    pins = map(Requirement, (servers.ROOT / "requirements.txt").read_text().splitlines())
    return {f"{pin.name}{pin.specifier}" for pin in pins if not pin.marker or pin.marker.evaluate(environment)}


def test_the_bounds_rule_out_an_urllib3_without_read1():
    (bound,) = (each.specifier for each in map(Requirement, NEEDED) if each.name == "urllib3")
    assert list(bound.filter(["2.0.7", "2.1.0", "2.2.0"])) == ["2.2.0"]


def test_it_serves_without_the_unix_modules(tmp_path):
    with servers.dashboard([sys.executable, "-c", LIKE_WINDOWS, "serve"], TMPDIR=str(tmp_path)) as server:
        assert servers.answers(f"{server.url}/timing") and f"running at {server.url}/" in server.log()
        rows = (b"2021-01-%02d,%d,%b\n" % (day, 100 - day, b"x" * 50_000) for day in range(1, 29))
        cases = b"date,new cases,note\n" + b"".join(rows)
        before = tmp_path.stat().st_mtime_ns
        request = urllib.request.Request(f"{server.url}/api/v1/read", cases, {"Content-Type": "text/csv"})
        with urllib.request.urlopen(request, timeout=60) as response:
            assert response.headers["Server"] == "waitress" and json.load(response)["cases"] == [*range(99, 71, -1)]
        assert tmp_path.stat().st_mtime_ns == before


def test_output_is_utf8_whatever_the_code_page():
    def run(params):
        scenario = json.dumps({"version": 1, "model": "timing", "name": "β plan", "params": params}).encode()
        command, env = [sys.executable, "-c", LIKE_WINDOWS, "run", "-"], {**os.environ, "PYTHONIOENCODING": "cp1252"}
        return subprocess.run(command, input=scenario, capture_output=True, cwd=servers.ROOT, env=env)

    assert json.loads(run({}).stdout)["scenario"]["name"] == "β plan"
    assert "β" in run({"β": 1}).stderr.decode()
