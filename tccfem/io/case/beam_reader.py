"""From a case file's tables to a beam, key by key."""

from pathlib import Path
from typing import Any

from tccfem.beam import Beam, Design, Material, PointLoad, kinds
from tccfem.beam.annexes import Annex
from tccfem.beam.beam import require_few
from tccfem.beam.keys import REQUIRED, folded
from tccfem.beam.kinds import Kind
from tccfem.beam.materials.grades import GRADES, find_grade
from tccfem.beam.shapes.outline import Outline
from tccfem.beam.values import require, require_choice, require_positive
from tccfem.errors import InputError, MiswrittenError, inside, nearest
from tccfem.io.case.annex_file import annex_of, read_annex
from tccfem.io.case.document import Document, idle_material_notes
from tccfem.io.case.named_files import find_file, names_annex_file
from tccfem.io.case.pushout import read_curve
from tccfem.io.case.schema import FORMAT, LISTS, OPTIONAL, TOP, file_keys
from tccfem.io.case.section_file import read_section
from tccfem.io.case.spellings import READERS
from tccfem.io.numbers import tidy
from tccfem.io.units import is_of_kind, read_quantity

# These may be given per area, and are then multiplied by the beam's spacing.
PER_AREA = {kinds.LINE_LOAD: kinds.STRESS, kinds.LINE_MASS: kinds.AREA_MASS}
LONE = (kinds.NAMES, kinds.EDGES)  # lists that may be one word, without brackets
_NAMED = ("part", "reinforcement", "load")


