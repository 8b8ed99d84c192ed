"""Programs written against the last release keep working, and the check that says so can fail."""

import json
import re
import runpy

import pytest

from epidash.cli import main
from tests.servers import ROOT

CHECK = runpy.run_path(str(ROOT / ".ci" / "released_names.py"))
SURFACE = json.loads((ROOT / "tests" / "fixtures" / "v1" / "surface.json").read_text())


def test_the_check_of_names_finds_each_kind_of_break_and_lets_additions_pass(tmp_path):
    edits = [
        ("epidash/settings.py", "def load(", "def read(", "epidash.settings.load"),
        ("epidash/settings.py", "    host: str\n", "    new: str\n    host: str\n", "Settings.__init__"),
        (
            "epidash/web/serving.py",
            "def serve(host: str | None = None,",
            "def serve(new=1, host=None,",
            "serving.serve",
        ),
        ("epidash/web/app.py", "warm_up: bool = True", "warm_up: bool = False", "app.create_app"),
        ("epidash/solver/work.py", "MAX_STEPS", "MOST_STEPS", "work.MAX_STEPS"),
        ("epidash/solver/integrator.py", "MINIMUM", "LEAST", "integrator.MINIMUM"),
        ("app.py", "server = app.server", "", "app.server"),
        ("epidash/cases/limits.py", "MAX_ROWS = 1_000_000", "MAX_ROWS = 2_000_000\nNEW = 1", None),
        ("epidash/cases/limits.py", "check_bytes(size: int", "check_bytes(size: int, new=1", None),
    ]
    for side in ("old", "new"):
        CHECK["unpack_release"](tmp_path / side)
    for name, old, new, _ in edits:
        file = tmp_path / "new" / name
        assert old in file.read_text(encoding="utf-8")
        file.write_text(file.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
    found = "\n".join(CHECK["breakages"](tmp_path / "old", tmp_path / "new"))
    assert [name for *_, name in edits if name and f"{name}:" not in found] == []
    assert "limits" not in found


def test_released_routes_are_there(client):
    routes = {f"{method} {rule.rule}" for rule in client.application.url_map.iter_rules() for method in rule.methods}
    assert set(SURFACE["routes"]) <= routes


@pytest.mark.parametrize("command", SURFACE["flags"])
def test_released_flags_are_there(command, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([*command.split(), "--help"])
    assert set(SURFACE["flags"][command]) <= set(re.findall(r"(?<![\w-])--?[\w-]+", capsys.readouterr().out))
