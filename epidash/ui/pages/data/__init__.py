"""The page that estimates, from real case counts, how fast they grow and how strong a place's measures were."""

from epidash.cases import places
from epidash.models.model import Preset
from epidash.ui.page import Page, Panel, always
from epidash.ui.pages.data import _about, _answer, _collapse, _continue, _course, _growth, _options, _strategy, _upload
from epidash.ui.pages.data._subject import EXAMPLE, UPLOAD, DataParams

_PAPER_DATES = {"start": places.PAPER_START, "end": places.PAPER_END}


def _is_public(params: DataParams) -> bool:
    return params.place not in (EXAMPLE, UPLOAD)


def _has_admissions(params: DataParams) -> bool:
    return params.place in places.names() and places.load(params.place).admissions is not None


PAGE = Page(
    name="data",
    title="Real data",
    question="How fast are cases growing?",
    blurb="R, doubling time and the strength of measures from reported cases: any country, or your own file.",
    params=DataParams,
    answer=_answer.answer,
    panels=[
        Panel("fit", "Cases, R(t) and measures", _course.cases_and_measures),
        Panel(_options.ID, "From these counts to your options", _options.draw, _options.Options, wide=True),
        Panel("growth", "R(t), beside Cori's method", _growth.beside_cori),
        Panel("rise", "The first rise sets the scale", _course.first_rise, in_brief=True),
        Panel("cases", "Did measures follow cases?", _strategy.against_cases, in_brief=True),
        Panel("admissions", "Did measures follow hospital admissions?", _strategy.against_admissions, shows=_is_public),
        Panel("hospitals", "Admissions and measures", _course.admissions, shows=_has_admissions, wide=True),
        Panel("cleaning", "What was done to the counts", _course.cleaning, wide=True),
        Panel("continue", "What if it went on from here?", _continue.draw, _continue.Options, wide=True),
        Panel("collapse", "Did places start alike?", _collapse.draw, _collapse.Options, slow=always, wide=True),
    ],
    about=_about.ABOUT,
    presets=[
        Preset(EXAMPLE, "A simulated outbreak", "Made-up counts, so the estimate can be checked against the truth."),
        *(
            Preset(
                name.lower().replace(" ", "_"),
                name,
                "One of the paper's six places, from February 2020 to October 2021.",
                {"place": name, **_PAPER_DATES},
            )
            for name in places.PAPER_PLACES
        ),
    ],
    widgets=["CaseSources"],
    data=_upload.countries,
    views=("scale",),
)
