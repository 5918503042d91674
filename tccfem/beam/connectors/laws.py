"""How a connector behaves past its elastic range, while its slip grows."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from tccfem.beam.conforming import conform_fields
from tccfem.beam.values import LARGEST, Array, require, require_finite, require_positive
from tccfem.errors import InputError

if TYPE_CHECKING:
    from tccfem.beam.connectors.connection import Connection

LAWS = ("yield_force", "foschi", "curve")
MAX_POINTS = 20_000
TEST_SLIP = 15.0  # mm: where a push-out test ends, by EN 26891
SERVICE_SHARE, ULTIMATE_SHARE = 0.4, 0.6  # of the strength, for the secants K_ser and K_u


@dataclass(frozen=True, kw_only=True)
class Foschi:
    """F = (force + final_stiffness s) (1 - exp(-K s / force)), in N and mm.

    K is the connection's `stiffness`.
    """

    force: float
    final_stiffness: float = 0.0

    def __post_init__(self) -> None:
        conform_fields(self)
        require(self.force is not None, "is missing", "force")
        require_positive(force=self.force)
        require_finite(final_stiffness=self.final_stiffness)
        slope = self.final_stiffness
        require(slope >= 0, "must not be negative", "final_stiffness", slope)


class _FromCurve(float):
    """A stiffness that nobody stated, so a copy with another curve works it out again."""


def settle_law(connection: "Connection") -> dict[str, object]:
    """Check the connector's law, and return the fields that follow from it."""
    require_positive(yield_force=connection.yield_force, slip_capacity=connection.slip_capacity)
    given = [key for key in LAWS if getattr(connection, key) is not None]
    require(len(given) < 2, f"give one of {', '.join(LAWS)}, not {' and '.join(given)}")
    if connection.rigid:
        for key in (*given, "slip_capacity"):
            require(getattr(connection, key) is None, "does not go with rigid = true", key)
    if given and connection.stiffness_per_length is not None:
        raise InputError("is for one connector: give a stiffness and a spacing instead", given[0])
    if (foschi := connection.foschi) is not None:
        require(isinstance(foschi, Foschi), "must be a Foschi", "foschi", foschi)
        require_positive(stiffness=connection.stiffness)
        gentle = connection.stiffness is None or 2 * foschi.final_stiffness <= connection.stiffness
        require(gentle, "must be at most half of the stiffness", "foschi.final_stiffness")
    if connection.curve is None:
        return {}
    points = _checked(connection.curve)
    settled: dict[str, object] = {"curve": tuple(map(tuple, points.tolist()))}
    for key, share in (("stiffness", SERVICE_SHARE), ("stiffness_ultimate", ULTIMATE_SHARE)):
        if isinstance(getattr(connection, key), _FromCurve | None):
            settled[key] = _FromCurve(_secant(points, share))
    return settled


def curve_fault(points: Sequence[Sequence[float]]) -> tuple[int, str] | None:
    """The index of the first point that cannot be on a push-out curve, and why."""
    last = (0.0, 0.0)
    for index, (slip, force) in enumerate(points):
        if slip < last[0]:
            return index, (
                f"the slip runs backwards, from {last[0]:g} to {slip:g} mm: give the rising "
                "envelope of the test, without its unloading loops"
            )
        if slip == last[0] and force != last[1]:
            return index, (
                f"the force jumps from {last[1]:g} to {force:g} N at a slip of {slip:g} mm: "
                "the curve starts at zero, and each slip has one force"
            )
        if force < 0:
            return index, f"the force is negative, {force:g} N"
        last = (slip, force)
    return None


def _checked(curve: Sequence[Sequence[float]]) -> Array:
    """The curve from the origin, without repeated points."""
    try:
        points = np.array(curve, dtype=float).reshape(len(curve), 2)
    except (TypeError, ValueError):
        raise InputError("must be pairs of slip in mm and force in N", "curve") from None
    problem = f"has {len(points):,} points; the limit is {MAX_POINTS:,}"
    require(np.count_nonzero(points[:, 0]) <= MAX_POINTS, problem, "curve")
    require(bool(np.all(abs(points) <= LARGEST)), "must hold finite numbers", "curve")
    if fault := curve_fault(points.tolist()):
        raise InputError(f"at point {fault[0] + 1} {fault[1]}", "curve")
    points = np.concatenate([[(0.0, 0.0)], points[np.diff(points[:, 0], prepend=0) > 0]])
    require(_peak(points) > 0, f"has no force within a slip of {TEST_SLIP:g} mm", "curve")
    return points


def _peak(points: Array) -> float:
    slips, forces = points.T
    return float(np.interp(np.minimum(slips, TEST_SLIP), slips, forces).max())


def _secant(points: Array, share: float) -> float:
    force = share * _peak(points)
    after = int(np.argmax(points[:, 1] >= force))
    slips, forces = points[after - 1 : after + 1].T
    return force / float(np.interp(force, forces, slips))


@dataclass(frozen=True, eq=False)
class Envelope:
    """The force in one connector against a slip that only grows."""

    stiffness: float  # on unloading
    strength: float | None  # None if it stays elastic
    capacity: float | None  # the slip at which it fails
    foschi: Foschi | None = None
    points: Array | None = None  # slips, forces, and the slope that follows each

    @property
    def falls_from(self) -> float | None:
        """The slip at the largest force, if the force ever falls."""
        if self.points is None or self.points[2].min() >= 0:
            return None
        return float(self.points[0, self.points[1].argmax()])

    def __call__(self, slip: Array) -> tuple[Array, Array]:
        """The force and its slope, for slips that are not negative."""
        if self.points is not None:
            slips, forces, slopes = self.points
            return np.interp(slip, slips, forces), slopes[slips.searchsorted(slip, "right") - 1]
        if self.foschi is not None:
            force, slope = self.foschi.force, self.foschi.final_stiffness
            line, risen = force + slope * slip, -np.expm1(-self.stiffness * slip / force)
            return line * risen, slope * risen + line * (1 - risen) * self.stiffness / force
        elastic, limit = self.stiffness * slip, self.strength or np.inf
        return np.minimum(elastic, limit), self.stiffness * (elastic < limit)


def envelope(connection: "Connection") -> Envelope:
    """The law of a connection that is not rigid; for a continuous joint, of 1 mm of it."""
    stiffness, capacity = connection.stiffness, connection.slip_capacity
    if connection.curve is not None:
        points = np.array(connection.curve)
        slips, forces = points.T
        return Envelope(
            float((forces[1:] / slips[1:]).max()),
            _peak(points),
            min(capacity or np.inf, float(slips[-1])),  # nothing is known past the last point
            points=np.array([slips, forces, [*(np.diff(forces) / np.diff(slips)), 0.0]]),
        )
    stiffness = connection.stiffness_per_length if stiffness is None else stiffness
    assert stiffness is not None
    strength = connection.foschi.force if connection.foschi else connection.yield_force
    return Envelope(stiffness, strength, capacity, connection.foschi)
