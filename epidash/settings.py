"""Operator settings, read from the environment. docs/hosting.md lists them."""

import os
import re
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from urllib.parse import urlsplit

_VARIABLES = (
    "PORT", "EPIDASH_HOST", "EPIDASH_WORKERS", "EPIDASH_PREFIX", "EPIDASH_FRAME_ANCESTORS", "EPIDASH_CACHE_MB",
    "EPIDASH_REDIS_URL", "EPIDASH_DATA_DIR", "EPIDASH_ALLOW_DOWNLOAD",
)  # fmt: skip
_HOST = r"[\w.-]*|\[?[0-9a-fA-F.]*:[0-9a-fA-F.]*:[0-9a-fA-F:.]*(%\w+)?\]?"
_ORIGIN = r"('self'|'none'|[a-zA-Z]+:|([a-zA-Z]+://)?(\*|(\*\.)?[\w.-]+)(:(\d+|\*))?(/[\w./-]*)?)"


@dataclass(frozen=True)
class Settings:
    host: str
    port: int
    workers: int
    prefix: str
    """The path that the dashboard lives under, with a slash at both ends."""
    frame_ancestors: str
    cache_bytes: int
    redis_url: str | None = field(repr=False)  # It can hold a password.
    data_dir: Path
    allow_download: bool


class SettingError(ValueError):
    """An environment variable that cannot be used. The message never quotes a value that could be secret."""


def load() -> Settings:
    """The settings as the environment has them now."""
    prefix = _matching("EPIDASH_PREFIX", r"(?!.*//)(?!(.*/)?\.\.?(/|$))[\w./-]*", "a path such as /epidash").strip("/")
    data_home = Path(os.environ.get("XDG_DATA_HOME") or Path("~/.local/share").expanduser())
    download = _matching("EPIDASH_ALLOW_DOWNLOAD", r"(?i)|0|1|true|false|yes|no|on|off", "1 or 0")
    redis_url = _matching("EPIDASH_REDIS_URL", r"|(rediss?|unix)://.+", "a redis:// address")
    return Settings(
        host=_matching("EPIDASH_HOST", _HOST, "a name or address such as 0.0.0.0, without a port").strip("[]")
        or "127.0.0.1",
        port=_whole("PORT", 8050, 0, 65535),
        workers=_whole("EPIDASH_WORKERS", 2, 1, 256),
        prefix=f"/{prefix}/" if prefix else "/",
        frame_ancestors=_matching("EPIDASH_FRAME_ANCESTORS", rf"(?a)({_ORIGIN}( +|$))*", "origins separated by spaces"),
        cache_bytes=_whole("EPIDASH_CACHE_MB", 48, 0, 65536) * 2**20,
        redis_url=_usable_redis(redis_url) if redis_url else None,
        data_dir=Path(os.path.expanduser(os.environ.get("EPIDASH_DATA_DIR") or data_home / "epidash")),  # noqa: PTH111
        allow_download=download.lower() not in {"0", "false", "no", "off"},
    )


@cache
def _usable_redis(url: str) -> str:
    """The client's own errors quote the address, and it looks at the options only when it first connects."""
    import redis

    try:
        parts = urlsplit(url)
        place = parts.path if parts.scheme == "unix" else re.fullmatch(r"/?\d*", parts.path) and parts.port != 0
        readable = place and "#" not in url and not re.search(r"(^|&)[^=]*@", parts.query)
    except ValueError:
        readable = False
    if not readable:
        raise SettingError(
            "EPIDASH_REDIS_URL must be like redis://user:password@host:6379/0. "
            "In a password, write # as %23, / as %2F, ? as %3F, [ as %5B and ] as %5D."
        )
    try:
        redis.ConnectionPool.from_url(url).make_connection()  # This opens no socket.
    except Exception:
        advice = "For TLS, begin the address with rediss://."
        raise SettingError(f"EPIDASH_REDIS_URL has an option that the Redis client cannot use. {advice}") from None
    return url


def _matching(name: str, pattern: str, expected: str) -> str:
    text = os.environ.get(name, "").strip()
    if not re.fullmatch(pattern, text):
        raise SettingError(f"{name} must be {expected}.")
    return text


def _whole(name: str, default: int, low: int, high: int) -> int:
    expected = f"a whole number from {low} to {high}"
    value = int(_matching(name, r"[0-9]{0,9}", expected) or default)
    if not low <= value <= high:
        raise SettingError(f"{name} must be {expected}.")
    return value
