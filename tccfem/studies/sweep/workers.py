"""Running a study's blocks here, or in local processes.

Each way yields (number, answer) pairs as they finish, and holds only a few blocks at a time.
"""

import sys
import threading
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from itertools import islice
from typing import Any

from tccfem.errors import SolveError
from tccfem.memory import keep_freed_memory

Work = Callable[[Any], Any]
Tasks = Iterable[tuple[int, Any]]
Answers = Generator[tuple[int, Any], None, None]

WINDOWS_JOBS = 61  # Windows waits on at most 63 handles, and Python needs some itself
_ONE_AT_A_TIME = threading.RLock()  # gmsh, and the limit on threads, belong to the whole process


@cache
def _libraries(with_scipy: bool) -> Any:
    """It knows the libraries that are loaded when it is made, and SciPy may bring its own later."""
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


@contextmanager
def one_thread() -> Iterator[None]:
    """Linear algebra on several threads would round differently, and gains nothing here."""
    with _ONE_AT_A_TIME, _libraries("scipy.linalg" in sys.modules).limit(limits=1):
        yield


def _run(work: Work, task: Any) -> Any:
    keep_freed_memory()
    with one_thread():
        return work(task)


def locally(work: Work, tasks: Tasks, jobs: int) -> Answers:
    if sys.platform == "win32":
        jobs = min(jobs, WINDOWS_JOBS)
    if jobs > 1:
        return _in_processes(work, iter(tasks), jobs)
    return ((number, _run(work, task)) for number, task in tasks)


def _in_processes(work: Work, tasks: Iterator[tuple[int, Any]], jobs: int) -> Answers:
    """A pipe to each worker shows at once when either end has died.

    `ProcessPoolExecutor` shares one queue, and waits for ever on a worker that dies as it answers.
    """
    import multiprocessing
    from multiprocessing.connection import wait

    keep_freed_memory()  # the answers pass through this process
    forks = sys.platform == "linux" and threading.active_count() == 1
    context: Any = multiprocessing.get_context("fork" if forks else "spawn")
    workers: dict[Any, Any] = {}
    busy: dict[Any, int] = {}
    answer = None
    waiting = list(islice(tasks, 1))  # made ahead, so that no worker waits for its rows

    def feed(pipe: Any) -> None:
        if waiting:
            busy[pipe], task = waiting.pop()
            pipe.send(task)
            waiting.extend(islice(tasks, 1))

    try:
        for _ in range(jobs):
            ours, theirs = context.Pipe()
            inherited = [*workers, ours] if forks else []
            worker = context.Process(target=_serve, args=(work, theirs, inherited), daemon=True)
            worker.start()
            workers[ours] = worker
            theirs.close()
        for pipe in workers:
            feed(pipe)
        while busy:
            ready: Any = wait(busy)[0]
            number, answer = busy.pop(ready), ready.recv()
            if isinstance(answer, Exception):
                raise answer
            try:
                feed(ready)
            finally:
                yield number, answer
    except (EOFError, OSError) as error:
        if error is answer:
            raise
        raise SolveError(
            "a worker has died or could not start, perhaps for want of memory"
        ) from error
    finally:
        for pipe, worker in workers.items():
            worker.kill()
            worker.join()
            pipe.close()


def _serve(work: Work, pipe: Any, inherited: list[Any]) -> None:
    import signal
    import traceback

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to handle
    for other in inherited:
        other.close()
    with suppress(EOFError, OSError):  # the parent has gone
        while True:
            task = pipe.recv()
            try:
                answer = _run(work, task)
            except Exception as error:
                error.add_note(traceback.format_exc())  # its frames cannot be sent
                answer = error
            pipe.send(answer)
