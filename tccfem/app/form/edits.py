"""What the form does to a case. Each edit changes as little of its text as it can."""

from contextlib import suppress
from itertools import count
from typing import Any

from tccfem.app.form import blocks
from tccfem.app.form.entries import value_of
from tccfem.app.form.fields import NAMING_PARTS, UNKNOWN
from tccfem.app.form.tables import SINGLE, Place, count_at, keys_at, name_of, table_at, value_at
from tccfem.beam.materials.grades import find_grade
from tccfem.beam.values import require
from tccfem.errors import InputError
from tccfem.io.case.case_writer import rewritten
from tccfem.io.case.document import Document, parse, tidied
from tccfem.io.case.schema import LISTS

_AS_TEXT = "the form cannot change this as the file has it written: change it under Text"


class Editor:
    """`document` is what is wanted. `text` follows it only as whole items come and go."""

    def __init__(self, text: str) -> None:
        self.text, self.document = text, parse(text)

    def result(self) -> str:
        return with_document(self.text, self.document)

    def set(self, place: Place, entry: str) -> None:
        outer, name = place[:-1], str(place[-1])
        keys, before = keys_at(self.document, outer), value_at(self.document, place)
        value = value_of(entry, keys.get(name, UNKNOWN).kind, before)
        if value is None:
            self._unset(place)
        else:
            self._table(outer)[name] = value
        if name == "type" and len(now := keys_at(self.document, outer)) > 1:
            for former in keys.keys() - now.keys():  # what only the former type takes
                self._unset((*outer, former))
        elif name == "name" and place[0] in ("part", "reinforcement") and value:
            self._rename(before, value)

    def add(self, place: Place, name: str = "") -> None:
        """A new item has no sizes: one that we made up might be left standing."""
        match place:
            case ("material",):
                taken, name = table_at(self.document, place), tidied(name).strip()
                require(bool(name) and name not in taken, "a new name is wanted", "material", name)
                self._table((*place, name)).update({"grade": name} if find_grade(name) else {})
            case ("part", int(index)):
                if parts := count_at(self.document, ("part",)):
                    self._insert("connection", min(index, parts - 1), {})
                self._insert("part", index, {"name": self._new_name("part")})
            case ("support", int(index)):
                self._add_support(index)
            case ("reinforcement" | "damage" as table, int(index)):
                last = "part", count_at(self.document, ("part",)) - 1, "name"
                item = {"name": self._new_name("strip")} if table == "reinforcement" else {}
                self._insert(table, index, item | {"part": value_at(self.document, last) or ""})
            case (str(table), int(index)) if table in LISTS:
                self._insert(table, index, {"type": "uniform"} if table == "load" else {})
            case (*outer, str(key), int(index)):
                keys_at(self.document, place)
                holder = self._table(tuple(outer))
                item = {"spacing": holder.pop("spacing")} if "spacing" in holder else {}
                self._list(holder, key).insert(index, item)
            case _:
                raise InputError("nothing can be added there", name_of(place))

    def remove(self, place: Place) -> None:
        require(value_at(self.document, place) is not None, "is not in the case", name_of(place))
        match place:
            case ("part", int(index)):
                self._delete("part", index)
                if joints := count_at(self.document, ("connection",)):
                    self._delete("connection", min(index, joints - 1))
            case (str(table), int(index)):
                self._delete(table, index)
                if table == "support" and table not in self.document:
                    self._swap_key("length", "span")
            case (*outer, str(key), int(index)):
                holder = self._table(tuple(outer))
                item = holder[key].pop(index)
                if not holder[key]:
                    del holder[key]
                    with suppress(KeyError, TypeError):
                        holder.setdefault("spacing", item["spacing"])
            case _:
                self._unset(place)

    def _add_support(self, index: int) -> None:
        """A span becomes a length on two supports, with the new one between them."""
        if not self.document.get("support") and self._swap_key("span", "length"):
            self._insert("support", 0, {"at": "0 m"})
            self._insert("support", index := 1, {"at": "L"})
        self._insert("support", index, {})

    def _swap_key(self, old: str, new: str) -> bool:
        if found := old in (beam := table_at(self.document, ("beam",))) and new not in beam:
            beam[new] = beam.pop(old)
            self._follow(blocks.with_key_renamed(self.text, "beam", old, new))
        return found

    def _insert(self, table: str, index: int, item: dict[str, Any]) -> None:
        self._list(self.document, table).insert(index, item)
        self._follow(blocks.with_item(self.text, table, index, item))

    def _delete(self, table: str, index: int) -> None:
        del self.document[table][index]
        if not self.document[table]:
            del self.document[table]
        self._follow(blocks.without_item(self.text, table, index))

    def _follow(self, text: str) -> None:
        """Not if the file has its lists in braces."""
        with suppress(InputError):
            parse(text)
            self.text = text

    def _unset(self, place: Place) -> None:
        """A table that holds nothing more goes too, unless it is an item."""
        holder = table_at(self.document, outer := place[:-1])
        if holder.pop(str(place[-1]), None) is None or holder or not outer:
            return
        if isinstance(outer[-1], str) and not (outer[0] == "material" and outer[1:]):
            self._unset(outer)

    def _table(self, place: Place) -> dict[str, Any]:
        if not place:
            return self.document
        found = value_at(self.document, place)
        if found is None and isinstance(place[-1], str):
            found = self._table(place[:-1])[place[-1]] = {}
        require(isinstance(found, dict), _AS_TEXT, name_of(place))
        return found

    def _list(self, holder: dict[str, Any], key: str) -> list[Any]:
        require(isinstance(holder.setdefault(key, []), list), _AS_TEXT, key)
        return holder[key]

    def _names(self) -> list[Any]:
        return [
            value_at(self.document, (table, index, "name"))
            for table in ("part", "reinforcement")
            for index in range(count_at(self.document, (table,)))
        ]

    def _new_name(self, word: str) -> str:
        return next(name for n in count(1) if (name := f"{word} {n}") not in self._names())

    def _rename(self, old: Any, new: str) -> None:
        """Whatever names a member follows it, unless two members share either name."""
        if old in (names := self._names()) or names.count(new) > 1:
            return
        items = ((t, n) for t in LISTS for n in range(count_at(self.document, (t,))))
        for place in (*items, *((table,) for table in SINGLE)):
            for key in NAMING_PARTS:
                value = (table := table_at(self.document, place)).get(key)
                if isinstance(value, list):
                    table[key] = [new if own == old else own for own in value]
                elif value is not None and value == old:
                    table[key] = new


def with_document(text: str, document: Document) -> str:
    """It refuses, where it would lose the comments."""
    if (found := rewritten(text, document)) is None:
        raise InputError(_AS_TEXT)
    return found
