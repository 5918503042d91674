"""Stresses and flows at any one place, by the gamma method or the transformed section."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

from tccfem.analytic.gamma import annex_b
from tccfem.analytic.layers import carrying, layers
from tccfem.analytic.steps.effects import (
    LAYER_STRESS,
    STRESS,
    carrying_down_to,
    flow_formula,
    stretch_at,
)
from tccfem.analytic.steps.extended import extended_stiffness
from tccfem.analytic.steps.restraint import Restraint
from tccfem.analytic.steps.statics import Statics
from tccfem.analytic.steps.stiffness import layer_steps, stiffness
from tccfem.beam.values import Varying
from tccfem.beam.worked import Input, Worked, mechanics
from tccfem.layout.layout import layout_of
from tccfem.layout.section import Ply
from tccfem.result import Result


@dataclass(frozen=True, eq=False)
class Place:
    """The `result` is a plain beam's, under either forces or free strains.

    With `rate`, a value is its change along the beam: V stands for M.
    """

    result: Result
    statics: Statics
    x: float
    _known: dict[tuple[str, bool], Worked] = field(default_factory=dict)

    @cached_property
    def working(self) -> dict[str, float]:
        return stretch_at(self.result, self.x)

    @cached_property
    def restraint(self) -> Restraint | None:
        beam = self.result.beam
        return Restraint(beam, self.working, self.x) if layout_of(beam).strained else None

    def section_steps(self) -> Iterator[Worked]:
        beam, working = self.result.beam, self.working
        if beam.layered or len(beam.parts) > 1:
            yield from (extended_stiffness if beam.layered else stiffness)(beam, working)
            return
        for step in layer_steps(beam, 0, layers(beam, self.x)[0], self.x):
            yield step.called("EI_ef") if step.symbol == "EI" else step

    def action(self, *, rate: bool = False) -> Worked:
        if ("M", rate) not in self._known:
            self._known["M", rate] = (self.statics.shear if rate else self.statics.moment)(self.x)
        return self._known["M", rate]

    @property
    def _bent(self) -> Worked | None:
        """Nothing holds a beam on two pins back."""
        beam = self.result.beam
        free = len(beam.clamped) + beam.clamped.sum() == 2 and not self.statics.forces
        return None if free else self.action()

    def _of_restraint(self, *, rate: bool) -> Worked | None:
        return self._bent and self.action(rate=rate)

    def stress(self, ply: Ply, z: float, *, rate: bool = False, ratio: float = 1.0) -> Worked:
        """At a height above its part's underside. `ratio` is on the modulus, in a zone."""
        beam, index = self.result.beam, self._layer_of(ply)
        layer, label = layers(beam, self.x)[index], carrying(beam)[index].label
        inputs: dict[str, Input] = {"E": ply.modulus(self.x) * ratio}
        inputs["d"] = _tidy(layer.z - beam.undersides[ply.part] - z)
        if self.restraint:
            held = self._of_restraint(rate=rate)
            step = self.restraint.stress(index, ply.free_strain, held, inputs, rate=rate)
        else:
            inputs |= {"EI_ef": self.working["EI_ef"], "gamma": self.working[f"gamma:{label}"]}
            inputs |= {"a": _tidy(self.working["neutral_axis"] - layer.z)}
            inputs |= {"u": self.working.get(f"u:{label}"), "MV"[rate]: self.action(rate=rate)}
            formula = LAYER_STRESS if beam.layered else STRESS
            equation = formula.equation.replace("* M", "* V" if rate else "* M")
            if len(carrying(beam)) == 1:
                formula = mechanics(equation := f"sigma = E * d * {'MV'[rate]} / EI_ef", "MPa")
            elif not inputs["d"] and not beam.layered:
                equation = equation.replace("(gamma * a + d)", "gamma * a")
                formula = annex_b("", "MPa", "(B.7)")
            step = replace(formula, equation=equation).worked(**inputs)
        return replace(step, unit="MPa/mm" if rate else "MPa")

    def force(self, ply: Ply, *, rate: bool = False) -> Worked:
        """The axial force in a plane ply's own material."""
        area, z, _ = ply.section(self.x)
        stress, d = self.stress(ply, float(z), rate=rate), "d" * rate
        stress = stress.called(f"{d}sigma_0", f"at the centroid of {ply.label}")
        step = mechanics(f"{d}N = {d}sigma_0 * A", "N/mm" if rate else "N")
        return step.worked(A=area, **{stress.symbol: stress})

    def moment(self, ply: Ply, *, rate: bool = False) -> Worked:
        """About a plane ply's own centroid."""
        own = {"E": ply.modulus(self.x), "I": ply.section(self.x).inertia}
        unit, acting = "N" if rate else "N mm", "MV"[rate]
        if self.restraint:
            kappa = self.restraint.curvature(self._of_restraint(rate=rate), rate=rate)
            step = mechanics(f"M = E * I * {kappa.symbol}", unit)
            return step.worked(**own, **{kappa.symbol: kappa})
        step = mechanics(f"M = E * I * {acting} / EI_ef", unit)
        return step.worked(EI_ef=self.working["EI_ef"], **own, **{acting: self.action(rate=rate)})

    def flow(self, lowest: Ply) -> Worked:
        """The shear flow under a part or a layer."""
        if self.restraint:
            count = len(carrying_down_to(self.result.beam, lowest))
            return self.restraint.flow(count, self._of_restraint(rate=True))
        formula, inputs = flow_formula(self.result, lowest, self.x)
        return formula.worked(V=self.action(rate=True), **inputs)

    def _layer_of(self, ply: Ply) -> int:
        places = [(own.part, own.layer) for own in carrying(self.result.beam)]
        return places.index((ply.part, ply.layer))


def _tidy(length: Varying) -> float:
    """Without what rounding leaves of a zero."""
    return float(length) * (abs(float(length)) > 1e-9)
