"""The floor's elements, along the span and across one bay.

They need only follow how the beams share a load. Each beam's own detail comes from its own mesh.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.values import Array
from tccfem.fe.floor.axis import Axis
from tccfem.layout.floor import pressures, spacing_of
from tccfem.layout.layout import layout_of

ALONG, BESIDE, ABOVE = 4, 4, 3  # the degrees: along the span, and beside and above a joist
MOST_MARKS = (
    24  # nodes for loads, connectors and changes of section; beyond that, close ones share a node
)
MOST_SIDES = 6  # the same across one bay
FEW_CONNECTORS = 6  # up to so many in a span get nodes
GROWTH = 2.5  # from one element to the next


def along(
    beam: Beam, marks: Sequence[float], *, smeared: bool, refine: int, waves: int = 0
) -> Axis:
    """`waves` is how many half waves it must show over the whole length."""
    fixed = _joined(beam.support_x, [0.0, beam.length], 1e-7 * beam.length)
    wanted = [*marks, *(x for own in pressures(beam) for x in (own.start, own.end))]
    wanted += [x for steps in layout_of(beam).steps for x in np.ravel(steps).tolist()]
    for connectors in () if smeared else filter(None, beam.connectors):
        wanted += list(connectors.x) * (len(connectors.x) <= FEW_CONNECTORS * (len(fixed) - 1))
    closest = min(beam.parts[0].shape.height / 4, beam.length / 100)
    while len(nodes := _joined(fixed, wanted, closest)) > len(fixed) + MOST_MARKS:
        closest *= 1.5
    # The slab's bending and its shear lag die away within about one spacing.
    span = np.diff(fixed).max()
    first = np.clip(spacing_of(beam) / 2, span / 20, span / 10)
    longest = min(span / 3, beam.length / max(waves, 1))
    filled = [x for start, end in pairwise(nodes) for x in _graded(start, end, first, longest)]
    return _divided(np.append(filled, nodes[-1]), [ALONG] * len(filled), refine)


def follows(axis: Axis, beam: Beam) -> bool:
    """Whether no load is lost in an element much longer than itself and the slab's thickness."""
    sizes, thickness = np.diff(axis.nodes), beam.parts[0].shape.height
    return all(
        sizes[np.searchsorted(axis.nodes[1:-1], (start + end) / 2)]
        <= 2 * max(end - start, thickness)
        for start, end, _, _, force, _ in pressures(beam)
        if force
    )


def across(spacing: float, seat: float, refine: int) -> Axis:
    """One bay, with its joist at y = 0. `seat` is the width on which the slab rests."""
    half = min(seat, 0.98 * spacing) / 2 if seat < spacing else spacing / 6
    nodes = np.array([-spacing / 2, -half, half, spacing / 2])
    return _divided(nodes, [BESIDE, ABOVE, BESIDE], refine)


def fitted(axis: Axis, sides: Sequence[float], thickness: float) -> Axis:
    """A bay's, with nodes at those sides of loads that lie in it. Without any, the same axis."""
    inside, closest = [y for y in sides if axis.nodes[0] < y < axis.nodes[-1]], thickness / 4
    while len(nodes := _joined(axis.nodes, inside, closest)) > len(axis.nodes) + MOST_SIDES:
        closest *= 1.5
    return axis if len(nodes) == len(axis.nodes) else Axis(nodes, [BESIDE] * (len(nodes) - 1))


def _joined(nodes: Array, more: Sequence[float], closest: float) -> Array:
    kept = list(nodes)
    for x in sorted(set(more)):
        if min(abs(x - other) for other in kept) > closest:
            kept.append(x)
    return np.sort(kept)


def _graded(start: float, end: float, first: float, longest: float) -> list[float]:
    """The starts of elements that grow from both ends of a stretch."""
    sizes, size = list[float](), min(first, longest)
    while (left := end - start - 2 * sum(sizes)) > 3 * size and size < longest:
        sizes.append(size)
        size *= GROWTH
    count = int(np.ceil(left / min(1.5 * size, longest) - 1e-9))
    return list(start + np.cumsum([0, *sizes, *[left / count] * count, *sizes[::-1]])[:-1])


def _divided(nodes: Array, degrees: list[int], refine: int) -> Axis:
    steps = np.arange(len(degrees) * refine + 1) / refine
    return Axis(np.interp(steps, np.arange(len(nodes)), nodes), np.repeat(degrees, refine).tolist())
