"""The routes for case counts: the fit, reading an upload, and downloading the public sources."""

import threading
from collections.abc import Iterator
from dataclasses import fields
from typing import Any

import flask
from werkzeug.exceptions import Forbidden

from epidash import service, settings
from epidash.analyses.fit.options import FitOptions
from epidash.api.transport import json_response, read_body, read_json
from epidash.cases import places, reader
from epidash.cases.choices import Account, Choices, QuestionError
from epidash.cases.counts import Counts
from epidash.cases.limits import MAX_BYTES
from epidash.cases.pull import pull
from epidash.errors import BusyError, InputError, MalformedError
from epidash.models.checking import check, check_keys
from epidash.service import fits

blueprint = flask.Blueprint("cases", __name__, url_prefix="/api/v1")

_pulling = threading.Lock()


@blueprint.post("/fit")
def _fit() -> flask.Response:
    body = dict(check_keys(read_json(), ("dates", "cases", *FitOptions.model_fields), "body"))
    counts = Counts.from_lists(body.pop("dates", None), body.pop("cases", None))
    return json_response(fits.report(counts, check(FitOptions, body)))


@blueprint.post("/read")
def _read() -> flask.Response:
    """The body is the file itself, as a form would be spooled to disk; the query holds the choices."""
    query = flask.request.args
    if flask.request.mimetype == "multipart/form-data":
        raise MalformedError("file", "Send the file itself as the body, not a form.")
    check_keys(query, [field.name for field in fields(Choices)], "query")
    texts = {name: text for name, text in query.items() if name != "where"}
    choices = Choices(where=Choices.pairs(query.getlist("where")), **texts)
    content, account = read_body(MAX_BYTES, "file"), Account()
    outcome: dict[str, Any]
    status = 200
    try:
        with service.heavy_turn():
            counts = reader.read(content, choices, account)
        outcome = {"summary": counts.describe(), "dates": counts.dates(), "cases": counts.values}
    except QuestionError as asked:
        outcome = {"question": asked.question}
    except InputError as error:
        outcome, status = {"error": {"field": error.field, "message": error.reason}}, error.status
    # Pairs, since a browser would put an object's numeric keys in another order.
    decisions = [{**vars(each), "options": list(each.options.items())} for each in account.decisions]
    return json_response({**outcome, **vars(account), "decisions": decisions}, status)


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
