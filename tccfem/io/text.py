"""Text files as people save them, and output files that appear only when complete."""

import codecs
import os
import shutil
import stat
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from tccfem.errors import InputError
from tccfem.io.guard import note_input, note_output

MAX_BYTES = 50_000_000  # no reader takes more


class NotTextError(InputError):
    """A file that was read, and is no text."""


def too_large(limit: int) -> str:
    return f"is too large; the limit is {limit / 1e6:g} MB"


def read_bytes(path: Path, limit: int = MAX_BYTES) -> bytes:
    note_input(path)
    try:
        if stat.S_ISDIR(path.stat().st_mode):
            raise InputError("is a folder; a file is wanted", file=str(path))
        with path.open("rb") as stream:
            data = stream.read(limit + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", file=str(path)) from None
    if len(data) > limit:
        raise InputError(too_large(limit), file=str(path))
    return data


def read_text(path: Path, limit: int = MAX_BYTES) -> str:
    return decoded(read_bytes(path, limit), str(path))


def decoded(data: bytes, file: str) -> str:
    """UTF-8, UTF-16 or Windows-1252, with or without a byte order mark, with any line ends."""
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
            raise NotTextError(f"is not a text file: line {line} has a NUL character", file=file)
    raise NotTextError("is not a text file; save it as UTF-8", file=file)


@contextmanager
def writing(path: Path) -> Iterator[Path]:
    """A scratch file whose content becomes that of `path` once the block has ended well.

    A file that is there keeps its links, its owner and its permissions.
    """
    note_output(path)
    name = f".{path.stem[:40]}.{os.urandom(4).hex()}.part{path.suffix.lower()[:10]}"
    with blaming_output(path), _stand_in(path, name) as scratch:
        yield scratch


@contextmanager
def blaming_output(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror or error}", file=str(path)) from None


@contextmanager
def _stand_in(path: Path, name: str) -> Iterator[Path]:
    try:
        old = path.stat()
    except FileNotFoundError:
        old = None
    if old and stat.S_ISDIR(old.st_mode):
        raise InputError("is a folder; a file is wanted", file=str(path))
    if old and not os.access(path, os.W_OK):
        raise PermissionError("it is read-only")
    target = Path(os.path.realpath(path))
    # Renaming would part a file from its hard links, and put a file in the place of a device.
    renamed = not old or (
        stat.S_ISREG(old.st_mode) and old.st_nlink == 1 and os.access(target.parent, os.W_OK)
    )
    scratch = (target.parent if renamed else Path(tempfile.gettempdir())) / name
    scratch.touch(0o600 if old else 0o666, exist_ok=False)
    try:
        if old and renamed:
            renamed = _made_like(scratch, target, old)
        yield scratch
        if renamed:
            scratch.replace(target)
        else:
            with scratch.open("rb") as source, path.open("wb") as stream:
                shutil.copyfileobj(source, stream)
    finally:
        scratch.unlink(missing_ok=True)


def _made_like(scratch: Path, target: Path, old: os.stat_result) -> bool:
    """Give the scratch file the owner and permissions of the old one, if we are allowed to."""
    new = scratch.stat()
    try:
        if (new.st_uid, new.st_gid) != (old.st_uid, old.st_gid):
            shutil.chown(scratch, old.st_uid, old.st_gid)
        shutil.copystat(target, scratch)
    except OSError:
        return False
    return True
