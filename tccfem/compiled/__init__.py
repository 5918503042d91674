"""Loops that numba compiles for long studies and large solids. Nothing else imports it.

A compiled loop may round differently from its plain twin. So whether it is used follows from the
study or the mesh alone, and never from the machine, the cache or the size of a block.
"""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from numpy.typing import NDArray

P = ParamSpec("P")
T = TypeVar("T")

HELPERS: list[Callable[..., Any]] = []
_ON = ContextVar("compiling", default=False)


@contextmanager
def compiling(on: bool = True) -> Iterator[None]:
    token = _ON.set(on)
    try:
        yield
    finally:
        _ON.reset(token)


def is_compiling() -> bool:
    """Whether the work in hand is long enough to pay for compiled loops."""
    return _ON.get()


def read_only(array: NDArray[Any]) -> NDArray[Any]:
    """A loop takes such a view with any strides, so it is compiled only once."""
    view = array.view()
    view.flags.writeable = False
    return view


def loop(function: Callable[P, T]) -> Callable[P, T]:
    """Compiled when it is first called. It fills arrays that it is given, and makes none."""

    @wraps(function)
    def call(*arguments: P.args, **_: P.kwargs) -> T:
        collects = gc.isenabled()
        gc.disable()  # it would take a sixth of the time in which numba loads, and free nothing
        try:
            from tccfem.compiled.machine_code import run

            return run(function, arguments)
        finally:
            if collects:
                gc.enable()

    return call


def helper(function: Callable[P, T]) -> Callable[P, T]:
    """A function that loops may call."""
    HELPERS.append(function)
    return function
