"""The checks across the beams that need the floor's model, and the slab's cracks along them."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from tccfem.beam import Beam, Part
from tccfem.beam.loads import Condition
from tccfem.beam.worked import Formula, Source, Worked, mechanics
from tccfem.design import strengths
from tccfem.design.analysis.cracking import design_tensile_strength, mean_tensile_strength
from tccfem.design.checks import Analysis, Check
from tccfem.design.checks.record import compared
from tccfem.design.checks.slab import FromFloor, mesh_depth
from tccfem.design.codes import en1992_slabs
from tccfem.design.loading.combinations import SERVICE, ULTIMATE
from tccfem.design.loading.rules import Rules
from tccfem.design.loading.slab_loads import PointCase, slab_loads
from tccfem.design.strengths import LacksDataError
from tccfem.layout.floor import rib_width, spacing_of
from tccfem.note import Note, warning
from tccfem.result.quantity import Quantity
from tccfem.studies.floor.across import AROUND, HOGGING, SAGGING, SHEAR, Across, Effect, Largest
from tccfem.studies.floor.actions import FloorActions
from tccfem.studies.floor.standing import Standing, standing

STEEL_MODULUS = 200e3  # MPa: EN 1992-1-1, 3.2.7(4)
NOTICEABLE = 0.1  # of the beams' deflection
_WITH_POINT = mechanics("m_Ed = m_fl + Q_d * k_m", "Nmm/mm")
# No help is taken from the layers between them, which shear easily over so short a span.
_IN_LAYERS = Formula("sigma_md = 6 * m_Ed * t_max / sum(t**3)", "MPa", source=Source.OWN)
_ROLLING_ONE_WAY = Formula("tau_Rd = 1.5 * v_fl / h", "MPa", source=Source.OWN)
_ROLLING = Formula("tau_Rd = 1.5 * (v_fl + Q_d / (4 * (c + h))) / h", "MPa", source=Source.OWN)
_ROLLING_AT_EDGE = Formula(
    "tau_Rd = 1.5 * (v_fl + Q_d / min(4 * (c + h), (u_e + 2 * h) / 1.4)) / h",
    "MPa",
    source=Source.OWN,
)
_ROLLING_AT_CORNER = Formula(
    "tau_Rd = 1.5 * (v_fl + Q_d / min(4 * (c + h), (u_e + h) / 1.5)) / h", "MPa", source=Source.OWN
)
_ROLLING_TO_SUPPORT = Formula(
    "tau_Rd = 1.5 * (v_fl + Q_d / (c + h + 2 * a)) / h", "MPa", source=Source.OWN
)


def slab_demands(across: Across, rules: Rules, loads: FloorActions, *cracked: Across) -> FromFloor:
    """Once `cracked`, a slab must carry by bending what its twisting did."""
    points = _concentrated(rules)

    def found(effect: Effect) -> list[Largest]:
        return [own for slab in (across, *cracked) for own in slab.largest(ULTIMATE, effect)]

    def worst(effect: Effect) -> Worked:
        each = (_moment(across, own, effect, points) for own in found(effect))
        return max(each, key=lambda own: own.value)

    shear = max((own.whole for own in found(SHEAR)), key=lambda own: own.value)
    listed = [case for own in standing(loads) for case in own.cases]
    return FromFloor(worst(SAGGING), worst(HOGGING), shear, listed)


def clt_checks(across: Across, rules: Rules, loads: FloorActions, part: Part) -> Iterator[Check]:
    """Its cross layers carry the bending across the beams."""
    beam, height = rules.beam, part.shape.height
    points, t = _concentrated(rules), [own.shape.height for own in part.layup if own.across]
    bending = Check(Quantity("plate_bending", part.name), clause="EN 1995-1-1 6.1.6, across")
    rolling = Check(Quantity("plate_rolling_shear", part.name), clause="EN 1995-1-1 6.1.7, across")

    def bent() -> Iterator[Check]:
        for effect in (SAGGING, HOGGING):
            for own in across.largest(ULTIMATE, effect):
                m_Ed = _moment(across, own, effect, points)
                stress = _IN_LAYERS.worked(m_Ed=m_Ed, t_max=max(t), t=t)
                yield compared(bending, stress, _strength(beam, part, "f_mk", own))

    def sheared() -> Iterator[Check]:
        for own in across.largest(ULTIMATE, SHEAR):
            stress = _ROLLING_ONE_WAY.worked(v_fl=own.whole, h=height)
            yield compared(rolling, stress, _strength(beam, part, "f_rk", own))
        for own in across.largest(ULTIMATE, AROUND):
            listed = list(standing(loads, own.scheme))
            for stress in _around(listed, points if own.rest else [], own.whole, height):
                yield compared(rolling, stress, _strength(beam, part, "f_rk", own))

    for kind, found in ((bending, bent), (rolling, sheared)):
        try:
            yield max(found(), key=lambda check: check.ratio or 0.0)
        except LacksDataError as error:
            yield replace(kind, lacks=str(error))


def _around(
    listed: list[Standing], concentrated: list[PointCase], v_fl: Worked, h: float
) -> Iterator[Worked]:
    """The rolling shear around each load. Without beams, one near a support goes to that alone."""
    for Q_d, _, c, u_e, corner in (*(case for own in listed for case in own.cases), *concentrated):
        if u_e is None:
            yield _ROLLING.worked(v_fl=v_fl, Q_d=Q_d, c=c, h=h)
        else:
            rule = _ROLLING_AT_CORNER if corner else _ROLLING_AT_EDGE
            yield rule.worked(v_fl=v_fl, Q_d=Q_d, c=c, h=h, u_e=u_e)
    for own in (own for own in listed if not rib_width(own.floor)):
        for a, c in (pair for pair in own.supports if pair[0] > h / 2):
            yield _ROLLING_TO_SUPPORT.worked(v_fl=v_fl, Q_d=own.Q_d, c=c, h=h, a=a)


def beyond_the_beams(across: Across, analysis: Analysis, along: list[Check]) -> Iterator[Check]:
    """A beam's checks have the mean of its strip of the plate, and miss a peak in that."""
    name, more = across.floor.parts[0].name, across.unevenness - 1
    ratios = [(c.name.kind, c.ratio or 0.0) for c in along if not c.detailing]
    if more < NOTICEABLE:
        return
    uneven = f'"{name}" deflects {more:.0%} more than any beam'
    if rib_width(across.floor):
        most = max((ratio for kind, ratio in ratios if kind.startswith("deflection")), default=0.0)
        if most <= 1 < most * (1 + more):
            text = f"{uneven}, between or beside them. It may pass their limit, and is not checked."
            analysis.notes.append(warning(text))
    elif any(ratio * (1 + 2 * more) > 1 for _, ratio in ratios):  # forces vary more than that
        lacks = f"{uneven}, which is a strip's mean: give more beams, at a smaller spacing"
        yield from analysis.not_made(f"flange_width:{name}", "", lacks)


