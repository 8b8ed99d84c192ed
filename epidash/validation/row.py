"""One published result beside ours."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Row:
    quantity: str
    published: str
    ours: str
    agrees: bool
    reason: str = ""
    """Why they differ, or a condition under which they agree."""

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
