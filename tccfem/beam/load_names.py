"""What each load is called: in tables and drawings, in notes, and in a path."""

from collections.abc import Sequence

import numpy as np

from tccfem.beam import loads
from tccfem.beam.loads import Load


def labels(listed: Sequence[Load]) -> list[str]:
    """Its name, or else what it is. Where two would be the same, their numbers tell them apart."""
    own = [load.name or described(load) for load in listed]
    return [f"{text} (load {n})" if own.count(text) > 1 else text for n, text in enumerate(own, 1)]


def described(load: Load) -> str:
    y = getattr(load, "y", None)
    return _described(load) + ("" if y is None else _of(y, "mm", "at y =").replace(" at", ",", 1))


def _described(load: Load) -> str:
    role = f"{load.action} " if load.action else ""
    match load:
        case loads.UniformLoad():
            return f"{role or 'uniform '}load{_of(load.value, 'kN/m')}"
        case loads.LinearLoad():
            return f"{role}linear load{_of(load.value, 'kN/m', 'from')}"
        case loads.PointLoad():
            return f"{role}point load{_of(load.at, 'mm', 'at')}"
        case loads.StrainLoad():
            return f"free strain in {load.part}"
        case loads.TemperatureLoad() | loads.MoistureLoad():
            size = _of(load.value, "K", "by") * isinstance(load, loads.TemperatureLoad)
            return f"change of {load.category}{size}{f' in {load.part}' if load.part else ''}"
    return "sag fill" if isinstance(load, loads.SagFill) else "self-weight"


def _of(value: float, unit: str, word: str = "of") -> str:
    return "" if np.ndim(value) else f" {word} {value:.5g} {unit}"


def mention(listed: Sequence[Load], number: int) -> str:
    """For a sentence that says "load" and then this, and asks for a change to the case."""
    step = path_step(listed, number)
    return f'"{step}"' if step == listed[number - 1].name else step


def path_step(listed: Sequence[Load], number: int) -> str:
    """What follows "load." in the path of one of its keys."""
    name = listed[number - 1].name
    return name if name and [own.name for own in listed].count(name) == 1 else str(number)
