"""Loads that a real floor has and a case often leaves out. The checks add them, and say so."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tccfem.beam import Beam, Design, SagFill, SelfWeight, UniformLoad
from tccfem.beam.rows import agreed
from tccfem.beam.values import highest, lowest
from tccfem.design.loading.actions import Action, action_of
from tccfem.design.widths import has_flange
from tccfem.layout.doubts import slab_left_out
from tccfem.layout.fill import cast_width, fill_notes, unit_weight
from tccfem.layout.stages import carriers, explicit
from tccfem.methods import filled

WORKING_AREA = 1.5e-3  # MPa: the most that EN 1991-1-6, 4.11.2, asks for


class Added(NamedTuple):
    action: Action
    write: Callable[[], str]

    @property
    def note(self) -> str:
        """For one beam."""
        return self.write()


def added_loads(beam: Beam) -> list[Added]:
    between = list(_slab_between(beam))
    if not has_flange(beam):
        return between
    return [*between, *_sag_fill(beam, between), *_casting(beam)]


def _under_wet_concrete(beam: Beam) -> tuple[str, ...] | None:
    """The members that carry the slab while it is cast; None if it is fully propped."""
    lasting = [load for load in beam.loads if not load.temporary]
    weights = [load for load in lasting if isinstance(load, SelfWeight)]
    stages = [carriers(beam, load) for load in weights or lasting]
    return max((s for s in stages if s and beam.parts[0].name not in s), key=len, default=None)


def _slab_between(beam: Beam) -> Iterator[Added]:
    if agreed((left_out := slab_left_out(beam)) > 0):
        shape = beam.parts[0].shape
        weight = unit_weight(beam) * shape.area / shape.width * left_out
        own = next(load for load in beam.loads if isinstance(load, SelfWeight))
        load = UniformLoad(value=weight, action="permanent", carried_by=own.carried_by)
        yield Added(
            action_of(beam, [load], "slab between"),
            lambda: (
                f"The {left_out:g} mm of slab beside the given width is added, as weight and as mass: "
                f"{weight:.3g} kN/m."
            ),
        )


def _sag_fill(beam: Beam, others: list[Added]) -> Iterator[Added]:
    """A slab that is cast level is thicker by the sag, and by the deflection while it is wet."""
    members = _under_wet_concrete(beam)
    if not beam.design.sag_fill or not (members or agreed(beam.sag > 0)):
        return
    if any(isinstance(load, SagFill) for load in beam.loads):
        return
    loads = [*beam.loads, *(load for each in others for load in each.action.loads)]
    if not members:  # then nothing bends under the wet slab
        loads = []
    fill = SagFill(carried_by=members)
    cast = filled(replace(beam, loads=[*loads, fill], props=beam.props if members else ()))
    action = action_of(beam, explicit(cast, cast.loads[-1]), "sag fill")
    if agreed(action.force(beam.length) > 0):
        yield Added(
            action,
            lambda: (
                f"{next(fill_notes(cast))} It is added as a permanent load. If the slab is not cast "
                "level, or a load of yours stands for it, set design.sag_fill = false."
            ),
        )


def lacks_casting_load(beam: Beam) -> bool:
    """Whether its members carry a wet slab, and no load is listed for that time."""
    listed = any(load.temporary for load in beam.loads)
    return has_flange(beam) and bool(_under_wet_concrete(beam)) and not listed


def _casting(beam: Beam) -> Iterator[Added]:
    members, pressure = _under_wet_concrete(beam), beam.design.casting_load
    if not (lacks_casting_load(beam) and np.any(pressure)):
        return
    shape, taken = beam.parts[0].shape, pressure
    if agreed(pressure == Design.casting_load):
        tenth = lowest(0.1 * unit_weight(beam) * shape.area / shape.width, WORKING_AREA)
        taken = highest(pressure, tenth)

    def note() -> str:
        added = f"design.casting_load = {pressure * 1e3:g} kN/m²"
        added = (
            f"the working area's {taken * 1e3:.3g} kN/m², all over," if taken > pressure else added
        )
        return (
            f"No load during casting is listed, so {added} is added (EN 1991-1-6, 4.11.2). "
            "It does not include formwork, heaps of concrete, or the water in fresh concrete."
        )

    load = UniformLoad(value=taken * cast_width(beam), action="imposed", carried_by=members)
    yield Added(action_of(beam, [load], "casting"), note)
