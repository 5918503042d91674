"""The short-term deflection of a design, which an optimisation shows and may limit."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.rows import Diverged, stacked
from tccfem.beam.values import plain, require
from tccfem.design.loading.states import as_deflection_counts
from tccfem.errors import InputError, NotApplicableError, SolveError
from tccfem.layout.layout import layout_of
from tccfem.layout.prestress import forces_alone, prestressed
from tccfem.layout.stages import unsettled
from tccfem.methods import filled, solve


class Bending(NamedTuple):
    """`stiffness` is the total load over the `deflection`, less any sag or camber."""

    deflection: float
    stiffness: float


def deflection_of(beam: Beam, model: str, refine: int = 1) -> float:
    return _largest(as_deflection_counts(beam), model, refine)


def bending_of(beam: Beam) -> Bending:
    """By `fe1d`."""
    whole = as_deflection_counts(beam)
    if prestressed(beam):  # a camber is no stiffness
        lasting = [load for load in beam.loads if not load.temporary]
        counted = as_deflection_counts(forces_alone(filled(replace(beam, loads=lasting))))
    else:
        counted = replace(whole, sag=0.0, supports=unsettled(beam))
    bent = deflection = _largest(counted, "fe1d")
    if np.any(whole.sag) or beam.settlements or prestressed(beam):
        deflection = _largest(whole, "fe1d")
    require(bent > 0, "does not bend the finished beam: it has no force on a span", "load")
    load = sum(np.ravel(abs(patch.force)) for patch in counted.patches)
    return Bending(deflection, plain(load / bent))


def bendings(beams: Sequence[Beam]) -> list[Bending | InputError]:
    """Like beams are solved together."""
    found: dict[int, Bending | InputError] = {}
    for places, batch in stacked(beams):
        try:
            columns = (np.broadcast_to(own, len(places)).tolist() for own in bending_of(batch))
            each: list[Bending | InputError] = list(map(Bending, *columns))
        except (Diverged, InputError, NotApplicableError, SolveError):
            each = list(_one_by_one([beams[place] for place in places]))
        found.update(zip(places.tolist(), each, strict=True))
    return [found[place] for place in range(len(beams))]


def _one_by_one(beams: Sequence[Beam]) -> Iterator[Bending | InputError]:
    for beam in beams:
        try:
            yield bending_of(beam)
        except InputError as error:
            yield error


def _largest(beam: Beam, model: str, refine: int = 1) -> float:
    result = solve(beam, model, refine=refine)
    if not (supports := layout_of(beam).supports).move:
        return abs(result.deflection.peak().value)
    x, sunk = result.deflection.grid.x, supports.sunk(result.reactions)
    chord = result.deflection.grid.linear(supports.chord(sunk, x))
    return abs((result.deflection - chord).peak().value)
