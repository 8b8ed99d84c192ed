import json
from pathlib import Path

import pytest

from epidash import service
from epidash.errors import InputError
from epidash.models.custom import MODEL
from epidash.models.scenario import Scenario

PRESETS = {preset.key: dict(preset.params) for preset in MODEL.presets}


def scenario(text=None, **params):
    return Scenario.of("custom", params if text is None else {"text": text, **params})


def run(text=None, **params):
    return service.run(scenario(text, **params))


def refusal(text=None, **params):
    with pytest.raises(InputError) as caught:
        run(text, **params)
    return caught.value


def public_cases(name):
    """Parameters for a test, from public data that is not in the repository."""
    path = Path(__file__).parents[3] / "shared" / "reference" / name
    if not path.exists():
        return [pytest.param(None, marks=pytest.mark.skip(reason=f"Needs ../shared/reference/{name}."))]
    return [pytest.param(case, id=case["name"].partition(":")[0]) for case in json.loads(path.read_text("utf-8"))]
