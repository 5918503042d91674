"""A prism cut into runs of one section with no support inside, and the unknowns that join them."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from tccfem.beam.values import Indices, Mask
from tccfem.fe.solid.prism import Prism

# The waves of a run are dense along it, so their time grows with the square of this.
LONGEST = 2000


@dataclass(frozen=True)
class Run:
    """Numbers of unknowns in the seams, for each unknown of a plane; -1 where there is none.

    At an end, an axial one is the force that joins or holds the run there. Any other is a
    displacement, which dies away along the run as `Waves.end_shapes` says.
    """

    elements: slice
    ends: Indices  # (left or right, unknown)
    slide: Indices  # the axial displacements that are the same all along the run
    inner: Mask  # more of those, which nothing outside the run touches, and the seams leave out

    @property
    def waves(self) -> int:
        return 2 * (self.elements.stop - self.elements.start)

    @property
    def joined(self) -> bool:
        """Whether it has any unknowns at its ends."""
        return bool((self.ends >= 0).any())


@dataclass(frozen=True)
class Runs:
    runs: list[Run]
    springs: list[Indices]  # each connection's spring forces
    turns: Indices  # in which each unknown is eliminated: see `Seams`
    anchor: tuple[int, int] | None  # the plane and unknown, if one alone stops the beam sliding


def cut_into_runs(prism: Prism) -> Runs:
    state, held = prism.state, prism.held
    count, along = len(state), np.arange(held.shape[1]) < prism.axial
    holds = np.argwhere(held & along)
    anchor = (int(holds[0, 0]), int(holds[0, 1])) if len(holds) == 1 else None
    held = held & ~(along & bool(anchor))
    marks = np.flatnonzero(held.any(axis=1) | (np.diff(state, prepend=-1, append=-1) != 0))
    pieces = (
        np.linspace(start, end, -((start - end) // LONGEST), endpoint=False).astype(int)
        for start, end in pairwise(marks)
    )
    cuts, turns = np.concatenate([*pieces, [count]]), list[int]()

    def numbered(wanted: Mask, turn: int) -> Indices:
        numbers = np.where(wanted, len(turns) + np.cumsum(wanted) - 1, -1)
        turns.extend([turn] * int(wanted.sum()))
        return numbers

    there = np.pad(prism.present[state[cuts[:-1]]], ((1, 1), (0, 0)))
    sides = []
    for number, plane in enumerate(cuts):
        both, fixed = there[number : number + 2], held[plane]
        moved = numbered(both.any(axis=0) & ~along & ~fixed, 2 * number + 1)
        shared = np.maximum(moved, numbered(both.all(axis=0) & along & ~fixed, 2 * number))
        own = (numbered(side & along & fixed, 2 * number) for side in both)
        sides.append(np.where(both, np.maximum(shared, list(own)), -1))
    runs, on_joints = [], np.any([own.slip.direct for own in prism.springs], axis=0)
    for number, (start, end) in enumerate(pairwise(cuts)):
        sliding = there[number + 1] & along
        if anchor and start <= min(anchor[0], count - 1) < end:
            sliding[anchor[1]] = False
        ends = np.array([sides[number][1], sides[number + 1][0]])
        inner = sliding & ~on_joints & (ends < 0).all()
        # A run would float if its slide were eliminated before the next run is joined to it.
        slide = numbered(sliding & ~inner, 2 * number + 3)
        runs.append(Run(slice(start, end), ends, slide, inner))
    springs: list[Indices] = []
    for owner in (own.owner for own in prism.springs):
        last = np.zeros(owner.max() + 1, int)
        np.maximum.at(last, owner[owner >= 0], np.flatnonzero(owner >= 0))
        springs.append(len(turns) + np.arange(len(last)))
        turns.extend(2 * (np.searchsorted(cuts, last, "right") - 1))
    return Runs(runs, springs, np.array(turns, int), anchor)
