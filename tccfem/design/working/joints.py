"""The slip modulus of each joint, from its connectors."""

import math
from collections.abc import Iterator
from dataclasses import replace

from tccfem.beam import Beam, Connection, Part
from tccfem.beam.connectors.dowel import Dowel, mean_density
from tccfem.beam.connectors.notch import Notch, notch_width
from tccfem.beam.connectors.screw import AXIAL_RULES, UPRIGHT, USUAL_RULE, Screw
from tccfem.design.strengths import setting
from tccfem.design.working.following import followed
from tccfem.result.worked import Formula, Source, Worked, mechanics

_OWN = "connection.stiffness"
_LATERAL = Formula(
    "K_v = k_c * k_gap * rho_m**1.5 * d / 23", "N/mm", "EN 1995-1-1 Table 7.1, 7.1(3)", Source.PAPER
)
_ACROSS_A_GAP = Formula(
    "k_gap = min(0.7, (1 + 0.88 * gap / (4.34 * d))**-3)", "", "CEN/TS 19103 10.3.1; Gelfi"
).recalled("design.interlayer_factor")
_NOTCH = Formula("K_ser = 1500 * b_n", "N/mm", "CEN/TS 19103 10.3.3", Source.SECOND_HAND)
_SHALLOW = replace(_NOTCH, equation="K_ser = (1000 + 50 * (h_n - 20)) * b_n").recalled(_OWN)
_TOMASI = Formula(
    "K_ser = n * (K_v * sin(alpha) * (sin(alpha) - mu * cos(alpha)) "
    "+ K_ax * cos(alpha) * (cos(alpha) + mu * sin(alpha)))",
    "N/mm",
    "Tomasi, Crosatti and Piazza",
    Source.SECOND_HAND,
)
_AXIAL = {
    "ETA-11/0190": "780 * d**0.2 * l_ef**0.4",
    "ETA-12/0062": "25 * d * l_ef",
    "FprEN 1995": "160 * (rho_m / 420)**0.85 * d**0.9 * l_ef**0.6",
}


def slip_moduli(beam: Beam) -> Iterator[Worked]:
    for index, joint in enumerate(beam.connections):
        if joint.rigid:
            continue
        unit = "N/mm" if joint.stiffness is not None else "N/mm²"
        found = Worked("K_ser", joint.slip_modulus, unit)
        if joint.derived_stiffness is not None:
            found = followed(found.value, _by_type(beam, index, found))
        yield found.called("K_ser", f"of joint {index + 1}")


def _by_type(beam: Beam, index: int, given: Worked) -> Worked:
    joint, (upper, lower) = beam.connections[index], beam.parts[index : index + 2]
    kind, n = joint.kind, joint.kind.per_position
    if isinstance(kind, Notch):
        rule = _NOTCH if kind.joint.depth >= 30 else _SHALLOW
        return rule.worked(h_n=joint.depth, b_n=notch_width(joint, lower))
    if not isinstance(kind, Dowel | Screw):
        return given
    d: Worked | float = kind.joint.diameter
    if isinstance(kind, Screw):
        d = Formula("d_ef = 1.1 * d_1", "mm", "EN 1995-1-1 8.7.1").worked(d_1=kind.core)
    K_v = _lateral(beam, joint, d, upper, lower)
    if not isinstance(kind, Screw) or kind.angle == UPRIGHT:
        return mechanics("K_ser = n * K_v", "N/mm").worked(n=n, K_v=K_v)
    mu = Worked("mu", float(kind.friction), source=Source.SECOND_HAND, remark="friction")
    return _TOMASI.worked(
        n=n,
        K_v=K_v,
        K_ax=_axial(kind, upper, lower),
        alpha=math.radians(kind.angle),
        mu=mu if mu.value else mu.recalled(_OWN),
    )


def _lateral(beam: Beam, joint: Connection, d: Worked | float, upper: Part, lower: Part) -> Worked:
    timbers = [mean_density(joint, p) for p in (upper, lower) if p.material.kind == "timber"]
    rho_m: Worked | float = timbers[0]
    if timbers[1:]:
        both = Formula("rho_m = sqrt(rho_1 * rho_2)", "kg/m³", "EN 1995-1-1 Eq. (7.1)")
        rho_m = both.worked(rho_1=timbers[0], rho_2=timbers[1])
    k_gap: Worked | float = 1.0
    if joint.gap and beam.design.interlayer_factor is None:
        k_gap = _ACROSS_A_GAP.worked(gap=joint.gap, d=d)
    elif joint.gap:
        k_gap = setting(beam, "interlayer_factor").called("k_gap")
    found = _LATERAL.worked(k_c=1 if timbers[1:] else 2, k_gap=k_gap, rho_m=rho_m, d=d)
    return found.called("K_v", "of one, across its axis; k_c is 2 for concrete")


def _axial(screw: Screw, upper: Part, lower: Part) -> Worked:
    joint, name = screw.joint, screw.joint.stiffness_rule or USUAL_RULE
    rule = Formula(f"K_ax = {_AXIAL[name]}", "N/mm", name, Source.SECOND_HAND)
    rule = rule.recalled(_OWN) if "memory" in AXIAL_RULES[name][0] else rule
    below = rule.worked(d=joint.diameter, l_ef=joint.penetration, rho_m=mean_density(joint, lower))
    if upper.material.kind != "timber":
        return below.called("K_ax", "the head in the concrete counts as rigid")
    thread = float(screw.thread_above(upper))
    above = rule.worked(d=joint.diameter, l_ef=thread, rho_m=mean_density(joint, upper))
    series = mechanics("K_ax = 1 / (1 / K_ax1 + 1 / K_ax2)", "N/mm").recalled(_OWN)
    return series.worked(K_ax1=above.called("K_ax1"), K_ax2=below.called("K_ax2"))
