"""How a command ends when it cannot finish: with one line, and a status that tells why."""

import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

FAILS, BAD_INPUT, NO_SOLUTION, UNEXPECTED, INTERRUPTED = 1, 2, 3, 4, 130
TRACEBACK = "TCCFEM_TRACEBACK"
_STOPPED = "stopped"


def explain(error: BaseException) -> int:
    """Say what went wrong, and give the exit status."""
    if os.environ.get(TRACEBACK, "0") not in ("", "0"):
        import traceback

        _say("".join(traceback.format_exception(error)).rstrip())
    status, reason = _verdict(error)
    _say(f"tccfem: {reason}")
    return status


def _verdict(error: BaseException) -> tuple[int, str]:
    from tccfem.errors import InputError, NotApplicableError, SolveError

    if any(isinstance(cause, KeyboardInterrupt) for cause in _causes(error)):
        return INTERRUPTED, _STOPPED
    if isinstance(error, InputError | NotApplicableError):
        return BAD_INPUT, str(error)
    if isinstance(error, SolveError):
        return NO_SOLUTION, str(error)
    what = "out of memory"
    if not isinstance(error, MemoryError):
        what = f"unexpected {type(error).__name__}"
    detail = " ".join(str(error).split())[:300]
    what += f" ({detail})" if detail else ""
    return UNEXPECTED, f"{what}. For the traceback, set {TRACEBACK}=1 and run it again"


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    """A library that is interrupted may raise an error of its own."""
    while error is not None:
        yield error
        error = error.__context__


def _say(text: str) -> None:
    if sys.stderr is None:
        return
    try:
        print(text, file=sys.stderr, flush=True)
    except OSError:
        silence(sys.stderr.fileno())


def silence(descriptor: int) -> None:
    """Drop what a broken stream still holds, on which Python would fail again as it exits."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)


@contextmanager
def stopping_at_once() -> Iterator[None]:
    """For start-up, which leaves nothing to clear away.

    A KeyboardInterrupt within an import can be lost, or come out as any other error.
    """

    def stop(*_: object) -> None:
        with suppress(OSError):
            os.write(2, f"tccfem: {_STOPPED}\n".encode())
        os._exit(INTERRUPTED)

    taken = False
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        with suppress(ValueError):  # not the main thread, which alone is interrupted
            taken = bool(signal.signal(signal.SIGINT, stop))
    try:
        yield
    finally:
        if taken:
            signal.signal(signal.SIGINT, signal.default_int_handler)
