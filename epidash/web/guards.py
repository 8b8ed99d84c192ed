"""Bounds every request, and turns every failure into a clear reply with no stack trace."""

import logging
import traceback

import flask
from werkzeug.exceptions import HTTPException, MethodNotAllowed, NotFound
from werkzeug.wrappers import Response

from epidash import service
from epidash.api.transport import MAX_BODY_BYTES, read_json, refusal
from epidash.errors import BusyError, InputError, MalformedError
from epidash.settings import Settings
from epidash.ui import catalogue
from epidash.web import _dash

_log = logging.getLogger("epidash")


def install(server: flask.Flask, settings: Settings) -> None:
    server.config["MAX_CONTENT_LENGTH"] = MAX_BODY_BYTES

    @server.before_request
    def check_request() -> Response | None:
        request = flask.request
        service.may_refuse.set(True)
        if request.content_encoding:
            raise MalformedError("body", "Send the body uncompressed.")
        if request.path == _dash.CALLBACK_PATH and request.method == "POST":
            body = flask.g.callback = read_json()
            if not _dash.is_callback(body):
                raise MalformedError("body", "This is not a Dash callback.")
        elif request.path.startswith(("/api/", "/download/")):
            _refuse_unknown_route(server)
        elif request.path.endswith("/") and request.path[1:-1] in catalogue.pages():
            query = request.query_string.decode(errors="replace")
            return flask.redirect(f"{settings.prefix}{request.path[1:-1]}?{query}".removesuffix("?"), 308)
        return None

    @server.teardown_request
    def end_request(_: BaseException | None) -> None:
        service.may_refuse.set(False)

    server.register_error_handler(Exception, _explain)
    # By name too, so that they outlast the handler for Exception that Dash's debug mode installs.
    for refused in (InputError, BusyError, HTTPException):
        server.register_error_handler(refused, _explain)


def _refuse_unknown_route(server: flask.Flask) -> None:
    """Dash answers any GET with a page; under the API's paths that would hide a mistake."""
    request = flask.request
    if request.endpoint not in (None, _dash.CATCH_ALL_ENDPOINT):
        return
    routes = server.url_map.bind("")
    if routes.test(request.path, "POST"):
        raise MethodNotAllowed(["POST"], "This route takes POST.")
    if routes.match(request.path, "GET")[0] == _dash.CATCH_ALL_ENDPOINT:
        raise NotFound("There is no such route. GET /api/v1/models lists what there is.")


def _explain(error: Exception) -> flask.Response:
    path = flask.request.path
    if isinstance(error, InputError):
        return refusal(error.field, str(error), error.status)
    if isinstance(error, BusyError):
        response = refusal("server", str(error), 503)
        response.headers["Retry-After"] = "1"
        return response
    if isinstance(error, HTTPException):
        return refusal("request", error.description or error.name, error.code or 400)
    if path.startswith(_dash.OWN_PATHS) and not flask.g.get("callback_reached"):
        return refusal("request", "Dash cannot make sense of this request.", 400)
    # The message is left out of the log: it could quote what a visitor uploaded.
    frames = "".join(traceback.format_tb(error.__traceback__))
    _log.error("%s in %s\n%s", type(error).__name__, flask.request.endpoint, frames)
    if flask.current_app.testing:
        raise error
    return refusal("server", "Something went wrong on our side. The operator's log has the details.", 500)
