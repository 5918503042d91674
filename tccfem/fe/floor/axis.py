"""Piecewise polynomials in one direction, with the shape functions of the beam elements."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tccfem.beam.values import Array, Indices
from tccfem.fe.line.basis import basis


@dataclass(frozen=True, eq=False)
class Axis:
    """Its unknowns run from left to right: a node's, the inner ones of the next element, and so on."""

    nodes: Array
    degrees: Sequence[int]  # of each element

    @cached_property
    def at_nodes(self) -> Indices:
        """The unknown of each node."""
        return np.append(0, np.cumsum(self.degrees))

    @property
    def count(self) -> int:
        return int(self.at_nodes[-1]) + 1

    @cached_property
    def one(self) -> Array:
        """The unknowns of the function that is 1 everywhere."""
        return np.bincount(self.at_nodes, minlength=self.count).astype(float)

    def nearest(self, places: Array) -> Indices:
        """The unknown of the node nearest to each place."""
        return self.at_nodes[abs(np.subtract.outer(places, self.nodes)).argmin(axis=-1)]

    def values(self, places: Array, derivative: int = 0) -> Array:
        """Of each shape function, or its slope: shape (..., unknown)."""
        flat, sizes = np.ravel(places), np.diff(self.nodes)
        element = np.searchsorted(self.nodes[1:-1], flat)
        local = 2 * (flat - self.nodes[element]) / sizes[element] - 1
        table = np.zeros((len(flat), self.count))
        for degree in set(self.degrees):
            rows = np.flatnonzero(np.take(self.degrees, element) == degree)
            own, powers = element[rows, None], basis(degree).powers
            if derivative:
                powers = powers[1:] * np.arange(1, degree + 1)[:, None]
            found = np.vander(local[rows], len(powers), increasing=True) @ powers
            columns = self.at_nodes[own] + np.array([0, degree, *range(1, degree)])
            table[rows[:, None], columns] = found * (2 / sizes[own]) ** derivative
        return table.reshape(*np.shape(places), self.count)

    def quadrature(
        self, low: float, high: float, breaks: Array | None = None
    ) -> tuple[Array, Array]:
        """Gauss points and their weights, which integrate a product of two shape functions."""
        borders = np.append(self.nodes, () if breaks is None else breaks)
        borders = np.sort(np.append(borders[(borders > low) & (borders < high)], [low, high]))
        rule, sizes = basis(max(self.degrees)), np.diff(borders)
        starts, sizes = borders[:-1][sizes > 0, None], sizes[sizes > 0, None]
        return (starts + sizes * (rule.points + 1) / 2).ravel(), (sizes * rule.weights).ravel()

    def mean(self, low: float, high: float, derivative: int = 0) -> Array:
        """Of each shape function, or its slope, over a stretch."""
        places, weights = self.quadrature(low, high)
        return weights @ self.values(places, derivative) / (high - low)

    @cached_property
    def overlap(self) -> Array:
        """The integral of the product of each two shape functions."""
        places, weights = self.quadrature(self.nodes[0], self.nodes[-1])
        values = self.values(places)
        return values.T * weights @ values
