"""Joins the scripts of assets/ into one, and its stylesheets too: on a slow link, each file costs a round trip."""

import hashlib
from pathlib import Path

import flask

_TYPES = {"js": "text/javascript", "css": "text/css"}


def serve(server: flask.Flask, folder: Path, ending: str) -> str:
    """Serve the files with this ending, in the order of their names. Returns a path that changes with their content."""
    content = b"\n".join(file.read_bytes() for file in sorted(folder.glob(f"*.{ending}"), key=lambda file: file.name))
    path = f"vendor/epidash-{hashlib.sha256(content).hexdigest()[:16]}.{ending}"
    server.add_url_rule(f"/{path}", f"bundle_{ending}", lambda: flask.Response(content, mimetype=_TYPES[ending]))
    return path
