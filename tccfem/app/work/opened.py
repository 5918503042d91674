"""A case that came through the browser. It can read the files that came with it, and no others."""

import os
import tempfile
import traceback
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from tccfem.app.drafts import Draft
from tccfem.app.form.tables import numbered
from tccfem.app.work.rendering import without_commands
from tccfem.beam import Beam
from tccfem.errors import InputError, NotApplicableError, SolveError
from tccfem.io.case.case import blaming, load_case
from tccfem.io.case.document import parse
from tccfem.io.case.named_files import file_names, find_file, only_in

Problem = dict[str, Any]  # its `text` in full, and for the `field` that it is about a `short` one


@dataclass(frozen=True)
class Opened:
    draft: Draft
    folder: Path  # for what a job writes

    @property
    def path(self) -> Path:
        return self.folder / "case" / self.draft.file_name

    @cached_property
    def beam(self) -> Beam:
        with self.confined():
            return load_case(self.path)

    @property
    def is_read(self) -> bool:
        return "beam" in vars(self)

    @contextmanager
    def confined(self) -> Iterator[None]:
        """An input error in the block has its key as the case has it."""
        document = parse(self.draft.text)
        with only_in(self.folder / "files"), blaming(self.path, document):
            named: dict[str, str] = {}
            for name in file_names(document):
                path = find_file(self.path.parent, name)
                if named.setdefault(path.name, name) != name:
                    problem = f'it names two files called "{path.name}": rename one of them'
                    raise InputError(problem)
            yield


@contextmanager
def opening(draft: Draft) -> Iterator[Opened]:
    with tempfile.TemporaryDirectory() as scratch:
        case = Opened(draft, Path(scratch))
        files = {case.folder / "files" / name: own for name, own in draft.files.items()}
        for path, content in {case.path: draft.content, **files}.items():
            path.parent.mkdir(exist_ok=True)
            path.write_bytes(content)
        yield case


def problem_of(error: Exception, cases: Sequence[Opened]) -> Problem:
    if isinstance(error, MemoryError):
        return {"text": "it ran out of memory"}
    if not isinstance(error, InputError | NotApplicableError | SolveError):
        traceback.print_exception(error)
        what = f"{type(error).__name__}: {str(error)[:300]}"
        return {"text": f"unexpected {what}. The terminal has more; please report it"}
    text, field, short = str(error), "", ""
    for case in cases:
        if isinstance(error, InputError):
            file = Path(error.file)
            if file.parent == case.folder / "files" and file.name not in case.draft.files:
                text = f'"{file.name}" did not come with this case: add it under Files'
            elif not cases[1:]:
                text = text.removeprefix(f"{case.path}: ")
                own = not error.file or file == case.path
                with suppress(InputError):
                    field = numbered(parse(case.draft.text), error.key) * own
                    short = error.problem
        for folder in (case.path.parent, case.folder / "files", case.folder):
            text = text.replace(f"{folder}{os.sep}", "")
    return {"text": without_commands(text), "field": field, "short": short}
