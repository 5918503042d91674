"""The stiffness of reinforced glulam by Fossetti, Minafò and Papia (2015), as Jończyk uses it.

Layers of other timber classes enter by their moduli.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from tccfem.analytic.layers import Strains, layers, members, working_by_stretch
from tccfem.analytic.release import released
from tccfem.analytic.scope import require_simple_prismatic_span
from tccfem.analytic.statics import on_its_supports, simple_span_moment
from tccfem.beam import Beam, PointLoad
from tccfem.beam.shapes.shapes import TOUCH, Box
from tccfem.beam.values import Value, Varying
from tccfem.beam.worked import Formula, Source, Worked, mechanics
from tccfem.errors import NotApplicableError
from tccfem.layout.layout import layout_of
from tccfem.layout.section import Section, combine
from tccfem.result import Grid, Result
from tccfem.result.joints import rigid_connection

SHEAR_FACTOR = 1.2  # of a rectangle
fossetti_formula = partial(Formula, source=Source.PAPER)


def fossetti(beam: Beam, *, shear: bool = True) -> Result:
    _require_glulam(beam)
    grid = Grid.through(layout_of(pointed := without_bearings(beam)).key_points, beam.length)
    reactions, moment = simple_span_moment(pointed, grid)
    stack = layers(beam, beam.length / 2, holes=False)
    section = combine(Section(layer.EA, layer.z, layer.EI) for layer in stack)
    release = released(beam, stack, grid.constant(1.0))
    curvature = moment / section.inertia + release.curvature
    slope, bent = on_its_supports(beam, reactions, -curvature.integral())
    GA = shear_stiffness(beam).value
    deflection = bent + moment * (shear * SHEAR_FACTOR / GA)

    strains = [curvature * (section.z - layer.z) + release.strain for layer in stack]
    connections, above = [], grid.constant(0.0)
    for strain, layer in zip(strains[:-1], stack, strict=False):
        above += strain * layer.EA
        connections.append(rigid_connection(-above.derivative()))

    core = max(beam.parts, key=lambda part: np.max(part.shape.height))
    modulus, width, depth = core.material.elastic.E, core.shape.width, beam.depth
    added = [
        (p.modulus * p.shape.area, p.shape.z + beam.undersides[p.part]) for p in beam.placements
    ]
    omega = reinforcement_ratio(beam, E=modulus, b=width, h=depth)
    working: dict[str, Varying] = {"E_0": modulus, "omega": omega.value}
    if added:
        working["c"] = sum(k * z for k, z in added) / sum(k for k, _ in added)
    working["neutral_axis"] = section.z
    working["beta_r"] = section.inertia / (modulus * width * depth**3 / 12)
    working |= {"EI_ef": section.inertia, "GA": GA}
    return Result(
        "fossetti",
        beam,
        reactions,
        deflection,
        **members(beam, stack, [Strains(own, curvature, slope) for own in strains], connections),
        working=working_by_stretch(grid, working),
    )


def reinforcement_ratio(beam: Beam, **box: Value) -> Worked:
    E_r, A_r = [p.modulus for p in beam.placements], [p.shape.area for p in beam.placements]
    return fossetti_formula("omega = sum(E_r * A_r) / (E * b * h)").worked(E_r=E_r, A_r=A_r, **box)


def shear_stiffness(beam: Beam) -> Worked:
    bands = [(ply, band) for ply in layout_of(beam).parts for band in ply.bands(0.0)]
    G = [band.material.elastic.G for _, band in bands]
    A: list[Varying] = [
        ply.shape.area * ((band.high - band.low) / ply.shape.height) for ply, band in bands
    ]
    return mechanics("GA = sum(G * A)", "N").worked(G=G, A=A)


def without_bearings(beam: Beam) -> Beam:
    loads = [replace(x, bearing=None) if isinstance(x, PointLoad) else x for x in beam.loads]
    return replace(beam, loads=loads)


def _require_glulam(beam: Beam) -> None:
    for part in beam.parts:
        if part.material.kind != "timber":
            raise NotApplicableError(f'it is for timber; "{part.name}" is {part.material.kind}')
        width = beam.parts[0].shape.width
        if not isinstance(part.shape, Box) or np.any(abs(part.shape.width - width) > TOUCH):
            raise NotApplicableError("it is for a rectangular section")
    if not all(joint.rigid and not np.any(joint.gap) for joint in beam.connections):
        raise NotApplicableError("it is for glued layers: rigid connections without gaps")
    require_simple_prismatic_span(beam)
    if any(np.any(ply.free_strain) for ply in layout_of(beam).parts):
        raise NotApplicableError("it has no term for a free strain")
