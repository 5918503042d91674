"""What `compare` adds for a floor: its beams alone as a rung of the ladder, and the rules' widths."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Self

from tccfem.beam import Beam
from tccfem.layout.floor import centres
from tccfem.methods import METHODS, Method, Rung, solve
from tccfem.result import Result
from tccfem.result.floor import FloorResult
from tccfem.studies.compare.ladder import Ladder
from tccfem.studies.floor.alone import joined, lone_beams, side_by_side
from tccfem.studies.floor.spread import Spread, spread_by, widths_by_rule

ALONE = "fe1d alone"


class FloorLadder(Ladder):
    """Each beam climbs to its own elements alone. From there on they are a floor."""

    def __init__(self, floor: Beam, results: dict[str, Result], refine: float) -> None:
        super().__init__(floor, results)
        self.lone = lone_beams(floor)
        self.alone = side_by_side(
            floor, self.lone, lambda beam: solve(beam, refine=math.ceil(refine))
        )
        by_hand = {n: r for n, r in results.items() if not METHODS[n].by_elements}
        self._ladders = {
            id(beam): Ladder(
                beam,
                {n: _beams(r)[index] for n, r in by_hand.items()}
                | {"fe1d": self.alone.beams[index]},
            )
            for index, beam in enumerate(self.lone)
        }

    def steps(self, method: Method) -> Iterator[Rung]:
        return self._then_shared(lambda ladder: ladder.steps(method))

    def beside_the_references(self) -> Iterator[Rung]:
        return self._then_shared(Ladder.beside_the_references)

    def _then_shared(self, climb: Callable[[Ladder], Iterator[Rung]]) -> Iterator[Rung]:
        climbed = {key: list(climb(ladder)) for key, ladder in self._ladders.items()}
        for rungs in zip(*(climbed[id(beam)] for beam in self.lone), strict=True):
            yield rungs[0][0], joined(self.beam, [result for _, result in rungs])
        yield "load_sharing", self.results["fe1d"]
        yield from (("solids", r) for name, r in self.results.items() if METHODS[name].solid)


@dataclass(frozen=True)
class FloorFindings:
    """`y` has each beam's place, and `deflections` its largest by each model, in mm.

    `peak_beams` has the number of the beam with each of the reference's peaks. `rule_widths` are
    those over which each set of rules for vibration spreads 1 kN, and `model_widths` the models'.
    """

    y: list[float]
    deflections: dict[str, list[float]]
    peak_beams: dict[str, int]
    rule_widths: dict[str, float]
    model_widths: dict[str, Spread]

    @classmethod
    def of(cls, ladder: FloorLadder, judged: list[str], refine: float) -> Self:
        floor, results = ladder.beam, ladder.results
        models = [name for name in results if METHODS[name].by_elements]
        shown = {name: results[name] for name in judged} | {ALONE: ladder.alone}
        shown |= {name: results[name] for name in models}
        reference = results[models[-1]]
        assert isinstance(reference, FloorResult)
        return cls(
            centres(floor).tolist(),
            {n: [float(b.deflection.peak().value) for b in _beams(r)] for n, r in shown.items()},
            {quantity: index + 1 for quantity, index in reference.peak_beams.items()},
            widths_by_rule(floor),
            {name: spread_by(floor, name, math.ceil(refine)) for name in models},
        )


def _beams(result: Result) -> list[Result]:
    assert isinstance(result, FloorResult)
    return result.beams
