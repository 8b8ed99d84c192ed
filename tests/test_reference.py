"""The reference cases, computed with SciPy's DOP853 at rtol 1e-11, through the API."""

import json
from pathlib import Path

import pytest

CASES = json.loads((Path(__file__).parent / "cases.json").read_text())
DAYS = {"peak_day", "day", "extinct_day", "control_start", "control_end", "control_days"}


def assert_agrees(found, expected, key=""):
    if isinstance(expected, dict):
        for name, value in expected.items():
            assert_agrees(found[name], value, name)
    elif isinstance(expected, list):
        assert len(found) == len(expected), key
        for one, other in zip(found, expected, strict=True):
            assert_agrees(one, other, key)
    elif isinstance(expected, float):
        assert found == (pytest.approx(expected, abs=0.02) if key in DAYS else pytest.approx(expected, 1e-5, 1e-10)), (
            key
        )
    else:
        assert found == expected and type(found) is type(expected), key


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case['scenario']['model']}: {case['name']}")
def test_case_agrees(client, case):
    assert_agrees(client.post("/api/v1/run", json=case["scenario"]).json["summary"], case["summary"])
