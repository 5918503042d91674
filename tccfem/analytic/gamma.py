"""The gamma method of EN 1995-1-1:2004, Annex B, and its rigid limit, the transformed section."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import accumulate, pairwise

import numpy as np

from tccfem.analytic.extended import Chain, links
from tccfem.analytic.layers import Layer, Strains, carrying, layers, members, working_by_stretch
from tccfem.analytic.release import released, without_release
from tccfem.analytic.statics import Bending, bend
from tccfem.beam import Beam
from tccfem.beam.shapes.shapes import TOUCH
from tccfem.beam.values import (
    SAME_POINT,
    Along,
    Mask,
    PerBeam,
    Value,
    Varying,
    entries,
    entry,
    row,
)
from tccfem.beam.worked import Formula, Source, mechanics
from tccfem.errors import NotApplicableError
from tccfem.layout.layout import layout_of
from tccfem.layout.section import Section, combine
from tccfem.result import ConnectionResult, Curve, Grid, Peak, Result
from tccfem.result.joints import rigid_connection, smeared_connection

annex_b = partial(Formula, source=Source.PAPER)
# 0 for a loose outer part and 1 for a rigid one. k is K / s, in N/mm per mm.
gamma_factor = annex_b("gamma = 1 / (1 + pi**2 * EA / (k * l**2))", "", "(B.5)")
NEUTRAL_AXIS = mechanics("z0 = sum(gamma * EA * z) / sum(gamma * EA)", "mm")
ARM = annex_b("a = z0 - z", "mm", "(B.6)")
EFFECTIVE_STIFFNESS = annex_b("EI_ef = sum(EI + gamma * EA * a**2)", "N mm²", "(B.1)")


def effective_length(beam: Beam, x: Along) -> Along:
    """B.1.2: the span if there is one on pins, 0.8 of a continuous span, twice a cantilever."""
    supports = layout_of(beam).supports
    left, *spans, right = entries(supports.lengths(overhangs=2))
    length = np.where(x < entry(supports.x, 0), left, right)
    share = 1.0 if len(spans) == 1 and not supports.clamped.any() else 0.8
    for span, (start, end) in zip(spans, pairwise(entries(supports.x)), strict=True):
        length = np.where((x >= start) & (x <= end), share * span, length)
    return np.where(length > 0, length, beam.length)


def longest_effective_length(beam: Beam) -> PerBeam:
    borders = layout_of(beam).supports.borders
    lengths = effective_length(beam, (borders[..., 1:] + borders[..., :-1]) / 2)
    return lengths.max(axis=-1, keepdims=True)


def transformed(beam: Beam) -> Result:
    grid = _grid(beam)
    if beam.layered:
        return _extended("transformed", beam, grid, grid.constant(1.0), {}, rigid=True)
    return _effective_beam(
        "transformed", beam, grid, [1.0] * len(beam.parts), grid.constant(1.0), {}, rigid=True
    )


def gamma(beam: Beam) -> Result:
    ramp = free_strain_ramp(beam)
    grid = _grid(beam, ramp, beam.length - ramp)
    length, stack = effective_length(beam, grid.middle), layers(beam, grid.middle)
    factors: list[Varying] = [1.0] * len(stack)
    working: dict[str, Varying] = {"effective_length": length}
    for joint, connection in enumerate(beam.connections):
        if not connection.rigid:
            outer, stiffness = 2 * joint, beam.smeared_stiffness(joint)
            if not beam.layered:
                factors[outer] = gamma_factor(EA=stack[outer].EA, k=stiffness, l=length)
            if connectors := beam.connectors[joint]:
                working[f"s_ef:{joint + 1}"] = connectors.effective_spacing
            working[f"k:{joint + 1}"] = stiffness
    if not beam.stays_plane and any(own.loses_depth for own in beam.damage):
        factors[0] = _at_lost_depth(beam, grid.middle, length)
    free_shape = _free_strain_shape(beam, grid, ramp)
    if beam.layered:
        return _extended("gamma", beam, grid, free_shape, working)
    return _effective_beam("gamma", beam, grid, factors, free_shape, working)


def _at_lost_depth(beam: Beam, x: Along, length: Along) -> Varying:
    """The gamma that gives the parts no more axial force than they have without the damage.

    That of the smaller section would hand the slab more at once, which a joint that slips cannot.
    """
    if beam.layered or len(beam.parts) > 2:
        raise NotApplicableError("it has a rule for lost depth only in two parts without layers")
    (upper, lower), (was_upper, was_lower) = layers(beam, x), layers(beam, x, damage=False)
    factor, was = (
        gamma_factor(EA=own.EA, k=beam.smeared_stiffness(0), l=length) for own in (upper, was_upper)
    )
    series, arm = 1 / (1 / (was * was_upper.EA) + 1 / was_lower.EA), was_upper.z - was_lower.z
    per_moment = series * arm / (was_upper.EI + was_lower.EI + series * arm**2)
    arm = upper.z - lower.z
    flexibility = arm * (1 / per_moment - arm) / (upper.EI + lower.EI) - 1 / lower.EA
    held = 1 / np.maximum(upper.EA * flexibility, 1 / factor)
    return np.where((upper.EA < was_upper.EA) | (lower.EA < was_lower.EA), held, factor)


def _grid(beam: Beam, *more: Value) -> Grid:
    steps = (x for own in beam.connectors if own for x in (own.steps, own.bare_ends))
    return Grid.through(row(layout_of(beam).key_points, *more, *steps), beam.length)


def _effective_beam(
    model: str,
    beam: Beam,
    grid: Grid,
    factors: Sequence[Varying],
    free_shape: Curve,
    working: dict[str, Varying],
    rigid: bool = False,
) -> Result:
    """Eqs. (B.1) and (B.6) to (B.8): each layer's axial stiffness counts gamma times."""
    stack = without_release(layers(beam, grid.middle))
    pairs: list[tuple[Varying, Layer]] = list(zip(factors, stack, strict=True))
    sums = {key: [getattr(layer, key) for layer in stack] for key in ("EA", "EI", "z")}
    axis = NEUTRAL_AXIS(gamma=list(factors), **sums) if stack[1:] else stack[0].z
    arms: list[Varying] = [ARM(z0=axis, z=layer.z) for layer in stack]
    stiffness = EFFECTIVE_STIFFNESS(gamma=list(factors), a=arms, **sums)
    section = Section(sum(g * layer.EA for g, layer in pairs), axis, stiffness)
    held = [g * layer.EA * layer.free_strain for g, layer in pairs]
    held_moment = sum(n * a for n, a in zip(held, arms, strict=True))
    held_moment += sum(layer.EI * layer.free_curvature for layer in stack)
    frees = sum(held), held_moment
    bending, curvature, own_strains = _bent(beam, stack, section, free_shape, frees, rigid)

    forces, strains = [], []
    for (factor, layer), arm, own_strain in zip(pairs, arms, own_strains, strict=True):
        free = free_shape * layer.free_strain
        elastic = (bending.strain + bending.curvature * arm - free) * factor + own_strain
        forces.append((elastic - layer.released_strain) * layer.EA)
        strains.append(Strains(elastic + free, curvature, bending.slope))
    connections = [
        _connection(beam, joint, -above.derivative(), rigid=rigid)
        for joint, above in enumerate(accumulate(forces[:-1]))
    ]
    for part, (factor, layer), arm in zip(beam.parts, pairs, arms, strict=True):
        own: dict[str, Varying] = {
            "EA": layer.EA,
            "EI": layer.EI,
            "gamma": factor,
            "a": np.abs(arm),
        }
        working |= {f"{key}:{part.name}": value for key, value in own.items()}
    working |= {"neutral_axis": section.z, "EI_ef": section.inertia}
    return Result(
        model,
        beam,
        bending.reactions,
        bending.deflection,
        **members(beam, stack, strains, connections, free_shape),
        working=working_by_stretch(grid, working),
    )


