"""A process that does one job after another. If it dies or is killed, only its job is lost."""

import multiprocessing
import os
import signal
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

from tccfem.progress import TASKS, telling

Message = tuple[str, Any]  # "part", "progress" or "done"
_TICK = 0.1


class Worker:
    """The server's end."""

    def __init__(self, scratch: Path) -> None:
        context = multiprocessing.get_context("spawn")  # the server has threads
        self._pipe, theirs = context.Pipe()
        self.skipping = context.RawValue("b", 0)  # whether to end the job after the part in hand
        self.ready = context.RawValue("b", 0)  # whether it has imported all that it needs
        self._process = context.Process(
            target=_serve, args=(theirs, self.skipping, self.ready, scratch), daemon=True
        )
        self._process.start()
        theirs.close()

    def run(self, order: object) -> Iterator[Message | None]:
        """None comes whenever it is silent for a moment. EOFError or OSError says that it died."""
        self.skipping.value = 0
        self._pipe.send(order)
        while True:
            message = self._pipe.recv() if self._pipe.poll(_TICK) else None
            if message and message[0] == "done":
                return
            yield message

    @property
    def alive(self) -> bool:
        return self._process.is_alive()

    @property
    def memory(self) -> int:
        try:
            return int(psutil.Process(self._process.pid).memory_info().rss)
        except psutil.Error:
            return 0

    @property
    def seconds(self) -> float:
        """Of computing, since it started."""
        try:
            return float(sum(psutil.Process(self._process.pid).cpu_times()[:2]))
        except psutil.Error:
            return 0.0

    def kill(self) -> None:
        with suppress(psutil.Error):
            for child in psutil.Process(self._process.pid).children(recursive=True):
                child.kill()
        self._process.kill()
        self._process.join()


def _serve(pipe: Any, skipping: Any, ready: Any, scratch: Path) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server, which then kills this
    tempfile.tempdir = str(scratch)  # the server clears away what a killed worker leaves
    with suppress(OSError):  # when memory runs out, Linux should take this and not the server
        Path("/proc/self/oom_score_adj").write_text("1000")
    lock = threading.Lock()

    def send(kind: str, value: Any = None) -> None:
        with lock:
            pipe.send((kind, value))

    def watch() -> None:
        told = None
        while (parent := multiprocessing.parent_process()) and parent.is_alive():
            if TASKS and (now := _progress()) != told:
                with suppress(OSError):
                    send("progress", told := now)
            time.sleep(2 * _TICK)
        os._exit(0)

    threading.Thread(target=watch, daemon=True).start()
    from tccfem.app.work import parts_of, warm_up

    with suppress(EOFError, OSError):
        if not pipe.poll():
            warm_up()
        ready.value = 1
        while True:
            for part in parts_of(pipe.recv()):
                send("part", part)
                if skipping.value:
                    break
            send("done")


def _progress() -> dict[str, Any]:
    words, task = telling(list(TASKS))
    if task is None:
        return {"words": ": ".join(words)}
    words.append(f"{task.done:,} of {task.total:,} {task.what}")
    return {"words": ": ".join(words), "share": task.done / task.total}
