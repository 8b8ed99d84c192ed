"""The compiled equations and the rule that switches the measures."""

from epidash.solver import (
    NEVER,
    START,
    Doubles,
    finished_kernel,
    guards_kernel,
    kernel,
    observe_kernel,
    rates_kernel,
    react_kernel,
)

MAX_SPELLS = 30_000

# The state. While sliding, GROWTH is αS - β: integrated by itself, it keeps its digits as it nears zero.
SUSCEPTIBLE, INFECTIOUS, REMOVED, QUARANTINED, INFECTED, GROWTH = range(6)
# Fixed for a run. Measures end at LIFT; a fading epidemic is followed down to FLOOR.
ALPHA, BETA, KAPPA, KAPPA0, THRESHOLD, LIFT, CAPACITY, FLOOR = range(8)
# Changed as it goes: the mode, the count of spells, the first one's start, the latest one's start and end,
# the days in those that have ended, and when capacity was passed and regained.
MODE, SPELLS, FIRST, BEGAN, ENDED, DAYS, OVER_FROM, OVER_UNTIL = range(8, 16)

# The modes. ON, OVER (capacity) and SLIDING are under measures. SPENT is off for good: αS ≤ β, so I only falls.
OFF, SPENT, ON, OVER, SLIDING = range(5)
_LEAVE, _OVERFLOW = range(2)  # The guards.


@kernel
def _growth(y: Doubles, p: Doubles) -> float:
    """I'/I without measures."""
    return float(p[ALPHA] * y[SUSCEPTIBLE] - p[BETA])


@kernel
def _growth_under_measures(y: Doubles, p: Doubles) -> float:
    return float(_growth(y, p) - (p[KAPPA] + p[KAPPA0]))


@kernel
def _effort(y: Doubles, p: Doubles) -> float:
    if p[MODE] == SLIDING:
        return float(y[GROWTH] / (p[KAPPA] + p[KAPPA0]))
    return 1.0 if p[MODE] >= ON else 0.0


@rates_kernel
def rates(t: float, y: Doubles, p: Doubles, dy: Doubles) -> None:
    w, sliding = _effort(y, p), p[MODE] == SLIDING
    infection = p[ALPHA] * y[SUSCEPTIBLE] * y[INFECTIOUS]
    shielding = w * p[KAPPA0] * y[SUSCEPTIBLE]
    removal = w * (p[KAPPA] + p[KAPPA0])
    dy[SUSCEPTIBLE] = -infection - shielding
    dy[INFECTIOUS] = 0.0 if sliding else (_growth(y, p) - removal) * y[INFECTIOUS]
    dy[REMOVED] = p[BETA] * y[INFECTIOUS] + shielding
    dy[QUARANTINED] = removal * y[INFECTIOUS]
    dy[INFECTED] = infection
    dy[GROWTH] = p[ALPHA] * dy[SUSCEPTIBLE] if sliding else 0.0


@observe_kernel
def observe(t: float, y: Doubles, p: Doubles, out: Doubles) -> None:
    out[0] = _effort(y, p)


@guards_kernel
def guards(t: float, y: Doubles, p: Doubles, g: Doubles) -> None:
    mode = p[MODE]
    g[_LEAVE] = 1.0
    g[_OVERFLOW] = p[CAPACITY] - y[INFECTIOUS] if mode == ON else 1.0
    if mode == OFF:
        g[_LEAVE] = p[THRESHOLD] - y[INFECTIOUS]
    elif mode == SLIDING:
        if p[BETA] > 0.0:  # With no recovery the fold is at S = 0, which only an underflow reaches.
            g[_LEAVE] = y[GROWTH]
    elif mode != SPENT:
        # These modes can begin exactly on the level that ends them. While I rises, its growth keeps the guard up.
        level = p[CAPACITY] if mode == OVER else p[LIFT]
        g[_LEAVE] = max(y[INFECTIOUS] - level, _growth_under_measures(y, p))


@kernel
def _at_threshold(y: Doubles, p: Doubles) -> int:
    """The mode in which an orbit leaves I = I_m: with no margin, Filippov's rule."""
    if p[LIFT] < p[THRESHOLD] or _growth_under_measures(y, p) > 0.0:
        return ON
    return SLIDING if _growth(y, p) > 0.0 else SPENT


@kernel
def _above_threshold(y: Doubles, p: Doubles) -> int:
    rises_through = y[INFECTIOUS] == p[CAPACITY] and _growth_under_measures(y, p) > 0.0
    return OVER if y[INFECTIOUS] > p[CAPACITY] or rises_through else ON


@kernel
def _first_mode(y: Doubles, p: Doubles) -> int:
    if y[INFECTIOUS] > p[THRESHOLD]:
        return _above_threshold(y, p)
    if _growth(y, p) <= 0.0:
        return SPENT
    return _at_threshold(y, p) if y[INFECTIOUS] == p[THRESHOLD] else OFF


@kernel
def _next_mode(event: int, y: Doubles, p: Doubles) -> int:
    """Also puts I exactly on the level that it has reached, so that equal peaks are equal."""
    mode = p[MODE]
    if mode == SLIDING:
        y[GROWTH] = 0.0
        return SPENT
    if mode == OFF:
        y[INFECTIOUS] = p[THRESHOLD]
        return _at_threshold(y, p)
    if mode == OVER or event == _OVERFLOW:
        y[INFECTIOUS] = p[CAPACITY]
        return _above_threshold(y, p)
    y[INFECTIOUS] = p[LIFT]
    if _growth(y, p) <= 0.0:
        return SPENT
    return OFF if p[LIFT] < p[THRESHOLD] else SLIDING


@react_kernel
def react(event: int, t: float, y: Doubles, p: Doubles) -> float:
    old = p[MODE]
    new = _first_mode(y, p) if event == START else _next_mode(event, y, p)
    if old < ON <= new:
        if p[SPELLS] == 0.0:
            p[FIRST] = t
        p[SPELLS] += 1.0
        p[BEGAN] = t
    elif new < ON <= old:
        p[ENDED] = t
        p[DAYS] += t - p[BEGAN]
    if (old == OVER) != (new == OVER):
        p[OVER_FROM if new == OVER else OVER_UNTIL] = t
    if new == SLIDING:
        y[GROWTH] = _growth(y, p)
    p[MODE] = new
    return NEVER


@finished_kernel
def finished(t: float, y: Doubles, p: Doubles, peak: float) -> int:
    return bool(p[SPELLS] > MAX_SPELLS or (y[INFECTIOUS] < p[FLOOR] and _growth(y, p) <= 0.0))
