"""The equations, diagram and assumptions."""

from dataclasses import replace

from epidash.flows._declaration import Declaration
from epidash.models.outbreak._flows import PEOPLE, Shape, declare
from epidash.ui._flow_diagram import diagram_of
from epidash.ui.page import About

_LABELS = {"S": "Susceptible", "E": "Infected", "I": "With symptoms", "A": "No symptoms", "R": "Immune, isolated"}
_RATES = {"infection": "λS", "vaccination": "uS", "recovery": "(γ + h) I", "silent recovery": "(γ + h) A"}


def _people_only() -> Declaration:
    """The model's flows, without the count of all infections."""
    whole = declare(Shape(waning=True, campaigns=1))
    flows = [replace(flow, gives={k: n for k, n in flow.gives.items() if k in PEOPLE}) for flow in whole.flows]
    return replace(whole, compartments=PEOPLE, flows=flows)


ABOUT = About(
    [
        "λ_{a} = β s(t) Σ_{b} C_{ab}(t) (I_{b} + ξA_{b})/n_{b} + m",
        "S′ = ωR − λS − uS",
        "E′ = λS − σE",
        "I′ = (1 − χ) σE − (γ + h_{I}) I",
        "A′ = χσE − (γ + h_{A}) A",
        "R′ = (γ + h_{I}) I + (γ + h_{A}) A + uS − ωR",
    ],
    "Each age band a has these equations, and a share n_{a} of the people. C holds the contacts between bands, less "
    "any cuts; s is the season, m the infections from outside, and β is set to give R0. 1/σ is the time until "
    "infectious, 1/γ the time infectious, and 1/ω the time immune. A share χ has no symptoms, and is ξ times as "
    "infectious. Isolation adds h, and vaccination u.",
    diagram_of(_people_only(), _LABELS, _RATES),
    [
        "People mix evenly within their age band, and change their ways only through the measures entered.",
        "Admissions and deaths follow infections after delays that vary from person to person.",
        "Beds taken by other patients stay taken. Patients in intensive care count among the beds.",
    ],
    "The equations are those of Figueiredo and Rocha Filho, with ages, vaccination and hospitals added. Each "
    "disease's sources stand under its name.",
)
