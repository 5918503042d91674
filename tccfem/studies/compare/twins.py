"""Layouts, grouped by the beam that they reinforce."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from tccfem.beam import Beam
from tccfem.beam.values import require
from tccfem.layout.bond import is_cast_in
from tccfem.layout.stages import unreinforced
from tccfem.note import warning

MAX_LAYOUTS = 12


class Group(NamedTuple):
    """A beam without reinforcement, a `name` for it, and the given beams that have it as twin."""

    name: str
    bare: Beam
    members: dict[str, Beam]


def grouped(beams: Mapping[str, Beam]) -> list[Group]:
    require(1 <= len(beams) <= MAX_LAYOUTS, f"from 1 to {MAX_LAYOUTS} layouts are wanted")
    bares = {name: replace(unreinforced(beam), title="") for name, beam in beams.items()}
    keys = {name: _as_compared(bare) for name, bare in bares.items()}
    every = list(keys.values())
    distinct = [name for index, name in enumerate(keys) if every.index(keys[name]) == index]
    groups = []
    for number, first in enumerate(distinct, 1):
        name, key = "unreinforced" + f" {number}" * (len(distinct) > 1), keys[first]
        while name in beams and (beams[name].reinforcement or keys[name] != key):
            name += " beam"
        members = {own: beam for own, beam in beams.items() if keys[own] == key}
        groups.append(Group(name, bares[first], members))
    return groups


def twin_notes(groups: Sequence[Group]) -> Iterator[str]:
    if groups[1:]:
        yield warning(
            "The cases differ in more than their reinforcement. Each gain is over its own beam, "
            "so the gains do not compare."
        )
    for name, beam in (own for group in groups for own in group.members.items()):
        if steel := [placed.item.name for placed in beam.placements if is_cast_in(beam, placed)]:
            text = "the unreinforced beam also lacks the slab's steel, so the gain includes that of"
            yield warning(f"{text} {', '.join(steel)}.", name)


def _as_compared(bare: Beam) -> Beam:
    """A jacked layout needs these two resistances, and is still the same beam.

    Nor do the names of its loads make it another.
    """
    design = replace(bare.design, hold_down=None, prop_resistance=None)
    return replace(bare, design=design, loads=[replace(load, name=None) for load in bare.loads])
