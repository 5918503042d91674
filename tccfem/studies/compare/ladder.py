"""The steps from a hand method to the reference, each of which drops one assumption."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

from tccfem.analytic.fossetti import without_bearings
from tccfem.beam import Beam
from tccfem.models import run
from tccfem.result import Peak, Result
from tccfem.result.curve import plain

Step = tuple[str, Result]


class Ladder:
    """`results` are the models already solved. Rungs between them are solved once, when needed."""

    def __init__(self, beam: Beam, results: dict[str, Result]) -> None:
        self.beam, self.results = beam, results

    def steps(self, method: str) -> Iterator[Step]:
        """Each cause with the result that no longer has it. A cause may come twice."""
        beam = self.beam
        if method == "fossetti":
            # Its shear term is taken out here and ours put in below: the two count as one cause.
            yield "shear", run(beam, "fossetti", shear=False)
            yield "section", run(without_bearings(beam), "transformed")
            yield "load_shape", self.results["transformed"]
        elif beam.slips:
            if any(laid and len(laid.zones) != 1 for laid in beam.connectors):
                yield "discrete_connectors", _at_effective_spacing(self.results[method])
            yield "load_shape" if method == "gamma" else "slip", self._smeared
            yield "discrete_connectors", self._discrete
        if any(item.glue for item in beam.reinforcement):
            yield "shear", self._bonded
            yield "bond", self.results["fe1d"]
        else:
            yield "shear", self.results["fe1d"]
        for cause, model in (("depth", "fe2d"), ("width", "fe3d")):
            if model in self.results:
                yield cause, self.results[model]

    @cached_property
    def _smeared(self) -> Result:
        return self.results.get("exact") or run(
            self.beam, "fe1d", shear=False, smeared=True, glue=False
        )

    @cached_property
    def _discrete(self) -> Result:
        return run(self.beam, "fe1d", shear=False, glue=False)

    @cached_property
    def _bonded(self) -> Result:
        return run(self.beam, "fe1d", glue=False)


def _at_effective_spacing(hand: Result) -> Result:
    """A hand result with the connector forces of a smeared model, which knows no local spacing."""
    connections = list(hand.connections)
    for joint, connectors in enumerate(hand.beam.connectors):
        if connectors:
            flow, x = connections[joint].shear_flow.peak()
            peak = Peak(abs(flow) * plain(connectors.effective_spacing), x)
            connections[joint] = replace(connections[joint], force_peak=peak)
    return replace(hand, connections=connections)
