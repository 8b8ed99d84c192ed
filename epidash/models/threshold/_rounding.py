"""Rounding to significant digits in a chosen direction, so that a safe value stays safe."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Context


def up(value: float, digits: int = 3) -> float:
    return float(Context(digits, ROUND_CEILING).create_decimal(str(value)))


def down(value: float, digits: int = 3) -> float:
    return float(Context(digits, ROUND_FLOOR).create_decimal(str(value)))


def nearest(value: float, digits: int = 3) -> float:
    return float(f"{value:.{digits}g}")