def bent_locally(across: Across, loads: FloorActions, along: list[Check]) -> Iterator[str]:
    """CLT bends along the span under a point load too, which the mean of a strip does not show.

    A plate takes about a quarter of the force as a moment, and more the way that it is stiffer.
    """
    floor, top = across.floor, across.floor.parts[0]
    ratios = [c.ratio for c in along if c.name == f"timber_bending:{top.name}" and c.ratio]
    if not (top.crossed and ratios):
        return
    per_force = top.shape.height / (8 * float(np.sqrt(np.prod(_second_moments(top)))))
    each = [
        per_force * case.Q_d.value * (1 if case.u_e is None else 2) / f_md.value
        for own in across.largest(ULTIMATE, AROUND)
        for f_md in [_strength(floor, top, "f_mk", own)]
        for load in standing(loads, own.scheme)
        for case in load.cases
        if case.c < spacing_of(floor)
    ]
    if each:
        yield Note(
            f'Under a point load "{top.name}" also bends locally along the span, which is not '
            f"checked. By an estimate, that raises its ratio in bending from {max(ratios):.2f} to "
            f"{max(ratios) + max(each):.2f}. See its local stresses in solve --model fe3d.",
            warning=bool(max(ratios) + max(each) > 1),
        )


def _second_moments(part: Part) -> tuple[float, float]:
    """Along the span and across, per width, in terms of the boards' modulus along their grain."""
    t, elastic = np.array([own.shape.height for own in part.layup]), part.material.elastic
    each = t**3 / 12 + t * (np.cumsum(t) - (t + t.sum()) / 2) ** 2
    crossing, weak = each[[own.across for own in part.layup]].sum(), elastic.E3 / elastic.E
    lengthwise = each.sum() - crossing
    return lengthwise + weak * crossing, crossing + weak * lengthwise


