"""The steel that each face of a cracked slab needs, and what the case gives it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tccfem.beam import Beam, Part
from tccfem.beam.reinforcement import Placement
from tccfem.beam.rows import agreed
from tccfem.beam.values import Array, Mask, Truth, picked
from tccfem.beam.worked import Worked
from tccfem.design.analysis.cracking import (
    design_tensile_strength,
    mean_tensile_strength,
    tension_share,
)
from tccfem.design.analysis.demands import Worst, worst_of
from tccfem.design.analysis.loaded import Loaded
from tccfem.design.codes import en1992
from tccfem.layout.bond import is_cast_in


class Need(NamedTuple):
    """In mm² at each station: EN 1992's `least` amounts, and that for the `released` tension."""

    least: Worked  # (combination, [beam,] station)
    released: Array


def steel_needed(
    loaded: Loaded, part: Part, face: str, tension: Sequence[Worst], *, lesser: Truth
) -> Need:
    """Where both faces crack, the `lesser` needs what its own first crack does.

    The other one's steel takes the whole force of a section that cracks right through.
    """
    design, shape, first = loaded.beam.design, part.shape, worst_of(tension)
    factors = loaded.leading(tension).beside(first.factors)
    other = "top" if face == "bottom" else "bottom"
    at_face, at_other = (
        np.einsum("r...c,c...x->r...x", factors, loaded.samples[side, part.name])
        for side in (face, other)
    )
    strength = design_tensile_strength(loaded.beam, part.material)
    near, far, cracked = _to_the_edges(at_face, at_other, strength)
    if np.any(lesser):
        own_crack = _most_tension(*(own * (far <= strength) for own in (near, far)))
        near, far = np.where(lesser, own_crack[0], near), np.where(lesser, own_crack[1], far)
    depth, height = shape.height * tension_share(near, far) * cracked, shape.height + 0 * cracked
    area = shape.moments(*((0 * depth, depth) if face == "bottom" else (height - depth, height)))[0]
    f_ctm, k_c = mean_tensile_strength(part.material), np.where(far > 0, 1.0, 0.4)
    least = en1992.minimum_steel.worked(
        k_c=k_c, f_ctm=f_ctm, f_yk=design.f_yk, A_ct=area, A_c=shape.area * cracked
    )
    force = area * (near + np.maximum(far, 0)) / 2
    return Need(least, force.max(axis=0) * design.gamma_s / design.f_yk)


def _most_tension(near: Array, far: Array) -> list[Array]:
    """Each beam's two stresses where the `near` one is largest, over combinations and stations."""
    both = [np.concatenate(own, axis=-1) for own in (near, far)]
    return [picked(own, both[0].argmax(axis=-1, keepdims=True)) for own in both]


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
