"""Frequencies and mode shapes, beside the hand value."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np

from tccfem.beam import Beam, SelfWeight, UniformLoad
from tccfem.beam.along import per_beam
from tccfem.beam.loads import GRAVITY
from tccfem.beam.values import Array, require, require_whole
from tccfem.design.codes.vibration import fundamental_frequency
from tccfem.design.loading.actions import total_force
from tccfem.errors import NotApplicableError, require_among
from tccfem.fe.line.modes import natural_modes
from tccfem.fe.solid import fe3d_modes
from tccfem.layout.doubts import doubts
from tccfem.layout.floor import bare_beam, centres, floor_of, one_beam
from tccfem.layout.notes import default_notes, reinforcement_notes, smearing_notes
from tccfem.layout.stages import plain_beam
from tccfem.methods import METHODS, names, run, usual_by_hand
from tccfem.note import gathered, plain_data
from tccfem.result import Result
from tccfem.result.floor import Field, FloorResult, first_largest
from tccfem.studies.data import data_of
from tccfem.studies.one_beam import require_one_beam

MAX_MODES = 30


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ModeShape(Result):
    """Mode `number`, from 1, with a largest deflection of 1 mm. Its `frequency` is in Hz."""

    number: int
    frequency: float


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class FloorShape(ModeShape, FloorResult):
    """A floor's mode, in which the slab's largest deflection is 1 mm."""


@dataclass(frozen=True, eq=False, repr=False)
class Modes:
    """`frequencies` in Hz, lowest first. Each of the `shapes` has a largest deflection of 1 mm.

    `hand` has EN 1995's frequency times the square of each mode's number, on a simple span.
    `mass` is the mean, in kg/m of one beam. A floor also has its `modal_masses` in kg, and its
    `surfaces`: each the slab's deflection at x and y. By fe3d it has only those, and no `shapes`.
    """

    beam: Beam
    frequencies: list[float]
    shapes: list[ModeShape]
    hand: list[float] | None
    mass: float
    notes: list[str]
    model: str = "fe1d"
    modal_masses: list[float] = field(default_factory=list)
    surfaces: list[Field] = field(default_factory=list)

    def __repr__(self) -> str:
        return f"Modes({', '.join(f'{frequency:.4g} Hz' for frequency in self.frequencies)})"

    @plain_data
    def to_dict(self) -> dict[str, Any]:
        """What `modes --json` prints."""
        x = [self.beam.length * step / 100 for step in range(101)]
        shapes = {"shapes": [shape.deflection(x).tolist() for shape in self.shapes]}
        return {
            "title": self.beam.title,
            **data_of(self, "frequencies", "hand", "mass"),
            "x": x,
            **(self._of_floor(np.array(x)) if self.beam.floor else shapes),
            "notes": self.notes,
        }

    def _of_floor(self, x: Array) -> dict[str, Any]:
        """Each shape is that of the slab above the beam that moves most."""
        y = centres(self.beam)
        each = [surface(x, y).T for surface in self.surfaces]
        taken = [first_largest(abs(own).max(axis=1)) for own in each]
        return {
            **data_of(self, "model", "modal_masses"),
            "shapes": [own[index].tolist() for own, index in zip(each, taken, strict=True)],
            "beams_taken": [index + 1 for index in taken],
            "y": y.tolist(),
            "beam_shapes": [own.tolist() for own in each],
        }


def modes(
    beam: Beam,
    count: int | None = None,
    *,
    shear: bool = True,
    smeared: bool = False,
    refine: int = 1,
    model: str = "fe1d",
) -> Modes:
    """The lowest `count` modes of the finished, uncracked beam, from its densities and added mass.

    By default 3 of a beam, and 6 of a floor, whose modes lie closer together.
    Loads play no part. Axial and rotary inertia are left out. Of a floor, the modes are those that
    are mainly vertical, and the `model` may also be "fe3d".
    """
    require_one_beam(beam, refine, floors=True)
    count = (6 if beam.floor else 3) if count is None else count
    require_whole("count", count, 1, MAX_MODES)
    require_among(model, names(lambda method: method.floor), "is no model of the modes", "model")
    solid = METHODS[model].solid
    require(not solid or beam.floor is not None, "has the modes of floors only", "model", model)
    mass, bare = own_mass(beam) + beam.added_mass, plain_beam(beam, [])
    if beam.floor:
        from tccfem.fe.floor.modes import floor_modes

        require(shear, "a floor always deforms in shear: leave --no-shear out")
        solver = fe3d_modes if solid else floor_modes
        found = solver(bare, count, smeared=smeared, refine=refine)
        frequencies, of_floor = found.frequencies, (found.masses, found.shapes)
        shapes = _numbered(FloorShape, [result() for result in found.results], frequencies)
        way = "in all directions" if solid else "up and down and sideways, but not along the span"
        moving, bare = f"Mass moves {way}.", bare_beam(bare)
    else:
        frequencies, results = natural_modes(
            bare, count, shear=shear, smeared=smeared, refine=refine
        )
        shapes, of_floor = _numbered(ModeShape, results, frequencies), ([], [])
        moving = "Mass moves up and down only: axial and rotary inertia are left out."
    notes = [*doubts(beam), moving]
    if (permanent := permanent_mass(beam)) > mass * 1.01:
        notes.append(
            f"The permanent loads stand for {permanent:.4g} kg/m, but only {mass:.4g} kg/m vibrates "
            "here. Loads are not mass: give the rest as added_mass under [beam]."
        )
    if beam.design.screed_thickness or beam.design.vibration_mass or beam.design.vibration_imposed:
        what = "the bare floor" if beam.floor else "one bare beam"
        notes.append(f"This is {what}. The screed and the masses under [design] are for check.")
    try:
        first = hand_frequency(bare, mass)
        hand = [first * number**2 for number in range(1, 2 if beam.floor else count + 1)]
    except NotApplicableError as error:
        hand = None
        notes.append(f"No hand value: {error}.")
    notes += smearing_notes(beam) if smeared else ()
    notes = gathered(notes, reinforcement_notes(beam), default_notes(beam))
    return Modes(beam, frequencies, shapes, hand, mass, notes, model, *of_floor)


def _numbered(
    kind: type[ModeShape], results: Sequence[Result], frequencies: list[float]
) -> list[ModeShape]:
    return [
        kind(**{f.name: getattr(own, f.name) for f in fields(own)}, number=n, frequency=hertz)
        for n, (own, hertz) in enumerate(zip(results, frequencies, strict=False), 1)
    ]


def own_mass(beam: Beam) -> float:
    """The mean mass of the parts and their reinforcement, in kg/m."""
    for material in (
        *(m for p in beam.parts for m in p.materials),
        *(r.material for r in beam.reinforcement),
    ):
        problem = 'is missing, and vibration needs it: give a value such as "420 kg/m3", or a grade'
        require(material.value("density") is not None, problem, f"material.{material.name}.density")
    return mass_of(beam, sum(patch.force for patch in beam.weights()))


def permanent_mass(beam: Beam) -> float:
    """The mean mass, in kg/m, that self-weight and the loads marked as permanent stand for."""
    if beam.floor:
        each = range(floor_of(beam).count)
        return sum(permanent_mass(one_beam(beam, index)) for index in each) / len(each)
    forces = [total_force(load, beam.length) for load in beam.loads if load.action == "permanent"]
    weighed = any(isinstance(load, SelfWeight) for load in beam.loads)
    return mass_of(beam, sum(forces)) + (own_mass(beam) if weighed else 0.0)


def hand_frequency(bare: Beam, mass: float) -> float:
    """EN 1995's, with a mass in kg/m."""
    stiffness = hand_stiffness(bare, usual_by_hand(bare))
    return fundamental_frequency(span=bare.length / 1e3, EI=stiffness / 1e6, mass=mass)


def hand_stiffness(beam: Beam, model: str) -> float:
    """EI_ef with K_ser; if the section varies, the one that deflects alike under a uniform load."""
    if not beam.simply_supported:
        raise NotApplicableError("EN 1995's formula is for one simply supported span")
    if beam.on_springs:
        raise NotApplicableError("EN 1995's formula is for rigid supports, not for springs")
    method = METHODS[model].or_stand_in(beam).name
    deflection = run(plain_beam(beam, [UniformLoad(value=1.0)]), method).deflection
    return 5 * beam.length**4 / 384 / deflection(beam.length / 2)


def mass_of(beam: Beam, force: float) -> float:
    """The mean mass, in kg/m, of a weight in N."""
    return per_beam(force / GRAVITY / (beam.length / 1e3))
