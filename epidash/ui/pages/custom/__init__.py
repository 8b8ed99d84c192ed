"""/custom: what does my own model do?"""

from epidash.models.custom import MODEL
from epidash.ui.diagram import Diagram
from epidash.ui.page import About, Brief, Page
from epidash.ui.pages.custom import _chance, _course, _ensembles, _equilibria, _phase, _sweeps, _threshold
from epidash.ui.pages.custom._answer import answer
from epidash.ui.pages.custom._lesson import LESSON

_ABOUT = About(
    ["X′ = (the rates of the flows into X) − (the rates of the flows out of X)"],
    "This holds for every compartment X. The panel “Diagram and equations” writes it out for your text.",
    Diagram({}, []),
    [
        "The model is the text, and amounts are in its own units. Time is in days.",
        "Each compartment changes by its flows in less its flows out, as if those in it were all alike and well mixed.",
        "R_{0} is the spectral radius of the next-generation matrix on day 0, without dated measures, and with the "
        "infected put back where they came from. Where some start immune, that gives the effective R, and R_{0} is "
        "worked out with them susceptible too.",
    ],
    "Your own text. The notation is a part of Antimony, the modelling language of Tellurium.",
)

PAGE = Page(
    MODEL.name,
    "Your model",
    "What does my own model do?",
    "Start from the textbook's SIR or type your own flows, and get the diagram, equations, R_{0} and sliders.",
    MODEL.params,
    answer,
    [
        _course.COURSE, _course.MODEL, _sweeps.START, _phase.PANEL, _equilibria.PANEL, _sweeps.SWEEP, _threshold.PANEL,
        _chance.PANEL, _ensembles.UNCERTAINTY, _ensembles.SENSITIVITY,
    ],
    _ABOUT,
    MODEL.presets,
    LESSON,
    MODEL,
    views=("scale", "time"),
    controls="CustomControls",
    brief=Brief(before=("CustomBrief",)),
)  # fmt: skip
