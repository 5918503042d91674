"""The criteria for vibration with a whole floor's own values, and its response to a walker."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from tccfem.beam import Beam
from tccfem.beam.worked import Formula, Source, Worked, mechanics
from tccfem.design.checks import Analysis, Check
from tccfem.design.checks import vibration as criteria
from tccfem.design.checks.record import compared
from tccfem.design.checks.vibration import ACCELERATION, STIFFNESS, VELOCITY, Response, Use
from tccfem.design.codes import vibration, walking
from tccfem.design.strengths import LacksDataError, setting
from tccfem.methods import usual_by_hand
from tccfem.note import warning
from tccfem.result.floor import Spot
from tccfem.studies.assess import beam_vibration
from tccfem.studies.assess.beam_response import Strip
from tccfem.studies.floor.dynamics import Dynamics

_SPREAD = mechanics("b_F = s * w / w_1kN", "m")
_LESSER_MASS = Formula("M_star = min(M_1, mass * b_F * span / 2)", "kg", source=Source.OWN)


@dataclass(frozen=True)
class Felt:
    """A weighted root mean square by the modes, at x and y; and by the rule's formula, by hand."""

    value: float
    x: float
    y: float
    pace: float
    by_rule: float | None
    limit: float | None


@dataclass(frozen=True)
class Walking:
    """The `acceleration` in m/s² is None if no mode can resonate. The `velocity` is in m/s."""

    source: str
    rule: str
    damping: float
    modes: int
    acceleration: Felt | None
    velocity: Felt


@dataclass(eq=False)
class FloorVibration:
    """The `floor` is under its weights. A `Strip` is one beam with an even share of them."""

    floor: Beam
    judged: tuple[Strip, list[Check]] | None = None

    def checks(self, analysis: Analysis, strip: Strip) -> list[Check]:
        self._strip, self._use = strip, beam_vibration.use_of(analysis.beam)
        if strip.beam.design.rates_vibration:
            found = beam_vibration.rated(analysis, strip, self._response)
        else:
            found = self._by_2004()
        if found[0].ratio is not None:
            self.judged = strip, found
            analysis.notes += self._notes()
        return found

    @cached_property
    def _dynamics(self) -> Dynamics:
        strip = self._strip
        _ = strip.mass  # without a density, this raises the error that names it
        return Dynamics(self.floor, strip.refine, strip.gain.value if strip.gain else 1.0)

    def _frequency(self) -> Worked:
        bare = self._dynamics.modes.frequencies[0]
        found = Worked("f_1", bare, "Hz", "", Source.MECHANICS, "the floor's first mode")
        return self._strip.frequency_with_screed(found)

    def _deflection(self) -> Worked:
        found = _taken("w_1kN", self._dynamics.deflections[1], "mm/kN", "the floor's largest")
        return self._strip.deflection_with_screed(found)

    def _response(self, strip: Strip, *, austrian: bool) -> Response:
        """The Austrian mass is that of a width, as close modes add up; the other rules have k_imp."""
        aspect, w_1kN = beam_vibration.response(strip, austrian=austrian).aspect, self._deflection()
        mass = _taken(
            "M_star", self._dynamics.modal_mass, "kg", "the first mode's, with a shape of 1"
        )
        if austrian:
            width = _SPREAD.worked(s=strip.spacing, w=strip.deflection, w_1kN=w_1kN)
            plate = {"mass": strip.mass, "b_F": width, "M_1": mass.called("M_1")}
            mass = _LESSER_MASS.worked(span=strip.span, **plate)
        return Response(self._frequency(), w_1kN, mass, aspect)

    def _by_2004(self) -> list[Check]:
        strip = self._strip
        try:
            f_1, (a, b, damping) = self._frequency(), beam_vibration.limits_of_2004(strip)
        except LacksDataError as error:
            kinds = criteria.FREQUENCY, STIFFNESS, VELOCITY
            return [replace(kind, lacks=str(error)) for kind in kinds]
        words = "the sum of shape² over modal mass, of the floor's modes below 40 Hz,"
        v = _taken("v", self._dynamics.impulse_velocity, vibration.impulse_velocity.unit, words)
        return [
            criteria.reaches(f_1, setting(strip.beam, "vibration_frequency", "Hz")),
            compared(STIFFNESS, self._deflection(), a),
            compared(VELOCITY, v, vibration.velocity_limit(b, f_1, damping)),
        ]

    def _notes(self) -> Iterator[str]:
        middle, worst = self._dynamics.deflections
        yield (
            f"By the floor's model 1 kN deflects it by {worst.value:.3g} mm at y = {worst.y:.0f} mm, "
            f"the worst place between the outer beams, and by {middle.value:.3g} mm on a middle beam. "
            "The rules' widths are for the middle of a floor, and know no free edge."
        )
        if self.floor.design.transverse_stiffness or self.floor.design.screed_thickness:
            yield (
                "Across the beams the floor's model has the stiffness of its parts alone: a screed's, "
                "or design.transverse_stiffness, counts there only in the rules' formulas."
            )
        for name in ("acceleration", "velocity"):
            felt = getattr(self.walking, name)
            if felt and felt.limit and felt.value > felt.limit:
                yield warning(
                    f"by the floor's modes a walker's {name} is {felt.value / felt.limit:.2f} times "
                    "its limit. The verdict goes by the rules' formula, and does not include that."
                )

    @cached_property
    def walking(self) -> Walking | None:
        if self.judged is None:
            return None
        (strip, lines), dynamics = self.judged, self._dynamics
        design, use = strip.beam.design, self._use
        austrian = design.floor_rules == "austrian"
        damping = criteria.damping_ratio(design, use).value
        pace = criteria.walking_frequency(design, use).value
        by_rule = _estimates(strip, use, austrian=austrian)
        limits = {own.name: own.resistance for own in lines if design.rates_vibration}

        def felt(kind: Check, spot: Spot, at: float) -> Felt:
            return Felt(*spot, at, by_rule.get(kind.name), limits.get(kind.name))

        spot, worst_pace = dynamics.resonant(damping, pace)
        return Walking(
            walking.SOURCE,
            vibration.AUSTRIAN if austrian else vibration.DRAFT,
            damping,
            len(dynamics.frequencies),
            felt(ACCELERATION, spot, worst_pace) if spot.value else None,
            felt(VELOCITY, dynamics.transient(damping, pace), pace),
        )


def _estimates(strip: Strip, use: Use, *, austrian: bool) -> dict[str, float | None]:
    """Those that the rules ask for, of this floor. The rules of 2004 have none: the next ones do."""
    beam = strip.beam
    if beam_vibration.has_formula(beam):
        strip = Strip(beam, usual_by_hand(beam))
    try:
        by_hand = beam_vibration.response(strip, austrian=austrian)
    except LacksDataError:
        return {}
    rate = criteria.austrian if austrian else criteria.second_generation
    return {c.name: c.demand for c in rate(by_hand, beam.design, use).checks}


def _taken(symbol: str, spot: Spot, unit: str, words: str) -> Worked:
    remark = f"{words} at x = {spot.x:.0f} mm and y = {spot.y:.0f} mm"
    return Worked(symbol, spot.value, unit, "", Source.MECHANICS, remark)
