"""The design strengths of a beam's own members. A k_mod may be a column of several."""

import math
from dataclasses import replace
from types import ModuleType

import numpy as np

from tccfem.beam import Beam, Design, Material, Part
from tccfem.beam.along import per_beam
from tccfem.beam.materials.lightweight import tension_factor
from tccfem.beam.reinforcement import Placement
from tccfem.beam.rows import agreed
from tccfem.beam.values import Value, highest, lowest, otherwise
from tccfem.beam.worked import Formula, Source, Worked
from tccfem.design.codes import clt, en1992, en1992_lightweight, en1995, en1995_fire
from tccfem.design.codes.annexes import crack_factor, national, sourced
from tccfem.layout.bond import debonding_force, is_cast_in

LVL_EXPONENT = 0.12  # a usual size exponent, for LVL whose own is not given
_RESISTANCE = Formula("F_Rd = k_mod * F_Rk / gamma_M", "N", "EN 1995-1-1 2.4.3")
_DAMP_LVL = Formula("f_ck = f_ck1 / 1.2", "MPa", "LVL outside service class 1")


class LacksDataError(Exception):
    """A strength cannot be found. The message says what to give."""


def needed(value: float | None, advice: str) -> float:
    if value is None:
        raise LacksDataError(advice)
    return value


def given(material: Material, key: str) -> float:
    lacking = f"{key}, which its grade lacks" if material.grade else f"a grade, or {key}"
    return needed(material.value(key), f'give material "{material.name}" {lacking}')


def setting(beam: Beam, key: str, unit: str = "") -> Worked:
    if beam.unburnt and key == "gamma_connection":
        return en1995_fire.GAMMA_M
    if beam.unburnt and key == "gamma_c":
        return en1995_fire.gamma_c(beam.fire.gamma_c if beam.fire else None)
    return choice(beam.design, key, unit)


def unless_given(beam: Beam, rule: Worked) -> Worked:
    """A recalled value, or else the key of `[design]` that overrides it."""
    key = rule.override.removeprefix("design.")
    return setting(beam, key, rule.unit).called(rule.symbol) if beam.design.states(key) else rule


def choice(design: Design, key: str, unit: str = "") -> Worked:
    """A key of `[design]`, and whose choice its value is."""
    step = Worked(key, getattr(design, key) + 0.0, unit, f"design.{key}")
    if design.states(key):
        return step
    entry = design.national.entries.get(key)
    return sourced(step, entry) if entry else replace(step, source=Source.OWN)


def gamma_M(beam: Beam, timber: Part) -> Worked:
    if beam.unburnt:
        return en1995_fire.GAMMA_M
    if beam.design.gamma_M is not None:
        return setting(beam, "gamma_M")
    clause = "for CLT" if timber.product == "clt" else "EN 1995-1-1 Table 2.3"
    return national(beam.design, f"gamma_M.{timber.product}", clause)


def k_cr(beam: Beam, timber: Part, material: Material | None = None) -> Worked:
    if timber.product == "clt" and timber.crossed:
        return setting(beam, "k_cr") if beam.design.states("k_cr") else clt.K_CR
    product, f_vk = (
        timber.product.replace("clt", "glulam"),
        (material or timber.material).value("f_vk"),
    )
    by_annex = None if beam.design.states("k_cr") else crack_factor(beam.design, product, f_vk)
    return by_annex or setting(beam, "k_cr")


def of_timber(
    beam: Beam, part: Part, key: str, k_mod: Worked | Value, material: Material | None = None
) -> Worked:
    """The design value of a strength such as "f_mk": the part's, or that of one zone's `material`."""
    inputs: dict[str, Worked | float] = {
        key: given(material or part.material, key),
        "gamma_M": gamma_M(beam, part),
    }
    if key == "f_ck" and _damp_lvl(beam, part.material):
        inputs[key] = _DAMP_LVL.worked(f_ck1=inputs[key])
    k_h = _size_factor(beam, part, key) if key in ("f_mk", "f_tk") else None
    k_sys = _system_factor(beam, part) if key in ("f_mk", "f_tk") else None
    if beam.unburnt:
        return _in_fire(beam, part, key, inputs[key], k_mod, k_h, k_sys)
    factors = {"k_mod": k_mod} | {n: k for n, k in (("k_h", k_h), ("k_sys", k_sys)) if k}
    equation = f"{key[:-1]}d = {' * '.join(factors)} * {key} / gamma_M"
    return Formula(equation, "MPa", "EN 1995-1-1 2.4.1").worked(**factors, **inputs)


