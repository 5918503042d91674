"""Check the hand methods for composite timber beams against finite elements.

The API is the names in `__all__`. Numbers are in N, mm and MPa.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.2.0"
__all__ = [
    "Beam",
    "Connection",
    "Damage",
    "Design",
    "Fire",
    "Floor",
    "Foschi",
    "InputError",
    "LinearLoad",
    "Material",
    "MoistureLoad",
    "NotApplicableError",
    "NotchedEnd",
    "Part",
    "PointLoad",
    "Project",
    "Prop",
    "Reinforcement",
    "Result",
    "SagFill",
    "SelfWeight",
    "SolveError",
    "StrainLoad",
    "Support",
    "TemperatureLoad",
    "UniformLoad",
    "Zone",
    "at_state",
    "capacity",
    "check",
    "compare",
    "creep",
    "error_map",
    "example",
    "export",
    "lab",
    "layouts",
    "load_case",
    "modes",
    "optimize",
    "plot",
    "prestress",
    "push",
    "report",
    "save_case",
    "save_plot",
    "scatter",
    "schedule",
    "score",
    "solve",
    "solve_nonlinear",
    "spans",
    "sweep",
    "validate",
    "view",
]

if TYPE_CHECKING:
    from tccfem.api import *
else:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'tccfem' has no attribute '{name}'")
        return getattr(import_module("tccfem.api"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
