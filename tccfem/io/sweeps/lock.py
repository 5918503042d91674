"""One sweep at a time on an output.

The lock is the system's, so it ends with its process however that dies, and forked workers do not
inherit it. Its file is removed afterwards.
"""

import errno
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from tccfem.errors import InputError

_BUSY = "another sweep is running with this output: let it end, or choose another name with --out"
_within_process: dict[Path, threading.Lock] = {}  # the system only keeps other processes out


@contextmanager
def sole_sweep(out: Path) -> Iterator[None]:
    target = Path(os.path.realpath(out))
    path = target.with_name(f".{target.name}.sweep-lock")
    here = _within_process.setdefault(path, threading.Lock())
    with ExitStack() as stack:
        if is_free := here.acquire(blocking=False):
            stack.callback(here.release)
        if not is_free or (descriptor := _take(path)) is None:
            raise InputError(_BUSY, file=str(out))
        stack.callback(_give_up, path, descriptor)
        yield


def _take(path: Path) -> int | None:
    while True:
        descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
        if _is_held(descriptor):
            os.close(descriptor)
            return None
        with suppress(FileNotFoundError):
            if os.path.samestat(os.fstat(descriptor), path.stat()):
                return descriptor
        os.close(descriptor)  # its holder removed it just after it was opened here


def _is_held(descriptor: int) -> bool:
    """If not, it is now held here. A file system that has no locks lets everyone in."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.lockf(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return error.errno in (errno.EACCES, errno.EAGAIN)
    return False


def _give_up(path: Path, descriptor: int) -> None:
    # Windows removes no open file. Elsewhere it must go before another sweep can lock it.
    if sys.platform == "win32":
        os.close(descriptor)
    with suppress(OSError):
        path.unlink()
    if sys.platform != "win32":
        os.close(descriptor)
