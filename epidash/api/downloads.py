"""`/download/timing.csv?v=1&…`: a page's link as a file."""

import re
from contextlib import nullcontext
from urllib.parse import quote

import flask

from epidash import service
from epidash.models import registry
from epidash.models.scenario import Scenario
from epidash.ui import catalogue, exports
from epidash.ui.state import open_link

blueprint = flask.Blueprint("downloads", __name__)

_FORMATS = {
    "csv": (exports.to_csv, "text/csv"),
    "xlsx": (exports.to_workbook, "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
    "json": (exports.to_scenario_file, "application/json"),
}


@blueprint.get("/download/<name>.<any(csv, xlsx, json):kind>")
def _download(name: str, kind: str) -> flask.Response:
    model = registry.get(name)
    state, problems = open_link(catalogue.find(name), flask.request.query_string.decode(errors="replace"))
    if problems:
        raise problems[0]
    write, mimetype = _FORMATS[kind]
    with service.heavy_turn() if kind == "xlsx" else nullcontext():
        content = write(Scenario(model, state.params, state.view.name), state.view)
    stem = re.sub(r"[\W_]+", "-", state.view.name).strip("-") or name
    disposition = f"attachment; filename=\"{name}.{kind}\"; filename*=UTF-8''{quote(stem)}.{kind}"
    return flask.Response(content, mimetype=mimetype, headers={"Content-Disposition": disposition})
