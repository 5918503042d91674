"""From a beam to the tables of a case file that reads back as an equal beam."""

from collections.abc import Collection
from typing import Any

import numpy as np

from tccfem.beam import Beam, Connection, Design, Material, kinds
from tccfem.beam.annexes import Annex
from tccfem.beam.keys import Key, keys_of
from tccfem.beam.kinds import Kind
from tccfem.beam.shapes.outline import Outline
from tccfem.beam.values import require
from tccfem.io.case.annex_file import tables_of
from tccfem.io.case.document import Document
from tccfem.io.case.schema import FORMAT, LISTS


def document_of(beam: Beam) -> Document:
    """It names no other file: drawn sections and measured curves are lists of points in it."""
    require(not beam.batch, "a case is one beam, and this one has columns of values")
    as_built = not beam.losses and not any(load.condition for load in beam.loads)
    require(as_built, "a case is a beam as it is built: give the one from before at_state")
    names = _table_names(beam.materials)
    document: Document = {"format": FORMAT, "title": beam.title, "beam": _table(beam, names)}
    if not beam.supports:
        document["beam"] = {"span": document["beam"].pop("length"), **document["beam"]}
    document |= {"floor": _table(beam.floor, names)} if beam.floor else {}
    for heading, (field, classes) in LISTS.items():
        words = {own: word for word, own in classes.items()} if isinstance(classes, dict) else {}
        document[heading] = [
            ({"type": words[type(item)]} if words else {}) | _table(item, names)
            for item in getattr(beam, field)
        ]
    document["material"] = {name: _table(material, names) for name, material in names.items()}
    for name, table in document["material"].items():
        if table["name"] == name:
            del table["name"]
    document |= {"project": _table(beam.project, names)} if beam.project else {}
    document |= {"fire": _table(beam.fire, names)} if beam.fire else {}
    return document | {"design": _table(beam.design, names)}


def _table_names(materials: list[Material]) -> dict[str, Material]:
    """Materials that share a name are all numbered, so that no path changes just one unawares."""
    own = [material.name.strip() or "material" for material in materials]
    names: dict[str, Material] = {}
    for name, material in zip(own, materials, strict=True):
        numbered = (f"{name}-{number}" for number in range(1, 2 * len(own)))
        free = (text for text in numbered if text not in names and text not in own)
        names[name if own.count(name) == 1 else next(free)] = material
    return names


def _table(item: Any, names: dict[str, Material]) -> dict[str, Any]:
    """Without what is the default, or would be worked out again."""
    table, derived = {}, item.derived if isinstance(item, Connection) else ()
    for name, key in keys_of(item.__class__).items():
        value = getattr(item, key.field)
        if isinstance(value, Outline):
            table[name], *holes = (_value(loop, key.kind, names) for loop in value.loops)
            table |= {"holes": holes} if holes else {}
        elif item.states(name) if isinstance(item, Design) else _differs(value, key, derived):
            table[name] = _value(value, key.kind, names)
    return table


def _differs(value: Any, key: Key, derived: Collection[str]) -> bool:
    return value != key.default and key.field not in derived


def _value(value: Any, kind: Kind, names: dict[str, Material]) -> Any:
    if kind is kinds.MATERIAL:
        return next(name for name, material in names.items() if material == value)
    if isinstance(value, Annex):
        return tables_of(value, lambda own, its: _value(own, its, names))
    if kind.table:
        return _table(value, names)
    if (each := kind.each) and not isinstance(value, str):
        return [_value(item, each[n % len(each)], names) for n, item in enumerate(value)]
    value = np.asarray(value).item()  # numpy's numbers print their type
    return f"{repr(value).removesuffix('.0')} {kind.unit}" if kind.unit else value
