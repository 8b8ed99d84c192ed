"""The parts of “How this model works” that the three pages have in common."""

from collections.abc import Sequence

from epidash.ui.diagram import Diagram
from epidash.ui.page import About


def about(
    equations: Sequence[str], terms: str, diagram: Diagram, assumptions: Sequence[str], notes: Sequence[str] = ()
) -> About:
    return About(
        equations,
        f"F is new infections a day, and q(t) the share of contacts kept. {terms} R_{{0}} is how many people a case "
        "infects while nobody is immune. Below the turning point S* = 1/R_{0}, an epidemic cannot take off. "
        "S_{∞} is the share that is never infected.",
        diagram,
        [
            "Everyone mixes with everyone: there are no ages, households or regions.",
            "Recovery gives immunity for life. There are no births, deaths, vaccines or imported cases.",
            "Measures act at once, and contacts return to normal as soon as they end.",
            *assumptions,
            "People are counted in fractions, so the infection never dies out by chance.",
        ],
        "Figueiredo and Rocha Filho, “Mathematical Properties of Strategies to Control Epidemic Outbreaks in the "
        "Context of SEIR Models with Multiple Infectious Stages”.",
        notes,
    )
