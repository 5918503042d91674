"""Running a study's blocks on a Dask cluster."""

import logging
import pickle
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import contextmanager, suppress
from functools import partial
from itertools import islice
from typing import Any

from tccfem.errors import InputError, SolveError
from tccfem.extras import require_extra
from tccfem.studies.sweep.sweep_setup import version
from tccfem.studies.sweep.workers import Answers, Tasks, Work, one_thread

PATIENCE = 20  # seconds to wait for a scheduler, or for a worker when there is none
POLL = 1  # seconds between looks at the workers
Tell = Callable[[str], None]


@contextmanager
def cluster_at(address: str, tell: Tell) -> Iterator["Cluster"]:
    """A cluster that has at least one worker, and this version of tccfem on each."""
    distributed = require_extra("distributed", "cluster")
    # One that fails to start must be closed too, or it holds up the exit and prints a traceback.
    client = object.__new__(distributed.Client)
    with _quiet(), _closing(client):
        try:
            client.__init__(address, timeout=PATIENCE, set_as_default=False)
        except Exception as error:
            why = _why_no_client(address, error, distributed.__version__)
            raise InputError(why, "scheduler", address) from None
        cluster = Cluster(client, tell)
        if problem := cluster.why_not_ready():
            raise InputError(problem, "scheduler", address)
        yield cluster


@contextmanager
def _closing(client: Any) -> Iterator[None]:
    try:
        yield
    finally:
        with suppress(Exception):  # its scheduler has stopped, or it never had one
            client.close(timeout=2 * POLL)


def _why_no_client(address: str, error: Exception, ours: str) -> str:
    from distributed.comm import get_address_host_port

    wanted = "the address of a running Dask scheduler is wanted, as tcp://HOST:8786"
    try:
        get_address_host_port(address)
    except (ValueError, TypeError, NotImplementedError):
        return f"is not an address: {wanted}"
    if isinstance(error, OSError):
        return f"does not answer: {wanted}"
    return f"answers, but not as a scheduler of this version of Dask ({ours}): {_one_line(error)}"


def _may_be_lost(future: Future[Any]) -> bool:
    """If a worker goes just as its answer arrives, Dask's executor unpacks that as an error."""
    return not future.cancelled() and type(future.exception()) is ValueError


class Cluster:
    def __init__(self, client: Any, tell: Tell) -> None:
        self.client, self.tell = client, tell
        self.alone_since: float | None = None

    def why_not_ready(self) -> str | None:
        try:
            try:
                self.client.wait_for_workers(1, timeout=PATIENCE)
            except TimeoutError:
                return f"has no workers, and none has come in {PATIENCE:g} seconds"
            return self._other_tccfem()
        except Exception as error:
            return self._cause(error)

    def answers(self, work: Work, tasks: Tasks) -> Answers:
        # An executor's futures fetch their results, so no wait here outlasts the last worker.
        executor, tasks = self.client.get_executor(pure=False), iter(tasks)
        running: dict[Future[Any], tuple[int, Any]] = {}
        repeated: set[int] = set()

        def submit(number: int, task: Any) -> None:
            with self._explained():
                running[executor.submit(*_sealed(_run, version(), work, task))] = number, task

        while True:
            with self._explained():
                room = 3 * max(self._workers(), 1) - len(running)
            for number, task in islice(tasks, max(room, 0)):
                submit(number, task)
            if not running:
                return
            done = wait(running, POLL, FIRST_COMPLETED).done
            for future in sorted(done, key=lambda f: f.cancelled() or f.exception() is not None):
                number, task = running.pop(future)
                if _may_be_lost(future) and number not in repeated:
                    repeated.add(number)
                    submit(number, task)
                    continue
                with self._explained():
                    answer = future.result()
                yield number, answer

    def _workers(self) -> int:
        """How many there are. Being without any is said, and borne only for a while."""
        if count := len(self.client.nthreads(callback_timeout=PATIENCE)):
            self.alone_since = None
        elif self.alone_since is None:
            self.alone_since = time.monotonic()
            self.tell(f"The cluster has no workers left. Waiting {PATIENCE:g} seconds for one.")
        elif time.monotonic() - self.alone_since > PATIENCE:
            raise SolveError(f"it has had no workers for {PATIENCE:g} seconds")
        return count

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            cause = str(error) if isinstance(error, SolveError) else self._cause(error)
            raise SolveError(f"the cluster has failed: {cause}") from error

    def _cause(self, error: Exception) -> str:
        if self.client.status != "running" or isinstance(error, OSError):
            return "its scheduler has stopped, or no longer answers"
        with suppress(Exception):  # then the first error is all that is known
            if problem := self._other_dask() or self._other_tccfem():
                return problem
        return _one_line(error)

    def _other_dask(self) -> str | None:
        """Different versions often work together, so this only explains a failure."""
        found = self.client.get_versions()
        ours, *theirs = (
            own["packages"]["distributed"]
            for own in (found["client"], found["scheduler"], *found["workers"].values())
        )
        if others := sorted(set(theirs) - {ours}):
            return (
                f"it has Dask {' and '.join(others)}, and this machine has {ours}: make them alike"
            )
        return None

    def _other_tccfem(self) -> str | None:
        found = self.client.run(version, on_error="return", callback_timeout=3 * PATIENCE).values()
        others = {own if isinstance(own, str) else "none that can be imported" for own in found}
        return _needs(version(), others - {version()}) if others - {version()} else None


def _needs(wanted: str, found: set[str]) -> str:
    return f"its workers need tccfem {wanted}, and have {' or '.join(sorted(found))}"


def _run(wanted: str, work: Work, task: Any) -> Any:
    if version() != wanted:  # a worker may join after the start
        raise SolveError(_needs(wanted, {version()}))
    with one_thread():
        return work(task)


def _sealed(function: Callable[..., Any], *arguments: Any) -> tuple[Callable[..., Any], bytes]:
    """A call that is made by unpickling it. The scheduler sees only bytes, and needs no tccfem."""
    return pickle.loads, pickle.dumps(_Call(partial(function, *arguments)))


class _Call:
    def __init__(self, function: Callable[[], Any]) -> None:
        self.function = function

    def __reduce__(self) -> tuple[Callable[[], Any], tuple[()]]:
        return self.function, ()


def _one_line(error: Exception) -> str:
    return " ".join(f"{type(error).__name__}: {error}".split())[:300]


@contextmanager
def _quiet() -> Iterator[None]:
    """Dask's client logs a traceback of each failure, which is reported here in one line."""
    logger = logging.getLogger("distributed.client")
    was_disabled, logger.disabled = logger.disabled, True
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph|Mismatched versions")
            yield
    finally:
        logger.disabled = was_disabled
