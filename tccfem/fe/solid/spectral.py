"""A direct solver that takes each run of a prism apart into waves along the span.

Within a run the waves do not couple, so each is a sparse problem of the section alone. They are
condensed onto what does couple them: the connectors' forces, and the run's ends. A beam of one
section on two pins has no unknowns at its ends. The answer is that of the frontal solver.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import reduce
from operator import iadd
from typing import TypeVar

import numpy as np
from scipy import sparse

from tccfem.beam.values import Array, Indices
from tccfem.compiled.lanes import WIDTH
from tccfem.fe.solid.prism import SIMPSON, SLOPES, VALUES, Prism
from tccfem.fe.solid.runs import Run, Runs
from tccfem.fe.solid.seams import Seams
from tccfem.fe.solid.threads import in_order
from tccfem.fe.solid.wave_factors import load_loops, superlu
from tccfem.fe.solid.wave_matrix import WaveMatrix, inverse
from tccfem.fe.solid.waves import BLOCK, OUTWARD, Waves, in_groups
from tccfem.progress import Task, doing

Answer = TypeVar("Answer")


@dataclass(frozen=True)
class _Springs:
    """Those of one connection that reach into a run."""

    numbers: Indices  # in the seams
    shares: sparse.csr_array  # (spring, element): of its patch
    means: Array  # (spring, wave): of the cosine over its patch
    direct: Array  # the slip, as in `Measure`
    sloping: Array


@dataclass(frozen=True)
class _Crew:
    """It takes waves in groups that are the same for any number of threads, and counts them."""

    threads: int
    task: Task

    def each(self, work: Callable[[range], Answer], waves: range) -> Iterator[Answer]:
        groups = in_groups(waves, WIDTH)
        for group, answer in zip(groups, in_order(work, groups, self.threads), strict=True):
            self.task.tell(self.task.done + len(group), self.task.total)
            yield answer

    def in_blocks(self, work: Callable[[range], Answer], waves: Waves) -> Iterator[Answer]:
        return in_order(work, in_groups(range(len(waves.numbers)), BLOCK), self.threads)


def solve_by_waves(
    prism: Prism, cut: Runs, threads: int = 1, *, compiled: bool = False
) -> tuple[Array, list[Array]]:
    """The displacements, of shape (element, plane, unknown), and each connection's spring forces."""
    if compiled:
        load_loops()
    matrices = [WaveMatrix(energy, prism.axial, compiled=compiled) for energy in prism.energies]
    with doing("waves") as task:
        task.tell(0, sum(run.waves * (1 + run.joined) for run in cut.runs))
        return _solve(prism, cut, matrices, _Crew(threads, task))


def _solve(
    prism: Prism, cut: Runs, matrices: list[WaveMatrix], crew: _Crew
) -> tuple[Array, list[Array]]:
    seams, condensed = Seams(cut.turns), []
    for springs, own in zip(prism.springs, cut.springs, strict=True):
        seams.add(own, own, np.diag(-1 / springs.stiffness))
    at_planes = {run.elements.start: run.ends[0] for run in cut.runs}
    for plane, weights, stiffness in prism.seats:
        used = np.flatnonzero(weights)
        own = at_planes.get(plane, cut.runs[-1].ends[1])[used]
        seams.add(own, own, stiffness * np.outer(weights[used], weights[used]))
    for number in range(len(cut.runs) + 1):
        for run in cut.runs[number : number + 1]:
            matrix = matrices[prism.state[run.elements.start]]
            condensed.append(_Condensed(prism, run, cut.springs, matrix, crew))
            condensed[-1].add_to(seams)
        seams.eliminate(2 * number)
        seams.eliminate(2 * number + 1)
    found = np.append(seams.solution(), 0)  # so that the number -1 gives nothing

    moves, present = np.zeros_like(prism.forces), prism.present[prism.state]
    for run, solved in zip(cut.runs, condensed, strict=True):
        moves[run.elements, :, solved.matrix.kept] = solved.moves(found)
    if cut.anchor:
        plane, unknown = cut.anchor
        slid = moves[plane - 1, 2, unknown] if plane else moves[0, 0, unknown]
        moves[..., : prism.axial] -= slid * present[:, None, : prism.axial]
    # What ends at a plane has its displacement there, from whichever side the plane is seen.
    moves[1:, 0] = moves[:-1, 2] = np.where(present[1:], moves[1:, 0], moves[:-1, 2])
    return moves, [found[own] for own in cut.springs]


