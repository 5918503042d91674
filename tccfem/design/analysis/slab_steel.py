"""The steel that each face of a cracked slab needs, and what the case gives it."""

from typing import NamedTuple

import numpy as np

from tccfem.beam import Beam, Part
from tccfem.beam.reinforcement import Placement
from tccfem.beam.rows import agreed
from tccfem.beam.values import Array, Mask
from tccfem.beam.worked import Worked
from tccfem.design.analysis.cracking import (
    design_tensile_strength,
    mean_tensile_strength,
    tension_share,
)
from tccfem.design.analysis.demands import worst_of
from tccfem.design.analysis.loaded import Loaded
from tccfem.design.codes import en1992
from tccfem.layout.bond import is_cast_in


class Need(NamedTuple):
    """In mm² at each station: EN 1992's `least` amounts, and that for the `released` tension."""

    least: Worked  # (combination, [beam,] station)
    released: Array


def steel_needed(loaded: Loaded, part: Part, face: str) -> Need:
    """A face takes the tension of every section where it alone cracks.

    The face with the greater tension also takes all that of the sections that crack right through.
    """
    design, shape, other = loaded.beam.design, part.shape, "top" if face == "bottom" else "bottom"
    tension, opposite = (loaded.tension(part.name, side) for side in (face, other))
    first = worst_of(tension)
    factors = loaded.leading([*tension, *opposite]).beside(first.factors)
    at_face, at_other = (
        np.einsum("r...c,c...x->r...x", factors, loaded.samples[side, part.name])
        for side in (face, other)
    )
    strength = design_tensile_strength(loaded.beam, part.material)
    near, far, cracked = _to_the_edges(at_face, at_other, strength)
    takes = cracked & ((far <= strength) | (first.ratio >= worst_of(opposite).ratio))
    depth, height = shape.height * tension_share(near, far) * takes, shape.height + 0 * cracked
    area = shape.moments(*((0 * depth, depth) if face == "bottom" else (height - depth, height)))[0]
    f_ctm, k_c = mean_tensile_strength(part.material), np.where(far > 0, 1.0, 0.4)
    least = en1992.minimum_steel.worked(
        k_c=k_c, f_ctm=f_ctm, f_yk=design.f_yk, A_ct=area, A_c=shape.area * cracked
    )
    force = area * (near + np.maximum(far, 0)) / 2
    return Need(least, force.max(axis=0) * design.gamma_s / design.f_yk)


def _to_the_edges(near: Array, far: Array, strength: float) -> tuple[Array, Array, Mask]:
    """The station beside a cracked stretch gets the stresses at its very edge, on any mesh."""
    stresses, inside = np.array([near, far]), near > strength
    cracked = inside.copy()
    for here, there in ((np.s_[1:], np.s_[:-1]), (np.s_[:-1], np.s_[1:])):
        edge = ~inside[..., here] & inside[..., there]
        share = (
            edge
            * (strength - near[..., here])
            / np.where(edge, near[..., there] - near[..., here], 1)
        )
        at_edge = [
            own[..., here] + share * (own[..., there] - own[..., here]) for own in (near, far)
        ]
        np.copyto(stresses[..., here], at_edge, where=edge)
        cracked[..., here] |= edge
    return stresses[0], stresses[1], cracked


def bars_near(beam: Beam, part: Part, face: str) -> list[Placement]:
    """The steel that is cast in. The middle third serves both faces."""
    found = []
    for placed in beam.placements:
        steel = placed.item.part == part.name and placed.item.material.kind == "steel"
        share = placed.shape.z / part.shape.height
        near = (share if face == "bottom" else 1 - share) <= 2 / 3
        found += [placed] if steel and agreed(near) and is_cast_in(beam, placed) else []
    return found


def steel_given(beam: Beam, part: Part, face: str, x: Array) -> Array:
    """Its area at each x."""
    areas = (placed.shape.area * placed.present(x) for placed in bars_near(beam, part, face))
    return np.zeros(x.shape) + sum(areas)
