"""Output that survives a terminal without Unicode, a full disk, and a reader that stops listening."""

import errno
import io
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, redirect_stderr, redirect_stdout
from typing import Any, TextIO

from tccfem.cli.endings import silence
from tccfem.cli.progress import StatusLine, status_line
from tccfem.errors import InputError
from tccfem.views.text.spelling import SPELT_OUT


class _Patient:
    """Drops what the stream refuses, so that the command ends as it would. `fault` is the reason."""

    def __init__(self, stream: TextIO | None, line: StatusLine | None) -> None:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=SPELT_OUT)
        self._stream = io.StringIO() if stream is None else stream
        self._line = line
        self.fault: OSError | None = None

    def __getattr__(self, name: str) -> Any:
        if name == "buffer":  # or typer would write past us
            raise AttributeError(name)
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        with self._unheard():
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with self._unheard():
            self._stream.flush()

    @contextmanager
    def _unheard(self) -> Iterator[None]:
        try:
            with self._line.aside() if self._line else nullcontext():
                yield
        except OSError as error:
            self.fault = error
            silence(self._stream.fileno())


@contextmanager
def forgiving_output() -> Iterator[None]:
    """Lost results are an error, unless it is their reader that has left."""
    with (
        status_line() as line,
        redirect_stdout(stdout := _Patient(sys.stdout, line)),
        redirect_stderr(_Patient(sys.stderr, line)),
    ):
        try:
            yield
        finally:
            stdout.flush()
            if stdout.fault and not _reader_has_left(stdout.fault):
                raise InputError(f"the output cannot be written: {stdout.fault.strerror}")


def _reader_has_left(fault: OSError) -> bool:
    # Windows reports a closed pipe as an invalid argument.
    return isinstance(fault, BrokenPipeError) or (
        sys.platform == "win32" and fault.errno == errno.EINVAL
    )
