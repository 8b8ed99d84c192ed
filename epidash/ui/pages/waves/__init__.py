"""/waves: will reopening bring a second wave?"""

from epidash.models.waves import MODEL
from epidash.ui.pages._paper.page import paper_page
from epidash.ui.pages.waves import _course, _guarantee, _reopening, _sweeps
from epidash.ui.pages.waves._about import ABOUT
from epidash.ui.pages.waves._answer import answer
from epidash.ui.pages.waves._lesson import LESSON

__all__ = ["PAGE"]

PAGE = paper_page(
    MODEL,
    title="Waves",
    question="Will reopening bring a second wave?",
    blurb="Choose when and how far to reopen, and see what carriers without symptoms and separate groups change.",
    answer=answer,
    panels=[
        _course.COURSE, _reopening.MAP, _guarantee.GUARANTEE, _sweeps.CARRIERS, _sweeps.GROUPS, _course.PHASE,
        _course.COMPARTMENTS,
    ],
    about=ABOUT,
    lesson=LESSON,
)  # fmt: skip
