"""Newton's step while nothing but a few connectors is inelastic, without assembling again."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import lapack

from tccfem.beam.values import Array, Scalar
from tccfem.fe.line import system
from tccfem.fe.line.inelastic.joints import LEAST_SLOPE, Discrete, Joint
from tccfem.fe.line.model import Model
from tccfem.result import Grid

MAX_CONNECTORS = 100  # past this, a dense matrix of them is slower than the banded solver
MAX_ELEMENTS = 30_000  # in the batch of one beam for each connector


class Influence:
    """The elastic beam's answer to a unit force at each connector."""

    def __init__(self, model: Model, joints: list[Discrete]) -> None:
        self.places = places = np.concatenate([joint.places for joint in joints])
        self._elastic = np.concatenate([model.springs[j.nodes, j.field] for j in joints])
        self._least = np.concatenate([LEAST_SLOPE * j.law.stiffness + 0 * j.x for j in joints])
        self._counts = np.concatenate([joint.counts for joint in joints])
        structure, count = model.structure, len(places)
        shape = (len(model.grid.size), len(structure.shapes.points), model.motions.count)
        forces = np.zeros((count, *shape))
        forces.reshape(count, -1)[np.arange(count), places] = 1

        def each(values: NDArray[Scalar]) -> NDArray[Scalar]:
            return np.broadcast_to(values, (count, *values.shape))

        # One beam of a batch for each force.
        batch = replace(
            structure,
            grid=Grid(each(model.grid.x)),
            redundant_shears=each(structure.redundant_shears).swapaxes(0, 1),
            clamps=each(structure.clamps),
            anchors=None if structure.anchors is None else each(structure.anchors),
        )
        elastic = model.tangent
        tangent = system.Tangent(*map(each, (elastic.stiffness, elastic.bedding, elastic.springs)))
        misfits = np.zeros((len(structure.redundant_shears), count))
        amplitudes, amounts = system.solve(batch, tangent, forces, misfits)
        self._moves = np.concatenate([amplitudes.reshape(count, -1), amounts.T], axis=1)
        self._flexibility, self._unit = self._moves[:, places], np.eye(count)

    def solve(self, slopes: Array, forces: Array) -> Array:
        """The unknowns under forces at the connectors, which have these slopes (Woodbury)."""
        added = np.maximum(slopes, self._least) * self._counts - self._elastic
        matrix = self._unit + self._flexibility * added
        return lapack.dgesv(matrix.T, forces.take(self.places), overwrite_a=1)[2] @ self._moves


def influence_of(model: Model, joints: list[Joint]) -> Influence | None:
    """None where a connection is smeared, or where it would not pay."""
    discrete = [joint for joint in joints if isinstance(joint, Discrete)]
    count = sum(len(joint.x) for joint in discrete)
    few = 0 < count <= MAX_CONNECTORS and count * len(model.grid.size) <= MAX_ELEMENTS
    return Influence(model, discrete) if few and len(discrete) == len(joints) else None
