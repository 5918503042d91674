"""Each part with its reinforcement as one transformed section, and the way back to stresses."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.values import Value, Varying
from tccfem.layout.layout import layout_of
from tccfem.layout.section import Ply, Section, combine
from tccfem.result import ConnectionResult, Curve, Grid, PartResult, ReinforcementResult
from tccfem.result.layered import part_of


@dataclass(frozen=True)
class Layer:
    """Heights are above the underside of the beam's lowest part."""

    EA: Varying
    z: Varying
    EI: Varying
    # How the layer would deform under its free strains if it were on its own.
    free_strain: Varying
    free_curvature: Varying
    # The share of those that is from prestress.
    released_strain: Varying = 0.0
    released_curvature: Varying = 0.0


def carrying(beam: Beam) -> list[Ply]:
    """The plies of `layers`."""
    return [ply for part in layout_of(beam).parts for ply in part.lengthwise]


def layers(beam: Beam, x: Varying, *, holes: bool = True, damage: bool = True) -> list[Layer]:
    """One for each part or lengthwise layer. A cross layer carries nothing along the span.

    Without `holes`, embedded reinforcement adds to the timber instead of replacing it.
    """
    found = []
    for ply in carrying(beam):
        ply = ply if damage else replace(ply, damage=())
        own = (ply.section(x) if holes else ply.unslotted(x)).times(ply.modulus(x))
        added = [Section.of(p.shape).times(p.modulus * p.present(x)) for p in ply.bonded]
        whole = combine([own, *(a._replace(inertia=a.inertia * holes) for a in added)])
        held = own.area * ply.free_strain
        pulls = [
            (each.area * layout_of(beam).plies[placed.item.name].free_strain, whole.z - each.z)
            for placed, each in zip(ply.bonded, added, strict=True)
        ]
        strain = sum(force for force, _ in pulls) / whole.area
        curvature = sum(force * arm for force, arm in pulls) / whole.inertia
        free = held / whole.area + strain, held * (whole.z - own.z) / whole.inertia + curvature
        z = whole.z + beam.undersides[ply.part]
        found.append(Layer(whole.area, z, whole.inertia, *free, strain, curvature))
    return found


class Strains(NamedTuple):
    """A layer's, at its centroid. `rates` are those of the first two, if not their slopes."""

    strain: Curve
    curvature: Curve
    rotation: Curve
    rates: tuple[Curve, Curve] | None = None


def members(
    beam: Beam,
    stack: Sequence[Layer],
    strains: Sequence[Strains],
    connections: list[ConnectionResult],
    free_shape: Curve | float = 1.0,
    rolling: bool = False,
) -> dict[str, Any]:
    """The members of a result. `free_shape` is how much of a free strain acts along the beam.

    With `rolling`, the cross layers turn by their shear.
    """

    plies = carrying(beam)
    places = {(ply.part, ply.layer): index for index, ply in enumerate(plies)}

    def at(index: int, z: Varying, free: Value = 0.0) -> tuple[Curve, Curve]:
        """The elastic strain at a height of a part, and its rate."""
        own, arm = strains[index], stack[index].z - beam.undersides[plies[index].part] - z
        strain = own.strain + own.curvature * arm - free_shape * free
        return strain, own.rates[0] + own.rates[1] * arm if own.rates else strain.derivative()

    x, reinforcement, parts = strains[0].strain.grid.middle, {}, dict[str, PartResult]()
    for placed in beam.placements:
        strain, rate = at(host := places[placed.part, placed.layer], placed.shape.z)
        modulus = placed.modulus * placed.present(x)
        strain -= layout_of(beam).plies[placed.item.name].free_strain
        stress, flow = strain * modulus, rate * (modulus * placed.shape.area)
        gradient = strains[host].curvature * modulus
        reinforcement[placed.item.name] = ReinforcementResult(placed, stress, gradient, flow)

    def rolled(ply: Ply) -> Curve:
        above = sum(own.across for own in parts[ply.name].ply.layers[: ply.layer])
        return strains[0].rotation - parts[ply.name].rolling_shears[above] / ply.material.elastic.G

    def plane(ply: Ply) -> PartResult:
        if (index := places.get((ply.part, ply.layer))) is None:
            zero = strains[0].strain.grid.constant(0.0)
            turn = Curve.later(zero.grid, rolled, ply) if rolling else strains[0].rotation
            curves = zero, zero, turn, zero, zero
        else:
            own, (EA, z, EI) = strains[index], ply.section(x).times(ply.modulus(x))
            (strain, rate), moment = at(index, z, ply.free_strain), own.curvature * EI
            rates = rate * EA, own.rates[1] * EI if own.rates else moment.derivative()
            curves = strain * EA, moment, own.rotation, *rates
        return PartResult(beam, ply.part, *curves, connections, reinforcement, layer=ply.layer)

    for part in layout_of(beam).parts:
        parts[part.name] = part_of([plane(ply) for ply in part.planes])
    return {"parts": parts, "connections": connections, "reinforcement": reinforcement}


def working_by_stretch(grid: Grid, values: dict[str, Varying]) -> list[dict[str, float]]:
    """One record of a hand calculation for each stretch along which its numbers are the same."""
    if grid.batch:
        return []
    table = np.stack([value + np.zeros_like(grid.middle) for value in values.values()], axis=-1)
    starts = [0, *(np.flatnonzero((table[1:] != table[:-1]).any(axis=-1)) + 1), len(table)]
    return [
        {"from": float(grid.x[first]), "to": float(grid.x[last])}
        | dict(zip(values, table[first].tolist(), strict=True))
        for first, last in pairwise(starts)
    ]
