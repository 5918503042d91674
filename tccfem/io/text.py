"""Text files as people save them, and output files that appear only when complete."""

import codecs
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from tccfem.errors import InputError


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        if stat.S_ISDIR(path.stat().st_mode):
            raise InputError("is a folder; a file is wanted", file=str(path))
        with path.open("rb") as stream:
            data = stream.read(limit + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", file=str(path)) from None
    if len(data) > limit:
        raise InputError(f"is too large; the limit is {limit / 1e6:g} MB", file=str(path))
    return data


def read_text(path: Path, limit: int) -> str:
    """UTF-8, UTF-16 or Windows-1252, with or without a byte order mark, with any line ends."""
    data = read_bytes(path, limit)
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encodings = ["utf-16"]
    elif 4 * data.count(0) > len(data):
        encodings = ["utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"]
    else:
        encodings = ["utf-8-sig", "cp1252"]
    for encoding in encodings:
        try:
            text = data.decode(encoding)
        except UnicodeError:
            continue
        if "\0" not in text:
            return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
        if "utf-16" not in encoding:
            line = text.partition("\0")[0].count("\n") + 1
            raise InputError(f"is not a text file: line {line} has a NUL character", file=str(path))
    raise InputError("is not a text file; save it as UTF-8", file=str(path))


@contextmanager
def writing(path: Path) -> Iterator[Path]:
    """A scratch file beside `path` that takes its place once the block has ended well."""
    scratch = path.parent / f".{path.stem[:100]}.{os.getpid()}.part{path.suffix.lower()}"
    try:
        scratch.touch()
        try:
            yield scratch
            scratch.replace(path)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", file=str(path)) from None
