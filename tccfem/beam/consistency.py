"""Checks that the items of a beam fit together. Each item has already checked itself."""

from itertools import combinations
from typing import TYPE_CHECKING

import numpy as np

from tccfem.beam.connectors.connection import require_few_connectors
from tccfem.beam.loads import Load, PointLoad, SelfWeight, StrainLoad, UniformLoad
from tccfem.beam.positions import on_beam, require_on_beam, require_stretch
from tccfem.beam.shapes.shapes import overlap
from tccfem.beam.values import SAME_POINT, millimetres, require, require_finite
from tccfem.errors import InputError, nearest

if TYPE_CHECKING:
    from tccfem.beam.beam import Beam


def check_consistency(beam: "Beam") -> None:
    _check_parts(beam)
    _check_supports(beam)
    _check_reinforcement(beam)
    _check_loads(beam)
    _check_sag(beam)
    require_few_connectors(sum(c.count for c in beam.connectors if c), "connection")


def _check_parts(beam: "Beam") -> None:
    require(len(beam.parts) > 0, "is missing: a beam needs at least one", "part")
    wanted, given = len(beam.parts) - 1, len(beam.connections)
    problem = f"{given} given, {wanted} wanted: one between each pair of neighbouring parts"
    require(given == wanted, problem, "connection")
    names: set[str] = set()
    named = {
        "part": [p.name for p in beam.parts],
        "reinforcement": [r.name for r in beam.reinforcement],
    }
    for key, own in named.items():
        for number, name in enumerate(own, 1):
            problem = "is used twice: each part and reinforcement needs its own name"
            require(name not in names, problem, f"{key}.{number}.name", name)
            names.add(name)


def _check_supports(beam: "Beam") -> None:
    for number, support in enumerate(beam.supports, 1):
        key = f"support.{number}.at"
        require_on_beam(support.at, beam.length, key)
        for earlier, other in enumerate(beam.supports[: number - 1], 1):
            apart = abs(support.at - other.at) > 2 * SAME_POINT * beam.length
            require(apart, f"is where support {earlier} is: move or remove one", key, support.at)
    if len(beam.supports) == 1 and beam.supports[0].type == "pin":
        problem = 'one pin leaves a mechanism: add a support, or give it type = "clamp"'
        raise InputError(problem, "support.1.at", beam.supports[0].at)


def _check_reinforcement(beam: "Beam") -> None:
    levels = beam.undersides
    for placed in beam.placements:
        key = f"reinforcement.{placed.item.name}"
        require_stretch(placed.start, placed.end, beam.length, key)
        for index, part in enumerate(beam.parts):
            envelope = placed.envelope.raised(levels[placed.part] - levels[index])
            if index != placed.part and np.any(overlap(envelope, part.shape)):
                problem = f'runs into "{part.name}": place it with y and z, or leave a gap'
                raise InputError(problem, f"{key}.z", placed.item.z)
    for one, other in combinations(beam.placements, 2):
        shared = np.minimum(one.end, other.end) - np.maximum(one.start, other.start)
        raised = other.envelope.raised(levels[other.part] - levels[one.part])
        if np.any((shared > SAME_POINT * beam.length) & overlap(one.envelope, raised)):
            problem = f'overlaps "{one.item.name}": move one of them with y or z'
            raise InputError(problem, f"reinforcement.{other.item.name}.y", other.item.y)
    for index, part in enumerate(beam.parts):
        holes = [p for p in beam.placements if p.part == index and np.any(p.embedded)]
        for hole in holes:
            x = hole.start + SAME_POINT * beam.length
            taken = sum(p.envelope.area * p.embedded * p.present(x) for p in holes)
            problem = f'leaves nothing of "{part.name}": smaller reinforcement is wanted'
            require(taken < 0.99 * part.shape.area, problem, f"reinforcement.{hole.item.name}")


def _check_loads(beam: "Beam") -> None:
    for number, load in enumerate(beam.loads, 1):
        key = f"load.{number}"
        if load.carried_by is not None:
            _check_carriers(beam, load, f"{key}.carried_by")
        match load:
            case UniformLoad():
                end = beam.length if load.end is None else load.end
                require_stretch(load.start, end, beam.length, key)
            case PointLoad():
                require_on_beam(load.at, beam.length, f"{key}.at")
                room = np.minimum(load.at, beam.length - load.at)
                fits = load.bearing is None or on_beam(room - load.bearing / 2, beam.length)
                problem = f"reaches past the beam's end: at most {millimetres(2 * room)} fits"
                require(fits, problem, f"{key}.bearing", load.bearing)
            case StrainLoad():
                beam.part_index(load.part, f"{key}.part")
            case SelfWeight():
                first = not any(isinstance(x, SelfWeight) for x in beam.loads[: number - 1])
                require(first, "is listed twice: once is wanted", f"{key}.type", "self_weight")
                beam.weights()


def _check_carriers(beam: "Beam", load: Load, key: str) -> None:
    names = list(load.carried_by or ())
    parts = [part.name for part in beam.parts]
    hosts = {item.name: item.part for item in beam.reinforcement}
    for name in names:
        if not isinstance(name, str) or name not in (*parts, *hosts):
            hint = nearest(str(name), [*parts, *hosts])
            raise InputError(f"names no part or reinforcement; {hint}", key, name)
        host = hosts.get(name, name)
        require(host in names, f'must also name "{host}", which "{name}" is bonded to', key)
    kept = [index for index, name in enumerate(parts) if name in names]
    require(len(kept) > 0, "is empty: the name of a part is wanted", key)
    require(kept[-1] - kept[0] == len(kept) - 1, "must name parts that are neighbours", key)
    if isinstance(load, StrainLoad) and load.part in parts:
        require(load.part in names, f'must name "{load.part}", which the strain is in', key)


def _check_sag(beam: "Beam") -> None:
    require_finite(**{"beam.sag": beam.sag})
    small = abs(beam.sag) <= beam.length / 20
    require(small, "must be within a twentieth of the length", "beam.sag", beam.sag)
    if len(beam.supports) == 1:
        require(beam.sag == 0, "is for a span between two supports", "beam.sag", beam.sag)
