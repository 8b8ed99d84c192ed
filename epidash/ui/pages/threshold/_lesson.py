"""The guided lesson."""

from epidash.models.threshold import ThresholdParams
from epidash.ui.page import Step
from epidash.ui.pages.threshold._common import ThresholdContext
from epidash.ui.words import count, number, percent

_PAPER = ThresholdParams()
_LATE = 0.08
_QUARANTINE_ALONE = {"kappa": 0.315, "kappa0": 0}


def _overshoot(context: ThresholdContext) -> str:
    say, summary = context.say, context.summary
    return (
        f"No: they rise for another {say.span(summary['peak_day'] - summary['control_start'])}, to "
        f"{say.amount(summary['peak_infectious'])}. Under these measures a case would still infect "
        f"{number(summary['r_eff'])} others if nobody were immune, so the wave turns only once enough people have been "
        "infected or shielded."
    )


def _too_late(context: ThresholdContext) -> str:
    say, summary, sooner = context.say, context.summary, context.variant(threshold=_PAPER.threshold).summary
    return (
        f"No. Measures start only {say.span(summary['control_start'] - sooner['control_start'])} later, yet hospitals "
        f"are overwhelmed for {say.span(summary['over_capacity_days'])}. To wait this long safely, containment would "
        f"have to rise from {number(context.params.kappa0)} to about {number(summary['kappa0_min'], 2)} per day."
    )


def _quarantine_alone(context: ThresholdContext) -> str:
    say, summary, both = context.say, context.summary, context.variant(kappa=_PAPER.kappa, kappa0=_PAPER.kappa0).summary
    return (
        f"Yes, with a peak of {say.amount(summary['peak_infectious'])}. But nobody is shielded, so "
        f"{percent(summary['infected_total'])} are infected in place of {percent(both['infected_total'])}, and "
        f"measures take {say.span(summary['control_days'])} in {count(summary['spells'], 'spell')} in place of "
        f"{say.span(both['control_days'])} in {both['spells']}."
    )


def _sliding(context: ThresholdContext) -> str:
    summary, narrow = context.summary, context.variant(hysteresis=_PAPER.hysteresis / 10).summary
    return (
        f"A tenth of the margin already gives {count(narrow['spells'], 'spell')}. With none they merge into one, of "
        f"{context.say.span(summary['control_days'])}: cases slide along the threshold while measures ease off, until "
        f"only {percent(1 / summary['r0'])} are susceptible and cases fall unaided."
    )


def _strong_enough(context: ThresholdContext) -> str:
    summary = context.summary
    return (
        f"Not at all. Under measures a case now infects {number(summary['r_eff'], 2)} others, so growth stops at once "
        f"and the peak is the threshold itself: {context.say.amount(summary['peak_infectious'])}. The scenario has "
        f"moved to region {summary['region']}, where any threshold below capacity is safe."
    )


LESSON: tuple[Step[ThresholdParams], ...] = (
    Step(
        "The overshoot",
        f"This wave meets no measures. If they start when {percent(_PAPER.threshold)} of people are infectious, do "
        "cases stop rising there?",
        {},
        _overshoot,
        before={"kappa": 0, "kappa0": 0},
    ),
    Step(
        "Acting later",
        f"Hospitals cope with up to {percent(_PAPER.capacity)} of people infectious. Is it safe to wait for "
        f"{percent(_LATE)} before acting?",
        {"threshold": _LATE},
        _too_late,
        panel="safe",
    ),
    Step(
        "Leaving the healthy free",
        "Drop containment, and isolate cases somewhat faster. Can hospitals still cope, and at what price?",
        _QUARANTINE_ALONE,
        _quarantine_alone,
        panel="compartments",
    ),
    Step(
        "Ever faster switching",
        "Measures end a margin below the threshold, and cases then climb back. What if the margin shrinks to nothing?",
        {**_QUARANTINE_ALONE, "hysteresis": 0},
        _sliding,
        before=_QUARANTINE_ALONE,
        panel="phase",
    ),
    Step(
        "Strong enough to hold the line",
        "Keep containment, and isolate cases in two days in place of five. How far do cases overshoot the threshold?",
        {"kappa": 0.5},
        _strong_enough,
        panel="regions",
    ),
)
