"""One model's beam, whole and cracked, and the checks that its demands come to."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, reduce
from typing import Any, NamedTuple

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.along import per_beam
from tccfem.beam.losses import Loss
from tccfem.beam.rows import alone
from tccfem.beam.values import Array, Truth, Value, highest
from tccfem.beam.worked import Worked, steps
from tccfem.design.analysis.cracked_by_hand import crack_by_hand
from tccfem.design.analysis.cracked_elements import Cracked, crack_by_elements
from tccfem.design.analysis.cracking import (
    Crack,
    cracked_faces,
    design_tensile_strength,
)
from tccfem.design.analysis.demands import Demand, View, Worst, worst_of
from tccfem.design.analysis.loaded import Loaded, Moment
from tccfem.design.analysis.reading import wanted_by
from tccfem.design.analysis.slab_steel import Need, steel_needed
from tccfem.design.analysis.weakening import weakened
from tccfem.design.checks.record import FROM_BEST, Check
from tccfem.design.loading.account import Sum, balanced_sum, require_balance
from tccfem.design.loading.combinations import CONSTRUCTION, SERVICE, ULTIMATE, Combination
from tccfem.design.loading.options import Options
from tccfem.layout.warned import warning_where
from tccfem.result.quantity import Quantity
from tccfem.result.samples import Samples

Clauses = Callable[["Analysis"], Iterable[Demand]]


class Origin(NamedTuple):
    """Where a check under load found its demand."""

    analysis: "Analysis"
    demand: Demand
    worst: Worst


class Vibrating(NamedTuple):
    """The `floor`, under its weights, that a check of vibration is of."""

    analysis: "Analysis"
    floor: Beam


class Analysis:
    """`clauses` give the demands. Families add to `notes`, `steel` and `props` as they go.

    Of a batch, only the checks' ratios and the warnings are found: nothing that explains them.
    """

    def __init__(self, loaded: Loaded, clauses: Sequence[Clauses]) -> None:
        self.loaded, self._clauses = loaded, clauses
        self.beam, self.x, self.times = loaded.beam, loaded.x, loaded.loading.times(SERVICE)
        self.model, self.by_elements = loaded.solver.model, loaded.solver.by_elements
        self.connections = self.beam.connections  # as described: a burnt beam's have no type
        self.notes: list[str] = []
        self.steel: dict[tuple[str, str], float] = {}  # mm²/m by part and direction
        self.flange_steel: dict[str, Worked] = {}  # by part, that for its shear
        self.props: list[dict[str, object]] = []  # each prop's design force
        self.vibration: list[dict[str, str | None]] = []  # the level that a floor reaches
        self.sums: dict[tuple[str, str, str], Sum] = {}
        self._whole: dict[Demand, dict[str, Worst]] = {}
        self._views: dict[Moment, View | None] = {}
        self._balanced: set[Options] = set()

    @cached_property
    def demands(self) -> dict[Clauses, list[Demand]]:
        return {
            clauses: [piece for demand in clauses(self) for piece in weakened(self.beam, demand)]
            for clauses in self._clauses
        }

    def sample_only_what_is_read(self) -> None:
        """A batch needs no samples but those that its demands read."""
        every = (demand for own in self.demands.values() for demand in own)
        self.loaded.solver.wanted.update(wanted_by(self.beam, every, self.x))

    def whole(self, demand: Demand) -> dict[str, Worst]:
        if demand not in self._whole:
            self._whole[demand] = self.loaded.worst(demand)
        return self._whole[demand]

    def worst(self, demand: Demand) -> dict[str, Worst]:
        """At each time, the worse of the whole and the cracked beam."""
        found = {time: [worst] for time, worst in self.whole(demand).items()}
        if self.by_elements:
            for time, own in found.items():
                view = self._cracked_view((demand.state, time))
                own += [demand.worst(view)] if view else []
        elif samples := self.by_hand[1]:
            for time, worst in self.loaded.worst(demand, samples).items():
                found[time].append(worst)
        return {time: worst_of(own) for time, own in found.items()}

    def _cracked_view(self, moment: Moment) -> View | None:
        if moment not in self._views:
            self._views[moment] = self.cracked.view(*moment) if self.cracked else None
        return self._views[moment]

    def judge(self, demand: Demand) -> Iterator[Check]:
        for time, worst in self.worst(demand).items():
            if not np.any(there := time != CONSTRUCTION or worst.demand > 0):
                continue
            whole, value = self.whole(demand)[time], highest(0.0, worst.demand)
            ratio = None if worst.lacks else highest(0.0, worst.ratio)
            head = Quantity.of(demand.name), self.model, time
            if self.beam.batch:
                self._require_balance(whole.view)
                yield Check(*head, value, ratio=ratio, lacks=worst.lacks, only=there)
                continue
            total, (acting, resisting) = self._sum(worst), demand.worked(worst)
            yield Check(
                *head,
                value,
                float(resisting.value) if resisting else None,
                ratio,
                demand.unit,
                demand.clause,
                total.combination + ", cracked" * worst.view.cracked,
                round(float(demand.x[worst.place]), 1),
                max(0.0, whole.demand),
                worst.lacks,
                load=total.load,
                working=steps(acting, resisting),
                origin=Origin(self, demand, worst),
            )

    def judge_all(self, clauses: Clauses) -> list[Check]:
        """Demands of one name are the pieces of one check, which has the worst of them."""
        found: dict[tuple[str, str], list[Check]] = {}
        for check in (check for demand in self.demands[clauses] for check in self.judge(demand)):
            found.setdefault((check.name, check.time), []).append(check)
        return [self.worst_piece(own) for own in found.values()]

    def worst_piece(self, pieces: list[Check]) -> Check:
        if len(pieces) == 1:
            return pieces[0]
        if self.beam.batch and all(own.ratio is not None for own in pieces):
            there = reduce(np.logical_or, (own.only for own in pieces))
            ratios = (own.only * own.ratio for own in pieces)
            return replace(pieces[0], ratio=highest(*ratios), demand=None, only=there)
        alone(self.beam)
        return max(pieces, key=lambda own: (FROM_BEST.index(own.status), own.ratio or 0.0))

    def remark(self, write: Callable[[], str]) -> None:
        """It is not written for a batch."""
        self.notes += [] if self.beam.batch else [write()]

    def warn(self, text: str, *values: Any, where: Truth = True) -> None:
        """Any `values` fill the braces of the text, with each beam's own numbers."""
        self.notes += warning_where(where, text if values else "{}", *values or [text])

    def not_made(self, name: str, clause: str, lacks: str, only: Truth = True) -> Iterator[Check]:
        return self.at_all_times(Check(Quantity.of(name), clause=clause, lacks=lacks, only=only))

    def detail(
        self,
        name: str,
        clause: str,
        wanted: Worked,
        there: Value,
        *before: Worked,
        only: Truth = True,
    ) -> Iterator[Check]:
        """`before` are any steps that lead to what is `there`."""
        room = highest(per_beam(there), 1.0)  # so that the ratio stays finite
        least, unit = wanted.value, wanted.unit
        check = Check(Quantity.of(name), "", "", least, room, least / room, unit, clause)
        working = steps(wanted, *before, Worked("provided", room, unit))
        return self.at_all_times(replace(check, detailing=True, working=working, only=only))

    def at_all_times(self, check: Check) -> Iterator[Check]:
        times = self.times if np.any(check.only) else ()
        return (replace(check, model=self.model, time=time) for time in times)

    @cached_property
    def needs(self) -> dict[tuple[str, str], Need]:
        """By part and face, the steel along the beam where that face cracks."""
        faces = cracked_faces(self.loaded)
        return {(part.name, face): steel_needed(self.loaded, part, face) for part, face, _ in faces}

    @cached_property
    def cracks(self) -> list[Crack]:
        """Of one beam."""
        found = []
        for part, face, tension in cracked_faces(self.loaded):
            worst, need = worst_of(tension), self.needs[part.name, face]
            x, combination = float(self.x[worst.place]), worst.combination(worst.place)
            crack = Crack(
                part.name,
                self.model,
                face,
                worst.ratio,
                design_tensile_strength(self.beam, part.material),
                round(x, 1),
                combination.scheme.time,
                combination.label,
                self._depth(part.name, face, x),
                float(max(np.max(need.least.value), need.released.max())),
            )
            found.append(crack)
        return found

    def _depth(self, part: str, face: str, x: float) -> float:
        cracked = self.cracked if self.by_elements else None
        loss = next(
            own for own in (cracked.losses if cracked else self.by_hand[0]) if own.part == part
        )
        bottom, top = (
            np.ravel(loss.at(values, np.array([x]))) for values in (loss.bottom, loss.top)
        )
        height = self.beam.parts[self.beam.part_index(part)].shape.height
        depths = bottom if face == "bottom" else height - top
        if cracked:
            depths = depths[[c.scheme.state == ULTIMATE for c in cracked.combinations]]
        return float(depths.max())

    def _require_balance(self, view: View) -> None:
        """A batch has no `sums`, so its heaviest combinations show that no load was lost."""
        if view.options not in self._balanced:
            self._balanced.add(view.options)
            scheme = view.options.schemes[-1]
            heaviest = Combination(scheme, (True,) * len(scheme.choices))
            factors = self.loaded.factors([heaviest])[0]
            reactions = self._carried(factors, view.samples, heaviest)
            require_balance(self.loaded.loading.rules, heaviest, reactions)

    def _carried(self, factors: Array, samples: Samples, combination: Combination) -> float:
        """What the supports and any props carry. The `factors` are those on the `samples`."""
        found = np.einsum("...c,c...s->...", factors, samples["reaction", ""])
        if self.beam.props and combination.scheme.time == CONSTRUCTION:
            whole = self.loaded.factors([combination])[0]
            found = found + np.einsum("...c,c...s->...", whole, self.loaded.samples["prop", ""])
        return per_beam(found[..., None])

    def _sum(self, worst: Worst) -> Sum:
        combination, view = worst.combination(worst.place), worst.view
        key = (combination.label, combination.scheme.state, combination.scheme.time)
        if key not in self.sums or view.cracked:
            reactions = self._carried(worst.factors, view.samples, combination)
            rules = self.loaded.loading.rules
            self.sums[key] = balanced_sum(rules, combination, reactions, self.model)
        return self.sums[key]

    @cached_property
    def by_hand(self) -> tuple[list[Loss], Samples | None]:
        return crack_by_hand(self.loaded)

    @cached_property
    def cracked(self) -> Cracked | None:
        every = (demand for own in self.demands.values() for demand in own)
        results = [worst for demand in every for worst in self.whole(demand).values()]
        return crack_by_elements(self.loaded, results)
