"""The gunicorn settings, for `epidash serve` and for gunicorn.conf.py."""

import gc
import os
from pathlib import Path
from typing import Any

from gunicorn.app.base import BaseApplication

from epidash import settings

_IN_MEMORY = Path("/dev/shm")


def gunicorn_options(host: str | None = None, port: int | None = None, workers: int | None = None) -> dict[str, Any]:
    """Call this before NumPy is imported: it also keeps BLAS from starting threads in every worker."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("OMP_NUM_THREADS", "1")
    chosen = settings.load()
    gc.disable()  # Until the app is loaded: collecting during imports only costs time.
    host = host or chosen.host

    def announce(arbiter: Any) -> None:
        gc.freeze()  # The collector would otherwise copy the warmed-up heap into each worker.
        for listener in arbiter.LISTENERS:
            address = str(listener).replace("//0.0.0.0:", "//localhost:")
            print(f"epidash is running at {address}{chosen.prefix}", flush=True)

    return {
        "bind": f"{f'[{host}]' if ':' in host else host}:{chosen.port if port is None else port}",
        "workers": workers or chosen.workers,
        "worker_class": "gthread",
        "threads": 8,
        "preload_app": True,
        "when_ready": announce,
        "post_fork": lambda _arbiter, _worker: gc.enable(),
        "timeout": 30,
        "graceful_timeout": 8,  # Docker waits ten seconds before it kills.
        "keepalive": 5,
        "limit_request_line": 8190,
        "worker_tmp_dir": str(_IN_MEMORY) if os.access(_IN_MEMORY, os.W_OK) else None,
        "control_socket_disable": True,
    }


class _Server(BaseApplication):  # type: ignore[misc]
    def __init__(self, options: dict[str, Any]) -> None:
        self._options = options
        super().__init__()

    def load_config(self) -> None:
        for name, value in self._options.items():
            self.cfg.set(name, value)

    def load(self) -> Any:
        from epidash.web.app import create_app

        return create_app().server


def serve(host: str | None = None, port: int | None = None, workers: int | None = None) -> None:
    """Serve until stopped. What is left out comes from the environment."""
    options = gunicorn_options(host, port, workers)
    print("Starting epidash. The first start compiles the solver, which takes up to a minute.", flush=True)
    _Server(options).run()
