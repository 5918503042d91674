"""The forces that a check takes from a solved model, and their balance with the loads."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from tccfem.analytic.steps.statics import Statics, difference
from tccfem.beam.shapes.shapes import Box
from tccfem.beam.values import SAME_POINT
from tccfem.beam.worked import Passage, Source, Topic, Worked, agrees, mechanics, steps, total
from tccfem.design.analysis.effects import Solver
from tccfem.design.checks.analysis import Origin
from tccfem.design.working.readings import Reader, edge_of, ply_of
from tccfem.layout.disturbed import near_free_ends
from tccfem.layout.layout import layout_of
from tccfem.layout.section import Ply
from tccfem.layout.stages import plain_beam
from tccfem.result import Result
from tccfem.result.samples import Key, Samples

if TYPE_CHECKING:
    from tccfem.design.working.sheet import Sheet

_NOISE = {"N": 1e-5, "N mm": 1e-2}  # what rounding leaves of a zero
_EVENED = "within a depth of a free end, free strains have the stress that they have at that depth"
_STAGED = "from the stages, whose sections differ"


@dataclass(frozen=True, eq=False)
class ForceSolver(Solver):
    """It also samples the axial force and the moment of all that stays plane."""

    def sample(self, result: Result) -> Samples:
        found, x = (
            super().sample(result),
            np.broadcast_to(self.x, (*result.beam.batch, len(self.x))),
        )
        members = {own.ply.key: own for part in result.parts.values() for own in part.planes}
        for key, own in {**members, **result.reinforcement}.items():
            found["N", key], found["M", key] = own.axial_force(x), own.moment(x)  # type: ignore[attr-defined]
        return found


class ByElements(Reader):
    def __init__(self, origin: Origin, sheet: "Sheet") -> None:
        super().__init__(origin)
        self._sheet, self._combination = sheet, self.worst.combination(self.worst.place)
        self._forces, losses = sheet.solved(self._combination, cracked=self.worst.view.cracked)
        self._section = plain_beam(replace(self.beam, loads=(), props=(), losses=losses), ())
        self._source = f"from {self.analysis.model}"
        self._taken: dict[int, dict[str, tuple[Worked, Worked]]] = {}
        self._more: list[Worked] = []

    @cached_property
    def _plies(self) -> list[Ply]:
        layout = layout_of(self._section)
        return [*layout.planes, *(own for own in layout.plies.values() if own.placed)]

    def _at(self, station: int) -> dict[str, tuple[Worked, Worked]]:
        """N and M of each member."""
        if station not in self._taken:
            self._taken[station] = {
                ply.key: (
                    self._force(f"N_{n}", self._forces["N", ply.key][station], "N", ply),
                    self._force(f"M_{n}", self._forces["M", ply.key][station], "N mm", ply),
                )
                for n, ply in enumerate(self._plies, 1)
            }
        return self._taken[station]

    def _force(self, symbol: str, value: float, unit: str, ply: Ply) -> Worked:
        value *= abs(value) > _NOISE[unit]
        return Worked(
            symbol, float(value), unit, "", Source.MECHANICS, f"in {ply.label}, {self._source}"
        )

    def _find(self, key: Key, station: int, known: Worked) -> Worked:
        (kind, name), x = key, self.place_of(key, station)
        ply = ply_of(self._section, name)
        if kind not in ("reaction", "prop"):
            forces = self._at(int(abs(self.analysis.x - x).argmin()))
        if kind == "force" and ply:
            self._more += self._step_in_force(ply, x, known)
        if (
            kind not in ("top", "bottom", "axial")
            or ply is None
            or (ply.layers and kind != "axial")
        ):
            self._more.append(found := replace(known, remark=f"{known.remark}, {self._source}"))
            return found
        N, M = forces[ply.key] if not ply.layers else (self._in_layers(ply, forces), None)
        A, inertia, centroid = self._values(ply, x)
        if not ply.modulus(x):
            return known
        if kind == "axial":
            step = mechanics("sigma = N / A", "MPa").worked(N=N, A=A)
        else:
            z, ratio = edge_of(ply, kind, x)
            equation = "N / A + M * d / I" if ratio == 1 else "n * (N / A + M * d / I)"
            step = mechanics(f"sigma = {equation}", "MPa").worked(
                n=ratio, N=N, A=A, M=M, d=centroid - z, I=inertia
            )
        if not agrees(step.value, known.value, max(abs(self.values(key)).max(), 0.1)):
            why = _EVENED if near_free_ends(self.beam, np.array(x)) else _STAGED
            more = Worked("Delta_sigma", known.value - step.value, "MPa", "", Source.OWN, why)
            step = total("sigma", [step, more])
        return replace(
            step, symbol=known.symbol, value=step.value and known.value, remark=known.remark
        )

    def _in_layers(self, ply: Ply, forces: dict[str, tuple[Worked, Worked]]) -> Worked:
        return total("N", [forces[own.key][0] for own in ply.lengthwise])

    def _values(self, ply: Ply, x: float) -> tuple[Worked, Worked, float]:
        area, z, inertia = map(float, ply.section(x))
        whose, shape = f"of {ply.label}", ply.shape
        if isinstance(shape, Box) and agrees(area, shape.area) and not ply.uneven:
            box = {"b": shape.width, "h": shape.height}
            A = mechanics("A = b * h", "mm²").explaining(area, **box)
            second = mechanics("I = b * h**3 / 12", "mm⁴").explaining(inertia, **box)
        else:
            A, second = (
                Worked(*own, "", Source.MECHANICS)
                for own in (("A", area, "mm²"), ("I", inertia, "mm⁴"))
            )
            whose += ", net" * (not ply.placed)
            if ply.loss:
                low, high = (edge_of(ply, face, x)[0] for face in ("bottom", "top"))
                whose += f": its cracks leave the heights from {low:.4g} to {high:.4g} mm"
        return A.called("A", whose), second.called("I", whose), z

    def _step_in_force(self, upper: Ply, x: float, force: Worked) -> list[Worked]:
        """A connector's force is the step in the axial force of all that is above it."""
        connectors, near = self.beam.connectors[upper.part], 3 * SAME_POINT * self.beam.length
        if (
            not self.analysis.loaded.solver.discrete
            or connectors is None
            or np.sum(abs(connectors.x - x) < near) > 1
        ):
            return []
        above = np.sum(
            [self._forces["N", own.key] for own in self._plies if own.part <= upper.part], axis=0
        )
        left, right = (
            float(np.interp(x + side * near, self.analysis.x, above)) for side in (-1, 1)
        )
        step = mechanics("F_N = N_l - N_r", "N").worked(
            N_l=left * (x > near and abs(left) > _NOISE["N"]),
            N_r=right * (x < self.beam.length - near and abs(right) > _NOISE["N"]),
        )
        return [
            step.called(
                "F_N", "the step in the axial force above the joint, which the connector must equal"
            )
        ]

    def passages(self) -> Iterator[Passage]:
        x, model = self.analysis.x, self.analysis.model
        shares = [own for own in self._sheet.shares(self._combination).all if not own.datum]
        statics = Statics(
            self.beam,
            [force for own in shares for force in own.forces],
            self.values(("reaction", "")).tolist(),
            lambda at: float(self.values(("moment", ""))[abs(x - at).argmin()]),
            taken=True,
        )
        yield self._sheet.reactions(self._combination, statics, cracked=self.worst.view.cracked)
        near = 3 * SAME_POINT * self.beam.length
        for station, forces in self._taken.items():
            at_an_end = min(x[station], self.beam.length - x[station]) < near
            if at_an_end and not self.beam.clamped.any():
                continue  # no member has a force there, so there is nothing to balance
            title = f"The forces of {model} at x = {x[station]:.0f} mm, and their balance"
            yield Passage(Topic.FORCES, title, self._balance(statics, float(x[station]), forces))
        yield Passage(Topic.FORCES, f"What else the check takes from {model}", steps(*self._more))

    def _balance(
        self, statics: Statics, x: float, forces: dict[str, tuple[Worked, Worked]]
    ) -> tuple[Worked, ...]:
        N, M = ([pair[n] for pair in forces.values()] for n in (0, 1))
        levels = [float(own.section(x).z + self.beam.undersides[own.part]) for own in self._plies]
        inner = mechanics("M_int = sum(M - N * z)", "N mm").worked(
            M=[own.value for own in M], N=[own.value for own in N], z=levels
        )
        inner = inner.called("M_int", "of the members, with z above the beam's underside")
        outer = statics.moment(x).called(
            "M_ext", "of the loads and the reactions, from the nearer end"
        )
        axial, tied = total("N_sum", N), self.beam.clamped.sum() > 1
        if agrees(axial.value, 0.0, max(abs(own.value) for own in N)):
            axial = replace(axial, value=0.0)
        axial = axial.called("N_sum", "what the clamps hold" if tied else "out of balance")
        found = [*(own for pair in forces.values() for own in pair), axial, inner]
        return steps(*found, outer, difference("M", inner, outer))
