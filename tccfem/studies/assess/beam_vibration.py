"""The criteria for a floor's vibration, judged from one of its beams. They need its modes.

A whole floor's own values come from `studies/floor/vibration.py`, which builds on this.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace

from tccfem.beam import Beam
from tccfem.beam.design import VIBRATION_RULES
from tccfem.beam.rows import agreed
from tccfem.beam.values import require
from tccfem.beam.worked import Formula, Source, Worked, mechanics
from tccfem.design.buckling import is_slab
from tccfem.design.checks import Analysis, Check
from tccfem.design.checks import vibration as criteria
from tccfem.design.checks.analysis import Vibrating
from tccfem.design.checks.coverage import floor_categories, is_floor
from tccfem.design.checks.record import compared
from tccfem.design.checks.vibration import FREQUENCY, STIFFNESS, VELOCITY, Rating, Response, Use
from tccfem.design.codes import vibration
from tccfem.design.strengths import LacksDataError, setting
from tccfem.layout.mass import mass_by_a_sine, mean_mass
from tccfem.note import warning
from tccfem.studies.assess.beam_response import Strip, has_two_spans, vibrating

_SHARED = mechanics("w_1kN = w * s / b", "mm/kN")
_RECALLED = {
    "damping": "the damping ratio of {:g} (design.damping)",
    "k_e1": "k_e1 = {:.3g} for two spans (design.k_e1)",
    "eta": "eta = {:.3g} for joists (design.joisted)",
    "a_max": "the limit of {:g} m/s² (design.vibration_acceleration)",
}


def has_formula(beam: Beam) -> bool:
    """Whether the criteria can be worked by hand. If not, the elements stand alone."""
    one_span = beam.simply_supported and not beam.on_springs
    return one_span or (has_two_spans(beam) and beam.design.rates_vibration)


def checks(
    analysis: Analysis, whole: Callable[[Analysis, Strip], list[Check]] | None = None
) -> Iterator[Check]:
    """`whole` judges by the model of a whole floor, of which the analysis has the mean beam."""
    if not is_floor(analysis.beam):
        return
    _refuse_idle_keys(analysis.beam)
    floor, solver = vibrating(analysis.loaded.loading.rules), analysis.loaded.solver
    strip = Strip(floor, solver.model, solver.refine)
    if whole:
        found = whole(analysis, strip)
    elif floor.design.rates_vibration:
        found = rated(analysis, strip, response)
    else:
        found = _by_2004(analysis, floor)
    if found[0].ratio is not None:
        analysis.notes += () if analysis.beam.batch else _assumptions(floor, shared=bool(whole))
        analysis.notes += _annex_unheeded(floor)
    for own in found:
        lacks = own.lacks and f"{own.lacks}; if this is no floor, set design.vibration = false"
        yield from analysis.at_all_times(
            replace(own, lacks=lacks, origin=Vibrating(analysis, floor))
        )


def _refuse_idle_keys(beam: Beam) -> None:
    """A limit that was asked for and not checked must not end in a pass."""
    design = beam.design
    for key in design.idle_vibration_keys:
        users = " or ".join(f'"{name}"' for name, keys in VIBRATION_RULES.items() if key in keys)
        problem = f'is for vibration_rules = {users}, and the rules here are "{design.floor_rules}"'
        require(not design.states(key), problem, f"design.{key}")
    problem = "is for two spans on rigid pins, without overhangs"
    require(design.k_e1 is None or has_two_spans(beam), problem, "design.k_e1")


def _assumptions(floor: Beam, *, shared: bool) -> Iterator[str]:
    design = floor.design
    alone = " By the rule, one beam carries all of the 1 kN." * (
        design.floor_rules == "en1995" and not shared
    )
    mass = f"{mean_mass(floor):.4g} kg/m"
    by_a_sine = floor.simply_supported or has_formula(floor)
    if by_a_sine and (modal := f"{mass_by_a_sine(floor):.4g} kg/m") != mass:
        mass += f". For the frequency by hand it is {modal}, as mass counts most at midspan"
    yield f"The floor vibrates uncracked, with K_ser and a mean mass of {mass}.{alone}"
    if design.screed_thickness is not None:
        where = "only across the span, since it rests on springs" * floor.on_springs
        yield (
            f"The screed stiffens the floor {where or 'against vibration only'}. Its weight is not "
            "added: it must be among the permanent loads."
        )
    if design.floor_rules == "en1995_uk":
        yield (
            "Unconfirmed, from memory: the UK's limits a and b, its damping ratio, and the share of "
            '1 kN on one beam. Give vibration_a, vibration_b or damping, or vibration_rules = "en1995".'
        )


def _annex_unheeded(floor: Beam) -> Iterator[str]:
    design = floor.design
    if idle := [key for key in design.idle_vibration_keys if design.insists(key)]:
        yield warning(
            f'vibration_rules = "{design.floor_rules}" makes no use of your annex\'s {", ".join(idle)}.'
        )


def _by_2004(analysis: Analysis, floor: Beam) -> list[Check]:
    design, solver = floor.design, analysis.loaded.solver
    if design.floor_width is None:
        floor = replace(floor, design=replace(design, floor_width=floor.spacing))
    frequency, stiffness, velocity = criteria_of_2004(floor, solver.model, solver.refine)
    if design.floor_width is None:
        velocity = _for_any_width(Strip(floor, solver.model, solver.refine), velocity)
    if not analysis.beam.batch and (frequency.ratio or 0) > 1:
        analysis.notes.append(
            f"Below {design.vibration_frequency:g} Hz EN 1995-1-1 asks for a special investigation. "
            'With design.vibration_rules = "second_generation" or "austrian", such a floor is judged '
            "by its acceleration. If this is no floor, set design.vibration = false."
        )
    return [frequency, stiffness, velocity]


def _for_any_width(strip: Strip, narrowest: Check) -> Check:
    """n_40 and the mass both grow with the width, so without its 200 kg Eq. (7.6) only falls."""
    if (limit := narrowest.resistance) is None:
        return narrowest
    equation = f"v_any = v * (1 + {vibration.STANDING_MASS:g} / m)"
    bound = Formula(equation, narrowest.unit, source=Source.OWN)
    working = narrowest.working
    v = working[-1] if working else narrowest.demand  # a batch keeps no steps
    most = bound.worked(v=v, m=strip.span * strip.mean_moving)
    if agreed(most.value > limit):
        return replace(VELOCITY, lacks="needs design.floor_width")
    return replace(narrowest, demand=most.value, ratio=most.value / limit, working=(*working, most))


def criteria_of_2004(beam: Beam, model: str = "fe1d", refine: int = 1) -> list[Check]:
    """The frequency, stiffness and velocity criteria of EN 1995-1-1:2004, 7.3.3.

    The beam's loads are the weights that vibrate with it; see `beam.mass`.
    """
    strip = Strip(beam, model, refine)
    least = setting(beam, "vibration_frequency", "Hz")
    a, b, damping = limits_of_2004(strip)

    def made(kind: Check, make: Callable[[], Check]) -> Check:
        try:
            return make()
        except LacksDataError as error:
            return replace(kind, lacks=str(error))

    return [
        made(FREQUENCY, lambda: criteria.reaches(strip.frequency, least)),
        made(STIFFNESS, lambda: compared(STIFFNESS, _deflection(strip), a)),
        made(VELOCITY, lambda: _velocity(strip, b, damping)),
    ]


def limits_of_2004(strip: Strip) -> tuple[Worked, Worked, Worked]:
    """a, b and the damping ratio."""
    beam, design = strip.beam, strip.beam.design
    a = setting(beam, "vibration_a", "mm/kN")
    b, damping = setting(beam, "vibration_b"), setting(beam, "damping")
    if design.floor_rules == "en1995_uk":
        if not design.insists("vibration_a"):
            long = agreed((L := 1e3 * strip.span) > vibration.UK_SHORT_SPAN)
            a = vibration.uk_long_span.worked(L=L) if long else vibration.uk_short_span
        if not design.insists("vibration_b"):
            b = vibration.uk_b.worked(a=a)
        if not design.insists("damping"):
            damping = vibration.uk_damping
    return a, b, damping


def _deflection(strip: Strip) -> Worked:
    if strip.beam.design.floor_rules != "en1995_uk":
        return strip.deflection
    try:
        spacing, across = strip.given(spacing=True, across=True)
        k_dist: Worked | float = vibration.uk_sharing.worked(EI_b=1e6 * across, s=1e3 * spacing)
    except LacksDataError:
        k_dist = 1.0
    k_amp = vibration.UK_SHEAR if strip.by_hand else 1.0  # the elements shear by themselves
    return vibration.uk_deflection.worked(k_dist=k_dist, k_amp=k_amp, w=strip.deflection)


def _velocity(strip: Strip, b: Worked, damping: Worked) -> Check:
    f_1, span = strip.frequency, strip.span
    spacing, width, _ = strip.given(spacing=True, width=True, across=True)
    per_area = mechanics("mass = m_mean / s", "kg/m²").worked(m_mean=strip.mean_moving, s=spacing)
    mass = per_area.called(
        "mass", "the mean mass, or that of the first mode if less, over the spacing"
    )
    stiffness = mechanics("EI_l = mass * (2 * f_1 * span**2 / pi)**2", "N m²/m")
    along = stiffness.worked(mass=mass, f_1=f_1, span=span).called(
        "EI_l", "what Eq. (7.5) needs for this frequency"
    )
    floor: dict[str, Worked | float] = {"f_1": f_1, "span": span, "width": width, "mass": mass}
    n_40 = vibration.modes_below_40.worked(EI_l=along, EI_b=strip.across, **floor)
    v = vibration.impulse_velocity.worked(n_40=n_40, **floor)
    limit = vibration.velocity_limit(b, f_1, damping)
    return compared(VELOCITY, v, limit)


def rated(analysis: Analysis, strip: Strip, respond: Callable[..., Response]) -> list[Check]:
    beam, design = analysis.beam, analysis.beam.design
    austrian = design.floor_rules == "austrian"
    try:
        floor = respond(strip, austrian=austrian)
    except LacksDataError as error:
        kinds = (FREQUENCY, STIFFNESS) if austrian else (FREQUENCY, STIFFNESS, VELOCITY)
        clause = vibration.AUSTRIAN if austrian else vibration.DRAFT
        return [replace(kind, clause=clause, lacks=str(error)) for kind in kinds]
    rating = (criteria.austrian if austrian else criteria.second_generation)(
        floor, design, use_of(beam)
    )
    if not beam.batch:
        reached = {"wanted": rating.wanted, "reached": rating.reached}
        analysis.vibration.append({"model": analysis.model, "rules": design.floor_rules, **reached})
        analysis.notes += _unconfirmed(rating, strip.beam)
    return rating.checks


def use_of(beam: Beam) -> Use:
    plate, joisted = any(map(is_slab, beam.parts)), beam.design.joisted
    return Use(floor_categories(beam) == {"A"}, not plate if joisted is None else joisted)


def response(strip: Strip, *, austrian: bool) -> Response:
    """The floor's, by the widths over which each set of rules spreads a step."""
    sides, width = (
        strip.beam.design.supported_sides,
        strip.given(spacing=True, width=True, across=True)[1],
    )
    f_1, along, across = strip.frequency, strip.along, strip.across
    floor: dict[str, Worked | float] = {"span": strip.span, "width": width, "mass": strip.mass}
    floor |= {"EI_l": along, "EI_b": across}
    if sides == 4 and not (
        austrian and agreed(across.value < vibration.LEAST_ACROSS * along.value)
    ):
        k_e2 = vibration.four_sides.worked(**floor)
        on_four = mechanics("f_1 = k_e2 * f_2", "Hz")
        f_1 = on_four.worked(k_e2=k_e2, f_2=f_1.called("f_2", "on two sides"))
    if austrian:
        spread = vibration.austrian_width.worked(**floor)
        modal = vibration.austrian_mass.worked(b_F=spread, **floor)
    else:
        spread = vibration.spread_width.worked(**floor)
        modal = vibration.modal_mass.worked(sides=sides, **floor)
    deflection = _SHARED.worked(w=strip.deflection, s=strip.spacing, b=spread)
    return Response(f_1, deflection, modal, vibration.aspect.worked(**floor))


def _unconfirmed(rating: Rating, floor: Beam) -> Iterator[str]:
    steps = (step for check in rating.checks for step in check.working)
    recalled = {s.symbol: s.value for s in steps if s.source is Source.RECALLED}
    for symbol in (symbol for symbol in _RECALLED if symbol in recalled):
        yield f"Unconfirmed, from memory: {_RECALLED[symbol].format(recalled[symbol])}."
    if floor.design.floor_rules == "second_generation":
        yield "The second generation's rules are those of the draft of 2023, second-hand."
        if floor.design.vibration_level is None:
            yield (
                f"Unconfirmed, from memory: level {rating.wanted} is usual for this use. Give the "
                "level that was agreed as design.vibration_level."
            )
