"""Meshing leaves a program's signal handlers as they were. gmsh resets them once in a process."""

import signal
import subprocess
import sys

import numpy as np
import pytest

from tccfem.fe.solid.gmsh_call import triangulate

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
SQUARE = [[np.array([(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)])]]
PROGRAM = """
import signal, threading, tccfem
signal.signal(signal.SIGHUP, signal.SIG_IGN)  # as under nohup
signal.signal(signal.SIGTERM, lambda *_: print("handled"))
solve = threading.Thread(target=lambda: print(tccfem.solve(tccfem.example("floor"), "fe3d").model))
{}
for number in (signal.SIGHUP, signal.SIGPIPE, signal.SIGTERM):
    signal.raise_signal(number)
"""


@pytest.mark.parametrize("start", ["solve.run()", "solve.start(); solve.join()"])
def test_the_handlers_are_kept(start):
    triangulate(SQUARE, lambda y, z: 1.0)  # skips where gmsh cannot start
    call = [sys.executable, "-c", PROGRAM.format(start)]
    done = subprocess.run(call, capture_output=True, text=True)
    assert (done.returncode, done.stdout.split()) == (0, ["fe3d", "handled"])


def test_a_signal_while_meshing_is_not_lost():
    waiting = [signal.SIGUSR1]

    def size(y, z):
        while waiting:
            signal.raise_signal(waiting.pop())
        return 0.5

    before = signal.signal(signal.SIGUSR1, lambda *_: sys.exit(7))
    try:
        with pytest.raises(SystemExit, match="7"):
            triangulate(SQUARE, size)
    finally:
        signal.signal(signal.SIGUSR1, before)
