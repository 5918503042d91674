"""A beam of one effective section on any supports, by the force method."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.values import Along, Array, Value, entries, row
from tccfem.layout.layout import layout_of
from tccfem.layout.section import Section
from tccfem.result import Curve, Grid


@dataclass(frozen=True)
class Bending:
    reactions: Along
    strain: Curve  # at the section's centroid
    curvature: Curve
    slope: Curve
    deflection: Curve


def load_moment(beam: Beam, grid: Grid) -> Curve:
    """The moment at x of the loads to its left."""
    constant, rate = np.zeros_like(grid.middle), np.zeros_like(grid.middle)
    for start, end, force, _ in beam.patches:
        within = (grid.middle > start) & (grid.middle < end)
        intensity = within * force / np.maximum(end - start, 1e-300)
        constant = constant + np.where(
            within, intensity * (grid.middle - start), force * (grid.middle >= end)
        )
        rate = rate + intensity
    passed = Curve(grid, np.stack([constant, rate * grid.size / 2]))
    for start, end, _, rise in (patch for patch in beam.patches if np.any(patch.rise)):
        within = (grid.middle > start) & (grid.middle < end)
        passed += (
            (grid.position - start) * (grid.position - end) * (within * rise / (end - start) / 2)
        )
    return -passed.integral()


def simple_span_moment(beam: Beam, grid: Grid) -> tuple[Along, Curve]:
    """The reactions and the moment of a beam on two pins at its ends."""
    total, about_right_end = resultant(beam)
    left = about_right_end / beam.length
    reactions = row(left, total - left) + np.zeros_like(beam.support_x)
    return reactions, load_moment(beam, grid) + grid.position * left


def on_its_supports(beam: Beam, reactions: Along, slope: Curve) -> tuple[Curve, Curve]:
    """The slope and the deflection of a simple span, turned and lowered onto its two pins."""
    left, right = entries(layout_of(beam).supports.sunk(reactions))
    slope = slope - (slope.total() + left - right) / beam.length
    return slope, slope.integral() + left


def bend(
    beam: Beam, grid: Grid, section: Section, free_force: Curve, free_moment: Curve
) -> Bending:
    """`section` holds EA, z and EI. The last two arguments would hold the free strains back."""
    zero, one, x = grid.constant(0.0), grid.constant(1.0), grid.middle
    supports = entries(beam.support_x)
    clamps = [at for at, clamped in zip(supports, beam.clamped, strict=True) if clamped]
    spans = [one * ((x > left) & (x < right)) for left, right in pairwise(supports)]
    spans = [span / span.total() for span in spans]
    ties = [one * ((x > left) & (x < right)) for left, right in pairwise(clamps)]

    def deform(moment: Curve, force: Curve) -> tuple[Curve, Curve]:
        return force / section.area, (moment + force * section.z) / section.inertia

    def misfits(strain: Curve, curvature: Curve, turn: Value = 0.0) -> Along:
        """Each span's mean slope, each clamp's slope, and the stretch between clamps."""
        rotation, stretch = turn - curvature.integral(), strain + curvature * section.z
        return row(
            *((rotation * span).total() for span in spans),
            *(rotation(at) for at in clamps),
            *((stretch * tie).total() for tie in ties),
        )

    # The last support takes the whole load. What the others do is unknown: a couple on each span,
    # a moment at each clamp and a pull between clamps. Each is a moment and an axial force.
    actions = [(span.integral(), zero) for span in spans]
    actions += [(one * (x > at), zero) for at in clamps]
    actions += [(zero, tie / beam.depth) for tie in ties]
    turn = (one / section.inertia).total()  # the size of a slope under a unit moment
    held, lengths = layout_of(beam).supports, np.diff(beam.support_x)
    number = np.arange(len(supports))

    def tilts(sunk: Along) -> Along:
        """The mean slope that each span must have, in the places of the misfits."""
        return row(np.diff(sunk) / lengths, np.zeros(len(clamps) + len(ties)))

    columns = []
    for n, action in enumerate(actions):
        shear = row(0.0, (number[:-1] == n) / lengths, 0.0)
        gives = tilts(held.flexibility * np.diff(shear))
        columns.append(row(n < len(actions) - len(ties), misfits(*deform(*action)) - gives))
    columns.append(row(0.0, misfits(zero, zero, turn)))

    total, about_right_end = resultant(beam)
    moment = load_moment(beam, grid) + (grid.position - supports[-1]) * ((x > supports[-1]) * total)
    left_over = about_right_end - total * (beam.length - supports[-1])
    free_strain, free_curvature = free_force / section.area, free_moment / section.inertia
    loaded = misfits(free_strain, moment / section.inertia + free_curvature)
    loaded = loaded - tilts(held.sunk(total * (number == number[-1])))
    solved = _solve(np.stack(columns, axis=-1), row(left_over, -loaded))
    *amounts, turns = entries(solved)

    force = zero
    for amount, (unit_moment, unit_force) in zip(amounts, actions, strict=True):
        moment += unit_moment * amount
        force += unit_force * amount
    strain, curvature = deform(moment, force)
    curvature += free_curvature
    slope = turns * turn - curvature.integral()
    deflection = slope.integral()
    shears = [
        a * s.coefficients[0].max(axis=-1, keepdims=True)
        for a, s in zip(amounts, spans, strict=False)
    ]
    reactions = np.diff(row(0.0 * turns, *shears, total), axis=-1)
    deflection -= deflection(supports[0]) - entries(held.sunk(reactions))[0]
    return Bending(reactions, strain + free_strain, curvature, slope, deflection)


def resultant(beam: Beam) -> tuple[Value, Value]:
    """The total load, and its moment about the right end."""
    total = sum(patch.force for patch in beam.patches)
    return total, sum(
        force * (beam.length - (start + end) / 2) - rise * (end - start) ** 2 / 12
        for start, end, force, rise in beam.patches
    )


def _solve(matrix: Array, wanted: Array) -> Array:
    by_row = abs(matrix).max(axis=-1, keepdims=True)
    return np.linalg.solve(matrix / by_row, wanted[..., None] / by_row)[..., 0]
