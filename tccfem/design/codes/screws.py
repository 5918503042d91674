"""Screws by EN 1995-1-1:2004+A1, 8.7. N, mm, MPa and kg/m³; `alpha` is to the grain, in radians."""

from functools import partial

from tccfem.beam.rows import agreed
from tccfem.beam.worked import Formula, Source, Worked, mechanics

CLAUSE = "EN 1995-1-1 8.7.2"
USUAL_DENSITY = Worked("rho_a", 350.0, "kg/m³", CLAUSE, Source.SECOND_HAND)
_rule = partial(Formula, clause=CLAUSE, source=Source.SECOND_HAND)

effective_number = _rule("n_ef = n**0.9")
least_thread = _rule("l_efmin = 6 * d", "mm")
withdrawal_strength = _rule("f_axk = 0.52 * d**-0.5 * l_ef**-0.1 * rho_k**0.8", "MPa")
_AT_AN_ANGLE = "(1.2 * cos(alpha)**2 + sin(alpha)**2)"
# Of one screw: Eq. (8.38), and Eq. (8.40a) with an approval's f_axk at the density rho_a.
withdrawal = _rule(
    f"F_axRk = f_axk * d * l_ef * k_d / {_AT_AN_ANGLE}",
    "N",
    where={"f_axk": withdrawal_strength, "k_d": _rule("k_d = min(d / 8, 1)")},
)
approved_withdrawal = _rule(
    f"F_axRk = f_axk * d * l_ef * (rho_k / rho_a)**0.8 / {_AT_AN_ANGLE}", "N"
)
both_threads = mechanics("F_axRk = min(F_ax1, F_ax2)", "N")
pulled = _rule("F_tRk = min(F_axRk, f_tensk)", "N")

# Along the joint, for the screws at one position.
inclined = _rule("F_Rk = n_ef * (cos(alpha) + mu * sin(alpha)) * F_tRk", "N")
# F_cRk is that of the screw in compression.
crossed = Formula(
    "F_Rk = n_ef * (F_tRk + F_cRk) * cos(alpha)", "N", "Kevarinmäki, from memory"
).recalled("connection.resistance")
with_rope = Formula("F_Rk = n * (F_vRk + min(F_tRk / 4, F_vRk))", "N", "EN 1995-1-1 8.2.2(2)")
as_dowels = mechanics("F_Rk = n * F_vRk", "N")
softened = Formula("F_pushed = k_pushed * F_v", "N", source=Source.OWN)
# `legs` is 2 for a crossed pair, whose screws share the force equally.
in_concrete = mechanics(
    "F_Rd = legs * n_ef * (cos(alpha) + mu * sin(alpha)) * F_pRk / gamma_c", "N"
)

steel_strength = Formula("f_uk = 4 * f_tensk / (pi * d_1**2)", "MPa", source=Source.OWN)
NAIL_UP_TO = 6.0  # the diameter up to which the rules for nails apply, by 8.7.1
nail_embedment = Formula("f_h = 0.082 * rho_k * d**-0.3", "MPa", "EN 1995-1-1 Eq. (8.15)")


def distances(d: float, alpha: float, *, upright: bool) -> dict[str, Worked]:
    """The least ones. Table 8.6 measures 7 d square to the screws, and `along` is on the joint."""
    source = Source.MEMORY if upright else Source.SECOND_HAND
    if not upright:
        table, along, end, edge = "Table 8.6", "7 * d / sin(alpha)", "10 * d", "4 * d"
    elif agreed(d <= NAIL_UP_TO):
        table, along, end, edge = "Table 8.2, from memory", "12 * d", "15 * d", "5 * d"
    else:
        table, along, end, edge = (
            "Tables 8.4, 8.6, from memory",
            "7 * d",
            "max(10 * d, 80)",
            "4 * d",
        )
    equations = {
        "along": f"a_1 = {along}",
        "across": "a_2 = 5 * d",
        "end": f"a_3 = {end}",
        "edge": f"a_4 = {edge}",
    }
    return {
        way: Formula(text, "mm", f"EN 1995-1-1 {table}", source).worked(d=d, alpha=alpha)
        for way, text in equations.items()
    }


# A screw that points at the end needs a_3 from the middle of its thread, and its tip inside.
towards_the_end = mechanics("a_3tip = max(a_3 + l_ef * cos(alpha) / 2, l_ef * cos(alpha))", "mm")
# A head must stay in the upper part, which need not run on over the bearing as the timber does.
head_inside = mechanics("a_head = (gap / sin(alpha) + l_head) * cos(alpha)", "mm")
whole_length = mechanics("l_screw = l_ef + gap / sin(alpha) + l_head", "mm")
length_that_fits = mechanics("l_fits = l_ef + a_end / cos(alpha)", "mm")
CROSSING = Worked("k_x", 1.5, "", "approvals of screws").recalled("design.crossing_distance")
crossing_distance = mechanics("a_x = k_x * d", "mm")
timber_width = mechanics("b_min = 2 * edge + (n - 1) * across + n * a_x", "mm")
