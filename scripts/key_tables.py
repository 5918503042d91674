"""Rewrite the manual's tables of keys from the fields in `tccfem/beam/`.

    python scripts/key_tables.py

A table stands between `<!-- keys of CLASS -->` and `<!-- end of keys -->`. With `CLASS from KEY` it
starts at that key. It runs to where the class's next table starts.
"""

import re
from pathlib import Path

import tccfem
from tccfem.beam.keys import REQUIRED, Key, Range
from tccfem.beam.kinds import RATIO
from tccfem.io.case.key_words import default, kind_name, limits, meaning, otherwise
from tccfem.io.case.schema import file_keys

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
            usual = otherwise(key) or _default(name, key)
            rows.append(f"| `{name}` | {meaning(key)} | {_values(key)} | {usual} |")
        return "\n".join([found[1], *rows, "", ""])

    return TABLE.sub(table, page)


def _values(key: Key) -> str:
    if key.within is None or isinstance(key.within, Range):
        return limits(key) or kind_name(key)
    return ", ".join(f'`"{word}"`' for word in key.within)


def _default(name: str, key: Key) -> str:
    if key.default is REQUIRED:
        return "" if name == "length" else "required"  # `span` may stand for a beam's length
    if isinstance(key.default, bool):
        return f"`{default(key)}`"
    return f'`"{text}"`' if (text := default(key)) and key.kind is not RATIO else text


if __name__ == "__main__":
    for path in PAGES:
        path.write_text(rewritten(path.read_text(encoding="utf-8")), encoding="utf-8")
