"""Reading requests and writing replies, the same way on every route."""

from typing import Any

import flask
from werkzeug.exceptions import RequestEntityTooLarge

from epidash import service
from epidash.errors import TooLargeError
from epidash.models.checking import parse_json

MAX_BODY_BYTES = 1024 * 1024
"""On every route but that which reads a case file."""


def read_body(limit: int = MAX_BODY_BYTES, field: str = "body") -> bytes:
    """The request's bytes. One that announces more than `limit` is refused unread."""
    flask.request.max_content_length = limit + 1  # A body sent in chunks is cut off here, without an error.
    try:
        body = flask.request.get_data()
    except RequestEntityTooLarge:
        body = None
    if body is None or len(body) > limit:
        size = f"{limit // 2**20} MB" if limit >= 2**20 else f"{limit // 1024} kB"
        raise TooLargeError(field, f"This is larger than the limit of {size}.")
    return body


def read_json(limit: int = MAX_BODY_BYTES) -> Any:
    return parse_json(read_body(limit))


def json_response(value: Any, status: int = 200) -> flask.Response:
    """Strict JSON, or bytes that already are."""
    body = value if isinstance(value, bytes) else service.to_json(value)
    return flask.Response(body, status, mimetype="application/json")


def refusal(field: str, message: str, status: int) -> flask.Response:
    field, message = (text.encode(errors="replace").decode() for text in (field, message))
    return json_response({"error": {"field": field, "message": message}}, status)
