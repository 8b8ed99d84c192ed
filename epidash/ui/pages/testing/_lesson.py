"""The guided lesson."""

from epidash.models.testing.params import TestingParams
from epidash.models.testing.protocols import LOCKDOWN, NO_MEASURES
from epidash.ui.page import Step
from epidash.ui.pages.testing import _words as words
from epidash.ui.pages.testing._words import Here
from epidash.ui.words import percent

_DISTANCING = {"u": 0.177, "r": 0}
_TESTING = {"u": 1, "r": 1.2}


def _halved(context: Here) -> str:
    summary = context.summary
    return (
        f"No: each case still infects {words.r_number(summary['r_target'])} others, and "
        f"{percent(summary['infected_total'])} of people are infected. Growth stops only when that number is below "
        f"1, which takes cutting contacts by more than {words.share(1 - 1 / summary['r0'])}."
    )


def _put_off(context: Here) -> str:
    say, summary, free = context.say, context.summary, context.variant(**NO_MEASURES).summary
    return (
        f"It hardly changes: {say.amount(summary['peak_infectious'])} against {say.figure(free['peak_infectious'])}. "
        f"It only comes {say.span(summary['peak_day'] - free['peak_day'])} later, because cases were left when the "
        "lockdown ended and almost nobody was immune."
    )


def _faster(context: Here) -> str:
    say, params = context.say, context.params
    fast, slow = context.run.fade_day, context.variant(**_DISTANCING).fade_day
    assert fast is not None and slow is not None  # Both keep R below 1 for good.
    return (
        f"Testing does: the outbreak is over by {say.day(fast)} instead of "
        f"{say.day(slow)}. Quarantine cuts each case short, so cases {words.pace(params, **_TESTING)}. "
        f"Under distancing they {words.pace(params, **_DISTANCING)}."
    )


def _tracing(context: Here) -> str:
    most, alone = context.analyse("tests_needed")["most"], context.analyse("tests_needed", **_TESTING)["most"]
    return (
        f"At random it still takes {words.tests(most['random'])} tests a day, down from "
        f"{words.tests(alone['random'])}. Testing only the contacts of new cases takes at most "
        f"{words.tests(most['traced'])}. It is tracing that makes testing practical."
    )


def _late(context: Here) -> str:
    say, summary = context.say, context.summary
    early = context.variant(trigger_cases=TestingParams().trigger_cases).summary
    return (
        f"The wait is only {say.span(summary['control_start'] - early['control_start'])}, but "
        f"{say.amount(summary['infected_total'])} are infected instead of {say.figure(early['infected_total'])}, and "
        f"tracing needs up to {words.tests(context.analyse('tests_needed')['most']['traced'])} tests a day."
    )


LESSON = (
    Step(
        "Half the contacts",
        "This outbreak spreads unchecked. If everyone halves their contacts for good, does it stop?",
        {"u": 0.5, "r": 0},
        _halved,
        before=NO_MEASURES,
        panel="plane",
    ),
    Step(
        "A short lockdown",
        "A hard lockdown makes cases fall, and is lifted after six weeks. How much lower is the peak?",
        LOCKDOWN,
        _put_off,
        before=NO_MEASURES,
    ),
    Step(
        "Same R, different speed",
        "Here the lockdown never ends. Testing can bring infections per case just as low, with normal contacts. "
        "Which ends the outbreak sooner?",
        _TESTING,
        _faster,
        before=_DISTANCING,
        panel="protocols",
    ),
    Step(
        "How many tests?",
        "Add distancing, so that less testing is enough. How many tests a day does the place need then?",
        {},
        _tracing,
        before=_TESTING,
        panel="tests",
    ),
    Step(
        "Waiting for more cases",
        "These measures start at 50 confirmed cases. What does waiting for 5,000 cost?",
        {"trigger_cases": 5000},
        _late,
    ),
)
