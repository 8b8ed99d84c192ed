"""What a browser sends when a slider moves to a value that nobody has used.

The slider is the disease's own, so that the run, its baseline and every sweep or option are all new.
"""

import random
from typing import Any

from epidash.models._diseases import DISEASES

PATH = "/_dash-update-component"
_MEASURES = [
    {"kind": "contacts", "start": 14, "end": 56, "cut": 0.3},
    {"kind": "isolate", "found_symptomatic": 0.4},
    {"kind": "vaccinate", "doses_per_day": 400_000, "order": "oldest_first"},
    {"kind": "trigger", "cut": 0.7, "on_cases": 20_000, "off_cases": 5000},
]
ITALY = DISEASES["covid19"].outbreak() | {
    "country": "ITA", "population": 60e6, "immune_share": 0.05, "cases_per_day": 2000, "beds": 190_000,
    "days": 365, "start_date": "2020-10-15", "options": [{"measures": [each]} for each in _MEASURES], "chosen": 1,
}  # fmt: skip
"""A country with four options of four kinds."""


def moved() -> dict[str, float]:
    return {"r_symptomatic": random.uniform(2.5, 4)}


def timing() -> dict[str, Any]:
    """With the time series and the two sweeps under it in view."""
    return _callback({"page": "timing", "params": moved(), "panels": ["course", "start", "length"]})


def outbreak() -> dict[str, Any]:
    """With the beds, the table and the reported cases in view."""
    params = ITALY | {"r0": random.uniform(2, 3)}
    return _callback({"page": "outbreak", "params": params, "panels": ["beds", "table", "cases"]})


def is_whole(reply: bytes) -> bool:
    return reply.count(b'"content"') == 3


def _callback(ask: dict[str, Any]) -> dict[str, Any]:
    inputs = [{"id": "main", "property": "ask", "value": ask}]
    return {"output": "main.reply", "outputs": {"id": "main", "property": "reply"}, "inputs": inputs}
