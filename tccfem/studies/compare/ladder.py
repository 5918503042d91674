"""The steps from a hand method to the reference, each of which drops one assumption."""

from collections.abc import Iterator
from dataclasses import asdict, replace
from functools import cached_property
from itertools import pairwise

from tccfem.beam import Beam, Part
from tccfem.beam.values import plain
from tccfem.methods import METHODS, REFERENCES, Method, Rung, run
from tccfem.result import Peak, Result

_AS_BY_HAND = {"shear": False, "rolling": True, "glue": False}


class Ladder:
    """`results` are the models already solved. Rungs between them are solved once, when needed."""

    def __init__(self, beam: Beam, results: dict[str, Result]) -> None:
        self.beam, self.results = beam, results

    def steps(self, method: Method) -> Iterator[Rung]:
        """Each cause with the result that no longer has it. A cause may come twice."""
        if method.complete:
            yield from self._last_to_beam_elements(method.assumes)
        else:
            yield from self._up_to_beam_elements(method)
        yield from self._among_references()

    def beside_the_references(self) -> Iterator[Rung]:
        """For a method whose assumptions are not known."""
        yield "formula", self.results["fe1d"]
        yield from self._among_references()

    def _among_references(self) -> Iterator[Rung]:
        for coarser, finer in pairwise(name for name in REFERENCES if name in self.results):
            yield METHODS[coarser].assumes, self.results[finer]

    def _up_to_beam_elements(self, method: Method) -> Iterator[Rung]:
        beam, hand = self.beam, self.results[method.name]
        yield from method.rungs(beam)
        zoned = any(laid and len(laid.zones) != 1 for laid in beam.connectors)
        if zoned and method.forces == "local":
            yield "discrete_connectors", _at_effective_spacing(hand)
        if beam.layered:
            slack = _with_slack_cross_layers(beam)
            yield method.assumes, run(slack, "fe1d", smeared=True, **_AS_BY_HAND)
            yield "cross_layers", run(beam, "fe1d", smeared=True, **_AS_BY_HAND)
        elif self._smeared is not hand:
            yield method.assumes, self._smeared
        if beam.slips:
            yield "discrete_connectors", self._discrete
        yield from self._last_to_beam_elements("shear")

    def _last_to_beam_elements(self, cause: str) -> Iterator[Rung]:
        """Glue lines are a cause of their own, which comes after it."""
        if any(item.glue for item in self.beam.reinforcement):
            yield cause, self._bonded
            cause = "bond"
        yield cause, self.results["fe1d"]

    @cached_property
    def _smeared(self) -> Result:
        """Beam theory without shear deformation, solved exactly."""
        return self.results.get("exact" if self.beam.slips else "transformed") or run(
            self.beam, "fe1d", shear=False, smeared=True, glue=False
        )

    @cached_property
    def _discrete(self) -> Result:
        return run(self.beam, "fe1d", **_AS_BY_HAND)

    @cached_property
    def _bonded(self) -> Result:
        return run(self.beam, "fe1d", glue=False)


def _with_slack_cross_layers(beam: Beam) -> Beam:
    """They still shear, but have next to no stiffness along the span."""

    def slack(part: Part) -> Part:
        own = asdict(part.material.elastic)
        own["E3"] = own["E3"] * 1e-4
        return replace(part, material=replace(part.material, nu=None, **own))

    return replace(beam, parts=[slack(part) if part.crossed else part for part in beam.parts])


def _at_effective_spacing(hand: Result) -> Result:
    """A hand result with the connector forces of a smeared model, which knows no local spacing."""
    connections = list(hand.connections)
    for joint, connectors in enumerate(hand.beam.connectors):
        if connectors:
            flow, x = connections[joint].shear_flow.peak()
            peak = Peak(abs(flow) * plain(connectors.effective_spacing), x)
            connections[joint] = replace(connections[joint], force_peak=peak)
    return replace(hand, connections=connections)
