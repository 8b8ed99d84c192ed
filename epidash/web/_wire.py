"""A visitor's socket, as gunicorn's parser and responses use it, with a limit on how long the visitor may dawdle."""

import math
import select
import socket
import ssl
import struct
import time
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any, TypeVar

from gunicorn.http.errors import LimitRequestHeaders

from epidash._slots import standing_aside

_T = TypeVar("_T")
MAX_HEAD_BYTES = 64 * 1024
"""The address and the headers together. A link can hold a whole model."""
_SLOWEST_BYTES_A_SECOND = 1000
_PIECE_BYTES = 64 * 1024  # Gunicorn would read ahead by a megabyte for each visitor.
_JOIN_BYTES = 256 * 1024
_LINGER_SECONDS = 5.0


class StalledError(TimeoutError):
    pass


class Wire:
    """Waiting uses up `patience`, in seconds, and bytes that move earn it back. So a trickle ends as a stall does."""

    def __init__(self, sock: socket.socket, patience: float) -> None:
        sock.setblocking(False)
        self._sock = sock
        self._patience = self._left = patience or math.inf
        self._head_bytes: int | None = None
        self._response_head: bytes | None = None

    def __getattr__(self, name: str) -> Any:
        return getattr(self._sock, name)

    def shake_hands(self) -> None:
        if isinstance(self._sock, ssl.SSLSocket):
            self._when_ready(self._sock.do_handshake, select.POLLIN)

    def hears_within(self, seconds: float) -> bool:
        decrypted = isinstance(self._sock, ssl.SSLSocket) and self._sock.pending()
        return bool(decrypted) or self._wait(select.POLLIN, seconds)

    def begin_request(self) -> None:
        self._left, self._head_bytes = self._patience, 0

    def end_head(self) -> None:
        self._head_bytes, self._response_head = None, b""

    def recv(self, size: int) -> bytes:
        if self._head_bytes is not None and self._head_bytes >= MAX_HEAD_BYTES:
            raise LimitRequestHeaders(f"the address and headers are longer than {MAX_HEAD_BYTES // 1024} kB")
        data = self._when_ready(lambda: self._sock.recv(min(size, _PIECE_BYTES)), select.POLLIN)
        if self._head_bytes is not None:
            self._head_bytes += len(data)
        self._earn(len(data))
        return data

    def sendall(self, data: bytes) -> None:
        """A response's head waits for the start of its body, so that a small response is one packet."""
        head = self._response_head
        if head == b"":
            self._response_head = data
        elif head and len(data) <= _JOIN_BYTES:
            self._response_head = None
            self.send(head + data)
        else:
            self.flush()
            self.send(data)

    def sendfile(self, file: IO[bytes], offset: int, count: int) -> None:
        """Python's own needs a blocking socket. Only the small files in assets/ come this way."""
        file.seek(offset)
        self.sendall(file.read(count))

    def flush(self) -> None:
        head, self._response_head = self._response_head, None
        self.send(head or b"")

    def send(self, data: bytes) -> int:
        rest = memoryview(data)
        try:
            while rest:
                sent = self._when_ready(lambda: self._sock.send(rest), select.POLLOUT)  # noqa: B023
                self._earn(sent)
                rest = rest[sent:]
        except StalledError:  # Closing then also frees what the system still holds for this visitor.
            self._sock.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
            raise
        return len(data)

    def linger(self) -> None:
        """Read off what is still coming. Closing over unread bytes could cost the visitor our refusal."""
        deadline = time.monotonic() + min(_LINGER_SECONDS, self._left)
        with suppress(OSError):
            self._sock.shutdown(socket.SHUT_WR)
            while (left := deadline - time.monotonic()) > 0 and self._wait(select.POLLIN, left):
                if not self._sock.recv(_PIECE_BYTES):
                    return

    def _earn(self, count: int) -> None:
        self._left = min(self._patience, self._left + count / _SLOWEST_BYTES_A_SECOND)

    def _when_ready(self, attempt: Callable[[], _T], usual: int) -> _T:
        while True:
            try:
                return attempt()
            except BlockingIOError:
                event = usual
            except ssl.SSLWantReadError:
                event = select.POLLIN
            except ssl.SSLWantWriteError:
                event = select.POLLOUT
            if self._left <= 0:
                raise StalledError
            with standing_aside():
                start = time.monotonic()
                self._wait(event, self._left)
                self._left -= time.monotonic() - start

    def _wait(self, event: int, seconds: float) -> bool:
        poll = select.poll()
        poll.register(self._sock, event)
        return bool(poll.poll(None if seconds == math.inf else seconds * 1000))
