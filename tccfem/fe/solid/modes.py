"""A floor's natural modes by solids, for one span of one section on two pins.

There the waves along the span are coupled by discrete connectors alone. Long waves have their
mass, in all three directions. Short ones only add to the connectors' flexibility.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh, splu

from tccfem.beam import Beam
from tccfem.beam.values import Array
from tccfem.compiled.lanes import WIDTH
from tccfem.errors import NotApplicableError, SolveError
from tccfem.fe.faults import UNSETTLED
from tccfem.fe.limits import require_memory
from tccfem.fe.mode_shapes import TOLERANCE, TONNES, peak_and_mass
from tccfem.fe.solid.bays import ADVICE
from tccfem.fe.solid.model import Model, without_forces
from tccfem.fe.solid.prism import SIMPSON, Prism
from tccfem.fe.solid.section import Z
from tccfem.fe.solid.slab import Surface
from tccfem.fe.solid.tiling import Tiling, parities
from tccfem.fe.solid.wave_matrix import WaveMatrix
from tccfem.fe.solid.waves import Waves, in_groups
from tccfem.layout.layout import layout_of
from tccfem.layout.stages import plain_beam
from tccfem.result.floor import FloorModes

_MOST = 240  # modes of one parity, whether vertical or not


class _Mode(NamedTuple):
    frequency: float
    tiling: Tiling
    amounts: Array  # (long wave, unknown of the floor), for a modal mass of one tonne


def floor_modes(beam: Beam, count: int, *, smeared: bool, refine: float) -> FloorModes:
    if not (beam.simply_supported and layout_of(beam).prismatic) or beam.on_springs:
        raise NotApplicableError(
            "fe3d finds modes only for one span of one section on two rigid pins: use fe1d"
        )
    bay = without_forces(plain_beam(beam, []), 3, smeared=smeared, refine=refine)
    waves = Waves(bay.grid.size)
    long = min(count + 2, len(bay.grid.size) // 2)  # with two elements to a half wave at least
    tilings = (Tiling(bay.section, parity) for parity in parities(bay.section))
    found = [mode for own in tilings for mode in _vertical_modes(bay, own, waves, long, count)]
    found = sorted(found, key=lambda mode: mode.frequency)[:count]
    if len(found) < count or any(
        abs(own.amounts).max(axis=1).argmax() == long - 1 for own in found
    ):
        raise SolveError(f"the mesh is too coarse for {count} modes: ask for fewer, or refine it")
    masses, shapes = [], []
    for _, tiling, amounts in found:
        moves = np.tensordot(waves.shapes(range(long))[1], tiling.scattered(amounts), (0, 1))
        moves = np.moveaxis(moves, 2, 0)  # only the vertical ones are right, and are used
        peak, mass = peak_and_mass(beam, Surface(bay, moves))
        masses.append(mass)
        shapes.append(Surface(bay, moves / peak))
    return FloorModes([mode.frequency for mode in found], masses, list(shapes))


def _vertical_modes(
    bay: Model, tiling: Tiling, waves: Waves, long: int, count: int
) -> Iterator[_Mode]:
    """The lowest of one parity that have most of their kinetic energy in moving up and down."""
    prism = tiling.unloaded(bay.prism)
    size, wanted = prism.held.shape[1], count + 2
    require_memory(8 * size * long * (400 + len(prism.springs)), ADVICE)
    flexibility, mass = _Flexibility(prism, waves, long), tiling.matrix(_mass(bay))
    inertia = sparse.kron(sparse.eye_array(long), mass, "csr")
    upward = np.tile(tiling.where(bay.section.axes == Z), long)
    solve = LinearOperator(inertia.shape, flexibility, dtype=float)
    start = np.random.default_rng(0).standard_normal(long * size)
    while True:
        require_memory(8 * size * long * (400 + 5 * wanted), "ask for fewer modes")
        try:  # with a shift of nothing, it never needs the stiffness itself
            squares, vectors = eigsh(
                solve, wanted, inertia, 0.0, v0=start, tol=TOLERANCE, OPinv=solve
            )
        except ArpackError:
            raise SolveError(UNSETTLED) from None
        vertical = upward @ (vectors * (inertia @ vectors)) > 0.5
        if vertical.sum() >= count:
            break
        if (wanted := 2 * wanted) > _MOST:
            raise SolveError(f"fewer than {count} of the lowest modes are vertical: ask for fewer")
    for square, vector in zip(squares[vertical], vectors.T[vertical], strict=True):
        yield _Mode(float(np.sqrt(square) / (2 * np.pi)), tiling, vector.reshape(long, size))


def _mass(bay: Model) -> sparse.csr_array:
    """Per length. Added mass lies on the top face, and only moves up and down."""
    section, beam = bay.section, bay.beam
    at_points = np.zeros(len(section.gauss.nodes))
    for body in section.bodies:
        material = body.material if body.layer is None else beam.parts[body.index].material
        density = material.value("density")
        if body.role != "packing" and not (body.role == "glue" and density is None):
            at_points += TONNES * density * section.areas(body, bay.states[0])
    nodes, values = section.gauss.nodes, section.gauss.values
    starts = np.arange(len(nodes) + 1) * nodes.shape[1]
    shape = len(nodes), len(section.points)
    samples = sparse.csr_array((values.ravel(), nodes.ravel(), starts), shape=shape)
    own = sparse.kron(samples.T @ sparse.diags_array(at_points) @ samples, sparse.eye_array(3))
    added = sparse.diags_array(section.along(Z, section.top) * beam.added_mass / 1e6)
    return sparse.csr_array(section.spread.T @ own @ section.spread + added)


class _Flexibility:
    """From the forces on the long waves to their displacements, each as one row after another."""

    def __init__(self, prism: Prism, waves: Waves, long: int) -> None:
        self._springs, self._long = prism.springs, long
        # Connectors need every wave, which pays for loading the compiled loops.
        self._matrix = matrix = WaveMatrix(
            prism.energies[0], prism.axial, compiled=bool(prism.springs)
        )
        self._factors = [
            (own, matrix.factorised(waves.numbers[own])) for own in in_groups(range(long), WIDTH)
        ]
        if not prism.springs:
            return
        direct = np.array([own.slip.direct[matrix.kept] for own in prism.springs])
        sloping = np.array([own.slip.sloping[matrix.kept] for own in prism.springs])
        shares = sparse.vstack([own.shares(prism.sizes) for own in prism.springs])
        # Each spring's connection, and the mean of each cosine over its patch.
        joint = np.repeat(np.arange(len(direct)), [len(own.lengths) for own in prism.springs])
        means = shares @ (waves.shapes(range(len(waves.numbers)))[0] @ SIMPSON).T
        require_memory(8 * 8 * len(joint) ** 2, ADVICE)
        slips = np.diag(1 / np.concatenate([own.stiffness for own in prism.springs]))
        pulled = []
        for group in in_groups(range(len(waves.numbers) - 1), WIDTH):
            units = direct + waves.numbers[group, None, None] * sloping
            solved = matrix.factorised(waves.numbers[group]).solve(units)
            for wave, own, unit in zip(group, solved, units, strict=True):
                slips += np.outer(means[:, wave], means[:, wave]) * (own @ unit.T)[joint][:, joint]
                pulled += [own] * (wave < long)
        self._pulled, self._means, self._joint = np.array(pulled), means[:, :long], joint
        # What moves alike all along the span is no wave.
        slide = np.flatnonzero(matrix.axial & ~prism.held[0, matrix.kept])
        link = sparse.csr_array(direct[:, slide])[joint]
        stiffness = prism.sizes.sum() * matrix.values[slide][:, slide]
        self._seams = splu(sparse.block_array([[slips, -link], [link.T, stiffness]], format="csc"))

    def __call__(self, vector: Array) -> Array:
        kept, moves = self._matrix.kept, np.zeros((self._long, len(vector) // self._long))
        forces = vector.reshape(moves.shape)[:, kept]
        found = np.concatenate([own.solve(forces[at, None])[:, 0] for at, own in self._factors])
        if self._springs:
            work = np.einsum("wjn,wn->jw", self._pulled, forces)
            slips = np.zeros(self._seams.shape[0])
            slips[: len(self._joint)] = (self._means * work[self._joint]).sum(axis=1)
            pulls, each = self._seams.solve(slips)[: len(self._joint)], np.zeros_like(work)
            np.add.at(each, self._joint, pulls[:, None] * self._means)
            found -= np.einsum("wjn,jw->wn", self._pulled, each)
        moves[:, kept] = found
        return moves.ravel()
