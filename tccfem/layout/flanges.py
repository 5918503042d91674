"""What a beam model misses in a layered part that is wider than the part which it is joined to."""

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.values import Value, as_float


def rolling_shear_factors(beam: Beam, index: int) -> list[float]:
    """For each cross layer, its shear stress over a rib against its mean across the part.

    The rib's shear flow spreads at 45 degrees on its way to the layer.
    """
    part, factors = beam.parts[index], []
    for shape, _ in (layer for layer in part.layup if layer.across):
        width: Value = shape.width
        if index:
            rib = beam.parts[index - 1].shape.cut(0.0)[0]
            width = np.minimum(width, rib + 2 * (part.shape.height - shape.top))
        if below := beam.parts[index + 1 : index + 2]:
            rib = below[0].shape.cut(below[0].shape.height)[0]
            width = np.minimum(width, rib + 2 * shape.bottom)
        factors.append(as_float(shape.width / np.maximum(width, 1.0)))
    return factors
