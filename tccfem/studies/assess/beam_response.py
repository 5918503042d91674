"""How a floor of equal beams vibrates, from one of them. Values are in m, kg, N and seconds."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from tccfem.beam import Beam, PointLoad, UniformLoad
from tccfem.beam.along import per_beam
from tccfem.beam.loads import GRAVITY
from tccfem.beam.rows import agreed, alone
from tccfem.beam.values import entries, entry, for_batch, lowest, row
from tccfem.beam.worked import Formula, Source, Worked, mechanics, total
from tccfem.design.buckling import is_slab
from tccfem.design.codes import vibration
from tccfem.design.loading.rules import Rules
from tccfem.design.strengths import LacksDataError, setting
from tccfem.errors import InputError, NotApplicableError
from tccfem.fe.line.modes import FOR_FREQUENCIES, TOLERANCE, Vibration
from tccfem.layout.layout import layout_of
from tccfem.layout.mass import mass_by_a_sine, mass_per_length, mean_mass, point_masses
from tccfem.layout.section import Section, combine
from tccfem.layout.stages import bonded_section, plain_beam
from tccfem.methods import METHODS, run
from tccfem.studies.modes import hand_stiffness, own_mass

# These take MPa and mm.
_SCREED = mechanics("EI_s = E_s * h_s**3 / 12e3", "N m²/m")
_SLAB = mechanics("EI_c = E * h**3 / 12e3", "N m²/m")
_CROSS_LAYERS = mechanics("EI_x = E * sum(t**3 / 12 + t * d**2) / 1e3", "N m²/m")
_RESTRAINT = Formula("k_r = max(EI_f / EI, 1)", source=Source.OWN)


def vibrating(rules: Rules) -> Beam:
    """The finished beam under its weights: the permanent loads that press down.

    A slab stands for the spacing if that is not given.
    """
    beam, slab, design = rules.beam, rules.beam.parts[0], rules.beam.design
    spacing = slab.shape.width if beam.spacing is None and is_slab(slab) else beam.spacing
    staying = (own for own in rules.loads if not own.temporary)
    pressing = [own for own in staying if agreed(own.force(beam.length) > 0)]
    loads = [load for action in pressing if not action.imposed for load in action.loads]
    imposed = sum(own.force(beam.length) for own in pressing if own.category in tuple("ABCDEFG"))
    more = design.vibration_imposed * imposed / beam.length
    if spacing is not None:
        more = more + design.vibration_mass * spacing * GRAVITY / 1e6
    # The mass of the loads that the checks add also comes on top of an added mass.
    added = sum(own.force(beam.length) for own in rules.added if not own.imposed) / beam.length
    return replace(
        plain_beam(beam, [*loads, UniformLoad(value=more)] if np.any(more) else loads),
        spacing=spacing,
        added_mass=beam.added_mass + 1e3 * (added * (beam.added_mass > 0) + more) / GRAVITY,
    )


@dataclass(frozen=True, eq=False)
class Strip:
    """A beam under its weights, or a batch, by one model.

    A value that lacks its data raises LacksDataError.
    """

    beam: Beam
    model: str
    refine: int = 1

    @property
    def by_hand(self) -> bool:
        return not METHODS[self.model].by_elements

    @cached_property
    def span(self) -> float:
        """The longest, or a cantilever's whole length."""
        longest = layout_of(self.beam).supports.lengths(overhangs=0).max(axis=-1, keepdims=True)
        return per_beam(np.where(longest > 0, longest, self.beam.length)) / 1e3

    @property
    def spacing(self) -> float:
        return self.given(spacing=True)[0]

    def given(self, **wanted: bool) -> list[float]:
        """Any of the `spacing`, the `width` and the stiffness `across`. All that lack are named."""
        beam, design = self.beam, self.beam.design
        known = {
            "spacing": ("beam.spacing", beam.spacing),
            "width": ("design.floor_width", design.floor_width),
            "across": ("design.transverse_stiffness", 1e3 * self._across.value),
        }
        values = {key: 0.0 if own is None else own for key, own in map(known.__getitem__, wanted)}
        if lacking := [key for key, own in values.items() if not agreed(own > 0)]:
            raise LacksDataError(f"needs {' and '.join(lacking)}")
        return [own / 1e3 for own in values.values()]

    @cached_property
    def mass(self) -> Worked:
        """Per area, and uniform: that which counts as much in the first mode."""
        return mechanics("mass = m / s", "kg/m²").worked(m=self._line_mass, s=self.spacing)

    @cached_property
    def along(self) -> Worked:
        """EI per width, with a screed's. Clamps stiffen a span, which then spreads a step less."""
        inputs: dict[str, Worked | float] = {"EI": self._stiffness, "s": self.spacing}
        inputs |= {"EI_s": self._screed} if self._screed else {}
        own = "EI / s + EI_s" if self._screed else "EI / s"
        if self.by_hand or self._has_formula:
            return mechanics(f"EI_l = {own}", "N m²/m").worked(**inputs)
        k_r = _RESTRAINT.worked(EI_f=self._by_frequency, EI=self._stiffness)
        k_r = k_r.called("k_r", "EI_f gives a simple span the elements' frequency")
        return mechanics(f"EI_l = k_r * ({own})", "N m²/m").worked(k_r=k_r, **inputs)

    @cached_property
    def across(self) -> Worked:
        self.given(across=True)
        return self._across

    @cached_property
    def frequency(self) -> Worked:
        """On two supported sides."""
        mass = self._line_mass
        if not self.by_hand:
            found = Worked("f_1", self.lowest, "Hz", "", Source.MECHANICS, "from the elements")
        else:
            simple = vibration.fundamental_frequency
            found = simple.worked(span=self.span, EI=self._stiffness, mass=mass)
            if self._k_e1:
                two = mechanics("f_1 = k_e1 * f_0", "Hz")
                found = two.worked(k_e1=self._k_e1, f_0=found.called("f_0"))
        return self.frequency_with_screed(found)

    def frequency_with_screed(self, found: Worked) -> Worked:
        if self.gain is None:
            return found
        stiffened = mechanics("f_1 = f_b * sqrt(k_s)", "Hz")
        return stiffened.worked(f_b=found.called("f_b", "without the screed"), k_s=self.gain)

    @cached_property
    def deflection(self) -> Worked:
        """In mm, if this beam carries all of 1 kN."""
        if self.by_hand:
            simple = mechanics("w = 1e6 * span**3 / (48 * EI)", "mm/kN")
            found = simple.worked(span=self.span, EI=self._stiffness)
        else:
            found = Worked(
                "w", self.flexibility, "mm/kN", "", Source.MECHANICS, "from the elements"
            )
        return self.deflection_with_screed(found)

    def deflection_with_screed(self, found: Worked) -> Worked:
        if self.gain is None:
            return found
        stiffened = mechanics(f"{found.symbol} = w_b / k_s", "mm/kN")
        return stiffened.worked(w_b=found.called("w_b", "without the screed"), k_s=self.gain)

    @cached_property
    def lowest(self) -> float:
        """The elements' first frequency."""
        return per_beam(self._mode.frequencies)

    @cached_property
    def flexibility(self) -> float:
        """The elements' largest deflection under 1 kN anywhere, in mm."""
        return 1e3 * _largest_flexibility(self.beam, self.refine)

    @cached_property
    def _screed(self) -> Worked | None:
        if self.beam.design.screed_thickness is None:
            return None
        h_s = setting(self.beam, "screed_thickness", "mm")
        return _SCREED.worked(E_s=setting(self.beam, "screed_modulus", "MPa"), h_s=h_s)

    @cached_property
    def gain(self) -> Worked | None:
        """A screed stiffens no spring, and the share of the springs is not known."""
        if self._screed is None or self.beam.on_springs:
            return None
        gain = mechanics("k_s = 1 + EI_s * s / EI")
        return gain.worked(EI_s=self._screed, s=self.spacing, EI=self._stiffness)

    @cached_property
    def _k_e1(self) -> Worked | None:
        if not has_two_spans(self.beam):
            return None
        if self.by_hand and self.beam.design.k_e1 is not None:
            return setting(self.beam, "k_e1")
        shorter = per_beam(np.diff(self.beam.support_x).min(axis=-1, keepdims=True))
        return vibration.two_spans(shorter / 1e3 / self.span)

    @cached_property
    def _stiffness(self) -> Worked:
        """EI of the beam. Where no formula fits, the most that it can be is on the safe side."""
        beam, remark = self.beam, ""
        if self.by_hand:
            value, remark = self._by_formula() / 1e6, "from EI_ef, with K_ser"
        elif self._has_formula:
            value, remark = self._by_frequency, "that which gives the elements' frequency"
        else:
            rigid = bonded_section(beam, layout_of(beam).plies)
            value, remark = per_beam(rigid.inertia) / 1e6, "with rigid joints"
        return Worked("EI", value, "N m²", "", Source.MECHANICS, remark)

    @property
    def _has_formula(self) -> bool:
        return bool(self._k_e1) or (self.beam.simply_supported and not self.beam.on_springs)

    @property
    def _by_frequency(self) -> float:
        f_0 = self.lowest / (self._k_e1.value if self._k_e1 else 1.0)
        unit = vibration.fundamental_frequency(span=self.span, EI=1.0, mass=self._even_mass)
        return (f_0 / unit) ** 2

    def _by_formula(self) -> float:
        beam = self.beam
        try:
            if not (has_two_spans(beam) and beam.design.rates_vibration):
                return hand_stiffness(beam, self.model)
            alone(beam)
            loaded = plain_beam(beam, [UniformLoad(value=1.0)])
            stretches = run(loaded, METHODS[self.model].or_stand_in(beam).name).working
        except NotApplicableError as error:
            raise LacksDataError(str(error)) from None
        left, right = beam.support_x[np.argmax(np.diff(beam.support_x)) :][:2]
        return min(s["EI_ef"] for s in stretches if s["from"] < right - 1 and s["to"] > left + 1)

    @cached_property
    def mean_moving(self) -> float:
        """The mean mass per length, but no more than the first mode moves: none over a support."""
        return lowest(mean_mass(self.beam), self._even_mass)

    @cached_property
    def _even_mass(self) -> float:
        """The uniform mass that counts as much in the first mode."""
        beam = self.beam
        try:
            own_mass(beam)
        except InputError as error:
            raise LacksDataError(f"needs {error.key}") from None
        if beam.simply_supported or self.by_hand:
            return mass_by_a_sine(beam)
        modal_mass, modal_length = self._modal
        return modal_mass / modal_length

    @cached_property
    def _line_mass(self) -> float:
        if self.beam.simply_supported or self.by_hand:
            return self._even_mass
        # A cantilever moves less of its mass than the formulas for a span take.
        return lowest(self.mean_moving, 2 * self._modal[0] / self.span)

    @cached_property
    def _modal(self) -> tuple[float, float]:
        """For the elements' first mode with a peak of 1: its mass, and the integral of its square."""
        beam = self.beam
        shape, (places, masses) = self._mode.solutions()[0].deflection()[0], point_masses(beam)
        x = for_batch((np.arange(400) + 0.5) * beam.length / 400, beam.batch)
        squares = shape(x) ** 2 * (beam.length / 400)
        points = masses * shape(places) ** 2 if places.size else masses
        moved = row(mass_per_length(beam, x) * squares, points).sum(axis=-1, keepdims=True)
        largest = np.reshape(shape.peak().value, moved.shape)
        length = squares.sum(axis=-1).reshape(moved.shape) / 1e3
        return per_beam(moved / largest**2), per_beam(length / largest**2)

    @cached_property
    def _mode(self) -> Vibration:
        tolerance = FOR_FREQUENCIES if self.beam.simply_supported else TOLERANCE
        return Vibration(self.beam, 1, refine=self.refine, tolerance=tolerance)

    @cached_property
    def _across(self) -> Worked:
        """As given; or a topping, a panel's cross layers and a screed, each by itself."""
        beam, top = self.beam, self.beam.parts[0]
        if (given := beam.design.transverse_stiffness) is not None:
            return Worked("EI_b", given / 1e3, "N m²/m", "design.transverse_stiffness")
        found = [self._screed] if self._screed else []
        if top.material.kind == "concrete" and top.height is not None and len(beam.parts) > 1:
            slab = _SLAB.worked(E=top.material.elastic.E, h=top.height)
            found.append(slab.called("EI_c", f"of {top.name} across the span; from MPa and mm"))
        for number, part in enumerate(beam.parts, 1):
            if part.crossed and agreed(part.shape.width >= top.shape.width):
                crossing = [own.shape for own in part.layup if own.across]
                middle = per_beam(combine(map(Section.of, crossing)).z)
                layers = _CROSS_LAYERS.worked(
                    E=part.material.elastic.E,
                    t=[own.height for own in crossing],
                    d=[own.z - middle for own in crossing],
                )
                remark = f"the cross layers of {part.name}, d from their centroid; from MPa and mm"
                found.append(layers.called(f"EI_x{number}", remark))
        return total("EI_b", found, "N m²/m")


