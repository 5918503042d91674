"""How much a beam's own materials creep and shrink: as `[design]` gives it, or by the standards."""

from typing import Any

from tccfem.beam import Beam, Material, Part
from tccfem.beam.shapes.outline import Outline
from tccfem.beam.values import require
from tccfem.beam.worked import Formula, Source, Worked, value_of
from tccfem.design.codes import clt, en1992, en1992_lightweight, en1995
from tccfem.design.strengths import setting

HUMIDITY = {1: 0.5, 2: 0.8, 3: 0.8}  # EN 1992-1-1's inside and outside, by service class
_TWICE = Formula("k_defc = 2 * k_def", "", "EN 1995-1-1 2.3.2.2", Source.SECOND_HAND)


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


def joint_creep(beam: Beam) -> Worked:
    if beam.design.k_def_connection is not None:
        return setting(beam, "k_def_connection")
    return _TWICE.worked(k_def=k_def(beam))


def k_def_connection(beam: Beam) -> float:
    return joint_creep(beam).value


def concrete_strength(concrete: Material) -> float:
    """f_ck, or else an estimate from E that serves for creep and cracking, never for strength."""
    given = concrete.value("f_ck")
    return en1992.strength_from_modulus(concrete.elastic.E) if given is None else given


def _exposed(beam: Beam, part: Part) -> dict[str, Any]:
    """The inputs of EN 1992's formulas for a concrete part. All its faces dry."""
    design, shape, climate = beam.design, part.shape, beam.design.service_class
    around = (
        shape.polygon.length if isinstance(shape, Outline) else 2 * (shape.width + shape.height)
    )
    size = en1992.notional_size.worked(A=shape.area, u=around)
    if design.notional_size is not None:
        size = Worked("h_0", design.notional_size, "mm", "design.notional_size", remark="2 A / u")
    usual = Worked("RH", HUMIDITY[climate], "", "design.humidity", Source.OWN)
    humidity = usual.called("RH", f"in service class {climate}")
    if design.humidity is not None:
        humidity = setting(beam, "humidity").called("RH")
    return {"f_ck": concrete_strength(part.material), "RH": humidity, "h_0": size}


def exposure(beam: Beam, part: Part) -> dict[str, Any]:
    """The same, as the keywords of its creep and drying over time."""
    f_ck, humidity, size = map(value_of, _exposed(beam, part).values())
    return {"f_ck": f_ck, "humidity": humidity, "h0": size, "cement": beam.design.cement}


def concrete_creep(beam: Beam, part: Part) -> Worked:
    """The final phi."""
    if beam.design.creep_coefficient is not None:
        return setting(beam, "creep_coefficient")
    data, rho = _exposed(beam, part), part.material.density_dry
    t_0 = setting(beam, "age_at_loading", "days").called("t_0")
    phi = en1992.notional_creep(beam.design.cement, t_0=t_0, **data)
    return phi if rho is None else en1992_lightweight.creep(phi, rho=rho, f_ck=data["f_ck"])


def final_creep(beam: Beam, part: Part) -> float:
    """phi for concrete and k_def for timber. Nothing else creeps."""
    if part.material.kind == "concrete":
        return concrete_creep(beam, part).value
    return k_def(beam, part) if part.material.kind == "timber" else 0.0


def shrinkage_at(beam: Beam, part: Part, age: en1992.Age) -> en1992.Age:
    """By EN 1992-1-1, drying and autogenous together, as a positive strain."""
    data = exposure(beam, part)
    drying = en1992.drying_shrinkage(age, beam.design.age_at_drying, **data)
    if part.material.density_dry is not None:
        drying = drying * en1992_lightweight.drying_factor(f_ck=data["f_ck"])
    return drying + en1992.autogenous_shrinkage(age, f_ck=data["f_ck"])


def concrete_shrinkage(beam: Beam, part: Part) -> Worked:
    """The free strain that it ends with, which is negative."""
    if (given := beam.design.shrinkage) is not True:
        return Worked("epsilon", -abs(given), "", "design.shrinkage")
    data = _exposed(beam, part)
    known = {
        "epsilon_cd": en1992.final_drying(beam.design.cement, **data),
        "epsilon_ca": en1992.final_autogenous.worked(**data),
    }
    if part.material.density_dry is None:
        return en1992.final_shrinkage.worked(**known)
    eta_3 = en1992_lightweight.drying_factor(f_ck=data["f_ck"])
    return en1992_lightweight.final_shrinkage.worked(eta_3=eta_3, **known)


def final_shrinkage(beam: Beam, part: Part) -> float:
    shrinks = part.material.kind == "concrete" and beam.design.shrinkage is not False
    return concrete_shrinkage(beam, part).value if shrinks else 0.0
