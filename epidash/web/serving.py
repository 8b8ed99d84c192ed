"""Starts the server: gunicorn, or waitress where that does not run. gunicorn.conf.py takes its settings from here."""

import gc
import os
import socket
from pathlib import Path
from typing import Any

from epidash import settings
from epidash.web._checkup import check_up

_IN_MEMORY = Path("/dev/shm")


def gunicorn_options(host: str | None = None, port: int | None = None, workers: int | None = None) -> dict[str, Any]:
    """Call this before NumPy is imported: it also keeps BLAS from starting threads in every worker."""
    chosen = _prepare()

    def announce(arbiter: Any) -> None:
        gc.freeze()  # The collector would otherwise copy the warmed-up heap into each worker.
        for listener in arbiter.LISTENERS:
            _announce(str(listener), chosen)

    return {
        "bind": _address(host or chosen.host, chosen.port if port is None else port),
        "workers": workers or chosen.workers,
        "worker_class": "epidash.web._worker.Worker",
        "threads": 3,  # They share the GIL, so with more, the longest moves of a busy class only wait longer.
        "worker_connections": 500,
        "preload_app": True,
        "when_ready": announce,
        "post_fork": lambda _arbiter, _worker: gc.enable(),
        "timeout": 30,
        "graceful_timeout": 8,  # Docker waits ten seconds before it kills.
        "keepalive": 5,
        "limit_request_line": 0,  # Gunicorn's highest limit is too low for some links. The worker has its own.
        "worker_tmp_dir": str(_IN_MEMORY) if os.access(_IN_MEMORY, os.W_OK) else None,
        "control_socket_disable": True,
    }


def serve(host: str | None = None, port: int | None = None, workers: int | None = None) -> None:
    """Serve until stopped. What is left out comes from the environment."""
    chosen = settings.load()
    place = (host or chosen.host, chosen.port if port is None else port)
    print("Starting epidash.", flush=True)
    try:
        from epidash.web._gunicorn import Server
    except ImportError:  # It needs fcntl, pwd and fork.
        from epidash.web import _waitress

        _prepare()
        with _listen(*place) as listener:
            address = _address(place[0], listener.getsockname()[1])
            _waitress.serve(listener, lambda: _announce(f"http://{address}", chosen))
        return
    options = gunicorn_options(host, port, workers)
    flags = {"bind": options["bind"] if host or port is not None else None, "workers": workers}
    server = Server(options, flags)
    if server.cfg.bind == [options["bind"]] and not server.cfg.reuse_port and not _inherits_sockets():
        _listen(*place).close()  # Gunicorn would find out only after the warm-up.
    server.run()


def _prepare() -> settings.Settings:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("OMP_NUM_THREADS", "1")
    chosen = settings.load()
    check_up(chosen)
    gc.disable()  # Until the app is loaded: collecting during imports only costs time.
    return chosen


def _inherits_sockets() -> bool:
    return "LISTEN_FDS" in os.environ or "GUNICORN_FD" in os.environ


def _listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, TypeError, ValueError) as error:
        reason = (getattr(error, "strerror", None) or "no such address").partition(" (while")[0]
        advice = "Choose another with --host and --port, or with EPIDASH_HOST and PORT."
        raise settings.SettingError(f"epidash cannot listen on {_address(host, port)} ({reason}). {advice}") from None


def _address(host: str, port: int) -> str:
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"


def _announce(url: str, chosen: settings.Settings) -> None:
    print(f"epidash is running at {url.replace('//0.0.0.0:', '//localhost:')}{chosen.prefix}", flush=True)
