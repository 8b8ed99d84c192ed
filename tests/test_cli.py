"""The command line and the Python interface."""

import json
import subprocess
import sys

import pytest

import epidash
from epidash.cli import main
from tests.servers import ROOT


def test_run_prints_what_the_api_gives(tmp_path, capsys, client):
    scenario = {"version": 1, "model": "timing", "params": {"t_start": 120}}
    (tmp_path / "plan.json").write_text(json.dumps(scenario))
    assert main(["run", str(tmp_path / "plan.json")]) == 0
    assert json.loads(capsys.readouterr().out) == client.post("/api/v1/run", json=scenario).json


@pytest.mark.parametrize(
    ("content", "said"),
    [(None, "Cannot read"), ("{", "not valid JSON"), ('{"version": 1, "model": "timing", "params": {"q": 2}}', "q: ")],
)
def test_a_refusal_exits_with_2(tmp_path, capsys, content, said):
    if content:
        (tmp_path / "plan.json").write_text(content)
    assert main(["run", str(tmp_path / "plan.json")]) == 2
    assert said in capsys.readouterr().err


def test_a_bad_setting_is_named(monkeypatch, capsys):
    monkeypatch.setenv("PORT", "eighty")
    assert main(["serve"]) == 2
    assert "PORT must be a whole number" in capsys.readouterr().err


def test_the_library_does_not_import_dash():
    code = "import sys, epidash; epidash.run('timing').series.S; print({'dash', 'flask', 'plotly'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True) == "set()\n"


def test_changing_a_result_leaves_the_cache_alone():
    result = epidash.run("timing")
    result.series.loc[0, "S"] = result.summary["r0"] = -1
    again = epidash.run("timing")
    assert again.series["S"][0] > 0.99 and again.summary["r0"] == pytest.approx(1.8363)
