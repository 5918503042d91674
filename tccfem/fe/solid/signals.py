"""Starting gmsh starts PETSc, which resets SIGTERM, SIGHUP, SIGPIPE and more to their defaults."""

import ctypes
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

_ROOM = 512  # bytes: more than a `struct sigaction` takes on any system

if sys.platform == "win32":

    @contextmanager
    def handlers_kept() -> Iterator[None]:
        handlers = {number: signal.getsignal(number) for number in signal.valid_signals()}
        try:
            yield
        finally:
            for number, handler in handlers.items():
                with suppress(ValueError, TypeError):  # another thread, or a handler in C
                    signal.signal(number, handler)

else:

    @contextmanager
    def handlers_kept() -> Iterator[None]:
        """Unlike `signal.signal`, sigaction works in any thread, and knows of handlers in C."""
        sigaction = ctypes.CDLL(None).sigaction
        numbers = signal.valid_signals() - {signal.SIGKILL, signal.SIGSTOP}
        actions = {int(number): ctypes.create_string_buffer(_ROOM) for number in numbers}
        known = [number for number in actions if sigaction(number, None, actions[number]) == 0]
        # A signal that comes to this thread meanwhile waits until its handler is back.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, numbers)
        try:
            yield
        finally:
            for number in known:
                sigaction(number, actions[number], None)
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
