"""Each load's characteristic size, as a step."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from tccfem.beam import Beam, PointLoad, SagFill, SelfWeight, StrainLoad, UniformLoad
from tccfem.beam.loads import GRAVITY, ClimateLoad, LinearLoad, Load, patch_of
from tccfem.beam.worked import Passage, Source, Topic, Worked, agrees, mechanics, steps
from tccfem.design.loading.account import entries
from tccfem.design.loading.actions import SHRINKAGE, Action, total_force
from tccfem.design.loading.creep import concrete_shrinkage
from tccfem.design.loading.rules import Rules
from tccfem.design.working.following import followed
from tccfem.layout.fill import cast_width, unit_weight

_WEIGHT = mechanics(f"g = sum(rho * A) * {GRAVITY}e-9", "N/mm")


class Listed(NamedTuple):
    """One of an action's loads. A `shaped` one is scaled by a factor, and has no one size."""

    load: Load
    step: Worked
    shaped: bool


class Loads:
    def __init__(self, rules: Rules) -> None:
        self.rules, self.beam = rules, rules.beam
        self._entries = {own.source: (n, own) for n, own in enumerate(entries(rules), 1)}
        self._listed: dict[str, list[Listed]] = {}
        for action in (*rules.loads, *rules.shrinkage):
            for load, source in zip(action.loads, action.sources, strict=True):
                own = self._listed.setdefault(source, [])
                own.append(self._of(action, load, source, len(own)))

    def number(self, source: str) -> int:
        return self._entries[source][0] if source in self._entries else len(self._entries) + 1

    def name(self, source: str) -> str:
        return self._entries[source][1].name if source in self._entries else source

    def whole(self, piece: Load, source: str) -> Listed:
        """The load that a pattern has cut this piece from."""
        own = self._listed[source]
        return next((each for each in own if each.load.value == piece.value), own[0])  # type: ignore[union-attr]

    @cached_property
    def passages(self) -> list[Passage]:
        shrinking = [own.step for own in self._listed.get(SHRINKAGE, ())]
        sources = sorted(self._listed.keys() - {SHRINKAGE}, key=self.number)
        found = [step for source in sources for step in self._shown(self._listed[source])]
        return [
            Passage(Topic.LOADS, "The characteristic loads", steps(*found)),
            Passage(Topic.LOADS, "The concrete's shrinkage", steps(*shrinking)),
        ]

    def _shown(self, listed: list[Listed]) -> list[Worked]:
        if len(listed) == 1 or not listed[0].shaped:
            return [own.step for own in listed]
        patches = [patch_of(own.load, self.beam.length) for own in listed]  # type: ignore[arg-type]
        weight, width = unit_weight(self.beam), cast_width(self.beam)
        step = mechanics("F_k = gamma_w * b * sum(d * c)", "N").worked(
            gamma_w=weight,
            b=width,
            d=[own.force / (own.end - own.start) / (weight * width) for own in patches],
            c=[own.end - own.start for own in patches],
        )
        first = listed[0].step
        strips = (
            "strips c long, as deep as the sag and the wet concrete's deflection (by iteration)"
        )
        return [step.called(first.symbol, f"{first.remark}: {strips}")]

    def _of(self, action: Action, load: Load, source: str, count: int) -> Listed:
        beam, number = self.beam, self.number(source)
        given = beam.loads[number - 1] if source == f"load {number}" else None
        remark = f"{self.name(source)}, {action.name}" if source != action.name else source
        remark += f", on {' and '.join(action.members)} alone" * bool(action.members)
        shaped = isinstance(load, LinearLoad) or isinstance(given, SagFill) or source == "sag fill"
        index, letter = f"k{number}{f'_{count + 1}' * bool(count)}", "gq"[action.imposed]
        value, origin = getattr(load, "value", 0.0), Source.GIVEN if given else Source.MECHANICS
        if shaped:
            step = Worked(f"F_k{number}", total_force(load, beam.length), "N", source=origin)
            if isinstance(load, LinearLoad):
                step = mechanics("F_k = (q_1 + q_2) * c / 2", "N").worked(
                    q_1=value, q_2=load.value_end, c=(load.end or beam.length) - load.start
                )
                remark += _stretch(load, beam)
            return Listed(load, step.called(f"F_k{number}", remark), True)
        if isinstance(load, UniformLoad):
            step = Worked(f"{letter}_{index}", value, "N/mm", source=origin)
            remark += _stretch(load, beam)
            if isinstance(given, SelfWeight):
                step = _weight(beam, count, step)
            elif beam.spacing:
                remark += f"; {1e3 * value / beam.spacing:.4g} kN/m² over {beam.spacing:g} mm"
        elif isinstance(load, PointLoad):
            step = Worked(f"{letter.upper()}_{index}", value, "N", source=origin)
            remark += f", at x = {load.at:g} mm"
        elif isinstance(load, StrainLoad):
            step = Worked(f"epsilon_{index}", value, source=origin)
            remark += f", in {load.part}"
            if source == SHRINKAGE:
                step = concrete_shrinkage(beam, beam.parts[beam.part_index(load.part)]).called(
                    step.symbol
                )
            elif isinstance(given, ClimateLoad) and given.value:
                change = mechanics("epsilon = alpha * Delta")
                step = change.worked(alpha=value / given.value, Delta=given.value).called(
                    step.symbol
                )
        else:
            stress = hasattr(load, "reinforcement")
            step = Worked(f"{'sigma' if stress else 'w'}_{index}", value, "MPa" if stress else "mm")
        return Listed(load, replace(step, remark=remark), False)


def _stretch(load: UniformLoad | LinearLoad, beam: Beam) -> str:
    end = beam.length if load.end is None else load.end
    return f", from x = {load.start:g} to {end:g} mm" * (not agrees(end - load.start, beam.length))


def _weight(beam: Beam, count: int, known: Worked) -> Worked:
    """That of the parts, or what a reinforcement adds to it."""
    pieces = _pieces(beam, count - 1) if count else ((p.material, p.shape.area) for p in beam.parts)
    rho, A = zip(*((own.value("density"), float(area)) for own, area in pieces), strict=True)  # type: ignore[attr-defined]
    return followed(known.value, _WEIGHT.worked(rho=list(rho), A=list(A)).called(known.symbol))


def _pieces(beam: Beam, index: int) -> Iterator[tuple[object, float]]:
    placed = beam.placements[index]
    yield placed.item.material, placed.shape.area
    if placed.embedded:
        yield beam.parts[placed.part].material, -placed.envelope.area
    if placed.item.glue and placed.item.glue.value("density") is not None:
        yield placed.item.glue, placed.envelope.area - placed.shape.area
