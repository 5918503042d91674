"""One line on standard error, where that is a terminal, whenever a command has long been silent."""

import _thread
import os
import signal
import sys
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress

from tccfem.progress import TASKS, WAITING, Task, telling

PATIENCE = 1.5  # seconds of silence before the line appears
_TICK = 0.2
_BAR = 16


class StatusLine:
    """It is drawn by a thread, and wiped before anything else is written."""

    def __init__(self, descriptor: int) -> None:
        self._descriptor, self._process = descriptor, os.getpid()
        self._lock, self._shown, self._closed = threading.RLock(), 0, False
        self._started = self._spoke = time.monotonic()
        # A sweep does not fork beside a `threading.Thread`, which might hold any lock. This one
        # holds only its own, which a forked worker never takes.
        _thread.start_new_thread(self._tick, ())

    def aside(self) -> AbstractContextManager[None]:
        """For writing something else."""
        return self._wiped() if os.getpid() == self._process else nullcontext()

    def close(self) -> None:
        self._closed = True
        with self.aside():
            pass

    @contextmanager
    def _wiped(self) -> Iterator[None]:
        with self._lock:
            self._draw("")
            yield
            self._spoke = time.monotonic()

    def _tick(self) -> None:
        if sys.platform != "win32":  # Ctrl-C must wake the main thread
            signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())
        while not self._closed:
            time.sleep(_TICK)
            with self._lock:
                now, tasks = time.monotonic(), list(TASKS)
                if not self._closed and now - self._spoke > PATIENCE and self._in_front():
                    self._draw(status(tasks, now - self._started, self._columns() - 1))

    def _draw(self, text: str) -> None:
        """Without escape codes, which not every terminal knows."""
        if text or self._shown:
            shown, self._shown = self._shown, len(text)
            with suppress(OSError):
                os.write(self._descriptor, f"\r{text:{shown}}\r".encode("ascii", "replace"))

    def _columns(self) -> int:
        with suppress(OSError):
            return os.get_terminal_size(self._descriptor).columns or 80
        return 80

    def _in_front(self) -> bool:
        """A job in the background must not write over what its user is typing."""
        with suppress(OSError, AttributeError):  # not this process's terminal, or Windows
            return os.tcgetpgrp(self._descriptor) == os.getpgrp()
        return True


@contextmanager
def status_line() -> Iterator[StatusLine | None]:
    try:
        line = StatusLine(sys.stderr.fileno()) if sys.stderr.isatty() else None
    except (AttributeError, OSError, ValueError):  # closed, or no real stream
        line = None
    try:
        yield line
    finally:
        if line:
            line.close()


def status(tasks: Sequence[Task], seconds: float, width: int) -> str:
    """Where room is short, the outer tasks go."""
    if any(task.what == WAITING for task in tasks):
        return ""
    words, counted = telling(tasks)
    words = [*words, _count(counted)] if counted else words or ["working"]
    while len(text := f"{_duration(seconds)}  {': '.join(words)}") > width and len(words) > 1:
        del words[0]
    return "".join(letter if letter.isprintable() else " " for letter in text[:width])


def _count(task: Task) -> str:
    bar = "#" * min(_BAR * task.done // task.total, _BAR)
    text = f"[{bar:.<{_BAR}}] {task.done:,} of {task.total:,} {task.what}"
    left = task.seconds_left()
    return f"{text}, about {_duration(left)} left" if left and left >= 1 else text


def _duration(seconds: float) -> str:
    if seconds < 100:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"
