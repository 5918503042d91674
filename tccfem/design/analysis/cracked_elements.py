"""The elements with concrete that carries no tension, under single combinations.

As in the analysis to failure, a part cracks where the beam sags, or where it hogs, once its
strength is passed anywhere there. Each cell then keeps just its compressed depth.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tccfem.beam import Part
from tccfem.beam.along import between
from tccfem.beam.losses import Loss
from tccfem.beam.values import Along, Array, Indices, Mask, Truth, picked
from tccfem.design.analysis.crack_depths import bands, crack_depths
from tccfem.design.analysis.cracking import FACES, concrete_parts, design_tensile_strength
from tccfem.design.analysis.demands import View, Worst
from tccfem.design.analysis.effects import Runs, as_slice, shapes_of
from tccfem.design.analysis.leading import Chosen
from tccfem.design.analysis.loaded import Loaded, Moment
from tccfem.design.loading.combinations import IN_SERVICE, SERVICE, ULTIMATE, Combination
from tccfem.result.places import Places
from tccfem.result.samples import Key, Samples


@dataclass(frozen=True, eq=False)
class Cracked:
    """`losses` have a row for each of the `combinations`."""

    chosen: Chosen
    samples: Samples
    losses: list[Loss]

    @property
    def combinations(self) -> list[Combination]:
        return self.chosen.combinations

    def view(self, state: str, time: str) -> View | None:
        return self.chosen.view(self.samples, state, time)

    def sampled_by(self, loaded: Loaded) -> Samples:
        """Its `samples` again, by a solver that takes more of them."""
        return _samples(loaded, self.chosen, self.losses)


def crack_by_elements(loaded: Loaded, results: Sequence[Worst]) -> Cracked | None:
    """Solve the combinations that are worst for any of the whole beam's `results`, if they crack."""
    parts = concrete_parts(loaded.beam)
    pulls = {
        (part.name, state): [w for face in FACES for w in loaded.tension(part.name, face, state)]
        for part in parts
        for state in (ULTIMATE, SERVICE)
    }
    ways = [_ways(loaded, part, pulls) for part in parts]
    if not any(way.any() for own in ways for way in own.values()):
        return None
    candidates = [*results, *(worst for own in pulls.values() for worst in own)]
    moments = (
        _moment(w.view.options.schemes[0].state, w.view.options.schemes[0].time) for w in candidates
    )
    cracking = {moment: np.any([own[moment] for own in ways], axis=(0, 2)) for moment in ways[0]}
    where = [cracking[moment].reshape(*loaded.beam.batch, 1) for moment in moments]
    chosen = loaded.leading(candidates, where)
    if not len(chosen.owner):
        return None
    by_moment = np.array([[own[_moment(*moment)] for own in ways] for moment in chosen.moments])
    cracked = by_moment[chosen.moment, :, chosen.owner]
    hogging = _hogging(_at_cells(loaded, chosen, ("moment", "")))
    opened = np.where(hogging[:, None], cracked[..., 1:], cracked[..., :1])
    whole = [[_at_cells(loaded, chosen, (face, part.name)) for face in FACES] for part in parts]
    # Cells of no length pad a batch, and must neither crack nor count.
    real = _of_rows(np.diff(loaded.solver.cells) > 0, chosen.owner)[..., None, :]
    opened &= real

    def losses(rows: Indices, depths: Array) -> list[Loss]:
        owner, found = chosen.owner[rows], []
        for number, part in enumerate(parts):
            height, edges = _of_rows(part.shape.height, owner), _of_rows(loaded.solver.cells, owner)
            bottom, top = (share * height for share in bands(depths[:, number]))
            found.append(Loss(part.name, edges, bottom, top, opened[rows, number]))
        return found

    depths = crack_depths(
        np.moveaxis(np.array(whole), 2, 0) * real[..., None, :],
        opened,
        lambda rows, depths: _stresses(loaded, chosen, rows, losses(rows, depths)),
    )
    final = losses(np.arange(len(depths)), depths)
    return Cracked(chosen, _samples(loaded, chosen, final), final)


def _moment(state: str, time: str) -> Moment:
    """Equilibrium has the cracks of the ultimate state, and a lasting load those of the service state."""
    return SERVICE if state in IN_SERVICE else ULTIMATE, time


def _ways(
    loaded: Loaded, part: Part, pulls: dict[tuple[str, str], list[Worst]]
) -> dict[Moment, Mask]:
    """Whether the part is cracked where each beam sags, and where it hogs. Cracks stay."""
    strength, found = design_tensile_strength(loaded.beam, part.material), {}
    for state in (ULTIMATE, SERVICE):
        own = pulls[part.name, state]
        chosen = loaded.leading(own, [worst.ratio > strength for worst in own])
        stress = np.maximum(*(_combined(loaded, chosen, (face, part.name)) for face in FACES))
        over = stress > _of_rows(strength, chosen.owner)
        hogging = _hogging(_combined(loaded, chosen, ("moment", "")))
        each = np.stack([(over & ~hogging).any(axis=1), (over & hogging).any(axis=1)], axis=1)
        times = np.array([time for _, time in chosen.moments])[chosen.moment]
        so_far = np.zeros((math.prod(loaded.beam.batch), 2), bool)
        for time in loaded.loading.times(state):
            row, way = np.nonzero(each & (times == time)[:, None])
            so_far[chosen.owner[row], way] = True
            found[state, time] = so_far.copy()
    return found


