"""Every input of a beam as tables, with the values that were filled in marked."""

from collections.abc import Iterator
from dataclasses import MISSING, fields, is_dataclass
from itertools import zip_longest
from typing import Any

from tccfem.beam import Beam, Material
from tccfem.beam.shapes.outline import Outline
from tccfem.io import units
from tccfem.io.case import schema
from tccfem.views.text import terminal

_UNITS: dict[object, tuple[str, float]] = {
    units.LENGTH: ("mm", 1),
    units.POSITION: ("mm", 1),
    units.FORCE: ("kN", 1e-3),
    units.LINE_LOAD: ("kN/m", 1),
    units.STIFFNESS: ("kN/mm", 1e-3),
    units.STRESS: ("MPa", 1),
    units.BEDDING: ("N/mm/mm", 1),
    units.DENSITY: ("kg/m³", 1),
    units.LINE_MASS: ("kg/m", 1),
    units.TIME: ("days", 1),
    schema.CONNECTION["resistance_per_length"]: ("kN/m", 1),
    schema.DESIGN["bond_energy"]: ("N/mm", 1),
    schema.Special.POSITIONS: ("mm", 1),
    schema.Special.FREQUENCY: ("Hz", 1),
    schema.Special.COMPLIANCE: ("mm/kN", 1),
    schema.Special.PLATE_STIFFNESS: ("kNm²/m", 1e-6),
}
_KEYS = {field: key for key, field in schema.FIELD_NAMES.items()}
_MOST_LISTED = 40


def show_inputs(beam: Beam, *, design: bool) -> None:
    terminal.table("The beam", ["", ""], _items(beam), text_columns=2)
    materials = beam.materials
    for first in range(0, len(materials), 4):
        some = materials[first : first + 4]
        rows = [
            [key, _unit(kind), *(_property(m, key) for m in some)]
            for key, kind in schema.MATERIAL.items()
        ]
        rows = [row for row in rows if any(row[2:])]
        terminal.table(
            "Materials", ["", "", *(material.name for material in some)], rows, text_columns=2
        )
    if design:
        entries = [entry.split(" = ") for entry in _entries(beam.design, schema.DESIGN)]
        half = (len(entries) + 1) // 2
        pairs = zip_longest(entries[:half], entries[half:], fillvalue=["", ""])
        terminal.table(
            "Design data", [""] * 4, (left + right for left, right in pairs), text_columns=4
        )
    terminal.say("* The default. † From the grade.")


def _items(beam: Beam) -> Iterator[list[str]]:
    yield ["Beam", _described(beam, {k: v for k, v in schema.BEAM.items() if k != "span"})]
    yield ["Supports", "; ".join(f"{s.type} at {s.at:.6g} mm" for s in beam.ordered_supports)]
    for part in beam.parts:
        yield [f"Part {part.name}", _described(part, schema.PART)]
    for number, (connection, connectors) in enumerate(
        zip(beam.connections, beam.connectors, strict=True), 1
    ):
        count = f"{len(connectors.x)} connectors; " if connectors else ""
        yield [f"Connection {number}", count + _described(connection, schema.CONNECTION)]
    for placed in beam.placements:
        filled = f", z = {placed.shape.z:.6g} mm*" * (placed.item.z is None) + ", to its end*" * (
            placed.item.end is None
        )
        yield [
            f"Reinforcement {placed.item.name}",
            _described(placed.item, schema.REINFORCEMENT) + filled,
        ]
    for number, load in enumerate(beam.loads, 1):
        word, keys = next(
            (word, keys) for word, (kind, keys) in schema.LOADS.items() if isinstance(load, kind)
        )
        if word == "self_weight":
            word = f"self-weight, {sum(patch.force for patch in beam.weights()) / beam.length:.4g} kN/m"
        yield [f"Load {number}", ": ".join(filter(None, [word, _described(load, keys)]))]


def _described(item: Any, keys: schema.Keys) -> str:
    return ", ".join(_entries(item, keys))


def _entries(item: Any, keys: schema.Keys) -> list[str]:
    said = []
    for field in fields(item):
        key, value = _KEYS.get(field.name, field.name), getattr(item, field.name)
        if is_dataclass(value) and not isinstance(value, Material | Outline) and key != "design":
            said.append(
                f"{type(value).__name__.lower()} ({_described(value, {**schema.FOSCHI, **keys})})"
            )
        elif (
            key in keys
            and key != "name"
            and value is not None
            and not (value is field.default is False)
        ):
            default = (
                field.default is not MISSING
                and not isinstance(value, tuple)
                and value == field.default
            )
            said.append(f"{key} = {_value(value, keys[key])}{'*' * default}")
    return said


def _value(value: Any, kind: object) -> str:
    unit, factor = _UNITS.get(kind, ("", 1))
    match value:
        case Material():
            return value.name
        case Outline():
            size = f"{value.width:.5g} by {value.height:.5g} mm"
            return f"drawn, {size}, A = {value.area:.6g} mm², I = {value.inertia:.6g} mm⁴"
        case str() | bool():
            return str(value).lower() if isinstance(value, bool) else value
        case tuple() if kind is schema.Special.CURVE:
            return f"{len(value)} measured points"
        case tuple():
            listed = [
                f"({_described(v, schema.ZONE)})" if is_dataclass(v) else _value(v, None)
                for v in value[:_MOST_LISTED]
            ]
            return f"{', '.join(listed)}{', ...' * (len(value) > _MOST_LISTED)} {unit}".strip()
    return (
        f"L/{value:g}"
        if kind is schema.Special.SPAN_SHARE
        else f"{value * factor:.6g} {unit}".strip()
    )


def _unit(kind: object) -> str:
    return _UNITS.get(kind, ("", 1))[0]


def _property(material: Material, key: str) -> str:
    if key in ("grade", "kind"):
        return getattr(material, key) or ""
    if (value := material.value(key)) is not None:
        return f"{value:.6g}{'' if key in material.stated else '†'}"
    return f"{getattr(material.elastic, key):.5g}*" if hasattr(material.elastic, key) else ""
