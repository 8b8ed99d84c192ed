"""Sets up `.venv` with the pinned packages and serves the dashboard. It needs nothing but Python.

python start.py [--port 8050]
"""

import os
import subprocess
import sys
import venv
from pathlib import Path

_ROOT = Path(__file__).resolve().parent
_HOME = _ROOT / ".venv"
_PYTHON = str(_HOME / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
_INSTALLED = _HOME / ".run"


def _succeeds(*arguments: str) -> bool:
    return subprocess.run([_PYTHON, "-m", *arguments], cwd=_ROOT).returncode == 0


def _install() -> None:
    changed = max((_ROOT / name).stat().st_mtime for name in ("requirements.txt", "pyproject.toml"))
    if _INSTALLED.exists() and _INSTALLED.stat().st_mtime >= changed:
        return
    print("Installing the packages into .venv. This happens once.", flush=True)
    if not Path(_PYTHON).exists():
        venv.create(_HOME, with_pip=True, symlinks=os.name != "nt")
    pip = ("pip", "install", "--disable-pip-version-check")
    wanted = ("--requirement", "requirements.txt", "--editable", ".")
    # uv is several times faster, but only pip knows of a mirror that is set in pip's own files.
    has_uv = _succeeds(*pip, "--quiet", "--constraint", "requirements-dev.txt", "uv")
    if not ((has_uv and _succeeds("uv", "pip", "install", "--python", _PYTHON, *wanted)) or _succeeds(*pip, *wanted)):
        sys.exit("The packages could not be installed. docs/hosting.md lists the systems that have them all.")
    _INSTALLED.touch()


def _main() -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("epidash needs Python 3.11 or later.")
    _install()
    command = [_PYTHON, "-m", "epidash", "serve", *sys.argv[1:]]
    if os.name != "nt":
        os.execv(_PYTHON, command)
    try:  # On Windows, exec would hand the console back while the server runs.
        return subprocess.run(command).returncode
    except KeyboardInterrupt:
        return 0


if __name__ == "__main__":
    sys.exit(_main())
