"""Which beams the checks can take as one batch."""

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.rows import Diverged, agreed, alone, columns_of
from tccfem.beam.values import SAME_POINT, Array
from tccfem.design.analysis.effects import Solver
from tccfem.design.analysis.stations import DIVISIONS, crack_cells
from tccfem.layout.layout import layout_of

MOST_SAMPLES = 3_000_000  # beams times load cases, places and members: about 300 MB
# What may differ within a batch: all the numbers of these classes, and these of some others.
_CLASSES = {"Beam", "Part", "Material", "Connection", "Zone", "Support", "Prop", "NotchedEnd"}
_CLASSES |= {"Reinforcement"}
_LOADS = ("value", "value_end", "start", "end", "at", "bearing")
_DESIGN = (
    *("bearing_length", "bearing_width", "floor_width", "effective_width", "hold_down"),
    *("deflection_instant", "deflection_final", "deflection_total", "slab_mesh", "slab_mesh_depth"),
    *("free_length", "free_length_underside", "free_length_building"),
    *("humidity", "notional_size", "creep_coefficient", "shrinkage", "k_def", "k_def_connection"),
)
_SHARED = {"Part.layers", "Part.directions", "Connection.curve", "Connection.lean_turns"}


def require_alike(beam: Beam) -> None:
    """Part a batch early, by what decides which actions, combinations and checks a beam has."""
    if not beam.batch:
        return
    if beam.fire or beam.damage or beam.floor:
        alone(beam)
    labels = [np.sign(own) if _may_differ(name) else own for name, own in columns_of(beam)]
    each = np.hstack(np.broadcast_arrays(*labels))
    if np.any(each != each[0]):
        raise Diverged(np.unique(each, axis=0, return_inverse=True)[1])
    ends: list[Array | float] = [own.at for own in beam.supports]
    for x in ends + [x for placed in beam.placements for x in (placed.start, placed.end)]:
        agreed(x > beam.length * (1 - SAME_POINT))
    for placed in beam.placements:
        agreed(placed.embedded)


def sizes(beam: Beam) -> Array:
    """About how many elements each beam of a batch has. Each is padded to the most beside it."""
    counts = [own.count for own in beam.connectors if own] + [np.zeros((*beam.batch, 1))]
    cells = (np.diff(crack_cells(beam)) > 0).sum(axis=-1, keepdims=True)
    return np.ravel(np.maximum(cells, sum(counts)))


def require_room(solver: Solver, cases: int) -> None:
    """Part a batch whose samples would take too much memory."""
    beam = solver.beam
    if not beam.batch:
        return
    places = DIVISIONS * solver.refine * (len(beam.clamped) - 0.5) + 2 * sizes(beam)
    size = cases * places * (len(layout_of(beam).planes) + len(beam.placements))
    if (parts := int(np.ceil(size.sum() / MOST_SAMPLES))) > 1:
        raise Diverged(np.arange(len(size)) * min(parts, len(size)) // len(size))


def _may_differ(name: str) -> bool:
    kind, _, field = name.partition(".")
    if kind == "Design":
        return field in _DESIGN
    return field in _LOADS if kind.endswith("Load") else kind in _CLASSES and name not in _SHARED
