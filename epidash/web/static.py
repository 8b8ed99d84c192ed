"""Serves Plotly's script from the installed package, and compresses replies: each script and stylesheet only once."""

import gzip
from functools import cache, lru_cache
from importlib import metadata, resources

import flask
from isal import isal_zlib
from werkzeug.http import parse_accept_header

PLOTLY_PATH = f"vendor/plotly-{metadata.version('plotly')}.min.js"
_CODE = ("text/javascript", "application/javascript", "text/css")
_FEWEST_BYTES = 500
_GZIP = 31


def install(server: flask.Flask) -> None:
    server.add_url_rule(f"/{PLOTLY_PATH}", "plotly", lambda: flask.Response(_plotly(), mimetype="text/javascript"))
    server.after_request(_compress)


@cache
def _plotly() -> bytes:
    return (resources.files("plotly") / "package_data" / "plotly.min.js").read_bytes()


@lru_cache(maxsize=64)
def _gzipped(content: bytes) -> bytes:
    return gzip.compress(content, 6, mtime=0)


def _compress(response: flask.Response) -> flask.Response:
    """Flask-Compress would do code again for every visitor, leaves files on disk alone, and is slow for a slider."""
    kind = response.mimetype
    if kind not in (*_CODE, "application/json") or response.status_code != 200:
        return response
    if not _takes_gzip(flask.request.headers.get("Accept-Encoding")):
        return response
    if kind in _CODE:
        response.direct_passthrough = False
        response.set_data(_gzipped(response.get_data()))
        response.headers["Content-Encoding"] = "gzip"
    elif flask.request.method == "POST" and (response.content_length or 0) >= _FEWEST_BYTES:
        response.set_data(isal_zlib.compress(response.get_data(), 1, wbits=_GZIP))
        response.headers["Content-Encoding"] = "gzip"
    return response


@lru_cache(maxsize=16)
def _takes_gzip(accept_encoding: str | None) -> bool:
    return bool(parse_accept_header(accept_encoding)["gzip"])
