"""Seeded texts, from nearly right to noise: each gives a result or a refusal. FUZZ=100000 makes the long run."""

import json
import os
import random
import re
from collections import Counter
from itertools import islice

import pytest

from epidash import service
from epidash.errors import InputError
from epidash.models.model import simulate
from epidash.solver import work
from epidash.ui import catalogue, replies
from tests.custom.helpers import PRESETS, scenario

COUNT = int(os.environ.get("FUZZ", 1500))
EXAMPLES = [scenario(**params).params.text for params in PRESETS.values()]
NUMBERS = ["0", "1", "2", "0.5", "3", "100", "1e-300", "1e300", "1e30", "1e-9", "-1", "1e999"]
PIECES = [
    *NUMBERS, *"SIRNt_βπ²⁻½→×−·()+-*/^;:=,.#$'\"<>{}[]\\`% \t\n\r\x00\x0b\x85\u2028\ufeff\u202e\ud800😀٣ªﷺ",
    "->", ":=", "=>", "//", "**", "beta", "time", "pi", "exp(", "ln(", "min(", "sqrt(", "model", "end", "nan", "inf",
    "__class__", "<b>", "_{", "(" * 60, "^2" * 60, "+S" * 200, "x" * 70,
]  # fmt: skip


def formula(rng, names, depth):
    if depth == 0 or rng.random() < 0.2:
        return rng.choice(names if rng.random() < 0.7 else NUMBERS[:-1])
    a, b = (formula(rng, names, depth - 1) for _ in "ab")
    call = rng.choice(["exp", "ln", "sqrt", "sin", "cos", "abs", "-"])
    return rng.choice(
        [f"({a} {sign} {b})" for sign in "+-***/^"] + [f"{call}({a})", f"min({a}, {b})", f"max({a}, {b})"]
    )


def grammatical(rng):
    sides = ["", "S", "I", "R", "2 I", "S + I", "0.5 R"]
    names = ["S", "I", "R", "a", "b", "time"]
    lines = [
        f"{rng.choice(sides)} -> {rng.choice(sides)}; {formula(rng, [*names, 'N'], 3)}"
        for _ in range(rng.randint(1, 4))
    ]
    lines += [f"{name} = {rng.choice(NUMBERS[: rng.choice([6, 11])])}" for name in names[:-1]]
    return "\n".join([*lines, f"N {rng.choice([':=', '='])} {formula(rng, names, 2)}"])


def mutated(rng):
    parts = re.findall(
        r"[\w.]+|\W", re.sub(" *#.*", "", text) if (text := rng.choice(EXAMPLES)) and rng.random() < 0.7 else text
    )
    for _ in range(rng.choice([1, 1, 2, 5])):
        at = rng.randrange(len(parts))
        parts[at : at + rng.randint(0, 2)] = [rng.choice(rng.choice([PIECES, parts, [""]]))]
    return "".join(parts)


def noise(rng):
    return "".join(rng.choices([*PIECES, chr(rng.randrange(0x110000))], k=rng.choice([3, 12, 80, 3000])))


def texts(seed):
    rng = random.Random(seed)
    while True:
        yield rng.choice([grammatical, mutated, mutated, noise])(rng)


def test_any_text_gives_a_run_or_a_refusal():
    outcomes = Counter()
    for text in islice(texts(0), COUNT):
        try:
            with work.limit(6000):  # A stiff text meets the same code as at the whole limit, only sooner.
                case = scenario(text, days=12, infected="I" if len(text) % 2 else "")
                json.dumps(simulate(case.model, case.params).summary, allow_nan=False)
            outcomes["ran"] += 1
        except InputError as error:
            assert len(error.reason.encode()) < 600 and error.reason[-1] in ".?", ascii(text)
            outcomes["refused"] += 1
        except Exception:
            pytest.fail(ascii(text))
    print(outcomes)
    assert min(outcomes["ran"], outcomes["refused"]) > COUNT / 20


def test_any_text_gives_a_page_and_an_api_reply(client, monkeypatch):
    monkeypatch.setattr(work, "MAX_STEPS", 40_000)
    few = {"runs": 4}
    options = {"chance": few, "uncertainty": few, "sensitivity": few, "sweep": {"points": 3}, "r0": {"points": 3}}
    panels, drawn = [panel.id for panel in catalogue.find("custom").panels], Counter()
    for text in islice(texts(1), max(150, COUNT // 25)):
        print(ascii(text[:400]))
        ask = {"page": "custom", "params": {"text": text, "days": 12}, "options": options}
        reply = replies.reply(ask)
        for panel in panels if "answer" in reply else []:
            reply = replies.reply({**ask, "panels": [panel]}, slow_lane=True)
            drawn[panel] += "content" in reply.get("panels", {}).get(panel, {})
        service.to_json(reply)
        with work.limit(40_000):
            status = client.post(
                "/api/v1/run", json={"version": 1, "model": "custom", "params": ask["params"]}
            ).status_code
        assert status in (200, 400, 422)
    assert all(drawn[panel] for panel in panels if panel != "start")
