"""A digest of all that goes into a kernel's machine code.

Numba builds into a kernel the kernels that it calls and the constants that it reads, from whichever file. So the
digest follows every name that the code uses. It holds no path or line number: a moved or reworded file keeps it.
"""

import hashlib
import inspect
import sys
from collections.abc import Iterator
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import llvmlite
import numba
import numpy as np

_VERSIONS = (sys.implementation.cache_tag, numba.__version__, llvmlite.__version__, np.__version__)
_KNOWN_BY_VERSION = {"numba", "llvmlite", "numpy", *sys.stdlib_module_names}


def fingerprint(*things: Any) -> str | None:
    """The digest, or None if something in reach is known only by its address in this process."""
    text = "\n".join(_describe((_VERSIONS, things), (), set()))
    return None if " at 0x" in text else hashlib.sha256(text.encode()).hexdigest()[:32]


def _describe(value: Any, names: tuple[str, ...], seen: set[Any]) -> Iterator[str]:
    """`names` are those that the code at hand uses, and so the attributes that it may read from a module."""
    if isinstance(value, tuple | list):
        yield f"{type(value).__name__} {getattr(value, '_fields', len(value))}"
        for item in value:
            yield from _describe(item, names, seen)
    elif isinstance(value, set | frozenset):
        yield from _describe(sorted(value, key=repr), names, seen)
    elif isinstance(value, dict):
        yield from _describe(list(value.items()), names, seen)
    elif isinstance(value, np.ndarray):
        yield f"{value.dtype} {value.shape} {value.strides} {hashlib.sha256(value.tobytes()).hexdigest()}"
    elif isinstance(value, CodeType):
        yield f"{value.co_code.hex()} {value.co_exceptiontable.hex()} {value.co_argcount} {value.co_flags}"
        yield from _describe((value.co_names, value.co_varnames, value.co_consts), names, seen)
    elif isinstance(value, ModuleType):
        yield value.__name__
        if not _known_by_version(value.__name__) and (value, names) not in seen:
            seen.add((value, names))
            yield from _describe({name: vars(value)[name] for name in names if name in vars(value)}, names, seen)
    elif isinstance(value, numba.types.Type):
        yield f"{value} {getattr(value, 'fields', '')}"
    elif isinstance(getattr(value, "__wrapped__", None), FunctionType):  # A kernel or an intrinsic.
        yield from _describe(getattr(value, "targetoptions", None), names, seen)
        yield from _function(value.__wrapped__, seen)
    elif isinstance(value, FunctionType | type):
        yield f"{value.__module__} {value.__qualname__}"
        if not _known_by_version(value.__module__):
            # What Numba compiles for a plain function is an overload, which nothing but its file leads to.
            yield _source_digest(value)
            yield from _function(value, seen) if isinstance(value, FunctionType) else ()
    else:
        yield repr(value)


def _function(function: FunctionType, seen: set[Any]) -> Iterator[str]:
    yield f"{function.__module__} {function.__qualname__}"
    if function in seen or _known_by_version(function.__module__):
        return
    seen.add(function)
    names = tuple(_names(function.__code__))
    outside = {name: function.__globals__[name] for name in names if name in function.__globals__}
    enclosed = [cell.cell_contents for cell in function.__closure__ or ()]
    parts = (function.__code__, function.__defaults__, function.__kwdefaults__, outside, enclosed)
    yield from _describe(parts, names, seen)


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)


def _known_by_version(module: str | None) -> bool:
    return (module or "").partition(".")[0] in _KNOWN_BY_VERSION


def _source_digest(value: Any) -> str:
    try:
        return hashlib.sha256(Path(inspect.getfile(value)).read_bytes()).hexdigest()
    except (OSError, TypeError):
        return object.__repr__(value)
