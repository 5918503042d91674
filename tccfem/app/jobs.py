"""Work that runs outside any request. A page starts a job, asks how it stands, and may cancel it."""

import math
import secrets
import threading
import time
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import psutil

from tccfem.app import limits
from tccfem.app.order import QUICK, Order, Part
from tccfem.app.worker import Worker
from tccfem.beam.values import require
from tccfem.errors import InputError

WARM = 2  # workers that wait with everything imported: one for the verdict, one for the drawings
# Seconds of computing that an overtaken job has to end by itself, which saves starting a worker.
# By the clock, a busy machine would do nothing but start them.
_GRACE = 2.0
_LARGEST_IDLE = 1e9  # bytes


@dataclass(eq=False)
class Job:
    key: str
    slot: tuple[str, str]  # the tab, and the kind of work
    parts: list[dict[str, Any]] = field(default_factory=list)
    files: dict[str, bytes] = field(default_factory=dict)
    progress: dict[str, Any] | None = None
    state: str = "running"  # then "done", "failed" or "cancelled"
    reason: str = ""
    changed: threading.Condition = field(default_factory=threading.Condition)

    @property
    def quick(self) -> bool:
        return self.slot[1] in QUICK

    def news(self, known: int, patience: float) -> dict[str, Any]:
        """The parts after the `known` ones, as soon as there are any."""
        with self.changed:
            self.changed.wait_for(lambda: self.parts[known:] or self.state != "running", patience)
            return {"parts": self.parts[known:]} | {
                name: getattr(self, name) for name in ("state", "reason", "progress")
            }

    def add(self, part: Part) -> None:
        with self.changed:
            self.files |= part.pop("files", {})
            self.parts.append(part)
            self.changed.notify_all()

    def end(self, state: str, reason: str = "") -> None:
        with self.changed:
            if self.state == "running":
                self.state, self.reason = state, reason
            self.changed.notify_all()

    def cancel(self) -> None:
        self.end("cancelled")


class Jobs:
    """Quick jobs never wait for long ones. A tab has one job of each kind."""

    def __init__(self, scratch: Path) -> None:
        self._scratch, self._lock = scratch, threading.Lock()
        self._jobs: dict[tuple[str, str], Job] = {}
        self._idle = [Worker(scratch) for _ in range(WARM)]
        self._busy: dict[Worker, Job] = {}
        self._quick_turns = threading.Semaphore(limits.QUICK_JOBS)
        self._closed = False

    def start(self, tab: str, order: Order) -> Job:
        job = Job(secrets.token_hex(8), (tab, order.kind))
        with self._lock:
            others = [o for o in self._jobs.values() if o.state == "running" and o.slot != job.slot]
            long = sum(not own.quick for own in others)
            problem = f"{long} long jobs are running, which is the limit: wait, or cancel one"
            require(job.quick or long < limits.LONG_JOBS, problem)
            require(len(others) < limits.KEPT_JOBS, "too many jobs are waiting: try again soon")
            if overtaken := self._jobs.pop(job.slot, None):
                overtaken.cancel()
            self._jobs[job.slot] = job
            ended = [own.slot for own in self._jobs.values() if own.state != "running"]
            for slot in ended[: max(len(self._jobs) - limits.KEPT_JOBS, 0)]:
                del self._jobs[slot]
        threading.Thread(target=self._run, args=(job, order), daemon=True).start()
        return job

    def find(self, key: str) -> Job | None:
        with self._lock:
            return next((job for job in self._jobs.values() if job.key == key), None)

    def close(self) -> None:
        with self._lock:
            self._closed, workers = True, [*self._idle, *self._busy]
            for job in self._jobs.values():
                job.cancel()
        for worker in workers:
            worker.kill()

    def _run(self, job: Job, order: Order) -> None:
        turns = self._quick_turns if job.quick else threading.Semaphore()
        with turns:
            worker, sound = None, False
            try:
                if worker := self._take(job):
                    sound = _follow(worker, job, order)
            except InputError as error:
                job.end("failed", str(error))
            except (EOFError, OSError):
                job.end("failed", "its process ended, perhaps because memory ran out")
            finally:
                if worker:
                    self._give_back(worker, sound=sound)
                job.end("done" if sound else "failed")

    def _take(self, job: Job) -> Worker | None:
        """A quick job that is under way may well end before a new worker is ready."""
        while job.state == "running":
            with self._lock:
                if self._closed:
                    break
                self._idle = [own for own in self._idle if own.alive] or [Worker(self._scratch)]
                worker = max(self._idle, key=lambda own: own.ready.value)
                if worker.ready.value or not any(own.quick for own in self._busy.values()):
                    self._idle.remove(worker)
                    self._busy[worker] = job
                    if not job.quick and not self._idle:  # for the next edit
                        self._idle.append(Worker(self._scratch))
                    return worker
            time.sleep(0.01)
        return None

    def _give_back(self, worker: Worker, *, sound: bool) -> None:
        with self._lock:
            del self._busy[worker]
            room = not self._closed and len(self._idle) < limits.QUICK_JOBS
            if kept := sound and room and worker.memory < _LARGEST_IDLE:
                self._idle.insert(0, worker)
            elif not self._closed and len(self._idle) + len(self._busy) < WARM:
                with suppress(OSError):
                    self._idle.append(Worker(self._scratch))
        if not kept:
            worker.kill()


def _follow(worker: Worker, job: Job, order: Order) -> bool:
    """Whether the worker came to the end, and can take another job."""
    started, stop_by = time.monotonic(), math.inf
    most = min(limits.JOB_BYTES, 0.6 * psutil.virtual_memory().total)
    for message in worker.run(order):
        match message:
            case ("part", part):
                job.add(part)
            case ("progress", progress):
                job.progress = progress
        if job.state == "cancelled":
            worker.skipping.value, used = 1, worker.seconds
            stop_by = min(stop_by, used + _GRACE * job.quick)
            if used >= stop_by:
                return False
        require(
            worker.memory <= most, f"it needs more memory than the limit of {most / 1e9:.2g} GB"
        )
        late = time.monotonic() - started > limits.JOB_SECONDS
        require(not late, f"it takes longer than the limit of {limits.JOB_SECONDS / 60:g} minutes")
    return True
