"""The stress across a glue line, at its mid-plane. On its two faces it has no limit at an end."""

import numpy as np

from tccfem.fe.solid import curves
from tccfem.fe.solid.elasticity import moduli
from tccfem.fe.solid.faces import glue_layers
from tccfem.fe.solid.section import ZZ
from tccfem.fe.solid.solver import Solution
from tccfem.result import Curve


def peel_stress(solution: Solution, number: int) -> Curve | None:
    """The mean over the glue's width and its thin middle layer, which thins as the mesh is refined."""
    model = solution.model
    section, grid, placed = model.section, model.grid, model.section.beam.placements[number]
    layers = glue_layers(section.beam, placed, model.refine)
    if not layers or number in section.side_glue:
        return None
    glue = section.member("glue", number)
    z = section.gauss.of(section.points[:, 1]) - section.beam.undersides[placed.part]
    areas = glue.areas * ((z > layers[0].bottom) & (z < layers[0].top))
    row = moduli(glue.material, section.dimensions)[ZZ]
    values = solution.measured(model.elasticity.measure(np.outer(areas / areas.sum(), row)))
    return curves.joined(curves.straight(grid, values), np.asarray(placed.present(grid.middle)))
