"""How this model works: the equations, the diagram, the assumptions and the source."""

from epidash.ui.diagram import Box, Diagram
from epidash.ui.page import About

ABOUT = About(
    [
        "S′ = −αSI − wκ_{0}S",
        "I′ = αSI − βI − w(κ + κ_{0})I",
        "R′ = βI + wκ_{0}S",
        "X′ = w(κ + κ_{0})I",
        "R_{free} = α/β",
        "R_{eff} = α/(β + κ + κ_{0})",
    ],
    "w is the strength of the measures. It turns to 1 when I rises to I_{m}, and to 0 when I falls to I_{m} − δ. "
    "With δ = 0, I slides along I_{m} while S is between the two folds, 1/R_{free} and 1/R_{eff}, and there "
    "w = (αS − β)/(κ + κ_{0}): Filippov's rule. R_{free} and R_{eff} are how many people a case infects while nobody "
    "is immune, without measures and under them.",
    Diagram(
        {
            "S": Box("S", "Susceptible", 0),
            "I": Box("I", "Infectious", 1),
            "R": Box("R", "Immune, shielded", 2),
            "X": Box("X", "Quarantined", 2, 1.1),
        },
        [("S", "I", "αI"), ("I", "R", "β"), ("S", "R", "wκ₀"), ("I", "X", "w(κ + κ₀)")],
    ),
    [
        "Everyone mixes with everyone: there are no ages, households or regions.",
        "Cases are infectious at once, their number is known exactly, and measures act without delay. A real "
        "threshold would have to be lower.",
        "Those whom containment shields never return to the susceptible, even after measures end. This flatters "
        "containment.",
        "Capacity is a number of infectious people, not of beds, and the quarantined do not count towards it.",
        "“Safe” means that no outbreak which starts at or below the threshold passes capacity. It allows for those "
        "who are immune on day 0.",
        "Recovery gives immunity for life. There are no births, deaths, vaccines or imported cases.",
    ],
    "Carvalho, Cristiano, Rodrigues and Tonon, “Global Analysis of a piecewise smooth epidemiological model of "
    "COVID-19” (2021), on Maier and Brockmann's SIR-X.",
    notes=[
        "The defaults are the paper's example, not a real place.",
    ],
)
