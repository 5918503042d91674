"""Every input of a beam as tables, with the values that were filled in marked."""

from collections.abc import Iterator
from itertools import zip_longest
from typing import Any

from tccfem.beam import Beam, Design, Material
from tccfem.beam.annexes import Annex
from tccfem.beam.keys import keys_of
from tccfem.beam.kinds import CURVE, Kind
from tccfem.beam.load_names import labels
from tccfem.beam.loads import LOAD_TYPES
from tccfem.beam.shapes.outline import Outline
from tccfem.beam.supports import Support
from tccfem.io.units import shown
from tccfem.views.blocks import Blocks, Table, Text

_MOST_LISTED = 40


def inputs_blocks(beam: Beam, *, design: bool) -> Blocks:
    yield Table("The beam", ["", ""], _items(beam), text_columns=2)
    rows = ([own.name, ", ".join(_properties(own))] for own in beam.materials)
    yield Table("Materials, in MPa and kg/m³", ["", ""], rows, text_columns=2)
    yield Table("Loads", ["", ""], _loads(beam), text_columns=2)
    yield from [_design_table(beam.design)] if design else ()
    annex = ", or the annex’s value" * (design and beam.design.annex != "EN")
    yield Text(f"* The default{annex}. ‡ From the grade.")


def _design_table(design: Design) -> Table:
    entries = [entry.split(" = ", 1) for entry in _entries(design)]
    half = (len(entries) + 1) // 2
    pairs = zip_longest(entries[:half], entries[half:], fillvalue=["", ""])
    return Table("Design data", [""] * 4, (left + right for left, right in pairs), text_columns=4)


def supports_in_words(beam: Beam) -> str:
    return "; ".join(map(_support, beam.ordered_supports))


def _support(support: Support) -> str:
    words = f"{support.type} at {support.at:.6g} mm"
    if support.stiffness is not None:
        words += f", on a spring of {support.stiffness / 1e3:.6g} kN/mm"
    return words + f", settling by {support.settlement:.6g} mm" * bool(support.settlement)


def _items(beam: Beam) -> Iterator[list[str]]:
    yield ["Beam", _described(beam)]
    if beam.floor:
        yield ["Floor", _described(beam.floor)]
    yield ["Supports", supports_in_words(beam)]
    for number, prop in enumerate(beam.props, 1):
        yield [f"Prop {number}", _described(prop)]
    for part in beam.parts:
        yield [f"Part {part.name}", _described(part)]
    for number, (connection, connectors) in enumerate(
        zip(beam.connections, beam.connectors, strict=True), 1
    ):
        count = f"{len(connectors.x)} positions; " if connectors else ""
        yield [f"Connection {number}", count + _described(connection)]
    for placed in beam.placements:
        filled = f", z = {placed.shape.z:.6g} mm*" * (placed.item.z is None)
        filled += ", to its end*" * (placed.item.end is None)
        yield [f"Reinforcement {placed.item.name}", _described(placed.item) + filled]
    for number, notch in enumerate(beam.notched_ends, 1):
        yield [f"Notched end {number}", _described(notch)]
    if beam.fire:
        yield ["Fire", _described(beam.fire)]
    for number, damage in enumerate(beam.damage, 1):
        yield [f"Damage {number}", _described(damage)]


def _loads(beam: Beam) -> Iterator[tuple[str, str]]:
    for label, load in zip(labels(beam.loads), beam.loads, strict=True):
        word = next(word for word, kind in LOAD_TYPES.items() if isinstance(load, kind))
        if word == "self_weight":
            word = f"self-weight, {sum(patch.force for patch in beam.weights()) / beam.length:.4g} kN/m"
        yield label, ": ".join(filter(None, [word, _described(load)]))


def _described(item: Any) -> str:
    return ", ".join(_entries(item))


def _entries(item: Any) -> Iterator[str]:
    design = isinstance(item, Design)
    for name, key in keys_of(item.__class__).items():
        value = getattr(item, key.field)
        if name == "name" or value is None or value is key.default is False:
            continue
        if design and name in item.superseded:
            continue
        default = "*" * (not item.states(name) if design else bool(value == key.default))
        yield f"{name}{' ' if key.kind.table else ' = '}{_value(value, key.kind)}{default}"


def _value(value: Any, kind: Kind) -> str:
    match value:
        case Material():
            return value.name
        case Annex():
            return value.title
        case Outline():
            size = f"{value.width:.5g} by {value.height:.5g} mm"
            return f"drawn, {size}, A = {value.area:.6g} mm², I = {value.inertia:.6g} mm⁴"
        case str() | bool():
            return str(value).lower() if isinstance(value, bool) else value
        case tuple() if kind is CURVE:
            return f"{len(value)} measured points"
        case tuple():
            unit = f" {kind.each[0].unit or ''}"
            listed = [_value(own, kind.each[0]).removesuffix(unit) for own in value[:_MOST_LISTED]]
            return f"{', '.join(listed)}{', ...' * (len(value) > _MOST_LISTED)}{unit}".strip()
    return f"({_described(value)})" if kind.table else shown(value, kind)


def _properties(material: Material) -> Iterator[str]:
    for name, key in keys_of(Material).items():
        if name != "name" and (value := _property(material, name)):
            unit = "" if key.kind.unit in (None, "MPa", "kg/m3", "kg/m³") else key.kind.unit
            yield f"{name} = {value} {unit}".strip()


def _property(material: Material, key: str) -> str:
    if isinstance(word := getattr(material, key), str):
        return word
    if isinstance(value := material.value(key), str):
        return f"{value}‡"
    if value is not None:
        return f"{value:.6g}{'' if key in material.stated else '‡'}"
    return f"{getattr(material.elastic, key):.5g}*" if hasattr(material.elastic, key) else ""
