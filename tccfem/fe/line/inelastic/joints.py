"""Connectors that yield and unload, at nodes or smeared."""

from typing import NamedTuple, Protocol

import numpy as np

from tccfem.beam.connectors.laws import Envelope, envelope
from tccfem.beam.values import Array, Varying
from tccfem.fe.line.model import Model
from tccfem.fe.line.points import positions

LEAST_SLOPE = 1e-6  # of a connector's stiffness; it steers the iterations and leaves no trace


class JointState(NamedTuple):
    """Of one connector at each of the joint's points."""

    slip: Array
    force: Array
    slope: Array
    reach: Array  # the largest slip so far, either way


def at_rest(law: Envelope, shape: tuple[int, ...]) -> JointState:
    zero = np.zeros(shape)
    return JointState(zero, zero, zero + law.stiffness, zero)


def slide(law: Envelope, committed: JointState, slip: Array) -> JointState:
    """Elastic, between plus and minus the envelope's force at the largest slip so far."""
    size = abs(slip)
    reach = np.maximum(size, committed.reach)
    trial = committed.force + law.stiffness * (slip - committed.slip)
    if law.points is None and law.foschi is None:  # the same as below, in half the time
        limit = law.strength or np.inf
        force = np.minimum(np.maximum(trial, -limit), limit)
        return JointState(slip, force, law.stiffness * (abs(trial) < limit * (1 - 1e-12)), reach)
    bound, slope = law(reach)
    if law.points is not None:
        # A measured curve may climb more steeply than it unloads, as when slack is taken up.
        steeper = bound - law(committed.reach)[0] - law.stiffness * (reach - committed.reach)
        trial += np.sign(slip) * np.maximum(steeper, 0)
    force = np.minimum(np.maximum(trial, -bound), bound)
    slope = np.where(abs(trial) < bound * (1 - 1e-12), law.stiffness, slope * (size == reach))
    return JointState(slip, force, slope, reach)


class Discrete:
    """A connection whose points are the nodes that have connectors."""

    def __init__(self, model: Model, index: int) -> None:
        self.index, self.field = index, model.motions.joint_fields[index]
        self.law = envelope(model.beam.connections[index])
        self.nodes, self.counts = np.unique(model.connector_nodes[index], return_counts=True)
        self.x = x = model.grid.x[self.nodes]
        self.per_length = self.counts / np.diff([0, *(x[1:] + x[:-1]) / 2, model.beam.length])
        shape = (len(model.grid.size), len(model.structure.shapes.points), model.motions.count)
        ends = np.maximum(self.nodes - 1, 0), np.minimum(self.nodes, 1), self.field
        self.places = np.ravel_multi_index(ends, shape)

    def slips(self, amplitudes: Array) -> Array:
        return amplitudes.take(self.places)

    def add_forces(self, state: JointState, forces: Array) -> None:
        forces.reshape(-1)[self.places] += state.force * self.counts

    def set_tangent(self, slope: Array, bedding: Array, springs: Array) -> None:
        springs[self.nodes, self.field] = slope * self.counts


class Slipped(Protocol):
    @property
    def slip(self) -> Array: ...
    @property
    def force(self) -> Array: ...


class Bedded:
    """A slip whose points are each element's left end, Gauss points and right end."""

    def __init__(self, model: Model, field: int, elastic: float, per_length: Varying) -> None:
        self.field, self._elastic, self.per_length = field, elastic, per_length
        shapes = model.structure.shapes
        self.x = positions(model, np.array([-1, *shapes.points, 1]))
        ends = np.eye(len(shapes.points))
        self._values = np.array([ends[0], *shapes.values, ends[1]])
        self._work = shapes.values * shapes.weights[:, None]
        self._size = model.grid.size[:, None] * per_length

    def slips(self, amplitudes: Array) -> Array:
        return amplitudes[..., self.field] @ self._values.T

    def add_forces(self, state: Slipped, forces: Array) -> None:
        """The elastic bedding is in the element matrices already."""
        beyond = (state.force - self._elastic * state.slip)[:, 1:-1]
        forces[..., self.field] += beyond @ self._work * self._size

    def set_tangent(self, slope: Array, bedding: Array, springs: Array) -> None:
        bedding[..., self.field, self.field] = slope[:, 1:-1] * self.per_length


class Smeared(Bedded):
    def __init__(self, model: Model, index: int) -> None:
        connection = model.beam.connections[index]
        self.index, self.law = index, envelope(connection)
        elastic = connection.stiffness or self.law.stiffness
        per_length = np.asarray(model.beam.smeared_stiffness(index)).item() / elastic
        super().__init__(model, model.motions.joint_fields[index], elastic, per_length)


Joint = Discrete | Smeared


def joints_of(model: Model) -> list[Joint]:
    return [
        Discrete(model, index) if index in model.connector_nodes else Smeared(model, index)
        for index in model.motions.joint_fields
    ]
