"""How a floor of equal beams vibrates, from one of them. Values are in m, kg, N and seconds."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from tccfem.beam import Beam, PointLoad, UniformLoad
from tccfem.beam.loads import GRAVITY
from tccfem.design.buckling import is_slab
from tccfem.design.codes import vibration
from tccfem.design.loading.rules import Rules
from tccfem.design.strengths import LacksDataError, setting
from tccfem.errors import InputError, NotApplicableError
from tccfem.fe.line.modes import natural_modes
from tccfem.layout.layout import layout_of
from tccfem.layout.mass import mass_by_a_sine, mass_per_length, mean_mass, point_masses
from tccfem.layout.section import Section, combine
from tccfem.layout.stages import bonded_section, plain_beam
from tccfem.methods import METHODS, run
from tccfem.result import Result
from tccfem.result.worked import Source, Worked, mechanics
from tccfem.studies.modes import hand_stiffness, own_mass

_SCREED = mechanics("EI_s = E_s * h_s**3 / 12e3", "N m²/m")  # from MPa and mm


def vibrating(rules: Rules) -> Beam:
    """The finished beam under its weights: the permanent loads that press down.

    A slab stands for the spacing if that is not given.
    """
    beam, slab, design = rules.beam, rules.beam.parts[0], rules.beam.design
    spacing = beam.spacing or (slab.shape.width if is_slab(slab) else None)
    pressing = [own for own in rules.loads if own.force(beam.length) > 0 and not own.temporary]
    loads = [load for action in pressing if not action.imposed for load in action.loads]
    imposed = sum(own.force(beam.length) for own in pressing if own.category in tuple("ABCDEFG"))
    more = design.vibration_imposed * imposed / beam.length
    more += design.vibration_mass * (spacing or 0.0) * GRAVITY / 1e6
    # The mass of the loads that the checks add also comes on top of an added mass.
    added = sum(own.force(beam.length) for own in rules.added if not own.imposed) / beam.length
    return replace(
        plain_beam(beam, [*loads, UniformLoad(value=more)] if more else loads),
        spacing=spacing,
        added_mass=(beam.added_mass and beam.added_mass + 1e3 * added / GRAVITY)
        + 1e3 * more / GRAVITY,
    )


@dataclass(frozen=True, eq=False)
class Strip:
    """One beam under its weights, by one model. A value that lacks its data raises LacksDataError."""

    beam: Beam
    model: str
    refine: int = 1

    @property
    def by_hand(self) -> bool:
        return not METHODS[self.model].by_elements

    @cached_property
    def span(self) -> float:
        """The longest, or a cantilever's whole length."""
        beam = self.beam
        return float(layout_of(beam).supports.lengths(overhangs=0).max() or beam.length) / 1e3

    @property
    def spacing(self) -> float:
        return self.given(spacing=True)[0]

    def given(self, **wanted: bool) -> list[float]:
        """Any of the `spacing`, the `width` and the stiffness `across`. All that lack are named."""
        beam, design = self.beam, self.beam.design
        known = {
            "spacing": ("beam.spacing", beam.spacing),
            "width": ("design.floor_width", design.floor_width),
            "across": ("design.transverse_stiffness", design.transverse_stiffness or self._across),
        }
        if lacking := [known[name][0] for name in wanted if not known[name][1]]:
            raise LacksDataError(f"needs {' and '.join(lacking)}")
        return [(known[name][1] or 0.0) / 1e3 for name in wanted]

    @cached_property
    def mass(self) -> Worked:
        """Per area, and uniform: that which counts as much in the first mode."""
        return mechanics("mass = m / s", "kg/m²").worked(m=self._line_mass, s=self.spacing)

    @cached_property
    def along(self) -> Worked:
        """EI per width, with a screed's."""
        if self._screed is None:
            return mechanics("EI_l = EI / s", "N m²/m").worked(EI=self._stiffness, s=self.spacing)
        total = mechanics("EI_l = EI / s + EI_s", "N m²/m")
        return total.worked(EI=self._stiffness, s=self.spacing, EI_s=self._screed)

    @cached_property
    def across(self) -> Worked:
        value = self.given(across=True)[0]
        if self.beam.design.transverse_stiffness:
            return Worked("EI_b", value, "N m²/m", "design.transverse_stiffness")
        remark = "the slab, cross layers and screed, each by itself"
        return Worked("EI_b", value, "N m²/m", "", Source.MECHANICS, remark)

    @cached_property
    def frequency(self) -> Worked:
        """On two supported sides."""
        mass = self._line_mass
        if not self.by_hand:
            found = Worked("f_1", self._mode[0], "Hz", "", Source.MECHANICS, "from the elements")
        else:
            simple = vibration.fundamental_frequency
            found = simple.worked(span=self.span, EI=self._stiffness, mass=mass)
            if self._k_e1:
                two = mechanics("f_1 = k_e1 * f_0", "Hz")
                found = two.worked(k_e1=self._k_e1, f_0=found.called("f_0"))
        if self._gain is None:
            return found
        stiffened = mechanics("f_1 = f_b * sqrt(k_s)", "Hz")
        return stiffened.worked(f_b=found.called("f_b", "without the screed"), k_s=self._gain)

    @cached_property
    def deflection(self) -> Worked:
        """In mm, if this beam carries all of 1 kN."""
        if self.by_hand:
            simple = mechanics("w = 1e6 * span**3 / (48 * EI)", "mm/kN")
            found = simple.worked(span=self.span, EI=self._stiffness)
        else:
            give = 1e3 * _largest_flexibility(self.beam, self.refine)
            found = Worked("w", give, "mm/kN", "", Source.MECHANICS, "from the elements")
        if self._gain is None:
            return found
        stiffened = mechanics("w = w_b / k_s", "mm/kN")
        return stiffened.worked(w_b=found.called("w_b", "without the screed"), k_s=self._gain)

    @cached_property
    def _screed(self) -> Worked | None:
        if self.beam.design.screed_thickness is None:
            return None
        h_s = setting(self.beam, "screed_thickness", "mm")
        return _SCREED.worked(E_s=setting(self.beam, "screed_modulus", "MPa"), h_s=h_s)

    @cached_property
    def _gain(self) -> Worked | None:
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
        return vibration.two_spans(float(np.diff(self.beam.support_x).min()) / 1e3 / self.span)

    @cached_property
    def _stiffness(self) -> Worked:
        """EI of the beam. Where no formula fits, the most that it can be is on the safe side."""
        beam, remark = self.beam, ""
        if self.by_hand:
            value, remark = self._by_formula() / 1e6, "from EI_ef, with K_ser"
        elif self._k_e1 or (beam.simply_supported and not beam.on_springs):
            f_0 = self._mode[0] / (self._k_e1.value if self._k_e1 else 1.0)
            unit = vibration.fundamental_frequency(span=self.span, EI=1.0, mass=self._line_mass)
            value, remark = (f_0 / unit) ** 2, "that which gives the elements' frequency"
        else:
            rigid = bonded_section(beam, layout_of(beam).plies)
            value, remark = float(rigid.inertia) / 1e6, "with rigid joints"
        return Worked("EI", value, "N m²", "", Source.MECHANICS, remark)

    def _by_formula(self) -> float:
        beam = self.beam
        try:
            if not (has_two_spans(beam) and beam.design.rates_vibration):
                return hand_stiffness(beam, self.model)
            loaded = plain_beam(beam, [UniformLoad(value=1.0)])
            stretches = run(loaded, METHODS[self.model].or_stand_in(beam).name).working
        except NotApplicableError as error:
            raise LacksDataError(str(error)) from None
        left, right = beam.support_x[np.argmax(np.diff(beam.support_x)) :][:2]
        return min(s["EI_ef"] for s in stretches if s["from"] < right - 1 and s["to"] > left + 1)

    @cached_property
    def _line_mass(self) -> float:
        beam = self.beam
        try:
            own_mass(beam)
        except InputError as error:
            raise LacksDataError(f"needs {error.key}") from None
        if beam.simply_supported:
            return mass_by_a_sine(beam)
        if self.by_hand:
            return mean_mass(beam)
        # A cantilever moves less of its mass than the formulas for a span take.
        shape, (places, masses) = self._mode[1].deflection, point_masses(beam)
        x = (np.arange(400) + 0.5) * beam.length / 400
        moved = np.mean(mass_per_length(beam, x) * shape(x) ** 2) * beam.length
        moved += masses @ shape(places) ** 2
        return min(mean_mass(beam), float(2 * moved / self.span))

    @cached_property
    def _mode(self) -> tuple[float, Result]:
        found = natural_modes(self.beam, 1, shear=True, smeared=False, refine=self.refine)
        return found[0][0], found[1][0]

    @cached_property
    def _across(self) -> float:
        """In N mm: a topping, the cross layers of a panel and a screed, each by itself."""
        beam, top = self.beam, self.beam.parts[0]
        found = 1e3 * self._screed.value if self._screed else 0.0
        if top.material.kind == "concrete" and top.height and len(beam.parts) > 1:
            found += top.material.elastic.E * top.height**3 / 12
        for part in (p for p in beam.parts if p.crossed and p.shape.width >= top.shape.width):
            crossing = combine(Section.of(layer.shape) for layer in part.layup if layer.across)
            found += part.material.elastic.E * float(crossing.inertia) / part.shape.width
        return found


def has_two_spans(beam: Beam) -> bool:
    """On rigid pins, without overhangs."""
    x = beam.support_x
    plain = len(x) == 3 and not beam.clamped.any() and not beam.on_springs
    return bool(plain and x[-1] - x[0] > beam.length * (1 - 1e-6))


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
