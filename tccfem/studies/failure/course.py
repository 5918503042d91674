"""A beam's way to a load or to its failure, with bonds that soften where they must."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np

from tccfem.fe.line.inelastic.path import Path, Reached
from tccfem.layout.notes import member_notes, smearing_notes, stage_notes
from tccfem.layout.props import prop_notes
from tccfem.note import warning
from tccfem.result import Curve, Result
from tccfem.studies.failure.debonding import law_notes, loose_stretches
from tccfem.studies.failure.push_notes import strength_notes
from tccfem.studies.failure.trial import Event, Trial

HINGE = 0.1  # the strain in a crack at which the stiffness that it keeps starts to carry load


Points = tuple[list[float], list[float]]  # factors and deflections


def spliced(first: Points, later: Points) -> Points:
    """One curve, and then the other from the load at which that ends, if it gets further."""
    start = first[0][-1]
    if not (rest := [point for point in zip(*later, strict=True) if point[0] > start]):
        return first
    factors, deflections = zip((start, float(np.interp(start, *later))), *rest, strict=True)
    return [*first[0], *factors], [*first[1], *deflections]


class Leg(NamedTuple):
    """The loading of a beam as it is between two of its clamps' failures."""

    trial: Trial
    path: Path

    @classmethod
    def of(cls, trial: Trial, trace: Callable[[Trial], Path]) -> "Leg":
        """Bonds that soften need a fine mesh, so they stay elastic unless one is well used."""
        path = trace(trial)
        return cls(trial.softening, trace(trial.softening)) if path.softens else cls(trial, path)


@dataclass(frozen=True, eq=False)
class Course:
    """Each leg but the last ends where a clamp gives way, and the next takes the load."""

    trial: Trial
    legs: list[Leg]

    @classmethod
    def of(cls, trial: Trial, trace: Callable[[Trial], Path]) -> "Course":
        legs = [Leg.of(trial, trace)]
        rest = trial
        while (end := legs[-1].path.end) and end.limit.mode == "clamp":
            rest = rest.unclamped(end.limit.member)
            legs.append(Leg.of(rest, trace))
        # If what is left carries less than the load that broke a clamp, that was the failure.
        reached = [leg.path.last.time for leg in legs]
        legs = legs[: reached.index(max(reached)) + 1]
        trial.require_started(legs[-1].path)
        return cls(trial, legs)

    @property
    def end(self) -> Reached | None:
        return self.legs[-1].path.end

    @cached_property
    def curve(self) -> Points:
        """Factors and deflections. It steps sideways where a bond or a clamp lets go."""
        first, *later = ((path.factors, path.deflections) for _, path in self.legs if path.factors)
        return reduce(spliced, later, first)

    @cached_property
    def events(self) -> list[Event]:
        """The first yield and the first crack of each member, and what comes off on the way."""
        found: list[Event] = []
        so_far: Reached | None = None
        for number, (trial, path) in enumerate(self.legs, 1):
            seen = {(event.member, event.cause) for event in found}
            broken_clamp = [path.end] if path.end and number < len(self.legs) else []
            for own in [*path.events, *broken_clamp]:
                # Each leg is loaded from zero, but takes over only where the last clamp broke.
                if so_far and own.factor < so_far.factor:
                    own = own._replace(factor=so_far.factor, deflection=so_far.deflection)
                if (own.limit.member, own.limit.cause) not in seen:
                    found.append(trial.event(own))
            so_far = own if number < len(self.legs) else None
        return found

    def result(self) -> Result:
        trial, path = self.legs[-1]
        return replace(trial.loading.result(path), beam=self.trial.beam, props=self.trial.props)

    @cached_property
    def bond_damage(self) -> dict[str, Curve]:
        trial, path = self.legs[-1]
        return trial.loading.bond_damage(path)

    def _bond_notes(self) -> Iterator[str]:
        trial, path = self.legs[-1]
        for event in (event for event in self.events if event.mode in ("bond", "clamp")):
            when = (
                f"at {event.load / 1e3:.4g} kN" if event.factor else "before the forces are raised"
            )
            if event.mode == "clamp":
                yield warning(
                    f'a clamp of "{event.member}" gives way {when}. From there on, only the bond '
                    "holds its ends."
                )
                continue
            yield warning(
                f'"{event.member}" comes off {when}, from x = {event.x:.0f} mm. The beam goes on, '
                f"and in the end the bond is {self._how_loose(event.member)}."
            )
        if path.end and path.then:
            name, then = path.end.limit.member, path.then
            what = f'"{then.member}" fails in {then.cause}' if then.member else "the beam collapses"
            yield f"At that load the crack runs until the bond is {self._how_loose(name)}, and {what}."
        yield from law_notes(trial.beam)

    def _how_loose(self, name: str) -> str:
        loose = loose_stretches(self.bond_damage[name])
        stretches = " and ".join(f"from {start:.0f} to {end:.0f} mm" for start, end in loose)
        return f"loose {stretches}" if loose else "loose at one point"

    def result_at(self, factor: float) -> Result:
        """It is loaded again, in steps as long as those of the curve."""
        trial, path = next(leg for leg in self.legs if factor <= leg.path.last.factor)
        steps = max(sum(0 < own <= factor for own in path.factors), 1)
        return trial.loading.result(trial.loading.trace(steps, factor, factor, events=False))

    def notes(self) -> Iterator[str]:
        first, (trial, path) = self.trial, self.legs[-1]
        beam = first.beam
        yield from self._bond_notes()
        if trial.loading.widest_crack(path.last) > HINGE:
            yield warning(
                "cracked concrete has opened into a hinge, with nothing to tie it. The "
                "model leaves it a little strength, so the real beam may carry less."
            )
        where = "anywhere"
        if trial.loading.problem.stretches[1:]:
            where = "wherever the beam bends the same way as at the crack"
        for name in dict.fromkeys(e.member for e in self.events if e.cause == "cracking"):
            yield f'Once cracked, "{name}" carries no tension {where}, not even between its cracks.'
        if first.held:
            yield (
                f"The {first.held / 1e3:.4g} kN of the earlier stages counts in the load, but is not "
                "raised by the factor. Its stresses are taken as elastic, and stay locked in."
            )
        if first.props:
            yield "The props are struck first. Their forces stay on the beam, and are not raised."
            yield from prop_notes(first.props)
        if any(load.temporary and not load.condition for load in beam.loads):
            yield from stage_notes(beam)
        if any(load.condition and load.condition.ultimate for load in beam.loads):
            yield "The connectors follow their own law, which starts from K_ser, not K_u."
        yield from (*strength_notes(beam), *first.law_notes)
        yield from smearing_notes(beam) if first.smeared else ()
        yield from member_notes(beam)
