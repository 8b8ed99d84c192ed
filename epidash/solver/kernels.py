"""How code is compiled, and the signatures of the functions that make up a system.

States and parameters travel as bare pointers: an array argument would cost a reference count
and seven words at each of the six calls a step makes. Index them; they have no length.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, TypeAlias, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core.ccallback import CFunc
from numba.core.errors import NumbaError
from numba.extending import intrinsic
from numpy.typing import NDArray

from epidash._compiled.fingerprint import fingerprint
from epidash._compiled.store import Store

Array: TypeAlias = NDArray[np.float64]
Doubles: TypeAlias = Any
"""A `double*` inside compiled code."""

_F = TypeVar("_F", bound=Callable[..., Any])

START = -2
"""The event that `react` gets once, before the first step."""
TIMER = -1
"""The event that `react` gets at the time that it last returned."""
NEVER = math.inf
"""What `react` returns when no known switch lies ahead."""

_REAL = types.float64
_DOUBLES = types.CPointer(_REAL)
_FILL = types.void(_REAL, _DOUBLES, _DOUBLES, _DOUBLES)
_REACT = _REAL(types.int64, _REAL, _DOUBLES, _DOUBLES)
_FINISHED = types.int64(_REAL, _DOUBLES, _DOUBLES, _REAL)


def _told_apart(function: _F) -> _F:
    """Numba names machine code by a function's name and a counter, which two processes can both have used.

    So the kernels that one factory makes get names of their own, from what they enclose.
    """
    with suppress(ValueError):  # It encloses a name that has no value yet.
        if enclosed := [cell.cell_contents for cell in function.__closure__ or ()]:
            function.__qualname__ += f"_{fingerprint(enclosed)}"
    return function


def _jit(function: _F, **options: Any) -> _F:
    compiled = numba.njit(error_model="numpy", nogil=True, **options)(_told_apart(function))
    compiled._cache = Store(compiled, options)
    return cast(_F, compiled)


def _callback(function: Callable[..., Any], signature: Any) -> Any:
    """As `numba.cfunc`, which compiles before its cache could be replaced."""
    options = {"error_model": "numpy"}
    compiled: Any = CFunc(_told_apart(function), (signature.args, signature.return_type), {}, dict(options))
    compiled._cache = Store(compiled, options)
    compiled.compile()
    return compiled


def _for_any_value(find: Callable[..., Any], args: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
    """Numba would compile a kernel anew for each constant that another passes it: seconds each, for the integrator."""
    general = tuple(map(types.unliteral, args))
    if general != tuple(args):
        with suppress(NumbaError):  # It needs the value itself, say to index a tuple of mixed types.
            return find(general, keywords)
    return find(args, keywords)


def kernel(function: _F) -> _F:
    """Compile a function on first use, cached on disk and free of the GIL."""
    compiled: Any = _jit(function)
    if not numba.config.DISABLE_JIT:
        compiled.get_call_template = partial(_for_any_value, compiled.get_call_template)
    return cast(_F, compiled)


def _hot(function: _F) -> _F:
    """For the pieces of a step: inlined, with fused multiply-adds, and no reference counting."""
    return _jit(function, forceinline=True, fastmath={"contract"}, _nrt=False, no_cfunc_wrapper=True)


def _wide(function: _F) -> _F:
    """For sums that may be taken in any order, which lets them use vector instructions."""
    return _jit(function, fastmath={"contract", "reassoc"}, _nrt=False)


def rates_kernel(function: Callable[[float, Doubles, Doubles, Doubles], None]) -> Any:
    """Compile `rates(t, y, p, dy)`, which fills `dy`."""
    return _callback(function, _FILL)


def guards_kernel(function: Callable[[float, Doubles, Doubles, Doubles], None]) -> Any:
    """Compile `guards(t, y, p, g)`. Event k fires where `g[k]` falls from above zero to zero."""
    return _callback(function, _FILL)


def observe_kernel(function: Callable[[float, Doubles, Doubles, Doubles], None]) -> Any:
    """Compile `observe(t, y, p, out)`, which fills the derived values recorded beside the state."""
    return _callback(function, _FILL)


def react_kernel(function: Callable[[int, float, Doubles, Doubles], float]) -> Any:
    """Compile `react(event, t, y, p)`, called at START, at each TIMER and at each guard's event.

    It may change `y` and `p`, so `p` is also where a system keeps its mode. Every call returns
    the time of the next TIMER, or NEVER.
    """
    return _callback(function, _REACT)


def finished_kernel(function: Callable[[float, Doubles, Doubles, float], int]) -> Any:
    """Compile `finished(t, y, p, peak)`, asked after each step: true ends the integration early."""
    return _callback(function, _FINISHED)


def _pointer(context: Any, array: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return context.make_array(signature.args[0])(context, builder, args[0]).data

    return _DOUBLES(array), generate


pointer: Callable[[Array], Doubles] = intrinsic(_pointer)
"""The data of a contiguous array, inside compiled code. Valid only while the array is in use."""


def _offset(context: Any, start: Any, count: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.gep(args[0], [args[1]])

    return _DOUBLES(_DOUBLES, types.int64), generate


_shifted: Callable[[Doubles, int], Doubles] = intrinsic(_offset)


def _barrier(context: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.asm(ir.FunctionType(ir.VoidType(), []), "", "", [], side_effect=True)
        return context.get_dummy_value()

    return types.void(), generate


_keep_scalar: Callable[[], None] = intrinsic(_barrier)
"""Keeps LLVM from vectorising the loop around it. With so few components, that makes a step a sixth slower."""


def _caller(signature: Any) -> Any:
    """An intrinsic that calls a compiled function of `signature` by its address.

    Plain integers keep a kernel cacheable, and spare each call from Python the cost of
    Numba's first-class functions.
    """

    def call(context: Any, address: Any, a: Any, b: Any, c: Any, d: Any) -> Any:
        def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
            nothing = signature.return_type == types.void
            result = ir.VoidType() if nothing else context.get_value_type(signature.return_type)
            kind = ir.FunctionType(result, [context.get_value_type(arg) for arg in signature.args])
            value = builder.call(builder.inttoptr(args[0], kind.as_pointer()), args[1:])
            return context.get_dummy_value() if nothing else value

        return signature.return_type(types.int64, *signature.args), generate

    return intrinsic(call)


_call_fill = _caller(_FILL)
_call_react = _caller(_REACT)
_call_finished = _caller(_FINISHED)
