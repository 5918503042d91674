"""One model's stresses, forces and deflections under each load case, at fixed stations."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from tccfem.beam import Beam, StrainLoad
from tccfem.beam.loads import Condition, Load, Prestress, PropForce, scaled
from tccfem.beam.losses import Loss
from tccfem.beam.rows import fingerprint, rows_of
from tccfem.beam.values import Along, Array, Indices, Value, entries
from tccfem.design.analysis.padding import of_like_size
from tccfem.design.analysis.smoothing import over_a_spacing, smooth_free_ends
from tccfem.design.analysis.stations import DIVISIONS, crack_cells, stations
from tccfem.design.loading.cases import LoadCase, PropForces
from tccfem.fe.line.model import meshed
from tccfem.layout.props import Propping
from tccfem.layout.stages import plain_beam
from tccfem.methods import METHODS, deflection_by, run
from tccfem.result import Result
from tccfem.result.samples import Key, Samples, sample

# Rows times stations, which bounds the memory: of one beam with all its loads, and of a batch.
_OF_ONE_BEAM, _AT_ONCE = 24_000, 180_000

# The keys to sample, by whether a state is ultimate and whether the beam is whole.
Wanted = dict[tuple[bool, bool], set[Key]]


class Runs(NamedTuple):
    """Plain beams of the same `members`, a row for each. `owner` is the beam that each is made of.

    It is in the `condition` of that number among the `conditions`, under `amounts` of the `shapes`.
    """

    members: tuple[str, ...]
    conditions: Sequence[Condition]
    shapes: Sequence[tuple[Load, ...]]
    owner: Indices
    condition: Indices
    amounts: Array  # (row, shape)

    @property
    def stiffnesses(self) -> Indices:
        """A number for each row, which is the same for those that differ only in their loads."""
        return (self.owner - self.owner.min()) * len(self.conditions) + self.condition

    def part(self, rows: Indices | slice) -> "Runs":
        return Runs(*self[:3], self.owner[rows], self.condition[rows], self.amounts[rows])


@dataclass(frozen=True, eq=False)
class Solver:
    """Solves a beam, or a batch of them, by one model for any loads."""

    beam: Beam
    model: str
    refine: int = 1
    rough: bool = False  # for a step of an iteration: cubic elements, whose balance is not checked
    memory: dict[object, Samples] | None = None  # of what was solved, where that is asked for again
    wanted: Wanted = field(default_factory=dict)  # once it is filled, other samples are zero
    keys: set[Key] | None = None  # those of them that `sample` takes
    sizes: dict[object, Indices] = field(default_factory=dict, init=False)  # see `_elements`

    @property
    def by_elements(self) -> bool:
        return METHODS[self.model].by_elements

    @property
    def discrete(self) -> bool:
        """Whether each connector acts at its own point, with the peaks that this brings."""
        return METHODS[self.model].forces == "discrete"

    @cached_property
    def x(self) -> Along:
        cells = self.cells if self.by_elements else np.empty(0)
        return stations(self.beam, self.refine, discrete=self.discrete, cells=cells)

    @cached_property
    def cells(self) -> Along:
        return crack_cells(self.beam)

    @cached_property
    def prop_forces(self) -> PropForces:
        if not self.beam.props:
            return lambda *_: np.empty(0)
        options = {"refine": self.refine} if self.by_elements else {}
        propping = Propping(self.beam, deflection_by(self.beam, self.model, **options))
        known: dict[object, Array] = {}

        def forces(*asked: Any) -> Array:
            if (key := fingerprint(asked)) not in known:
                known[key] = propping.forces(*asked)
            return known[key]

        return forces

    def part(self, beams: Indices, keys: set[Key] | None = None) -> Self:
        """For some beams of its batch, which may repeat. Their stations keep their padding."""
        if not self.beam.batch:
            return self
        found = replace(self, beam=rows_of(self.beam, beams), memory=None, keys=keys)
        vars(found)["x"] = self.x[beams]
        return found

    @cached_property
    def roughly(self) -> Self:
        """For the steps of an iteration."""
        found = replace(self, rough=True)
        vars(found).update(x=self.x, sizes=self.sizes)
        return found

    def solve(self, cases: Sequence[LoadCase], losses: Sequence[Loss] = ()) -> Samples:
        """Each array has a row for each case. A member that is not there yet feels nothing."""
        if self.memory is None or (losses and self.beam.batch):  # that would be too much to keep
            return self._solve(cases, losses)
        lost = [replace(loss, bottom=loss.bottom.round(6)) for loss in losses]
        key = type(self), fingerprint((self.x, *cases, *lost))
        if key not in self.memory:
            self.memory[key] = self._solve(cases, losses)
        return self.memory[key]

    def _solve(self, cases: Sequence[LoadCase], losses: Sequence[Loss]) -> Samples:
        found: Samples = {}
        beam, count = self.beam, math.prod(self.beam.batch)
        for numbers, runs in self._runs(cases, count):
            rows = (np.arange(count)[:, None] * len(cases) + numbers).ravel()
            own = [loss.rows(runs.owner) for loss in losses]
            for some, samples in self.sampled(runs, own):
                _place(found, samples, rows[some], len(cases) * count)
        for key, values in found.items():  # in memory, a beam's cases stay together
            found[key] = np.moveaxis(values.reshape(*beam.batch, len(cases), -1), -2, 0)
        if beam.props:
            found["prop", ""] = np.array([_on_props(beam, case.loads[0]) for case in cases])
        if datums := [n for n, case in enumerate(cases) if case.datum]:
            for key in found.keys() - {("deflection", "")}:
                found[key][datums] = 0
        strained = [any(isinstance(load, StrainLoad) for load in case.loads) for case in cases]
        smooth_free_ends(found, beam, self.x, np.flatnonzero(strained), self.discrete)
        released = np.flatnonzero([isinstance(case.loads[0], Prestress) for case in cases])
        smooth_free_ends(found, beam, self.x, released, elements=False)
        return found

    def _runs(self, cases: Sequence[LoadCase], count: int) -> Iterator[tuple[Indices, Runs]]:
        """The numbers of some cases, and each of `count` beams under each of those."""
        for members in dict.fromkeys([(), *(case.members for case in cases)]):
            numbers = np.flatnonzero([case.members == members for case in cases])
            # The whole beam is solved even without a load of its own, so that no key is missing.
            for start in range(0, len(numbers) or 1, self._cases_at_once):
                some = numbers[start : start + self._cases_at_once]
                own = [cases[number] for number in some] or cases[:1]
                shapes = shapes_of(own)
                amounts = [[float(case.loads is shape) for shape in shapes] for case in own]
                owner, case = np.divmod(np.arange(len(own) * count), len(own))
                conditions = list(dict.fromkeys(each.condition for each in own))
                condition = np.array([conditions.index(each.condition) for each in own])[case]
                amount = np.array(amounts)[case] * bool(len(some))
                runs = Runs(members, conditions, shapes, owner, condition, amount)
                # Rows of zeros do no harm to a case that a later stage fills in.
                yield some if len(some) else np.zeros(1, int), runs

    @cached_property
    def _cases_at_once(self) -> int:
        size = (self.x.shape[-1] + DIVISIONS) * (1 + len(self.beam.clamped) / 8)
        return max(int(_OF_ONE_BEAM / size), 3)  # fewer, and setting up would take most time

    def results(self, runs: Runs, losses: Sequence[Loss]) -> Iterator[tuple[Indices, Result]]:
        """A batch at a time, with its rows. Any `losses` have a row for each run."""
        count = self._cases_at_once
        if self.beam.batch:
            # Cubic elements that are not sampled take less than half of the memory.
            count = int(_AT_ONCE / _OF_ONE_BEAM * count) * (1 + self.rough)
        for some in of_like_size(self._elements(runs, losses), count):
            own = runs.part(some)
            batch = _plain(self.beam, own, [loss.rows(some) for loss in losses])
            if self.by_elements:
                options = {"degree": 3, "checked": False} if self.rough else {}
                alike = None if losses else own.stiffnesses
                yield some, run(batch, self.model, refine=self.refine, alike=alike, **options)
            else:
                yield some, run(batch, METHODS[self.model].or_stand_in(batch).name)

    def _elements(self, runs: Runs, losses: Sequence[Loss]) -> Indices:
        """About how many each run has. Cracks add their cells, but seldom make the mesh finer."""
        if not (self.beam.batch and self.by_elements):
            return np.zeros(len(runs.owner), int)
        key, shape = (runs.members, bool(losses), *runs.conditions), len(runs.conditions)
        known = self.sizes.setdefault(key, np.zeros((*self.beam.batch, shape), int))
        first = np.unique(runs.stiffnesses, return_index=True)[1]
        if len(new := first[known[runs.owner[first], runs.condition[first]] == 0]):
            own, marks = runs.part(new), [x for one in losses for x in entries(one.rows(new).edges)]
            mesh = meshed(_plain(self.beam, own, ()), shear=True, smeared=False, marks=marks)
            count = mesh.grid.live.sum(axis=-1)
            if losses:  # a mesh of just the cells is lowered in half the time, so those go together
                count = count * (
                    1 + (count > (np.diff(losses[0].rows(new).edges) > 0).sum(axis=-1))
                )
            known[own.owner, own.condition] = count
        return known[runs.owner, runs.condition] * self.refine

    def sampled(self, runs: Runs, losses: Sequence[Loss]) -> Iterator[tuple[Indices, Samples]]:
        """A batch at a time, with its rows."""
        if not self.wanted:
            yield from self._sampled(runs, losses, None)
            return
        ultimate = np.array([np.all(own.ultimate) for own in runs.conditions])[runs.condition]
        for state in np.unique(ultimate).tolist():
            rows, keys = np.flatnonzero(ultimate == state), self.wanted[state, not losses]
            for some, found in self._sampled(runs.part(rows), [x.rows(rows) for x in losses], keys):
                yield rows[some], found

    def _sampled(
        self, runs: Runs, losses: Sequence[Loss], keys: set[Key] | None
    ) -> Iterator[tuple[Indices, Samples]]:
        for some, result in self.results(runs, losses):
            found = self.part(runs.owner[some], keys).sample(result)
            for part, own in zip(self.beam.parts, self.beam.connectors, strict=False):
                if own and self.discrete and (key := ("force", part.name)) in found:
                    # These beams may all have fewer connectors than another of the batch.
                    more = own.x.shape[-1] - found[key].shape[-1]
                    found[key] = np.pad(found[key], [(0, 0), (0, more)])
            yield some, found

    def sample(self, result: Result) -> Samples:
        found = sample(result, self.x, forces=METHODS[self.model].forces, keys=self.keys)
        for index, part in enumerate(self.beam.parts):
            own = result.parts.get(part.name)
            wanted = self.keys is None or ("shear_force", part.name) in self.keys
            if own and wanted and part.material.kind == "concrete" and self.discrete:
                found["shear_force", part.name] = over_a_spacing(
                    own.shear_force, self.beam, index, self.x
                )
        return found


def shapes_of(cases: Sequence[LoadCase]) -> list[tuple[Load, ...]]:
    """Their loads, once each. Cases that have the same share one object."""
    return list({id(case.loads): case.loads for case in cases}.values())


def _plain(beam: Beam, runs: Runs, losses: Sequence[Loss]) -> Beam:
    """The batch that has a beam for each of the runs."""
    shapes = tuple(runs.shapes)
    if beam.batch:
        beam, shapes = rows_of(beam, runs.owner), rows_of(shapes, runs.owner)
    loads = [
        scaled(load, amount[:, None])
        for shape, amount in zip(shapes, runs.amounts.T, strict=True)
        for load in shape
    ]
    return plain_beam(beam, loads, runs.members, _condition(runs), losses)


def _condition(runs: Runs) -> Condition:
    def each(values: Sequence[Value]) -> Value:
        table = np.array(np.broadcast_arrays(*map(np.ravel, values)), float)
        return table[runs.condition, runs.owner if table.shape[1] > 1 else 0, None]

    return Condition(
        "",
        each([own.ultimate for own in runs.conditions]),
        tuple(map(each, zip(*(own.creep for own in runs.conditions), strict=True))),
        tuple(map(each, zip(*(own.connection_creep for own in runs.conditions), strict=True))),
    )


def _place(found: Samples, samples: Samples, rows: Indices, count: int) -> None:
    """Put some `rows` among `count`."""
    for key, values in samples.items():
        if len(rows) == count:
            found[key] = values
            continue
        if key not in found:
            found[key] = np.zeros_like(values, shape=(count, values.shape[-1]))
        found[key][as_slice(rows)] = values


def as_slice(rows: Indices) -> Indices | slice:
    """Where they follow each other, which saves copies."""
    return slice(rows[0], rows[-1] + 1) if np.all(np.diff(rows) == 1) else rows


def _on_props(beam: Beam, load: Load) -> Array:
    """The upward force of each prop that a load stands for."""
    places = np.arange(len(beam.props)) + np.zeros((*beam.batch, 1), int)
    return -load.value * (places == load.prop) if isinstance(load, PropForce) else 0.0 * places
