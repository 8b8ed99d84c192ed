"""Handing a day's outbreak on to the `outbreak` page."""

import datetime as dt

from epidash.analyses.fit._handover import Handover, hand_over
from epidash.cases.places import Place
from epidash.errors import InputError
from epidash.models import links
from epidash.models._diseases import DISEASES
from epidash.models.params import IsoDate, Params, date
from epidash.ui.content import Action, Content, Fact
from epidash.ui.context import Context
from epidash.ui.pages.data._subject import DataParams, subject
from epidash.ui.pages.data._words import on, pace
from epidash.ui.words import number, percent

ID = "options"
QUESTION = "What are our options?"


class Options(Params):
    day: IsoDate | None = date(
        None, "Day of the decision", null="The last day",
        help="Empty: the last day reported. Choose an earlier one to replay a decision against what happened.",
    )  # fmt: skip


def actions(context: Context[DataParams], place: Place) -> list[Action]:
    """The link for the answer. If there is none, the panel says why."""
    chosen = context.all_options.get(ID)
    try:
        return [_link(hand_over(place, context.params.fit_options(place), getattr(chosen, "day", None)))]
    except InputError:
        return []


def draw(context: Context[DataParams]) -> Content:
    found = subject(context)
    if found.place is None or found.judged is None or not (context.params.population or found.place.population):
        return Content(caption="This shows once there are counts and a population.")
    handed = hand_over(found.place, context.params.fit_options(found.place), context.options.day)
    now, params = handed.now, handed.scenario.params
    weeks = f"from {now.totals[0]:,.0f} to {now.totals[1]:,.0f} a week"
    return Content(
        lead=f"Compare lockdowns, isolation and vaccination for {found.place.name}, starting from **{on(now.date)}**.",
        facts=[
            Fact("Reported cases a day", number(params.cases_per_day), "on that day's trend"),
            Fact(*pace(now.doubling_days), weeks),
            Fact(
                "Infected so far",
                percent(handed.infected_share, 2),
                f"if {percent(params.reported_share)} are reported",
            ),
        ],
        caption=" ".join(_cautions(handed, found.place.cases.end)),
        actions=[_link(handed)],
    )


def _link(handed: Handover) -> Action:
    return Action(QUESTION, href=links.to_link(handed.scenario))


def _cautions(handed: Handover, last_count: dt.date) -> list[str]:
    now, params = handed.now, handed.scenario.params
    row = DISEASES.get(params.disease, DISEASES["covid19"])
    sentences = [f"The trend is that of the two complete weeks to {on(now.last)}, less what may be chance."]
    if now.is_handful:
        sentences.append("**These weeks have only a handful of cases, so the trend says little.**")
    if params.reported_share == 1:
        sentences.append(
            "**Every infection is taken as reported**, so admissions and deaths will come out too low if many were "
            "missed: set the share reported under “The disease and the population”."
        )
    if row.immune_share is None:
        sentences.append("**Nobody is taken as vaccinated or immune from before.** If many are, add them there.")
    else:
        sentences.append(f"Another {percent(row.immune_share)} are taken as immune from before.")
    sentences.append(f"Severity is that of “{row.label}”, and the beds are an example.")
    if now.date < last_count:
        sentences.append("The cases reported after that day are drawn there too, but change no result.")
    return [*sentences, "It is a scenario, not a forecast."]
