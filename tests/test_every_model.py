"""What must hold for every model and its page. SWEEP=N tries N random scenarios in place of a quick few."""

import json
import os
import re

import numpy as np
import plotly.graph_objects as go
import pytest

from epidash import service
from epidash.analyses.registry import analyses_of
from epidash.errors import InputError, TooMuchWorkError
from epidash.models import links, registry
from epidash.models.model import COMMON_SERIES
from epidash.models.params import declarations
from epidash.models.scenario import Scenario
from epidash.ui import catalogue, replies
from epidash.ui.view import View
from tests.sampling import any_values, valid_values

pytestmark = pytest.mark.parametrize("name", registry._IN_SHARES)
SWEEP = int(os.environ.get("SWEEP", 0))
VIEWS = [{}, {"units": "percent", "scale": "log"}, {"units": "per100k", "time": "days"}]


def whole_page(name, params, view=None):
    """The answer and every panel, as the lanes fetch them."""
    ask = {"page": name, "params": params, "view": view or {}}
    reply = replies.reply(ask)
    for panel in reply.get("shown", []):
        reply["panels"] |= replies.reply({**ask, "panels": [panel]}, slow_lane=True)["panels"]
    return reply


def assert_reads_well(reply):
    contents = [{**panel.get("content", {}), "figures": []} for panel in reply["panels"].values()]
    words = json.dumps([reply["answer"], contents, reply.get("notice")], ensure_ascii=False)
    assert not re.findall(r".{0,60}(?:\b(?:nan|inf|NaN)\b|[a-z] None\b).{0,30}", words)


def test_every_parameter_is_declared_for_people(name):
    model = registry.get(name)
    assert declarations(model.params).keys() == model.params.model_fields.keys()
    assert not declarations(model.params).keys() & {*declarations(View), "v"}
    for key, declared in declarations(model.params).items():
        assert declared.label and declared.help, key
        if declared.kind in ("number", "whole"):
            assert declared.unit and declared.slider, key
            assert declared.low <= declared.slider[0] < declared.high, key


def test_presets_draw_valid_figures(name):
    seen = set()
    for index, preset in enumerate(registry.get(name).presets):
        view = {**VIEWS[index % 3], "overlay": preset.key}
        reply = whole_page(name, {**preset.params, "start_date": "2020-03-01" if index % 2 else None}, view)
        assert_reads_well(reply)
        for key, panel in reply["panels"].items():
            assert "content" in panel, (preset.key, key, panel)
            if (key, index % 2) not in seen:
                seen.add((key, index % 2))
                for figure in panel["content"]["figures"]:
                    assert go.Figure(figure).data


def test_lesson_steps_change_something_and_compute_their_numbers(name):
    lesson = catalogue.find(name).lesson
    assert 3 <= len(lesson) <= 5
    for number, step in enumerate(lesson, 1):
        assert Scenario.of(name, step.before).params != Scenario.of(name, step.after).params
        reply = replies.reply({"page": name, "params": step.after, "view": {"lesson": number, "reveal": True}})
        assert re.search(r"\d", reply["notice"])
        assert not step.panel or step.panel in reply["shown"]
        assert_reads_well(reply)


def test_a_longer_horizon_leaves_earlier_days_alone(name):
    for preset in registry.get(name).presets:
        scenario = Scenario.of(name, preset.params)
        short, long = (service.run(scenario.changed(days=days)).series for days in (25, 1000))
        for column, values in short.items():
            np.testing.assert_array_equal(values, long[column][:26], column)


def test_a_refresh_gives_the_same_page(name):
    service.clear_cache()
    first = service.to_json(whole_page(name, {}))
    service.clear_cache()
    assert service.to_json(whole_page(name, {})) == first


def test_any_allowed_scenario_gives_a_sound_run(name):
    model, rng = registry.get(name), np.random.default_rng(1)
    refused = 0
    for _ in range(count := 5 * SWEEP or 60):
        values = valid_values(model.params, rng)
        scenario = Scenario.of(name, values)
        assert links.from_link(links.to_link(scenario)).params == scenario.params
        try:
            run = service.run(scenario)
        except TooMuchWorkError:
            refused += 1
            continue
        json.dumps(run.summary, allow_nan=False)
        assert run.series.keys() >= COMMON_SERIES.keys()
        assert all(np.isfinite(column).all() and (column >= 0).all() for column in run.curve.values()), values
        assert (np.diff(run.series["t"]) > 0).all() and run.series["t"][-1] == scenario.params.days
        highest = run.curve["infectious"].max()
        assert highest == pytest.approx(run.summary["peak_infectious"], rel=1e-6, abs=1e-40), values
        if not (getattr(scenario.params, "birth_rate", 0) or getattr(scenario.params, "death_rate", 0)):
            people = sum(column for key, column in run.series.items() if key[0].isupper() or key == "deaths")
            np.testing.assert_allclose(people, 1, rtol=1e-7, err_msg=str(values))
    assert refused <= count // 20


def test_any_allowed_scenario_gives_a_page_or_a_refusal(name):
    rng = np.random.default_rng(2)
    for index in range(SWEEP or 4):
        values = valid_values(registry.get(name).params, rng)
        print(values)
        reply = whole_page(name, values, VIEWS[index % 3])
        if "error" in reply:
            assert reply["error"]["field"] == "days"
            continue
        assert_reads_well(reply)
        for panel in catalogue.find(name).panels:
            if panel.click:
                click = {"panel": panel.id, "x": 10 ** rng.uniform(-2, 2), "y": 10 ** rng.uniform(-2, 1)}
                assert replies.reply({"page": name, "params": values, "click": click}).keys() & {"patch", "error"}


def test_any_allowed_options_give_a_result_or_a_refusal(name):
    rng, results = np.random.default_rng(3), 0
    for key, analysis in analyses_of(name).items():
        for _ in range(SWEEP // 5 or 2):
            scenario = Scenario.of(name, valid_values(registry.get(name).params, rng))
            options = any_values(analysis.options, rng)
            print(key, scenario.params, options)
            try:
                results += bool(service.analyse(key, scenario, options))
            except InputError as error:
                assert error.field and error.reason.endswith(".")
    assert results >= len(analyses_of(name)) / 2


def test_what_an_analysis_ignores_cannot_change_it(name):
    model = registry.get(name)
    scenarios = [Scenario.of(name, preset.params) for preset in model.presets]
    for analysis in analyses_of(name).values():
        options = analysis.options(**analysis.warm_up)
        for index, key in enumerate(sorted(analysis.ignores)):
            scenario = scenarios[-1 - index % len(scenarios)]
            value = getattr(scenario.params, key)
            others = [getattr(other.params, key) for other in scenarios]
            others += [0.9 * value] if isinstance(value, float) else []
            for other in [other for other in others if other != value][-1:]:
                moved = Scenario(model, scenario.params.model_copy(update={key: other}))
                one, two = (service.to_json(analysis.compute(each, options)) for each in (scenario, moved))
                assert one == two, (analysis.name, key)
