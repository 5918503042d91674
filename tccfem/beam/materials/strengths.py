"""The strengths for an analysis to failure: mean ones where given, else characteristic ones."""

from dataclasses import dataclass

from tccfem.beam.beam import Beam
from tccfem.beam.materials.grades import concrete_tensile_strength
from tccfem.beam.materials.material import Material
from tccfem.beam.reinforcement import Placement

_KEYS = {
    "bending": ("f_m_mean", "f_mk"),
    "tension": ("f_t_mean", "f_tk"),
    "compression": ("f_c_mean", "f_ck"),
    "shear": ("f_v_mean", "f_vk"),
    "rolling_shear": ("f_r_mean", "f_rk"),
}
CHARACTERISTIC = dict(_KEYS.values())  # by the key of the mean strength
_USED = {
    "timber": ("bending", "tension", "compression", "shear", "rolling_shear"),
    "concrete": ("compression",),
    "frp": ("tension", "compression"),
    "steel": ("tension", "compression"),
    "glue": ("shear",),
}


@dataclass(frozen=True)
class Strengths:
    """In MPa. None stands for a strength that is not known, and so is never reached."""

    bending: float | None = None
    tension: float | None = None
    compression: float | None = None
    shear: float | None = None
    rolling_shear: float | None = None
    cracking: float | None = None
    crushing_strain: float | None = None


def strength_keys(material: Material) -> dict[str, str]:
    """For each strength that the material has, the key that it comes from."""
    return {
        name: key
        for name in _USED[str(material.kind)]
        for key in reversed(_KEYS[name])
        if material.value(key) is not None
    }


def stated_cracking_strength(concrete: Material) -> float | None:
    return concrete.value("f_ctm") or concrete.value("f_t_mean") or concrete.value("f_tk")


def strengths(material: Material) -> Strengths:
    found = {name: material.value(key) for name, key in strength_keys(material).items()}
    if material.kind == "timber" and (either := found.get("bending", found.get("tension"))):
        found = {"bending": either, "tension": either} | found
    if material.kind == "steel" and (either := found.get("tension", found.get("compression"))):
        found = {"tension": either, "compression": either} | found
    if material.kind == "concrete":
        cracking = stated_cracking_strength(material)
        if found:
            # EN 1992-1-1:2004, Table 3.1: f_cm = f_ck + 8 MPa, f_ctm and epsilon_cu3.
            f_ck = material.value("f_ck") or max(found["compression"] - 8, found["compression"] / 2)
            cracking = cracking or concrete_tensile_strength(f_ck).value * material.eta_1
            found["crushing_strain"] = min(3.5, 2.6 + 35 * (max(90 - f_ck, 0) / 100) ** 4) / 1e3
            found["crushing_strain"] *= material.eta_1  # Table 11.3.1
        found["cracking"] = cracking
    return Strengths(**found)


def bond_strength(beam: Beam, placed: Placement) -> float | None:
    """As the design data gives it, or the lesser shear strength of the part and the glue."""
    sides = filter(None, [beam.parts[placed.part].material, placed.item.glue])
    known = [value for side in sides if (value := strengths(side).shear)]
    return beam.design.bond_strength or min(known, default=None)


def failure_mode(material: Material) -> str:
    return "CFRP" if material.kind == "frp" else str(material.kind)
