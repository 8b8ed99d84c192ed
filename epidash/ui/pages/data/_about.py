"""The equations and assumptions behind the estimate."""

from epidash.ui.diagram import Box, Diagram
from epidash.ui.page import About

ABOUT = About(
    ["F = β (1 − v)^{2} S I", "S′ = −F + γR", "E′ = F − kE", "I′ = kE − αI", "R′ = αI − γR"],
    "F is new infections a day, and v the share of people kept apart, with one value a week. Reported cases are "
    "kE times the population and the share reported. R_{0} = β/α, and R(t) = R_{0} (1 − v)^{2} S.",
    Diagram(
        {
            "S": Box("S", "susceptible", 0),
            "E": Box("E", "exposed", 1),
            "I": Box("I", "infectious", 2),
            "R": Box("R", "immune", 3),
        },
        [("S", "E", "F"), ("E", "I", "k"), ("I", "R", "α"), ("R", "S", "γ")],
    ),
    [
        "There were no measures during the first rise. Its growth gives β, which then never changes.",
        "Every later change in transmission is put down to v. A more contagious variant or winter looks like weaker "
        "measures, vaccination or summer like stronger ones, and a change in testing like either.",
        "A fixed share of cases is reported, on the day that they become infectious. Real reports come later, "
        "so v lags behind the measures.",
        "Everyone mixes with everyone, and no cases are imported.",
        "Nobody is immune before the first count. If many were, R_{0} is the number with that immunity counted.",
        "R(t) is fitted on its own, with no ceiling at R_{0}, so it needs no first rise.",
        "The range around v covers noise in the counts and in β, not errors in these assumptions.",
    ],
    "Mathematics 2023, 11, 2822, section 5. The common start follows Das, Dhar, Goyal and Kundu, Covid-19: an analysis "
    "of a modified SEIR model and a comparison of different intervention strategies, section III. "
    "The second R(t) follows Cori, Ferguson, Fraser and Cauchemez, American Journal of Epidemiology 2013, 178, 1505.",
)
