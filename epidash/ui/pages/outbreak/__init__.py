"""/outbreak: a health department's own disease, place and options, side by side."""

from epidash.models.outbreak import MODEL
from epidash.ui.content import Action, Content
from epidash.ui.page import Brief, Page, Panel, always
from epidash.ui.pages._paper.openings import questions
from epidash.ui.pages.outbreak import _chance, _charts, _ranges, _situation, _start, _table
from epidash.ui.pages.outbreak._about import ABOUT
from epidash.ui.pages.outbreak._answer import answer
from epidash.ui.pages.outbreak._lesson import LESSON
from epidash.ui.pages.outbreak._outcomes import Situation


def _papers(context: Situation) -> Content:
    return Content(
        caption="Each link opens a published model on this disease, place and day, and says what it cannot hold.",
        actions=[Action(asked.question, href=asked.link) for asked in questions(context.scenario)],
    )


_PANELS = [
    _charts.BEDS,
    _chance.ODDS,
    _chance.GONE,
    _table.PANEL,
    _chance.RUNS,
    _ranges.PANEL,
    _charts.CASES,
    _charts.AGES,
    _start.PANEL,
    _charts.INTENSIVE_CARE,
    Panel("cautions", "Keep in mind", lambda _: Content(), wide=True, widgets=("OutbreakCautions",)),
    Panel("papers", "Ask the papers about this outbreak", _papers, slow=always, wide=True),
]

PAGE = Page(
    MODEL.name,
    "Your outbreak",
    "What are our options?",
    "Enter your own disease, place and beds, and compare what each option saves and costs.",
    MODEL.params,
    answer,
    _PANELS,
    ABOUT,
    MODEL.presets,
    LESSON,
    MODEL,
    widgets=("OutbreakLine",),
    widgets_below=("OutbreakDoubts",),
    controls="OutbreakForm",
    data=_situation.data,
    brief=Brief(("OutbreakOptionsInWords",), ("odds", "gone", "table", "ranges", "start"), ("OutbreakBriefEnd",)),
    warns_of_fading=False,
)
