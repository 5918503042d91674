"""The design loads on a slab between the beams, per area."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from tccfem.beam import Beam, SelfWeight, UniformLoad
from tccfem.beam.along import evenly, per_beam
from tccfem.beam.loads import Load, SpreadLoad, patch_of
from tccfem.beam.rows import agreed
from tccfem.beam.values import lowest, otherwise, row
from tccfem.beam.worked import Formula, Source, Worked, largest, mechanics
from tccfem.design import strengths
from tccfem.design.codes import en1990, en1992_slabs
from tccfem.design.loading.actions import Action, action_of, imposed_factor
from tccfem.design.loading.combinations import share_of
from tccfem.design.loading.rules import Rules
from tccfem.layout.fill import cast_width, unit_weight
from tccfem.layout.stages import explicit
from tccfem.methods import filled

_LYING = "the other permanent loads per area, where they are heaviest"
_WITH_SLAB = mechanics("g_k = gamma_w * A / b + g_on", "MPa")
_SPREAD = Formula("p_d = g_d + sum(gamma_Q * psi * q_k)", "MPa", "EN 1990 Table A1.2(B)")
_PERMANENT = Formula("g_d = gamma_G * g_k", "MPa", "EN 1990 Table A1.2(B)")
_POINT = Formula("Q_d = gamma_Q * psi * Q_k", "N", "EN 1990 Table A1.2(B)")


class PointCase(NamedTuple):
    """A force on a square whose side is `c`, with the permanent load beside it.

    Near a free edge, `u_e` is the length of the force's outline from that edge and back, or to the
    other edge of a `corner`.
    """

    Q_d: Worked
    g_d: Worked
    c: float
    u_e: Worked | None = None
    corner: bool = False

    def perimeter(self, d: Worked | float) -> Worked:
        if self.u_e is None:
            return en1992_slabs.perimeter.worked(c=self.c, d=d)
        rule = en1992_slabs.corner_perimeter if self.corner else en1992_slabs.edge_perimeter
        return rule.worked(c=self.c, d=d, u_e=self.u_e)


def slab_loads(rules: Rules, reach: float) -> tuple[Worked, list[PointCase]]:
    """The largest spread load, and each concentrated one. Short loads are averaged over `reach`."""
    beam = rules.beam
    listed = (x for x in filled(beam).loads if not isinstance(x, SelfWeight))
    lasting = [piece for load in listed for piece in explicit(beam, load)]
    permanent = [x for own in rules.added if not own.imposed for x in own.loads]
    lying = _pressure(beam, [*permanent, *(x for x in lasting if x.action != "imposed")], reach)
    g_k = Worked("g_k", lying, "MPa", "", Source.MECHANICS, _LYING)
    if any(isinstance(load, SelfWeight) for load in beam.loads):
        slab = {"gamma_w": unit_weight(beam), "A": beam.parts[0].shape.area, "b": cast_width(beam)}
        g_k = _WITH_SLAB.worked(g_on=g_k.called("g_on"), **slab)
    staying = (action for action in rules.loads if action.imposed and not action.temporary)
    imposed = [action for action in staying if agreed(action.force(beam.length) > 0)]
    q_k = [_pressure(beam, action.loads, reach) for action in imposed]
    spread, points = [], list[PointCase]()
    for equation in en1990.equations(beam.design):
        g_d = _PERMANENT.worked(gamma_G=equation.permanent, g_k=g_k)
        partial = [equation.factor * imposed_factor(beam, action) for action in imposed]
        for leading in {action.name: 0 for action in imposed} or [""]:
            psi = [share_of(action, equation, leading) for action in imposed]
            spread.append(_SPREAD.worked(g_d=g_d, gamma_Q=partial, psi=psi, q_k=q_k))
        for action, Q_k, side in _concentrated(beam, imposed):
            factor, share = (
                equation.factor * beam.design.gamma_Q,
                share_of(action, equation, action.name),
            )
            points.append(PointCase(_POINT.worked(gamma_Q=factor, psi=share, Q_k=Q_k), g_d, side))
    return largest(spread), [own for own in points if agreed(own.Q_d.value > 0)]


def _concentrated(beam: Beam, imposed: list[Action]) -> Iterator[tuple[Action, Worked, float]]:
    used = [action for action in imposed if action.category in en1992_slabs.POINT_LOADS]
    given = beam.design.slab_point_load is not None
    if given and not used:
        used = [action_of(beam, [UniformLoad(value=0.0, category="A")], "")]
    for action in used:
        force, side = en1992_slabs.POINT_LOADS[action.category]
        usual = Worked("Q_k", force, "N", en1992_slabs.POINT_LOAD_CLAUSE)
        usual = usual.recalled("design.slab_point_load")
        own = strengths.setting(beam, "slab_point_load", "N").called("Q_k") if given else usual
        yield action, own, otherwise(beam.design.slab_point_size, side)


def _pressure(beam: Beam, loads: Iterable[Load], reach: float) -> float:
    """The largest mean over a length of `reach`, of the spread loads that press down."""
    patches = [patch_of(load, beam.length) for load in loads if isinstance(load, SpreadLoad)]
    reach = lowest(reach, beam.length)
    edges = (x for patch in patches for x in (patch.start, patch.end - reach))
    starts = row(evenly(0.0, beam.length - reach, 100), *edges)
    total = np.zeros(starts.shape)
    for start, end, force, rise in (patch for patch in patches if agreed(patch.force > 0)):
        low, high = np.clip(starts, start, end), np.clip(starts + reach, start, end)
        mean = (force + rise * (low + high - start - end) / 2) / (end - start)
        total = total + (high - low) * mean
    return per_beam(total.max(axis=-1, keepdims=True) / reach / cast_width(beam))
