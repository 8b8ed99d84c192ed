"""“How this model works”."""

from epidash.ui.diagram import Box, Diagram
from epidash.ui.page import About

ABOUT = About(
    [
        "F = u(t) (β_{a}I_{a} + β_{p}I_{p}) S",
        "S′ = −F",
        "E′ = F − σE",
        "I_{a}′ = ασE − (γ_{a} + r(t) ν_{a}) I_{a}",
        "I_{p}′ = (1 − α) σE − (γ_{p} + r(t) ν_{p}) I_{p}",
        "U_{a}′ = γ_{a}I_{a},  D_{a}′ = r(t) ν_{a}I_{a}",
        "U_{p}′ = γ_{p}I_{p},  D_{p}′ = r(t) ν_{p}I_{p}",
        "u(t) = 1 − (1 − u) w,  r(t) = r w",
        "w = 1 − exp(−(t − t_{on})/t_{w})",
        "R = αuβ_{a}/(γ_{a} + rν_{a}) + (1 − α) uβ_{p}/(γ_{p} + rν_{p})",
        "Tests a day: r(t) N at random, r(t) A C′ N by tracing",
        "Final size x: 1 − x = exp(−Rx)",
        "Peak ≈ σ/(γ + σ) · (1 − (1 + ln R)/R), after ln(N)/μ days",
        "Days to die out ≈ ln(peak in people)/|μ|",
    ],
    "F is new infections a day. The infectious are I_{a} + I_{p}, and the confirmed are C = D_{a} + D_{p} + U_{p}. "
    "w is how far the measures have taken effect; it is 0 before they start and after they end. R is how many people "
    "a case infects while nobody is immune, μ the rate at which cases then grow or fall, and 1/γ the mean time for "
    "which a case is at large.",
    Diagram(
        {
            "S": Box("S", "Susceptible", 0, 1),
            "E": Box("E", "Incubating", 0.9, 1),
            "I_a": Box("I_{a}", "No symptoms", 1.9, 0.25),
            "I_p": Box("I_{p}", "Before symptoms", 1.9, 1.75),
            "U_a": Box("U_{a}", "Unnoticed", 3.1, 0),
            "D_a": Box("D_{a}", "Found by a test", 3.1, 1),
            "D_p": Box("D_{p}", "Found by a test", 3.1, 2),
            "U_p": Box("U_{p}", "Fell ill", 3.1, 3),
        },
        [
            ("S", "E", "F"),
            ("E", "I_a", "ασ"),
            ("E", "I_p", "(1 − α)σ"),
            ("I_a", "U_a", "γ_{a}"),
            ("I_a", "D_a", "rν_{a}"),
            ("I_p", "D_p", "rν_{p}"),
            ("I_p", "U_p", "γ_{p}"),
        ],
    ),
    [
        "Everyone mixes with everyone: there are no ages, households or regions.",
        "Recovery gives immunity for life. There are no births, deaths, vaccines or imported cases.",
        "Whoever is found by a test or falls ill infects nobody more. Tests cannot find the incubating.",
        "Tests never run short, and tracing assumes that every infectious person is among the contacts of new cases. "
        "Its count of tests is therefore a best case.",
        "Measures build up gradually, and stop at once.",
        "An outbreak counts as over when fewer than one person is incubating or infectious. People are counted in "
        "fractions, so the model can rebound from there.",
    ],
    "Das, Dhar, Goyal and Kundu, “Covid-19: an analysis of a modified SEIR model and a comparison of different "
    "intervention strategies”.",
    notes=[
        "The defaults are the paper's values for COVID-19 in 2020.",
    ],
)
