"""Loads that a real floor has and a case often leaves out. The checks add them, and say so."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tccfem.beam import Beam, SelfWeight, UniformLoad
from tccfem.beam.loads import GRAVITY
from tccfem.design.loading.actions import Action, action_of
from tccfem.layout.notes import slab_left_out
from tccfem.layout.stages import carriers

FILL_STEPS = 8  # in each span; they give the parabola's moment to 0.5%
CONCRETE = 2500.0  # kg/m³, where none is given


class Added(NamedTuple):
    action: Action
    note: str


def added_loads(beam: Beam) -> list[Added]:
    if beam.parts[0].material.kind != "concrete" or len(beam.parts) == 1:
        return list(_slab_between(beam))
    return [*_slab_between(beam), *_sag_fill(beam), *_casting(beam)]


def _unit_weight(beam: Beam) -> float:
    return (beam.parts[0].material.value("density") or CONCRETE) * 1e-9 * GRAVITY


def _width(beam: Beam) -> float:
    return beam.spacing or beam.parts[0].shape.width


def _under_wet_concrete(beam: Beam) -> tuple[str, ...] | None:
    """The members that carry the slab while it is cast; None if props do."""
    lasting = [load for load in beam.loads if not load.temporary]
    weights = [load for load in lasting if isinstance(load, SelfWeight)]
    stages = [carriers(beam, load) for load in weights or lasting]
    return max((s for s in stages if s and beam.parts[0].name not in s), key=len, default=None)


def _slab_between(beam: Beam) -> Iterator[Added]:
    if left_out := slab_left_out(beam):
        shape = beam.parts[0].shape
        weight = _unit_weight(beam) * shape.area / shape.width * left_out
        own = next(load for load in beam.loads if isinstance(load, SelfWeight))
        load = UniformLoad(value=weight, action="permanent", carried_by=own.carried_by)
        yield Added(
            action_of(beam, [load], "slab between"),
            f"The {left_out:g} mm of slab beside the given width is added, as weight and as mass: "
            f"{weight:.3g} kN/m.",
        )


def _sag_fill(beam: Beam) -> Iterator[Added]:
    """A slab that is cast level is thicker by the sag, which is a parabola in each span."""
    if beam.sag <= 0 or not beam.design.sag_fill:
        return
    deepest, members = _unit_weight(beam) * _width(beam) * beam.sag, _under_wet_concrete(beam)
    steps = list(pairwise(np.linspace(0, 1, FILL_STEPS + 1).tolist()))
    loads = [
        UniformLoad(
            value=deepest * (2 * (a + b) - 4 * (a * a + a * b + b * b) / 3),
            start=left + a * (right - left),
            end=left + b * (right - left),
            action="permanent",
            carried_by=members,
        )
        for left, right in pairwise(beam.support_x.tolist())
        for a, b in steps
    ]
    mean = 2e3 / 3 * deepest / _width(beam)
    yield Added(
        action_of(beam, loads, "sag fill"),
        f"The concrete that fills the sag of {beam.sag:g} mm is added as a permanent load, "
        f"{mean:.2g} kN/m² on average. If the sag is levelled another way, or a load of yours "
        "stands for it, set design.sag_fill = false.",
    )


def _casting(beam: Beam) -> Iterator[Added]:
    members, pressure = _under_wet_concrete(beam), beam.design.casting_load
    if members and pressure and not any(load.temporary for load in beam.loads):
        load = UniformLoad(value=pressure * _width(beam), action="imposed", carried_by=members)
        yield Added(
            action_of(beam, [load], "casting"),
            f"No load during casting is listed, so design.casting_load = {pressure * 1e3:g} kN/m² "
            "is added (EN 1991-1-6, 4.11.2). Within 3 x 3 m that clause may ask for up to 1.5 kN/m².",
        )
