"""The load at failure by hand. docs/failure.md derives each method.

All of them keep the parts elastic and uncracked, and look at no shear but that of cross layers.
`locked` is the result of the loads that came before the beam was whole, and x is where
deflections are wanted.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

import numpy as np

from tccfem.analytic.gamma import gamma, transformed
from tccfem.analytic.layers import layers
from tccfem.analytic.scope import require_simple_prismatic_span
from tccfem.analytic.statics import simple_span_moment
from tccfem.beam import Beam, StrainLoad
from tccfem.beam.connectors.laws import envelope
from tccfem.beam.loads import Implied, Load, scaled
from tccfem.beam.materials.strengths import bond_strength, failure_mode, strengths
from tccfem.beam.values import Array, row
from tccfem.errors import NotApplicableError
from tccfem.layout.bond import (
    clamp_force,
    clamped_ends,
    debonding_force,
    end_force,
    free_ends,
    is_cast_in,
)
from tccfem.layout.flanges import rolling_shear_factors
from tccfem.layout.layout import layout_of
from tccfem.layout.stages import explicit_loads
from tccfem.result import Grid, Result

# By name: a part's mean stress and those at its edges, or a reinforcement's at its centroid
# and its edges, along the beam.
Stresses = dict[str, Array]
SPENT = "a strength is reached before the forces are raised"
NO_STRENGTH = "no strength that it checks is given"


class Usage(NamedTuple):
    ratio: float
    mode: str
    member: str


@dataclass(frozen=True, eq=False)
class HandFailure:
    """The method's load-deflection curve ends at its failure."""

    mode: str
    member: str
    factors: list[float]
    deflections: list[float]


def elastic_failure(beam: Beam, locked: Result | None, x: float) -> HandFailure:
    """Gamma with K_u, or the transformed section where nothing slips, to the first strength."""
    _require_even_strength(beam)
    beam, points = _ultimate(beam), _points(beam)
    held = _sampled(locked, points) if locked else {}

    def solved(factor: float) -> Result:
        return (transformed if beam.stays_plane else gamma)(_scaled(beam, factor))

    @cache
    def usage(factor: float) -> Usage:
        result = solved(factor)
        used = [*_materials(beam, _sampled(result, points), held), *_connectors(result)]
        used += [
            *_bonds(result, locked),
            *_clamps(result, locked),
            *_cross_layers(result, locked, points),
        ]
        return max(used, default=Usage(0.0, "", ""))

    # A beam goes on without what comes off at the release of a prestress.
    lets_go = usage(0.0).ratio >= 1 and usage(0.0).mode in ("bond", "clamp")
    factor = 0.0 if lets_go else _first_failure(usage)
    deflections = [solved(own).deflection(x) + _sunk(locked, x) for own in (0.0, factor)]
    return HandFailure(*usage(factor)[1:], [0.0, factor], deflections)


def fixed_shear_force(beam: Beam, locked: Result | None, x: float) -> HandFailure:
    """Gamma with K_u until one connector yields; from then on, no connector takes more."""
    span = _TwoLayers(beam, locked)
    result = gamma(_ultimate(beam))
    yielding = 1 / max(next(_connectors(result)).ratio, 1e-300)
    members = [result.parts[beam.parts[1].name].axial_force]
    members += [result.reinforcement[p.item.name].axial_force for p in beam.placements if p.part]
    force = np.sum([member(span.x) for member in members], axis=0)
    return span.failure(lambda factor: force * min(factor, yielding), x, yielding)


def elasto_plastic(beam: Beam, locked: Result | None, x: float) -> HandFailure:
    """Rigid-plastic connectors: a rigid bond's axial force, up to what the connectors can carry."""
    span, connectors = _TwoLayers(beam, locked), beam.connectors[0]
    assert connectors is not None
    left = np.searchsorted(connectors.x, span.x)
    most = np.minimum(left, len(connectors.x) - left) * span.strength
    top, bottom = span.layers
    series = 1 / (1 / top.EA + 1 / bottom.EA)
    rigid = span.moment * series * span.arm / (span.loose + series * span.arm**2)
    return span.failure(lambda factor: np.clip(factor * rigid, -most, most), x)