def _hogging(moments: Array) -> Mask:
    return np.asarray(moments < -1e-6 * abs(moments).max(axis=1, keepdims=True) - 1.0)


def _of_rows(values: ArrayLike, owner: Indices) -> NDArray[Any]:
    """What each beam has, for each of its combinations."""
    values = np.asarray(values)
    return values[owner] if values.ndim == 2 and len(values) > 1 else values


def _combined(loaded: Loaded, chosen: Chosen, key: Key, counted: Truth = True) -> Array:
    """A sample of the whole beam under each combination, from the load cases that are `counted`."""
    factors, values = chosen.factors * counted, loaded.samples[key]
    if not loaded.beam.batch:
        return factors @ values
    # Each beam's combinations are the rows of a matrix, with zeros where it has fewer.
    slot = np.arange(len(factors)) - np.searchsorted(chosen.owner, chosen.owner)
    table = np.zeros((values.shape[1], slot.max(initial=0) + 1, len(values)))
    table[chosen.owner, slot] = factors
    return np.asarray((table @ values.swapaxes(0, 1))[chosen.owner, slot])


def _middles(cells: Along) -> Along:
    return (cells[..., 1:] + cells[..., :-1]) / 2


def _at_cells(loaded: Loaded, chosen: Chosen, key: Key) -> Array:
    """The same in the middle of each cell."""
    after, share = (
        _of_rows(own, chosen.owner) for own in between(loaded.x, _middles(loaded.solver.cells))
    )
    values = _combined(loaded, chosen, key)
    before = picked(values, after - 1)
    return before + (picked(values, after) - before) * share


def _with_concrete(loaded: Loaded) -> Mask:
    names = {part.name for part in concrete_parts(loaded.beam)}
    cases = loaded.loading.cases.all
    return np.array(
        [not c.datum and (not c.members or bool(names & set(c.members))) for c in cases]
    )


def _runs(loaded: Loaded, owner: Indices, factors: Array) -> Iterator[tuple[Indices, Runs]]:
    """Plain beams that add up to the combinations, each with the row that it belongs to."""
    cases, counted = loaded.loading.cases.all, np.flatnonzero(_with_concrete(loaded))
    for members in dict.fromkeys(cases[number].members for number in counted):
        own = {number: cases[number] for number in counted if cases[number].members == members}
        shapes = shapes_of(list(own.values()))
        conditions = list(dict.fromkeys(case.condition for case in own.values()))
        amounts = np.zeros((len(factors), len(conditions), len(shapes)))
        for number, case in own.items():
            shape = [id(each) for each in shapes].index(id(case.loads))
            amounts[:, conditions.index(case.condition), shape] = factors[:, number]
        rows, condition = np.nonzero(amounts.any(axis=-1))
        # Each combination's first comes before any second one, for the sake of `_add`.
        order = np.argsort(np.arange(len(rows)) - np.searchsorted(rows, rows), kind="stable")
        rows, condition = rows[order], condition[order]
        amount = amounts[rows, condition]
        yield rows, Runs(members, conditions, shapes, owner[rows], condition, amount)


def _add(total: Array, rows: Indices, values: Array) -> None:
    """The `rows` rise, but may start again."""
    for start, end in pairwise([0, *np.flatnonzero(np.diff(rows) <= 0) + 1, len(rows)]):
        total[as_slice(rows[start:end])] += values[start:end]


def _stresses(loaded: Loaded, chosen: Chosen, some: Indices, losses: list[Loss]) -> Array:
    """E times the strain on each face, which in a crack is no real stress."""
    found = np.zeros((len(some), len(losses), 2, losses[0].bottom.shape[-1]))
    # Cells are short, so cubic elements give the stress in their middles closely enough.
    solver = loaded.solver.roughly
    for rows, runs in _runs(loaded, chosen.owner[some], chosen.factors[some]):
        for own, result in solver.results(runs, [loss.rows(rows) for loss in losses]):
            middles, grid = _middles(losses[0].rows(rows[own]).edges), result.deflection.grid
            # A middle may be a node, and neither side of it must be preferred.
            left, right = Places(grid, middles, "left"), Places(grid, middles)
            sides = [right] if left.in_the_pieces_of(right) else [left, right]
            for number, loss in enumerate(losses):
                if part := result.parts.get(loss.part):
                    curves = part.stress_bottom, part.stress_top
                    faces = [sum(side(curve) for side in sides) / len(sides) for curve in curves]
                    _add(found[:, number], rows[own], np.stack(faces, axis=1))
    return found


def _samples(loaded: Loaded, chosen: Chosen, losses: list[Loss]) -> Samples:
    without = ~_with_concrete(loaded)
    found: dict[Key, Any] = {
        key: _combined(loaded, chosen, key, without)
        if without.any()
        else np.zeros((len(chosen.owner), values.shape[-1]))
        for key, values in loaded.samples.items()
    }
    for rows, runs in _runs(loaded, chosen.owner, chosen.factors):
        for some, samples in loaded.solver.sampled(runs, [loss.rows(rows) for loss in losses]):
            for key, values in samples.items():
                _add(found[key], rows[some], values)
    return found
