"""How two parts with a slipping joint share a moment. The symbols are those of docs/corrected.md."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from tccfem.analytic.lag import graded, lag, solve_three_terms
from tccfem.analytic.layers import Strains, layers
from tccfem.beam import Beam
from tccfem.beam.connectors.connectors import SMEARED_UP_TO
from tccfem.beam.values import Along, Array, Indices, Value, Varying, for_batch, picked, row
from tccfem.beam.worked import mechanics
from tccfem.layout.layout import layout_of
from tccfem.result import ConnectionResult, Curve, Grid
from tccfem.result.joints import discrete_connection, rigid_connection, smeared_connection

APART = 1e-3  # the two decay lengths are kept this far from equal, where a term would be 0 / 0


SECTION = (
    mechanics("r = z_1 - z_2", "mm"),
    mechanics("EI_0 = EI_1 + EI_2", "N mm²"),
    mechanics("rho = EI_1 / EI_0"),
    mechanics("e = z_1 - z_j - rho * r", "mm"),
    mechanics("c = 1 / EA_1 + 1 / EA_2 + r**2 / EI_0", "1/N"),
    mechanics("f = 1 / GA_1 + 1 / GA_2", "1/N"),
    mechanics("g = 1 / EI_1 + 1 / EI_2", "1/(N mm²)"),
)
DECAY = mechanics("l = sqrt(f / g)", "mm")
FLEXIBILITY = mechanics("C = 1 / K + e**2 * f / (2 * l * tanh(s / (2 * l)))", "mm/N")
EVEN = (FLEXIBILITY, mechanics("lam = sqrt(C * s / c)", "mm"))  # for connectors at one spacing


class Constants:
    """Those of the section at each x. Each of its `values` is an attribute too."""

    def __init__(self, beam: Beam, x: Varying) -> None:
        self.layers, plies = layers(beam, x), layout_of(beam).parts
        values: dict[str, Any] = {"z_j": beam.undersides[0] - beam.connections[0].gap / 2}
        self.values = values
        for n, (layer, ply) in enumerate(zip(self.layers, plies, strict=True), 1):
            own = {"EA": layer.EA, "EI": layer.EI, "z": layer.z, "GA": ply.shear_stiffness}
            values |= {f"{symbol}_{n}": value for symbol, value in own.items()}
        for formula in SECTION:
            step = formula.worked(**values)
            values[step.symbol] = step.value
        # Cracked concrete still spreads a connector's force, so that no hinge opens at each.
        for layer, ply in zip(self.layers, plies, strict=True):
            if ply.loss:
                lost = np.maximum(ply.material.elastic.E * ply.shape.inertia - layer.EI, 0)
                values["g"] = 1 / (1 / values["g"] + lost)
        values["l"] = DECAY(**values)

        upper, lower = self.layers
        self.held = upper.EI * upper.free_curvature + lower.EI * lower.free_curvature
        self.held_above = self.rho * self.held - upper.EI * upper.free_curvature
        self.misfit = upper.free_strain - lower.free_strain + self.r * self.held / self.EI_0

    def __getattr__(self, symbol: str) -> Along:
        return vars(self)["values"][symbol]


class Sharing(NamedTuple):
    curvature: Curve  # the parts' mean
    sheared: Curve  # the slope that shear deformation adds
    members: Callable[[Curve], tuple[list[Strains], list[ConnectionResult]]]  # from the slope


class TwoParts:
    def __init__(self, beam: Beam) -> None:
        self.beam, self.connectors, self._joint = beam, beam.connectors[0], beam.connections[0]
        points = [
            layout_of(beam).key_points,
            *self.covered,
            *([self.connectors.x] if self.connectors else []),
        ]
        kinks = Grid.through(row(*points), beam.length)
        there = Constants(beam, kinks.middle)
        decays = [there.l]
        if self._joint.stiffness_per_length is not None:
            decays.append(np.sqrt(self._softness(there) / there.c))
        self.grid = graded(kinks, *decays)
        self.at = Constants(beam, self.grid.middle)

    @cached_property
    def covered(self) -> tuple[Value, Value]:
        """Even connectors cover half a spacing beyond the outer ones."""
        start: Value = 0.0
        if self.connectors and self._joint.spacing is not None:
            start = self.connectors.x[..., :1] - self._joint.spacing / 2
        return start, self.beam.length - start

    @cached_property
    def gaps(self) -> Indices:
        """For each piece, the number of connectors to its left."""
        assert self.connectors is not None
        count = np.zeros(self.grid.x.shape, int)
        breaks = self.grid.nearest(for_batch(self.connectors.x, self.beam.batch))
        np.add.at(count, (*np.indices(breaks.shape)[:-1], breaks), self.connectors.real)
        return np.cumsum(count, axis=-1)[..., :-1]

    @cached_property
    def served(self) -> Array:
        """For each connector, the length up to halfway to its neighbours."""
        assert self.connectors is not None
        return np.maximum(np.diff(self.connectors.borders), 1e-6)

    @property
    def working(self) -> dict[str, Varying]:
        at = self.at
        found: dict[str, Varying] = {"lever_arm": at.r, "EI_loose": at.EI_0}
        found |= {"rho": at.rho, "e": at.e}
        if self._joint.spacing is not None or self._joint.stiffness_per_length is not None:
            found["slip_length"] = np.sqrt(self._softness(at) / at.c)
        found["local_length"] = at.l
        return found

    def share(self, moment: Curve, *, strained: bool = True) -> Sharing:
        at, free = self.at, 1.0 * strained
        through_lower, own = moment.derivative() / -at.GA_2, moment * at.rho + at.held_above * free
        # How much more the lower face would stretch than the upper one, if nothing joined them.
        misfit = moment * (at.r / at.EI_0) + at.misfit * free
        if self._joint.rigid:
            target, g = own + misfit * (at.e / at.c), 1 / (1 / at.g + at.e**2 / at.c)
            B, flux, _ = lag(target, at.f, g, through_lower)
            delta = (B - target) * g
            N = (misfit + delta * at.e) / at.c
            joint: Curve | Array = N.derivative()
        else:
            local, _, fading = lag(own, at.f, at.g, through_lower)
            misfit += _quadratic(local - fading - own) * (at.e * at.g)
            N, joint = self._axial_force(misfit, fading * (at.e * at.g))
            target = own + (N if self.connectors else _quadratic(N)) * at.e
            B, flux, _ = lag(target, at.f, at.g, through_lower)
            delta = (B - target) * at.g
        V, V_1 = moment.derivative(), (flux - through_lower) / at.f
        curvature, shears = (
            (moment - N * at.r + at.held * free) / at.EI_0,
            (V_1 / at.GA_1, (V - V_1) / at.GA_2),
        )

        def members(slope: Curve) -> tuple[list[Strains], list[ConnectionResult]]:
            connection = self._connection(joint)
            flow, strains = connection.shear_flow, []
            rate = (V - flow * at.r) / at.EI_0
            delta_rate = (V_1 - V * at.rho - flow * at.e) * at.g
            for layer, sheared, (sign, share) in zip(
                at.layers, shears, ((-1, 1 - at.rho), (1, -at.rho)), strict=True
            ):
                rates = flow * (sign / layer.EA), rate + delta_rate * share
                strain = N * (sign / layer.EA) + layer.free_strain
                strains.append(Strains(strain, curvature + delta * share, slope - sheared, rates))
            return strains, [connection]

        return Sharing(curvature, shears[0] * at.rho + shears[1] * (1 - at.rho), members)

    def _connection(self, forces: Curve | Array) -> ConnectionResult:
        """From a continuous joint's shear flow, or from each connector's force."""
        beam, connectors = self.beam, self.connectors
        if isinstance(forces, Curve):
            if self._joint.rigid:
                return rigid_connection(forces)
            return smeared_connection(beam, 0, forces / beam.smeared_stiffness(0))

        def through(values: Array) -> Curve:
            """Straight from connector to connector."""
            assert connectors is not None
            apart = np.where(connectors.real[..., 1:], np.diff(connectors.x), 0.0)
            slopes = row(0.0, np.diff(values) / np.where(apart, apart, np.inf), 0.0)
            own = self.grid.constant(picked(slopes, self.gaps))
            return own.integral() + values[..., :1]

        slip, flow = (
            through(forces / np.asarray(self._joint.stiffness)),
            through(forces / self.served),
        )
        return discrete_connection(beam, 0, slip, flow, forces)

    def _axial_force(self, misfit: Curve, fading: Curve) -> tuple[Curve, Curve | Array]:
        connectors, spacing = self.connectors, self._joint.spacing
        if connectors is None:
            return self._newmark(misfit, fading)
        close = np.asarray(spacing is not None and spacing <= SMEARED_UP_TO * self.beam.length)
        between: Varying = 0.0
        if close.any():
            between = self._newmark(misfit, fading)[0](connectors.borders[..., 1:-1]) * close
        if not close.all() and connectors.x.shape[-1] > 1:
            between = between + self._gap_by_gap(misfit + fading) * ~close
        N = for_batch(row(0.0, between * connectors.real[..., 1:], 0.0), self.beam.batch)
        return self.grid.constant(picked(N, self.gaps)), np.diff(N)

    def _newmark(self, misfit: Curve, fading: Curve) -> tuple[Curve, Curve]:
        at, x, (start, end) = self.at, self.grid.middle, self.covered
        p = self._softness(at)
        p = np.where(abs(p / at.c / at.l**2 - 1) < APART, (1 + APART) * at.c * at.l**2, p)
        more = fading / (at.c - p / at.l**2)
        N, slip, _ = lag(
            misfit / at.c, p, at.c, self.grid.constant(0.0), (x > start) & (x < end), more
        )
        return N, slip / p

    def _softness(self, at: Constants) -> Varying:
        """The slip for a unit of shear flow."""
        joint = self._joint
        if joint.spacing is not None:
            return FLEXIBILITY(K=joint.stiffness, s=joint.spacing, **at.values) * joint.spacing
        return 1 / self.beam.smeared_stiffness(0) + at.e**2 * at.f

    def _gap_by_gap(self, misfit: Curve) -> Array:
        """From one connector to the next, the slip changes by the misfit that N leaves."""
        connectors, grid = self.connectors, self.grid
        assert connectors is not None
        x = for_batch(connectors.x, self.beam.batch)
        there = Constants(self.beam, x).values
        soft = np.asarray(FLEXIBILITY(K=self._joint.stiffness, s=self.served, **there))
        stretch, wanted = (np.diff(c.integral()(x)) for c in (grid.constant(self.at.c), misfit))
        diagonal = stretch + soft[..., 1:] + soft[..., :-1]
        return solve_three_terms(diagonal, -soft[..., 1:-1], wanted, connectors.real[..., 1:])


def _quadratic(curve: Curve) -> Curve:
    return curve.grid.fit(curve.samples(2))
