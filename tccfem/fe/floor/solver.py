"""One plain floor, factorised once for any number of load cases."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.loads import Load
from tccfem.beam.values import Array
from tccfem.errors import SolveError
from tccfem.fe.faults import BALANCE
from tccfem.fe.floor import mesh
from tccfem.fe.floor.bay import Bay
from tccfem.fe.floor.beams import Beams
from tccfem.fe.floor.energy import Energy
from tccfem.fe.floor.loads import Case, forces_of, initial_forces
from tccfem.fe.floor.plan import Plan
from tccfem.fe.floor.system import System, require_floor_memory
from tccfem.fe.line.kinematics import AXIAL, ROTATION
from tccfem.layout.floor import floor_of
from tccfem.layout.layout import layout_of
from tccfem.note import warning
from tccfem.result.floor import Field, FloorResult

Cases = Sequence[Sequence[Load]]
_CROWDED = (
    "the floor has more short loads than its mesh follows, so the slab's moments right under them "
    "may be too low. Refine it, or solve it under fewer at a time."
)
_AT_ONCE = 2e6  # numbers in the moves of the cases that are solved together


@dataclass(frozen=True, eq=False)
class _Solved:
    """Arrays have shape (bay, unknown along the span, ...)."""

    case: Case
    moves: Array
    outer: Array  # the forces on each bay from its supports and its neighbours


class FloorSolver:
    """Its mesh follows the floor's own loads, and `marks` along the span.

    `across` is a factor on the concrete's bending across the beams, and on its twisting.
    `waves` is how many half waves the mesh must show along the whole floor.
    """

    def __init__(
        self,
        floor: Beam,
        *,
        smeared: bool = False,
        refine: int = 1,
        marks: Sequence[float] = (),
        across: float = 1.0,
        waves: int = 0,
    ) -> None:
        self.floor, self.smeared, self.refine = floor, smeared, refine
        self.bay = Bay(floor, refine)
        self.axis = mesh.along(floor, marks, smeared=smeared, refine=refine, waves=waves)
        require_floor_memory(self.bay, self.axis, floor_of(floor))
        self.energy = Energy(self.bay, self.axis, smeared=smeared, across=across)
        self.system = System(self.energy, floor_of(floor))
        self.plan = Plan(self.energy, self.system.count)

    def solve(self, cases: Cases) -> list[FloorResult]:
        return [self._result(own) for own in self._solved(cases)]

    def surfaces(self, cases: Cases) -> list[Field]:
        """The slab's deflection in each case."""
        return [self.plan.surface(own.moves) for own in self._solved(cases)]

    def slab_moments(self, cases: Cases, x: Array, y: Array, part: int = 0) -> Array:
        """Across the beams, in one of the parts that run on: shape (case, x, y). Sagging is positive."""
        each = (self.plan.slab_moment(own.case, own.moves, part) for own in self._solved(cases))
        return np.array([moment(x, y) for moment in each])

    def slab_fields(self, cases: Cases, x: Array, y: Array, part: int = 0) -> Array:
        """Those moments, the top layer's twisting moments, and the deflection: (case, 3, x, y)."""
        plan, solved = self.plan, list(self._solved(cases))
        bending = [plan.slab_moment(own.case, own.moves, part)(x, y) for own in solved]
        twisting = plan.twisting_moments(np.array([own.moves for own in solved]), x, y)
        return np.stack([bending, twisting, [plan.surface(own.moves)(x, y) for own in solved]], 1)

    def carried(self, cases: Cases, x: Array) -> tuple[Array, Array]:
        """Each beam's moment about the slab's mid-plane, (case, beam, x), and its reactions."""
        bay, energy = self.bay, self.energy
        line, own = np.zeros(bay.line_count), np.zeros(bay.count - bay.first_own)
        line[[AXIAL, ROTATION]] = -bay.slab.depth / 2, 1.0
        own[: sum(len(part.planes) for part in bay.under)] = 1.0
        turn = bay.spread(line) + np.append(np.zeros(bay.first_own), own)
        moments, reactions, balancing = [], [], energy.balancing(x)
        for solved in self._solved(cases):
            case = solved.case
            initial = initial_forces(case, energy, energy.x)[1] @ turn if case.strains else 0
            moments.append(-(energy.section_forces(solved.moves, turn) + initial) @ balancing)
            passed = self.axis.overlap @ self._on_edges(solved)[..., -1].sum(axis=1).T
            reactions.append((passed.T - solved.outer @ bay.sinking)[:, self.system.at_supports])
        return np.array(moments), np.array(reactions)

    def swinging(self, moves: Array, inertia: Array) -> FloorResult:
        """The result of a mode, from its moves and the forces of its masses."""
        solved = _Solved(Case.of(self.floor, []), moves, self.energy.forces(moves) - inertia)
        return self._result(solved, inertia @ self.bay.sinking)

    def _solved(self, cases: Cases) -> Iterator[_Solved]:
        step = max(int(_AT_ONCE / self.system.unknowns), 1)
        for start in range(0, len(cases), step):
            own = [Case.of(self.floor, loads) for loads in cases[start : start + step]]
            forces = np.array([forces_of(case, self.energy) for case in own])
            settled = np.array([layout_of(case.floor).supports.settlement for case in own])
            yield from map(_Solved, own, *self.system.balanced(forces, settled))

    @cached_property
    def _spreading(self) -> Array:
        """For each field of a line: from forces on its unknowns to a force per length."""
        found = []
        for held in self.system.held[:, self.bay.edge(0)].T:
            free = np.outer(~held, ~held)
            found.append(np.linalg.inv(self.axis.overlap * free + np.diag(held)) * free)
        return np.array(found)

    def _on_edges(self, solved: _Solved) -> Array:
        """Forces per length, of shape (bay, edge, unknown along the span, field of a line)."""
        edges = np.stack([solved.outer[..., self.bay.edge(side)] for side in (0, 1)], axis=1)
        return np.einsum("fab,ijbf->ijaf", self._spreading, edges)

    def _result(self, solved: _Solved, inertia: Array | None = None) -> FloorResult:
        """`inertia` has each bay's vertical forces on the unknowns along the span."""
        case, edges = solved.case, self._on_edges(solved)
        pushes, loads = edges.sum(axis=1), [own.force for own in case.pressures]
        if inertia is not None:
            pushes[..., -1] += np.linalg.solve(self.axis.overlap, inertia.T).T
            loads += list(inertia @ self.axis.one)
        beams = Beams(case, self.energy, smeared=self.smeared, refine=self.refine)
        results = list(map(beams.result, range(len(pushes)), solved.moves, pushes))
        outermost = -edges[[0, -1], [0, 1], :, -1] @ self.axis.overlap @ self.axis.one
        low, high = np.where(floor_of(self.floor).held, outermost, 0.0).tolist()
        forces = np.concatenate([loads, [-low, -high], *(-own.reactions for own in results)])
        if not abs(forces.sum()) <= BALANCE * abs(forces).sum() + 1e-3:
            raise SolveError("the floor's reactions do not add up to its loads")
        return FloorResult.of(
            "fe1d",
            case.floor,
            results,
            surface=self.plan.surface(solved.moves),
            slab_moment=self.plan.slab_moment(case, solved.moves),
            slab_stress=self.plan.slab_stress(case, solved.moves),
            edge_reactions=(low, high),
            unknowns=self.system.unknowns,
            notes=[warning(_CROWDED)] * (not mesh.follows(self.axis, case.floor)),
        )
