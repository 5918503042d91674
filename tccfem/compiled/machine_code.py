"""Compiling a loop with numba, and keeping its code on disk for the next run."""

import gc
import hashlib
import inspect
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any

import numba
import numpy as np
from numba.extending import register_jitable

from tccfem.compiled import HELPERS
from tccfem.compiled.array_code import LaneArrayType
from tccfem.compiled.lanes import WIDTH, LaneArray

# Without "fastmath" every processor rounds alike. Counting references to arrays is not needed
# where none is made, and would double the time to compile.
_OPTIONS = {"error_model": "numpy", "_nrt": False, "nogil": True, "no_cfunc_wrapper": True}
_lanes_type, _tuple_type = cache(LaneArrayType), cache(numba.types.BaseTuple.from_types)


def run(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    if numba.config.DISABLE_JIT:
        return function(*arguments)
    kinds, passed = zip(*map(_typed, arguments), strict=True)
    return _compiled(function, kinds)(*passed)


def _typed(value: Any) -> tuple[Any, Any]:
    """Its type, and what is passed for it. Arrays that are read-only may have any strides."""
    if isinstance(value, LaneArray):
        assert value.flags.c_contiguous and value.shape[-1] == WIDTH
        return _lanes_type(value.ndim - 1), (value.ctypes.data, *value.shape[:-1])
    if isinstance(value, np.ndarray):
        layout = "C" if value.flags.writeable and value.flags.c_contiguous else "A"
        return _array_type(value.dtype, value.ndim, layout, not value.flags.writeable), value
    if isinstance(value, tuple):
        kinds, passed = zip(*map(_typed, value), strict=True)
        return _tuple_type(kinds, type(value)), passed
    return numba.typeof(value), value


@cache
def _array_type(entry: Any, axes: int, layout: str, read_only: bool) -> Any:
    return numba.types.Array(numba.from_dtype(entry), axes, layout, read_only)


@cache
def _compiled(function: FunctionType, kinds: tuple[Any, ...]) -> Any:
    used = list(dict.fromkeys(_with_helpers(function)))
    for own in used[1:]:
        _register(own)
    # numba sees changes only in the loop's own file, so its name on disk must tell of the others.
    function.__qualname__ = f"{function.__name__}_{_fingerprint(used, kinds)}"
    try:
        kept = numba.njit(function, cache=True, **_OPTIONS)
        code = _stored(kept, kinds) or kept.compile(kinds)
    except Exception:  # no folder can be written, or the stored code is damaged
        code = numba.njit(function, **_OPTIONS).compile(kinds)
    gc.freeze()  # or every later collection would search all that numba has made
    return code


def _fingerprint(functions: list[FunctionType], kinds: tuple[Any, ...]) -> str:
    """Of all that is built into the code: sources, imported constants, and the order of fields."""
    files = {*map(inspect.getfile, functions), *map(str, Path(__file__).parent.glob("*.py"))}
    named = (own.__globals__.get(name) for own in functions for name in own.__code__.co_names)
    constants = [value for value in named if isinstance(value, int | float)]
    fields = [getattr(kind, "fields", ()) for kind in kinds]
    sources = b"".join(Path(name).read_bytes() for name in sorted(files))
    return hashlib.sha256(sources + repr((constants, fields)).encode()).hexdigest()[:12]


def _stored(kept: Any, kinds: tuple[Any, ...]) -> Any:
    """Its code from disk. numba's own way first loads all of its compiler, and SciPy with it."""
    load = getattr(getattr(kept, "_cache", None), "_load_overload", None)
    found = load and load(kinds, kept.targetctx)
    return found and found.entry_point


def _with_helpers(function: Any) -> Iterator[Any]:
    yield function
    for name in function.__code__.co_names:
        if any(function.__globals__.get(name) is own for own in HELPERS):
            yield from _with_helpers(function.__globals__[name])


@cache
def _register(function: Callable[..., Any]) -> None:
    register_jitable(**_OPTIONS)(function)
