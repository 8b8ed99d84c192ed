"""The checks of settings that look beyond their text. They run once, when the server starts."""

import difflib
import os
import sys

from epidash import settings


def check_up(chosen: settings.Settings) -> None:
    folders = (chosen.data_dir, *chosen.data_dir.absolute().parents)
    nearest = next(folder for folder in folders if os.access(folder, os.F_OK))
    if not nearest.is_dir():
        raise settings.SettingError("EPIDASH_DATA_DIR must be a folder, but it leads to a file.")
    if chosen.allow_download and not os.access(nearest, os.W_OK):
        _warn("EPIDASH_DATA_DIR cannot be written, so downloads will fail. EPIDASH_ALLOW_DOWNLOAD=0 turns them off.")
    known = [name.removeprefix("EPIDASH_") for name in settings._VARIABLES]
    for name in sorted(name for name in os.environ if name.startswith("EPIDASH_") and name not in settings._VARIABLES):
        # No error, and only near misses: Kubernetes makes variables of its own for a service called epidash.
        for meant in difflib.get_close_matches(name.removeprefix("EPIDASH_"), known, 1, 0.7):
            _warn(f"{name} is not a setting. Did you mean {settings._VARIABLES[known.index(meant)]}?")


def _warn(text: str) -> None:
    print(text, file=sys.stderr, flush=True)
