"""Answers a slider's request without Dash's dispatch, which does much that these callbacks have no use for."""

from typing import Any

import flask
import orjson
from plotly.io.json import to_json_plotly

from epidash.api.transport import json_response
from epidash.ui import layout
from epidash.web import _dash


def install(server: flask.Flask) -> None:
    """Stands in for Dash's view, so every hook before a request still runs: an operator's login, say."""
    dispatch = server.view_functions[_dash.CALLBACK_ENDPOINT]

    def answer() -> Any:
        called = _dash.lane_called(flask.g.get("callback"), layout._LANES)
        if called is None or not flask.request.is_json:
            return dispatch()
        lane, ask = called
        reply = _dash.lane_reply(lane, layout._reply(ask, slow_lane=lane != "main"))
        try:
            return json_response(orjson.dumps(reply, option=orjson.OPT_NON_STR_KEYS | orjson.OPT_SERIALIZE_NUMPY))
        except TypeError:  # Dash's own encoder knows more types.
            return json_response(to_json_plotly(reply).encode())

    server.view_functions[_dash.CALLBACK_ENDPOINT] = answer
