"""Glulam of two classes: outer laminations on a core. Glued along the grain, they stay one plane."""

import re
from typing import NamedTuple

from tccfem.beam.materials.material import Material
from tccfem.beam.values import Varying, require


class Band(NamedTuple):
    """The heights between which a part is of one material."""

    low: Varying
    high: Varying
    material: Material


def zones_of(core: Material, outer: Material, thickness: float, height: float) -> tuple[Band, ...]:
    """From the underside up."""
    for key, material in (("material", core), ("outer_material", outer)):
        boards = material.kind == "timber" and material.timber_product in ("solid", "glulam")
        require(
            boards, "must be glulam or its boards, in a part of two classes", key, material.name
        )
        problem = (
            "is combined glulam already, and its values are those of the whole section: give it "
            "alone, or give each zone a homogeneous class such as GL24h"
        )
        require(not re.fullmatch(r"GL\d+c", material.grade or ""), problem, key, material.grade)
    problem = (
        f"gets the rules of {outer.timber_product} timber, unlike the core: give both one product"
    )
    require(core.timber_product == outer.timber_product, problem, "outer_material", outer.name)
    problem = "is that at each face, and must leave a core: under half of the height is wanted"
    require(2 * thickness < height, problem, "outer_thickness", thickness)
    top = height - thickness
    return Band(0.0, thickness, outer), Band(thickness, top, core), Band(top, height, outer)


def shear_modulus(zones: tuple[Band, ...]) -> Varying:
    """That of one material with the same energy, under a parabola of shear stress."""
    outer, core, top = zones
    t = (core.high - core.low) / top.high
    share = 15 / 8 * (t - 2 * t**3 / 3 + t**5 / 5)
    return 1 / (share / core.material.elastic.G + (1 - share) / outer.material.elastic.G)
