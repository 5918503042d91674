"""The floor criteria of EN 1995-1-1:2004, 7.3.3. This family is here since it needs the modes."""

from collections.abc import Iterator
from dataclasses import replace

from tccfem.beam import Beam, PointLoad
from tccfem.beam.loads import GRAVITY
from tccfem.design.checks import Analysis, Check
from tccfem.design.checks.scope import is_floor, is_slab
from tccfem.design.codes import vibration
from tccfem.design.loading.rules import Rules
from tccfem.design.strengths import setting
from tccfem.errors import InputError, NotApplicableError
from tccfem.fe.line.modes import natural_modes
from tccfem.layout.layout import layout_of
from tccfem.layout.mass import mass_by_a_sine, mean_mass
from tccfem.layout.section import Section, combine
from tccfem.layout.stages import plain_beam
from tccfem.methods import METHODS, run
from tccfem.result.quantity import Quantity
from tccfem.result.worked import Formula, Source, Worked, mechanics, steps
from tccfem.studies.modes import hand_stiffness, own_mass

FREQUENCY = Check(Quantity("floor_frequency"), clause="EN 1995-1-1 7.3.3(1)")
STIFFNESS = Check(Quantity("floor_stiffness"), clause="EN 1995-1-1 Eq. (7.3)")
VELOCITY = Check(Quantity("floor_velocity"), clause="EN 1995-1-1 Eq. (7.4)")


def checks(analysis: Analysis) -> Iterator[Check]:
    beam, design = analysis.beam, analysis.beam.design
    if not is_floor(beam):
        return
    floor, solver = _vibrating(analysis.loaded.loading.rules), analysis.loaded.solver
    frequency, stiffness, velocity = floor_vibration(floor, solver.model, solver.refine)
    if design.floor_width is None:
        velocity = _for_any_width(floor, velocity)
    if frequency.ratio is not None:
        analysis.notes.append(
            f"The floor vibrates uncracked, with K_ser and a mean mass of {mean_mass(floor):.4g} "
            "kg/m. One beam carries all of the 1 kN."
        )
    if (frequency.ratio or 0) > 1:
        analysis.notes.append(
            f"Below {design.vibration_frequency:g} Hz EN 1995-1-1 asks for a special investigation. "
            "If you make one, or this is no floor, set design.vibration = false."
        )
    for own in (frequency, stiffness, velocity):
        lacks = own.lacks and f"{own.lacks}; if this is no floor, set design.vibration = false"
        yield from analysis.at_all_times(replace(own, lacks=lacks))


def _vibrating(rules: Rules) -> Beam:
    """The finished beam under its weights: the permanent loads that press down.

    A slab stands for the spacing, and one beam's width for the floor's, if they are not given.
    """
    beam, slab = rules.beam, rules.beam.parts[0]
    spacing = beam.spacing or (slab.shape.width if is_slab(slab) else None)
    weights = [own for own in rules.loads if not own.imposed and own.force(beam.length) > 0]
    # The mass of the loads that the checks add also comes on top of an added mass.
    added = sum(own.force(beam.length) for own in rules.added if not own.imposed)
    return replace(
        plain_beam(beam, [load for action in weights for load in action.loads]),
        spacing=spacing,
        added_mass=beam.added_mass and beam.added_mass + 1e3 * added / beam.length / GRAVITY,
        design=replace(beam.design, floor_width=beam.design.floor_width or spacing),
    )


def _for_any_width(floor: Beam, narrowest: Check) -> Check:
    """n_40 and the mass both grow with the width, so without its 200 kg Eq. (7.6) only falls."""
    if (limit := narrowest.resistance) is None:
        return narrowest
    equation = f"v_any = v * (1 + {vibration.STANDING_MASS:g} / m)"
    bound = Formula(equation, narrowest.unit, source=Source.OWN)
    working = narrowest.working  # type: ignore[attr-defined]  # mypy does not see an InitVar
    most = bound.worked(v=working[-1], m=_span(floor) * mean_mass(floor))
    if most.value > limit:
        return replace(VELOCITY, lacks="needs design.floor_width")
    return replace(narrowest, demand=most.value, ratio=most.value / limit, working=(*working, most))


