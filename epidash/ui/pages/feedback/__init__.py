"""/feedback: should measures tighten as cases rise, or as they fall?"""

from epidash.models.feedback import MODEL
from epidash.ui.pages._paper.page import paper_page
from epidash.ui.pages.feedback import (
    _about,
    _answer,
    _balance,
    _bifurcations,
    _contacts,
    _course,
    _lesson,
    _starts,
    _strategies,
    _study,
)

__all__ = ["PAGE"]

PAGE = paper_page(
    MODEL,
    title="Feedback",
    question="Should measures tighten as cases rise, or as they fall?",
    blurb="When immunity fades, the usual reflex keeps a disease going, and the opposite rule can end it.",
    answer=_answer.answer,
    panels=[
        _course.COURSE, _strategies.STRATEGIES, _balance.BALANCE, _course.TOTAL, _starts.PHASE, _starts.BASINS,
        _bifurcations.BRANCHES, _bifurcations.REGIONS, _starts.PHASE_3D, _contacts.CONTACTS, _study.STUDY,
    ],
    about=_about.ABOUT,
    lesson=_lesson.LESSON,
)  # fmt: skip
