"""Work on all cores, with results that do not depend on how many there are."""

import os
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from typing import TypeVar

Item = TypeVar("Item")
Answer = TypeVar("Answer")

_MOST = 16  # more would only wait for the interpreter
_CORES = ContextVar("cores", default=0)


@contextmanager
def on_all_cores() -> Iterator[None]:
    """Take over the cores that linear algebra may use, and leave it one in each of our threads.

    So whatever limits it limits us: `OMP_NUM_THREADS`, threadpoolctl, or a sweep. Its own threads
    would round differently on each machine, and on a busy one they lose tenfold by spinning.
    """
    import scipy.linalg  # noqa: F401 (it brings a library of its own, which must be found too)
    from threadpoolctl import ThreadpoolController

    libraries = ThreadpoolController().select(user_api="blas")
    allowed = [own["num_threads"] for own in libraries.info()] or [_unless_limited()]
    token = _CORES.set(_CORES.get() or min(_MOST, available_cores(), *allowed))
    try:
        with libraries.limit(limits=1):
            yield
    finally:
        _CORES.reset(token)


def cores() -> int:
    return _CORES.get() or 1


def in_order(
    work: Callable[[Item], Answer], items: Iterable[Item], threads: int
) -> Iterator[Answer]:
    """As `map`. Beside the answer in use, at most one more than `threads` are held."""
    if threads == 1:
        yield from map(work, items)
        return
    pool, waiting = ThreadPoolExecutor(threads), deque[Future[Answer]]()
    try:
        for item in items:
            waiting.append(pool.submit(copy_context().run, work, item))
            if len(waiting) > threads:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


def _unless_limited() -> int:
    """Where the library cannot be asked, as Apple's cannot."""
    from multiprocessing import parent_process

    if parent_process():
        return 1
    limit = os.environ.get("OMP_NUM_THREADS", "")
    return max(int(limit), 1) if limit.isdecimal() else _MOST
