"""EN 1995-1-2:2004 and what goes with it, from second-hand sources. mm, MPa and minutes."""

from collections.abc import Sequence
from functools import partial

from tccfem.beam.worked import Formula, Input, Source, Worked

CODE = "EN 1995-1-2"
SECTION, STRENGTH, SCREWS = f"{CODE} 4.2.2", f"{CODE} 2.3", f"{CODE} 6.4"
_rule = partial(Formula, source=Source.SECOND_HAND)

# Table 3.1: beta_0 for a flat face, and beta_n where corners burn.
RATES = {"solid": (0.65, 0.8), "glued": (0.65, 0.7), "hardwood": (0.5, 0.55)}
DENSE_HARDWOOD, LIGHTEST = 450.0, 290.0  # rho_k; the second is from memory
D_0 = Worked("d_0", 7.0, "mm", SECTION, Source.SECOND_HAND)
char_depth = _rule("d_char = beta * t", "mm", f"{CODE} 3.4.2")
effective_depth = _rule(
    "d_ef = d_char + k_0 * d_0",
    "mm",
    SECTION,
    where={"k_0": _rule("k_0 = min(t / 20, 1)", "", SECTION)},
)
residual_width = _rule("b_fi = b - n_sides * d_ef", "mm", SECTION)
residual_height = _rule("h_fi = h - d_bottom - d_top", "mm", SECTION)

# Once a layer has dropped, the next 25 mm char twice as fast. Nothing drops before t_fall.
_falling = partial(
    Formula,
    clause=f"{CODE} 3.4.3, as used for CLT",
    source=Source.RECALLED,
    override="fire.fall_off",
)
_first_falls = _falling("t_fall = h_i / beta", "min")
_next_falls = _falling(
    "t_fall = t_last + min(h_i, 25) / (2 * beta) + max(h_i - 25, 0) / beta", "min"
)
_after_falling = _falling(
    "d_char = d_fallen + min(2 * beta * (t - t_fall), 25 / 2 + beta * (t - t_fall))", "mm"
)

K_MOD = Worked("k_modfi", 1.0, "", SECTION, Source.SECOND_HAND)
GAMMA_M = Worked("gamma_Mfi", 1.0, "", STRENGTH, Source.SECOND_HAND)
_k_fi = partial(Worked, "k_fi", unit="", clause=f"{CODE} Table 2.1", source=Source.SECOND_HAND)
K_FI = {
    **{name: _k_fi(k) for name, k in (("solid", 1.25), ("glulam", 1.15), ("lvl", 1.1))},
    "clt": _k_fi(1.15, source=Source.MEMORY, remark="as for glulam"),
    "shear": _k_fi(1.15, remark="for a connection in shear"),
    "axial": _k_fi(1.05, remark="for a connection that is pulled"),
    "tested": _k_fi(1.0, clause="", source=Source.OWN, remark="how it fails is not known"),
}

# Frangi and Fontana's factors on a screw with the cover x: straight lines through three points.
screw_stiffness = _rule(
    "eta_K = 0.2 * min(max((x - 0.6 * t) / (0.2 * t + 3), 0), 1)"
    " + 0.8 * min(max((x - 0.8 * t - 3) / (0.2 * t + 21), 0), 1)",
    "",
    "Frangi and Fontana",
)
screw_strength = Formula(
    "eta_F = 0.44 * min(max((x - 0.6 * t) / (0.2 * t + 5), 0), 1)"
    " + 0.56 * min(max((x - 0.8 * t - 5) / (0.2 * t + 23), 0), 1)",
    "",
    SCREWS,
).recalled("fire.strength_factor")
SCREWS_TESTED_TO = 60.0  # from memory
slip_modulus = Formula("K_fi = eta_K * K_u", "N/mm", f"{CODE} 4.3.4")
joint_resistance = _rule("F_Rdfi = eta_F * k_fi * F_Rd", "N", STRENGTH)
HEATED_DEPTH = 40.0  # behind the char line the timber is cold from here on, from memory

SLAB = "EN 1992-1-2 Table 5.8"
# By class: the thickness and the axis distance of a slab that spans one way.
SLABS = {30: (60.0, 10.0), 60: (80.0, 20.0), 90: (100.0, 30.0), 120: (120.0, 40.0)}
# That table keeps the steel below 500 °C, where it has this much of its design strength.
HOT_STEEL = Worked("k_steel", 0.7, "", "EN 1992-1-2 5.2").recalled("fire.steel_factor")
heated_steel = Formula("f_tdfi = k_steel * f_td", "MPa", source=Source.MECHANICS)
GLUE_HOLDS = Worked("eta", 1.0, "", f"{CODE} 5.2", remark="the glue holds").recalled(
    "fire.glue_holds"
)


def gamma_c(given: float | None) -> Worked:
    if given is not None:
        return Worked("gamma_cfi", given, "", "fire.gamma_c")
    return Worked("gamma_cfi", 1.0, "", "EN 1992-1-2 2.3").recalled("fire.gamma_c")


def slab_class(minutes: float) -> int | None:
    """The first class that covers the duration. None is past the table."""
    return next((own for own in SLABS if minutes <= own + 1e-9), None)


def char_depth_with_fall_off(layers: Sequence[float], beta: Worked, t: Worked) -> Worked:
    """`layers` are thicknesses from the fire inward."""
    fallen, last = 0.0, None
    for number, h_i in enumerate(layers[:-1], 1):
        falls = (_next_falls if last else _first_falls).worked(h_i=h_i, beta=beta, t_last=last)
        if falls.value >= t.value:
            break
        fallen, last = fallen + h_i, falls.called(f"t_fall{number}", f"layer {number} falls off")
    if last is None:
        return char_depth.worked(beta=beta, t=t)
    return _after_falling.worked(d_fallen=fallen, beta=beta, t=t, t_fall=last)


def strength(key: str, **inputs: Input) -> Worked:
    """The design value in fire of `key`, such as "f_mk". `inputs` has it, and the factors on it."""
    factors = {name: own for name, own in inputs.items() if own is not None}
    equation = f"{key[:-1]}d = {' * '.join(factors)} / gamma_Mfi"
    return _rule(equation, "MPa", STRENGTH).worked(gamma_Mfi=GAMMA_M, **factors)
