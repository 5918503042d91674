"""The elements with concrete that carries no tension, under single combinations.

As in the analysis to failure, a part cracks where the beam sags, or where it hogs, once its
strength is passed anywhere there. Each cell then keeps just its compressed depth.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from tccfem.beam import Part
from tccfem.beam.losses import Loss
from tccfem.beam.values import Array, Indices, Mask
from tccfem.design.analysis.crack_depths import bands, crack_depths
from tccfem.design.analysis.cracking import FACES, concrete_parts, design_tensile_strength
from tccfem.design.analysis.demands import View, Worst
from tccfem.design.analysis.effects import Runs, shapes_of
from tccfem.design.analysis.leading import Chosen
from tccfem.design.analysis.loaded import Loaded, Moment
from tccfem.design.loading.combinations import IN_SERVICE, SERVICE, ULTIMATE, Combination, Scheme
from tccfem.result.samples import Samples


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
        return _samples(loaded, self.chosen.factors, self.losses)


def crack_by_elements(loaded: Loaded, results: Sequence[Worst]) -> Cracked | None:
    """Solve the combinations that are worst for any of the whole beam's `results`, if they crack."""
    parts = concrete_parts(loaded.beam)
    pulls = {
        (part.name, state): [w for face in FACES for w in loaded.tension(part.name, face, state)]
        for part in parts
        for state in (ULTIMATE, SERVICE)
    }
    ways = {part.name: _ways(loaded, part, pulls) for part in parts}
    moments = {moment for own in ways.values() for moment, way in own.items() if way.any()}
    candidates = [*results, *(worst for own in pulls.values() for worst in own)]
    chosen = loaded.leading(
        [w for w in candidates if _moment(w.view.options.schemes[0]) in moments]
    )
    if not (combinations := chosen.combinations):
        return None
    edges, factors = loaded.solver.cells, chosen.factors
    hogging = _hogging(_at_cells(loaded, factors @ loaded.samples["moment", ""]))
    cracked = np.array([[ways[p.name][_moment(c.scheme)] for p in parts] for c in combinations])
    opened = np.where(hogging[:, None], cracked[..., 1:], cracked[..., :1])
    whole = [[_at_cells(loaded, factors @ loaded.samples[f, p.name]) for f in FACES] for p in parts]

    def losses(rows: Indices, depths: Array) -> list[Loss]:
        found = []
        for number, part in enumerate(parts):
            bottom, top = (share * part.shape.height for share in bands(depths[:, number]))
            found.append(Loss(part.name, edges, bottom, top, opened[rows, number]))
        return found

    depths = crack_depths(
        np.moveaxis(np.array(whole), 2, 0),
        opened,
        lambda rows, depths: _stresses(loaded, factors[rows], losses(rows, depths)),
    )
    final = losses(np.arange(len(depths)), depths)
    return Cracked(chosen, _samples(loaded, factors, final), final)


def _moment(scheme: Scheme) -> Moment:
    """Equilibrium has the cracks of the ultimate state, and a lasting load those of the service state."""
    return SERVICE if scheme.state in IN_SERVICE else ULTIMATE, scheme.time


def _ways(
    loaded: Loaded, part: Part, pulls: dict[tuple[str, str], list[Worst]]
) -> dict[Moment, Mask]:
    """Whether the part is cracked where the beam sags, and where it hogs. Cracks stay."""
    strength, found = design_tensile_strength(loaded.beam, part.material), {}
    for state in (ULTIMATE, SERVICE):
        chosen = loaded.leading([w for w in pulls[part.name, state] if w.ratio > strength])
        cracking, factors = chosen.combinations, chosen.factors
        over = np.maximum(*(factors @ loaded.samples[f, part.name] for f in FACES)) > strength
        hogging = _hogging(factors @ loaded.samples["moment", ""])
        each = np.stack([(over & ~hogging).any(axis=1), (over & hogging).any(axis=1)], axis=1)
        so_far = np.zeros(2, bool)
        for time in loaded.loading.times(state):
            so_far = so_far | each[[c.scheme.time == time for c in cracking]].any(axis=0)
            found[state, time] = so_far
    return found


def _hogging(moments: Array) -> Mask:
    return np.asarray(moments < -1e-6 * abs(moments).max(axis=1, keepdims=True) - 1.0)


def _middles(loaded: Loaded) -> Array:
    return (loaded.solver.cells[1:] + loaded.solver.cells[:-1]) / 2


def _at_cells(loaded: Loaded, values: Array) -> Array:
    return np.array([np.interp(_middles(loaded), loaded.x, row) for row in values])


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
        amount = amounts[rows, condition]
        yield rows, Runs(members, conditions, shapes, owner[rows], condition, amount)


def _add(total: Array, rows: Indices, values: Array) -> None:
    """The `rows` are in order, and may repeat."""
    while len(rows):
        first = np.diff(rows, prepend=-1) > 0
        total[rows[first]] += values[first]
        rows, values = rows[~first], values[~first]


def _stresses(loaded: Loaded, factors: Array, losses: list[Loss]) -> Array:
    """E times the strain on each face, which in a crack is no real stress."""
    middles = _middles(loaded)
    found = np.zeros((len(factors), len(losses), 2, len(middles)))
    # Cells are short, so cubic elements give the stress in their middles closely enough.
    solver = replace(loaded.solver, degree=3)
    for rows, runs in _runs(loaded, np.zeros(len(factors), int), factors):
        for some, result in solver.results(runs, [loss.rows(rows) for loss in losses]):
            for number, loss in enumerate(losses):
                if part := result.parts.get(loss.part):
                    # A middle may be a node, and neither side of it must be preferred.
                    curves = part.stress_bottom, part.stress_top
                    faces = [(own(middles, "left") + own(middles)) / 2 for own in curves]
                    _add(found[:, number], rows[some], np.stack(faces, axis=1))
    return found


def _samples(loaded: Loaded, factors: Array, losses: list[Loss]) -> Samples:
    without = factors * ~_with_concrete(loaded)
    found: Samples = {key: without @ values for key, values in loaded.samples.items()}
    for rows, runs in _runs(loaded, np.zeros(len(factors), int), factors):
        for some, samples in loaded.solver.sampled(runs, [loss.rows(rows) for loss in losses]):
            for key, values in samples.items():
                _add(found[key], rows[some], values)
    return found
