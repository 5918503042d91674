"""What each country may choose. Each annex is a file here, and `EN.toml` has every such default."""

import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any, NamedTuple

NAMES = ("EN", "DE", "AT", "UK", "SE", "FI")
# The tables of a file, by how sure their values are. A value outside them is its writer's own.
TWO_SOURCES, ONE_SOURCE, RECALLED, OURS = "two_sources", "one_source", "recalled", "our_choice"
SURENESS, GIVEN = (TWO_SOURCES, ONE_SOURCE, RECALLED, OURS), "given"
HEADING = ("title", "based_on", "remarks")


class Entry(NamedTuple):
    """`key` is one of `[design]`, or a path such as "psi_0.snow"."""

    key: str
    value: Any
    sure: str


@dataclass(frozen=True)
class Annex:
    """Its `own` entries replace those of the annex that it is `based_on`."""

    title: str
    based_on: str | None
    own: tuple[Entry, ...]
    remarks: tuple[str, ...] = ()

    @cached_property
    def entries(self) -> dict[str, Entry]:
        base = built_in(self.based_on).entries if self.based_on else {}
        return base | {entry.key: entry for entry in self.own}

    def __getitem__(self, key: str) -> Any:
        return self.entries[key].value


@cache
def built_in(name: str) -> Annex:
    tables = tomllib.loads(Path(__file__).with_name(f"{name}.toml").read_text(encoding="utf-8"))
    own = (e._replace(value=tuple(e.value)) if type(e.value) is list else e for e in listed(tables))
    remarks = tuple(tables.get("remarks", ()))
    return Annex(tables["title"], None if name == "EN" else "EN", tuple(own), remarks)


def listed(tables: Mapping[str, Any], sure: str = GIVEN) -> Iterator[Entry]:
    """The entries of a file, as they are written."""
    for key, value in tables.items():
        if sure == GIVEN and key in SURENESS and isinstance(value, dict):
            yield from listed(value, key)
        elif isinstance(value, dict):
            yield from (Entry(f"{key}.{inner}", own, sure) for inner, own in value.items())
        elif sure != GIVEN or key not in HEADING:
            yield Entry(key, value, sure)


EN = built_in("EN")
