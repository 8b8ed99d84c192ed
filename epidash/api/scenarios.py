"""Routes for models, runs and analyses."""

from functools import cache
from typing import Any

import flask

from epidash import service
from epidash.analyses.registry import analyses_of
from epidash.api.transport import json_response, read_body, read_json
from epidash.models import links, registry
from epidash.models.checking import check_keys
from epidash.models.model import COMMON_SERIES
from epidash.models.scenario import MAX_FILE_BYTES, VERSION, Scenario

blueprint = flask.Blueprint("scenarios", __name__)


@blueprint.get("/healthz")
def _health() -> flask.Response:
    """The app is warmed up before it serves, so an answer means that the solver is ready."""
    return json_response({"status": "ok"})


@blueprint.get("/api/v1/models")
def _models() -> flask.Response:
    return json_response({"version": VERSION, "models": {name: _describe(name) for name in registry.NAMES}})


@blueprint.post("/api/v1/run")
def _run() -> flask.Response:
    return json_response(service.report(Scenario.from_document(read_json())))


@blueprint.post("/api/v1/analyses/<name>")
def _analyse(name: str) -> flask.Response:
    body = check_keys(read_json(), ("scenario", "options"), "body")
    scenario = Scenario.from_document(body.get("scenario"))
    return json_response(service.analyse_json(name, scenario, body.get("options")))


@blueprint.post("/api/v1/scenario")
def _check_file() -> flask.Response:
    scenario = Scenario.from_file(read_body(MAX_FILE_BYTES, "file"))
    return json_response({"scenario": scenario.document(), "link": links.to_link(scenario)})


@cache
def _describe(name: str) -> dict[str, Any]:
    model = registry.get(name)
    return {
        "name": name,
        "parameters": model.params.model_json_schema(),
        "series": {**model.series, **COMMON_SERIES},
        "presets": [
            {
                "key": preset.key,
                "label": preset.label,
                "note": preset.note,
                "scenario": Scenario.of(name, preset.params).document(),
                "compare": preset.compare,
            }
            for preset in model.presets
        ],
        "analyses": {
            key: {"description": analysis.description, "options": analysis.options.model_json_schema()}
            for key, analysis in analyses_of(name).items()
        },
    }
