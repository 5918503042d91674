"""Props as forces: upward on the members that they hold, and then downward on the finished beam.

The forces are those that keep the members on the props. Each model finds its own.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tccfem.beam.beam import Beam
from tccfem.beam.loads import Condition, Lift, Load, PointLoad, PropForce
from tccfem.beam.props import Prop
from tccfem.beam.values import Along, Array, Mask, as_float, entries, for_batch, plain, row
from tccfem.layout.stages import (
    by_stage,
    carriers,
    explicit_loads,
    kept_share,
    plain_beam,
    unsettled,
    unstressed,
)
from tccfem.layout.warned import warning_where

Shape = Callable[[Along], Array]  # a deflection, at any places
Deflect = Callable[[Beam], Shape]  # of a plain beam, by some model
Members = tuple[str, ...]


class Propped(NamedTuple):
    """A prop's place, and its `force` in N just before it is struck. Upward is positive."""

    x: float
    force: float


class Propping:
    """A beam's earlier stages on its props, if it has any. Nothing creeps while they stand."""

    def __init__(self, beam: Beam, deflect: Deflect) -> None:
        self._beam, self._deflect = beam, deflect
        self._units: dict[tuple[Members, bool], list[Shape]] = {}

    def forces(self, loads: Sequence[Load], members: Members, ultimate: bool = False) -> Along:
        """What each prop carries of these loads. `ultimate` gives the connections K_u."""
        return self._holding(self._free(loads, members, ultimate), loads, members, ultimate)

    def deflection(self, loads: Sequence[Load], members: Members, x: Along) -> Array:
        free = self._free(loads, members, False)
        if not self._beam.props:
            return free(x)
        forces = entries(self._holding(free, loads, members, False))
        pairs = zip(forces, self._units[members, False], strict=True)
        return free(x) - sum(force * unit(x) for force, unit in pairs)

    def _holding(
        self, free: Shape, loads: Sequence[Load], members: Members, ultimate: bool
    ) -> Along:
        beam = self._beam
        if (members, ultimate) not in self._units:
            units = ([PointLoad(value=1.0, at=prop.at)] for prop in beam.props)
            self._units[members, ultimate] = [self._free(own, members, ultimate) for own in units]
        x = for_batch(row(*(prop.at for prop in beam.props)), beam.batch)
        gaps, lifts = free(x), (load for load in loads if isinstance(load, Lift))
        for lift in lifts:
            gaps = gaps + lift.value * (np.arange(len(beam.props)) == lift.prop)
        flexibility = np.stack([unit(x) for unit in self._units[members, ultimate]], axis=-1)
        return np.asarray(np.linalg.solve(flexibility, gaps[..., None])[..., 0])

    def _free(self, loads: Sequence[Load], members: Members, ultimate: bool) -> Shape:
        """The deflection without the props."""
        beam, forces = self._beam, [load for load in loads if not isinstance(load, Lift)]
        if not forces:
            return np.zeros_like
        # Loads of nothing give every mesh its nodes at the props, and every batch all its rows.
        nothing = as_float(np.zeros((*beam.batch, 1))) if beam.batch else 0.0
        marks = [PointLoad(value=nothing, at=prop.at) for prop in beam.props]
        fresh = Condition("", 1.0, (0.0,) * len(beam.parts), (0.0,) * len(beam.connections))
        stage = plain_beam(beam, [*forces, *marks], members, fresh if ultimate else None)
        return self._deflect(stage)


def lifts(beam: Beam) -> list[Load]:
    """Those that its props state, as loads of the first stage."""
    if not beam.props:
        return []
    stages = (carriers(beam, load) for load in beam.loads if not load.temporary)
    first = min(filter(None, stages), key=len)
    return [
        Lift(prop=index, value=prop.lift, action="permanent", carried_by=first)
        for index, prop in enumerate(beam.props)
        if np.any(prop.lift)
    ]


def unlifted(beam: Beam) -> list[Prop]:
    """Its props, for a beam that has any lifts among its loads."""
    return [replace(prop, lift=0.0) for prop in beam.props]


def only_under(beam: Beam, loads: Sequence[Load]) -> Beam:
    """With only such settlements, lifts and prestress as the loads have."""
    supports, props, items = unsettled(beam), unlifted(beam), unstressed(beam)
    return replace(beam, loads=loads, supports=supports, props=props, reinforcement=items)


def struck(beam: Beam, deflect: Deflect) -> tuple[Beam, list[Propped]]:
    """The beam with its props' forces as loads, and what each prop carried."""
    if not beam.props:
        return beam, []
    propping, total = Propping(beam, deflect), for_batch(np.zeros(len(beam.props)), beam.batch)
    loads: list[Load] = [load for load in beam.loads if not isinstance(load, Lift)]
    for (members, condition), own in by_stage(beam, [*explicit_loads(beam), *lifts(beam)]).items():
        if not members:
            continue
        forces = propping.forces(own, members, bool(condition and np.all(condition.ultimate)))
        # Of a load that has crept, only a share is left on these members. The props bore all of it.
        total = total + forces / (kept_share(beam, members, condition) if condition else 1.0)
        for index, (prop, force) in enumerate(zip(beam.props, entries(forces), strict=True)):
            value = as_float(force) if beam.batch else force.item()
            down = PropForce(prop=index, value=value, at=prop.at, condition=condition)
            loads += [replace(down, value=-value, carried_by=members), down]
    carried = [
        Propped(plain(p.at), plain(f)) for p, f in zip(beam.props, entries(total), strict=True)
    ]
    return replace(beam, loads=loads, props=()), carried


def pulls(forces: Array) -> Mask:
    """Which forces are downward by more than rounding. A beam's props are on the first axis."""
    return np.asarray(forces < -1e-6 * abs(forces).max(axis=0, initial=1e3))


def pulling(props: Sequence[Propped]) -> dict[int, Propped]:
    """By their numbers."""
    found = np.flatnonzero(pulls(np.array([prop.force for prop in props])))
    return {index + 1: props[index] for index in found.tolist()}


def prop_notes(props: Sequence[Propped]) -> Iterator[str]:
    text = (
        "prop {}, at x = {:.0f} mm, would have to pull with {:.3g} kN. These results hold only if "
        "the beam is tied down to it. Else the beam lifts off it: remove that prop, or give it "
        "more lift."
    )
    pulled = pulls(np.array([prop.force for prop in props]))
    for index, prop in enumerate(props):
        yield from warning_where(pulled[index], text, index + 1, prop.x, -prop.force / 1e3)
