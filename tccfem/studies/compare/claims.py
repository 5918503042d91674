"""What a user's own method claims for a beam: a function from a `Beam` to a dict of peaks."""

import math
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from numbers import Real

import numpy as np

from tccfem.beam import Beam, Part
from tccfem.errors import InputError, NotApplicableError, nearest
from tccfem.layout.layout import layout_of
from tccfem.methods import METHODS

OwnMethod = Callable[[Beam], Mapping[str, float]]
_EXAMPLE = '{"deflection": 11.2}'


class ClaimError(InputError):
    """The fault is in the user's function, not in the beam."""


def name_of(function: OwnMethod) -> str:
    """The name to judge a function under. It is never that of one of our models."""
    name = _plain_name(function)
    return f"{name} (yours)" if name.casefold() in METHODS else name


def _plain_name(function: object) -> str:
    name = getattr(function, "__name__", None)
    if isinstance(name, str) and name:
        return "your method" if name == "<lambda>" else name
    if isinstance(function, partial):
        settings = [
            *(_setting(value) for value in function.args),
            *(f"{key}={_setting(value)}" for key, value in function.keywords.items()),
        ]
        return _plain_name(function.func) + (f"({', '.join(settings)})" if settings else "")
    return type(function).__name__


def _setting(value: object) -> str:
    if isinstance(value, float):
        return f"{value:g}"
    return str(value) if isinstance(value, int | str) else "..."


def claimed(function: OwnMethod, beam: Beam, known: Iterable[str]) -> dict[str, float]:
    """The function's peaks for one beam, as magnitudes. `known` are the quantities it may name.

    A `NotApplicableError` of the function stays one. Any other fault is a `ClaimError`.
    """
    name, known = name_of(function), list(known)

    def fault(cause: str) -> ClaimError:
        return ClaimError(f"{cause}\nThe beam: {described(beam)}", "method", name)

    try:
        peaks: object = function(beam)
    except NotApplicableError as error:
        reason = str(error) or "it gives no reason"
        problem = f"{name} does not apply: {reason}\nThe beam: {described(beam)}"
        raise NotApplicableError(problem) from error
    except Exception as error:
        raise fault(f"raised {type(error).__name__}: {error}".removesuffix(": ")) from error
    if not isinstance(peaks, Mapping) or not peaks:
        got = "nothing" if peaks is None or isinstance(peaks, Mapping) else _kind(peaks)
        raise fault(f"returned {got}, and must return a dict of peaks such as {_EXAMPLE}")
    sizes = {}
    for quantity, value in peaks.items():
        if quantity not in known:
            raise fault(f'names the unknown quantity "{quantity}"; {nearest(str(quantity), known)}')
        number = value.item() if isinstance(value, np.ndarray) and value.size == 1 else value
        if isinstance(number, bool) or not isinstance(number, Real):
            raise fault(f'returned {_kind(value)} for "{quantity}", and must return one number')
        if not math.isfinite(number):
            raise fault(f'returned {number} for "{quantity}", and must return a finite number')
        sizes[quantity] = abs(float(number))
    return sizes


def _kind(value: object) -> str:
    return "None" if value is None else f"a value of type {type(value).__name__}"


def described(beam: Beam) -> str:
    """A beam in one line: its title, spans and section."""
    lengths = layout_of(beam).supports.lengths(overhangs=1).ravel()
    spans = " + ".join(f"{length:.0f}" for length in lengths if length >= 0.5)
    parts = " on ".join(f"{part.name} {_size(part)}" for part in beam.parts)
    title = [f'"{" ".join(beam.title.split())}"'] if beam.title else []
    added = [f"with {item.name}" for item in beam.reinforcement]
    return ", ".join([*title, f"span {spans} mm", parts, *added])


def _size(part: Part) -> str:
    if part.width is None:
        return f"{part.shape.height:.4g} mm deep"
    return f"{part.width:.4g} x {part.shape.height:.4g} mm"
