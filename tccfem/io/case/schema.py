"""The tables of a case file. Their keys are the fields of the classes in `beam/`, and a few more."""

from functools import cache
from typing import Any

from tccfem.beam import (
    Beam,
    Connection,
    Damage,
    Design,
    Fire,
    Floor,
    Material,
    NotchedEnd,
    Part,
    Project,
    Prop,
    Reinforcement,
    Support,
    Zone,
)
from tccfem.beam.connectors.laws import Foschi
from tccfem.beam.keys import POSITIVE, Key, keys_of
from tccfem.beam.kinds import LENGTH, OUTLINE, TEXT, Kind
from tccfem.beam.loads import LOAD_TYPES

FORMAT = 1
# Each [[list]], with the field of a beam that it fills, and its class or those that `type` names.
LISTS: dict[str, tuple[str, Any]] = {
    "support": ("supports", Support),
    "prop": ("props", Prop),
    "part": ("parts", Part),
    "connection": ("connections", Connection),
    "reinforcement": ("reinforcement", Reinforcement),
    "notched_end": ("notched_ends", NotchedEnd),
    "damage": ("damage", Damage),
    "load": ("loads", LOAD_TYPES),
}
OPTIONAL: dict[str, type] = {"fire": Fire, "floor": Floor, "project": Project}
TOP = ("format", "title", "project", "beam", "floor", *LISTS, "material", "design", "fire")

_SPAN = Key(LENGTH, "Of a simply supported beam, in the place of `length`", None, POSITIVE)
_DRAWING = {
    "holes": Key(Kind("a list of outlines", each=(OUTLINE,)), "The holes in an `outline`"),
    "section": Key(TEXT, "Instead of `outline`: the name of a gmsh mesh"),
    "section_unit": Key(TEXT, "The mesh's unit", "mm"),
}


@cache
def every_key() -> frozenset[str]:
    """The keys of all the tables, and of those within them."""
    tables = [Beam, Material, Design, *OPTIONAL.values()]
    for _, classes in LISTS.values():
        tables += classes.values() if isinstance(classes, dict) else [classes]
    tables += [Zone, Foschi]
    return frozenset(key for table in tables for key in file_keys(table))


@cache
def file_keys(table: Any) -> dict[str, Key]:
    if table is Beam:
        return {"span": _SPAN} | keys_of(Beam)
    return keys_of(table) | (_DRAWING if table is Part else {})
