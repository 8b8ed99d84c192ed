"""The guided lesson."""

from epidash.models.feedback import FeedbackParams
from epidash.models.feedback._presets import KINDS, LATE
from epidash.ui.page import Step
from epidash.ui.pages.feedback._common import Feedback
from epidash.ui.words import number, percent


def _level(context: Feedback, **changes: float) -> str:
    return context.say.amount(context.analyse("outlook", **changes)["level"])


def _waning(context: Feedback) -> str:
    return (
        f"It comes back in smaller and smaller waves, and settles at {_level(context)} infectious. By "
        f"{context.say.day(context.params.days)} the average person has had it "
        f"{number(context.summary['infected_total'], 2)} times."
    )


def _reflex(context: Feedback) -> str:
    return (
        f"No. The level falls from {_level(context, v0=0.6)} to {_level(context)}, and stays there. As cases fall "
        f"the measures ease, until fewer than the {percent(context.summary['v_critical'])} needed are kept apart."
    )


def _reversed(context: Feedback) -> str:
    say, summary, rising = context.say, context.summary, context.variant(strategy="increasing").summary
    return (
        f"Cases fall under 1 per 100,000 on {say.day(summary['extinct_day'])}, and the last are isolated. Each person "
        f"spends {say.span(summary['v_total'])} kept apart, "
        f"against {say.span(rising['v_total'])} and counting under the usual rule."
    )


def _too_late(context: Feedback) -> str:
    say, lowest = context.say, float(context.run.curve["infectious"].min())
    return (
        f"No. The infectious never fall below {say.amount(lowest)}, too many for the measures to take hold, and "
        f"settle at {_level(context)}. One rule has two outcomes, and the start decides: the Allee effect."
    )


def _fold(context: Feedback) -> str:
    changes = context.analyse("bifurcation")["changes"]
    fold = next(change["value"] for change in changes if change["kind"] == "fold")
    return (
        f"Now it dies out: cases fall under 1 per 100,000 on {context.say.day(context.summary['extinct_day'])}. "
        f"Where measures reach up to {number(fold)} per 100,000, the "
        "two endemic levels meet in a fold and vanish. Past it, “no cases” is the only place left to rest."
    )


LESSON: tuple[Step[FeedbackParams], ...] = (
    Step(
        "When immunity fades",
        "With immunity for life, one wave ends the epidemic. What happens if immunity lasts 200 days?",
        {"strategy": "none"},
        _waning,
        before={"strategy": "none", "immunity_days": None},
    ),
    Step(
        "The usual reflex",
        "These measures tighten as cases rise, up to 60% kept apart. Would going up to 100% end the epidemic?",
        {"strategy": "increasing", "v0": 1},
        _reflex,
        before={"strategy": "increasing"},
        panel="balance",
    ),
    Step(
        "The opposite rule",
        "Keep the full strength of 60%, but tighten as cases fall. Will people spend more time kept apart, or less?",
        KINDS,
        _reversed,
        before={**KINDS, "strategy": "increasing"},
        panel="strategies",
    ),
    Step(
        "Begun too late",
        "Begin the same measures after a large wave, with 800 infectious per 100,000. Does it still die out?",
        LATE,
        _too_late,
        before=KINDS,
        panel="basins",
    ),
    Step(
        "Removing the trap",
        "These measures stop above 250 infectious per 100,000. What if they acted up to 500?",
        {**LATE, "i_max_per_100k": 500},
        _fold,
        before=LATE,
        panel="bifurcation",
    ),
)
