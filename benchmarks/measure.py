"""What the benchmarks share: timing two things in turn, and holding a figure to its target."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch

import numpy as np
from threadpoolctl import threadpool_limits

TCCFEM = [sys.executable, "-m", "tccfem"]
# Linux gives the largest resident size in kB.
_RESIDENT = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, capture_output=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def in_turn(
    one: Callable[[], object], other: Callable[[], object], runs: int = 7
) -> tuple[float, float, float]:
    """The median times of two jobs, and of their ratio. Taking turns cancels a drifting machine."""
    one(), other()
    pairs = [(seconds(one), seconds(other)) for _ in range(runs)]
    first, second = (statistics.median(times) for times in zip(*pairs, strict=True))
    return first, second, statistics.median(a / b for a, b in pairs)


def command(*words: object) -> Callable[[], object]:
    return lambda: subprocess.run([str(word) for word in words], check=True, capture_output=True)


def peak_bytes(work: Callable[[], object]) -> int:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def resident_bytes(*words: object) -> float:
    """The peak memory of a command."""
    return 1e3 * float(subprocess.check_output([sys.executable, "-c", _RESIDENT, *map(str, words)]))


def peak_flops(size: int = 1200) -> float:
    """Operations a second on one core, in the best of some large products of matrices."""
    matrix, other = np.random.default_rng(0).random((2, size, size))
    with threadpool_limits(1):
        return 2 * size**3 / min(seconds(lambda: matrix @ other) for _ in range(5))


@contextmanager
def as_installed() -> Iterator[Path]:
    """A folder for outputs. Commands keep their bytecode, have no compiled loop yet, and one thread."""
    with tempfile.TemporaryDirectory() as folder, patch.dict(os.environ):
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        os.environ["PYTHONPYCACHEPREFIX"] = str(Path(folder, "bytecode"))
        os.environ["NUMBA_CACHE_DIR"] = str(Path(folder, "compiled"))
        os.environ["OPENBLAS_NUM_THREADS"] = "1"
        command(sys.executable, "-c", "import numba.np.arraymath, tccfem.api, tccfem.cli.sweep")()
        yield Path(folder)


def report_parts(
    parts: Mapping[str, Callable[[], Sequence[tuple[str, float, str, float]]]],
) -> None:
    """Those that the command line names, or all."""
    if unknown := set(sys.argv[1:]) - parts.keys():
        sys.exit(f"no part {', '.join(unknown)}: choose from {', '.join(parts)}")
    report([target for name in sys.argv[1:] or parts for target in parts[name]()])


def report(targets: Sequence[tuple[str, float, str, float]]) -> None:
    """Print each (what, figure, "<=" or ">=", target), and fail if one is missed."""
    missed = 0
    for what, figure, sense, target in targets:
        met = figure <= target if sense == "<=" else figure >= target
        missed += not met
        print(f"{'met   ' if met else 'MISSED'} {what}: {figure:.3g} (target {sense} {target:g})")
    sys.exit(bool(missed))
