"""What the benchmarks share: timing two things in turn, and holding a figure to its target."""

import statistics
import subprocess
import sys
import time
import tracemalloc
from collections.abc import Callable, Sequence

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


def report(targets: Sequence[tuple[str, float, str, float]]) -> None:
    """Print each (what, figure, "<=" or ">=", target), and fail if one is missed."""
    missed = 0
    for what, figure, sense, target in targets:
        met = figure <= target if sense == "<=" else figure >= target
        missed += not met
        print(f"{'met   ' if met else 'MISSED'} {what}: {figure:.3g} (target {sense} {target:g})")
    sys.exit(bool(missed))
