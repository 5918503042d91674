"""What the plate and the solids share in finding a floor's modes."""

import numpy as np

from tccfem.beam import Beam
from tccfem.result.floor import Field, plan_points

TOLERANCE = 1e-6  # of a shape; a frequency's error is about its square
TONNES = 1e-12  # in a mm³, at 1 kg/m³. They go with N, mm and seconds


def peak_and_mass(floor: Beam, surface: Field) -> tuple[float, float]:
    """Of a shape whose modal mass is one tonne: its peak, and its mass in kg once that peak is 1.

    Of peaks that only the tolerance tells apart, the first is taken.
    """
    deflections = surface(*plan_points(floor)).ravel()
    peak = deflections[np.argmax(abs(deflections) >= abs(deflections).max() * (1 - TOLERANCE))]
    return float(peak), float(1e3 / peak**2)
