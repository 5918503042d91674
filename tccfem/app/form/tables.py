"""Which keys each table of a case takes. All of it comes from the beam's own declarations."""

import re
from typing import Any

from tccfem.beam import Beam, Connection, Design, Material, kinds
from tccfem.beam.connectors.connection import keys_of_type
from tccfem.beam.keys import REQUIRED, Key
from tccfem.errors import InputError
from tccfem.io.case.document import Document
from tccfem.io.case.schema import LISTS, OPTIONAL, file_keys

Place = tuple[str | int, ...]  # such as ("part", 0, "width")
SINGLE: dict[str, type] = {"beam": Beam, "design": Design, **OPTIONAL}
_TOP = {"title": Key(kinds.TEXT, "What the results and the report call this case")}


def keys_at(document: Document, place: Place) -> dict[str, Key]:
    """Those that the table at `place` takes, with the type that it has."""
    match place:
        case ():
            return _TOP
        case (str(name),) if name in SINGLE:
            return file_keys(SINGLE[name])
        case ("material", str()):
            return file_keys(Material)
        case (str(name), int()) if name in LISTS:
            return _of_item(name, type_at(document, place))
        case (*outer, str(name), int()) | (*outer, str(name)):
            key = keys_at(document, tuple(outer)).get(name)
            if key and (table := table_of(key)):
                return file_keys(table)
    raise InputError("is no table of a case", name_of(place))


def _of_item(name: str, word: str | None) -> dict[str, Key]:
    classes = LISTS[name][1]
    if classes is Connection:
        return keys_of_type(word)
    if not isinstance(classes, dict):
        return file_keys(classes)
    chosen = file_keys(classes[word]) if word in classes else {}
    return {"type": Key(kinds.WORD, f"What kind of {name} it is", REQUIRED, classes)} | chosen


def table_of(key: Key) -> type | None:
    """The class of a key that holds a table, or a list of them."""
    return (key.kind.each[0] if key.kind.each else key.kind).table


def type_at(document: Document, place: Place) -> str | None:
    word = value_at(document, (*place, "type"))
    return re.sub("[ -]", "_", word.strip().casefold()) if isinstance(word, str) else None


def value_at(document: Document, place: Place) -> Any:
    """None if there is none, whatever a mistyped case has on the way."""
    found: Any = document
    for step in place:
        if isinstance(step, int):
            found = found[step] if isinstance(found, list) and 0 <= step < len(found) else None
        else:
            found = found.get(step) if isinstance(found, dict) else None
    return found


def table_at(document: Document, place: Place) -> dict[str, Any]:
    return found if isinstance(found := value_at(document, place), dict) else {}


def count_at(document: Document, place: Place) -> int:
    return len(found) if isinstance(found := value_at(document, place), list) else 0


def name_of(place: Place) -> str:
    """As `--set` takes it, with items by their numbers."""
    return ".".join(str(step + 1) if isinstance(step, int) else step for step in place)


def numbered(document: Document, key: str) -> str:
    """An error's key, which may call an item by its name, as `name_of` has it."""
    table, _, rest = key.partition(".")
    names = (value_at(document, (table, n, "name")) for n in range(count_at(document, (table,))))
    fits = {
        own: number
        for number, own in enumerate(names, 1)
        if isinstance(own, str) and f"{rest}.".startswith(f"{own}.")
    }
    if not fits:
        return key
    name = max(fits, key=len)
    return f"{table}.{fits[name]}{rest.removeprefix(name)}"


def table_name(place: Place) -> str:
    if place[:1] == ("material",):
        return "material"
    return next((step for step in reversed(place) if isinstance(step, str)), "")
