"""Handing a day's outbreak on to the `outbreak` page."""

import datetime as dt

from epidash.analyses.fit._handover import Handover, hand_over
from epidash.cases.counts import Counts
from epidash.cases.places import Place
from epidash.errors import InputError
from epidash.models import links
from epidash.models._diseases import DISEASES
from epidash.models.params import IsoDate, Params, date
from epidash.ui.content import Action, Content, Fact
from epidash.ui.context import Context
from epidash.ui.pages.data._standing import pace_fact, standing
from epidash.ui.pages.data._subject import DataParams, subject
from epidash.ui.pages.data._words import on, span
from epidash.ui.words import number, percent

ID = "options"
QUESTION = "What are our options?"


class Options(Params):
    day: IsoDate | None = date(
        None, "Day of the decision", null="The last day",
        help="Empty: the last day reported. Choose an earlier one to see R then, and to replay a decision.",
    )  # fmt: skip


def chosen_day(context: Context[DataParams]) -> dt.date | None:
    return getattr(context.all_options.get(ID), "day", None)


def actions(context: Context[DataParams], place: Place) -> list[Action]:
    """The link for the answer. If there is none, the panel says why."""
    try:
        return [_link(hand_over(place, context.params.fit_options(place), chosen_day(context)))]
    except InputError:
        return []


def draw(context: Context[DataParams]) -> Content:
    found = subject(context)
    if found.place is None or found.judged is None:
        return Content(caption=found.problem)
    options = context.params.fit_options(found.place)
    if options.population is None:
        return Content(caption="Give the population that these counts are from.")
    handed = hand_over(found.place, options, context.options.day)
    now, params = handed.now, handed.scenario.params
    then = standing(found.place, options, now.date)
    sentences = _cautions(handed, found.place.cases)
    if then.gap:
        sentences.insert(0, f"**Reports are missing from {span(*then.gap)}, so this trend may be only catching up.**")
    if then.is_uneven:
        sentences.insert(0, "**The last reports jump, so this trend is uncertain.**")
    return Content(
        lead=f"Compare lockdowns, isolation and vaccination for {found.place.name}, starting from **{on(now.date)}**.",
        facts=[
            then.r_fact(),
            pace_fact(now),
            Fact("Reported cases a day", number(params.cases_per_day), "on that day's trend"),
            Fact(
                f"Infected since {on(handed.infected_since)}",
                percent(handed.infected_share, 2),
                f"if {percent(params.reported_share)} are reported",
            ),
        ],
        caption=" ".join(sentences),
        actions=[_link(handed)],
    )


def _link(handed: Handover) -> Action:
    share = percent(handed.scenario.params.reported_share)
    return Action(f"{QUESTION} (if {share} of infections are reported)", href=links.to_link(handed.scenario))


def _cautions(handed: Handover, counts: Counts) -> list[str]:
    now, params = handed.now, handed.scenario.params
    row = DISEASES.get(params.disease, DISEASES["covid19"])
    sentences = [
        f"The trend is that of the two complete weeks to {on(now.last)}, less what may be chance.",
        "R holds that day's measures and immunity, and R_{0} neither. The options start from the doubling time, "
        "not from an R_{0}, so that day's measures go on in all of them.",
    ]
    if earlier := counts.values[: (handed.infected_since - counts.start).days].sum():
        sentences.append(f"The {earlier:,.0f} cases before {on(handed.infected_since)} are not counted as immune.")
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
    if now.date < counts.end:
        sentences.append("The cases reported after that day are drawn there too, but change no result.")
    return [*sentences, "It is a scenario, not a forecast."]
