"""Whether cases were growing or falling on one day: the top of the page, and the card of the decision."""

import datetime as dt
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from epidash.analyses.fit._assumed import disease_of
from epidash.analyses.fit._recent import Recent, recent
from epidash.analyses.fit.options import FitOptions
from epidash.cases.places import Place
from epidash.errors import InputError
from epidash.service import fits
from epidash.ui.content import Fact
from epidash.ui.pages.data._words import on, pace, span

_OLDEST = 13
"""Days for which a week's R can stand for a later day."""
_JUMP = 1.5
"""How many times above or below that of the steady trend an R may be before it is put down to uneven reports."""


@dataclass(frozen=True)
class Standing:
    date: dt.date
    r: tuple[float, float, float] | None = None
    """With the two ends of its 95% range. None after a gap or a jump, and where cases are too few."""
    now: Recent | None = None
    gap: tuple[dt.date, dt.date] | None = None
    is_uneven: bool = False

    def headline(self, name: str) -> str:
        if self.gap:
            return (
                f"**The counts cannot say whether cases in {name} were growing** on {on(self.date)}: "
                f"reports are missing from {span(*self.gap)}."
            )
        if self.is_uneven:
            return (
                f"**The counts cannot yet say whether cases in {name} were growing** on {on(self.date)}: "
                "the last reports jump in a way that the weeks before do not bear out."
            )
        if self.r is None:
            return f"There were **too few reported cases** in {name} around {on(self.date)} to tell growth from chance."
        value, low, high = self.r
        if low <= 1 <= high:
            return (
                f"On {on(self.date)}, cases in {name} were **not clearly growing or falling**: "
                f"R was between {low:.2f} and {high:.2f}."
            )
        way, speed = "growing" if value > 1 else "falling", ""
        if self.now and self.now.growth * (value - 1) > 0:
            label, days = pace(self.now.doubling_days)
            speed = "" if label == "Trend" else f", {label.lower()} {days}"
        return f"On {on(self.date)}, cases in {name} were **{way}{speed}**: R was {value:.2f}."

    def r_fact(self) -> Fact:
        label = f"R on {on(self.date)}"
        if self.r is None:
            is_broken = self.gap or self.is_uneven
            return Fact(label, "Not known", "the last reports are uneven" if is_broken else "too few cases reported")
        value, low, high = self.r
        return Fact(label, f"{value:.2f}", f"people infected by each case; 95% range {low:.2f} to {high:.2f}")


def pace_fact(now: Recent) -> Fact:
    return Fact(*pace(now.doubling_days), f"from {now.totals[0]:,.0f} to {now.totals[1]:,.0f} a week")


def standing(place: Place, options: FitOptions, date: dt.date) -> Standing:
    """From the counts up to `date`, as someone deciding then had them."""
    whole = fits._judged(place.cases, options)
    if date < whole.last:
        options = options.model_copy(update={"end": date, "incomplete_days": 0})
    try:
        judged, found = fits._judged(place.cases, options), fits._reproduction_of(place.cases, options)
    except InputError:
        return Standing(date)
    if gap := judged.recent_gap:
        return Standing(date, gap=(judged.reported.date(gap[0]), judged.reported.date(gap[1])))
    known = np.flatnonzero(np.isfinite(found.value))
    if len(known) == 0 or judged.days - 1 - known[-1] > _OLDEST:
        return Standing(date)
    day, now, disease = known[-1], None, disease_of(options)
    date, value, low, high = judged.reported.date(day), found.value[day], found.low[day], found.high[day]
    with suppress(InputError):
        now = recent(whole, date, disease)
    steady = (1 + now.growth / disease.k) * (1 + now.growth / disease.alpha) if now else 1.0
    if not low <= steady <= high and not 1 / _JUMP < value / steady < _JUMP:
        return Standing(date, is_uneven=True)
    return Standing(date, (value, low, high), now)
