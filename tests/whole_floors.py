"""Whole floors for the tests."""

from dataclasses import replace

from tccfem import Beam, Connection, Floor, Material, Part

CONCRETE = Material(name="concrete", kind="concrete", E=31000, nu=0.2, density=2500)
TIMBER = Material(
    name="timber",
    kind="timber",
    **{"E": 11000, "E2": 370, "E3": 370, "G": 690, "G13": 690, "G23": 50},
    **{"nu12": 0.4, "nu13": 0.4, "nu23": 0.4, "density": 420},
)
FIVE_JOISTS = Beam(
    length=5000,
    spacing=700,
    floor=Floor(beams=5),
    parts=[
        Part(name="slab", material=CONCRETE, width=700, height=60),
        Part(name="joist", material=TIMBER, width=140, height=220),
    ],
    connections=[Connection(stiffness=15e3, spacing=125)],
)


def five_joists(*loads, **changes):
    return replace(FIVE_JOISTS, loads=loads, **changes)
