"""From a case file's tables to a beam, key by key."""

import re
from dataclasses import MISSING, fields
from pathlib import Path
from typing import Any, TypeVar

from tccfem.beam import Beam, Connection, Design, Material, Part, Reinforcement, Support, Zone
from tccfem.beam.beam import require_few
from tccfem.beam.connectors.connection import require_few_connectors
from tccfem.beam.connectors.laws import Foschi
from tccfem.beam.materials.grades import GRADES, find_grade
from tccfem.beam.values import require, require_positive
from tccfem.errors import InputError, inside, nearest
from tccfem.io import units
from tccfem.io.case import schema
from tccfem.io.case.design_values import READERS
from tccfem.io.case.document import Document, idle_material_notes
from tccfem.io.case.named_files import find_file
from tccfem.io.case.pushout import read_curve
from tccfem.io.case.schema import FIELD_NAMES, Keys, Special
from tccfem.io.case.section_file import read_section
from tccfem.io.numbers import tidy
from tccfem.io.units import Kind, read_quantity

Item = TypeVar("Item")


class BeamReader:
    def __init__(self, document: Document, folder: Path) -> None:
        self.document, self.folder = document, folder
        self.added_mass: Any = 0.0
        self.sag: Any = 0.0
        self.length: float | None = None
        self.spacing: float | None = None
        self.materials: dict[str, Material] = {}
        self.notes: list[str] = []

    def beam(self) -> Beam:
        document = self.document
        _require_format(document.get("format", schema.FORMAT))
        _require_known(document, schema.TOP)
        require("beam" in document, 'is missing: add [beam] with span = "6 m" or the like', "beam")
        self._read_dimensions()
        tables = document.get("material", {})
        require(isinstance(tables, dict), "must be tables such as [material.timber]", "material")
        for name, table in tables.items():
            with inside(f"material.{name}"):
                self.materials[name] = self._make(Material, table, schema.MATERIAL, name=name)
        assert self.length is not None
        with inside("title"):
            title = self._value(document.get("title", ""), Special.TEXT)
        with inside("design"):
            design = self._make(Design, document.get("design", {}), schema.DESIGN)
        return Beam(
            title=title,
            length=self.length,
            added_mass=self.added_mass,
            spacing=self.spacing,
            sag=self.sag,
            design=design,
            supports=self._items("support", Support, schema.SUPPORT),
            parts=self._items("part", Part, schema.PART),
            connections=self._items("connection", Connection, schema.CONNECTION),
            reinforcement=self._items("reinforcement", Reinforcement, schema.REINFORCEMENT),
            loads=[self._load(label, table) for label, table in self._tables("load")],
            reading_notes=(*dict.fromkeys(self.notes), *idle_material_notes(document)),
        )

    def _read_dimensions(self) -> None:
        with inside("beam"):
            table = self.document["beam"]
            _require_table(table)
            given = self._values({k: v for k, v in table.items() if k != "added_mass"}, schema.BEAM)
            self.sag = given.pop("sag", 0.0)
            require_positive(**given)
            one = ("span" in given) != ("length" in given)
            require(one, "give either span, or length and a [[support]] for each support")
        supported = bool(self.document.get("support"))
        if "span" in given:
            problem = "is for a simply supported beam: with [[support]], give length instead"
            require(not supported, problem, "beam.span")
        else:
            problem = "without supports the beam is a mechanism: add [[support]], or give span"
            require(supported, problem, "beam.length")
        self.length, self.spacing = given.get("span", given.get("length")), given.get("spacing")
        if "added_mass" in table:
            with inside("beam.added_mass"):
                self.added_mass = 1e3 * self._quantity(table["added_mass"], units.LINE_MASS)

    def _tables(self, key: str) -> list[tuple[str, Any]]:
        """Each item of a list with the path by which the user knows it."""
        tables = self.document.get(key, [])
        require(isinstance(tables, list), f"must be tables that start with [[{key}]]", key)
        require_few(key, len(tables))
        names = [table.get("name") if isinstance(table, dict) else None for table in tables]
        return [
            (f"{key}.{name if _names_one(name, names, key) else number}", table)
            for number, (name, table) in enumerate(zip(names, tables, strict=True), 1)
        ]

    def _items(self, key: str, kind: type[Item], keys: Keys) -> list[Item]:
        items = []
        for label, table in self._tables(key):
            with inside(label):
                items.append(self._make(kind, table, keys))
        return items

    def _load(self, label: str, table: Any) -> Any:
        with inside(label):
            _require_table(table)
            if "type" not in table:
                _require_known(table, ["type", *(k for _, ks in schema.LOADS.values() for k in ks)])
                raise InputError(f"is missing: choose from {', '.join(schema.LOADS)}", "type")
            with inside("type"):
                word = self._value(table["type"], Special.WORD)
                require(word in schema.LOADS, f"is unknown; {nearest(word, schema.LOADS)}")
            kind, keys = schema.LOADS[word]
            return self._make(kind, {k: v for k, v in table.items() if k != "type"}, keys)

    def _make(self, kind: type[Item], table: Any, keys: Keys, **fixed: Any) -> Item:
        values = {FIELD_NAMES.get(k, k): v for k, v in self._values(table, keys).items()} | fixed
        if "section" in values or "section_unit" in values:
            self._read_section(values)
        for field in fields(kind):  # type: ignore[arg-type]
            if field.default is MISSING and field.name not in values:
                raise InputError(f"is missing; {_wanted(keys[field.name])}", field.name)
        return kind(**values)

    def _read_section(self, values: dict[str, Any]) -> None:
        require("section" in values, "is for a section file, and there is none", "section_unit")
        require("outline" not in values, "give it or outline, not both", "section")
        with inside("section_unit"):
            scale = read_quantity(f"1 {values.pop('section_unit', 'mm')}", units.LENGTH)
        with inside("section"):
            values["outline"] = read_section(self._file(values.pop("section")), scale)

    def _file(self, name: str) -> Path:
        require("\0" not in name, "is not a file's name")
        return find_file(self.folder, name)

    def _values(self, table: Any, keys: Keys) -> dict[str, Any]:
        _require_table(table)
        _require_known(table, keys)
        values = {}
        for key, value in table.items():
            with inside(key):
                values[key] = self._value(value, keys[key])
        return values

    def _value(self, value: Any, kind: Kind | Special) -> Any:
        if isinstance(kind, Kind):
            return self._quantity(value, kind)
        if kind in READERS:
            try:
                return READERS[kind](value)
            except InputError:
                raise InputError(_wanted(kind)) from None
        types = {
            Special.FLAG: bool,
            Special.POSITIONS: list,
            Special.ZONES: list,
            Special.OUTLINE: list,
            Special.FOSCHI: dict,
        }
        require(isinstance(value, types.get(kind, str)), _wanted(kind))
        match kind:
            case Special.WORD:
                return re.sub("[ -]", "_", tidy(value).casefold())
            case Special.MATERIAL:
                return self._material(value.strip())
            case Special.CURVE:
                curve, notes = read_curve(self._file(value))
                self.notes += notes
                return curve
            case Special.FOSCHI:
                return self._make(Foschi, value, schema.FOSCHI)
            case Special.POSITIONS | Special.ZONES | Special.OUTLINE:
                require_few_connectors(len(value), "")
                return [self._entry(number, item, kind) for number, item in enumerate(value, 1)]
        return value.strip() if kind is Special.TEXT else value

    def _entry(self, number: int, item: Any, kind: Special) -> Any:
        with inside(str(number)):
            if kind is Special.ZONES:
                return self._make(Zone, item, schema.ZONE)
            if kind is Special.OUTLINE:
                require(isinstance(item, list) and len(item) == 2, _wanted(kind))
                return [self._quantity(coordinate, units.LENGTH) for coordinate in item]
            return self._quantity(item, units.POSITION)

    def _quantity(self, value: Any, kind: Kind) -> Any:
        per_area = {units.LINE_LOAD: units.STRESS, units.LINE_MASS: units.AREA_MASS}.get(kind)
        if per_area and units.is_of_kind(value, per_area):
            problem = 'is per area: add spacing = "900 mm" or the like under [beam], or give it per length'
            require(self.spacing is not None, problem)
            assert self.spacing is not None
            return read_quantity(value, per_area) * self.spacing
        if kind is units.STIFFNESS:
            per_length = units.is_of_kind(value, units.BEDDING)
            require(
                not per_length, "is per length: for a continuous joint use stiffness_per_length"
            )
            require(value != "rigid", "for a rigid joint write rigid = true instead")
        return read_quantity(value, kind, self.length)

    def _material(self, name: str) -> Material:
        if name not in self.materials:
            grade = find_grade(name)
            hint = nearest(name, [*self.materials, *GRADES]) if grade is None else ""
            require(grade is not None, f"is neither a [material] table nor a grade; {hint}")
            assert grade is not None
            self.materials[name] = self.materials.setdefault(grade, Material(grade=grade))
        return self.materials[name]


def _names_one(name: object, names: list[Any], key: str) -> bool:
    named = key in ("part", "reinforcement") and isinstance(name, str) and name.isprintable()
    return named and 0 < len(str(name).strip()) <= 100 and names.count(name) == 1


def _wanted(kind: Kind | Special) -> str:
    if isinstance(kind, Kind):
        return f"{kind.name} is wanted, such as {kind.example}"
    return f"{kind.value} is wanted"


def _require_table(table: Any) -> None:
    require(isinstance(table, dict), "must be a table of keys and values")


def _require_known(table: dict[str, Any], known: Any) -> None:
    for key in table:
        if key not in known:
            raise InputError(f"is not a known key; {nearest(key, dict.fromkeys(known))}", key)


def _require_format(version: object) -> None:
    require(
        type(version) is int and version >= 1,
        f"must be the number {schema.FORMAT}, without quotes",
        "format",
        version,
    )
    problem = f"is newer than format {schema.FORMAT}, which this tccfem reads: update tccfem"
    require(version == schema.FORMAT, problem, "format", version)
