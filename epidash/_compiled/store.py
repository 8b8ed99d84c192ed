"""Compiled kernels on disk, each in a file named by its fingerprint.

Numba's own cache watches only a kernel's own file, and so keeps old equations after an upgrade. This one takes its
place. With no index to keep, any number of processes and releases can share a folder, and it may be read-only.
"""

import os
import pickle
import uuid
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from numba import config
from numba.core import serialize
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.misc.appdirs import AppDirs

from epidash._compiled.fingerprint import fingerprint

on_compile: list[Callable[[], None]] = []
"""Each is called when a kernel was not found, before it is compiled."""


def folders() -> list[Path]:
    """All are read, and the first that allows it is written."""
    if config.CACHE_DIR:
        return [Path(config.CACHE_DIR) / "epidash"]
    return [Path(__file__).parent / "__pycache__" / "kernels", Path(AppDirs("epidash", False).user_cache_dir)]


class Store(NullCache):  # type: ignore[misc]
    """The cache of one function, compiled with `options`."""

    def __init__(self, compiled: Any, options: dict[str, Any]) -> None:
        self._compiled = compiled
        self._options = options

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        if name := self._name(signature, context.codegen()):
            for folder in folders():
                with suppress(OSError, EOFError, pickle.UnpicklingError):  # A file cut short is compiled again.
                    return CompileResult._rebuild(context, *pickle.loads((folder / name).read_bytes()))
        for listener in on_compile:
            listener()
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        name = self._name(signature, result.codegen)
        if name is None or result.lifted or result.library.has_dynamic_globals:
            return
        content = serialize.dumps(result._reduce())
        for folder in folders():
            partial = folder / f"{uuid.uuid4().hex}.part"
            try:
                folder.mkdir(parents=True, exist_ok=True)
                with partial.open("xb") as file:
                    file.write(content)
                    file.flush()
                    os.fsync(file.fileno())
                partial.replace(folder / name)
                return
            except OSError:
                with suppress(OSError):
                    partial.unlink()

    def _name(self, signature: Any, codegen: Any) -> str | None:
        function = self._compiled.__wrapped__
        if not Path(function.__code__.co_filename).is_file():  # Typed at a prompt: no module to load it back into.
            return None
        types = (signature.return_type, *signature.args) if hasattr(signature, "args") else signature
        digest = fingerprint(self._compiled, self._options, types, codegen.magic_tuple(), config.BOUNDSCHECK)
        return digest and f"{function.__name__.strip('<>')}-{digest}.nbc"
