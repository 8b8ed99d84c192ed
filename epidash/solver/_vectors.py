"""`LANES` doubles as one value inside compiled code, with +, - and *. LLVM fits it to the processor's registers.

Loops over arrays would not do: LLVM keeps nothing in a register from one to the next, as pointers may overlap.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from epidash.solver.kernels import _DOUBLES, _F, Doubles, _jit

LANES = 8
Vector: TypeAlias = Any

_MACHINE = ir.VectorType(ir.DoubleType(), LANES)


class _VectorType(types.Type):  # type: ignore[misc]
    pass


_VECTOR = _VectorType("Vector")
register_model(_VectorType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _MACHINE))


def part(function: _F) -> _F:
    """A kernel that only kernels call, and that allocates nothing. It compiles in less time."""
    return _jit(function, fastmath={"contract"}, _nrt=False, no_cpython_wrapper=True, no_cfunc_wrapper=True)


def whole(function: _F) -> _F:
    """The same, but for calls from Python."""
    return _jit(function, _nrt=False, no_cfunc_wrapper=True)


def _teach(operation: Callable[[Any, Any], Any], instruction: str) -> None:
    type_callable(operation)(lambda _: lambda a, b: _VECTOR if a == b == _VECTOR else None)
    lower_builtin(operation, _VECTOR, _VECTOR)(
        lambda _context, builder, _signature, args: getattr(builder, instruction)(*args, flags=["contract"])
    )


for _operation, _instruction in ((operator.add, "fadd"), (operator.sub, "fsub"), (operator.mul, "fmul")):
    _teach(_operation, _instruction)


def _address(builder: Any, start: Any, index: Any) -> Any:
    return builder.gep(builder.bitcast(start, _MACHINE.as_pointer()), [index])


def _load(context: Any, start: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_address(builder, *args), align=8)

    return _VECTOR(_DOUBLES, types.int64), generate


def _store(context: Any, start: Any, index: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.store(args[2], _address(builder, *args[:2]), align=8)
        return context.get_dummy_value()

    return types.void(_DOUBLES, types.int64, _VECTOR), generate


def _spread(context: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        first = builder.insert_element(_MACHINE(ir.Undefined), args[0], ir.IntType(32)(0))
        return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), LANES)(None))

    return _VECTOR(types.float64), generate


load: Callable[[Doubles, int], Vector] = intrinsic(_load)
"""The vector of that index, whose first lane is the double at `index * LANES`."""
store: Callable[[Doubles, int, Vector], None] = intrinsic(_store)
spread: Callable[[float], Vector] = intrinsic(_spread)
"""One number in every lane."""
