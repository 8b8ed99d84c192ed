"""The routes, their refusals, and Dash's own."""

import json
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from epidash import service
from epidash.models import registry
from epidash.ui import catalogue
from epidash.web.app import create_app

JSON = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.text(st.characters(), max_size=8),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=5), inner, max_size=3),
    max_leaves=6,
)


def scenario(model="timing", **params):
    return {"version": 1, "model": model, "params": params}


def callback(value, lane="main", given="ask", wanted="reply"):
    return {
        "output": f"{lane}.{wanted}",
        "outputs": {"id": lane, "property": wanted},
        "inputs": [{"id": "address" if lane == "page" else lane, "property": given, "value": value}],
        "changedPropIds": [],
    }


def post(client, path, body):
    """As raw JSON, so that NaN and lone surrogates get through."""
    return client.post(path, data=json.dumps(body), content_type="application/json")


def assert_sound(response):
    body = json.loads(response.data, parse_constant=pytest.fail)
    assert response.status_code in (200, 400, 413, 422)
    assert response.status_code == 200 or (body["error"]["message"] and "field" in body["error"])


def test_run_spells_out_the_scenario_and_gives_a_row_a_day(client):
    body = client.post("/api/v1/run", json=scenario(t_start=120.5)).json
    assert list(body) == ["scenario", "summary", "series", "warnings"]
    assert body["scenario"]["params"].keys() == registry.get("timing").params.model_fields.keys()
    assert body["series"]["t"] == list(range(401))
    assert client.post("/api/v1/run", json=body["scenario"]).json == body


def test_models_lists_schemas_presets_and_analyses(client):
    models = client.get("/api/v1/models").json["models"]
    assert tuple(models) == registry.NAMES
    start = models["timing"]["parameters"]["properties"]["t_start"]
    assert (start["default"], start["minimum"], start["maximum"], start["unit"]) == (110, 0, 3650, "day")
    for name, model in models.items():
        assert {"uncertainty", "sensitivity"} < model["analyses"].keys()
        assert ("burden" in model["analyses"]) == (name != "custom")  # A typed model need not have infections.
        assert client.post("/api/v1/run", json=model["presets"][0]["scenario"]).status_code == 200


@pytest.mark.parametrize(
    ("body", "field"),
    [
        (scenario(q=1.5), "q"),
        (scenario(q=math.nan), "q"),
        (scenario(days=math.inf), "days"),
        (scenario(days=10**400), "days"),
        (scenario(days=True), "days"),
        (scenario(days="400"), "days"),
        (scenario(period=-1), "period"),
        (scenario(t_end=100), "t_end"),
        (scenario(initial_exposed=4e6), "initial_exposed"),
        (scenario(t_strat=1), "t_strat"),
        (scenario(strategy="curfew"), "strategy"),
        (scenario(start_date="2020-02-30"), "start_date"),
        (scenario(start_date=5), "start_date"),
        (scenario(measures=[{"start": 5, "end": 1, "q": 1}]), "measures.0.end"),
        (scenario(measures=[{"start": 5, "q": 1}]), "measures.0.end"),
        (scenario(measures=[{"start": 0, "end": 1, "q": 1}] * 21), "measures"),
        (scenario("stages", stages=[{"share": 0.5, "r": 2, "infectious_days": 3}]), "stages"),
        (scenario("sir"), "model"),
        ({**scenario(), "version": 2}, "version"),
        ({"model": "timing"}, "version"),
        ({**scenario(), "parms": {}}, "parms"),
        ({**scenario(), "params": []}, "params"),
        ([], "scenario"),
    ],
)
def test_a_refusal_names_its_field(client, body, field):
    response = post(client, "/api/v1/run", body)
    assert (response.status_code, response.json["error"]["field"]) == (422, field)
    assert response.json["error"]["message"].startswith(f"{field}: ")


@pytest.mark.parametrize(
    "path", ["/api/v1/run", "/api/v1/analyses/start_sweep", "/api/v1/scenario", "/_dash-update-component"]
)
@pytest.mark.parametrize(
    ("body", "status"),
    [
        (b"", 400),
        (b'{"version": 1,', 400),
        (b"[" * 100_000, 400),
        (b"\xff\x00\xfe", 400),
        (b"9" * 9000, 400),
        (b" " * 2**21, 413),
    ],
    ids=["empty", "cut short", "deep", "binary", "long number", "large"],
)
def test_broken_bodies_are_refused(client, path, body, status):
    response = client.post(path, data=body, content_type="application/json")
    assert response.status_code == status and response.json["error"]["message"]


def test_analysis_refusals(client):
    def field(name, **options):
        return client.post(f"/api/v1/analyses/{name}", json={"scenario": scenario(), "options": options}).json["error"][
            "field"
        ]

    assert field("nonsense") == "analysis"
    assert field("start_sweep", points=10**6) == "points"
    assert field("start_sweep", start=50, stop=10) == "stop"
    assert field("start_sweep", pionts=5) == "pionts"


def test_work_past_the_limit_is_refused(client):
    stiff = scenario(
        strategy="regulated", period=0.5, infectious_days=0.1, incubation_days=0.1, days=3650, population=1e10
    )
    response = client.post(
        "/api/v1/analyses/start_sweep", json={"scenario": stiff, "options": {"stop": 4, "points": 2000}}
    )
    assert response.status_code == 422 and "more calculation" in response.json["error"]["message"]


def test_wrong_addresses(client):
    assert client.get("/api/v1/run").status_code == 405
    assert client.get("/api/v1/nothing").status_code == client.post("/api/v1/nothing").status_code == 404
    assert client.get("/nothing").status_code == 404
    assert client.get("/timing/?v=1&q=0.2").location == "/timing?v=1&q=0.2"
    assert client.get("/_dash-component-suites/dash/nothing.js").status_code in (400, 404)


def test_a_fault_of_ours_shows_no_trace_and_logs_no_input(monkeypatch, caplog):
    monkeypatch.setattr(service, "report", lambda scenario: int(scenario.name))
    response = (
        create_app(warm_up=False).server.test_client().post("/api/v1/run", json={**scenario(), "name": "private"})
    )
    assert response.status_code == 500 and "File" not in response.text
    assert "ValueError" in caplog.text and "private" not in caplog.text + response.text


@given(st.data(), JSON)
def test_any_value_in_a_scenario_gives_a_result_or_a_refusal(client, data, value):
    model = data.draw(st.sampled_from(registry.NAMES))
    key = data.draw(st.sampled_from(list(registry.get(model).params.model_fields)) | st.text(st.characters()))
    assert_sound(post(client, "/api/v1/run", {**scenario(model), "params": {key: value}}))
    assert_sound(
        post(client, "/api/v1/run", {**scenario(model), data.draw(st.sampled_from([*scenario(), "name"])): value})
    )


@given(st.data(), JSON)
def test_any_value_in_a_callback_gives_a_reply_or_a_refusal(client, data, value):
    page = catalogue.find(data.draw(st.sampled_from(list(catalogue.pages()))))
    name = data.draw(st.sampled_from(list(page.params.model_fields)))
    part = data.draw(st.sampled_from(["page", "params", "view", "options", "pins", "extra", "panels", "click"]))
    bodies = [
        callback({"page": page.name, part: value}),
        callback({"page": page.name, "params": {name: value}}),
        callback(value, "page", "value", "children"),
        {**callback({"page": "timing"}), data.draw(st.sampled_from([*callback(None), "state"])): value},
    ]
    for body in bodies:
        assert_sound(post(client, "/_dash-update-component", body))