class _TwoLayers:
    """Two parts on one span. Once their axial force is known, the rest is statics."""

    def __init__(self, beam: Beam, locked: Result | None) -> None:
        require_simple_prismatic_span(beam, two_parts=True)
        if beam.layered:
            raise NotApplicableError("it takes no layers")
        _require_even_strength(beam)
        joint = beam.connections[0]
        if joint.rigid or (strength := envelope(joint).strength) is None:
            raise NotApplicableError("it needs connectors with yield_force, foschi or curve")
        if layout_of(beam).supports.move:
            raise NotApplicableError("it has no term for a support's stiffness or settlement")
        if layout_of(beam).strained:
            raise NotApplicableError("it takes no free strain or prestress")
        self.beam, self.strength, self.x = beam, strength, _points(beam)
        grid = Grid.through(layout_of(beam).key_points, beam.length)
        self.moment = simple_span_moment(beam, grid)[1](self.x)
        self.layers = top, bottom = layers(beam, beam.length / 2)
        self.locked, self.held = locked, _sampled(locked, self.x) if locked else {}
        self.arm, self.loose = top.z - bottom.z, top.EI + bottom.EI

    def failure(self, force: Callable[[float], Array], x: float, corner: float = 0) -> HandFailure:
        def curvature(factor: float) -> Array:
            return (factor * self.moment - force(factor) * self.arm) / self.loose

        def usage(factor: float) -> Usage:
            stresses = self._stresses(force(factor), curvature(factor))
            return max(_materials(self.beam, stresses, self.held), default=Usage(0.0, "", ""))

        end, length = _first_failure(usage), self.beam.length
        factors = sorted({*np.linspace(0, end, 41).tolist(), min(corner, end)})
        unit_moment = np.minimum(self.x * (length - x), x * (length - self.x)) / length
        deflections = [float(np.trapezoid(curvature(f) * unit_moment, self.x)) for f in factors]
        sunk = _sunk(self.locked, x)
        return HandFailure(*usage(end)[1:], factors, [sunk + own for own in deflections])

    def _stresses(self, force: Array, curvature: Array) -> Stresses:
        beam, stresses = self.beam, {}
        for name, ply in layout_of(beam).plies.items():
            layer, levels = self.layers[ply.part], [ply.section(beam.length / 2).z, *ply.faces]
            below = layer.z - beam.undersides[ply.part] - np.array(levels)[:, None]
            strain = (force if ply.part else -force) / layer.EA + curvature * below
            stresses[name] = ply.material.elastic.E * strain
        return stresses


def _require_even_strength(beam: Beam) -> None:
    if beam.damage or any(part.zones for part in beam.parts):
        raise NotApplicableError("it takes no damage, and no outer_material")


def _first_failure(usage: Callable[[float], Usage]) -> float:
    if usage(0.0).ratio >= 1:
        raise NotApplicableError(SPENT)
    low, high = 0.0, 1.0
    while (at_high := usage(high).ratio) < 1:
        if at_high == 0 or high > 1e30:
            raise NotApplicableError(NO_STRENGTH)
        low, high = high, high * max(2, 1 / at_high)
    from scipy.optimize import brentq

    return float(brentq(lambda factor: usage(factor).ratio - 1, low, high, xtol=1e-300, rtol=1e-10))


def _materials(beam: Beam, stresses: Stresses, held: Stresses) -> Iterator[Usage]:
    for member in layout_of(beam).plies.values():
        own, stress = strengths(member.material), stresses[member.name] + held.get(member.name, 0.0)
        ratios = []
        if own.bending and own.tension and not member.placed:
            # EN 1995-1-1:2004, Eqs. (6.17) and (6.19), and the edge in tension against f_m.
            mean, edges = stress[0], stress[1:]
            pull, push = np.maximum(mean, 0), np.maximum(-mean, 0)
            ratios.append(pull / own.tension + (edges.max(axis=0) - pull) / own.bending)
            if own.compression:
                bending = (mean - edges.min(axis=0)) / own.bending
                ratios.append(((push / own.compression) ** 2 + bending) * (mean < 0))
        else:
            ratios += [stress / own.tension] if own.tension else []
            ratios += [-stress / own.compression] if own.compression else []
        if ratios:
            ratio = max(float(values.max()) for values in ratios)
            yield Usage(ratio, failure_mode(member.material), member.name)