def floor_vibration(beam: Beam, model: str = "fe1d", refine: int = 1) -> list[Check]:
    """The frequency, stiffness and velocity criteria, by a hand method or by beam elements.

    The beam's loads are the weights that vibrate with it; see `beam.mass`.
    """
    by_hand = not METHODS[model].by_elements
    try:
        stiffness = hand_stiffness(beam, model) if by_hand else 0.0
    except NotApplicableError as error:
        return [replace(each, lacks=str(error)) for each in (FREQUENCY, STIFFNESS, VELOCITY)]
    if by_hand:
        give = mechanics("w = 1000 * L**3 / (48 * EI)", "mm/kN").worked(L=beam.length, EI=stiffness)
    else:
        give = Worked("w", 1e3 * _largest_flexibility(beam, refine), "mm/kN", "", Source.MECHANICS)
    static = _judged(STIFFNESS, give, setting(beam, "vibration_a", "mm/kN"))
    try:
        own_mass(beam)
    except InputError as error:
        lacking = f"needs {error.key}"
        return [replace(FREQUENCY, lacks=lacking), static, replace(VELOCITY, lacks=lacking)]

    if by_hand:
        f_1 = vibration.fundamental_frequency.worked(
            span=beam.length / 1e3, EI=stiffness / 1e6, mass=mass_by_a_sine(beam)
        )
    else:
        first = natural_modes(beam, 1, shear=True, smeared=False, refine=refine)[0][0]
        f_1 = Worked("f_1", first, "Hz", source=Source.MECHANICS)
    # Here the limit is what is demanded, and the floor's own value must reach it.
    least = setting(beam, "vibration_frequency", "Hz")
    frequency = replace(_judged(FREQUENCY, least, f_1), working=steps(least, f_1))
    return [frequency, static, _velocity(beam, f_1)]


def _span(beam: Beam) -> float:
    """The span of Eqs. (7.6) and (7.7), in m: the longest, or a cantilever's whole length."""
    return float(layout_of(beam).supports.lengths(overhangs=0).max() or beam.length) / 1e3


def _stiffness_across(beam: Beam) -> float:
    """EI per width of a topping and of the cross layers of a panel, each part by itself."""
    top, found = beam.parts[0], 0.0
    if top.material.kind == "concrete" and top.height and len(beam.parts) > 1:
        found = top.material.elastic.E * top.height**3 / 12
    for part in (p for p in beam.parts if p.crossed and p.shape.width >= top.shape.width):
        crossing = combine(Section.of(layer.shape) for layer in part.layup if layer.across)
        found += part.material.elastic.E * float(crossing.inertia) / part.shape.width
    return found


def _velocity(beam: Beam, f_1: Worked) -> Check:
    design = beam.design
    across = design.transverse_stiffness or _stiffness_across(beam)
    if not (beam.spacing and design.floor_width and across):
        keys = ("beam.spacing", "design.floor_width", "design.transverse_stiffness")
        given = zip(keys, (beam.spacing, design.floor_width, across), strict=True)
        return replace(VELOCITY, lacks=f"needs {' and '.join(k for k, own in given if not own)}")
    span = _span(beam)
    width, mass = design.floor_width / 1e3, mean_mass(beam) / (beam.spacing / 1e3)
    # The stiffness that Eq. (7.5) needs to give this frequency.
    along = (f_1.value / vibration.fundamental_frequency(span=span, EI=1.0, mass=mass)) ** 2
    floor: dict[str, Worked | float] = {"f_1": f_1, "span": span, "width": width, "mass": mass}
    n_40 = vibration.modes_below_40.worked(EI_l=along, EI_b=across / 1e3, **floor)
    v = vibration.impulse_velocity.worked(n_40=n_40, **floor)
    limit = vibration.velocity_limit.worked(b=design.vibration_b, f_1=f_1, damping=design.damping)
    return _judged(VELOCITY, v, limit)


def _largest_flexibility(beam: Beam, refine: int) -> float:
    """The largest deflection under a unit load anywhere, in mm/N.

    By reciprocity, moving the load to where the beam deflects most can only raise the deflection.
    """
    supports, largest = beam.support_x, 0.0
    tips = [end for end in (0.0, beam.length) if abs(supports - end).min() > 1e-6 * beam.length]
    for x in (*tips, *(supports[1:] + supports[:-1]) / 2):
        for _ in range(4):
            loaded = plain_beam(beam, [PointLoad(value=1.0, at=float(x))])
            deflection, worst = run(loaded, "fe1d", refine=refine).deflection.maximum()
            largest = max(largest, deflection)
            if abs(worst - x) < 1e-3 * beam.length:
                break
            x = worst
    return largest


def _judged(kind: Check, demand: Worked, limit: Worked) -> Check:
    found = replace(kind, demand=demand.value, resistance=limit.value, unit=demand.unit)
    return replace(found, ratio=demand.value / limit.value, working=steps(limit, demand))
