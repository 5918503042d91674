"""What a beam is: parts, connections, reinforcement, supports, loads and materials."""

from tccfem.beam.beam import Beam
from tccfem.beam.connectors.connection import Connection
from tccfem.beam.connectors.joint import Zone
from tccfem.beam.damage import Damage
from tccfem.beam.design import Design
from tccfem.beam.ends import NotchedEnd
from tccfem.beam.fire import Fire
from tccfem.beam.floor import Floor
from tccfem.beam.loads import (
    LinearLoad,
    MoistureLoad,
    PointLoad,
    SagFill,
    SelfWeight,
    StrainLoad,
    TemperatureLoad,
    UniformLoad,
)
from tccfem.beam.materials.material import Material
from tccfem.beam.part import Part
from tccfem.beam.project import Project
from tccfem.beam.props import Prop
from tccfem.beam.reinforcement import Reinforcement
from tccfem.beam.supports import Support

__all__ = [
    "Beam",
    "Connection",
    "Damage",
    "Design",
    "Fire",
    "Floor",
    "LinearLoad",
    "Material",
    "MoistureLoad",
    "NotchedEnd",
    "Part",
    "PointLoad",
    "Project",
    "Prop",
    "Reinforcement",
    "SagFill",
    "SelfWeight",
    "StrainLoad",
    "Support",
    "TemperatureLoad",
    "UniformLoad",
    "Zone",
]
