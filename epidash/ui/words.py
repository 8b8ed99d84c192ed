"""Numbers, people and days in plain words and on axes, in the units that the user chose."""

import datetime as dt
import math
from collections.abc import Sequence
from dataclasses import dataclass

from epidash.ui.axis import Axis
from epidash.ui.view import View

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_SHORT_HORIZON = 150  # Up to here, days are given to a tenth.


def number(value: float, digits: int = 3) -> str:
    """`digits` significant figures: 1,830,000, 0.545 or 5.5 × 10⁻⁹."""
    if value == 0 or not math.isfinite(value):
        return "0" if value == 0 else "∞"
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    power = int(exponent)
    if not -5 <= power < 13:
        shown = f"{float(mantissa):g} × 10{str(power).translate(_SUPERSCRIPTS)}"
    else:
        shown = f"{float(f'{mantissa}e{power}'):,.{max(0, digits - 1 - power)}f}"
        shown = shown.rstrip("0").rstrip(".") if "." in shown else shown
    return shown.replace("-", "−")


def percent(share: float, digits: int = 3) -> str:
    """Never rounds up to everyone."""
    shown = number(100 * share, digits)
    if shown == "100" and share < 1:
        return "over 99.9%" if share > 0.999 else f"{number(100 * share)}%"
    return f"{shown}%"


def count(how_many: float, one: str, many: str = "") -> str:
    """Such as "1 wave" or "3 waves"."""
    shown = f"{how_many:,.1f}".removesuffix(".0")
    return f"{shown} {one if shown == '1' else many or one + 's'}"


def listing(items: Sequence[str]) -> str:
    return " and ".join([", ".join(items[:-1]), items[-1]] if len(items) > 1 else items)


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


@dataclass(frozen=True)
class Words:
    view: View
    population: float
    horizon: float
    start_date: dt.date | None
    """None while time is shown in days."""

    @property
    def factor(self) -> float:
        """From a share of the population to the chosen unit."""
        return {"people": self.population, "per100k": 1e5, "percent": 100.0}[self.view.units]

    @property
    def unit(self) -> str:
        return {"people": "people", "per100k": "per 100,000", "percent": "% of people"}[self.view.units]

    def figure(self, share: float) -> str:
        """A share in the chosen unit, without the unit's words: for tables."""
        value = share * self.factor
        if self.view.units == "percent":
            return percent(share)
        if self.view.units == "people" and abs(value) < 100:
            return "under 1" if 0 < value < 0.995 else number(round(value))
        return number(value)

    def amount(self, share: float) -> str:
        """Such as "34,200 people", "1,140 per 100,000" or "1.14% of people"."""
        shown = self.figure(share)
        if self.view.units == "people":
            return f"{shown} person" if shown in ("1", "under 1") else f"{shown} people"
        return f"{shown} {self.unit.removeprefix('% ')}"

    def day(self, day: float) -> str:
        """Such as "day 112" or "21 June 2020", rounded as the tooltips round."""
        if self.start_date is None:
            return f"day {day:,.{self._decimals}f}".removesuffix(".0")
        date = self.start_date + dt.timedelta(days=math.floor(day + 1e-9))
        return f"{date.day} {date:%B %Y}"

    def span(self, days: float) -> str:
        """A length of time, such as "60 days"."""
        return count(round(days, 1 if days < 10 else self._decimals), "day")

    def time_axis(self, title: str = "", last: float | None = None, first: float = 0) -> Axis:
        """Days or dates, across the time shown unless `last` is given."""
        span = (first, self.horizon if last is None else last)
        if self.start_date is None:
            return Axis(title or "Day", range=span, hover=f",.{self._decimals}f", prefix="day ")
        return Axis.dates(self.start_date, title, span)

    def amount_axis(self, what: str, *, log: bool | None = None, range: tuple[float, float] | None = None) -> Axis:
        """Shares of the population in the chosen unit; on the chosen scale unless `log` is given."""
        return Axis(
            f"{what} ({self.unit})",
            scale=self.factor,
            log=self.view.scale == "log" if log is None else log,
            floor=0.1 / self.population,
            range=range,
            suffix="%" if self.view.units == "percent" else "",
            from_zero=True,
        )

    @property
    def _decimals(self) -> int:
        return 1 if self.horizon <= _SHORT_HORIZON else 0
