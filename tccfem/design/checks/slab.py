"""The slab's own span between the beams, as a simply supported strip.

Without a mesh in the case, the mesh that it needs is a requirement, and the checks are made with it.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tccfem.beam import Beam, Design
from tccfem.beam.along import per_beam
from tccfem.beam.rows import agreed
from tccfem.beam.values import either, lowest, otherwise, require
from tccfem.beam.worked import Formula, Source, Worked, largest, mechanics
from tccfem.design import strengths
from tccfem.design.analysis.cracking import mean_tensile_strength
from tccfem.design.checks.analysis import Analysis
from tccfem.design.checks.concrete import flange_thickness
from tccfem.design.checks.record import Check, compared
from tccfem.design.codes import en1992_slabs as rules
from tccfem.design.loading.slab_loads import PointCase, slab_loads
from tccfem.design.strengths import LacksDataError, setting
from tccfem.design.widths import has_flange
from tccfem.layout.fill import cast_width
from tccfem.result.quantity import Quantity

EACH_WAY = "each way, to span between the beams"
_CLAUSES = {"slab_bending": "6.1", "slab_shear": "6.2.2", "slab_punching": "6.4.4"}
_ROUNDED = Formula("a_s = 10 * ceil(a / 10)", "mm²/m", source=Source.OWN)
_NO_FLANGE_STEEL = Worked(
    "a_sf",
    0.0,
    "mm²/m",
    "EN 1992-1-1 6.2.4(6)",
    Source.MEMORY,
    "the flange's shear is under 0.4 f_ctd",
)
_SHEAR = Formula("V_Rd = v_Rdc * d", "N/mm", "EN 1992-1-1 Eq. (6.2)")
_LEAST = Formula("a_sreq = max(a_smin, a_sf, a_sf / 2 + a_sm)", "mm²/m", "EN 1992-1-1 6.2.4(5)")


class FromFloor(NamedTuple):
    """The largest moments across the beams and the shear, by a floor's model; and its point loads."""

    sagging: Worked
    hogging: Worked
    shear: Worked
    points: list[PointCase]


def on_a_panel(beam: Beam) -> bool:
    """Whether CLT lies right under all of the slab, from beam to beam."""
    if len(beam.parts) < 2 or not beam.parts[1].crossed:
        return False
    slab, panel = beam.parts[:2]
    closed = otherwise(panel.whole_width, panel.shape.width) >= 0.995 * cast_width(beam)
    return agreed(closed & (panel.shape.width >= slab.shape.width))


def web_width(beam: Beam) -> float:
    """That of the narrowest top of a part under the slab."""
    return lowest(*(per_beam(p.shape.cut(0.999 * p.shape.height)[0]) for p in beam.parts[1:]))


def spans_across(beam: Beam) -> bool:
    slab = has_flange(beam) and beam.design.slab_across and not on_a_panel(beam)
    return slab and agreed(cast_width(beam) > web_width(beam))


def checks(analysis: Analysis, on_floor: Callable[[], FromFloor] | None = None) -> Iterator[Check]:
    """These come after the concrete's, which find the steel for the flange's shear."""
    beam, name = analysis.beam, analysis.beam.parts[0].name
    if not spans_across(beam):
        return
    try:
        found = list(_judged(analysis, on_floor() if on_floor else None))
    except LacksDataError as error:
        found = [replace(_kind(kind, name), lacks=str(error)) for kind in _CLAUSES]
    for check in found:
        yield from analysis.at_all_times(check)


def _kind(kind: str, name: str) -> Check:
    return Check(
        Quantity(kind, name), clause=f"EN 1992-1-1 {_CLAUSES[kind.replace('hogging', 'bending')]}"
    )


