"""Only so many requests compute at once. One that waits, for the network or another, gives up its slot meanwhile."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_held: ContextVar[threading.Semaphore | None] = ContextVar("slot", default=None)


@contextmanager
def holding(slots: threading.Semaphore) -> Iterator[None]:
    with slots:
        token = _held.set(slots)
        try:
            yield
        finally:
            _held.reset(token)


@contextmanager
def standing_aside() -> Iterator[None]:
    """Put this around anything that blocks. Outside the server it does nothing."""
    slots = _held.get()
    if slots is None:
        yield
        return
    slots.release()
    try:
        yield
    finally:
        slots.acquire()
