"""The SEIRS equations, which the `feedback` model and the fit to case counts share."""

from epidash.solver import Doubles, kernel


@kernel
def flows(contact: float, k: float, alpha: float, waning: float, y: Doubles, dy: Doubles) -> None:
    """Fill `dy` for y = (S, E, I, R, cumulative infections), where `contact` is β(1 - v)²."""
    infection = contact * y[0] * y[2]
    onset = k * y[1]
    recovery = alpha * y[2]
    immunity_lost = waning * y[3]
    dy[0] = immunity_lost - infection
    dy[1] = infection - onset
    dy[2] = onset - recovery
    dy[3] = recovery - immunity_lost
    dy[4] = infection
