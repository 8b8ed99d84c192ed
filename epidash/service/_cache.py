"""A cache in this process, bounded in bytes, and an optional one in Redis that replicas share."""

import hashlib
import logging
import threading
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import cachetools

from epidash import settings

_log = logging.getLogger(__name__)
_ENTRY_BYTES = 1000  # What an entry costs beyond its key and its data.
_KEEP_SECONDS = 24 * 3600
_TIMEOUT_SECONDS = 0.25
_PAUSE_SECONDS = 5.0


class LocalCache:
    def __init__(self, max_bytes: int) -> None:
        self._entries: cachetools.LRUCache[str, tuple[Any, int]] = cachetools.LRUCache(
            max_bytes, getsizeof=lambda entry: entry[1]
        )
        self._lock = threading.Lock()

    def get(self, key: str) -> Any:
        with self._lock:
            return self._entries.get(key, (None, 0))[0]

    def put(self, key: str, value: Any, size: int) -> None:
        size += len(key) + _ENTRY_BYTES
        with self._lock:
            if size <= self._entries.maxsize:
                self._entries[key] = (value, size)

    def clear(self) -> None:
        with self._lock:
            self._entries.clear()


@cache
def code_version() -> str:
    """A digest of the source, so that replicas of different builds never share a result."""
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parents[1].rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


class SharedCache:
    """JSON in Redis. Any failure is a miss, and Redis is then left alone for a few seconds."""

    def __init__(self, url: str | None) -> None:
        self._client: Any = None
        self._paused_until = 0.0
        if url:
            import redis
            from redis.backoff import NoBackoff
            from redis.retry import Retry

            self._client = redis.Redis.from_url(
                url,
                socket_timeout=_TIMEOUT_SECONDS,
                socket_connect_timeout=_TIMEOUT_SECONDS,
                retry=Retry(NoBackoff(), 0),
            )
            self._client.connection_pool.connection_kwargs["decode_responses"] = False

    def get(self, key: str) -> bytes | None:
        stored = self._attempt(lambda: self._client.get(_name(key)))
        if stored is None or stored[:32] != hashlib.sha256(stored[32:]).digest():
            return None
        return bytes(stored[32:])

    def put(self, key: str, value: bytes) -> None:
        self._attempt(lambda: self._client.set(_name(key), hashlib.sha256(value).digest() + value, ex=_KEEP_SECONDS))

    def _attempt(self, command: Callable[[], Any]) -> Any:
        if self._client is None or time.monotonic() < self._paused_until:
            return None
        try:
            return command()
        except Exception as error:  # An option in the address can fail with any type, and only once in use.
            self._paused_until = time.monotonic() + _PAUSE_SECONDS
            _log.warning("Redis failed (%s); computing without it.", type(error).__name__)
            return None


def _name(key: str) -> str:
    return f"epidash:{code_version()}:{hashlib.sha256(key.encode()).hexdigest()}"


local = LocalCache(settings.load().cache_bytes)
shared = SharedCache(settings.load().redis_url)