def has_two_spans(beam: Beam) -> bool:
    """On rigid pins, without overhangs."""
    x = beam.support_x
    plain = x.shape[-1] == 3 and not beam.clamped.any() and not beam.on_springs
    return plain and agreed(entry(x, -1) - entry(x, 0) > beam.length * (1 - 1e-6))


def _largest_flexibility(beam: Beam, refine: int) -> float:
    """The largest deflection under a unit load anywhere, in mm/N.

    By reciprocity, moving the load to where the beam deflects most can only raise the deflection.
    """
    supports, length = beam.support_x, beam.length
    ends = (end + 0 * entry(supports, 0) for end in (0.0, length))
    tips = [x for x in ends if agreed((abs(supports - x) > 1e-6 * length).all(axis=-1))]
    largest = 0 * entry(supports, 0)
    for x in (*tips, *entries((supports[..., 1:] + supports[..., :-1]) / 2)):
        for _ in range(4):
            loaded = plain_beam(beam, [PointLoad(value=1.0, at=per_beam(x))])
            peak = run(loaded, "fe1d", refine=refine).deflection.maximum()
            deflection, worst = (np.reshape(own, x.shape) for own in peak)
            largest = np.maximum(largest, deflection)
            if not (moving := abs(worst - x) >= 1e-3 * length).any():
                break
            x = np.where(moving, worst, x)
    return per_beam(largest)
