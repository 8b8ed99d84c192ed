"""Reading the notation, and writing it out again."""

import math
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from epidash.errors import InputError
from epidash.flows._notation import parse
from epidash.flows._notation_values import NoValueError, value_of, with_slopes
from epidash.flows._writing import equations, python
from epidash.models.custom._examples import SIR
from epidash.ui._flow_diagram import diagram_of
from tests.custom.helpers import PRESETS, refusal, run, scenario

FLOW = "A -> B; 1\n"
FORMULAS = st.recursive(
    st.sampled_from(["A", "B", "2", "0.5", "pi"]),
    lambda part: st.one_of(
        st.builds("{} {} {}".format, part, st.sampled_from("+-*/^"), part),
        st.builds("{}({})".format, st.sampled_from(["", "-", "exp", "ln", "sqrt", "sin", "cos", "abs"]), part),
        st.builds("{}({}, {})".format, st.sampled_from(["min", "max"]), part, part),
    ),
    max_leaves=7,
)


@pytest.mark.parametrize(
    ("formula", "value"),  # The first six are as Antimony 3.3 reads them.
    [("2^3^2", 512), ("-2^2", -4), ("2^-1", 0.5), ("2^-1^2", 0.5), ("8/2/2", 2), ("min(3, 2, 1)", 1),
     ("1 - 2 - 3", -4), ("2 * -3", -6), ("1e3 // a remark", 1000), (".5e−1", 0.05), ("10⁻² × 3²", 0.09),
     ("cos(π)", -1), ("6 ÷ 4", 1.5)],
)  # fmt: skip
def test_formulas_have_their_usual_value(formula, value):
    assert parse(f"{FLOW}x = {formula}").start()["x"] == pytest.approx(value)


def test_a_start_can_be_written_as_in_a_textbook():
    start = parse(f"{FLOW}A(0) = 99; B (0) = 100 - A").start()
    assert (start["A"], start["B"]) == (99, 1)


@given(FORMULAS)
@settings(max_examples=80)
def test_a_formula_means_what_python_makes_of_it_and_has_exact_slopes(text):
    formula, point = parse(f"A -> B; {text}").declaration.flows[0].rate, {"A": 1.3, "B": 0.7}
    try:
        value, slopes = with_slopes(formula, {name: (at, {name: 1.0}) for name, at in point.items()})
        near = [value_of(formula, point | {"A": 1.3 + step}) for step in (-1e-6, 0, 1e-6)]
    except NoValueError:
        return
    names = {**vars(math), "ln": math.log, "np": np, **point}
    assert value == pytest.approx(eval(text.replace("^", "**"), names))
    assert value == pytest.approx(eval(python(formula, str), names))
    left, right = np.diff(near) / 1e-6
    if abs(value) < 1e3 and abs(left - right) < 1e-4 and math.isfinite(slopes.get("A", 0)):
        assert slopes.get("A", 0) == pytest.approx((left + right) / 2, abs=1e-4)


def test_sides_names_and_wrappers():
    text = "model *m()\n J: 2 P + Q => 3R + Q; lambda * P; lambda = 2;\n -> P; J\n P = 4\nend"
    first, second = parse(text).declaration.flows
    assert (first.name, first.changes, second.changes) == ("J", {"P": -2, "R": 3}, {"P": 1})
    assert parse(text).start()["J"] == 8


def test_lines_come_in_any_order():
    usual = run(**PRESETS["seir"])
    turned = run(**PRESETS["seir"] | {"text": "\n".join(PRESETS["seir"]["text"].splitlines()[::-1])})
    assert turned.summary["r0"] == pytest.approx(usual.summary["r0"])
    assert turned.summary["final"] == pytest.approx(usual.summary["final"], rel=1e-6)


