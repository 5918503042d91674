"""Rewrite the manual's tables of keys from the fields in `tccfem/beam/`.

    python scripts/key_tables.py

A table stands between `<!-- keys of CLASS -->` and `<!-- end of keys -->`. With `CLASS from KEY` it
starts at that key. It runs to where the class's next table starts.
"""

import re
from math import inf
from pathlib import Path

import tccfem
from tccfem.beam.keys import REQUIRED, Key, Range
from tccfem.beam.kinds import RATIO, SPAN_SHARE
from tccfem.io.case.schema import file_keys
from tccfem.io.units import shown

DOCS = Path(__file__).parent.parent / "docs"
PAGES = [DOCS / "case-file.md", DOCS / "design" / "keys.md"]
TABLE = re.compile(r"(?s)(<!-- keys of (\w+)(?: from (\w+))? -->\n).*?(?=<!-- end of keys -->)")


def rewritten(page: str) -> str:
    starts = {(found[2], found[3]) for found in TABLE.finditer(page)}

    def table(found: re.Match[str]) -> str:
        keys = list(file_keys(getattr(tccfem, found[2])).items())
        first = [name for name, _ in keys].index(found[3]) if found[3] else 0
        rows = ["| Key | Meaning | Value | Default |", "|---|---|---|---|"]
        for name, key in keys[first:]:
            if name != found[3] and (found[2], name) in starts:
                break
            meaning, _, otherwise = key.help.partition("; else ")
            default = otherwise or _default(name, key)
            rows.append(f"| `{name}` | {meaning} | {_values(key)} | {default} |")
        return "\n".join([found[1], *rows, "", ""])

    return TABLE.sub(table, page)


def _values(key: Key) -> str:
    kind, within = key.kind, key.within
    name = re.sub("^(an?|the) | in quotes$", "", "number" if kind is RATIO else kind.name)
    if within is None or (isinstance(within, Range) and (within.low, within.high) == (-inf, inf)):
        return name
    if not isinstance(within, Range):
        return ", ".join(f'`"{word}"`' for word in within)
    if not within.problem:
        ends = [within.high, within.low] if kind is SPAN_SHARE else [within.low, within.high]
        return f"{shown(ends[0], kind).split()[0]} to {shown(ends[1], kind)}"
    # Without the reason or the advice that the message adds.
    rule = re.split(r"[:;] |, the |, such as ", within.problem)[0]
    rule = re.sub("^must (be|lie) (from )?", "", rule).replace('"', "")
    return f"{name}, not negative" if rule == "must not be negative" else rule


def _default(name: str, key: Key) -> str:
    if key.default is REQUIRED:
        return "" if name == "length" else "required"  # `span` may stand for a beam's length
    if key.default is None or key.default == "":
        return ""
    if isinstance(key.default, bool):
        return f"`{str(key.default).lower()}`"
    text = key.default if isinstance(key.default, str) else shown(key.default, key.kind)
    return text if key.kind is RATIO else f'`"{text}"`'


if __name__ == "__main__":
    for path in PAGES:
        path.write_text(rewritten(path.read_text(encoding="utf-8")), encoding="utf-8")
