"""The corrected closed form for one or two parts, on pins. docs/corrected.md derives it."""

import numpy as np

from tccfem.analytic.layers import Strains, layers, members, working_by_stretch
from tccfem.analytic.statics import load_moment, resultant
from tccfem.analytic.two_parts import Sharing, TwoParts
from tccfem.beam import Beam
from tccfem.beam.values import Array, Value, Varying, row
from tccfem.errors import NotApplicableError
from tccfem.layout.layout import layout_of
from tccfem.layout.warned import warning_where
from tccfem.result import ConnectionResult, Curve, Grid, Result


class _OnePart:
    """Timoshenko's beam, as the joist is before its slab has set."""

    def __init__(self, beam: Beam) -> None:
        self.beam, self.grid = beam, Grid.through(layout_of(beam).key_points, beam.length)
        (self._layer,), (ply,) = layers(beam, self.grid.middle), layout_of(beam).parts
        self.working: dict[str, Varying] = {"EI": self._layer.EI, "GA": ply.shear_stiffness}

    def share(self, moment: Curve, *, strained: bool = True) -> Sharing:
        layer, sheared = self._layer, moment.derivative() / self.working["GA"]
        curvature = moment / layer.EI + layer.free_curvature * strained

        def members(slope: Curve) -> tuple[list[Strains], list[ConnectionResult]]:
            return [Strains(self.grid.constant(layer.free_strain), curvature, slope - sheared)], []

        return Sharing(curvature, sheared, members)


def corrected(beam: Beam) -> Result:
    if beam.clamped.any():
        raise NotApplicableError("it is for beams on pins, and this one has a clamp")
    parts = TwoParts(beam) if beam.connections else _OnePart(beam)
    reactions = _reactions(parts)
    shared = parts.share(load_moment(beam, parts.grid) + _moment_of(parts, reactions))
    slope, deflection = _bent(beam, shared, layout_of(beam).supports.sunk(reactions))
    return Result(
        "corrected",
        beam,
        reactions,
        deflection,
        **members(beam, layers(beam, parts.grid.middle), *shared.members(slope)),
        working=working_by_stretch(parts.grid, parts.working),
        notes=_doubts(beam, parts.working),
    )


def _doubts(beam: Beam, working: dict[str, Varying]) -> list[str]:
    """The slab's own bending is taken to die away well within the length over which it slips."""
    stiff = working.get("slip_length", np.inf) < 2 * working.get("local_length", 0.0)
    strains = row(*(ply.free_strain for ply in layout_of(beam).plies.values()))
    text = (
        "the joint is so stiff that, under a free strain, the corrected formula may be too low "
        "for its force at the beam's ends. Take that from fe1d."
    )
    return list(warning_where(row(stiff).any(axis=-1) & strains.any(axis=-1), text))


def _moment_of(parts: TwoParts | _OnePart, reactions: Array) -> Curve:
    x, supports = parts.grid.middle, parts.beam.support_x
    shear = (reactions[..., None, :] * (x[..., None] > supports[..., None, :])).sum(axis=-1)
    return parts.grid.constant(shear).integral()


def _reactions(parts: TwoParts | _OnePart) -> Array:
    """The inner ones are those under which the beam rests on its inner supports."""
    beam, x = parts.beam, parts.beam.support_x
    first, last, number = x[..., :1], x[..., -1:], np.arange(x.shape[-1])

    def on_the_outer_two(force: Value, about_last: Array) -> Array:
        left = about_last / (last - first)
        return left * (number == 0) + (force - left) * (number == number[-1])

    total, about_end = resultant(beam)
    found = on_the_outer_two(total, about_end - total * (beam.length - last))
    units = [(number == n) - on_the_outer_two(1.0, last - x[..., n, None]) for n in number[1:-1]]
    if not units:
        return found

    def gaps(moment: Curve, reactions: Array, whole: bool) -> Array:
        """Only the `whole` loading has the free strains and the settlements."""
        sunk = layout_of(beam).supports.sunk(reactions, float(whole))
        shared = parts.share(moment + _moment_of(parts, reactions), strained=whole)
        return _bent(beam, shared, sunk)[1](x[..., 1:-1]) - sunk[..., 1:-1]

    loaded = gaps(load_moment(beam, parts.grid), found, True)
    flexibility = np.stack([gaps(parts.grid.constant(0.0), unit, False) for unit in units], axis=-1)
    amounts = np.linalg.solve(flexibility, -loaded[..., None])
    return found + (amounts * np.stack(units, axis=-2)).sum(axis=-2)


def _bent(beam: Beam, shared: Sharing, sunk: Array) -> tuple[Curve, Curve]:
    """The slope and the deflection, which is that of the outer supports there."""
    first, last = beam.support_x[..., :1], beam.support_x[..., -1:]
    slope = shared.sheared - shared.curvature.integral()
    deflection = slope.integral()
    slope -= (deflection(last) - deflection(first) + sunk[..., :1] - sunk[..., -1:]) / (
        last - first
    )
    deflection = slope.integral()
    return slope, deflection - (deflection(first) - sunk[..., :1])
