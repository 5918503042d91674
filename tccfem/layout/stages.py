"""A beam that is built in stages, or has crept, as a sum of plain beams.

Each load says which members carry it, and may say how stiff they are under it.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from tccfem.beam.beam import Beam
from tccfem.beam.climate import strains_of
from tccfem.beam.connectors.connection import Connection
from tccfem.beam.loads import (
    ClimateLoad,
    Condition,
    Load,
    Prestress,
    SagFill,
    SelfWeight,
    UniformLoad,
)
from tccfem.beam.losses import Loss
from tccfem.beam.materials.material import Material
from tccfem.beam.reinforcement import Reinforcement
from tccfem.beam.supports import Support
from tccfem.beam.values import Value, as_float
from tccfem.layout.layout import layout_of
from tccfem.layout.section import Section, combine

_MODULI = ("E", "E2", "E3", "G", "G13", "G23")


class Stage(NamedTuple):
    name: str
    beam: Beam


def stages(beam: Beam) -> list[Stage]:
    """The plain beams whose results add up to this one's. The last has every member."""
    return [
        Stage(name, plain_beam(beam, loads, members, condition))
        for name, members, condition, loads in loads_by_stage(beam)
    ]


def loads_by_stage(beam: Beam) -> list[tuple[str, tuple[str, ...], Condition | None, list[Load]]]:
    """Each stage's name, members, condition and loads."""
    groups = by_stage(beam, [*explicit_loads(beam), *beam.settlements, *beam.prestresses])
    if all(members for members, _ in groups):
        groups[(), None] = []
    found = []
    for (members, condition), loads in sorted(groups.items(), key=lambda g: not g[0][0]):
        name = f"{' and '.join(members)} alone" if members else "whole beam"
        name += f", {condition.name}" if condition else ""
        found.append((name, members, condition, loads))
    return found


def by_stage(
    beam: Beam, loads: Sequence[Load]
) -> dict[tuple[tuple[str, ...], Condition | None], list[Load]]:
    """By the members that carry them, and the condition that those are in."""
    groups: dict[tuple[tuple[str, ...], Condition | None], list[Load]] = {}
    for load in loads:
        groups.setdefault((carriers(beam, load), load.condition), []).append(load)
    return groups


def kept_share(beam: Beam, members: tuple[str, ...], aged: Condition) -> float:
    """Of an early load, on its members. What came later holds their creep back, and takes the rest."""
    return own_stiffness(beam, members, aged.creep) / own_stiffness(beam, members)


def own_stiffness(beam: Beam, members: Sequence[str], creep: Sequence[Value] = ()) -> float:
    """EI of some members, without slip. `creep` has the factor of each part."""
    return as_float(bonded_section(beam, members, creep).inertia)


def bonded_section(beam: Beam, members: Iterable[str], creep: Sequence[Value] = ()) -> Section:
    """EA and EI of some members with rigid joints. `creep` has each part's factor."""
    pieces = []
    for ply in (p for name in members for p in layout_of(beam).plies[name].lengthwise):
        own = Section.of(ply.shape)._replace(z=ply.shape.z + beam.undersides[ply.part])
        crept = 1 + creep[ply.part] if creep and not ply.placed else 1.0
        pieces.append(own.times(ply.material.elastic.E / crept))
    return combine(pieces)


def carriers(beam: Beam, load: Load) -> tuple[str, ...]:
    """The members that carry a load, in the beam's order; none if all of them do."""
    names = [part.name for part in beam.parts] + [item.name for item in beam.reinforcement]
    own = tuple(name for name in names if name in (load.carried_by or ()))
    return () if len(own) == len(names) else own


def explicit_loads(beam: Beam) -> list[Load]:
    """The loads with self-weight as uniform loads, since a stage carries more than its own."""
    return [piece for load in beam.loads for piece in explicit(beam, load)]


def explicit(beam: Beam, load: Load) -> list[Load]:
    if isinstance(load, ClimateLoad):
        return [*strains_of(load, beam.parts)]
    if isinstance(load, SagFill):
        steps = load.steps or ()
        return [replace(step, action="permanent", carried_by=load.carried_by) for step in steps]
    if not isinstance(load, SelfWeight):
        return [load]
    return [
        UniformLoad(
            value=force / (end - start),
            start=start,
            end=end,
            action="permanent",
            carried_by=load.carried_by,
            condition=load.condition,
        )
        for start, end, force, _ in beam.weights()
    ]


def carried(load: Load, members: Sequence[str] | None) -> Load:
    """The load on other members; without any, on all."""
    return replace(load, carried_by=members or None, stays=load.stays if members else None)


def unreinforced(beam: Beam) -> Beam:
    """A load that came before the reinforcement simply acts on the beam."""
    names = {part.name for part in beam.parts}

    def without(load: Load) -> Load:
        kept = [name for name in load.carried_by or () if name in names]
        return carried(load, None if set(kept) == names and not load.temporary else kept)

    loads = [without(load) for load in beam.loads if not isinstance(load, Prestress)]
    staged = any(load.carried_by and not load.temporary for load in loads)
    return replace(beam, reinforcement=(), loads=loads, props=beam.props if staged else ())


def unsettled(beam: Beam) -> list[Support]:
    """Its supports, for a beam that has any settlements among its loads."""
    return [replace(support, settlement=0.0) for support in beam.supports]


def unstressed(beam: Beam) -> Sequence[Reinforcement]:
    """Its reinforcement, for a beam that has any prestress among its loads."""
    if not beam.prestresses:
        return beam.reinforcement
    return [replace(item, prestress=0.0) for item in beam.reinforcement]


def plain_beam(
    beam: Beam,
    loads: Sequence[Load],
    members: Sequence[str] = (),
    condition: Condition | None = None,
    losses: Sequence[Loss] = (),
) -> Beam:
    """The beam of these `members` (by default all), as stiff as `condition` says.

    It has no props, and only such settlements and prestress as the `loads` have.
    """
    parts, connections = list(beam.parts), list(beam.connections)
    if condition is not None:
        parts = [
            part.with_materials(partial(crept, creep=creep))
            for part, creep in zip(parts, condition.creep, strict=True)
        ]
        connections = [
            softened(connection, creep, condition.ultimate)
            for connection, creep in zip(connections, condition.connection_creep, strict=True)
        ]
    kept = [index for index, part in enumerate(parts) if not members or part.name in members]
    return replace(
        beam,
        parts=[parts[index] for index in kept],
        connections=[connections[index] for index in kept[:-1]],
        reinforcement=[item for item in unstressed(beam) if not members or item.name in members],
        loads=[replace(load, carried_by=None, stays=None, condition=None) for load in loads],
        supports=unsettled(beam) if beam.settlements else beam.supports,
        props=(),
        notched_ends=(),  # no model sees them
        damage=[own for own in beam.damage if not members or own.part in members],
        sag=0.0,
        fire=beam.fire
        if beam.unburnt or not members
        else None,  # it names the finished beam's parts
        losses=tuple(loss for loss in losses or beam.losses if not members or loss.part in members),
    )


def crept(material: Material, creep: Value) -> Material:
    """The material with every modulus divided by 1 + `creep`."""
    if isinstance(creep, float) and creep == 0:
        return material
    return replace(material, **{k: getattr(material.elastic, k) / (1 + creep) for k in _MODULI})


def softened(connection: Connection, creep: Value, ultimate: Value) -> Connection:
    """A linear connection. `ultimate` is 1 for K_u and 0 for K_ser."""
    return connection.scaled(
        as_float((1 + ultimate * (connection.ultimate_share - 1)) / (1 + creep))
    )
