"""`POST /api/v1/read`: a case file as new cases for each day, or a question about it."""

import itertools
from dataclasses import fields
from typing import Any

import flask

from epidash import service
from epidash.api.transport import json_response, read_body
from epidash.cases import reader
from epidash.cases.choices import Account, Choices, QuestionError
from epidash.cases.limits import MAX_BYTES
from epidash.errors import InputError, MalformedError
from epidash.models.checking import check_keys


def read() -> flask.Response:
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
        dates = counts.dates()
        unreported = list(itertools.compress(dates, counts.no_report))
        outcome = {"summary": counts.describe(), "dates": dates, "cases": counts.values, "unreported": unreported}
    except QuestionError as asked:
        outcome = {"question": asked.question}
    except InputError as error:
        outcome, status = {"error": {"field": error.field, "message": error.reason}}, error.status
    # Pairs, since a browser would put an object's numeric keys in another order.
    decisions = [{**vars(each), "options": list(each.options.items())} for each in account.decisions]
    return json_response({**outcome, **vars(account), "decisions": decisions}, status)
