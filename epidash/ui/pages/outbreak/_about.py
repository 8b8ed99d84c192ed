"""The equations, diagram and assumptions."""

from epidash.ui.diagram import Box, Diagram
from epidash.ui.page import About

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
    Diagram(
        {
            "S": Box("S", "Susceptible", 0, 0.6),
            "E": Box("E", "Infected", 1, 0.6),
            "I": Box("I", "With symptoms", 2.1, 0),
            "A": Box("A", "No symptoms", 2.1, 1.2),
            "R": Box("R", "Immune, isolated", 3.1, 0.6),
        },
        [("S", "E", "λ"), ("E", "I", "(1 − χ)σ"), ("E", "A", "χσ"), ("I", "R", "γ + h"), ("A", "R", "γ + h")],
    ),
    [
        "People mix evenly within their age band, and change their ways only through the measures entered.",
        "Admissions and deaths follow infections after delays that vary from person to person.",
        "Beds taken by other patients stay taken. Patients in intensive care count among the beds.",
    ],
    "The equations are those of Figueiredo and Rocha Filho, with ages, vaccination and hospitals added. Each "
    "disease's sources stand under its name.",
)
