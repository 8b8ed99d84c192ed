"""`LANES` doubles as one value inside compiled code, with +, -, * and /. LLVM fits it to the processor's registers.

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


class _VectorType(types.Type):  # type: ignore[misc]
    def __init__(self, lanes: int) -> None:
        super().__init__(f"Vector{lanes}")
        self.lanes = lanes


def _machine(kind: _VectorType) -> Any:
    return ir.VectorType(ir.DoubleType(), kind.lanes)


register_model(_VectorType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _machine(kind)))


def part(function: _F) -> _F:
    """A kernel that only kernels call, and that allocates nothing. It compiles in less time."""
    return _jit(function, fastmath={"contract"}, _nrt=False, no_cpython_wrapper=True, no_cfunc_wrapper=True)


def whole(function: _F) -> _F:
    """The same, but for calls from Python."""
    return _jit(function, _nrt=False, no_cfunc_wrapper=True)


def _teach(operation: Callable[[Any, Any], Any], instruction: str) -> None:
    type_callable(operation)(lambda _: lambda a, b: a if isinstance(a, _VectorType) and a == b else None)
    lower_builtin(operation, _VectorType, _VectorType)(
        lambda _context, builder, _signature, args: getattr(builder, instruction)(*args, flags=["contract"])
    )


_teach(operator.add, "fadd")
_teach(operator.sub, "fsub")
_teach(operator.mul, "fmul")
_teach(operator.truediv, "fdiv")


def with_lanes(
    lanes: int,
) -> tuple[Callable[[Doubles, int], Vector], Callable[[Doubles, int, Vector], None], Callable[[float], Vector]]:
    """`load`, `store` and `spread` for vectors of another length."""
    kind = _VectorType(lanes)

    def address(builder: Any, start: Any, index: Any) -> Any:
        first = builder.gep(start, [builder.mul(index, index.type(lanes))])
        return builder.bitcast(first, _machine(kind).as_pointer())

    def load(context: Any, start: Any, index: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            return builder.load(address(builder, *args), align=8)

        return kind(_DOUBLES, types.int64), generate

    def store(context: Any, start: Any, index: Any, value: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            builder.store(args[2], address(builder, *args[:2]), align=8)
            return context.get_dummy_value()

        return types.void(_DOUBLES, types.int64, kind), generate

    def spread(context: Any, value: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            first = builder.insert_element(_machine(kind)(ir.Undefined), args[0], ir.IntType(32)(0))
            return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), lanes)(None))

        return kind(types.float64), generate

    return intrinsic(load), intrinsic(store), intrinsic(spread)


load, store, spread = with_lanes(LANES)
"""`load` gives the vector of that index, whose first lane is the double at `index * LANES`. `spread` puts one number
in every lane."""
