"""Bringing the public sources into the data folder. A file appears there whole and checked, or not at all."""

import os
import sys
import time
import urllib.request
import uuid
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Literal
from urllib.parse import urlsplit

import requests
import urllib3

from epidash.cases.limits import MAX_BYTES
from epidash.cases.sources import Source
from epidash.errors import InputError

_SILENCE_SECONDS = 15.0
_TOTAL_SECONDS = 180.0
_CHUNK = 1 << 17
# macOS can kill a forked process that asks the system for its proxies. So they are read here, before the server forks.
_MAC_PROXIES = urllib.request.getproxies() if sys.platform == "darwin" else None


@dataclass(frozen=True)
class Progress:
    source: Source
    state: Literal["working", "saved", "failed"]
    received: int = 0
    advice: str = ""
    """What went wrong and what to do about it."""

    def describe(self) -> str:
        size = f"{self.received / 1000:,.0f} kB"
        working = f"{size} so far" if self.received else "starting"
        states = {"working": working, "saved": f"saved, {size}", "failed": f"failed. {self.advice}"}
        return f"{self.source.title}: {states[self.state]}"


class _FetchError(Exception):
    pass


def pull(sources: Sequence[Source], folder: Path, origin: Path | None = None) -> Iterator[Progress]:
    """Download `sources`, or copy them from the folder `origin`. One that fails does not stop the rest."""
    for source in sources:
        yield Progress(source, "working")
        try:
            with closing(_download(source) if origin is None else _copy(origin / source.file)) as chunks:
                yield from _save(source, chunks, folder)
        except _FetchError as error:
            advice = (
                f"{error} Try again, or save {source.url} as {source.file} in a folder "
                "and run `epidash data pull --from FOLDER`."
            )
            yield Progress(source, "failed", advice=advice)
        except OSError as error:
            advice = f"The data folder cannot be written ({error.strerror}). Set EPIDASH_DATA_DIR to one that can."
            yield Progress(source, "failed", advice=advice)


def _save(source: Source, chunks: Iterator[bytes], folder: Path) -> Iterator[Progress]:
    folder.mkdir(parents=True, exist_ok=True)
    partial = folder / f".{uuid.uuid4().hex}.part"
    received = 0
    try:
        with partial.open("xb") as file:
            for chunk in chunks:
                received += len(chunk)
                if received > MAX_BYTES:
                    raise _FetchError("The file is far larger than expected.")
                file.write(chunk)
                yield Progress(source, "working", received)
            file.flush()
            os.fsync(file.fileno())
        try:
            source.load(partial)
        except InputError:
            raise _FetchError("The file is cut short, or is not the expected table.") from None
        partial.replace(folder / source.file)
    finally:
        with suppress(OSError):
            partial.unlink()
    yield Progress(source, "saved", received)


def _session(url: str) -> requests.Session:
    session = requests.Session()
    if _MAC_PROXIES is not None:
        session.trust_env = False
        session.verify = os.environ.get("REQUESTS_CA_BUNDLE") or os.environ.get("CURL_CA_BUNDLE") or True
        if not urllib.request.proxy_bypass_environment(urlsplit(url).netloc, _MAC_PROXIES):  # type: ignore[attr-defined]
            session.proxies = dict(_MAC_PROXIES)
    return session


def _download(source: Source) -> Generator[bytes, None, None]:
    deadline = time.monotonic() + _TOTAL_SECONDS
    try:
        with (
            _session(source.url) as session,
            session.get(source.url, stream=True, timeout=_SILENCE_SECONDS) as response,
        ):
            if response.status_code != requests.codes.ok:
                raise _FetchError(f"The publisher answered with status {response.status_code}.")
            # read1 returns what has arrived, so that a trickle cannot outlast the deadline.
            while chunk := response.raw.read1(_CHUNK, decode_content=True):
                if time.monotonic() > deadline:
                    raise _FetchError("The download took too long.")
                yield chunk
    except (requests.Timeout, urllib3.exceptions.TimeoutError):
        raise _FetchError("The publisher did not answer in time.") from None
    except requests.RequestException:
        raise _FetchError("The publisher could not be reached: check the network and any proxy.") from None
    except urllib3.exceptions.HTTPError:
        raise _FetchError("The download was cut short.") from None


def _copy(path: Path) -> Generator[bytes, None, None]:
    try:
        with path.open("rb") as file:
            yield from iter(lambda: file.read(_CHUNK), b"")
    except OSError as error:
        raise _FetchError(f"{path} cannot be read ({error.strerror}).") from None
