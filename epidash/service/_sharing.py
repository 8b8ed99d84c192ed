"""Visitors who ask for the same thing at once share one computation."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar, cast

from epidash._slots import standing_aside
from epidash.errors import BusyError, InputError, TooMuchWorkError
from epidash.service import _cache, _turns
from epidash.solver import work

_T = TypeVar("_T")


@dataclass
class _Flight:
    steps: int = field(default_factory=work.remaining)
    in_the_air: threading.Lock = field(default_factory=threading.Lock)
    """Held until there is a value or an error."""
    value: Any = None
    error: Exception | None = None

    def fails_me_too(self) -> bool:
        if isinstance(self.error, TooMuchWorkError):  # The first caller may have spent its steps on other panels.
            return work.remaining() <= self.steps
        return isinstance(self.error, InputError) or (isinstance(self.error, BusyError) and _turns.may_refuse.get())


_lock = threading.Lock()
_flights: dict[str, _Flight] = {}


def once(key: str, compute: Callable[[], _T], size: Callable[[_T], int]) -> _T:
    """The cached value, or the one that another thread is computing, or else a new one, which takes `size` bytes."""
    while True:
        with _lock:
            if (found := _cache.local.get(key)) is not None:
                return cast(_T, found)
            ahead = _flights.get(key)
            if ahead is None:
                flight = _flights[key] = _Flight()
                flight.in_the_air.acquire()
                break
        if _turns.has_turn():  # The thread ahead may be waiting for this very turn.
            return compute()
        with standing_aside(), ahead.in_the_air:
            pass
        if ahead.value is not None:
            return cast(_T, ahead.value)
        if ahead.error and ahead.fails_me_too():
            raise ahead.error
    try:
        value = flight.value = compute()
        _cache.local.put(key, value, size(value))
        return value
    except Exception as error:
        flight.error = error
        raise
    finally:
        with _lock:
            del _flights[key]
        flight.in_the_air.release()
