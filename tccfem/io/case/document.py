"""A case file as nested tables: parsing it, and finding or changing a value by its path."""

import difflib
import re
import tomllib
import unicodedata
from collections.abc import Iterator
from copy import deepcopy
from typing import Any

from tccfem.beam.materials.grades import find_grade
from tccfem.errors import InputError, nearest
from tccfem.io.case.schema import LISTS, OPTIONAL
from tccfem.note import warning

Document = dict[str, Any]
MATERIAL_KEYS = ("material", "outer_material", "glue")  # of parts and reinforcement

_ODD_SPACES = re.compile("[\u00a0\u2000-\u200a\u202f\u3000]")


def tidied(text: str) -> str:
    """Without what we forgive and TOML does not."""
    text = _ODD_SPACES.sub(" ", unicodedata.normalize("NFC", text))
    text = text.replace("\ufeff", "").replace("\u200b", "")
    # TOML wants quotes around a name in another script, or with a space. Nobody expects that.
    unquoted = r"(?m)^([ \t]*\[material\.)(?![A-Za-z0-9_-]+\])([^\]\[\"'.\\\n]+?) *\]"
    return re.sub(unquoted, r'\1"\2"]', text)


def parse(text: str) -> Document:
    try:
        document = tomllib.loads(text := tidied(text))
    except tomllib.TOMLDecodeError as error:
        raise InputError(_explained(str(error), text.split("\n"))) from None
    except (RecursionError, ValueError):
        raise InputError("is not valid TOML: a value is too long or nested too deeply") from None
    for key in LISTS:
        if isinstance(document.get(key), dict):  # [part] for [[part]] can mean only one thing
            document[key] = [document[key]]
    return document


def _explained(message: str, lines: list[str]) -> str:
    found = re.search(r" \(at line (\d+), column \d+\)", message)
    number = int(found[1]) if found else len(lines)
    line = lines[number - 1].strip()
    if re.search("[\u2018\u2019\u201c\u201d\u201e\u00ab\u00bb]", line):
        cause = 'it has curly quotes, as from a word processor; type straight ones (")'
    elif re.search(r"=\s*[-+]?[\d.,/]+\s*[^\W\de]", line):
        cause = 'a value with a unit needs quotes, as in "6 m"'
    elif re.search(r"=\s*[-+]?\d+,\d", line):
        cause = "a number without quotes needs a decimal point, not a comma"
    elif re.search(r"=\s*[\u2212\u2013]", line):
        cause = "it has a typographic dash; type a plain minus (-)"
    elif "\\" in line:
        cause = "a backslash has a meaning there; write a path with forward slashes"
    elif line.startswith("```"):
        cause = "it is a code fence from a web page; delete it"
    elif "overwrite" in message:
        cause = "this key is given twice"
    elif "twice" in message:
        cause = "this table is given twice; a list of items needs double brackets, as in [[part]]"
    elif re.search(r"=\s*[^\W\d]", line):
        cause = "text needs quotes, and true and false are in small letters"
    else:
        cause = re.sub(r" \(at .*\)", "", message)
    shown = "".join(letter if letter.isprintable() else " " for letter in line[:60])
    return f"line {number} ({shown}) is not valid TOML: {cause}"


def typed_value(text: str) -> Any:
    """A value as typed on the command line: TOML if it is that, else text. Empty removes a key."""
    if not text.strip():
        return None
    try:
        value = tomllib.loads(f"value = {text}")["value"]
    except (ValueError, RecursionError):
        return text.strip()
    return value if isinstance(value, str | int | float | list | dict) else text.strip()


