"""The route that assets/strip.js asks for a paper's page on the user's outbreak, or on a disease of the table."""

from typing import Any

import flask

from epidash.api.transport import json_response, read_json
from epidash.errors import InputError
from epidash.models import registry
from epidash.models._diseases import DISEASES
from epidash.models.checking import check, check_keys, unknown
from epidash.models.params import ModelParams
from epidash.models.scenario import Scenario
from epidash.ui import catalogue
from epidash.ui.pages._paper import openings
from epidash.ui.state import open_link, scenario_of

blueprint = flask.Blueprint("openings", __name__)


@blueprint.post("/_opening/<model>")
def _opening(model: str) -> flask.Response:
    """The page's whole state. The body has `outbreak`, a link's query, or `disease` and `place`."""
    if model not in registry._PAPERS:
        raise unknown("model", model, registry._PAPERS, "paper's model")
    link = openings.link_for(_outbreak(read_json()), model)
    return json_response(open_link(catalogue.find(model), link.partition("?")[2])[0].to_json())


def _outbreak(asked: Any) -> Scenario:
    body = check_keys(asked, ("outbreak", "disease", "place"), "body")
    if "disease" not in body:
        if not isinstance(body.get("outbreak"), str):
            raise InputError("outbreak", "Give the query of an outbreak's link, or a disease.")
        return scenario_of(f"outbreak?{body['outbreak']}")[0]
    if not isinstance(body["disease"], str) or body["disease"] not in DISEASES:
        raise unknown("disease", body["disease"], DISEASES, "disease")
    place = check(ModelParams, body.get("place", {}), "place")
    return openings.from_the_table(body["disease"], place.population, place.start_date)
