"""Notches. Each is given the least favourable of the distances between any two."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.along import per_beam
from tccfem.beam.connectors.notch import notch_width
from tccfem.beam.rows import agreed
from tccfem.beam.values import Value, highest, lowest, picked
from tccfem.beam.worked import Worked
from tccfem.design import strengths
from tccfem.design.analysis.demands import Demand
from tccfem.design.checks.analysis import Analysis
from tccfem.design.checks.connectors.notched_layers import NotchedLayers
from tccfem.design.checks.connectors.rules import JointRules
from tccfem.design.checks.record import Check
from tccfem.design.codes import ts19103
from tccfem.design.codes.ts19103 import NOTCH
from tccfem.design.strengths import LacksDataError, needed


def _of_one_notch(each: Worked, choose: Callable[..., Any]) -> Worked:
    """The entry that `choose` finds along each beam."""
    values = np.asarray(each.value)
    place = choose(values, axis=-1)
    if values.ndim == 1:
        return each.at(place, values.shape)
    return replace(each, value=per_beam(picked(values, place[:, None])))


class NotchRules(JointRules):
    """`angles` are those of the struts, and `ahead` is the timber in front of a notch."""

    not_checked: tuple[str, ...] = ("the timber's net section at a notch",)

    def __init__(self, beam: Beam, index: int) -> None:
        super().__init__(beam, index)
        joint, (pitches, end) = self.connection, self.room()
        depth, length = joint.depth, joint.length
        assert depth is not None and length is not None
        self.sizes = {"h_n": depth, "l_n": length, "b_n": notch_width(joint, self.lower)}
        self.angles = ts19103.notch_strut_angle.worked(
            h_c=self.upper.shape.height, s=np.maximum(pitches, length), **self.sizes
        )
        closest = per_beam(pitches.min(axis=-1, keepdims=True))
        self.ahead = highest(lowest(end - length / 2, closest - length), 1.0)
        self.least_spacing = per_beam(np.nextafter(length, np.inf))  # some timber between two
        k_lv = strengths.unless_given(beam, ts19103.CLEARANCE)
        self.clearance = ts19103.notch_clearance.worked(k_lv=k_lv, **self.sizes)
        self.least_end_distance = self.clearance.value + length / 2
        self.layers = NotchedLayers(self) if self.lower.layup else None
        if self.layers:
            self.not_checked = ("the stiffness that notches take from the top layer",)

    def demands(self, analysis: Analysis) -> Iterator[Demand]:
        if self.connection.resistance is None:
            for mode in ts19103.NOTCH_MODES:
                yield self.on_force(analysis, f"notch_{mode}", NOTCH, partial(self._in_mode, mode))
        else:
            yield from super().demands(analysis)
        yield from self.layers.demands(analysis, self.ahead) if self.layers else ()
        advice = f"give connection.{self.number} a tie_resistance for this force"
        tie = self.connection.tie_resistance
        force = self.on_force(analysis, "notch_tie", NOTCH, lambda _: needed(tie, advice))
        theta = _of_one_notch(self.angles, np.argmax)
        known = {"theta": theta, "k_t": strengths.unless_given(self.beam, ts19103.UPLIFT)}
        yield replace(force, formula=lambda F_v: ts19103.notch_tie.worked(F_v=F_v, **known))

    def _in_mode(self, mode: str, k_mod: Worked | Value) -> Worked:
        """The design force of one notch."""
        beam, slab, timber = self.beam, self.upper, self.lower
        inputs: dict[str, Worked | float] = dict(self.sizes)
        if self.layers and not self.layers.in_the_grain and mode.startswith("timber"):
            raise LacksDataError(
                f"the notch reaches a cross layer: give connection.{self.number} its tested resistance"
            )
        match mode:
            case "concrete_crushing":
                inputs["f_cd"] = strengths.concrete(beam, slab)
            case "concrete_shear":
                struts = strengths.struts(beam, slab, theta=self.angles)
                inputs["v_Rd"] = _of_one_notch(struts, np.argmin)
            case "timber_crushing":
                inputs["f_cd"] = strengths.of_timber(beam, timber, "f_ck", k_mod)
            case _:
                inputs["f_vd"] = strengths.of_timber(beam, timber, "f_vk", k_mod)
                inputs["k_cr"] = strengths.k_cr(beam, timber)
        return ts19103.NOTCH_MODES[mode].worked(l_v=self.ahead, **inputs)

    def details(self, analysis: Analysis) -> Iterator[Check]:
        yield from analysis.detail(self.name("notch_clearance"), NOTCH, self.clearance, self.ahead)
        if self.connection.resistance is not None and self.connection.derived_stiffness is None:
            return  # tests stand for the rules, and so for their scope
        slab, timber, clause = self.upper.material, self.lower.material, f"{NOTCH}, from memory"
        for kind, least, strength in (
            ("notch_concrete_class", ts19103.NOTCH_CONCRETE, slab.value("f_ck")),
            ("notch_timber_class", ts19103.NOTCH_TIMBER, timber.value("f_mk")),
        ):
            if strength is not None and agreed(strength < least):
                wanted = Worked("f_kmin", least, "MPa", NOTCH).recalled("connection.resistance")
                yield from analysis.detail(self.name(kind), clause, wanted, strength)
                analysis.warn(
                    f"the rules for notches are for C20/25 on C24 or GL24, or better (from "
                    f"memory). Joint {self.number} has {slab.grade or slab.name} on "
                    f"{timber.grade or timber.name}: give its tested stiffness and resistance."
                )