class BeamReader:
    def __init__(self, document: Document, folder: Path) -> None:
        self.document, self.folder = document, folder
        self.length: float | None = None
        self.spacing: Any = None
        self.materials: dict[str, Material] = {}
        self.notes: list[str] = []

    def beam(self) -> Beam:
        document = self.document
        _require_format(document.get("format", FORMAT))
        _require_known(document, TOP)
        require("beam" in document, 'is missing: add [beam] with span = "6 m" or the like', "beam")
        own = self._beam_table()
        tables = document.get("material", {})
        require(isinstance(tables, dict), "must be tables such as [material.timber]", "material")
        for name, table in tables.items():
            with inside(f"material.{name}"):
                self.materials[name] = self._make(Material, table, name=name)
        with inside("title"):
            title = self._value(document.get("title", ""), kinds.TEXT)
        with inside("design"):
            design = self._make(Design, document.get("design", {}))
        for name, optional in OPTIONAL.items():
            if name in document:
                with inside(name):
                    own[name] = self._make(optional, document[name])
        own |= {field: self._items(key, classes) for key, (field, classes) in LISTS.items()}
        notes = (*dict.fromkeys(self.notes), *idle_material_notes(document))
        return Beam(title=title, design=design, reading_notes=notes, **own)

    def _beam_table(self) -> dict[str, Any]:
        """The length and the spacing come first, since any other value may refer to them."""
        with inside("beam"):
            table = _table(self.document["beam"])
            sizes = {key: table[key] for key in table if key in ("span", "length", "spacing")}
            _require_known(table, file_keys(Beam))
            given = self._values(Beam, sizes)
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
        with inside("beam"):
            others = self._values(Beam, {key: table[key] for key in table if key not in sizes})
        return {"length": self.length, "spacing": self.spacing, **others}

    def _items(self, key: str, classes: Any) -> list[Any]:
        tables, items = self.document.get(key, []), []
        require(isinstance(tables, list), f"must be tables that start with [[{key}]]", key)
        require_few(key, len(tables))
        if key == "part" and "floor" in self.document and tables:
            tables = [self._slab(tables[0]), *tables[1:]]
        names = [table.get("name") if isinstance(table, dict) else None for table in tables]
        make = self._by_type if isinstance(classes, dict) else self._make
        for number, (name, table) in enumerate(zip(names, tables, strict=True), 1):
            with inside(f"{key}.{name if _names_one(name, names, key) else number}"):
                items.append(make(classes, table))
        return items

    def _slab(self, table: Any) -> Any:
        """A floor's top part need not repeat the spacing, and then follows it in a sweep."""
        sized = not isinstance(table, dict) or {"width", "outline", "section"} & set(table)
        if sized or self.spacing is None:
            return table
        return table | {"width": self.document["beam"]["spacing"]}

    def _by_type(self, classes: dict[str, type], table: Any) -> Any:
        if "type" not in _table(table):
            _require_known(table, ["type", *(k for c in classes.values() for k in file_keys(c))])
            raise InputError(f"is missing: choose from {', '.join(classes)}", "type")
        with inside("type"):
            require_choice(word := self._value(table["type"], kinds.WORD), classes, "")
        table = {k: v for k, v in table.items() if k != "type"}
        spread = self._spread_across(classes[word], table)
        return self._make(classes[word], table, **spread)

    def _spread_across(self, described: Any, table: dict[str, Any]) -> dict[str, Any]:
        """The values of a load with a place on a floor that are given per width, times its own."""
        keys, found = file_keys(described), dict[str, Any]()
        if "y" not in keys or not {"y", "bearing_width"} & set(table):
            return {}
        per_width = kinds.LINE_LOAD if described is PointLoad else kinds.STRESS
        for name in ("value", "value_end"):
            if name in keys and is_of_kind(table.get(name), per_width):
                per = "length" if described is PointLoad else "area"
                problem = f"is missing: {name} is per {per}, so say how far it reaches across"
                require("bearing_width" in table, problem, "bearing_width")
                width = self._values(described, {"bearing_width": table["bearing_width"]})
                found[name] = read_quantity(table[name], per_width) * width["bearing_width"]
        return found

    def _make(self, described: Any, table: Any, **values: Any) -> Any:
        known = set(values) & {"value", "value_end"}
        values |= self._values(
            described, {k: v for k, v in _table(table).items() if k not in known}
        )
        self._read_drawing(values)
        for name, key in file_keys(described).items():
            if key.default is REQUIRED and name not in table:
                raise InputError(f"is missing; {key.kind.wanted}", name)
        return described(**values)

    def _read_drawing(self, values: dict[str, Any]) -> None:
        if "holes" in values:
            require("outline" in values, "is for an outline, and there is none", "holes")
            require(all(len(hole) >= 3 for hole in values["holes"]), "each needs 3 points", "holes")
            with inside("outline"):
                values["outline"] = Outline.through(values["outline"], values.pop("holes"))
        if "section" in values or "section_unit" in values:
            require("section" in values, "is for a section file, and there is none", "section_unit")
            require("outline" not in values, "give it or outline, not both", "section")
            with inside("section_unit"):
                scale = read_quantity(f"1 {values.pop('section_unit', 'mm')}", kinds.LENGTH)
            with inside("section"):
                values["outline"] = read_section(self._file(values.pop("section")), scale)

    def _file(self, name: str) -> Path:
        require("\0" not in name, "is not a file's name")
        return find_file(self.folder, name)

    def _values(self, described: Any, table: Any) -> dict[str, Any]:
        keys, values = file_keys(described), {}
        _require_known(_table(table), keys)
        for name, value in table.items():
            with inside(name):
                values[keys[name].field or name] = self._value(value, keys[name].kind)
        return values

    def _value(self, value: Any, kind: Kind) -> Any:
        if isinstance(value, Outline):  # read before, for all the variants of a case
            return value
        if kind in READERS:
            try:
                return READERS[kind](value)
            except InputError:
                raise InputError(kind.wanted) from None
        if kind.unit is not None:
            return self._quantity(value, kind)
        if kind is kinds.ANNEX:
            return self._annex(value)
        if kind.table:
            require(isinstance(value, dict), kind.wanted)
            return self._make(kind.table, value)
        if kind is kinds.CURVE and isinstance(value, str):
            curve, notes = read_curve(self._file(value))
            self.notes += notes
            return curve
        if kind.each:
            lone = kind in LONE and type(value) is str
            return self._list([value] if lone else value, kind)
        require(isinstance(value, bool if kind is kinds.FLAG else str), kind.wanted)
        if kind is kinds.WORD:
            return folded(tidy(value))
        if kind is kinds.MATERIAL:
            return self._material(value.strip())
        return value.strip() if kind is kinds.TEXT else value

    def _annex(self, value: Any) -> Annex | str:
        if isinstance(value, dict):
            return annex_of(value, self._value)
        require(isinstance(value, str), kinds.ANNEX.wanted)
        return read_annex(self._file(value), self._value) if names_annex_file(value) else value

    def _list(self, items: Any, kind: Kind) -> list[Any]:
        require(isinstance(items, list) and len(kind.each) in (1, len(items)), kind.wanted)
        values = []
        for index, item in enumerate(items):
            with inside(str(index + 1)):
                values.append(self._value(item, kind.each[index % len(kind.each)]))
        return values

    def _quantity(self, value: Any, kind: Kind) -> Any:
        if kind in PER_AREA and is_of_kind(value, PER_AREA[kind]):
            problem = 'is per area: add spacing = "900 mm" or the like under [beam], or give it per length'
            require(self.spacing is not None, problem)
            return read_quantity(value, PER_AREA[kind]) * self.spacing
        if kind is kinds.LINE_LOAD:
            mass = is_of_kind(value, kinds.AREA_MASS) or is_of_kind(value, kinds.LINE_MASS)
            require(not mass, 'is a mass: give its weight, as "0.98 kN/m2" for 100 kg/m2')
        if kind is kinds.STIFFNESS:
            problem = "is per length: for a continuous joint use stiffness_per_length"
            require(not is_of_kind(value, kinds.BEDDING), problem)
            require(value != "rigid", "for a rigid joint write rigid = true instead")
        return read_quantity(value, kind, self.length)

    def _material(self, name: str) -> Material:
        if name not in self.materials:
            if (grade := find_grade(name)) is None:
                hint = nearest(name, [*self.materials, *GRADES])
                raise InputError(f"is neither a [material] table nor a grade; {hint}")
            self.materials[name] = self.materials.setdefault(grade, Material(grade=grade))
        return self.materials[name]


def _names_one(name: object, names: list[Any], key: str) -> bool:
    named = key in _NAMED and isinstance(name, str) and name.isprintable()
    return named and 0 < len(str(name).strip()) <= 100 and names.count(name) == 1


def _table(table: Any) -> dict[str, Any]:
    require(isinstance(table, dict), "must be a table of keys and values")
    return table


def _require_known(table: dict[str, Any], known: Any) -> None:
    for key in table:
        if key not in known:
            raise MiswrittenError(f"is not a known key; {nearest(key, dict.fromkeys(known))}", key)


def _require_format(version: object) -> None:
    problem = f"must be the number {FORMAT}, without quotes"
    require(type(version) is int and version >= 1, problem, "format", version)
    problem = f"is newer than format {FORMAT}, which this tccfem reads: update tccfem"
    require(version == FORMAT, problem, "format", version)
