"""The guided lesson."""

from epidash.ui.page import Step
from epidash.ui.pages.waves._answer import against_first
from epidash.ui.pages.waves._reading import WavesContext, just_below, of_normal, outlook
from epidash.ui.words import count, number, percent

_SPREADING = {"f_before": 1, "f_during": 1, "f_after": 1, "beta_i": 0.5, "beta_a": 7}
_FEW_CARRIERS = {**_SPREADING, "a_a": 0.1, "a_i": 0.9}


def _reopening(context: WavesContext) -> str:
    ahead = outlook(context)
    first, second = ahead["waves"]
    return (
        f"The second wave is {against_first(second, first)}. The measures worked so well that "
        f"{percent(ahead['susceptible'])} could still catch it, and at reopening each case infects "
        f"{number(ahead['r_effective'])} others."
    )


def _waiting(context: WavesContext) -> str:
    say, late, early = context.say, context.summary, context.variant(t_end=7).summary
    return (
        f"The second wave moves from {say.day(early['peak_day'])} to {say.day(late['peak_day'])}, but is about as "
        f"high: {say.amount(late['peak_infectious'])} against {say.figure(early['peak_infectious'])}. Waiting made "
        "almost nobody immune, so it only put the wave off."
    )


def _reopening_less(context: WavesContext) -> str:
    ahead = outlook(context)
    return (
        f"There is {count(len(ahead['waves']), 'wave')}, because each case now infects only "
        f"{number(ahead['r_effective'])} others. That stays below one for contacts up to "
        f"{of_normal(just_below(ahead['critical_contacts']))}, but they have to stay that low for good."
    )


def _carriers(context: WavesContext) -> str:
    say, few, most = context.say, context.variant(**_FEW_CARRIERS).summary, context.variant(a_a=0.8, a_i=0.2).summary
    return (
        f"The peak rises from {say.figure(few['peak_infectious'])} to {say.amount(context.summary['peak_infectious'])}"
        ": the extra spread outweighs the fewer who fall ill. With far more carriers the balance tips, and at 80% "
        f"the peak is {say.amount(most['peak_infectious'])}."
    )


def _groups(context: WavesContext) -> str:
    highest, whole = (run.curve["r_contacts"].max() for run in (context.run, context.variant(groups=1)))
    return (
        f"At the highest contacts, a case now infects {number(highest)} others in place of {number(whole)}. That is "
        "below one even with nobody immune, and the paper's other conditions hold, so one peak is guaranteed."
    )


LESSON = (
    Step(
        "The second wave",
        "Strict measures have turned the first wave. If life goes back to how it was on day 7, is the next wave lower "
        "than the first, or higher?",
        {},
        _reopening,
        before={"f_after": 0.1},
    ),
    Step(
        "Waiting for longer",
        "Keep the measures until day 14, when hardly anyone is ill. Does that prevent the second wave?",
        {"t_end": 14, "days": 45},
        _waiting,
        before={"days": 45},
    ),
    Step(
        "Reopening less",
        "Reopen on day 7 again, but only to 35% of normal contacts. How many waves are there?",
        {"f_after": 0.35},
        _reopening_less,
        panel="map",
    ),
    Step(
        "Carriers",
        "Here carriers, who never feel ill, spread it far more than the ill do. If 20% of cases are carriers in place "
        "of 10%, is the peak of illness lower?",
        {**_SPREADING, "a_a": 0.2, "a_i": 0.8},
        _carriers,
        before=_FEW_CARRIERS,
        panel="carriers",
    ),
    Step(
        "A guarantee",
        "Split everyone into 4 groups that never meet, and reopen fully. Can a second wave still come?",
        {"groups": 4},
        _groups,
        panel="guarantee",
    ),
)
