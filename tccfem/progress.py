"""What is being done just now. Work only records it here, and the command line or the app shows it."""

import time
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypeVar

Item = TypeVar("Item")


@dataclass(eq=False)
class Task:
    what: str  # such as "meshing"; if it is counted, the things, such as "beams"
    done: int = 0
    total: int = 0
    first: tuple[float, int] | None = None  # when it was first told how many are done, and that

    def tell(self, done: int, total: int) -> None:
        self.first = self.first or (time.monotonic(), done)
        self.done, self.total = done, total

    def seconds_left(self) -> float | None:
        """At the rate so far, once there is one to go by."""
        if self.first is None or self.done <= self.first[1]:
            return None
        taken = time.monotonic() - self.first[0]
        left = taken * (self.total - self.done) / (self.done - self.first[1])
        return left if taken > 1 else None


TASKS: list[Task] = []  # from the outermost in
WAITING = "waiting for the user"  # as while a window is open: nothing is shown


def telling(tasks: Sequence[Task]) -> tuple[list[str], Task | None]:
    """What is being done, down to the first task that is counted; and that task."""
    words: list[str] = []
    for task in tasks:
        if task.total > 1:
            return words, task
        if task.first is None:
            words.append(task.what)
    return words, None


@contextmanager
def doing(what: str) -> Iterator[Task]:
    TASKS.append(task := Task(what))
    try:
        yield task
    finally:
        TASKS.remove(task)


@contextmanager
def counting(things: str) -> Iterator[Callable[[int, int], None]]:
    """Gives a function to tell how many of how many are done."""
    with doing(things) as task:
        yield task.tell


def counted(items: Collection[Item], things: str) -> Iterator[Item]:
    with counting(things) as tell:
        for done, item in enumerate(items):
            tell(done, len(items))
            yield item
