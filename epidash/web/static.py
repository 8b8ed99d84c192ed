"""Serves Plotly's script from the installed package, and compresses each script and stylesheet once."""

import gzip
from functools import cache, lru_cache
from importlib import metadata, resources

import flask

PLOTLY_PATH = f"vendor/plotly-{metadata.version('plotly')}.min.js"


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
    """Flask-Compress would do it again for every visitor, and leaves files on disk alone."""
    is_code = response.mimetype in ("text/javascript", "application/javascript", "text/css")
    if is_code and response.status_code == 200 and flask.request.accept_encodings["gzip"]:
        response.direct_passthrough = False
        response.set_data(_gzipped(response.get_data()))
        response.headers["Content-Encoding"] = "gzip"
    return response
