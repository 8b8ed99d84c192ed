"""The words for how an epidemic ends, the same on every page. `analyses/_ending.py` has the rule."""

from epidash.analyses._ending import Ending
from epidash.ui.words import Words, number


def infections(say: Words, share: float) -> str:
    """Such as "4,010 infections". They are not people: where immunity fades, one person can have several."""
    if say.view.units == "percent":
        return f"{number(100 * share)} infections per 100 people"
    figure = say.figure(share)
    if say.view.units == "per100k":
        return f"{figure} infections per 100,000"
    return f"{figure} infection" if figure in ("1", "under 1") else f"{figure} infections"


def lead(say: Words, ending: Ending) -> str:
    """What a headline must say first, with both figures, because one total would mislead. Empty if one would not."""
    total, last = infections(say, ending.total), say.day(ending.horizon)
    if ending.fade_day is not None and ending.returns:
        fading = (
            f"**It may be over by {say.day(ending.fade_day)}**, when fewer than one person carries it, after "
            f"**{infections(say, ending.by_fade)}**."
        )
        rebound = (
            f"If it survives or is brought in again, there are **{total}** in the end."
            if ending.until is None
            else f"If it survives or is brought in again, there are **{total}** by {say.day(ending.until)}."
        )
        unseen = [f"Most come after {last}, the last day shown."] if ending.mostly_later else []
        return " ".join([fading, rebound, *unseen])
    if not ending.mostly_later:
        return ""
    so_far = f"**Most infections come after {last}**, the last day shown."
    shown = infections(say, ending.shown)
    if ending.until is None:
        return f"{so_far} There are {shown} by then, and **{total}** in the end."
    return f"{so_far} There are {shown} by then, and **{total}** by {say.day(ending.until)}."


def framed(say: Words, ending: Ending, headline: str, if_lifted: float = 0.0) -> str:
    """A headline with the ending in its place: first where it has two figures, and else last."""
    if first := lead(say, ending) or (over(say, ending, if_lifted) if if_lifted else ""):
        return f"{first} {headline}"
    return headline if ending.fade_day is None else f"{headline} It is over by {say.day(ending.fade_day)}."


def over(say: Words, ending: Ending, if_lifted: float = 0.0) -> str:
    """That it is over, if it is. `if_lifted` is the wave that only the measures still hold back."""
    if ending.fade_day is None or ending.returns:
        return ""
    fading = (
        f"**It is over by {say.day(ending.fade_day)}**, when fewer than one person carries it, after "
        f"**{infections(say, ending.by_fade)}**."
    )
    if not if_lifted:
        return fading
    wave = infections(say, if_lifted)
    return f"{fading} Were all measures lifted, a single case could restart it, with about **{wave}**."
