"""The last release, unpacked beside this tree, so that one run can measure both."""

import runpy
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from tests.servers import ROOT


@contextmanager
def released() -> Iterator[Path]:
    """A folder in which `python -m epidash` runs the release."""
    with tempfile.TemporaryDirectory() as folder:
        runpy.run_path(str(ROOT / ".ci" / "released_names.py"))["unpack_release"](Path(folder))
        yield Path(folder)
