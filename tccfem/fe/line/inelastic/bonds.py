"""Bonds that soften and let go: the bilinear law of a `Cohesion`, along a reinforcement."""

from typing import NamedTuple

import numpy as np

from tccfem.beam.reinforcement import Cohesion, Placement
from tccfem.beam.values import Array
from tccfem.fe.line.inelastic.joints import Bedded
from tccfem.fe.line.model import Model
from tccfem.result import Curve, Grid, Result


class BondState(NamedTuple):
    """`slip` and `force`, a shear flow, leave out what earlier stages have locked in."""

    slip: Array
    force: Array
    slope: Array
    reach: Array  # the largest slip so far, either way


def damage(law: Cohesion, reach: Array) -> Array:
    """The share of the fracture energy that is spent, which is also that of the strength."""
    return np.clip((reach - law.peak_slip) / (law.last_slip - law.peak_slip), 0, 1)


def element_size(placed: Placement) -> float:
    """Short enough that several Gauss points lie where the bond softens."""
    law = placed.item.cohesion
    assert law is not None
    elastic = np.sqrt(placed.modulus * placed.shape.area / law.stiffness)
    fall = np.sqrt(law.last_slip / law.peak_slip - 1)
    return float(elastic * min(np.hypot(fall, 1), 2 * fall * np.arctan(fall)))


class Bond(Bedded):
    def __init__(self, model: Model, placed: Placement, locked: Result | None) -> None:
        assert placed.item.cohesion is not None
        self.placed, self.law, self.name = placed, placed.item.cohesion, placed.item.name
        self.present = np.asarray(placed.present(model.grid.middle))[:, None]
        field = model.motions.glue_fields[self.name]
        super().__init__(model, field, self.law.stiffness, 1.0 * self.present)
        self._beam_length, self._weights = model.beam.length, model.structure.shapes.weights
        self._locked: Array = np.zeros(self.x.shape)
        if locked is not None:
            inside = np.clip(self.x, placed.start, placed.end - 1e-6 * model.beam.length)
            self._locked = locked.reinforcement[self.name].bond_flow(inside) / self.law.stiffness
        # It steers the iterations, and keeps a strip that is wholly loose from sliding away.
        self.least_slope = (
            1e-4 * placed.modulus * placed.shape.area / (placed.end - placed.start) ** 2
        )
        self.stride = min(2 * element_size(placed), (placed.end - placed.start) / 8)

    def at_rest(self) -> BondState:
        zero = np.zeros(self.x.shape)
        return BondState(zero, zero, zero + self.law.stiffness, zero)

    def respond(self, committed: BondState, amplitudes: Array, free_share: float) -> BondState:
        """It unloads along a straight line to no slip, so a loose bond stays loose."""
        law, own, locked = self.law, self.slips(amplitudes), free_share * self._locked
        slip = (own + locked) * self.present
        reach = np.maximum(abs(slip), committed.reach)
        spent = damage(law, reach)
        secant = law.strength * (1 - spent) / np.maximum(reach, law.peak_slip)
        falling = (abs(slip) >= reach) & (spent > 0) & (spent < 1)
        slope = np.where(falling, -law.strength / (law.last_slip - law.peak_slip), secant)
        return BondState(own, secant * slip - law.stiffness * locked, slope, reach)

    def loose_length(self, state: BondState) -> float:
        loose = state.reach[:, 1:-1] >= self.law.last_slip
        return float(loose @ self._weights @ self._size[:, 0])

    def damage_along(self, state: BondState) -> Curve:
        """Straight from point to point, and zero where the reinforcement is not."""
        rows = self.present[:, 0]
        x, values = self.x[rows].ravel(), damage(self.law, state.reach)[rows].ravel()
        grid = Grid.through(x, self._beam_length)
        return grid.linear(np.interp(grid.x, x, values)) * self.placed.present(grid.middle)
