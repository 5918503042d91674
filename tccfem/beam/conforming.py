"""What a Python caller gives, as the type that an annotation asks for, where that is plainly meant.

Only the type is looked at. Whoever takes the value checks its range.
"""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import fields
from functools import cache
from numbers import Integral, Real
from types import NoneType, UnionType
from typing import Any, Union, get_args, get_origin

import numpy as np

from tccfem.errors import WrongTypeError

_TRUTHS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_WANTED = {
    bool: "true or false",
    int: "a whole number",
    float: "a number (in N, mm and MPa)",
    str: "text",
    Sequence: "a list",
    Mapping: "a dict",
    Callable: "a function",
    os.PathLike: "a file's path",
}


class _Unfit(Exception):
    pass


def conformed(value: Any, annotation: Any, key: str, default: object = None) -> Any:
    """None stands for a `default` that is false or empty."""
    if value is None and isinstance(default, bool | str | tuple) and not default:
        return default
    kinds = alternatives(annotation)
    if any(type(value) is kind for kind in kinds):
        return value
    # A number becomes text only if nothing else will take it.
    for kind in sorted(kinds, key=lambda kind: kind is str and isinstance(value, Real)):
        try:
            return _as(kind, value, key)
        except _Unfit:
            continue
    raise wrong_type(value, " or ".join(_wanted(k) for k in kinds if k is not NoneType), key)


def conform_fields(item: Any) -> None:
    """For the `__post_init__` of a frozen dataclass."""
    for name, annotation, default, usual, listed in _fields_of(type(item)):  # type: ignore[arg-type]
        if (kind := type(value := getattr(item, name))) in usual:
            continue
        if listed and kind in (tuple, list) and listed.issuperset(map(type, value)):
            object.__setattr__(item, name, tuple(value))
        else:
            object.__setattr__(item, name, conformed(value, annotation, name, default))


def wrong_type(value: object, wanted: str, key: str) -> WrongTypeError:
    if value is None:
        return WrongTypeError(f"is missing: {wanted} is wanted", key)
    if isinstance(value, str | Real | list):
        return WrongTypeError(f"must be {wanted}", key, value)
    return WrongTypeError(f"must be {wanted}, not {_named(type(value))}", key)


def alternatives(annotation: Any) -> tuple[Any, ...]:
    return get_args(annotation) if get_origin(annotation) in (Union, UnionType) else (annotation,)


@cache
def _fields_of(kind: Any) -> list[tuple[str, Any, object, set[Any], set[Any]]]:
    """Each field with the types that need no second look, alone and in a list."""
    found = []
    for field in fields(kind):
        usual = set(alternatives(field.type))
        usual |= {int} if float in usual else set()
        is_list = get_origin(field.type) is Sequence
        listed = set(alternatives(get_args(field.type)[0]) if is_list else ())
        found.append((field.name, field.type, field.default, usual, listed))
    return found


def _as(annotation: Any, value: Any, key: str) -> Any:
    kind = get_origin(annotation) or annotation
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if isinstance(value, np.generic) and not isinstance(value, float):
        value = value.item()
    if kind in _SCALARS:
        return _SCALARS[kind](value)
    if kind in (Sequence, tuple):
        return _sequence(value, get_args(annotation)[0], key)
    if kind is Mapping and hasattr(value, "items"):
        return {_name(name, key): _plain(item) for name, item in value.items()}
    if kind is Any or not isinstance(kind, type) or isinstance(value, kind):
        return value
    raise _Unfit


def _truth(value: object) -> bool:
    if isinstance(value, str) and (word := value.strip().lower()) in _TRUTHS:
        return _TRUTHS[word]
    if isinstance(value, Real) and value in (0, 1):
        return bool(value)
    raise _Unfit


def _whole(value: Any) -> int:
    if isinstance(value, str) and value.strip().isdecimal() and len(value) < 30:
        return int(value)
    if isinstance(value, Real) and not isinstance(value, bool) and value % 1 == 0:
        return int(value)  # type: ignore[call-overload]
    raise _Unfit


def _number(value: object) -> object:
    """An array holds the numbers of a batch."""
    if isinstance(value, np.ndarray) and value.dtype.kind in "iuf":
        return value
    if isinstance(value, bool) or not isinstance(value, Real):
        raise _Unfit
    return value if isinstance(value, float | Integral) else float(value)


def _text(value: object) -> object:
    """Some texts may be numbers, such as a time of 0."""
    if isinstance(value, str):
        return value
    if isinstance(value, int | float) and not isinstance(value, bool):
        return str(value)
    raise _Unfit


_SCALARS: dict[object, Callable[[Any], Any]] = {
    bool: _truth,
    int: _whole,
    float: _number,
    str: _text,
}


def _sequence(value: Any, annotation: Any, key: str) -> tuple[Any, ...]:
    """One item stands for a list of one."""
    if value is None or isinstance(value, Mapping | bytes):
        raise _Unfit
    if isinstance(value, str) or not isinstance(value, Iterable):
        if get_origin(annotation) in (Sequence, tuple):
            raise _Unfit
        return (conformed(value, annotation, key),)
    usual = alternatives(annotation)
    return tuple(
        item if type(item) in usual else conformed(item, annotation, f"{key}.{number}")
        for number, item in enumerate(value, 1)
    )


def _name(name: object, key: str) -> str:
    if not isinstance(name, str):
        raise wrong_type(name, "text", f"a key of {key}")
    return name


def _plain(value: object) -> object:
    """A value as a case file could hold it."""
    if isinstance(value, np.generic):
        return value.item()
    return os.fspath(value) if isinstance(value, os.PathLike) else value


def _wanted(annotation: Any) -> str:
    kind = get_origin(annotation) or annotation
    if kind is Sequence and get_origin(get_args(annotation)[0]) in (Sequence, tuple):
        return "a list of pairs of numbers"
    return _WANTED.get(Sequence if kind is tuple else kind) or _named(kind)


def _named(kind: type) -> str:
    name = "array" if kind is np.ndarray else kind.__name__
    return f"{'an' if name[0] in 'AEIOUaeiou' else 'a'} {name}"
