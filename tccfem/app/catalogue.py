"""What the lists of cases say about each."""

from contextlib import suppress
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from tccfem.app.form.tables import count_at, value_at
from tccfem.errors import InputError
from tccfem.io.case.case import read_document
from tccfem.io.case.examples import example, examples

FIRST = ("design", "screwed-renovation", "clt-topping", "soffit-strip")  # the usual jobs


@cache
def shipped(folder: Path) -> list[dict[str, Any]]:
    names = examples(folder)
    order = dict.fromkeys([*(name for name in FIRST if name in names), *names])
    found = [summary(example(name)) for name in order]
    return sorted(found, key=lambda own: not own["designed"])


def summary(path: Path) -> dict[str, Any]:
    changed = 0.0
    with suppress(OSError):  # another tab has just removed it
        changed = path.stat().st_mtime
    return _summary(path, changed)


@lru_cache(maxsize=1000)
def _summary(path: Path, changed: float) -> dict[str, Any]:
    document = {}
    with suppress(InputError):
        document = read_document(path, {})
    loads = range(count_at(document, ("load",)))
    return {
        "name": path.stem,
        "title": str(document.get("title", ""))[:200],
        "changed": changed,
        "designed": any(value_at(document, ("load", n, "action")) for n in loads),
        "reinforced": bool(document.get("reinforcement")),
    }
