"""The line that shows progress, on a real terminal."""

import json
import os
import subprocess
import sys

import pytest

from tccfem.cli.progress import status
from tccfem.progress import TASKS, WAITING, Task, counted

pty = pytest.importorskip("pty")

# A command that counts, forks, speaks and counts again, with little patience.
SLOW = """
import os, sys, threading, time
from tccfem.cli import progress, streams
from tccfem.progress import counted, doing
progress.PATIENCE, progress._TICK = 0.02, 0.01
drawn, status = [], progress.status
progress.status = lambda *told: drawn.append(told) or status(*told)
def linger():  # on a terminal until the line is drawn anew, however busy the machine is
    time.sleep(0.05)
    wanted, deadline = len(drawn) + 2, time.monotonic() + 10
    while os.isatty(2) and len(drawn) < wanted and time.monotonic() < deadline:
        time.sleep(0.01)
with streams.forgiving_output():
    assert threading.active_count() == 1
    for word in ("first", "second"):
        with doing("solving"):
            for _ in counted(range(4), "waves"):
                linger()
        if not os.fork():
            sys.stderr.flush()
            os._exit(0)
        os.wait()
        print(word, file=sys.stderr)
    print('{"done": true}')
    linger()
"""


def screen(text):
    """What a terminal shows in the end."""
    lines = []
    for line in text.split("\n"):
        shown = ""
        for piece in line.split("\r"):
            shown = piece + shown[len(piece) :]
        lines.append(shown.rstrip())
    return lines


def test_a_terminal_sees_progress_and_keeps_none_of_it():
    ours, theirs = pty.openpty()
    done = subprocess.run([sys.executable, "-c", SLOW], stdout=subprocess.PIPE, stderr=theirs)
    text = os.read(ours, 4096).decode()
    while "second" not in text or not text.endswith(" \r"):
        assert done.returncode == 0
        text += os.read(ours, 4096).decode()
    os.close(ours), os.close(theirs)
    assert json.loads(done.stdout) == {"done": True}
    assert "solving: [########........] 2 of 4 waves" in text
    assert screen(text) == ["first", "second", ""]


def test_a_pipe_sees_none():
    done = subprocess.run([sys.executable, "-c", SLOW], capture_output=True, check=True)
    assert (done.stdout, done.stderr) == (b'{"done": true}\n', b"first\nsecond\n")


def test_the_line_fits_and_tells_the_time_left(monkeypatch):
    beams = Task("beams", 300, 1100, first=(0.0, 100))  # 200 in 10 s, and 800 to go
    monkeypatch.setattr("time.monotonic", lambda: 10.0)
    tasks = [Task("sweeping"), beams, Task("meshing")]
    count = "[####............] 300 of 1,100 beams, about 40 s left"
    assert status(tasks, 12, 79) == f"12 s  sweeping: {count}"
    assert status(tasks, 12, 60) == f"12 s  {count}"
    assert status(tasks, 600, 10) == "10 min  [#"
    assert status([], 3, 79) == "3 s  working"
    assert status([Task("drawing"), Task(WAITING)], 3, 79) == ""


def test_a_task_ends_with_its_loop():
    def fail():
        for _ in counted([1, 2], "things"):
            assert len(TASKS) == 1
            raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        fail()
    assert not TASKS
