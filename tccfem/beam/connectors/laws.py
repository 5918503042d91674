"""How a connector behaves past its elastic range, while its slip grows."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import zip_longest

import numpy as np

from tccfem.beam.connectors.joint import JointKeys
from tccfem.beam.keys import NOT_NEGATIVE, REQUIRED, check_fields, key
from tccfem.beam.kinds import CURVE, FORCE, LENGTH, STIFFNESS, Kind
from tccfem.beam.values import LARGEST, Array, require
from tccfem.errors import InputError

LAWS = ("yield_force", "foschi", "curve")
MAX_POINTS = 20_000
TEST_SLIP = 15.0  # mm: where a push-out test ends, by EN 26891
SECANTS = {"stiffness": 0.4, "stiffness_ultimate": 0.6}  # at these shares of the strength


@dataclass(frozen=True, kw_only=True)
class Foschi:
    """A connector's force F at the slip s: F = (force + final_stiffness s) (1 - exp(-K s / force)),
    in N and mm.

    K is the connection's `stiffness`.
    """

    force: float = key(FORCE, "The connector's strength, where its asymptote starts", REQUIRED)
    final_stiffness: float = key(STIFFNESS, "The slope of that asymptote", 0.0, NOT_NEGATIVE)

    def __post_init__(self) -> None:
        check_fields(self)


_FOSCHI = Kind("a table", '{force = "12 kN", final_stiffness = "0.3 kN/mm"}', table=Foschi)


@dataclass(frozen=True, kw_only=True)
class LawKeys(JointKeys):
    yield_force: float | None = key(FORCE, "A connector is elastic up to this, and then plastic")
    foschi: Foschi | None = key(_FOSCHI, "Instead: Foschi's law")
    curve: Sequence[tuple[float, float]] | None = key(CURVE, "Instead: measured slips and forces")
    slip_capacity: float | None = key(LENGTH, "The slip at which a connector fails")
    # Each of `SECANTS` that came from the curve, so that a copy with another curve renews it.
    _secants: Sequence[float | None] | None = field(default=None, repr=False)

    def _settle_law(self) -> None:
        """Check the law, and fill in the stiffnesses that follow from a curve."""
        given = [name for name in LAWS if getattr(self, name) is not None]
        require(len(given) < 2, f"give one of {', '.join(LAWS)}, not {' and '.join(given)}")
        if self.foschi is not None and self.stiffness is not None:
            gentle = 2 * self.foschi.final_stiffness <= self.stiffness
            require(gentle, "must be at most half of the stiffness", "foschi.final_stiffness")
        secants = []
        if self.curve is not None:
            points = _checked(self.curve)
            object.__setattr__(self, "curve", tuple(map(tuple, points.tolist())))
            for name, earlier in zip_longest(SECANTS, self._secants or ()):
                stated = (own := getattr(self, name)) is not None and np.any(own != earlier)
                secants.append(None if stated else _secant(points, SECANTS[name]))
                object.__setattr__(self, name, own if stated else secants[-1])
        object.__setattr__(self, "_secants", tuple(secants) or None)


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


def envelope(connection: LawKeys) -> Envelope:
    """The law of a connection that is not rigid; for a continuous joint, of 1 mm of it."""
    capacity = connection.slip_capacity
    if connection.curve is not None:
        points = np.array(connection.curve)
        slips, forces = points.T
        return Envelope(
            float((forces[1:] / slips[1:]).max()),
            _peak(points),
            min(capacity or np.inf, float(slips[-1])),  # nothing is known past the last point
            points=np.array([slips, forces, [*(np.diff(forces) / np.diff(slips)), 0.0]]),
        )
    strength = connection.foschi.force if connection.foschi else connection.yield_force
    return Envelope(connection.slip_modulus, strength, capacity, connection.foschi)