def _in_fire(
    beam: Beam,
    part: Part,
    key: str,
    f_k: Worked | float,
    k_mod: Worked | Value,
    k_h: Worked | None,
    k_sys: Worked | None,
) -> Worked:
    """A section gains nothing by burning down to a small size, and k_sys is for bending alone."""
    k_fi = en1995_fire.K_FI[beam.unburnt[beam.part_index(part.name)].product]
    if beam.fire and beam.fire.k_fi is not None:
        k_fi = Worked("k_fi", beam.fire.k_fi, "", "fire.k_fi")
    k_h = k_h if k_h and (k_h.source == Source.GIVEN or agreed(k_h.value < 1)) else None
    k_sys = k_sys if key == "f_mk" else None
    return en1995_fire.strength(key, k_modfi=k_mod, k_fi=k_fi, k_h=k_h, k_sys=k_sys, **{key: f_k})


def _system_factor(beam: Beam, part: Part) -> Worked | None:
    if part.product != "clt":
        return None
    if beam.design.k_sys is not None:
        return setting(beam, "k_sys")
    boards = part.shape.width // clt.WIDEST_BOARD
    return clt.k_sys.worked(n=boards) if agreed(boards > 1) else None


def _damp_lvl(beam: Beam, timber: Material) -> bool:
    """An LVL grade's strength in compression is that in service class 1."""
    graded = timber.value("product") == "lvl" and "f_ck" not in timber.stated
    return graded and beam.design.service_class > 1


def _size_factor(beam: Beam, part: Part, key: str) -> Worked | None:
    if beam.design.k_h is not None:
        return setting(beam, "k_h")
    material, glued = part.material, any(joint.rigid for joint in beam.connections)
    # Layers that are glued together are one member.
    layers = [p for p in beam.parts if p is part or (glued and p.material.kind == "timber")]
    depth, product = sum(layer.shape.height for layer in layers), part.product
    if product == "lvl":
        s = material.value("size_exponent")
        s = s if np.any(s) else Worked("s", LVL_EXPONENT, source=Source.OWN)
        if key == "f_tk":
            return en1995.k_length_lvl.worked(l=beam.length, s=s)
        on_edge = material.veneers == "upright" or (
            not material.veneers and agreed(depth > part.shape.width)
        )
        on_edge = on_edge and part.outline is None
        return (en1995.k_h_lvl if on_edge else en1995.k_h_lvl_flat).worked(h=depth, s=s)
    dense = product == "solid" and agreed(otherwise(material.value("density_k"), 0) > 700)
    if part.outline is not None or dense or product == "clt":
        return None
    size = depth if key == "f_mk" else highest(depth, part.shape.width)
    return (en1995.k_h_glulam if product == "glulam" else en1995.k_h_solid).worked(h=size)


def lightweight_advice(material: Material) -> str:
    return (
        f'material "{material.name}" is too light for the rules of normal concrete: give it an LC '
        "grade, such as LC25/28, and density_dry"
    )


def _concrete_inputs(material: Material) -> dict[str, Worked | float]:
    if agreed(material.too_light):
        raise LacksDataError(lightweight_advice(material))
    found: dict[str, Worked | float] = {"f_ck": given(material, "f_ck")}
    if material.density_dry is not None:
        found["eta_1"] = tension_factor.worked(rho=material.density_dry)
    return found


def _concrete_code(material: Material) -> ModuleType:
    return en1992 if material.density_dry is None else en1992_lightweight


def concrete(beam: Beam, part: Part) -> Worked:
    factors = {key: setting(beam, key) for key in ("alpha_cc", "alpha_lcc", "gamma_c")}
    formula: Formula = _concrete_code(part.material).compressive_strength
    return formula.worked(**_concrete_inputs(part.material), **factors)


def struts(beam: Beam, part: Part, **angle: Worked) -> Worked:
    formula: Formula = _concrete_code(part.material).strut_strength
    return formula.worked(f_cd=concrete(beam, part), **_concrete_inputs(part.material), **angle)


def least_shear_strength(part: Part, d: float) -> Worked:
    formula: Formula = _concrete_code(part.material).shear_strength
    return formula.worked(d=d, **_concrete_inputs(part.material))


