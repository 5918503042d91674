"""Screws. An inclined one is a tie where the slip pulls it, and only a dowel where it is pushed."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from tccfem.beam import Beam, Part, worked
from tccfem.beam.along import per_beam
from tccfem.beam.connectors.screw import THICKEST_CORE, THINNEST_CORE, UPRIGHT, Screw
from tccfem.beam.rows import agreed
from tccfem.beam.shapes.shapes import TOUCH
from tccfem.beam.values import Array, Value, highest, lowest, otherwise
from tccfem.beam.worked import Formula, Source, Worked
from tccfem.design import strengths
from tccfem.design.analysis.demands import Demand
from tccfem.design.checks.analysis import Analysis
from tccfem.design.checks.connectors.dowel import DowelAction, width_at_joint
from tccfem.design.checks.connectors.lean import leans, pushed_share, smeared_leans, wrong_lean
from tccfem.design.checks.connectors.rules import TESTED, JointRules
from tccfem.design.checks.record import Check
from tccfem.design.codes import en1995, screws
from tccfem.design.strengths import LacksDataError, given, needed, setting
from tccfem.layout.warned import warning_where

_CROSSED = f"{screws.CLAUSE}; {screws.crossed.clause}"
_PUSHED = "a pushed screw as a dowel; our own rule"


class _Outer(NamedTuple):
    """The screw nearest to one end, `room` from it."""

    side: str
    x: float
    room: float
    run_on: float


class ScrewRules(JointRules):
    clause = screws.CLAUSE

    def __init__(self, beam: Beam, index: int) -> None:
        super().__init__(beam, index)
        joint, screw = self.connection, Screw(self.connection)
        assert joint.diameter is not None and joint.penetration is not None
        self.screw, self.d, self.thread = screw, joint.diameter, joint.penetration
        self.upright = agreed(screw.angle == UPRIGHT)
        self.on_concrete = self.upper.material.kind != "timber"
        self.above = (
            joint.embedment if self.on_concrete else per_beam(screw.thread_above(self.upper))
        )
        alpha, n = per_beam(np.radians(screw.angle)), self.rows
        self.group: dict[str, Any] = {"n": n, "alpha": alpha, "mu": per_beam(screw.friction)}
        self.group["n_ef"] = screws.effective_number.worked(n=n)
        self.least = screws.distances(self.d, alpha, upright=self.upright) | self.approved()
        k_x = strengths.unless_given(beam, screws.CROSSING)
        self.apart = screws.crossing_distance.worked(k_x=k_x, d=self.d)
        self.crossing = self.apart if joint.crossed else 0.0
        self.least_spacing = per_beam(np.ceil(self.least["along"].value - 1e-9))
        self.tips_outward = bool(self._outer(-1))
        head = self._head.value + highest(*self.run_on) if self._head else 0.0
        self.least_end_distance = highest(self._end_distance().value, head)
        untested = joint.resistance is None and joint.pushed_resistance is None
        if untested and joint.derived_stiffness is not None and not beam.batch:
            # tested values hold only for the rows that were tested
            width = min(self.upper.shape.width, self.lower.shape.width)
            spare, pitch = width - self._width(1).value, self._width(2).value - self._width(1).value
            self.rows_that_fit = max(1 + int(spare // pitch), 1)
        self.not_checked = ("splitting and block shear at screws, and their cover",)
        if self.on_concrete and self.upright and joint.concrete_resistance is None:
            self.not_given = ("the anchorage of screws in the slab (concrete_resistance)",)
        if self.above is None:
            self.not_given += ("whether the screws' heads stay inside the slab (embedment)",)

    @cached_property
    def leans(self) -> Array:
        return leans(self.beam, self.number - 1)

    def by_rule(self) -> tuple[Worked, str]:
        if self.upright:
            return self._upright()
        tie = self._pulled()
        if not self.connection.crossed:
            return screws.inclined.worked(F_tRk=tie, **self.group), self.clause
        return screws.crossed.worked(F_tRk=tie, F_cRk=tie, **self.group), _CROSSED

    def least_resistance(self) -> float:
        """F_Rk in the weakest of the modes that the case has data for."""
        joint, found = self.connection, [self.resistance[0]]
        if joint.concrete_resistance and not self.upright:
            found.append(self._in_concrete(1.0))
        if joint.f_compk and joint.resistance is None:
            found.append(self._buckling())
        return min(own.value for own in found)

    def _buckling(self) -> Worked:
        strut = needed(self.connection.f_compk, self._wanted("f_compk, against buckling"))
        return screws.crossed.worked(F_tRk=self._pulled(), F_cRk=strut, **self.group)

    def _upright(self) -> tuple[Worked, str]:
        """The rope effect needs friction, and a known hold at both ends of the screw."""
        joint, (rule, dowel) = self.connection, self._as_dowel()
        clause = f"EN 1995-1-1 8.7.1, {rule}"
        held = joint.concrete_resistance if self.on_concrete else math.inf
        if held is not None and not np.any(joint.gap):
            with suppress(LacksDataError):
                tie = self._pulled()
                tie = worked.least([tie, Worked("F_tRk", held, "N")])
                roped = screws.with_rope.worked(F_vRk=dowel, F_tRk=tie, **self.group)
                return roped, f"{clause}, with the rope effect"
        return screws.as_dowels.worked(F_vRk=dowel, **self.group), f"{clause}, no rope effect"

    def _wanted(self, what: str) -> str:
        return f"give connection.{self.number} its approval's {what}"

    def _pulled(self) -> Worked:
        steel = needed(self.connection.f_tensk, self._wanted("f_tensk"))
        return screws.pulled.worked(F_axRk=self._withdrawal(), f_tensk=steel)

    def _withdrawal(self) -> Worked:
        below = self._out_of(self.lower, self.thread)
        if self.on_concrete:
            return below
        above = self._out_of(self.upper, self.above)
        return screws.both_threads.worked(F_ax1=above.called("F_ax1"), F_ax2=below.called("F_ax2"))

    def _out_of(self, part: Part, thread: float | None) -> Worked:
        joint, core = self.connection, np.round(self.screw.core / self.d, 9)
        data = {"d": self.d, "l_ef": thread, "rho_k": given(part.material, "density_k")}
        if joint.f_axk is not None:
            rho_a = screws.USUAL_DENSITY if joint.density_a is None else joint.density_a
            approved = {"f_axk": joint.f_axk, "rho_a": rho_a}
            return screws.approved_withdrawal.worked(**data, **approved, **self.group)
        usual_core = (core >= THINNEST_CORE) & (core <= THICKEST_CORE)
        if not agreed((self.d >= 6) & (self.d <= 12) & usual_core):
            scope = "Eq. (8.38) is for 6 to 12 mm, with a core of 0.6 to 0.75 of that"
            raise LacksDataError(self._wanted(f"f_axk: {scope}"))
        return screws.withdrawal.worked(**data, **self.group)

    def _as_dowel(self) -> tuple[str, Worked]:
        """One screw, as an upright dowel that reaches as far up and down as it does."""
        joint, screw = self.connection, self.screw
        f_uk: Worked | float | None = joint.f_uk
        if f_uk is None:
            steel = needed(joint.f_tensk, self._wanted("f_tensk, or its f_uk"))
            thickest = Formula(f"d_1 = {THICKEST_CORE} * d", "mm", source=Source.OWN)
            why = "the core is not given: the thickest has the weakest steel"
            usual = thickest.worked(d=self.d).called("d_1", why)
            core = usual if joint.core_diameter is None else joint.core_diameter
            f_uk = screws.steel_strength.worked(f_tensk=steel, d_1=core)
        nail = agreed(screw.effective_diameter.value <= screws.NAIL_UP_TO)
        embedment = screws.nail_embedment if nail else en1995.embedment_strength
        reaches = otherwise(self.above, 0.0) * screw.sin, self.thread * screw.sin
        dowel = DowelAction(self, screw.effective_diameter.value, f_uk, embedment, *reaches)
        return dowel.weakest()

    def demands(self, analysis: Analysis) -> Iterator[Demand]:
        joint = self.connection
        (force,) = super().demands(analysis)
        yield self._one_way(analysis, force, 1)
        if self.screw.one_way:
            yield self._one_way(analysis, self._reversed(analysis), -1)
        if joint.crossed and joint.resistance is None:
            yield self.on_force(analysis, "screw_buckling", _CROSSED, self._against_buckling)
        if self.on_concrete and not self.upright:
            pull = self.on_force(analysis, "screw_concrete", "approved value", self._anchorage)
            yield self._one_way(analysis, pull, 1)

    def _reversed(self, analysis: Analysis) -> Demand:
        """A screw that is stronger than a dowel by test may be stiffer too, so it keeps its force."""
        if self.connection.pushed_resistance is not None:
            return self.on_force(analysis, "screw_pushed", TESTED, self._pushed)
        force = self.on_force(analysis, "screw_pushed", _PUSHED, self._pushed)
        share = pushed_share(self.beam, self.number - 1)
        return replace(force, formula=lambda F_v: screws.softened.worked(k_pushed=share, F_v=F_v))

    def _one_way(self, analysis: Analysis, force: Demand, sense: int) -> Demand:
        """Only the force that pulls (1) or pushes (-1) the screw at each place."""
        if not self.screw.one_way:
            return force
        assert self.connectors is not None
        signs = sense * self.leans
        if not analysis.loaded.solver.discrete:
            signs = smeared_leans(self.beam, self.connectors, signs, force.x)
        return replace(force, effects=lambda s: [s["force", self.upper.name] * signs], either=False)

    def _pushed(self, k_mod: Worked | Value) -> Worked:
        if (tested := self.connection.pushed_resistance) is not None:
            return strengths.of_joint(self.beam, Worked("F_Rk", tested, "N"), k_mod)
        dowels = screws.as_dowels.worked(F_vRk=self._as_dowel()[1], **self.group)
        return strengths.of_joint(self.beam, dowels, k_mod)

    def _against_buckling(self, k_mod: Worked | Value) -> Worked:
        return strengths.of_joint(self.beam, self._buckling(), k_mod)

    def _anchorage(self, _: Worked | Value) -> Worked:
        return self._in_concrete(setting(self.beam, "gamma_c"))

    def _in_concrete(self, gamma_c: Worked | float) -> Worked:
        joint = self.connection
        return screws.in_concrete.worked(
            legs=2 if joint.crossed else 1,
            F_pRk=needed(joint.concrete_resistance, self._wanted("concrete_resistance")),
            gamma_c=gamma_c,
            **self.group,
        )

    def _width(self, rows: float) -> Worked:
        return screws.timber_width.worked(n=rows, a_x=self.crossing, **self.least)

    def _outer(self, sense: int) -> list[_Outer]:
        """The outer screws that have their head (1) or their tip (-1) towards their end."""
        (first, last), (left, right) = self.outermost, self.run_on
        ends = (
            (self.leans[..., 0], _Outer("left", first, first, left)),
            (-self.leans[..., -1], _Outer("right", last, self.beam.length - last, right)),
        )
        return [own for lean, own in ends if self.connection.crossed or agreed(lean == sense)]

    def _end_distance(self) -> Worked:
        """From where a screw enters the timber. Both ends take the less favourable one."""
        if not self.tips_outward:
            return self.least["end"]
        return screws.towards_the_end.worked(a_3=self.least["end"], l_ef=self.thread, **self.group)

    @cached_property
    def _head(self) -> Worked | None:
        """How far along the beam a head reaches towards an end."""
        if self.above is None or not self._outer(1):
            return None
        return screws.head_inside.worked(gap=self.connection.gap, l_head=self.above, **self.group)

    def _head_check(self, analysis: Analysis) -> Iterator[Check]:
        """It goes by the screw's whole length, of which some fits even at the beam's very end."""
        if self._head:
            room = lowest(*(own.room for own in self._outer(1)))
            sizes = {"l_ef": self.thread, "gap": self.connection.gap, "l_head": self.above}
            length = screws.whole_length.worked(**sizes, **self.group)
            clause = "its length, against what fits before the upper part ends"
            fits = screws.length_that_fits.worked(l_ef=self.thread, a_end=room, **self.group)
            fits = fits.called("l_fits", "a_end runs from the last screw to that end")
            yield from analysis.detail(self.name("screw_head"), clause, length, fits.value, fits)

    def _sticking_out(self) -> Iterator[str]:
        """The timber runs on over its bearing, and the part above need not."""
        head, tip = self._head.value if self._head else 0.0, self.thread * self.screw.cos
        for sense, what, part, reach in (
            (1, "head", self.upper, head),
            (-1, "tip", self.lower, tip),
        ):
            for own in self._outer(sense):
                out = reach - own.room - own.run_on * (sense < 0)
                text = (
                    f"in joint {self.number}, the {what} of the screw at x = {{:.0f}} mm sticks out "
                    f'past the {own.side} end of "{{}}": move it at least {{:.0f}} mm inward.'
                )
                yield from warning_where(out > TOUCH, text, own.x, part.name, np.ceil(out))

    def details(self, analysis: Analysis) -> Iterator[Check]:
        joint, least, (pitches, end) = self.connection, self.least, self.room()
        for kind, source, wanted, there in (
            ("connector_spacing", "along", least["along"], pitches.min(axis=-1, keepdims=True)),
            ("end_distance", "end", self._end_distance(), end),
            ("timber_width", "edge", self._width(self.group["n"]), width_at_joint(self, self.d)),
        ):
            yield from analysis.detail(self.name(kind), least[source].clause, wanted, there)
        yield from self._head_check(analysis)
        if joint.resistance is None:
            thread = lowest(
                self.thread, math.inf if self.on_concrete else otherwise(self.above, 0.0)
            )
            wanted = screws.least_thread.worked(d=self.d)
            yield from analysis.detail(self.name("screw_thread"), self.clause, wanted, thread)
        if self.screw.one_way:
            analysis.remark(self._lean_note)
        analysis.notes += self._sticking_out() if self.beam.batch else self.building_notes()
        # The stiffness is that of pulled screws, so a lean that pushes many spoils every check.
        if fault := wrong_lean(self.beam, self.number - 1):
            yield from analysis.not_made(self.name("screw_lean"), _PUSHED, fault)

    def _lean_note(self) -> str:
        assert self.connectors is not None
        x, lean = self.connectors.x, self.leans
        turns = np.flatnonzero(np.diff(lean)) + 1
        stretches = ", ".join(
            f"{'left' if own[0] > 0 else 'right'} from {at[0]:.0f} to {at[-1]:.0f} mm"
            for own, at in zip(np.split(lean, turns), np.split(x, turns), strict=True)
        )
        return (
            f"Joint {self.number}: the screws' heads lean {stretches}. Where a pattern of load or "
            "shrinkage reverses the slip, screw_pushed checks a screw as a dowel. The other checks "
            "keep the stiffness of pulled screws. Crossed pairs work both ways."
        )

    def building_notes(self) -> Iterator[str]:
        assert self.connectors is not None
        x, lean = self.connectors.x, self.leans
        turns = np.flatnonzero(np.diff(lean)) + 1
        apart = f"{self.apart.value:g} mm apart sideways"
        apart += " (from memory)" * (self.beam.design.crossing_distance is None)
        yield from self._sticking_out()
        if through := self.connection.gap / self.screw.sin:
            note = (
                f"Joint {self.number}: a screw also runs {through:.0f} mm through the interlayer."
            )
            mark = f" On top of that, mark it {through * self.screw.cos:.0f} mm towards its head."
            yield note if self.upright else note + mark
        if self.connection.crossed:
            yield f"Joint {self.number}: set the two screws of a pair {apart}."
        # Where the lean turns, either the tips or the heads point at each other.
        lengths = {-1.0: self.thread, 1.0: through + (self.above or 0.0)}
        if meeting := [n for n in turns if x[n] - x[n - 1] < 2 * lengths[lean[n]] * self.screw.cos]:
            places = ", ".join(f"{(x[n] + x[n - 1]) / 2:.0f}" for n in meeting)
            yield f"Joint {self.number}: screws cross at {places} mm. Set them {apart}."
