"""The form of one case, as plain data for the page: sections, their groups, and their fields."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from tccfem.app.form import wording
from tccfem.app.form.entries import entry_of, unit_of
from tccfem.app.form.tables import (
    SINGLE,
    Place,
    count_at,
    keys_at,
    name_of,
    table_at,
    table_name,
    table_of,
    value_at,
)
from tccfem.beam import kinds
from tccfem.beam.annexes import NAMES
from tccfem.beam.keys import REQUIRED, Key, Range
from tccfem.beam.materials.grades import GRADES
from tccfem.io.case import key_words
from tccfem.io.case.beam_reader import PER_AREA
from tccfem.io.case.document import Document
from tccfem.io.case.named_files import FILE_KEYS
from tccfem.io.case.schema import LISTS, OPTIONAL, TOP
from tccfem.views.text.words import capitalised

Data = dict[str, Any]
MOST_ITEMS = 60  # of one list; the rest are edited as text
NAMING_PARTS = ("part", "parts", "carried_by")
UNKNOWN = Key(kinds.RATIO, "No key of this table: empty it to remove it")


@dataclass(frozen=True)
class Form:
    document: Document
    files: Sequence[str]  # that came with it

    def sections(self) -> list[Data]:
        found: list[Data] = []
        for title, tables in wording.sections(list(SINGLE)).items():
            groups = [self._group((), "")] * (not found)
            stages = list(self._stages()) if title == wording.STAGES else []
            staged = any(field["entry"] for group in stages for field in group["fields"])
            groups += stages
            groups += (group for table in tables for group in self._groups(table))
            found.append(
                {
                    "title": title,
                    "tables": tables,
                    "about": wording.ABOUT.get(title, ""),
                    "used": staged or any(self.document.get(table) for table in tables),
                    "groups": groups,
                    "adds": [add for table in tables for add in self._adds(table)],
                }
            )
        return found

    def _groups(self, table: str) -> Iterator[Data]:
        if table in SINGLE:
            removable = table in OPTIONAL and table in self.document
            yield self._group((table,), "", removable=removable)
        elif table == "material":
            for name in list(table_at(self.document, (table,)))[:MOST_ITEMS]:
                yield self._group((table, name), f"Material: {name}", removable=True)
        else:
            spare = table != "connection" or self._joints_lacking() < 0
            yield from self._items((table,), removable=spare)

    def _items(self, place: Place, *, removable: bool = True) -> Iterator[Data]:
        count = count_at(self.document, place)
        for index in range(min(count, MOST_ITEMS)):
            group = self._group((*place, index), self._title(place, index), removable=removable)
            if index == MOST_ITEMS - 1 and count > MOST_ITEMS:
                group["title"] += f" (the other {count - MOST_ITEMS} are in the text)"
            yield group

    def _title(self, place: Place, index: int) -> str:
        title = f"{wording.item_name(str(place[-1])).capitalize()} {index + 1}"
        named = [(*place, index)]
        if place == ("connection",):
            named = [("part", index), ("part", index + 1)]
        names = (value_at(self.document, (*own, "name")) for own in named)
        return ": ".join(filter(None, [title, " on ".join(str(n)[:100] for n in names if n)]))

    def _joints_lacking(self) -> int:
        parts, joints = (count_at(self.document, (table,)) for table in ("part", "connection"))
        return max(parts - 1, 0) - joints

    def _adds(self, table: str) -> Iterator[Data]:
        end = count_at(self.document, (table,))
        if table == "material":
            yield _add("a material of your own", (table,)) | {"asks": "The material's name"}
        elif table == "part":
            yield from (_add("a part on top", (table, 0)), _add("a part below", (table, end)))
        elif table in LISTS and (table != "connection" or self._joints_lacking() > 0):
            article = "a " * (table != "reinforcement")
            yield _add(article + wording.item_name(table), (table, end))

    def _stages(self) -> Iterator[Data]:
        for index in range(min(count_at(self.document, ("load",)), MOST_ITEMS)):
            group = self._group(("load", index), self._title(("load",), index), staged=True)
            yield group | {"id": f"stage.{index + 1}"}

    def _group(
        self, place: Place, title: str, *, removable: bool = False, staged: bool = False
    ) -> Data:
        keys, given = keys_at(self.document, place), table_at(self.document, place)
        known = keys if place else TOP
        keys = keys | {name: UNKNOWN for name in list(given)[:200] if name not in known}
        table = table_name(place)
        if table == "load":
            keys = {n: key for n, key in keys.items() if (n in wording.OF_STAGES) == staged}
        if table == "beam":  # one of the two is wanted
            other = "span" if self.document.get("support") else "length"
            keys = {n: key for n, key in keys.items() if n != other or n in given}
        usual = [name for name in wording.USUAL.get(table, ()) if name in keys]
        group: Data = {"id": name_of(place), "title": title, "fields": [], "groups": [], "adds": []}
        for name in dict.fromkeys([*usual, *keys]):
            key, inner = keys[name], (*place, name)
            if not table_of(key):
                wanted = name in given or key.default is REQUIRED
                first = wanted or wording.is_usual(table, name, given)
                group["fields"].append(self._field(inner, key) | {"usual": first})
            elif key.kind.each:
                group["groups"] += (own | {"usual": True} for own in self._items(inner))
                end = count_at(self.document, inner)
                group["adds"].append(_add(f"a {wording.item_name(name)}", (*inner, end)))
            else:
                own = self._group(inner, wording.item_name(name), removable=name in given)
                group["groups"].append(own | {"usual": name in given})
        return group | {"removes": place if removable else None}

    def _field(self, place: Place, key: Key) -> Data:
        table, name, kind = table_name(place[:-1]), str(place[-1]), key.kind
        value = value_at(self.document, place)
        entry, choices = entry_of(value, kind), _choices(key)
        default = choices.get(usual := key_words.default(key), usual)
        if choices and entry:
            spelt = entry.strip().casefold().replace(" ", "_").replace("-", "_")
            entry = next((own for own in choices if own.casefold() == spelt), entry)
            choices.setdefault(entry, entry)
        unit = "" if choices else unit_of(kind, value)
        about = [key_words.meaning(key), capitalised(key_words.limits(key))]
        about.append(key_words.otherwise(key) and f"If empty: {key_words.otherwise(key)}")
        about.append((example := _example(kind)) and f"Such as {example}")
        return {
            "id": name_of(place),
            "place": place,
            "label": wording.label(table, name),
            "help": "".join(f"{own}. " for own in about if own).replace("`", "").strip(),
            "entry": entry,
            "unit": unit,
            "default": default,
            "otherwise": wording.NO_CHOICE.get(f"{table}.{name}", key_words.otherwise(key)).replace(
                "`", ""
            ),
            "required": key.default is REQUIRED
            and (table not in OPTIONAL or table in self.document),
            "choices": list(choices.items()),
            "suggestions": self._suggestions(name, key),
            "varies": kind.unit is not None and key is not UNKNOWN,
        }

    def _suggestions(self, name: str, key: Key) -> list[str]:
        if key.kind is kinds.MATERIAL:
            return [*table_at(self.document, ("material",)), *GRADES]
        if key.kind is kinds.ANNEX:
            return [*NAMES, *self.files]
        if name in NAMING_PARTS:
            parts = range(min(count_at(self.document, ("part",)), MOST_ITEMS))
            return [str(value_at(self.document, ("part", n, "name")) or "") for n in parts]
        return list(GRADES) if name == "grade" else list(self.files) * (name in FILE_KEYS)


def _example(kind: kinds.Kind) -> str:
    """Only to show a way of writing. A kind's example of a stress could be taken for advice."""
    example = kind.example.replace('"', "").strip("[]")
    if kind in PER_AREA:
        return f"{example}, or {'2 kN/m2' if kind is kinds.LINE_LOAD else '35 kg/m'}"
    return example if kind.each or kind is kinds.POSITION else ""


def _choices(key: Key) -> dict[str, str]:
    """Each word for the file, with what the page shows for it."""
    if key.kind is kinds.FLAG:
        return {"true": "yes", "false": "no"}
    if key.kind is not kinds.WORD or key.within is None or isinstance(key.within, Range):
        return {}
    return {word: word.replace("_", " ") for word in key.within}


def _add(what: str, place: Place) -> Data:
    return {"label": f"Add {what}", "place": place}
