"""The routes for case counts: the fit, reading an upload, and downloading the public sources."""

import threading
from collections.abc import Iterator

import flask
from werkzeug.exceptions import Forbidden

from epidash import service, settings
from epidash.analyses.fit.options import FitOptions
from epidash.api import _reading
from epidash.api.transport import json_response, read_json
from epidash.cases import places
from epidash.cases.counts import Counts
from epidash.cases.limits import MAX_BYTES
from epidash.cases.pull import pull
from epidash.errors import BusyError, MalformedError
from epidash.models.checking import check, check_keys
from epidash.service import fits

blueprint = flask.Blueprint("cases", __name__, url_prefix="/api/v1")
blueprint.add_url_rule("/read", "_read", _reading.read, methods=["POST"])

_pulling = threading.Lock()


@blueprint.post("/fit")
def _fit() -> flask.Response:
    body = dict(check_keys(read_json(), ("dates", "cases", "unreported", *FitOptions.model_fields), "body"))
    counts = Counts.from_lists(body.pop("dates", None), body.pop("cases", None), body.pop("unreported", None))
    return json_response(fits.report(counts, check(FitOptions, body)))


@blueprint.get("/data")
def _data() -> flask.Response:
    missing = [source.title for source in places.missing()]
    return json_response({"missing": missing, "download": settings.load().allow_download, "max_bytes": MAX_BYTES})


@blueprint.post("/data/pull")
def _pull() -> flask.Response:
    """Download what is missing. Progress is the reply itself, a line of JSON a step, so any worker will do."""
    chosen = settings.load()
    if not chosen.allow_download:
        raise Forbidden("The operator has turned downloads off.")
    if not flask.request.is_json:  # Another site's page cannot send this type.
        raise MalformedError("body", "Send {} as application/json.")
    wanted = places.missing()

    def lines() -> Iterator[bytes]:
        for step in pull(wanted, chosen.data_dir):
            yield service.to_json({"source": step.source.title, "state": step.state, "text": step.describe()}) + b"\n"

    response = flask.Response(lines(), mimetype="application/x-ndjson", headers={"X-Accel-Buffering": "no"})
    if not _pulling.acquire(blocking=False):
        raise BusyError
    response.call_on_close(_pulling.release)
    return response
