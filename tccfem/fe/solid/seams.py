"""The dense equations that join the runs of a prism, eliminated group by group."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from scipy.linalg import lapack, solve_triangular

from tccfem.beam.values import Array, Indices
from tccfem.errors import SolveError
from tccfem.fe.faults import SINGULAR


class Seams:
    """Each unknown has a turn. Those of even turns are forces, and of odd ones displacements.

    So a turn's own block is minus a flexibility, or a stiffness, and Cholesky serves for both.
    """

    def __init__(self, turns: Indices) -> None:
        self.turns, self.counts = turns, np.bincount(turns)
        self.places, self.loads = np.zeros(len(turns), int), np.zeros(len(turns))
        for turn, count in enumerate(self.counts):
            self.places[turns == turn] = np.arange(count)
        self._rows: dict[int, dict[int, Array]] = defaultdict(dict)  # on and above the diagonal
        self._done: list[tuple[int, Array, dict[int, Array], Array]] = []

    def add(self, rows: Indices, columns: Indices, block: Array) -> None:
        """A block on the diagonal, if `rows` is `columns`; else a block and its transpose."""
        for turn, own in self._by_turn(rows):
            for other, theirs in self._by_turn(columns):
                piece, at = block[np.ix_(own, theirs)], (rows[own], columns[theirs])
                if turn <= other:
                    self._block(turn, other)[np.ix_(*(self.places[a] for a in at))] += piece
                if turn >= other and rows is not columns:
                    self._block(other, turn)[np.ix_(*(self.places[a] for a in at[::-1]))] += piece.T

    def eliminate(self, turn: int) -> None:
        """Once all that touches its unknowns has been added."""
        if turn not in self._rows:
            return
        row, sign = self._rows.pop(turn), 1 if turn % 2 else -1
        factor, info = lapack.dpotrf(sign * row.pop(turn), lower=1, overwrite_a=1)
        if info:
            raise SolveError(SINGULAR)
        reduced = _solved(factor, self.loads[self.turns == turn])
        for other in sorted(row, reverse=True):
            row[other] = passed = _solved(factor, row[other])
            self.loads[self.turns == other] -= sign * (reduced @ passed)
            for later in (later for later in row if later >= other):
                block = self._block(other, later)
                (np.subtract if sign > 0 else np.add)(block, passed.T @ row[later], out=block)
        self._done.append((turn, factor, row, reduced))

    def solution(self) -> Array:
        found = np.zeros(len(self.turns))
        while self._done:
            turn, factor, row, rest = self._done.pop()
            for other, passed in row.items():
                rest = rest - passed @ found[self.turns == other]
            found[self.turns == turn] = _solved(factor, rest if turn % 2 else -rest, "T")
        return found

    def _by_turn(self, unknowns: Indices) -> Iterator[tuple[int, Indices]]:
        turns = self.turns[unknowns]
        return ((int(turn), np.flatnonzero(turns == turn)) for turn in np.unique(turns))

    def _block(self, turn: int, other: int) -> Array:
        if other not in self._rows[turn]:
            self._rows[turn][other] = np.zeros(self.counts[[turn, other]])
        return self._rows[turn][other]


def _solved(factor: Array, columns: Array, trans: str = "N") -> Array:
    return solve_triangular(factor, columns, trans, lower=True, check_finite=False)
