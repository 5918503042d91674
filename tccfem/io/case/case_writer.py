"""A changed case as a file, with as many of the original's comments as can be kept."""

import copy
import os
from contextlib import suppress
from pathlib import Path
from typing import Any

from tccfem.io.case.case import MAX_BYTES
from tccfem.io.case.document import Document, parse
from tccfem.io.text import read_text

_FILES = {"part": "section", "connection": "curve"}


def case_text(document: Document, original: Path, folder: Path) -> str:
    """The text of `document`, which came from `original`, for a file in `folder`."""
    import tomlkit

    wanted = {key: copy.deepcopy(value) for key, value in document.items() if value not in ({}, [])}
    for table, key in _FILES.items():
        for item in wanted.get(table, ()):
            if key in item:
                target = original.parent / item[key].strip().replace("\\", "/")
                item[key] = Path(os.path.relpath(target, folder)).as_posix()
    with suppress(ValueError, TypeError):  # the reader forgives more than tomlkit does
        kept = tomlkit.parse(read_text(original, MAX_BYTES))
        _update(kept, wanted)
        if parse(text := tomlkit.dumps(kept)) == wanted:
            return text
    return tomlkit.dumps(wanted)


def _update(table: Any, wanted: dict[str, Any]) -> None:
    import tomlkit

    for key in [key for key in table if key not in wanted]:
        del table[key]
    for key, value in wanted.items():
        present = table.get(key)
        if isinstance(value, dict) and isinstance(present, dict):
            _update(present, value)
        elif isinstance(present, tomlkit.items.AoT) and len(present) == len(value):
            for item, own in zip(present, value, strict=True):
                _update(item, own)
        elif key == "zones" and present != value:
            table[key] = zones = tomlkit.array().multiline(True)
            for zone in value:
                zones.append(inline := tomlkit.inline_table())
                inline.update(zone)
        elif present != value:
            table[key] = value
