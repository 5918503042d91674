"""CEN/TS 19103:2021, from second-hand sources: docs/design/index.md says which. N, mm and MPa."""

from functools import partial

from tccfem.beam.values import require
from tccfem.beam.worked import Formula, Source, Worked

MIDLIFE, FINAL = "3-7 years", "final"
# psi = a - b gamma^c, by time, creep coefficient and k_def.
PSI_CONCRETE = {
    MIDLIFE: {
        (3.5, 0.6): (2.5, 1.0, 1.1),
        (3.5, 0.8): (2.2, 0.8, 1.2),
        (2.5, 0.6): (1.9, 0.6, 1.1),
        (2.5, 0.8): (1.7, 0.5, 1.1),
    },
    FINAL: {
        (3.5, 0.6): (2.6, 0.8, 2.0),
        (3.5, 0.8): (2.3, 0.5, 2.6),
        (2.5, 0.6): (2.0, 0.5, 1.9),
        (2.5, 0.8): (1.8, 0.3, 2.5),
    },
}
PSI_TIMBER = {MIDLIFE: 0.5, FINAL: 1.0}
PSI_CONNECTION = {MIDLIFE: 0.65, FINAL: 1.0}
SHRINKAGE_SHARE = {MIDLIFE: 0.6, FINAL: 0.9}
GAMMA_SHRINKAGE = 1.35
# Its scope, from memory: mm, mm and f_ck.
THICKEST_SLAB, THICKEST_INTERLAYER, STRONGEST_CONCRETE = 300.0, 50.0, 60.0
NOTCH_CONCRETE, NOTCH_TIMBER = 20.0, 24.0  # the least f_ck and f_mk for its notches, from memory

NOTCH = "CEN/TS 19103 10.3.4"
notch_rule = partial(Formula, clause=NOTCH, source=Source.SECOND_HAND)
# A notch is h_n deep and l_n long. It has the timber l_v in front, and the pitch s to the next.
notch_clearance = notch_rule("l_vmin = k_lv * h_n", "mm")
CLEARANCE = Worked("k_lv", 12.5, "", NOTCH).recalled("design.notch_clearance")
UPLIFT = Worked("k_t", 0.1, "", NOTCH).recalled("design.notch_uplift")
notch_strut_angle = notch_rule("theta = max(arctan(0.5 * (h_c + h_n) / s), arctan(h_n / l_n))")
# It holds the slab down.
notch_tie = notch_rule("F_t = max(tan(theta), k_t) * F_v", "N", where={"k_t": UPLIFT.value})
NOTCH_MODES = {
    "concrete_crushing": notch_rule("F_Rd = f_cd * h_n * b_n", "N"),
    "concrete_shear": notch_rule("F_Rd = v_Rd * l_n * b_n", "N"),
    "timber_crushing": notch_rule("F_Rd = f_cd * h_n * b_n", "N"),
    "timber_shear": notch_rule("F_Rd = k_cr * f_vd * min(l_v, 8 * h_n) * b_n", "N"),
}


def psi_concrete(time: str, *, phi: float, k_def: float, gamma: float) -> float:
    """The factor on the concrete's creep coefficient, interpolated within the table."""
    for key, value, low, high in (("creep_coefficient", phi, 2.5, 3.5), ("k_def", k_def, 0.6, 0.8)):
        problem = (
            f"is outside the table of CEN/TS 19103, which runs from {low} to {high}: set a "
            'value within it in place of the one given or derived, or use rules = "en1995"'
        )
        require((value >= low) & (value <= high), problem, f"design.{key}", value)
    return psi_by_table(time, phi=phi, k_def=k_def, gamma=gamma).value


def psi_by_table(time: str, *, phi: float, k_def: float, gamma: Worked | float) -> Worked:
    inputs, terms = dict[str, Worked | float](gamma_0=gamma), []
    for n, ((row_phi, row_k_def), (a, b, c)) in enumerate(PSI_CONCRETE[time].items(), 1):
        inputs[f"w_{n}"] = (1 - abs(phi - row_phi)) * (1 - abs(k_def - row_k_def) / 0.2)
        terms.append(f"w_{n} * ({a} - {b} * gamma_0**{c})")
    table = Formula(f"psi = {' + '.join(terms)}", "", "CEN/TS 19103 Table 7.1", Source.SECOND_HAND)
    return table.worked(**inputs).called("psi", "each w is a row's weight in the interpolation")
