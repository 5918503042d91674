"""Layouts, grouped by the beam that they reinforce."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from tccfem.beam import Beam
from tccfem.beam.values import require
from tccfem.layout.stages import unreinforced

MAX_LAYOUTS = 12


class Family(NamedTuple):
    """A beam without reinforcement, a `name` for it, and the given beams that have it as twin."""

    name: str
    bare: Beam
    members: dict[str, Beam]


def families_of(beams: Mapping[str, Beam]) -> list[Family]:
    require(1 <= len(beams) <= MAX_LAYOUTS, f"from 1 to {MAX_LAYOUTS} layouts are wanted")
    bares = {name: _nameless(unreinforced(beam)) for name, beam in beams.items()}
    every = list(bares.values())
    distinct = [bare for index, bare in enumerate(every) if every.index(bare) == index]
    families = []
    for number, bare in enumerate(distinct, 1):
        name = "unreinforced" + f" {number}" * (len(distinct) > 1)
        while name in beams and (beams[name].reinforcement or bares[name] != bare):
            name += " beam"
        families.append(Family(name, bare, {n: b for n, b in beams.items() if bares[n] == bare}))
    return families


def _nameless(beam: Beam) -> Beam:
    """Its title and the names of its loads do not make it another beam."""
    return replace(beam, title="", loads=[replace(load, name=None) for load in beam.loads])
