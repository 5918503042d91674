"""One model's beam, whole and cracked, and the checks that its demands come to."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.losses import Loss
from tccfem.design.analysis.cracked_by_hand import crack_by_hand
from tccfem.design.analysis.cracked_elements import Cracked, crack_by_elements
from tccfem.design.analysis.cracking import (
    Crack,
    cracked_faces,
    design_tensile_strength,
)
from tccfem.design.analysis.demands import Demand, Worst, worst_of
from tccfem.design.analysis.loaded import Loaded
from tccfem.design.analysis.slab_steel import Need, steel_needed
from tccfem.design.analysis.weakening import weakened
from tccfem.design.checks.record import Check
from tccfem.design.loading.account import Sum, balanced_sum
from tccfem.design.loading.combinations import CONSTRUCTION, SERVICE, ULTIMATE
from tccfem.note import warning
from tccfem.result.quantity import Quantity
from tccfem.result.samples import Samples
from tccfem.result.worked import Worked, steps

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
    """`clauses` give the demands. Families add to `notes`, `steel` and `props` as they go."""

    def __init__(self, loaded: Loaded, clauses: Sequence[Clauses]) -> None:
        self.loaded, self._clauses = loaded, clauses
        self.beam, self.x, self.times = loaded.beam, loaded.x, loaded.loading.times(SERVICE)
        self.model, self.by_elements = loaded.solver.model, loaded.solver.by_elements
        self.notes: list[str] = []
        self.steel: dict[tuple[str, str], float] = {}  # mm²/m by part and direction
        self.props: list[dict[str, object]] = []  # each prop's design force
        self.vibration: list[dict[str, str | None]] = []  # the level that a floor reaches
        self.sums: dict[tuple[str, str, str], Sum] = {}
        self._whole: dict[Demand, dict[str, Worst]] = {}

    @cached_property
    def demands(self) -> dict[Clauses, list[Demand]]:
        return {
            clauses: [piece for demand in clauses(self) for piece in weakened(self.beam, demand)]
            for clauses in self._clauses
        }

    def whole(self, demand: Demand) -> dict[str, Worst]:
        if demand not in self._whole:
            self._whole[demand] = self.loaded.worst(demand)
        return self._whole[demand]

    def worst(self, demand: Demand) -> dict[str, Worst]:
        """At each time, the worse of the whole and the cracked beam."""
        found = {time: [worst] for time, worst in self.whole(demand).items()}
        if self.by_elements:
            for time, own in found.items() if self.cracked else ():
                view = self.cracked and self.cracked.view(demand.state, time)
                own += [demand.worst(view)] if view else []
        elif samples := self.by_hand[1]:
            for time, worst in self.loaded.worst(demand, samples).items():
                found[time].append(worst)
        return {time: worst_of(own) for time, own in found.items()}

    def judge(self, demand: Demand) -> Iterator[Check]:
        for time, worst in self.worst(demand).items():
            place, whole = worst.place, self.whole(demand)[time]
            value, ratio = worst.envelope.demand[place], worst.envelope.ratio[place]
            if time == CONSTRUCTION and value <= 0:
                continue
            total, (acting, resisting) = self._sum(worst), demand.worked(worst)
            yield Check(
                Quantity.of(demand.name),
                self.model,
                time,
                max(0.0, float(value)),
                float(resisting.value) if resisting else None,
                None if worst.lacks else max(0.0, float(ratio)),
                demand.unit,
                demand.clause,
                total.combination + ", cracked" * worst.view.cracked,
                round(float(demand.x[place]), 1),
                max(0.0, float(whole.envelope.demand[whole.place])),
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
        order = ("passes", "not made", "fails")
        return [
            max(own, key=lambda c: (order.index(c.status), c.ratio or 0.0))
            for own in found.values()
        ]

    def warn(self, text: str) -> None:
        self.notes.append(warning(text))

    def not_made(self, name: str, clause: str, lacks: str) -> Iterator[Check]:
        return self.at_all_times(Check(Quantity.of(name), clause=clause, lacks=lacks))

    def detail(
        self, name: str, clause: str, wanted: Worked, there: float, *before: Worked
    ) -> Iterator[Check]:
        """`before` are any steps that lead to what is `there`."""
        there = max(float(there), 1.0)  # so that the ratio stays finite
        least, unit = wanted.value, wanted.unit
        check = Check(Quantity.of(name), "", "", least, there, least / there, unit, clause)
        working = steps(wanted, *before, Worked("provided", there, unit))
        return self.at_all_times(replace(check, detailing=True, working=working))

    def at_all_times(self, check: Check) -> Iterator[Check]:
        return (replace(check, model=self.model, time=time) for time in self.times)

    @cached_property
    def cracks(self) -> dict[Crack, Need]:
        """Each face that cracks, with the steel that it needs along the beam."""
        found, faces = {}, list(cracked_faces(self.loaded))
        for part, face, tension in faces:
            worst = worst_of(tension)
            lesser = any(p is part and worst_of(t).ratio > worst.ratio for p, _, t in faces)
            need = steel_needed(self.loaded, part, face, tension, lesser=lesser)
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
            found[crack] = need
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

    def _sum(self, worst: Worst) -> Sum:
        combination, view = worst.combination(worst.place), worst.view
        key = (combination.label, combination.scheme.state, combination.scheme.time)
        if key not in self.sums or view.cracked:
            reactions = float((worst.factors @ view.samples["reaction", ""]).sum())
            if self.beam.props and combination.scheme.time == CONSTRUCTION:
                factors = self.loaded.factors([combination])
                reactions += float((factors @ self.loaded.samples["prop", ""]).sum())
            self.sums[key] = balanced_sum(self.loaded.loading.rules, combination, reactions)
        return self.sums[key]

    @cached_property
    def by_hand(self) -> tuple[list[Loss], Samples | None]:
        return crack_by_hand(self.loaded)

    @cached_property
    def cracked(self) -> Cracked | None:
        every = (demand for own in self.demands.values() for demand in own)
        results = [worst for demand in every for worst in self.whole(demand).values()]
        return crack_by_elements(self.loaded, results)
