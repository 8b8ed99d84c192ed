"""Compiled kernels are kept for as long as all that went into them is the same, and no longer."""

import importlib
import shutil
import sys

import numba
import pytest

from epidash._compiled import store
from epidash.solver import kernel

SOURCES = {
    "k_constants": "import numpy as np\nSCALE = 2.0\nTABLE = np.array([1.0, 5.0])\n",
    "k_inner": """
from epidash.solver import kernel
from k_constants import SCALE

@kernel
def inner(x, shift=0.0):
    return SCALE * x + 1.0 + shift
""",
    "k_outer": """
import k_constants
import k_inner
from epidash.solver import kernel, react_kernel

@kernel
def outer(x):
    return later(x) + k_constants.TABLE[1]

@kernel
def later(x):
    return k_inner.inner(x)

@react_kernel
def callback(event, t, y, p):
    return outer(t)
""",
}


@pytest.fixture
def release(tmp_path, monkeypatch):
    """Installs the sources with one edit, and gives both kernels' results and how many were compiled."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    compiled = []
    monkeypatch.setattr(store, "on_compile", [lambda: compiled.append(1)])

    def install(old="", new="", folder="site"):
        (tmp_path / folder).mkdir(exist_ok=True)
        for name, text in SOURCES.items():
            (tmp_path / folder / f"{name}.py").write_text(text.replace(old, new))
        monkeypatch.syspath_prepend(tmp_path / folder)
        compiled.clear()
        try:
            module = importlib.import_module("k_outer")
            return module.outer(10.0), module.callback.ctypes(0, 10.0, None, None), len(compiled)
        finally:
            for name in SOURCES:
                sys.modules.pop(name, None)

    return install


def test_an_upgrade_to_any_file_gives_the_new_numbers(release):
    assert release() == (26, 26, 4)
    assert release("x + 1.0", "x + 3.0") == (28, 28, 4)
    assert release("SCALE = 2.0", "SCALE = 3.0") == (36, 36, 4)
    assert release("shift=0.0", "shift=0.5") == (26.5, 26.5, 4)
    assert release("5.0]", "6.0]") == (27, 27, 2)
    assert release() == (26, 26, 0)
    assert release("@kernel", "# A remark.\n@kernel", folder="elsewhere") == (26, 26, 0)


def test_a_damaged_or_unwritable_cache_only_costs_time(release, tmp_path):
    release()
    for file in (tmp_path / "cache").rglob("*.nbc"):
        file.write_bytes(file.read_bytes()[:500])
    assert release() == (26, 26, 4)
    shutil.rmtree(tmp_path / "cache")
    (tmp_path / "cache").write_text("A file, where the folder should be.")
    assert release() == (26, 26, 4)


def test_constants_do_not_multiply_a_kernel_unless_it_needs_their_values(release):
    @kernel
    def scaled(x, factor):
        return x * factor

    @kernel
    def part(pair, index):
        return pair[index]

    @kernel
    def both(x):
        return scaled(x, 2) + scaled(x, 3) + part((x, "text"), 0)

    assert both(1.0) == 6 and len(scaled.signatures) == 1


def test_kernels_of_one_factory_keep_apart(release):
    def adding(amount):
        return kernel(lambda x: x + amount)

    one, two = adding(1), adding(2)
    assert (one(0), two(0), adding(1)(0)) == (1, 2, 1) and one.__qualname__ != two.__qualname__
