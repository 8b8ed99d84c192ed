"""A gunicorn worker that slow visitors cannot hold up.

Gunicorn's own threads block on their sockets, so a few stalled visitors take them all. Here each connection has a
thread, and the `threads` setting counts only those that compute. A kept connection passes nothing between threads.
"""

import gc
import logging
import math
import queue
import re
import selectors
import ssl
import threading
import time
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from gunicorn import http
from gunicorn.http.errors import NoMoreData
from gunicorn.sock import ssl_wrap_socket
from gunicorn.workers.gthread import ThreadWorker

from epidash._slots import holding
from epidash.web._wire import Wire

_SPARE_THREADS = 64
_GRACE_SECONDS = 0.5
_YOUNG_OBJECTS = 10_000  # More than a move holds at once, so that its objects are freed before they are ever searched.


@dataclass(eq=False)
class _Connection:
    sock: Any
    client: Any
    server: Any
    needed_until: float
    """A stopping worker waits for a request in progress, and briefly for one that may be on its way."""


class Worker(ThreadWorker):  # type: ignore[misc]
    alive: bool

    @classmethod
    def check_config(cls, cfg: Any, log: Any) -> None:
        if any(protocol != "h1" for protocol in cfg.http_protocols):
            raise RuntimeError("epidash speaks HTTP/1.1. Leave HTTP/2 to a proxy.")

    def run(self) -> None:
        gc.set_threshold(_YOUNG_OBJECTS)
        gc.enable()
        self.log.error_log.addFilter(_without_queries)
        self._slots = threading.Semaphore(self.cfg.threads)
        self._open: set[_Connection] = set()
        self._spare: list[queue.SimpleQueue[_Connection]] = []
        self.poller.register(self.method_queue.fileno(), selectors.EVENT_READ, self.method_queue.run_callbacks)
        while self.alive and self.is_parent_alive():
            self.notify()
            has_room = len(self._open) < self.worker_connections
            self.set_accept_enabled(has_room)
            self.wait_for_and_dispatch_events(timeout=0.5 if has_room else 0.02)
        self.alive = False
        self.set_accept_enabled(False)
        deadline = time.monotonic() + self.cfg.graceful_timeout
        while (now := time.monotonic()) < deadline and any(each.needed_until > now for each in self._open.copy()):
            self.notify()
            time.sleep(0.02)

    def accept(self, listener: Any) -> None:
        try:
            sock, client = listener.accept()
        except (BlockingIOError, ConnectionAbortedError):  # Another worker took it, or the visitor left.
            return
        except OSError as error:
            self.log.warning("No connection can be accepted: %s", error.strerror)
            time.sleep(0.5)
            return
        connection = _Connection(sock, client, listener.getsockname(), time.monotonic() + _GRACE_SECONDS)
        self._open.add(connection)
        if self._spare:
            self._spare.pop().put(connection)
            return
        try:
            threading.Thread(target=self._work, args=(connection,), daemon=True).start()
        except RuntimeError:
            self.log.warning("The system allows no more threads. Lower --worker-connections.")
            self._open.discard(connection)
            sock.close()

    def _work(self, connection: _Connection) -> None:
        inbox: queue.SimpleQueue[_Connection] = queue.SimpleQueue()
        while True:
            try:
                with suppress(OSError):
                    self._serve(connection)
            finally:
                connection.sock.close()
                self._open.discard(connection)
            if len(self._spare) >= _SPARE_THREADS:
                return
            self._spare.append(inbox)
            connection = inbox.get()

    def _serve(self, connection: _Connection) -> None:
        if self.cfg.is_ssl:
            connection.sock.settimeout(self.cfg.timeout or None)
            connection.sock = ssl_wrap_socket(connection.sock, self.cfg)
        wire = connection.sock = Wire(connection.sock, self.cfg.timeout)
        wire.shake_hands()
        parser = http.get_parser(self.cfg, wire, connection.client)
        idle_seconds = self.cfg.timeout or math.inf
        while parser.unreader.buf.getvalue() or wire.hears_within(idle_seconds):
            connection.needed_until = math.inf
            keep = self._answer(connection, parser)
            connection.needed_until = time.monotonic() + _GRACE_SECONDS
            if not keep:
                wire.linger()
                return
            idle_seconds = self.cfg.keepalive

    def _answer(self, connection: _Connection, parser: Any) -> bool:
        """Serve one request, and say whether the connection can take another."""
        wire: Wire = connection.sock
        request = None
        try:
            wire.begin_request()
            request = next(parser)
            wire.end_head()
            with holding(self._slots):
                keep = self.handle_request(request, connection)
            wire.flush()
            return bool(keep and parser.finish_body(max_bytes=1 << 16))
        except (StopIteration, NoMoreData, ConnectionError, TimeoutError, ssl.SSLError):
            return False
        except Exception as error:
            self.handle_error(request, wire, connection.client, error)
            wire.flush()
            return False


def _without_queries(record: logging.LogRecord) -> bool:
    """Gunicorn logs the address of a request that fails, and a query can quote an upload."""
    record.msg, record.args = re.sub(r"\?.*", "?…", record.getMessage()), None
    return True
