"""A bay solved again with nodes at the sides of its loads, for the slab's moments under them.

Its two edges keep their moves, which are far more accurate than the moments between them.
"""

import numpy as np

from tccfem.beam.values import Array
from tccfem.fe.floor import mesh
from tccfem.fe.floor.bay import Bay
from tccfem.fe.floor.energy import Energy
from tccfem.fe.floor.interior import Interior
from tccfem.fe.floor.loads import Case, forces_of
from tccfem.fe.limits import require_memory
from tccfem.layout.floor import centres
from tccfem.layout.layout import layout_of

_KEPT = 4  # factorised bays


class Details:
    def __init__(self, energy: Energy) -> None:
        self._energy = energy
        self._known: dict[bytes, Interior] = {}

    def of(self, case: Case, index: int, moves: Array) -> tuple[Bay, Array]:
        """From the moves of one bay: a finer bay if its loads want one, and the moves of that."""
        coarse, y = self._energy.bay, centres(case.floor)[index]
        sides = [side - y for own in case.pressures if own.force for side in (own.low, own.high)]
        axis = mesh.fitted(coarse.axis, sides, coarse.slab.parts[0].shape.height)
        if axis is coarse.axis:
            return coarse, moves
        if (interior := self._known.pop(key := axis.nodes.tobytes(), None)) is None:
            bay, along = Bay(case.floor, axis=axis), self._energy.axis
            require_memory(8 * bay.count**2 * (6 * along.count + 60), "refine less")
            smeared, across = self._energy.smeared, self._energy.across
            interior = Interior(Energy(bay, along, smeared=smeared, across=across))
        self._known = dict([*self._known.items(), (key, interior)][-_KEPT:])

        places, weights = axis.quadrature(*axis.nodes[[0, -1]])
        overlap = axis.values(places).T * weights @ coarse.axis.values(places)
        finer = np.kron(np.linalg.solve(axis.overlap, overlap), np.eye(coarse.line_count))
        lines, own = np.hsplit(moves, [coarse.first_own])
        moves = np.hstack([lines @ finer.T, own])
        sunk = interior.sunk(layout_of(case.floor).supports.settlement)
        left = forces_of(case, interior.energy)[index] - interior.energy.forces(moves)
        left = (left - interior.spring_forces(moves - sunk)) * ~interior.held
        more = interior.chain.forward(left[:, interior.inner].reshape(-1, 1))
        moves[:, interior.inner] += interior.chain.backward(more).reshape(len(moves), -1)
        return interior.bay, moves
