"""A user's own national annex: a file, or a table in the case."""

import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from tccfem.beam import Design, kinds
from tccfem.beam.annexes import EN, GIVEN, HEADING, NAMES, Annex, Entry, built_in, listed
from tccfem.beam.keys import Range, keys_of
from tccfem.beam.kinds import Kind
from tccfem.beam.loads import DURATIONS
from tccfem.beam.values import require, require_choice
from tccfem.design.codes.annexes import BY_STRENGTH
from tccfem.errors import InputError, MiswrittenError, inside, nearest
from tccfem.io.case.document import Document, parse
from tccfem.io.text import read_text

MAX_BYTES = 100_000
Read = Callable[[Any, Kind], Any]  # as a case file's values are
_KEYS = {key.casefold(): key for key in EN.entries}
_BY_PRODUCT = ("gamma_M", "k_cr")  # one value may stand for all of their products


def read_annex(path: Path, read: Read) -> Annex:
    text = read_text(path, MAX_BYTES)
    try:
        return annex_of(parse(text), read, path.stem)
    except InputError as error:
        error.file = str(path)
        raise


def annex_of(tables: Document, read: Read, title: str = "Your own") -> Annex:
    with inside("title"):
        title = _line(tables.get("title", title), read) or title
    with inside("based_on"):
        require_choice(base := read(tables.get("based_on", "EN"), kinds.TEXT).upper(), NAMES, "")
    with inside("remarks"):
        remarks = [_line(own, read) for own in read(tables.get("remarks", []), kinds.NAMES)]
    own: dict[str, Entry] = {}
    for written in listed(tables):
        for key in _keys(written.key):
            require(key not in own, "is given twice", key)
            with inside(written.key):
                own[key] = Entry(key, _value(key, written.value, read), written.sure)
    require(bool(own), "sets no value: give a line such as alpha_cc = 0.85")
    remarks = list(dict.fromkeys([*built_in(base).remarks, *remarks]))
    return Annex(title, base, tuple(own.values()), tuple(remarks))


def tables_of(annex: Annex, write: Callable[[Any, Kind], Any]) -> Document:
    """They read back as an equal annex."""
    tables: Document = {"title": annex.title, "based_on": annex.based_on}
    tables |= {"remarks": list(annex.remarks)} if annex.remarks else {}
    for key, value, sure in annex.own:
        table = tables if sure == GIVEN else tables.setdefault(sure, {})
        group, _, name = key.rpartition(".")
        if key in keys_of(Design):
            value = write(value, keys_of(Design)[key].kind)
        table = table.setdefault(group, {}) if group else table
        table[name] = list(value) if isinstance(value, tuple) else value
    return tables


def _line(value: Any, read: Read) -> str:
    text = read(value, kinds.TEXT)
    plain = len(text) <= 300 and not re.search(r"[\x00-\x1f\x7f-\x9f]", text)
    require(plain, "must be one line, of at most 300 characters")
    return text


def _keys(written: str) -> Iterator[str]:
    """A file may have its keys of `[design]` under that heading, as a case has."""
    key = written.removeprefix("design.")
    if key in _BY_PRODUCT:
        yield from (own for own in EN.entries if own.startswith(f"{key}."))
    elif key.casefold() in _KEYS:
        yield _KEYS[key.casefold()]
    elif key in keys_of(Design):
        raise MiswrittenError("is no national choice: give it under [design] in the case", written)
    elif (last := key.rpartition(".")[2]) in (*EN.entries, *HEADING) and last != key:
        raise MiswrittenError(f"stands under a heading: move {last} above the first one", written)
    else:
        hint = nearest(key, [*EN.entries, *HEADING])
        raise MiswrittenError(f"is not a key of an annex; {hint}", written)


def _value(key: str, value: Any, read: Read) -> Any:
    group = key.partition(".")[0]
    if group == "duration":
        require_choice(word := read(value, kinds.WORD).removesuffix("_term"), DURATIONS, "")
        return word
    if group.startswith("psi"):
        return _number(value, Range(0, 1), read)
    if group == "consequence_factors":
        return _by_class(value, lambda own: _of_design("consequence_factor", own, read))
    if group == "k_cr" and isinstance(value, list):
        return _by_class(value, lambda own: _crack_factor(own, read))
    return _crack_factor(value, read) if group == "k_cr" else _of_design(group, value, read)


def _by_class(values: Any, each: Callable[[Any], Any]) -> tuple[Any, ...]:
    three = isinstance(values, list) and len(values) == 3
    require(three, "must be a list of three values, for the classes 1, 2 and 3")
    return tuple(map(each, values))


def _crack_factor(value: Any, read: Read) -> float | str:
    if isinstance(value, str) and (found := re.fullmatch(r"(.*)/ *f_?v,?k *", value)):
        return f"{_number(found[1], Range(0.5, 10), read)!r}{BY_STRENGTH}"
    return _of_design("k_cr", value, read)


def _number(value: Any, within: Range, read: Read) -> float:
    within.check("", number := _single(read(value, kinds.RATIO)))
    return number


def _of_design(name: str, value: Any, read: Read) -> Any:
    """`Design` checks it, as if a case had it."""
    given = {name: _single(read(value, keys_of(Design)[name].kind))}
    try:
        return getattr(Design(**given), name)
    except InputError as error:
        raise InputError(error.problem, "", value) from None


def _single(value: Any) -> Any:
    require(isinstance(value, str | float | int), "must be one value: vary the key of [design]")
    return value
