"""Each use of something that Dash does not promise. Run these, and the browser tests, before allowing a newer Dash."""

import json
import re
import subprocess
import tomllib
from importlib import metadata

import dash
import pytest
from packaging.requirements import Requirement
from packaging.version import Version

from benchmarks import _moves
from epidash.ui import catalogue
from epidash.ui.layout import _Widget
from epidash.web import _dash
from epidash.web.app import create_app
from tests.servers import ROOT, node

PLACES = {
    "_dash-update-component": {"assets/dash.js", "epidash/web/_dash.py"},
    "_dash-loading": {"assets/base.css"},
    "deps/polyfill": {"epidash/web/_dash.py"},
    "<path:path>": {"epidash/web/_dash.py"},
    "_prop_names": {"epidash/ui/layout.py"},
    "_dash-": {"assets/dash.js", "assets/base.css", "epidash/web/_dash.py"},
    "dash._": set(),
}


def test_each_use_stays_in_its_place():
    files = [*ROOT.glob("assets/*.[cj]s*"), *ROOT.glob("epidash/**/*.py"), *ROOT.glob("epidash/**/*.html")]
    texts = {file.relative_to(ROOT).as_posix(): file.read_text(encoding="utf-8") for file in files}
    for use, places in PLACES.items():
        assert {name for name, text in texts.items() if re.search(rf"(?<!epi){re.escape(use)}", text)} == places, use


def test_only_the_tested_minor_version_is_allowed():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    (bound,) = (each.specifier for each in map(Requirement, project["dependencies"]) if each.name == "dash")
    major, minor, *_ = Version(metadata.version("dash")).release
    assert [f"{major}.{minor + step}" in bound for step in (-1, 0, 1)] == [False, True, False]


def test_the_callback_request_that_dash_js_builds(client):
    """In a browser as old as Safari 15, which has no AbortSignal.timeout."""
    script = """
        globalThis.window = globalThis;
        delete AbortSignal.timeout;
        globalThis.fetch = async (path, { body }) => console.log(JSON.stringify([path, JSON.parse(body)]));
        require("./assets/dash.js");
        epidash.call("main", { page: "timing" });
    """
    path, body = json.loads(subprocess.check_output([node(), "-e", script], cwd=ROOT))
    assert f"/{path}" == _dash.CALLBACK_PATH and path.startswith(_dash.OWN_PATHS[1:]) and _dash.is_callback(body)
    assert client.post(f"/{path}", json=body).json["response"]["main"]["reply"]["answer"]


@pytest.mark.parametrize("lane", ["main", "slow"])
@pytest.mark.parametrize("page", ["timing", "outbreak", "threshold"])
def test_the_reply_that_is_given_without_dashs_dispatch(client, lane, page):
    ask = {"page": page, "panels": [panel.id for panel in catalogue.find(page).panels[:2]]}
    body = {
        "output": f"{lane}.reply",
        "outputs": {"id": lane, "property": "reply"},
        "inputs": [{"id": lane, "property": "ask", "value": ask}],
    }
    as_dash_sends_it = body | {"changedPropIds": [f"{lane}.ask"]}
    assert _dash.lane_called(body, [lane]) == (lane, ask) and not _dash.lane_called(as_dash_sends_it, [lane])
    ours, dashs = (client.post(_dash.CALLBACK_PATH, json=each) for each in (body, as_dash_sends_it))
    assert ours.json["response"][lane]["reply"]["panels"] and ours.json == dashs.json
    assert set(ours.headers.keys()) == set(dashs.headers.keys())


def test_a_login_added_to_the_server_also_guards_the_lanes():
    server = create_app(warm_up=False).server
    server.before_request(lambda: ("Log in first.", 401))
    assert server.test_client().post(_dash.CALLBACK_PATH, json=_moves.timing()).status_code == 401


def test_the_polyfill_that_is_left_out(client):
    plain = dash.Dash()
    plain.layout = dash.html.Div()
    assert "polyfill" in plain.server.test_client().get("/").text
    assert "polyfill" not in client.get("/timing").text


def test_the_name_of_the_catch_all_route(client):
    assert client.application.url_map.bind("").match("/any/where")[0] == _dash.CATCH_ALL_ENDPOINT


def test_components_made_without_dashs_generator():
    assert _Widget("Panel", name="a").to_plotly_json() == {
        "namespace": "epidash",
        "type": "Panel",
        "props": {"name": "a"},
    }


def test_the_class_of_the_loading_message(client):
    assert 'class="_dash-loading"' in client.get("/timing").text


@pytest.mark.filterwarnings("ignore")
def test_set_up_is_finished_before_any_request_and_leaves_debug_mode_possible(monkeypatch):
    monkeypatch.setattr("epidash.service.warm_up", lambda: None)
    app = create_app()
    assert app.registered_paths
    monkeypatch.setattr(app.server, "run", lambda **_: None)
    app.run(debug=True, dev_tools_hot_reload=False)
    visitor = app.server.test_client()
    assert visitor.get("/timing").status_code == 200
    assert visitor.post("/api/v1/run", json={"version": 1, "model": "timing", "params": {"q": 9}}).status_code == 422
