"""One published result beside ours."""

from dataclasses import dataclass, replace

_ABOUT = 0.1


@dataclass(frozen=True)
class Row:
    quantity: str
    published: str
    ours: str
    agrees: bool
    reason: str = ""
    """Why they differ, or a condition under which they agree."""
    rounded: bool = False
    """Whether they agree only as far as a figure that the paper gives roughly, or cuts off."""

    @property
    def verdict(self) -> str:
        return "differs" if not self.agrees else "agrees with a rounded figure" if self.rounded else "agrees"

    @property
    def explained(self) -> bool:
        return self.agrees or bool(self.reason)


def compare(quantity: str, published: str, ours: float, reason: str = "") -> Row:
    """`published` is the number as printed, such as "0.254", "6,315" or "27%".

    They agree when ours rounds to it. Ours is shown with one more digit.
    """
    digits = published.removesuffix("%").replace(",", "").replace("−", "-")
    unit, value = ("%", 100 * ours) if published.endswith("%") else ("", ours)
    decimals = len(digits.partition(".")[2])
    agrees = abs(value - float(digits)) <= 0.5 * 10**-decimals
    return Row(quantity, published, f"{value:,.{decimals + 1}f}{unit}".replace("-", "−"), bool(agrees), reason)


def _roughly(quantity: str, published: str, ours: float, reason: str) -> Row:
    """For a figure that the paper calls approximate, which ours may miss by a tenth."""
    figure = _figure(published)
    return _rounded_if(abs(ours - figure) <= _ABOUT * abs(figure), compare(quantity, published, ours, reason))


def _cut_off(quantity: str, published: str, ours: float, reason: str) -> Row:
    """For a figure whose further digits the paper drops without rounding."""
    last_digit = 10.0 ** -len(published.removesuffix("%").partition(".")[2]) / (100 if "%" in published else 1)
    return _rounded_if(0 <= ours - _figure(published) < last_digit, compare(quantity, published, ours, reason))


def _figure(published: str) -> float:
    return float(published.removesuffix("%").replace(",", "")) / (100 if "%" in published else 1)


def _rounded_if(is_near: bool, row: Row) -> Row:
    return replace(row, agrees=True, rounded=True) if is_near and not row.agrees else row
