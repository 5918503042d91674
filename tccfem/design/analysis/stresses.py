"""The stresses within a part, which follow from its samples."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tccfem.beam import Beam, Part
from tccfem.beam.values import Along, Array, ByCase, Indices, Mask, Value, Varying, picked
from tccfem.beam.zones import Band
from tccfem.layout.layout import layout_of
from tccfem.layout.section import Ply
from tccfem.result.members import flow_factors
from tccfem.result.samples import Key, Samples


@dataclass(frozen=True, eq=False)
class Blend:
    """Many effects, each a sum of the same few `terms` with its own `weights`."""

    weights: Array  # (effect, term, [beam,] place), where one place stands for all
    terms: list[ByCase]

    @property
    def even(self) -> bool:
        """Whether the weights are the same all along the beam."""
        return self.weights.shape[-1] == 1

    @cached_property
    def by_beam(self) -> Array:
        """Even weights, as (beam, effect, term)."""
        return np.moveaxis(self.weights.reshape(*self.weights.shape[:2], -1), 2, 0).copy()

    @cached_property
    def parabola(self) -> Array | None:
        """Where even weights are a parabola in the effect's number, as over a rectangle's depth.

        Its coefficients from the constant up, as (beam, power, term).
        """
        if (count := len(self.weights)) < 8:
            return None
        powers = np.vander(np.arange(count) / (count - 1), 3, increasing=True)
        found = np.linalg.pinv(powers) @ self.by_beam
        misfit = abs(powers @ found - self.by_beam).max(axis=1)
        if np.any(misfit > 1e-13 * abs(self.by_beam).max(axis=1)):
            return None
        return np.asarray(found / float(count - 1) ** np.arange(3)[:, None])

    def __iter__(self) -> Iterator[ByCase]:
        stacked = np.array(self.terms)
        return (np.einsum("fr...,f...->r...", stacked, own) for own in self.weights)

    def times(self, factor: Varying | Mask) -> "Blend":
        return Blend(self.weights, [term * factor for term in self.terms])


def places_where(holds: Mask) -> Indices:
    """Their numbers, for each beam. One with fewer than the most repeats its last."""
    counts = holds.sum(axis=-1, keepdims=True)
    order = np.argsort(~holds, axis=-1, kind="stable")
    return picked(order, np.minimum(np.arange(counts.max()), counts - 1))


def at_stations(values: ByCase, places: Indices) -> ByCase:
    """Each beam's at its own `places`."""
    return np.take_along_axis(values, places[None], axis=-1)


def edge_stresses(samples: Samples, beam: Beam, part: Part) -> Iterator[ByCase]:
    """At the top and the bottom of a part, or of each of its lengthwise layers."""
    plies = layout_of(beam).plies[part.name].lengthwise
    return (samples[face, ply.key] for ply in plies for face in ("top", "bottom"))


def band_stresses(
    samples: Samples, ply: Ply, band: Band, x: Along
) -> Iterator[tuple[ByCase, ByCase]]:
    """The axial and the bending stress at each edge of one of an uneven ply's bands."""
    ratio, (_, centroid, inertia) = ply.ratio(band), ply.section(x)
    axial, slope = (
        samples["axial", ply.name] * ratio,
        samples["moment", ply.name] * (ratio / inertia),
    )
    return ((axial, slope * (centroid - z)) for z in (band.low, band.high))


class ShearStresses:
    """A part's shear stress at each of some `levels`, or zero at places that do not `count`."""

    def __init__(
        self, beam: Beam, index: int, levels: Sequence[Value] | Array, x: Along, counts: Mask
    ) -> None:
        ply, self._counts = layout_of(beam).parts[index], counts
        rates = ("axial_rate", "moment_rate")
        self._flows: list[Key] = [(rate, own.key) for own in ply.planes for rate in rates]
        self._flows += [("flow", p.item.name) for p in ply.bonded]
        self._flows += [("flow", beam.parts[index - 1].name)] if index else []
        z = np.reshape(np.broadcast_arrays(*levels), (len(levels), *(-1,) * len(beam.batch), 1))
        weights = np.stack(np.broadcast_arrays(*flow_factors(ply, z, x), z)[:-1], axis=1)
        self._weights = weights[..., :1] if np.all(weights == weights[..., :1]) else weights

    def __call__(self, samples: Samples) -> Blend:
        found = Blend(self._weights, [samples[key] for key in self._flows])
        return found if self._counts.all() else found.times(self._counts)