def concrete_shear(beam: Beam, part: Part) -> Worked:
    """V_Rd,c over the part's narrowest width, with its steel at mid-depth."""
    shape, d, gamma_c = part.shape, part.shape.height / 2, setting(beam, "gamma_c")
    levels = (share * shape.height for share in (0.05, 0.25, 0.5, 0.75))
    width = lowest(*(per_beam(shape.cut(level)[0]) for level in levels))
    v_min = least_shear_strength(part, d)
    return en1992.shear_resistance.worked(v_min=v_min, gamma_c=gamma_c, b_w=width, d=d)


def reinforcement(beam: Beam, placed: Placement) -> Worked:
    material, steel = placed.item.material, placed.item.material.kind == "steel"
    if material.kind not in ("steel", "frp"):
        raise LacksDataError(f"there is no rule for reinforcement of {material.kind}")
    by_default = steel and is_cast_in(beam, placed) and material.value("f_tk") is None
    f_tk = setting(beam, "f_yk", "MPa") if by_default else given(material, "f_tk")
    factor = setting(beam, "gamma_s" if steel else "gamma_frp")
    formula = Formula("f_td = f_tk / gamma", "MPa", source=Source.MEMORY if steel else Source.OWN)
    return formula.worked(f_tk=f_tk, gamma=factor)


def sustained(beam: Beam, placed: Placement) -> Worked:
    """Against creep rupture of carbon, by a guide for concrete. Service class 3 is outdoors."""
    clause, outdoors = "CNR-DT 200/2004", beam.design.service_class == 3
    rule = Formula("k_sus = 0.8 * eta_a", "", clause).recalled("design.sustained_share")
    share = unless_given(beam, rule.worked(eta_a=0.85 if outdoors else 0.95))
    formula = Formula("f_lim = k_sus * f_tk", "MPa", clause)
    return formula.worked(k_sus=share, f_tk=given(placed.item.material, "f_tk"))


def bond_strength(beam: Beam, placed: Placement) -> float:
    """The timber beside the glue is taken to shear off first, unless the glue is weaker."""
    host, glue = beam.parts[placed.part].material, placed.item.glue
    if beam.design.bond_strength is not None:
        return beam.design.bond_strength
    if host.kind != "timber":
        raise LacksDataError(f"give design.bond_strength for a bond to {host.kind}")
    return lowest(given(host, "f_vk"), otherwise(glue.value("f_vk") if glue else None, math.inf))


def bond(beam: Beam, placed: Placement, k_mod: Worked | Value) -> Worked:
    f_bk, factor = bond_strength(beam, placed), gamma_M(beam, beam.parts[placed.part])
    formula = Formula("f_bd = k_mod * f_bk / gamma_M", "MPa", source=Source.OWN)
    return formula.worked(k_mod=k_mod, f_bk=f_bk, gamma_M=factor)


def anchorage(beam: Beam, placed: Placement, k_mod: Worked | Value) -> Worked:
    f_bk, factor = bond_strength(beam, placed), gamma_M(beam, beam.parts[placed.part])
    energy = setting(beam, "bond_energy", "N/mm").called("G_f")
    F_Rk = debonding_force(placed, energy=energy, strength=f_bk)
    return _RESISTANCE.worked(k_mod=k_mod, F_Rk=F_Rk, gamma_M=factor)


def of_joint(beam: Beam, F_Rk: Worked, k_mod: Worked | Value) -> Worked:
    """The design value of a connector's force, or of a shear flow."""
    found = _RESISTANCE.worked(k_mod=k_mod, F_Rk=F_Rk, gamma_M=setting(beam, "gamma_connection"))
    return replace(found, unit=F_Rk.unit)


def is_glued_timber(beam: Beam, index: int) -> bool:
    """Whether a joint is between layers of one glulam, whose glue is as strong as they are."""
    joint, kinds = beam.connections[index], {p.material.kind for p in beam.parts[index : index + 2]}
    plain = joint.rigid and not np.any(joint.gap) and joint.resistance_per_length is None
    return plain and kinds == {"timber"}


def slab_steel(beam: Beam) -> Worked:
    f_yk, gamma_s = setting(beam, "f_yk", "MPa"), setting(beam, "gamma_s")
    return en1992.design_yield.worked(f_yk=f_yk, gamma_s=gamma_s)
