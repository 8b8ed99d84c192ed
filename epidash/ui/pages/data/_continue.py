"""Handing the fitted state on to the `feedback` page."""

from epidash.analyses.fit.estimate import Fit
from epidash.analyses.fit.onward import scenario_on
from epidash.cases.places import Place
from epidash.models import links
from epidash.models.params import IsoDate, Params, date
from epidash.ui.content import Action, Content, Fact
from epidash.ui.context import Context
from epidash.ui.pages.data._subject import DataParams, with_fit
from epidash.ui.pages.data._words import on
from epidash.ui.words import number, percent


class Options(Params):
    day: IsoDate | None = date(
        None, "Start the paper's model on", null="The last day", help="Empty: the last day reported."
    )


@with_fit
def draw(context: Context[DataParams], _: Place, fit: Fit) -> Content:
    scenario = scenario_on(fit, context.options.day)
    params = scenario.params
    return Content(
        lead=f"The model's state on {on(params.start_date)}:",
        facts=[
            Fact("Infectious", number(params.initial_infectious_per_100k), "per 100,000 people"),
            Fact("Still susceptible", percent(params.initial_susceptible_per_100k / 1e5)),
            Fact("Kept apart, v", percent(params.v0, 2)),
        ],
        caption="The paper's model opens with these, the fitted rates, and measures held at this strength. Near the "
        "last day they come from the last two complete weeks. It is a scenario, not a forecast.",
        actions=[Action("Continue from here", href=links.to_link(scenario))],
    )