def locate(document: Document, path: str) -> tuple[Any, Any]:
    """The table or list that holds the value at `path`, and its key or index there."""
    holder: Any = document
    rest = unicodedata.normalize("NFC", path.strip())
    while True:
        children = _children(holder)
        # Names may hold dots themselves, so the longest one that fits wins.
        fits = [name for name in children if rest == name or rest.startswith(f"{name}.")]
        name = max(fits, key=len, default=None) or _in_other_capitals(rest, children)
        if name is not None and isinstance(holder, list):
            _require_one(holder, name, path)
        if name == rest:
            return holder, children[name]
        if name is None and isinstance(holder, dict) and "." not in rest and rest:
            return holder, rest
        if name is None:
            word = rest.split(".")[0]
            if isinstance(holder, list) and not word.isdigit() and list(children) == ["1"]:
                numbered = f"{path.removesuffix(rest)}1.{rest}"
                raise InputError(f'needs the number of the item: "{numbered}"', path)
            raise InputError(f'the case has no "{word}" there; {nearest(word, children)}', path)
        holder, rest = holder[children[name]], rest[len(name) + 1 :]


def _require_one(items: list[Any], name: str, path: str) -> None:
    """Loads may share a name, and a name may be a number."""
    named = ((n, item.get("name")) for n, item in enumerate(items, 1) if isinstance(item, dict))
    if len(numbers := [str(n) for n, own in named if name in (own, str(n))]) > 1:
        way = "rename one" if name.isdigit() else "use its number"
        raise InputError(f'"{name}" could be item {" or ".join(numbers)}: {way}', path)


def _in_other_capitals(path: str, children: dict[str, Any]) -> str | None:
    """The one name that the path starts with if capitals do not count. A last key must be exact."""
    fits = [name for name in children if path[: len(name) + 1].lower() == f"{name}.".lower()]
    return fits[0] if len(fits) == 1 else None


def _children(holder: Any) -> dict[str, Any]:
    if isinstance(holder, dict):
        return {key: key for key in holder}
    items = list(enumerate(holder)) if isinstance(holder, list) else []
    named = {
        item["name"]: index
        for index, item in items
        if isinstance(item, dict) and isinstance(item.get("name"), str)
    }
    return {str(index + 1): index for index, _ in items} | named


def change(document: Document, path: str, value: Any) -> None:
    """Set the value at `path`; None removes it."""
    if value is not None:
        add_table_for(document, path)
    holder, key = locate(document, path)
    if value is not None:
        holder[key] = deepcopy(value)  # a later change may reach into it
    elif isinstance(holder, list) or key in holder:
        del holder[key]
    else:
        hint = nearest(key, holder)
        raise InputError(f"is not in the case, so it cannot be removed; {hint}", path)


class _AddedMaterial(dict[str, Any]):
    """A table that a change has made, and the file does not have."""


def add_table_for(document: Document, path: str) -> None:
    """Make the table that fire.duration or material.t.grade needs, unless its name is misspelt."""
    for optional in OPTIONAL:
        if path.strip().lower().startswith(f"{optional}."):
            document.setdefault(optional, {})
    found = re.fullmatch(r"material\.(.+)\.[^.]+", unicodedata.normalize("NFC", path.strip()))
    tables = document.get("material", {})
    if not found or not isinstance(tables, dict) or (name := found[1]) in tables:
        return
    own = [other.casefold() for other, table in tables.items() if type(table) is dict]
    if name in _materials_in_use(document) or not difflib.get_close_matches(name.casefold(), own):
        # A part that names a grade has no table, and keeps that grade's other values.
        table = _AddedMaterial(grade=name) if find_grade(name) else _AddedMaterial()
        document["material"] = tables | {name: table}


def idle_material_notes(document: Document) -> Iterator[str]:
    for name, table in document.get("material", {}).items():
        if isinstance(table, _AddedMaterial) and name not in _materials_in_use(document):
            yield warning(
                f'nothing is made of "{name}", so setting material.{name} changes nothing. '
                f"To use it, also set a part's material to {name}."
            )


def _materials_in_use(document: Document) -> set[str]:
    lists = [document[k] for k in ("part", "reinforcement") if isinstance(document.get(k), list)]
    items = [item for own in lists for item in own if isinstance(item, dict)]
    return {str(item[key]).strip() for item in items for key in MATERIAL_KEYS if key in item}


def written(document: Document, path: str) -> Any:
    """The value at `path` as the user wrote it, or None."""
    try:
        holder, key = locate(document, path)
        value = holder[key]
    except (InputError, KeyError):
        return None
    return None if isinstance(value, dict | list) else value
