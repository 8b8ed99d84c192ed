"""What the server relies on that Dash does not promise. tests/test_dash_private.py names each use."""

import re
from collections.abc import Iterable
from typing import Any

import flask

CALLBACK_PATH = CALLBACK_ENDPOINT = "/_dash-update-component"
OWN_PATHS = "/_dash-"
CATCH_ALL_ENDPOINT = "/<path:path>"


def is_callback(body: Any) -> bool:
    """Whether this has the form in which assets/dash.js and Dash's renderer call a callback with one output."""
    return isinstance(body, dict) and isinstance(body.get("outputs"), dict)


def lane_called(body: Any, lanes: Iterable[str]) -> tuple[str, Any] | None:
    """The lane and its question, if the request is exactly one that assets/dash.js builds."""
    match body:
        case {"outputs": {"id": str(lane)}, "inputs": [{"value": ask}]} if lane in lanes:
            inputs = [{"id": lane, "property": "ask", "value": ask}]
            if body == {"output": f"{lane}.reply", "outputs": {"id": lane, "property": "reply"}, "inputs": inputs}:
                return lane, ask
    return None


def lane_reply(lane: str, reply: Any) -> dict[str, Any]:
    """As Dash wraps what a callback returns."""
    return {"multi": True, "response": {lane: {"reply": reply}}}


def without_polyfill(scripts: str) -> str:
    """Dash's polyfill for old browsers replaces string methods, which slows every Plotly redraw."""
    return re.sub(r'<script src="[^"]*/deps/polyfill@[^"]*"></script>', "", scripts)


def finish_set_up(server: flask.Flask) -> None:
    """Dash leaves part of its set-up to a hook before the first request.

    A real request would do, but Flask then refuses new routes and handlers, which `app.run(debug=True)` adds.
    """
    with server.test_request_context("/"):
        server.preprocess_request()
        server.dispatch_request()
