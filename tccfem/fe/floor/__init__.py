"""Whole floors: layered beams that a layered plate joins.

Each line of the slab along the span has the fields and the section law of `fe.line`, and more
fields for its movement across. One bay is condensed, and repeated. Each beam is then solved
by `fe.line` on its own mesh, under its loads and what its neighbours do to it.
"""

from tccfem.beam import Beam
from tccfem.errors import NotApplicableError
from tccfem.result.floor import FloorResult


def solve_floor(
    beam: Beam, *, shear: bool = True, smeared: bool = False, refine: int = 1
) -> FloorResult:
    from tccfem.fe.floor.solver import FloorSolver

    if not shear:
        raise NotApplicableError("a floor always deforms in shear, so leave --no-shear out")
    solver = FloorSolver(beam, smeared=smeared, refine=refine)
    return solver.solve([[*beam.loads, *beam.settlements, *beam.prestresses]])[0]
