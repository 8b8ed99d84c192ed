"""The Dormand-Prince 5(4) pair: one step, its error, and the fourth-order dense output.

Dormand and Prince (1980); the interpolant is Shampine's (1986). `k` holds the seven slopes of a
step one after another, each `n` long.
"""

from epidash.solver.kernels import Doubles, _call_fill, _hot, _keep_scalar, _shifted, _wide, kernel

_C = (0.0, 1 / 5, 3 / 10, 4 / 5, 8 / 9, 1.0)
_A2 = (1 / 5,)
_A3 = (3 / 40, 9 / 40)
_A4 = (44 / 45, -56 / 15, 32 / 9)
_A5 = (19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729)
_A6 = (9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656)
_B = (35 / 384, 0.0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84)
_ERROR = (71 / 57600, 0.0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40)
_DENSE = (
    -12715105075 / 11282082432,
    0.0,
    87487479700 / 32700410799,
    -10690763975 / 1880347072,
    701980252875 / 199316789632,
    -1453857185 / 822651844,
    69997945 / 29380423,
)

_MANY = 24  # Components from which vector instructions pay.
_FLOOR = 1e-280  # Only keeps 0/0 out of the error; control is relative all the way down.


@_hot
def _mix(weights: tuple[float, ...], k: Doubles, n: int, i: int) -> float:
    total: float = weights[0] * k[i]
    for j in range(1, len(weights)):
        total += weights[j] * k[j * n + i]
    return total


@_hot
def _advance(weights: tuple[float, ...], y: Doubles, k: Doubles, n: int, h: float, out: Doubles, few: bool) -> None:
    # The newest slope comes in last, so that the rest can be summed while it is still being computed.
    newest = len(weights) - 1
    for i in range(n):
        if few:
            _keep_scalar()
        total = y[i]
        for j in range(newest):
            total += h * weights[j] * k[j * n + i]
        out[i] = total + h * weights[newest] * k[newest * n + i]


@_hot
def step(rates: int, t: float, h: float, y: Doubles, p: Doubles, k: Doubles, n: int, end: Doubles) -> float:
    """Step from `y`, whose slope is first in `k`, to `end`. Returns the mean squared relative error."""
    if n >= _MANY:
        return _wide_step(rates, t, h, y, p, k, n, end)
    _stages(rates, t, h, y, p, k, n, end, True)
    total = 0.0
    for i in range(n):
        _keep_scalar()
        total += _squared_error(h, y, k, n, end, i)
    return float(total / n)


@_wide
def _wide_step(rates: int, t: float, h: float, y: Doubles, p: Doubles, k: Doubles, n: int, end: Doubles) -> float:
    """The same, several components to an instruction."""
    _stages(rates, t, h, y, p, k, n, end, False)
    total = 0.0
    for i in range(n):
        total += _squared_error(h, y, k, n, end, i)
    return float(total / n)


@_hot
def _squared_error(h: float, y: Doubles, k: Doubles, n: int, end: Doubles, i: int) -> float:
    return float((h * _mix(_ERROR, k, n, i) / (max(abs(y[i]), abs(end[i])) + _FLOOR)) ** 2)


@_hot
def _stages(
    rates: int, t: float, h: float, y: Doubles, p: Doubles, k: Doubles, n: int, end: Doubles, few: bool
) -> None:
    _advance(_A2, y, k, n, h, end, few)
    _call_fill(rates, t + _C[1] * h, end, p, _shifted(k, n))
    _advance(_A3, y, k, n, h, end, few)
    _call_fill(rates, t + _C[2] * h, end, p, _shifted(k, 2 * n))
    _advance(_A4, y, k, n, h, end, few)
    _call_fill(rates, t + _C[3] * h, end, p, _shifted(k, 3 * n))
    _advance(_A5, y, k, n, h, end, few)
    _call_fill(rates, t + _C[4] * h, end, p, _shifted(k, 4 * n))
    _advance(_A6, y, k, n, h, end, few)
    _call_fill(rates, t + h, end, p, _shifted(k, 5 * n))
    _advance(_B, y, k, n, h, end, few)
    _call_fill(rates, t + h, end, p, _shifted(k, 6 * n))


@kernel
def interpolate(part: float, h: float, y: Doubles, end: Doubles, k: Doubles, n: int, out: Doubles) -> None:
    """The state a share `part` of the way through the last step."""
    if n >= _MANY:
        for i in range(n):
            out[i] = _between(part, h, y, end, k, n, i)
    else:
        for i in range(n):
            _keep_scalar()
            out[i] = _between(part, h, y, end, k, n, i)


@_hot
def _between(part: float, h: float, y: Doubles, end: Doubles, k: Doubles, n: int, i: int) -> float:
    rest, rise = 1.0 - part, end[i] - y[i]
    bend = h * k[i] - rise
    twist = rise - h * k[6 * n + i] - bend
    return float(y[i] + part * (rise + rest * (bend + part * (twist + rest * h * _mix(_DENSE, k, n, i)))))
