"""“How this model works”."""

from epidash.ui.diagram import Box, Diagram
from epidash.ui.page import About

ABOUT = About(
    [
        "F = f(t)/n · (β_{e}E + β_{i}I + β_{a}A) S",
        "S′ = Λ − F − dS",
        "E′ = F − (a_{i} + a_{a} + d) E",
        "I′ = a_{i}E − (γ_{i} + μ + d) I",
        "A′ = a_{a}E − (γ_{a} + d) A",
        "R′ = γ_{i}I + γ_{a}A − dR",
        "D′ = μI",
        "R_{0} = [β_{e} + a_{i}β_{i}/(γ_{i} + μ + d) + a_{a}β_{a}/(γ_{a} + d)] / [n (a_{i} + a_{a} + d)]",
    ],
    "These are the equations of SEAIR. F is new infections a day. Contacts f(t) are f_{0} until day t_{1}, f_{1} until "
    "day t_{2}, then f_{2}. R_{0} is how many people a case infects at normal contacts while nobody is immune, and "
    "R(t) = f(t) R_{0}. In SEIR, a_{a} = 0. In SEEAIR, the newly infected first enter a latent stage, "
    "E_{0}′ = F − (ℓ + d) E_{0}; then ℓE_{0} enters E in place of F, and R_{0} is multiplied by ℓ/(ℓ + d). SEEIR has "
    "that stage too, but no A: a_{a}E goes straight to R.",
    Diagram(
        {
            "S": Box("S", "Susceptible", 0, 0.6),
            "E": Box("E", "Incubating", 1, 0.6),
            "A": Box("A", "Carriers", 2.05, 0),
            "I": Box("I", "With symptoms", 2.05, 1.2),
            "R": Box("R", "Recovered", 3.1, 0),
            "deaths": Box("D", "Died of it", 3.1, 1.2),
        },
        [
            ("S", "E", "F"), ("E", "A", "aₐ"), ("E", "I", "aᵢ"), ("A", "R", "γₐ"), ("I", "R", "γᵢ"),
            ("I", "deaths", "μ"),
        ],
    ),
    [
        "A wave is a peak in the number of ill people that reaches at least 1% of the highest.",
        "Groups are equal, are seeded alike and never meet. Lost contacts are not made up within one's own group.",
        "Contacts change at once, where the paper smooths the steps. Recovery gives immunity for life.",
        "People are counted in fractions, so the infection never dies out by chance.",
    ],
    "G. Oliveira, medRxiv 10.1101/2020.04.14.20065128. Our copy lacks its displayed equations. SEIR and SEAIR "
    "reproduce its reproduction numbers and examples; **SEEIR, SEEAIR and births are rebuilt from its prose**.",
    notes=[
        "The default rates are the paper's. They are illustrative, and far faster than a real disease's: for a "
        "realistic pace, choose the example “A disease like COVID-19”.",
        "One peak is guaranteed, without births, in SEIR if R(t) < 1 at all times. In SEAIR it takes "
        "γ_{a} ≥ γ_{i} + μ, a_{i}A(0) ≤ a_{a}I(0) and, at all times, "
        "f/n · [β_{e} + (a_{i}β_{i} + a_{a}β_{a})/(γ_{i} + μ)]/(a_{i} + a_{a}) < 1. These conditions are sufficient, "
        "not necessary.",
        "The running test is S·R(t) in SEIR. In SEAIR it is the paper's Remark 6, "
        "f/n · S [β_{e} + a_{i}(β_{i} + β_{a}A/I)/(γ_{i} + μ)]/(a_{i} + a_{a}), whose A/I a survey could measure.",
    ],
)  # fmt: skip
