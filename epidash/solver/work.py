"""A budget of integration steps for one request, so that no request runs for long."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from epidash.errors import TooMuchWorkError

MAX_STEPS = 5_000_000
"""The most steps that one run or analysis may take: about a second."""

_left: ContextVar[int | None] = ContextVar("steps_left", default=None)


@contextmanager
def limit(steps: int = MAX_STEPS) -> Iterator[None]:
    """Let everything inside share a budget of `steps`, taken out of any budget around it."""
    outer = _left.get()
    granted = steps if outer is None else min(steps, outer)
    _left.set(granted)
    try:
        yield
    finally:
        _left.set(None if outer is None else max(0, outer - granted + remaining()))


def remaining() -> int:
    """The steps that the next kernel may take."""
    left = _left.get()
    return MAX_STEPS if left is None else left


def spend(steps: int) -> None:
    """Count the steps that a kernel took, and refuse the request if they were too many."""
    left = remaining() - steps
    if _left.get() is not None:
        _left.set(left)
    if left < 0:
        raise TooMuchWorkError(
            "days",
            "This needs more calculation than one request is allowed. "
            "Shorten the time shown, or use slower rates or fewer points.",
        )
