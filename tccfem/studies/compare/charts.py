"""The axes of each kind of error map, and the beams that fill it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from tccfem.beam import Beam
from tccfem.studies.compare import families
from tccfem.studies.compare.families import LOADINGS


@dataclass(frozen=True)
class Chart:
    """The numbers that govern the error of one kind of method, and beams with given numbers."""

    # The number across the map, then those that can run up it: each one's label and usual range.
    axes: dict[str, tuple[str, float, float]]
    loadings: tuple[str, ...]
    is_for: str
    fits: Callable[[Beam], object]
    typical: Callable[[Beam], Beam]  # from the example floor
    numbers: Callable[[Beam], dict[str, float]]
    family: Callable[[Beam, str, float, Any, dict[str, float]], Beam]


CHARTS = {
    "slip": Chart(
        {
            "stiffness": ("connection stiffness αL", 0.5, 100.0),
            "slenderness": ("shear slenderness λ", 3.0, 40.0),
            "connectors": ("connectors in a span n", 3.0, 100.0),
            "loose_share": ("loose over rigid stiffness β", 0.12, 0.8),
        },
        LOADINGS,
        "two parts that can slip",
        lambda beam: len(beam.parts) == 2 and beam.slips,
        lambda floor: floor,
        families.gamma_numbers,
        families.gamma_family,
    ),
    "reinforcement": Chart(
        {
            "slenderness": ("span over depth", 5.0, 40.0),
            "reinforcement": ("reinforcement ratio ω", 0.005, 0.5),
        },
        LOADINGS[:3],
        "a beam with reinforcement",
        lambda beam: beam.reinforcement,
        families.reinforced_glulam,
        families.fossetti_numbers,
        families.fossetti_family,
    ),
}
