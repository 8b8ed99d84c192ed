"""Heavy work takes turns, so that it cannot freeze other people's sliders."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

from epidash._slots import standing_aside
from epidash.errors import BusyError, TooMuchWorkError
from epidash.solver import work

_T = TypeVar("_T")
_LIGHT_STEPS = 200_000
_WAIT_SECONDS = 2.0

_places = threading.BoundedSemaphore(3)  # One at work and two waiting.
_turn = threading.Lock()
_holding: ContextVar[bool] = ContextVar("holding_turn", default=False)
may_refuse: ContextVar[bool] = ContextVar("may_refuse", default=False)
"""The web server sets this. A program that calls the library is never told that it is busy."""


def has_turn() -> bool:
    return _holding.get()


@contextmanager
def heavy_turn() -> Iterator[None]:
    """Hold this process's one turn at heavy work, or raise BusyError."""
    if _holding.get() or not may_refuse.get():
        yield
        return
    if not _places.acquire(blocking=False):
        raise BusyError
    try:
        if not _turn.acquire(blocking=False):
            with standing_aside():
                if not _turn.acquire(timeout=_WAIT_SECONDS):
                    raise BusyError
        token = _holding.set(True)
        try:
            yield
        finally:
            _holding.reset(token)
            _turn.release()
    finally:
        _places.release()


def within_limits(compute: Callable[[], _T], heavy: bool = False) -> _T:
    """Run `compute` under the work limit. Light work that turns out heavy starts again, in turn."""
    if not heavy:
        try:
            with work.limit(_LIGHT_STEPS):
                return compute()
        except TooMuchWorkError:
            pass
    with heavy_turn(), work.limit():
        return compute()
