"""Which of the two direct solvers takes a prism. They give the same answer."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from tccfem.beam.values import Array
from tccfem.compiled.lanes import WIDTH
from tccfem.fe import limits
from tccfem.fe.solid.frontal import solve_by_front
from tccfem.fe.solid.prism import Prism, on_end_planes, resisting
from tccfem.fe.solid.runs import cut_into_runs
from tccfem.fe.solid.threads import cores
from tccfem.fe.solid.waves import BLOCK

# The unknowns of a plane from which waves are faster, by `benchmarks/solid_solvers.py`: for one
# run on two pins, and for runs that have unknowns at their ends.
_WAVES_FROM, _JOINED_WAVES_FROM = 200, 450
# Waves times their matrices' entries, from which compiled loops win back the time to load them.
_COMPILED_FROM = 1.2e7
_FILL = 6
# Shares of the loads: more than this left over is solved for again, up to `_ROUNDS` times.
_ON_A_PLANE, _IN_THE_REACTIONS = 5e-5, 5e-8
_ROUNDS = 4


@dataclass(frozen=True)
class Plan:
    memory: float  # bytes, at the most
    solve: Callable[[], tuple[Array, list[Array]]]


def solve_prism(prism: Prism) -> tuple[Array, list[Array]]:
    """The displacements, of shape (element, plane, unknown), and each connection's spring forces."""
    plan = planned(prism)
    limits.require_room(plan.memory)
    moves, forces = plan.solve()
    # Very short elements cost digits. Forces worked out from strains keep them, and win them back.
    for _ in range(_ROUNDS):
        left_over = prism.forces - resisting(prism, moves, forces)
        if not _is_too_much(prism, left_over):
            break
        more, pulls = planned(replace(prism, forces=left_over)).solve()
        moves, forces = moves + more, [own + pull for own, pull in zip(forces, pulls, strict=True)]
    return moves, forces


def _on_planes(prism: Prism, forces: Array) -> Array:
    """Shape (plane, unknown), without what the supports take."""
    return np.concatenate([on_end_planes(forces) * ~prism.held, forces[:, 1]])


def _is_too_much(prism: Prism, left_over: Array) -> bool:
    """On one plane, or across the span on all of them together."""
    planes, loads = _on_planes(prism, left_over), abs(_on_planes(prism, prism.forces)).sum()
    return bool(
        abs(planes).sum(axis=1).max() > _ON_A_PLANE * loads
        or abs(planes[:, prism.axial :].sum()) > _IN_THE_REACTIONS * loads
    )


def planned(prism: Prism) -> Plan:
    front, size = by_front(prism), prism.held.shape[1]
    if size < _WAVES_FROM and front.memory < limits.MEMORY_LIMIT / 2:
        return front
    waves, joined = by_waves(prism)
    if joined and size < _JOINED_WAVES_FROM and front.memory < limits.MEMORY_LIMIT / 2:
        return front
    return min(waves, front, key=lambda plan: max(plan.memory, limits.MEMORY_LIMIT))


def by_front(prism: Prism) -> Plan:
    kinds = len(np.unique(np.c_[prism.state, prism.sizes.round(6)], axis=0))
    matrices = len(prism.sizes) + 5 * kinds + 8
    memory = 8 * prism.held.shape[1] ** 2 * matrices + _vectors(prism, 2)
    return Plan(memory, partial(solve_by_front, prism))


def by_waves(prism: Prism) -> tuple[Plan, bool]:
    """Also whether any run has unknowns at its ends."""

    def solve() -> tuple[Array, list[Array]]:
        from tccfem.fe.solid.spectral import solve_by_waves

        return solve_by_waves(prism, cut, threads, compiled=compiled)

    cut, size, cases = cut_into_runs(prism), prism.held.shape[1], 1 + len(prism.springs)
    joined = any(run.joined for run in cut.runs)
    counts = np.bincount(cut.turns // 2, minlength=1).astype(float)
    seams = counts @ (counts + np.append(counts[1:], 0))
    slides = max(run.inner.sum() * (run.slide >= 0).sum() for run in cut.runs)
    working = 2 * counts.max() ** 2 + 5 * joined * size**2 + 3 * slides
    lengths = np.array([run.waves / 2 for run in cut.runs])
    # Each wave's turn in each kind of element, and its mean over each patch.
    patches = sum(len(own.lengths) for own in prism.springs) * lengths / lengths.sum()
    waves = 2 * lengths @ (12 * len(np.unique(prism.sizes)) + 2 * patches)
    entries = max(energy.values.nnz + energy.mixed.nnz for energy in prism.energies)
    compiled = 2 * lengths.sum() * entries * (1 + joined + cases / 10) > _COMPILED_FROM
    # The factors' entries, as measured on sections of up to 20,000 unknowns, with room to spare.
    fill = _FILL * size * np.log2(size)
    group = 8 * max(
        WIDTH * ((1 if compiled else 4) * fill + 4 * cases * size),
        (16 * BLOCK + 6 * size) * lengths.max(),
    )
    memory = 8 * (seams + working + waves + 10 * fill) + group + _vectors(prism, 2 / 3)
    # Only spare memory is spent on threads, so that what is refused is the same on any machine.
    each = group + 8 * 4 * joined * size**2
    spare = min(limits.MEMORY_LIMIT, limits.room() / 2) - memory
    threads = int(np.clip(1 + spare // each, 1, cores()))
    return Plan(memory + (threads - 1) * each, solve), joined


def _vectors(prism: Prism, each_connection: float) -> float:
    return prism.forces.nbytes * (10 + each_connection * len(prism.springs))
