"""How much a beam's own materials creep and shrink: as `[design]` gives it, or by the standards."""

import math
from typing import Any

from tccfem.beam import Beam, Material, Part
from tccfem.beam.shapes.outline import Outline
from tccfem.beam.values import require
from tccfem.design.codes import clt, en1992, en1992_lightweight, en1995

HUMIDITY = {1: 0.5, 2: 0.8, 3: 0.8}  # EN 1992-1-1's inside and outside, by service class


def k_def(beam: Beam, part: Part | None = None) -> float:
    """Of a timber part; without one, of the timber that creeps most."""
    given, climate = beam.design.k_def, beam.design.service_class
    if given is not None:
        return given
    if not any(own.crossed for own in ([part] if part else beam.parts)):
        return en1995.k_def(climate)
    problem = "is not for CLT, whose rules end at class 2"
    require(climate in clt.K_DEF, problem, "design.service_class", climate)
    return clt.K_DEF[climate]


def k_def_connection(beam: Beam) -> float:
    given = beam.design.k_def_connection
    return 2 * k_def(beam) if given is None else given  # EN 1995-1-1, 2.3.2.2(3)


def concrete_strength(concrete: Material) -> float:
    """f_ck, or else an estimate from E that serves for creep and cracking, never for strength."""
    given = concrete.value("f_ck")
    return en1992.strength_from_modulus(concrete.elastic.E) if given is None else given


def exposure(beam: Beam, part: Part) -> dict[str, Any]:
    """The keywords of EN 1992's creep and drying for a concrete part. All its faces dry."""
    design, shape = beam.design, part.shape
    around = (
        shape.polygon.length if isinstance(shape, Outline) else 2 * (shape.width + shape.height)
    )
    size = en1992.notional_size(area=shape.area, perimeter=around)
    return {
        "f_ck": concrete_strength(part.material),
        "humidity": HUMIDITY[design.service_class] if design.humidity is None else design.humidity,
        "h0": size if design.notional_size is None else design.notional_size,
        "cement": design.cement,
    }


def final_creep(beam: Beam, part: Part) -> float:
    """phi for concrete and k_def for timber. Nothing else creeps."""
    design = beam.design
    if part.material.kind != "concrete":
        return k_def(beam, part) if part.material.kind == "timber" else 0.0
    if design.creep_coefficient is not None:
        return design.creep_coefficient
    data, rho = exposure(beam, part), part.material.density_dry
    phi = en1992.creep_coefficient(math.inf, design.age_at_loading, **data)
    return phi if rho is None else phi * en1992_lightweight.creep_factor(rho=rho, f_ck=data["f_ck"])


def shrinkage_at(beam: Beam, part: Part, age: en1992.Age) -> en1992.Age:
    """By EN 1992-1-1, drying and autogenous together, as a positive strain."""
    data = exposure(beam, part)
    drying = en1992.drying_shrinkage(age, beam.design.age_at_drying, **data)
    if part.material.density_dry is not None:
        drying = drying * en1992_lightweight.drying_factor(f_ck=data["f_ck"])
    return drying + en1992.autogenous_shrinkage(age, f_ck=data["f_ck"])


def final_shrinkage(beam: Beam, part: Part) -> float:
    """The free strain that a part ends with, which is negative."""
    given = beam.design.shrinkage
    if part.material.kind != "concrete" or given is False:
        return 0.0
    if given is not True:
        return -abs(given)
    return -shrinkage_at(beam, part, math.inf)
