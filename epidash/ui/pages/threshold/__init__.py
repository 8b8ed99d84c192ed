"""/threshold: how late, and how lightly, measures can start."""

from epidash.models.threshold import MODEL
from epidash.ui.pages._paper.page import paper_page
from epidash.ui.pages.threshold import _about, _answer, _course, _lesson, _phase, _regions, _safety

PAGE = paper_page(
    MODEL,
    title="Threshold",
    question="How late, and how lightly, can we act without overwhelming hospitals?",
    blurb="Start measures when cases reach a set level, and find the latest and lightest that keep within capacity.",
    answer=_answer.answer,
    panels=[_course.COURSE, _safety.SAFETY, _regions.BIFURCATION_SET, _phase.PHASE, _course.GROUPS],
    about=_about.ABOUT,
    lesson=_lesson.LESSON,
)