def _judged(analysis: Analysis, floor: FromFloor | None) -> Iterator[Check]:
    """On a floor the strip's own values still count, where they are the larger."""
    beam, design, slab = analysis.beam, analysis.beam.design, analysis.beam.parts[0]
    h, l_n = flange_thickness(slab), cast_width(beam) - web_width(beam)
    d = mesh_depth(design, h)
    require(d < h, f"must lie within the slab's {np.min(h):g} mm", "design.slab_mesh_depth", d)
    span = rules.strip_span.worked(l_n=l_n, h=h, b_w=web_width(beam))
    p_d, points = slab_loads(analysis.loaded.loading.rules, span.value / 2)
    moments = [rules.point_moment.worked(l=span, h=h, Q_d=Q, g_d=g, c=c) for Q, g, c, *_ in points]
    m_Ed = largest([rules.spread_moment.worked(p_d=p_d, l=span), *moments])
    V_Ed = mechanics("V_Ed = p_d * l_n / 2", "N/mm").worked(p_d=p_d, l_n=l_n)
    data, above = _section(beam, d), _section(beam, h - d) if floor else {}
    # On a floor the largest shear may lie where the slab hogs.
    sheared = above if floor and h - d < d else data
    analysis.remark(lambda: _note(beam, span.value, d, points))
    if floor:
        m_Ed = largest([m_Ed, floor.sagging])
        V_Ed = largest([V_Ed, floor.shear.called("V_Ed")])
        points = [*points, *floor.points]

    a_sm = rules.bending_steel.worked(m_Ed=m_Ed, **data)
    if floor:
        a_sm = largest([a_sm, rules.bending_steel.worked(m_Ed=floor.hogging, **above)])
    f_ctm = mean_tensile_strength(slab.material)
    a_sf = analysis.flange_steel.get(slab.name, _NO_FLANGE_STEEL)
    a_smin = rules.least_mesh.worked(f_ctm=f_ctm, h=h, **data)
    least = _LEAST.worked(a_smin=a_smin, a_sf=a_sf, a_sm=a_sm)
    if design.slab_mesh is None:
        enough = _with_steel_for_shear(least, V_Ed, points, data)
        if sheared is not data:
            enough = _with_steel_for_shear(enough, V_Ed, [], sheared)
        a_s = _ROUNDED.worked(a=enough)
        a_s = a_s.called("a_s", "the mesh that is required")
        analysis.steel[slab.name, EACH_WAY] = a_s.value
    else:
        a_s = setting(beam, "slab_mesh", "mm²/m").called("a_s")
        name, clause = Quantity("slab_mesh", slab.name), "EN 1992-1-1 6.2.4, 9.3.1.1"
        yield compared(Check(name, clause=clause, detailing=True), least, a_s)

    def judged(kind: str, demand: Worked, resistance: Worked) -> Check:
        own = replace(_kind(kind, slab.name), detailing=design.slab_mesh is None)
        return compared(own, demand, resistance)

    v_Rdc = rules.shear_strength.worked(a_s=a_s, **data)
    across = v_Rdc if sheared is data else rules.shear_strength.worked(a_s=a_s, **sheared)
    V_Rd = _SHEAR.worked(v_Rdc=across, d=sheared["d"])
    yield judged("slab_bending", m_Ed, rules.bending_resistance.worked(a_s=a_s, **data))
    if floor:
        resistance = rules.bending_resistance.worked(a_s=a_s, **above)
        yield judged("slab_hogging", floor.hogging, resistance)
    yield judged("slab_shear", V_Ed, V_Rd)
    punching = []
    for own in points:
        u_1, v_Rd = own.perimeter(d), strengths.struts(beam, slab)
        F_Rd = rules.punching_resistance.worked(v_Rdc=v_Rdc, u_1=u_1, v_Rd=v_Rd, c=own.c, d=d)
        punching.append(judged("slab_punching", own.Q_d, F_Rd))
    yield from [analysis.worst_piece(punching[::-1])] if punching else []


def _section(beam: Beam, d: float) -> dict[str, Worked | float]:
    slab, f_cd = beam.parts[0], strengths.concrete(beam, beam.parts[0])
    data: dict[str, Worked | float] = {"d": d, "f_ck": strengths.given(slab.material, "f_ck")}
    data |= {"f_yk": setting(beam, "f_yk", "MPa"), "gamma_c": setting(beam, "gamma_c")}
    C = 0.18 if slab.material.density_dry is None else 0.15 * slab.material.eta_1
    return data | {
        "f_yd": strengths.slab_steel(beam),
        "f_c": rules.block_stress.worked(f_cd=f_cd, **data),
        "C_k": rules.shear_factor.worked(C=C, **data),
        "v_min": strengths.least_shear_strength(slab, d),
    }


def _with_steel_for_shear(
    least: Worked, V_Ed: Worked, points: list[PointCase], data: dict[str, Worked | float]
) -> Worked:
    around = mechanics("v_Ed = Q_d / (u_1 * d)", "MPa")
    stresses = [mechanics("v_Ed = V_Ed / d", "MPa").worked(V_Ed=V_Ed, **data)]
    stresses += [around.worked(Q_d=own.Q_d, u_1=own.perimeter(data["d"]), **data) for own in points]
    v_Ed = largest(stresses)
    if np.all(enough := v_Ed.value <= rules.shear_strength(a_s=least, **data)):
        return least
    more = rules.shear_steel.worked(v_Ed=v_Ed, **data)
    return replace(more, value=either(enough, least.value, more.value)) if np.any(enough) else more


def _note(beam: Beam, span: float, d: float, points: list[PointCase]) -> str:
    text = f"Between the beams the slab spans {span:.0f} mm, with its mesh {d:g} mm below its top."
    if beam.design.slab_mesh is None:
        text += " It is checked with the mesh that is listed as needed, or give design.slab_mesh."
    forces = [own.Q_d.inputs["Q_k"] for own in points]
    if recalled := [
        f.value for f in forces if isinstance(f, Worked) and f.source is Source.RECALLED
    ]:
        text += f" Its point load is {max(recalled) / 1e3:g} kN (design.slab_point_load)."
    return f"{text} These rules are unconfirmed, from memory."


def mesh_depth(design: Design, thickness: float) -> float:
    return otherwise(design.slab_mesh_depth, thickness / 2)
