"""“How this model works”."""

from epidash.ui.diagram import Box, Diagram
from epidash.ui.page import About

ABOUT = About(
    [
        "F = β (1 − v(I))^{2} S I",
        "S′ = −F + γR",
        "E′ = F − kE",
        "I′ = kE − αI",
        "R′ = αI − γR",
        "Tighten as cases fall: v(I) = v_{0} max(0, 1 − I/I_{max})",
        "Tighten as cases rise: v(I) = v_{0} I/(I + I_{h})",
        "R_{0} = β/α",
        "v̂(I) = 1 − 1/√(R_{0} (1 − cI))",
        "c = 1 + α/k + α/γ",
    ],
    "F is new infections a day, and v the share of people kept apart. R_{0} is how many people a case infects with no "
    "measures and nobody immune. v̂(I) is the strength that holds I people infectious for ever, so the endemic "
    "equilibria I* are where v(I) meets it. “No cases” is stable if v(0) is above v̂(0) = 1 − 1/√R_{0}. Where it is "
    "stable and an endemic level is too, a small outbreak dies while a large one lasts: the Allee effect.",
    Diagram(
        {
            "S": Box("S", "Susceptible", 0),
            "E": Box("E", "Incubating", 1),
            "I": Box("I", "Infectious", 2),
            "R": Box("R", "Immune", 3),
        },
        [("S", "E", "F"), ("E", "I", "k"), ("I", "R", "α"), ("R", "S", "γ")],
    ),
    [
        "Everyone mixes with everyone, and those kept apart are chosen at random, infected or not.",
        "The measures follow the true number infectious at once, with no delay in reporting or deciding.",
        "Immunity fades at a steady rate. There are no births, deaths, vaccines or variants.",
        "No cases are brought in from outside. Once measures are lifted, a single one could start it all again.",
        "As in the paper, it dies out when the infectious fall through 1 per 100,000 while “no cases” is stable. It "
        "is over, as on every page, when fewer than one person carries it.",
    ],
    "Mathematics 2023, 11, 2822.",
    notes=[
        "The defaults are the paper's made-up disease and country, with rates close to those of COVID-19.",
    ],
)
