"""What the release of a prestress does to a section that nothing else holds."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tccfem.analytic.extended import Chain, links
from tccfem.analytic.layers import Layer
from tccfem.beam import Beam
from tccfem.beam.values import Varying
from tccfem.result import Curve

_LOOSE = 1e30  # the flexibility of a joint that holds nothing


class Released(NamedTuple):
    """The `strain` of the whole section, its `curvature`, and each layer's `own` strain."""

    strain: Curve
    curvature: Curve
    own: list[Curve]


def without_release(stack: Sequence[Layer]) -> list[Layer]:
    """With the free strains of the parts alone."""
    return [
        replace(
            own,
            free_strain=own.free_strain - own.released_strain,
            free_curvature=own.free_curvature - own.released_curvature,
        )
        for own in stack
    ]


def released(
    beam: Beam, stack: Sequence[Layer], shape: Curve, length: Varying | None = None
) -> Released:
    """Without an effective `length`, nothing slips.

    A layer takes its own prestress at once. What a slipping joint adds to that builds up from
    the beam's ends by the `shape` of any free strain.
    """
    joined = [0.0 if length is None else link.flexibility(beam) for link in links(beam)]
    apart = [
        own + _LOOSE * (length is not None and link.joint is not None)
        for own, link in zip(joined, links(beam), strict=True)
    ]
    ends, inside = (
        _state(Chain(stack, own, 1.0 if length is None else length)) for own in (apart, joined)
    )
    strain, curvature, *own = (shape * (b - a) + a for a, b in zip(ends, inside, strict=True))
    return Released(strain, curvature, own)


def _state(chain: Chain) -> list[Varying]:
    """The mean strain, the curvature and the layers' strains that leave no force and no moment."""
    stack = chain.stack
    EA = sum(layer.EA for layer in stack)
    axis = sum(layer.EA * layer.z for layer in stack) / EA
    arms, frees = [axis - own.z for own in stack], [own.released_strain for own in stack]
    rows = list(zip(stack, arms, chain.kept(arms), chain.kept(frees), strict=True))
    moment = sum(own.EI * own.released_curvature + own.EA * a * v for own, a, _, v in rows)
    curvature = moment / sum(own.EI + own.EA * a * u for own, a, u, _ in rows)
    strain = sum(own.EA * own.released_strain for own in stack) / EA
    each = [own.released_strain + curvature * u - v for own, _, u, v in rows]
    return [np.asarray(value) for value in (strain, curvature, *each)]