def _bent(
    beam: Beam,
    stack: Sequence[Layer],
    section: Section,
    free_shape: Curve,
    held: tuple[Varying, Varying],
    rigid: bool,
) -> tuple[Bending, Curve, Sequence[Curve | float]]:
    """`held` are the force and the moment that would hold the parts' free strains back.

    Returns the bending, whose strain and curvature leave out a released prestress; the whole
    curvature; and the strain that this release gives each layer.
    """
    grid, force, moment = free_shape.grid, free_shape * held[0], free_shape * held[1]
    if not any(np.any(layer.released_strain) for layer in stack):
        bending = bend(beam, grid, section, force, moment)
        return bending, bending.curvature, [0.0] * len(stack)
    length = None if rigid else effective_length(beam, grid.middle)
    strain, curvature, own = released(beam, stack, free_shape, length)
    force, moment = force + strain * section.area, moment + curvature * section.inertia
    whole = bend(beam, grid, section, force, moment)
    rest = replace(whole, strain=whole.strain - strain, curvature=whole.curvature - curvature)
    return rest, whole.curvature, own


def _extended(
    model: str,
    beam: Beam,
    grid: Grid,
    free_shape: Curve,
    working: dict[str, Varying],
    rigid: bool = False,
) -> Result:
    """With layers: each one's strain is the curvature times u, which is gamma times its arm a."""
    stack, plies = without_release(layers(beam, grid.middle)), carrying(beam)
    flexibilities = [0.0 if rigid else link.flexibility(beam) for link in links(beam)]
    chain = Chain(stack, flexibilities, effective_length(beam, grid.middle))
    EA, axis, _ = combine(Section(layer.EA, layer.z, 0.0) for layer in stack)
    arms = [axis - layer.z for layer in stack]
    kept, held = chain.kept(arms), chain.kept([layer.free_strain for layer in stack])
    rows = list(zip(stack, arms, kept, held, strict=True))
    EI_ef = sum(layer.EI + layer.EA * a * u for layer, a, u, _ in rows)
    held_force = sum(layer.EA * layer.free_strain for layer in stack)
    held_moment = sum(own.EI * own.free_curvature + own.EA * a * v for own, a, _, v in rows)
    section, frees = Section(EA, axis, EI_ef), (held_force, held_moment)
    bending, curvature, own_strains = _bent(beam, stack, section, free_shape, frees, rigid)

    strains, above, connections = [], grid.constant(0.0), []
    each = zip(rows, own_strains, plies, [*plies[1:], plies[-1]], strict=True)
    for (layer, arm, u, v), own_strain, ply, below in each:
        elastic = bending.strain + bending.curvature * u - free_shape * (v + held_force / EA)
        total = elastic + own_strain + free_shape * layer.free_strain
        strains.append(Strains(total, curvature, bending.slope))
        above += (elastic + own_strain - layer.released_strain) * layer.EA
        if below.part != ply.part:
            connections.append(_connection(beam, ply.part, -above.derivative(), rigid=rigid))
        # A layer on the axis has no gamma of its own, which is why u is the unknown.
        on_axis = np.abs(arm) < TOUCH
        factor = np.where(on_axis, 1.0, u / (arm + on_axis))
        own = {"EA": layer.EA, "EI": layer.EI, "gamma": factor, "a": arm, "u": u}
        working |= {f"{key}:{ply.label}": value for key, value in own.items()}
    working |= {"neutral_axis": axis, "EI_ef": EI_ef}
    return Result(
        model,
        beam,
        bending.reactions,
        bending.deflection,
        **members(beam, stack, strains, connections, free_shape, rolling=not rigid),
        working=working_by_stretch(grid, working),
    )


