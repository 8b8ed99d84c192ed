"""Bounds the memory that all bodies in one process take together, however many visitors send one."""

import mmap
import threading
from collections.abc import Iterable
from typing import IO, Any

import flask
from werkzeug.exceptions import RequestTimeout

from epidash.errors import BusyError

BUDGET_BYTES = 100 * 2**20
_FREE_BYTES = 128 * 1024
"""Of each body. A slider's request is smaller, and so is never refused for others' uploads."""


class BoundedBodies:
    """WSGI middleware. It counts what has arrived, so a visitor who only announces an upload takes nothing."""

    def __init__(self, app: Any) -> None:
        self._app = app
        self._lock = threading.Lock()
        self._used = 0

    def __call__(self, environ: dict[str, Any], start_response: Any) -> Iterable[bytes]:
        body = environ["wsgi.input"] = _Body(environ["wsgi.input"], self)
        try:
            response: Iterable[bytes] = self._app(environ, start_response)
            return response
        finally:
            body.close()

    def change(self, count: int) -> None:
        with self._lock:
            if self._used + count > BUDGET_BYTES:
                raise BusyError
            self._used += count


class _Body:
    """All that Werkzeug needs of an input stream.

    A large body is gathered in a memory map. The system takes that back at once, where the heap would keep the
    pieces of every upload that was broken off.
    """

    def __init__(self, stream: IO[bytes], budget: BoundedBodies) -> None:
        self._stream = stream
        self._budget = budget
        self._free = _FREE_BYTES
        self._gathered: mmap.mmap | None = None
        self._charged = self._unread = 0

    def read(self, size: int) -> bytes:
        try:
            if self._free > 0:
                data = self._stream.read(size)
                self._free -= len(data)
                return data
            if self._gathered is None:
                self._gathered = mmap.mmap(-1, flask.request.max_content_length or _FREE_BYTES)
                self._gather(self._gathered, len(self._gathered) - (_FREE_BYTES - self._free))
        except TimeoutError:
            raise RequestTimeout("The upload stalled. Check the connection and try again.") from None
        data = self._gathered.read(min(size, self._unread))
        self._unread -= len(data)
        return data

    def _gather(self, into: mmap.mmap, most: int) -> None:
        while self._charged < most and (data := self._stream.read(min(1 << 16, most - self._charged))):
            self._budget.change(len(data))
            self._charged += len(data)
            into.write(data)
        into.seek(0)
        self._unread = self._charged

    def close(self) -> None:
        if self._gathered is not None:
            self._gathered.close()
        charged, self._charged = self._charged, 0
        if charged:
            self._budget.change(-charged)
