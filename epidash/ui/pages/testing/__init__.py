"""/testing: distancing, or test and quarantine?"""

from epidash.models.testing import MODEL
from epidash.ui.pages._paper.page import paper_page
from epidash.ui.pages.testing import _about, _answer, _course, _estimates, _lesson, _plane, _protocols

PAGE = paper_page(
    MODEL,
    title="Testing",
    question="Distancing, or test and quarantine?",
    blurb="Reach the same goal by cutting contacts or by finding cases, and see which ends an outbreak sooner.",
    answer=_answer.answer,
    panels=[
        _course.COURSE, _protocols.PROTOCOLS, _plane.PLANE, _course.TESTS, _course.REPORTED, _course.PHASE,
        _estimates.ESTIMATES, _estimates.SIZE, _estimates.PEAK_TIME, _course.COMPARTMENTS,
    ],
    about=_about.ABOUT,
    lesson=_lesson.LESSON,
)  # fmt: skip
