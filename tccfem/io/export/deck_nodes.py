"""A deck's nodes, and how ours follow from them.

Its 15-node wedges lack the nodes in the middle of our wedges' long faces, so what acts on those
nodes is passed on to the rest.
"""

import numpy as np
from scipy import sparse

from tccfem.beam.values import Array, Indices
from tccfem.fe.solid import nodal, shapes
from tccfem.fe.solid.model import Model
from tccfem.fe.solid.tiling import edge_nodes

Term = tuple[int, int, float]  # a node's label, an axis, and a factor


class Nodes:
    """Those of `count` bays with one mesh. `labels` are by bay, plane and node of the section."""

    def __init__(self, model: Model, count: int) -> None:
        self.section, self.x = model.section, shapes.with_middles(model.grid.x)
        self.size = len(self.section.points)
        present = (nodal.presence(model, member) for member in self.section.bodies)
        self.wedges = [shapes.wedges(self.section.cells, own, self.size)[:, :15] for own in present]
        self.used = np.zeros((len(self.x), self.size), bool)
        self.used.flat[np.concatenate(self.wedges)] = True
        self.labels = 1 + np.arange(count * self.used.size).reshape(count, *self.used.shape)
        self.own = np.tile(self.used, (count, 1, 1))  # not those that the bay before it has too
        if count > 1:
            low, high = edge_nodes(self.section)
            self.labels[1:, :, low], self.own[1:, :, low] = self.labels[:-1, :, high], False
        self._passed_on = self._passing_on()

    def on(self, plane: int, nodes: Indices | slice = slice(None)) -> list[int]:
        """The labels of some nodes of the section, in every bay."""
        return np.unique(self.labels[:, plane, nodes][:, self.used[plane, nodes]]).tolist()

    def terms(
        self, bay: int, axis: int, elements: Indices, along: Array, across: Array
    ) -> list[Term]:
        """For weights on some elements' planes times weights on the section."""
        nodes = np.flatnonzero(across)
        rows = (2 * elements[:, None, None] + np.arange(3)[:, None]) * self.size + nodes
        ours = sparse.csr_array((along[..., None] * across[nodes]).reshape(1, -1))
        weights = ours @ self._passed_on[rows.ravel()]
        weights.sum_duplicates()
        counts = abs(weights.data) > 1e-12 * abs(weights.data).max(initial=0)
        labels, factors = self.labels[bay].ravel()[weights.indices[counts]], weights.data[counts]
        return [(n, axis, f) for n, f in zip(labels.tolist(), factors.tolist(), strict=True)]

    def _passing_on(self) -> sparse.csr_array:
        """Rows are our nodes, and give their displacement from that of the deck's nodes."""
        cells = self.section.cells
        middle, first = np.unique(cells[:, 3:], return_index=True)
        ends = cells[:, shapes.EDGES].reshape(-1, 2)[first]
        planes = np.arange(1, len(self.x), 2)[:, None] * self.size
        sources = [(middle, step, 0.5) for step in (-1, 1)]
        sources += [(end, step, -0.25 if step else 0.5) for end in ends.T for step in (-1, 0, 1)]
        missing = (planes + middle).ravel()
        kept = np.setdiff1d(np.arange(self.used.size), missing)
        rows = np.concatenate([kept, np.tile(missing, len(sources))])
        columns = [(planes + step * self.size + node).ravel() for node, step, _ in sources]
        factors = np.append(np.ones(len(kept)), np.repeat([f for *_, f in sources], len(missing)))
        return sparse.csr_array((factors, (rows, np.concatenate([kept, *columns]))))
