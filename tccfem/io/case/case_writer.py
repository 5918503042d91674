"""A beam or a changed case as a file, with as many of the original's comments as can be kept."""

import os
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

from tccfem.beam import Beam
from tccfem.beam.values import require
from tccfem.io.case.beam_writer import document_of
from tccfem.io.case.case import MAX_BYTES, NO_FILE, is_file
from tccfem.io.case.document import Document, parse, tidied
from tccfem.io.case.named_files import moved
from tccfem.io.guard import guarding, require_free
from tccfem.io.text import read_text, writing


def save_case(beam: Beam, path: str | os.PathLike[str], *, force: bool = False) -> None:
    """Write a beam as a case file. `force` replaces a file, but never one that the beam came from."""
    require_free(path := Path(path), force, ", or give force=True")
    text = case_text(document_of(beam), NO_FILE, path.parent).encode()
    require(len(text) <= MAX_BYTES, "has too many points for a case file, which holds 1 MB")
    with guarding(beam.source_files), writing(path) as scratch:
        scratch.write_bytes(text)


def case_text(document: Document, original: Path, folder: Path) -> str:
    """The text of `document`, which came from `original`, for a file in `folder`."""
    import tomlkit

    wanted = {key: value for key, value in document.items() if value not in ({}, [])}
    wanted = moved(wanted, original.parent, lambda target: os.path.relpath(target, folder))
    if text := rewritten(read_text(original, MAX_BYTES) if is_file(original) else "", wanted):
        return text
    if parse(text := tomlkit.dumps(wanted)) == wanted:
        return text
    # The reader tidies odd spaces and accents, unless they are escaped.
    return re.sub(r"[^\x00-\x7f]", lambda found: f"\\U{ord(found[0]):08x}", text)


def rewritten(text: str, wanted: Document) -> str | None:
    """A case's text, changed only where it differs from the `wanted` document, if that can be done."""
    import tomlkit

    with suppress(ValueError, TypeError):
        kept = tomlkit.parse(tidied(text))
        _update(kept, wanted)
        if parse(text := tomlkit.dumps(kept)) == wanted:
            return text
    return None


def _update(table: Any, wanted: dict[str, Any]) -> None:
    import tomlkit

    for key in [key for key in table if key not in wanted]:
        del table[key]
    for key, value in wanted.items():
        present = table.get(key)
        if isinstance(value, dict) and isinstance(present, dict):
            _update(present, value)
        elif isinstance(present, dict) and isinstance(value, list) and len(value) == 1:
            _update(present, value[0])  # [part] for [[part]]
        elif _are_tables(present) and _are_tables(value) and len(present) == len(value):
            for item, own in zip(present, value, strict=True):
                _update(item, own)
        elif key == "zones" and present != value:
            table[key] = zones = tomlkit.array().multiline(True)
            for zone in value:
                zones.append(inline := tomlkit.inline_table())
                inline.update(zone)
        elif present != value or isinstance(present, bool) != isinstance(value, bool):
            table[key] = value


def _are_tables(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(item, dict) for item in value)
