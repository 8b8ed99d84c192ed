"""Operator settings, read from the environment. docs/hosting.md lists them."""

import os
import re
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Settings:
    host: str
    port: int
    workers: int
    prefix: str
    """The path that the dashboard lives under, with a slash at both ends."""
    frame_ancestors: str
    cache_bytes: int
    redis_url: str | None
    data_dir: Path
    allow_download: bool


class SettingError(ValueError):
    """An environment variable that cannot be used."""


def load() -> Settings:
    """The settings as the environment has them now."""
    prefix = _matching("EPIDASH_PREFIX", r"[\w./-]*", "a path such as /epidash").strip("/")
    data_home = Path(os.environ.get("XDG_DATA_HOME") or Path("~/.local/share").expanduser())
    download = _matching("EPIDASH_ALLOW_DOWNLOAD", r"(?i)|0|1|true|false|yes|no|on|off", "1 or 0")
    return Settings(
        host=os.environ.get("EPIDASH_HOST") or "127.0.0.1",
        port=_whole("PORT", 8050, 0, 65535),
        workers=_whole("EPIDASH_WORKERS", 2, 1, 256),
        prefix=f"/{prefix}/" if prefix else "/",
        frame_ancestors=_matching("EPIDASH_FRAME_ANCESTORS", r"[\w.:/* '-]*", "origins separated by spaces"),
        cache_bytes=_whole("EPIDASH_CACHE_MB", 48, 0, 65536) * 2**20,
        redis_url=_matching("EPIDASH_REDIS_URL", r"|(rediss?|unix)://.+", "a redis:// address") or None,
        data_dir=Path(os.environ.get("EPIDASH_DATA_DIR") or data_home / "epidash"),
        allow_download=download.lower() not in {"0", "false", "no", "off"},
    )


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