def _connection(beam: Beam, joint: int, flow: Curve, *, rigid: bool) -> ConnectionResult:
    connectors, x = beam.connectors[joint], flow.grid.middle
    if rigid or beam.connections[joint].rigid:
        result = rigid_connection(flow)
    else:
        result = smeared_connection(beam, joint, flow / beam.smeared_stiffness(joint), forces=False)
    if connectors is None:
        return result
    # Eq. (B.10): a connector takes the shear flow over the local spacing.
    force = flow * connectors.local_spacing(x)
    value, place = force.peak()
    forces = force(connectors.x) * connectors.real
    return replace(
        result, positions=connectors.x, forces=forces, force_peak=Peak(abs(value), place)
    )


def free_strain_ramp(beam: Beam) -> Value:
    """The distance from a free end over which the slab's restraint builds up; 0 if none does."""
    if beam.stays_plane or not layout_of(beam).strained:
        return 0.0
    if beam.clamped.sum() > 1:
        raise NotApplicableError("it has no rule for a free strain that two clamps hold back")
    room = beam.length / np.maximum(sum(sliding_ends(beam)), 1)
    return np.minimum(longest_effective_length(beam) / 2, room)


def sliding_ends(beam: Beam) -> list[Mask]:
    """Whether the parts can slide at the beam's left and right ends."""
    overhangs = entry(beam.support_x, 0), beam.length - entry(beam.support_x, -1)
    clamps = beam.clamped[0], beam.clamped[-1]
    return [~c | (o > SAME_POINT * beam.length) for c, o in zip(clamps, overhangs, strict=True)]


def _free_strain_shape(beam: Beam, grid: Grid, ramp: Value) -> Curve:
    """How much of a free strain acts at x.

    On one span this is CEN/TS 19103's fictitious uniform load: a parabola with a peak of pi² / 8.
    On other supports the same parabola rises from each end that is not clamped.
    """
    if not np.any(ramp):
        return grid.constant(1.0)
    missing = grid.constant(0.0)
    distances = grid.position, beam.length - grid.position
    for free, distance in zip(sliding_ends(beam), distances, strict=True):
        rest = 1 - distance / ramp
        missing += rest * rest * (free & (distance.coefficients[0] < ramp))
    return (1 - missing) * (math.pi**2 / 8)
