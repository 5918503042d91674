"""What the studies that cannot take a batch ask of their arguments."""

from tccfem.beam import Beam
from tccfem.beam.floor import refuse_floor
from tccfem.beam.values import require, require_whole
from tccfem.layout.layout import layout_of
from tccfem.methods import MAX_REFINE


def require_one_beam(beam: Beam, refine: int = 1, *, floors: bool = False) -> None:
    """With `floors`, a whole floor counts as one."""
    if not floors:
        refuse_floor(beam)
    require(not beam.batch, "stands for several beams; this analysis takes one at a time", "beam")
    require_whole("refine", refine, 1, MAX_REFINE)


def has_force(beam: Beam) -> bool:
    return any(patch.force for patch in beam.patches)


def is_loaded(beam: Beam) -> bool:
    """By a force or by a free strain."""
    return has_force(beam) or bool(layout_of(beam).strained)
