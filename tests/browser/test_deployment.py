"""The dashboard as an operator sets it up: installed outside the checkout, and behind nginx."""

import os
import shutil
import subprocess
import sys

import pytest

from epidash._compiled import store
from tests import servers


def assert_styled_and_working(tab):
    assert "from day 125 " in tab.settle().type("t_start", 125).answer
    assert tab.panel("course").locator(".js-line").count() > 1
    assert tab.page.evaluate("getComputedStyle(document.querySelector('.workbench')).display") == "grid"


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_a_clean_install_serves_a_styled_working_page(new_tab, tmp_path, source):
    """The git install takes the last commit."""
    uv, python = [sys.executable, "-m", "uv", "--quiet"], tmp_path / "env" / "bin" / "python"
    package = f"epidash @ git+{servers.ROOT.as_uri()}"
    if source == "wheel":
        subprocess.run([*uv, "build", "--wheel", "--out-dir", tmp_path, servers.ROOT], check=True)
        (package,) = tmp_path.glob("*.whl")
    subprocess.run([*uv, "venv", "--python", sys.executable, tmp_path / "env"], check=True)
    pins = servers.ROOT / "requirements.txt"
    subprocess.run([*uv, "pip", "install", "--python", python, "--constraint", pins, package], check=True)
    if source == "git":  # The wheel's test compiles from nothing; doing so twice would add only a minute.
        (installed,) = tmp_path.glob("env/lib/*/site-packages")
        kernels = next(folder for folder in store.folders() if folder.is_dir())
        shutil.copytree(kernels, installed / "epidash" / "_compiled" / "__pycache__" / "kernels")
    with servers.dashboard([python.with_name("epidash"), "serve"], cwd=tmp_path, PYTHONPATH="") as server:
        assert source == "git" or "Compiling" in server.log() or "NUMBA_CACHE_DIR" in os.environ
        tab = new_tab(server.url)
        assert_styled_and_working(tab.open("timing"))
        tab.page.close()


@pytest.mark.skipif(not servers.NGINX, reason="needs nginx")
@pytest.mark.parametrize("ending", ["", "/"], ids=["prefix passed on", "prefix stripped"])
def test_under_a_path_prefix_behind_nginx(new_tab, tmp_path, ending):
    port = servers.free_port()
    root = f"http://127.0.0.1:{port}/tools/epidash"
    with servers.dashboard(EPIDASH_PREFIX="/tools/epidash") as server:
        location = f"location /tools/epidash/ {{ proxy_pass {server.url}{ending}; }}"
        with servers.nginx(tmp_path, port, f"server {{ listen 127.0.0.1:{port}; {location} }}"):
            tab = new_tab(root)
            tab.page.goto(f"{root}/")
            tab.page.get_by_role("link", name="When to act").click()
            assert_styled_and_working(tab)
            assert tab.page.url == f"{root}/timing?v=1&t_start=125"
            assert servers.answers(tab.page.locator("a", has_text="Series as CSV").evaluate("link => link.href"))
            tab.page.close()
