"""Beams with layered parts."""

from dataclasses import replace

from tccfem import Beam, Connection, Material, Part, PointLoad, Reinforcement, Support, UniformLoad
from tests.beams import concrete

BOARDS = Material(name="boards", kind="timber", E=11000, E2=370, G=690, G23=50, density=420)
CL24 = Material(grade="CL24")


def panel(*layers, directions=None, width=1000, material=BOARDS):
    return Part(name="panel", material=material, width=width, layers=layers, directions=directions)


def alone(part, length=5000, q=5.0, **more):
    return Beam(**{"length": length, "parts": [part], "loads": [UniformLoad(value=q)]} | more)


SLAB = Part(name="slab", material=concrete(31000), width=1000, height=100)
RIB = Part(name="rib", material=Material(grade="GL24h"), width=140, height=280)
FIVE = panel(40, 20, 40, 20, 40)
TOPPED = Beam(
    length=8000,
    parts=[SLAB, panel(40, 30, 40, 30, 40)],
    connections=[Connection(stiffness=120e3, spacing=250)],
    loads=[UniformLoad(value=8.5)],
)
RIBBED = Beam(
    length=6000,
    parts=[panel(30, 30, 30, width=600), RIB],
    connections=[Connection(stiffness_per_length=150, gap=10)],
    loads=[UniformLoad(value=4), PointLoad(value=8e3, at=2000, bearing=200)],
)
STRIP = Reinforcement(
    name="strip", part="panel", material=Material(grade="CFRP"), width=600, height=1.4
)
LAYUPS = {
    "doubled": alone(panel(30, 30, 40, 30, 30, directions=[0, 0, 90, 0, 0])),
    "crossed outside": alone(panel(20, 40, 30, 30, 20, directions=[90, 0, 90, 0, 90]), 4000),
    "uneven": alone(panel(30, 20, 20, 50, directions=[0, 90, 90, 0]), 4000),
    "two spans": alone(FIVE, 9000, supports=[Support(at=x) for x in (0, 4000, 9000)]),
    "topped": TOPPED,
    "topped across": replace(
        TOPPED, parts=[SLAB, panel(20, 60, 30, 60, directions=[90, 0, 90, 0])]
    ),
    "ribbed": RIBBED,
    "glued box": replace(
        RIBBED,
        parts=[*RIBBED.parts, replace(RIBBED.parts[0], name="soffit")],
        connections=[Connection(rigid=True)] * 2,
    ),
    "strip": alone(FIVE, reinforcement=[STRIP]),
}
