"""/custom: what does my own model do?"""

from epidash.models.custom import MODEL
from epidash.ui.diagram import Diagram
from epidash.ui.page import About, Brief, Page
from epidash.ui.pages.custom import _chance, _course, _ensembles, _equilibria, _phase, _sweeps
from epidash.ui.pages.custom._answer import answer
from epidash.ui.pages.custom._lesson import LESSON

_ABOUT = About(
    [
        "S -> I; beta * S * I / N   is a flow from S to I, with its rate a day",
        "-> S; mu * N   comes from outside, and   R -> ; mu * R   leaves",
        "onset: E -> I; E / 5   has a name, and   S + I -> 2 I   several compartments",
        "beta = 0.5   gives a parameter its value, and   S = 9990   a compartment its start",
        "N := S + I + R   is kept up to date",
        "# begins a comment",
    ],
    "Lines come in any order. Rates may use + − * / ^, brackets, time, pi, and exp, ln, sqrt, sin, cos, abs, min "
    "and max. Every other name is yours.",
    Diagram({}, []),
    [
        "The model is the text, and amounts are in its own units. Time is in days.",
        "Each compartment changes by its flows in less its flows out, as if those in it were all alike and well mixed.",
        "R_{0} is the spectral radius of the next-generation matrix on day 0, without dated measures, and with the "
        "infected put back where they came from.",
    ],
    "The notation is part of Antimony (Smith et al. 2009). R_{0} follows van den Driessche and Watmough (2002).",
)

PAGE = Page(
    MODEL.name,
    "Your model",
    "What does my own model do?",
    "Start from the textbook's SIR or type your own flows, and get the diagram, equations, R_{0} and sliders.",
    MODEL.params,
    answer,
    [
        _course.COURSE, _course.MODEL, _sweeps.START, _phase.PANEL, _sweeps.SWEEP, _equilibria.PANEL, _chance.PANEL,
        _ensembles.UNCERTAINTY, _ensembles.SENSITIVITY,
    ],
    _ABOUT,
    MODEL.presets,
    LESSON,
    MODEL,
    views=("scale", "time"),
    controls="CustomControls",
    brief=Brief(before=("CustomBrief",)),
)  # fmt: skip