class _Condensed:
    """One run. Unknowns of the section are those that its matrix keeps, in that order."""

    def __init__(
        self, prism: Prism, run: Run, numbers: list[Indices], matrix: WaveMatrix, crew: _Crew
    ) -> None:
        self._crew, self._joined = crew, run.joined
        self.matrix, self.sizes = matrix, prism.sizes[run.elements]
        self.live = [np.flatnonzero(end >= 0) for end in run.ends[:, matrix.kept]]
        self.ends = [end[end >= 0] for end in run.ends[:, matrix.kept]]
        self.slide, self.inner = run.slide[matrix.kept], np.flatnonzero(run.inner[matrix.kept])
        self.forces = prism.forces[run.elements][..., matrix.kept]
        self.waves = Waves(self.sizes)
        self.at_ends = self.waves.at_ends
        self.connections = []
        for springs, own in zip(prism.springs, numbers, strict=True):
            shares = springs.shares(prism.sizes)[:, run.elements]
            here = np.flatnonzero(shares.sum(axis=1))
            means = np.zeros((len(here), len(self.waves.numbers)))  # until `_into_waves`
            slip = springs.slip.direct[matrix.kept], springs.slip.sloping[matrix.kept]
            self.connections.append(_Springs(own[here], shares[here], means, *slip))

    def add_to(self, seams: Seams) -> None:
        self._add_waves(seams)
        self._add_slide(seams)
        if self._joined:
            self._add_end_shapes(seams)

    def _into_waves(self) -> Array:
        """The loads, of shape (wave, unknown). It also finds the springs' means."""
        axial = self.matrix.axial
        along, across = self.forces[..., axial], self.forces[..., ~axial]

        def transform(block: range) -> Array:
            (cosines, sines), loads = self.waves.shapes(block), np.empty((len(block), len(axial)))
            loads[:, axial], loads[:, ~axial] = (
                np.tensordot(cosines, along),
                np.tensordot(sines, across),
            )
            means = (cosines @ SIMPSON).T
            for springs in self.connections:
                springs.means[:, block] = springs.shares @ means
            return loads

        return np.concatenate(list(self._crew.in_blocks(transform, self.waves)))

    def _out_of_waves(self, amounts: Array) -> Array:
        """From shape (wave, unknown) to (element, plane, unknown)."""
        kinds = self.matrix.axial, ~self.matrix.axial

        def transform(block: range) -> Array:
            each = zip(self.waves.shapes(block), kinds, strict=True)
            return np.dstack(
                [np.tensordot(own, amounts[block][:, kind], (0, 0)) for own, kind in each]
            )

        axial_first = reduce(iadd, self._crew.in_blocks(transform, self.waves))
        return axial_first[..., np.argsort(np.argsort(kinds[1], kind="stable"))]

    def _add_waves(self, seams: Seams) -> None:
        """Solve each under the loads, and under a unit force in each connection."""
        waves, matrix, size = self.waves, self.matrix, len(self.matrix.kept)
        count, cases = len(waves.numbers), 1 + len(self.connections)
        self.solved, work = np.zeros((count, cases, size)), np.zeros((count, cases, cases))
        self.solved[:, 0] = self._into_waves()
        for case, springs in enumerate(self.connections, 1):
            self.solved[:-1, case] = springs.direct + waves.numbers[:-1, None] * springs.sloping

        def solve(group: range) -> Array:
            factors, loads = matrix.factorised(waves.numbers[group]), self.solved[group]
            self.solved[group] = factors.solve(loads)
            work[group] = self.solved[group] @ loads.swapaxes(1, 2)
            flexibility = np.zeros((size, size) if self._joined else 0)
            for number, wave in enumerate(group if self._joined else ()):
                scales = self._scales(wave) * self.at_ends[wave, 0]
                flexibility += inverse(*factors.of(number), scales)
            return flexibility

        # Long and short waves that are symmetric about the run's middle, and those that are not.
        kinds = range(waves.long), range(waves.long, count)
        families = [kind[first::2] for kind in kinds for first in (0, 1)]
        for family in filter(None, families if self._joined else [range(count)]):
            flexibility = reduce(iadd, self._crew.each(solve, family))
            if self._joined:
                self._add_to_ends(seams, family, flexibility)
        for case, springs in enumerate(self.connections, 1):
            seams.loads[springs.numbers] -= springs.means @ work[:, case, 0]
            for other, theirs in enumerate(self.connections[case - 1 :], case):
                block = springs.means * work[:, case, other] @ theirs.means.T
                seams.add(springs.numbers, theirs.numbers, -block)

    def _add_to_ends(self, seams: Seams, family: range, flexibility: Array) -> None:
        links = [self._link(end, long=family[0] < self.waves.long) for end in (0, 1)]
        signs = self.at_ends[family[0]] / self.at_ends[family[0], 0]
        scaled = self.solved[family] * np.array([self._scales(wave) for wave in family])[:, None]
        for end, (numbers, link) in enumerate(zip(self.ends, links, strict=True)):
            half = (link.T @ flexibility).T.copy()
            for other in range(end + 1):
                block = links[other].T @ half
                block *= -signs[end] * signs[other]
                seams.add(self.ends[other], numbers, block)
            seams.loads[numbers] -= self.at_ends[family, end] @ scaled[:, 0] @ link
            for case, springs in enumerate(self.connections, 1):
                amounts = springs.means[:, family] * self.at_ends[family, end]
                seams.add(springs.numbers, numbers, -amounts @ scaled[:, case] @ link)

    def _add_slide(self, seams: Seams) -> None:
        own = np.flatnonzero(self.slide >= 0)
        numbers, inner, forces = self.slide[own], self.inner, self.forces.sum(axis=(0, 1))
        stiffness = self.sizes.sum() * self.matrix.values.tocsc()
        link, factors = stiffness[inner][:, own], superlu(stiffness[inner][:, inner], "NATURAL")
        # The inner unknowns with the others held, and how they follow each of those.
        self._held, self._following = factors.solve(forces[inner]), -factors.solve(link.toarray())
        seams.add(numbers, numbers, stiffness[own][:, own] + link.T @ self._following)
        seams.loads[numbers] += forces[own] - link.T @ self._held
        for springs in self.connections:
            seams.add(
                springs.numbers, numbers, np.outer(springs.shares.sum(axis=1), springs.direct[own])
            )
        for end, outward in enumerate(OUTWARD):
            seams.add(numbers, self.ends[end], outward * self._link(end, long=True)[own].toarray())

    def _add_end_shapes(self, seams: Seams) -> None:
        matrix, shapes = self.matrix, self.waves.end_shapes
        values, slopes = shapes @ VALUES.T, shapes @ SLOPES.T / self.sizes[:, None]
        on_values, on_slopes = (
            np.einsum("aeg,beg,e->ab", own, own, self.sizes / 2) for own in (values, slopes)
        )
        across = sparse.diags_array(1.0 * ~matrix.axial)
        for end, (numbers, live) in enumerate(zip(self.ends, self.live, strict=True)):
            for other in range(end + 1):
                block = (
                    matrix.slopes * on_slopes[end, other] + matrix.values * on_values[end, other]
                )
                block = (across @ block)[self.live[other]][:, live]
                seams.add(self.ends[other], numbers, block.toarray())
            seams.loads[numbers] += (np.tensordot(shapes[end], self.forces) * ~matrix.axial)[live]
            for springs in self.connections:
                slope = springs.shares @ slopes[end].mean(axis=1)
                seams.add(springs.numbers, numbers, np.outer(slope, springs.sloping[live]))

    def _link(self, end: int, *, long: bool) -> sparse.csr_array:
        """From an end's unknowns to their forces on a wave, before `_scales` and `at_ends`."""
        matrix = self.matrix
        axial, across = (sparse.diags_array(1.0 * own) for own in (matrix.axial, ~matrix.axial))
        if long:
            link = axial + axial @ matrix.mixed.T + across @ matrix.slopes
        else:
            link = axial + axial @ matrix.mixed - across @ matrix.values
        return link.tocsr()[:, self.live[end]]

    def _scales(self, wave: int) -> Array:
        number = min(self.waves.numbers[wave], 1e30)  # `inverse` divides by the ripple's scales too
        return np.where(self.matrix.axial, 1, number if wave < self.waves.long else 1 / number)

    def moves(self, found: Array) -> Array:
        """Shape (element, plane, unknown), from what the seams have found."""
        waves, axial, amounts = self.waves, self.matrix.axial, self.solved[:, 0].copy()
        for case, springs in enumerate(self.connections, 1):
            amounts -= (found[springs.numbers] @ springs.means)[:, None] * self.solved[:, case]
        moves = np.zeros_like(self.forces) + found[self.slide]
        moves[..., self.inner] = self._held + self._following @ found[self.slide[self.slide >= 0]]
        if self._joined:
            on_long, on_short = (
                np.array([self._link(end, long=long) @ found[self.ends[end]] for end in (0, 1)])
                for long in (True, False)
            )

            # Factorising again costs less than the inverses did; keeping all could take gigabytes.
            def solve(group: range) -> Array:
                forces = [
                    self.at_ends[wave]
                    @ (on_long if wave < waves.long else on_short)
                    * self._scales(wave)
                    for wave in group
                ]
                factors = self.matrix.factorised(waves.numbers[group])
                return factors.solve(np.array(forces)[:, None])[:, 0]

            amounts -= np.concatenate(list(self._crew.each(solve, range(len(amounts)))))
            for shape, numbers, live in zip(waves.end_shapes, self.ends, self.live, strict=True):
                moves[..., live] += shape[..., None] * (found[numbers] * ~axial[live])
        moves += self._out_of_waves(amounts)
        return moves
