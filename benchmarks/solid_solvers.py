"""One set of `fe3d`'s equations by one solver: its CPU time on one thread, and the peak memory.

    python -m benchmarks.solid_solvers eight waves

`pardiso` needs pypardiso and `cholmod` needs cvxopt, which tccfem does not install. They are timed
from the assembled matrix on, and take no connectors.
"""

import resource
import sys
import time
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import sparse
from threadpoolctl import threadpool_limits

import tccfem
from benchmarks.many_bars import with_bars
from tccfem.fe.solid import direct
from tccfem.fe.solid.model import build
from tccfem.fe.solid.prism import SLOPES, VALUES, Prism

CASES = {
    "two": lambda: build(with_bars(2), 3),
    "four": lambda: build(with_bars(4), 3),
    "eight": lambda: build(with_bars(8), 3),
    "eight-coarse": lambda: build(with_bars(8), 3, refine=0.5),
    "two-short": lambda: build(with_bars(2, start=500, end=8500), 3),
    "eight-short": lambda: build(with_bars(8, start=500, end=8500), 3),
    "strip": lambda: build(tccfem.load_case(tccfem.example("flat-strip")), 3, refine=3),
}


def assembled(prism: Prism) -> sparse.csr_matrix:
    """The upper triangle of the stiffness, without the unknowns that are held."""
    if prism.springs or len(prism.energies) > 1:
        sys.exit("only a beam of one section without connectors is assembled")
    (energy,), count = prism.energies, len(prism.sizes)
    values, slopes = np.zeros((2, 2 * count, 2 * count + 1))
    for element, size in enumerate(prism.sizes):
        own = np.s_[2 * element : 2 * element + 2, 2 * element : 2 * element + 3]
        values[own], slopes[own] = VALUES * np.sqrt(size / 2), SLOPES / np.sqrt(2 * size)
    matrix = sparse.kron(slopes.T @ values, energy.mixed, "csr")
    matrix += matrix.T + sparse.kron(slopes.T @ slopes, energy.slopes, "csr")
    matrix += sparse.kron(values.T @ values, energy.values, "csr")
    free = np.ones((2 * count + 1, energy.size), bool)
    free[::2] = ~prism.held
    return sparse.csr_matrix(sparse.triu(matrix.tocsr()[free.ravel()][:, free.ravel()]))


def pardiso(prism: Prism) -> Callable[[], object]:
    from pypardiso import PyPardisoSolver

    matrix = assembled(prism)
    return partial(PyPardisoSolver(mtype=2).solve, matrix, np.ones(matrix.shape[0]))


def cholmod(prism: Prism) -> Callable[[], object]:
    from cvxopt import cholmod, matrix, spmatrix

    upper = assembled(prism).tocoo()
    lower = spmatrix(upper.data, upper.col.astype(int), upper.row.astype(int))
    return partial(cholmod.linsolve, lower, matrix(np.ones(upper.shape[0])))


SOLVERS = {
    "waves": lambda prism: direct.by_waves(prism)[0].solve,
    "front": lambda prism: direct.by_front(prism).solve,
    "pardiso": pardiso,
    "cholmod": cholmod,
}


def main() -> None:
    if len(sys.argv) != 3 or sys.argv[1] not in CASES or sys.argv[2] not in SOLVERS:
        sys.exit(f"name one of {', '.join(CASES)}, and one of {', '.join(SOLVERS)}")
    prism = CASES[sys.argv[1]]().prism
    solve = SOLVERS[sys.argv[2]](prism)
    with threadpool_limits(1):
        start = time.process_time()
        solve()
        seconds = time.process_time() - start
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
    size = f"{prism.held.shape[1]:,} unknowns a plane, {len(prism.sizes)} elements"
    print(f"{size}: {seconds:.2f} s, {memory:.2f} GB")


if __name__ == "__main__":
    main()
