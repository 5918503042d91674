"""The cases that are being worked on. Each is a case file in a folder, with the files that it names."""

import hashlib
import os
import re
import secrets
import shutil
import threading
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from tccfem.app import limits
from tccfem.beam.values import require
from tccfem.errors import InputError
from tccfem.io.case.case import MAX_BYTES
from tccfem.io.case.document import parse
from tccfem.io.case.named_files import copy_of, file_names, find_file
from tccfem.io.text import blaming_output, decoded, read_bytes, too_large, writing

_FILES = "files"
_NO_NAME = re.compile(r'[<>:"/\\|?*]|^\.|[. ]$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)', re.IGNORECASE)


@dataclass(frozen=True)
class Draft:
    """`content` stays the bytes that were opened until the first edit."""

    name: str
    content: bytes
    files: Mapping[str, bytes] = field(default_factory=dict)
    text: str = field(init=False, compare=False)

    def __post_init__(self) -> None:
        for name in (self.name, *self.files):
            plain = name.isprintable() and 0 < len(name.encode()) <= 150
            problem = (
                "a file's name is wanted, of up to 150 letters and without < > : \" / \\ | ? *"
            )
            require(plain and not _NO_NAME.search(name), problem, "name", name)
        require(len(self.content) <= MAX_BYTES, too_large(MAX_BYTES), self.file_name)
        require(len(self.files) <= limits.FILES, f"a case takes at most {limits.FILES} files")
        size = sum(map(len, self.files.values()))
        require(size <= limits.FILE_BYTES, too_large(limits.FILE_BYTES), "the sum of its files")
        object.__setattr__(self, "text", decoded(self.content, self.file_name))

    @classmethod
    def of_file(cls, path: Path) -> "Draft":
        """With copies of the files that it names. For a path that the browser did not choose."""
        draft = cls(_NO_NAME.sub("_", path.stem[:50]), read_bytes(path, MAX_BYTES))
        names: list[str] = []
        with suppress(InputError):  # it can be mended in the app
            names += file_names(parse(draft.text))
        found = (find_file(path.parent, name) for name in names)
        return replace(draft, files={own.name: data for own in found if (data := copy_of(own))})

    @property
    def file_name(self) -> str:
        return f"{self.name}.toml"

    @cached_property
    def version(self) -> str:
        """It changes with whatever a result depends on."""
        digest = hashlib.sha256(self.text.encode())
        for name, content in sorted(self.files.items()):
            digest.update(name.encode() + hashlib.sha256(content).digest())
        return digest.hexdigest()[:20]

    def with_text(self, text: str) -> "Draft":
        return self if text == self.text else replace(self, content=text.encode(errors="replace"))


class Drafts:
    """They outlive the page and the server. Only their owner can enter their folders."""

    def __init__(self, folder: Path) -> None:
        self.folder, self._lock = folder, threading.RLock()
        with blaming_output(folder):
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)

    def listed(self) -> Iterator[tuple[str, Path]]:
        """Each key and case file, the last changed first."""
        with self._lock:
            paths = sorted(self.folder.glob("*/[!.]*.toml"), key=os.path.getmtime, reverse=True)
        return ((path.parent.name, path) for path in paths if _is_key(path.parent.name))

    def read(self, key: str) -> Draft:
        with self._lock:
            path = self._path(key)
            files = {own.name: read_bytes(own) for own in path.parent.glob(f"{_FILES}/[!.]*")}
            return Draft(path.stem, read_bytes(path), files)

    def add(self, draft: Draft) -> str:
        key = secrets.token_hex(8)
        self._write(key, draft, None)
        return key

    def find_or_add(self, draft: Draft) -> str:
        """Opening one file many times makes one draft."""
        with self._lock:
            named = (key for key, path in self.listed() if path.stem == draft.name)
            return next((key for key in named if self.read(key) == draft), "") or self.add(draft)

    def save(self, key: str, draft: Draft, version: str) -> str:
        """If another page has changed that `version` or removed it, this becomes a new draft."""
        with self._lock:
            if (stored := self.find(key)) is None or stored.version not in (version, draft.version):
                return self.add(draft)
            self._write(key, draft, stored)
            return key

    def find(self, key: str) -> Draft | None:
        try:
            return self.read(key)
        except InputError:
            return None

    def remove(self, key: str) -> None:
        with self._lock, blaming_output(folder := self._path(key).parent):
            shutil.rmtree(folder)

    def _path(self, key: str) -> Path:
        path = next((self.folder / key).glob("[!.]*.toml"), None) if _is_key(key) else None
        if path is None:
            raise InputError("this case is no longer in the app: it was removed")
        return path

    def _write(self, key: str, draft: Draft, stored: Draft | None) -> None:
        folder, before = self.folder / key, stored.files if stored else {}
        with self._lock, blaming_output(folder):
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            (folder / _FILES).mkdir(exist_ok=True)
            for name in before.keys() - draft.files.keys():
                (folder / _FILES / name).unlink()
            changed = {
                Path(_FILES, n): own for n, own in draft.files.items() if own != before.get(n)
            }
            if stored:
                (folder / stored.file_name).rename(folder / draft.file_name)
            for path, content in (*changed.items(), (Path(draft.file_name), draft.content)):
                with writing(folder / path) as scratch:
                    scratch.write_bytes(content)


def _is_key(key: str) -> bool:
    return bool(re.fullmatch("[0-9a-f]{16}", key))
