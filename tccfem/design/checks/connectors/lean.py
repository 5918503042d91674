"""Which way each inclined screw leans. Every model and every drawing has the same answer."""

from collections.abc import Callable
from dataclasses import replace
from functools import wraps
from typing import TypeVar

import numpy as np

from tccfem.beam import Beam, PointLoad, SelfWeight, UniformLoad
from tccfem.beam.along import per_beam
from tccfem.beam.connectors.connectors import SMEARED_UP_TO, Connectors
from tccfem.beam.connectors.screw import Screw
from tccfem.beam.loads import SpreadLoad
from tccfem.beam.rows import agreed, alone
from tccfem.beam.values import Array, entries, entry, for_batch, picked
from tccfem.beam.worked import Formula, Source, Worked
from tccfem.errors import InputError
from tccfem.layout.disturbed import concentrated_forces
from tccfem.layout.notes import shortest_span
from tccfem.layout.stages import carriers, plain_beam
from tccfem.methods import as_built, run

Found = TypeVar("Found")
_PUSHED_SHARE = Formula("k_pushed = min(F_soft / F_stiff, 1)", source=Source.OWN)


def _kept(find: Callable[[Beam, int], Found]) -> Callable[[Beam, int], Found]:
    """With the beam, since every model asks for it again and it takes a solve."""

    @wraps(find)
    def once(beam: Beam, index: int) -> Found:
        if (name := f"_{find.__name__}_{index}") not in vars(beam):
            vars(beam)[name] = find(beam, index)
        return vars(beam)[name]

    return once


def leans(beam: Beam, index: int) -> Array:
    """For each connector of a joint: 1 where its head leans left, and -1 where it leans right.

    That is the sign of the slip that pulls it. Upright connectors and crossed pairs have 0.
    """
    joint, connectors = beam.connections[index], beam.connectors[index]
    assert connectors is not None
    if not joint.kind.one_way:
        return np.zeros(connectors.x.shape)
    if joint.lean is not None:
        return Screw(joint).stated_leans(connectors.x)
    forces = usual_forces(beam, index)
    slipping = abs(forces) > 1e-6 * abs(forces).max(axis=-1, keepdims=True)
    if not agreed(slipping.any(axis=-1)):
        return np.where(connectors.x <= beam.length / 2, 1.0, -1.0)
    # One that does not slip leans as the one before it does.
    first = slipping.argmax(axis=-1, keepdims=True)
    before = np.maximum.accumulate(np.where(slipping, np.arange(forces.shape[-1]), first), axis=-1)
    return np.sign(picked(forces, before))


def smeared_leans(beam: Beam, connectors: Connectors, each: Array, x: Array) -> Array:
    """The lean at any places, from that of `each` connector.

    By hand the shear flow changes sign at once under a force, where the real slip passes through
    zero nearby. So a turn of the lean that is too near for smearing to tell is taken at the force.
    """
    each = for_batch(each, beam.batch)
    turning = np.diff(each) != 0
    turns = np.sort(np.where(turning, connectors.borders[..., 1:-1], np.inf))
    turns = turns[..., : turning.sum(axis=-1).max()]
    first, last = entry(connectors.x, 0), picked(connectors.x, np.asarray(connectors.count) - 1)
    for force in entries(np.sort(concentrated_forces(beam))) if turns.size else ():
        off = abs(turns - force)
        near = (off <= SMEARED_UP_TO * shortest_span(beam)) & (force > first) & (force < last)
        nearest = np.arange(turns.shape[-1]) == off.argmin(axis=-1, keepdims=True)
        turns = np.where(near & nearest, force, turns)
    passed = sum((turn < x for turn in entries(turns)), np.zeros(x.shape, int))
    return np.asarray(entry(each, 0) * (1 - 2 * (passed % 2)))


def wrong_lean(beam: Beam, index: int) -> str:
    """Why a stated lean does not suit the loads, if it does not."""
    joint, connectors = beam.connections[index], beam.connectors[index]
    if joint.lean is None or connectors is None:
        return ""
    alone(beam)
    return Screw(joint).wrong_lean(connectors.x, usual_forces(beam, index))


@_kept
def pushed_share(beam: Beam, index: int) -> Worked:
    """What is left of a connector's force if the whole joint is as soft as pushed screws are.

    Where only some are pushed, the others hold the slip back, and so less than this is left.
    """
    joint, joints = beam.connections[index], list(beam.connections)
    try:
        soft = Screw(joint).pushed_modulus(beam.parts[index], beam.parts[index + 1], beam.design)
    except InputError:  # no rule gives it
        return Worked("k_pushed", 1.0, source=Source.OWN, remark="no rule says how soft they are")
    joints[index] = joint.scaled(soft.value / joint.slip_modulus)
    beams = beam, replace(beam, connections=joints)
    pulled, pushed = (abs(usual_forces(own, index)).max(axis=-1, keepdims=True) for own in beams)
    share = _PUSHED_SHARE.worked(
        F_soft=per_beam(pushed + (pushed == 0)), F_stiff=per_beam(pulled + (pulled == 0))
    )
    if beam.batch:
        return share
    largest = "the elements' largest connector forces under the usual loads"
    return share.called("k_pushed", f"{largest}, with K_ser = {soft.value:.5g} N/mm and as pulled")


@_kept
def usual_forces(beam: Beam, index: int) -> Array:
    """The connectors' forces by the elements, with every span loaded and without wind that lifts.

    Of an earlier stage's loads, only what the props bore reaches the finished beam.
    """
    lasting = replace(beam, loads=[load for load in beam.loads if not load.temporary])
    loads = as_built(lasting, "fe1d")[0].loads if beam.props else lasting.loads
    forces = (x for x in loads if isinstance(x, SpreadLoad | PointLoad | SelfWeight))
    late = [x for x in forces if not carriers(beam, x)]
    usual = [x for x in late if x.action != "imposed" or agreed(getattr(x, "value", 0) >= 0)]
    loaded = plain_beam(beam, usual or late or [UniformLoad(value=1.0)])
    return for_batch(run(loaded, "fe1d").connections[index].forces, beam.batch)
