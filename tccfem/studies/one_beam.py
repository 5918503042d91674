"""What the studies that cannot take a batch ask of their arguments."""

from tccfem.beam import Beam
from tccfem.beam.floor import refuse_floor
from tccfem.beam.values import require, require_whole
from tccfem.methods import MAX_REFINE


def require_one_beam(beam: Beam, refine: int = 1, *, floors: bool = False) -> None:
    """With `floors`, a whole floor counts as one."""
    if not floors:
        refuse_floor(beam)
    require(not beam.batch, "stands for several beams; this analysis takes one at a time", "beam")
    require_whole("refine", refine, 1, MAX_REFINE)