def _cross_layers(result: Result, locked: Result | None, x: Array) -> Iterator[Usage]:
    for index, (name, part) in enumerate(result.parts.items()):
        if part.rolling_shears and (strength := strengths(part.part.material).rolling_shear):
            terms = (own.parts[name] for own in (result, locked) if own)
            stress = np.sum([[shear(x) for shear in own.rolling_shears] for own in terms], axis=0)
            largest = (abs(stress).max(axis=1) * rolling_shear_factors(result.beam, index)).max()
            yield Usage(float(largest / strength), "timber", name)


def _connectors(result: Result) -> Iterator[Usage]:
    for index, joint in enumerate(result.beam.connections):
        force = result.connections[index].force_max
        if force is not None and not joint.rigid and (strength := envelope(joint).strength):
            yield Usage(force / strength, "connector", f"connection {index + 1}")


def _bonds(result: Result, locked: Result | None) -> Iterator[Usage]:
    beam = result.beam
    for placed in beam.placements:
        name, strength = placed.item.name, bond_strength(beam, placed)
        if strength and free_ends(beam, placed) and not is_cast_in(beam, placed):
            force = np.zeros(())
            for own in (term.reinforcement[name] for term in (result, locked) if term):
                curves = own.axial_force, own.bond_flow
                force = force + end_force(beam, placed, strength, *curves, slips=own.slips)
            most = debonding_force(placed, energy=beam.design.bond_energy, strength=strength).value
            yield Usage(float(abs(force).max() / most), "bond", name)


def _clamps(result: Result, locked: Result | None) -> Iterator[Usage]:
    beam = result.beam
    for placed in (own for own in beam.placements if clamped_ends(beam, own)):
        name, force = placed.item.name, np.zeros(())
        for own in (term.reinforcement[name] for term in (result, locked) if term):
            force = force + clamp_force(
                beam, placed, own.axial_force, own.bond_flow, slips=own.slips
            )
        yield Usage(float(abs(force).max() / (placed.item.anchor_resistance or 0)), "clamp", name)


def _sampled(result: Result, x: Array) -> Stresses:
    stresses = {}
    for name, item in result.reinforcement.items():
        judged = item.judged_stresses
        stresses[name] = np.array([item.stress(x), judged[0](x), judged[-1](x)])
    for name, part in result.parts.items():
        mean = part.axial_force(x) / part.ply.section(x).area
        stresses[name] = np.array([mean, *(stress(x) for stress in part.judged_stresses)])
    return stresses


def _sunk(locked: Result | None, x: float) -> float:
    return locked.deflection(x) if locked else 0.0


def _points(beam: Beam) -> Array:
    """Close enough to find any peak, and on both sides of each jump."""
    jumps = row(layout_of(beam).key_points, *(c.x for c in beam.connectors if c))
    near = 1e-7 * beam.length
    x = row(np.linspace(0, beam.length, 1201) + near / 2, jumps - near, jumps + near)
    return np.unique(np.clip(x, near, beam.length - near))


def _ultimate(beam: Beam) -> Beam:
    """The beam with elastic-plastic connectors of the stiffness K_u."""
    joints = []
    for joint in beam.connections:
        strength = None if joint.stiffness is None else envelope(joint).strength
        joints.append(replace(joint.scaled(joint.ultimate_share), yield_force=strength))
    return replace(beam, connections=joints)


def _scaled(beam: Beam, factor: float) -> Beam:
    def raised(load: Load) -> Load:
        return load if isinstance(load, StrainLoad | Implied) else scaled(load, factor)

    return replace(beam, loads=[raised(load) for load in explicit_loads(beam)])