@pytest.mark.parametrize(
    "changes",
    [
        {"->": "→", "*": "×", "beta": "β", "\n": "\r\n", "# SIR": "\ufeff# SIR"},
        {"->": "–>", "*": "·", "; gamma": "; γ", " ": "\u00a0", "\n": "\r"},
        {"->": "\uf0e0", "beta *": "𝛽 *", "\n": "\v", "+ R": "+ R − 0\u200b"},
        {"->": "-->", " = ": "\t=\t", "\n": "  \u2028"},
    ],
)
def test_text_from_a_word_processor_reads_like_the_plain_one(changes):
    text = SIR
    for plain, fancy in changes.items():
        text = text.replace(plain, fancy)
    np.testing.assert_allclose(run(text).series["I"], run().series["I"], rtol=1e-12)
    params = scenario(text).params
    assert run(params.with_setting(params.parameter("beta", ""), 0.5), infected="I").summary["r0"] == pytest.approx(5)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("I -> R; gama * I", "`gama` has no value. Did you mean `gamma`?"),
        ("I -> R; Gamma * I", "Did you mean `gamma`?"),
        ("I -> R; γI", "Did you mean `gamma * I`?"),
        ("I -> R; t", "Did you mean `time`?"),
        ("I -> R; zzz", "such as `zzz = 1`"),
        ("I -> R", "needs a rate"),
        ("I -> R gamma * I", "Put a semicolon"),
        ("I -> R -> S; 1", "one arrow"),
        ("-> ; 1", "at least one side"),
        ("I + -> R; 1", "A compartment must follow `+`"),
        ("0 I -> R; 1", "must be above 0"),
        ("I -> R; gamma I", "A sign is missing between `gamma` and `I`"),
        ("I -> R; gamma * (I", "never closed"),
        ("I -> R; gamma * I)", "no `(`"),
        ("I -> R; gamma *", "missing after `*`"),
        ("I -> R; I**2", "power with `^`"),
        ("I -> R; log(I)", "Did you mean `ln`?"),
        ("I -> R; gamma(I)", "not a function"),
        ("I -> R; exp(0,5)", "takes one value"),
        ("I -> R; 0,5 * I", "Write numbers with a point"),
        ("I -> R; __import__('os')", "not a function"),
        ("I -> R; I.real", "`.` has no meaning"),
        ("I -> R; 1e999", "too large"),
        ("I -> t; 1", "cannot be called `t`"),
        ("I -> R; \x00", "U+0000"),
        ("I -> R; 1 # \ud800", "U+D800"),
        ("dI/dt = -gamma * I", "Write flows"),
        ("I' = -gamma * I", "Write flows"),
        ("A(5) = 3", "only for day 0"),
        ("A(0) =", "needs a value"),
        ("time = 3", "already has a meaning"),
        ("species S, I", "not part of this notation"),
        ("the recovery", "Begin a comment with `#`"),
        ("x := x + 1", "circular: `x` needs `x`"),
        ("x := y; y := z; z := x", "circular: `x` needs `y`, which needs `z`, which needs `x`"),
        ("x = 1 / R", "`x` divides by zero"),
        ("X := 1; X -> R; 1", "`X` is a compartment"),
        ("X = -1; X -> R; 1", "cannot start below zero"),
        ("x = " + "(" * 41 + "1" + ")" * 41, "at most 40 deep"),
        ("x = " + "-" * 5000 + "1", "at most 40 deep"),
        ("x = " + "1+" * 151 + "1", "at most 150 operations"),
        ("x" * 61 + " = 1", "at most 60 characters"),
        ("; ".join(f"X{n} -> ; 1" for n in range(100)), "at most 100 compartments"),
        ("+".join("ABCDEFGHJ") + " -> ; 1", "at most 8 compartments on each side"),
        ("I -> R; 1; " * 400, "at most 400 flows"),
        ("; ".join(f"x{n} = 1" for n in range(601)), "at most 600 values"),
    ],
    ids=lambda value: ascii(value[:24]),
)
def test_a_mistake_is_named_at_its_line(line, message):
    error = refusal(SIR.replace("I -> R; gamma * I", line))
    assert error.field == "text" and error.reason.startswith("line 3: ") and message in error.reason


@pytest.mark.parametrize(
    ("params", "field", "message"),
    [
        ({"text": SIR + "beta = 1"}, "text", "line 11: `beta` already has a value, on line 6"),
        ({"text": "# nothing"}, "text", "at least one flow"),
        ({"text": SIR + " " * 20_000}, "text", "The most allowed is 20,000"),
        ({"text": 5}, "text", "must be text"),
        ({"infected": "I, i"}, "infected", "no compartment called `i`. Did you mean `I`?"),
        ({"measures": [{"parameter": "N", "factor": 1, "start": 0}]}, "measures.0.parameter", "no parameter"),
        ({"measures": [{"parameter": "beta", "factor": 1, "start": 5, "end": 4}]}, "measures.0.end", "before it"),
    ],
)
def test_other_refusals_name_their_field(params, field, message):
    with pytest.raises(InputError, match=re.escape(message)) as caught:
        scenario(**params)
    assert caught.value.field == field


def test_a_text_at_every_limit_runs():
    chain = "\n".join(f"X{n % 100} -> X{(n + 1) % 100}; k599 * X{n % 100}" for n in range(400))
    values = "\n".join(f"k{n + 1}:=k{n}" for n in range(3, 599))
    text = f"{chain}\n{values}\nk3 = {'(' * 40}1{')' * 40} / 4\nX0 = {'1+' * 150}1"
    assert run(text, days=2).summary["final"]["X1"] == pytest.approx(151 * 2 * math.exp(-2))


def test_equations_follow_from_the_flows():
    assert equations(parse(SIR).declaration) == ["S′ = −β S I/N", "I′ = β S I/N − γ I", "R′ = γ I", "N = S + I + R"]
    text = "long: 2 P -> P2; k_on * P * (P - 1) / (2 * exp(-a^(b^2)))\nP2 -> ; a - (b - P2)\nk_on = 1; a = 1; b = 1"
    assert equations(parse(text).declaration) == [
        "P′ = −2 long", "P_{2}′ = long − (a − (b − P_{2}))", "long = k_{on} P (P − 1)/(2 exp(−a^{b^2}))",
    ]  # fmt: skip


@pytest.mark.parametrize("key", PRESETS)
def test_a_diagram_has_every_box_apart_and_every_arrow(key):
    declaration = scenario(**PRESETS[key]).params.typed.declaration
    diagram = diagram_of(declaration, {declaration.compartments[0]: "<script>"})
    for upright in (False, True):
        svg = ElementTree.fromstring(diagram.svg(upright))
        boxes = np.array([[float(box.get(at)) for at in ("x", "y", "width", "height")] for box in svg.iter("rect")])
        apart = (np.abs(boxes[:, None, :2] - boxes[None, :, :2]) > boxes[0, 2:]).any(axis=2)
        assert len(boxes) == len(declaration.compartments) and apart.sum() == len(boxes) * (len(boxes) - 1)
        assert len(svg.findall("g/path")) == len(declaration.flows)
        assert "<script>" in svg.itertext()
