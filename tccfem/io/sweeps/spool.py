"""A study's finished blocks, kept beside its output until that is complete.

`OUT.partial/` holds `study.json` and one file for each block. Every file gets its name only once
it is whole. At the end `study.json` becomes `OUT.study.json`, and the folder goes.

Any release may correct a result, so a block serves only the version of tccfem that solved it.
"""

import hashlib
import json
import os
import re
import shutil
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from tccfem.errors import InputError
from tccfem.io.sweeps.block_file import Record, is_whole, read_block, read_csv_rows, read_outline
from tccfem.io.sweeps.csv_rows import csv_heading
from tccfem.io.sweeps.lock import sole_sweep
from tccfem.io.sweeps.sweep_files import Headings, write_parquet, write_xlsx
from tccfem.io.text import blaming_output, writing

FORMAT = 1
_BLOCK = r"[0-9a-f]{12}-[0-9]+\.zip"
_OURS = re.compile(rf"({_BLOCK}|study\.json|output)(\.part)?")
_LOCKED = "is locked by another program, or is not yours to open: close it, or choose another name"


def digest(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


class Spool:
    """`record` is the content of `study.json`. `changes` names what differs from an earlier one.

    `outdated` is the other version of tccfem whose blocks must be solved again, if there is one.
    """

    def __init__(self, out: Path, record: Record, changes: Callable[[Record], list[str]]) -> None:
        self.out, self.folder = out, out.with_name(f"{out.name}.partial")
        self.state, self.final = self.folder / "study.json", out.with_name(f"{out.name}.study.json")
        self.record = {"format": FORMAT} | json.loads(json.dumps(record))
        self._changes = changes
        self.complete = self._keeps_blocks = False
        self.outdated: str | None = None

    @contextmanager
    def opened(self, *, resume: bool, force: bool) -> Iterator[None]:
        """Keep other sweeps out, and refuse at once whatever would stop the output at the end."""
        with ExitStack() as stack:
            with blaming_output(self.out):
                # A finished study is only read, which must work in a folder that is read-only.
                if not (resume and not self.state.exists() and self._is_finished()):
                    stack.enter_context(sole_sweep(self.out))
                    self._open(resume, force)
            yield

    def _is_finished(self) -> bool:
        if (present := self._present()) and self.final.exists():
            self._take_if_complete(self._earlier(self.final), present)
        return self.complete

    def _take_if_complete(self, earlier: Record, present: str | None) -> None:
        if present is not None and present == earlier.get("sha256"):
            self.record, self.complete = earlier, True

    def _present(self) -> str | None:
        """The digest of the file that has the output's name."""
        for path in (self.out, self.final):
            if path.exists() and not path.is_file():
                kind = "a folder" if path.is_dir() else "a device or a pipe"
                raise InputError(f"is {kind}; a file is wanted", file=str(path))
        with self._unless_locked():
            return digest(self.out) if self.out.exists() else None

    def _open(self, resume: bool, force: bool) -> None:
        present, begun = self._present(), self.state.exists()
        if begun and self.has_blocks() and not (resume or force):
            problem = "is unfinished: add --resume to complete it, or --force to start again"
            raise InputError(problem, file=str(self.out))
        if begun and resume:
            earlier = self._earlier(self.state)
            self._take_if_complete(earlier, present)
            if self.complete:
                self._finish()
                return
            force = force or present == earlier.get("replaces")
            if earlier["version"] == self.record["version"]:
                self.record["block_rows"], self._keeps_blocks = earlier["block_rows"], True
            elif self.has_blocks():
                self.outdated = earlier["version"]
        if present:
            self._require_replaceable(force)
        if self.folder.exists() and not self.folder.is_dir():
            raise InputError("is in the way: the study needs this name", file=str(self.folder))
        self.record["replaces"] = present

    def _require_replaceable(self, allowed: bool) -> None:
        if not allowed:
            problem = "exists: choose another name with --out, or add --force"
            raise InputError(problem, file=str(self.out))
        if not os.access(self.out, os.W_OK):
            raise InputError("cannot be written: it is read-only", file=str(self.out))
        with self._unless_locked():  # a spreadsheet lets others read its file, but not write it
            self.out.open("r+b").close()

    def _earlier(self, path: Path) -> Record:
        try:
            record = dict(json.loads(path.read_bytes()))
            if record["format"] > FORMAT:
                problem = f"has format {record['format']}, newer than {FORMAT}: update tccfem"
                raise InputError(problem, file=str(path))
            changed = self._changes(record)
            _require_fields(record)
        except InputError:
            raise
        except (ValueError, LookupError, TypeError, AttributeError):
            problem = "is damaged: start again with --force and without --resume"
            raise InputError(problem, file=str(path)) from None
        if changed:
            problem = (
                f"cannot be resumed, since the study has changed ({', '.join(changed)}): "
                "restore it, or start again with --force and without --resume"
            )
            raise InputError(problem, file=str(self.out))
        return record

    def begin(self) -> None:
        """Until now nothing has been written or removed."""
        with blaming_output(self.out):
            self.folder.mkdir(exist_ok=True)
            if not self._keeps_blocks:
                self._remove(keep=self.state)
            self._keeps_blocks = True
            self._put_state()

    def _block(self, number: int) -> Path:
        key = [self.record[name] for name in ("study", "block_rows", "compiled", "version")]
        study = hashlib.sha256(json.dumps(key, sort_keys=True).encode()).hexdigest()
        return self.folder / f"{study[:12]}-{number}.zip"

    def has(self, number: int) -> bool:
        return self._keeps_blocks and is_whole(self._block(number))

    def has_blocks(self) -> bool:
        return any(re.fullmatch(_BLOCK, path.name) for path in self.folder.glob("*.zip"))

    def add(self, number: int, packed: bytes) -> None:
        with blaming_output(self.out):
            self._put(self._block(number), packed)

    def outline(self, number: int) -> Record:
        with blaming_output(self.out):
            return read_outline(self._block(number))

    def assemble(self, blocks: int, summary: Record) -> None:
        whole = self.folder / "output.part"
        with blaming_output(self.out):
            try:
                paths = [self._block(number) for number in range(blocks)]
                sha256 = self._write(whole, paths, summary["columns"])
                self.record |= {"summary": summary, "sha256": sha256}
                self._put_state()
                self._publish(whole)
            finally:
                whole.unlink(missing_ok=True)
            self._finish()

    def _write(self, path: Path, blocks: list[Path], headings: Headings) -> str:
        """Returns the file's digest."""
        if (suffix := self.out.suffix.lower()) != ".csv":
            write = write_xlsx if suffix == ".xlsx" else write_parquet
            write(path, headings, (read_block(block, headings) for block in blocks))
            return digest(path)
        written = hashlib.sha256(heading := csv_heading(headings))
        # The workers have ended, so a second core is free for the digest.
        with path.open("wb") as stream, ThreadPoolExecutor(1) as beside:
            stream.write(heading)
            hashed = beside.submit(written.update, b"")
            for rows in (read_csv_rows(block, headings) for block in blocks):
                hashed.result()
                hashed = beside.submit(written.update, rows)
                stream.write(rows)
            hashed.result()
        return written.hexdigest()

    def _publish(self, whole: Path) -> None:
        if not os.path.lexists(self.out):
            whole.replace(self.out)
            return
        if self.out.exists():
            self._require_replaceable(True)  # it may have been opened since the start
        with writing(self.out) as scratch:
            shutil.copyfile(whole, scratch)

    def _finish(self) -> None:
        self.state.replace(self.final)
        self.clear()

    def clear(self) -> None:
        with suppress(OSError):  # it is not there, or has someone else's files
            self._remove()
            self.folder.rmdir()

    def _remove(self, keep: Path | None = None) -> None:
        for path in list(self.folder.iterdir()):
            if _OURS.fullmatch(path.name) and path != keep:
                path.unlink()

    def _put_state(self) -> None:
        self._put(self.state, json.dumps(self.record, indent=2).encode())

    def _put(self, path: Path, content: bytes) -> None:
        scratch = path.with_name(f"{path.name}.part")
        try:
            scratch.write_bytes(content)
            scratch.replace(path)
        finally:
            scratch.unlink(missing_ok=True)

    @contextmanager
    def _unless_locked(self) -> Iterator[None]:
        try:
            yield
        except PermissionError:
            raise InputError(_LOCKED, file=str(self.out)) from None


def _require_fields(record: Record) -> None:
    kinds: list[tuple[object, type]] = [(record["version"], str), (record["block_rows"], int)]
    if "sha256" in record:
        summary = record["summary"]
        kinds += [(summary["columns"], dict), (summary["failed"], int)]
        kinds += [(row, int) for row, _ in summary["reasons"]]
    if not all(isinstance(value, kind) for value, kind in kinds) or record["block_rows"] < 1:
        raise ValueError