def _strength(beam: Beam, part: Part, key: str, own: Largest) -> Worked:
    alone = replace(beam, design=replace(beam.design, k_sys=1.0))  # few boards share a force
    return strengths.of_timber(alone, part, key, Worked("k_mod", own.scheme.k_mod))


def cracks_along(across: Across, beam: Beam) -> tuple[Callable[[Condition], float], str] | None:
    """What is left of the slab's stiffness across the beams, if it cracks, and a note on that."""
    slab = beam.parts[0]
    height, concrete = slab.shape.height, slab.material
    cracking = design_tensile_strength(beam, concrete) * height**2 / 6
    most = {state: across.cracking_moment(state) for state in (ULTIMATE, SERVICE)}
    if most[ULTIMATE] <= cracking:
        return None
    depth = mesh_depth(beam.design, height)
    depth, f_ctm = max(min(depth, height - depth), 1.0), mean_tensile_strength(concrete)
    mesh = beam.design.slab_mesh or en1992_slabs.least_mesh(
        f_ctm=f_ctm, f_yk=beam.design.f_yk, h=height
    )

    def left(creep: float) -> float:
        steel = mesh / 1e3 * STEEL_MODULUS * (1 + creep) / concrete.elastic.E
        x = np.sqrt(steel**2 + 2 * steel * depth) - steel
        return min(float((x**3 / 3 + steel * (depth - x) ** 2) / (height**3 / 12)), 1.0)

    def in_condition(condition: Condition) -> float:
        cracked = condition.ultimate or most[SERVICE] > cracking
        return left(float(condition.creep[0])) if cracked else 1.0

    given = "design.slab_mesh" if beam.design.slab_mesh else "the least; or give design.slab_mesh"
    note = (
        f'"{slab.name}" cracks along the beams: {most[ULTIMATE] / 1e3:.3g} kNm/m, from bending '
        f"across them and twisting, is past {cracking / 1e3:.3g}. "
        "So the beams are also checked with all of the slab cracked that way, "
        f"{'also in service' if most[SERVICE] > cracking else 'for strength only'}, which leaves "
        f"{left(0.0):.0%} of its stiffness across with {mesh:.0f} mm²/m of mesh ({given}). "
        "It then shares little of a load, and the worse result counts. That is "
        "cautious, since a real slab cracks only in places. "
        "The slab's own moments are the larger of both too."
    )
    return in_condition, note


def _concentrated(rules: Rules) -> list[PointCase]:
    return slab_loads(rules, spacing_of(rules.beam) / 2)[1]


def _moment(across: Across, found: Largest, effect: Effect, points: list[PointCase]) -> Worked:
    """The largest moments of the other loads and of a concentrated one add up, wherever they are."""
    each = [found.whole.called("m_Ed")]
    for Q_d, _, side, *_ in points if found.rest else ():
        each.append(
            _WITH_POINT.worked(m_fl=found.rest, Q_d=Q_d, k_m=across.per_newton(side, effect))
        )
    return max(each, key=lambda own: own.value)
