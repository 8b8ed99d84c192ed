"""`/download/timing.csv?v=1&…`: a page's link as a file."""

import re
from contextlib import nullcontext
from urllib.parse import quote

import flask

from epidash import service
from epidash.models.custom._script import script
from epidash.ui import exports
from epidash.ui.state import scenario_of

blueprint = flask.Blueprint("downloads", __name__)

_FORMATS = {
    "csv": (exports.to_csv, "text/csv"),
    "xlsx": (exports.to_workbook, "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
    "json": (exports.to_scenario_file, "application/json"),
    "py": (lambda scenario, _: script(scenario.params).encode(), "text/x-python"),
}


@blueprint.get("/download/custom.py", defaults={"name": "custom", "kind": "py"})
@blueprint.get("/download/<name>.<any(csv, xlsx, json):kind>")
def _download(name: str, kind: str) -> flask.Response:
    scenario, view = scenario_of(f"{name}?{flask.request.query_string.decode(errors='replace')}")
    write, mimetype = _FORMATS[kind]
    with service.heavy_turn() if kind == "xlsx" else nullcontext():
        content = write(scenario, view)
    stem = re.sub(r"[\W_]+", "-", scenario.name).strip("-") or name
    disposition = f"attachment; filename=\"{scenario.model.name}.{kind}\"; filename*=UTF-8''{quote(stem)}.{kind}"
    return flask.Response(content, mimetype=mimetype, headers={"Content-Disposition": disposition})
