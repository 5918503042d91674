"""The three floor criteria of EN 1995-1-1:2004, 7.3.3, by hand and by elements."""

from dataclasses import dataclass, replace

from tccfem.beam import Beam, PointLoad
from tccfem.design.codes import vibration
from tccfem.design.strengths import setting
from tccfem.errors import InputError, NotApplicableError
from tccfem.fe.line.modes import natural_modes
from tccfem.layout.layout import layout_of
from tccfem.layout.mass import mass_by_a_sine, mean_mass
from tccfem.layout.stages import plain_beam
from tccfem.methods import METHODS, run
from tccfem.result.worked import Source, Worked, mechanics, steps
from tccfem.studies.modes import hand_stiffness, own_mass


@dataclass(frozen=True)
class Criterion:
    """`ratio` is over 1 if it fails. For one that could not be made it is None, and `note` says why.

    The frequency must reach its limit; the others must stay below theirs.
    """

    name: str
    unit: str
    clause: str
    value: float | None = None
    limit: float | None = None
    ratio: float | None = None
    note: str = ""
    working: tuple[Worked, ...] = ()  # it ends with the value


FREQUENCY = Criterion("floor_frequency", "Hz", "EN 1995-1-1 7.3.3(1)")
STIFFNESS = Criterion("floor_stiffness", "mm/kN", "EN 1995-1-1 Eq. (7.3)")
VELOCITY = Criterion("floor_velocity", "m/(N s²)", "EN 1995-1-1 Eq. (7.4)")


def floor_vibration(beam: Beam, model: str = "fe1d", refine: int = 1) -> list[Criterion]:
    """The frequency, stiffness and velocity criteria, by a hand method or by beam elements.

    The beam's loads are the weights that vibrate with it; see `beam.mass`.
    """
    by_hand = not METHODS[model].by_elements
    try:
        stiffness = hand_stiffness(beam, model) if by_hand else 0.0
    except NotApplicableError as error:
        return [replace(each, note=str(error)) for each in (FREQUENCY, STIFFNESS, VELOCITY)]
    if by_hand:
        give = mechanics("w = 1000 * L**3 / (48 * EI)", "mm/kN").worked(L=beam.length, EI=stiffness)
    else:
        give = Worked("w", 1e3 * _largest_flexibility(beam, refine), "mm/kN", "", Source.MECHANICS)
    most, note = setting(beam, "vibration_a", "mm/kN"), "one beam carries all of the load"
    static = _judged(STIFFNESS, give, most, give.value / most.value, note)
    try:
        own_mass(beam)
    except InputError as error:
        lacking = f"needs {error.key}"
        return [replace(FREQUENCY, note=lacking), static, replace(VELOCITY, note=lacking)]

    if by_hand:
        f_1 = vibration.fundamental_frequency.worked(
            span=beam.length / 1e3, EI=stiffness / 1e6, mass=mass_by_a_sine(beam)
        )
    else:
        first = natural_modes(beam, 1, shear=True, smeared=False, refine=refine)[0][0]
        f_1 = Worked("f_1", first, "Hz", source=Source.MECHANICS)
    least, mass = setting(beam, "vibration_frequency", "Hz"), mean_mass(beam)
    note = f"with a mean mass of {mass:.4g} kg/m"
    frequency = _judged(FREQUENCY, f_1, least, least.value / f_1.value, note)
    return [frequency, static, _velocity(beam, f_1, mass)]


def floor_span(beam: Beam) -> float:
    """The span of Eqs. (7.6) and (7.7), in m: the longest, or a cantilever's whole length."""
    return float(layout_of(beam).supports.lengths(overhangs=0).max() or beam.length) / 1e3


def _velocity(beam: Beam, f_1: Worked, mass: float) -> Criterion:
    design, top = beam.design, beam.parts[0]
    across = design.transverse_stiffness
    if across is None and top.material.kind == "concrete" and top.height and len(beam.parts) > 1:
        across = top.material.elastic.E * top.height**3 / 12
    if not (beam.spacing and design.floor_width and across):
        needed = {
            "beam.spacing": beam.spacing,
            "design.floor_width": design.floor_width,
            "design.transverse_stiffness": across,
        }
        return replace(VELOCITY, note=f"needs {' and '.join(k for k in needed if not needed[k])}")
    span = floor_span(beam)
    width, mass = design.floor_width / 1e3, mass / (beam.spacing / 1e3)
    # The stiffness that Eq. (7.5) needs to give this frequency.
    along = (f_1.value / vibration.fundamental_frequency(span=span, EI=1.0, mass=mass)) ** 2
    floor: dict[str, Worked | float] = {"f_1": f_1, "span": span, "width": width, "mass": mass}
    n_40 = vibration.modes_below_40.worked(EI_l=along, EI_b=across / 1e3, **floor)
    v = vibration.impulse_velocity.worked(n_40=n_40, **floor)
    limit = vibration.velocity_limit.worked(b=design.vibration_b, f_1=f_1, damping=design.damping)
    return _judged(VELOCITY, v, limit, v.value / limit.value, f"with n_40 = {n_40.value:.3g}")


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


def _judged(kind: Criterion, value: Worked, limit: Worked, ratio: float, note: str) -> Criterion:
    kind = replace(kind, working=steps(limit, value))
    return replace(kind, value=value.value, limit=limit.value, ratio=ratio, note=note)
