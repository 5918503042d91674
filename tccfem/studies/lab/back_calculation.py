"""What a gauge would read, and the properties that its true readings imply."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from statistics import fmean

import numpy as np

from tccfem.beam import Beam, Part
from tccfem.errors import InputError, NotApplicableError
from tccfem.io.measurements import Gauge, Measurements
from tccfem.layout.layout import layout_of
from tccfem.layout.stages import crept, softened
from tccfem.methods import METHODS, run
from tccfem.result import Result
from tccfem.result.quantity import Quantity

SEARCHED = 1e3  # the slip modulus is sought within this factor of the case's own
MODULUS_STEP = 0.1  # the share by which the timber's moduli are tried lower and higher


@dataclass(frozen=True)
class Property:
    """What the case gives, and what the readings of `source` imply; at one `level`, or overall."""

    name: Quantity
    source: str
    theory: float
    test: float | None
    unit: str
    level: float | None = None


@dataclass(frozen=True)
class Sensitivity:
    """What `source` implies if the timber's moduli are 10% `lower`, as `given`, or 10% `higher`."""

    name: Quantity
    source: str
    lower: float | None
    given: float | None
    higher: float | None
    unit: str


def response(result: Result, gauge: Gauge) -> float:
    """What a gauge would read."""
    beam, x = result.beam, gauge.x
    assert x is not None
    if gauge.quantity == "deflection":
        return result.deflection(x)
    if gauge.quantity == "slip":
        return result.connections[int(gauge.member) - 1].slip(x)
    placed = next((p for p in beam.placements if p.item.name == gauge.member), None)
    part = beam.parts[placed.part if placed else beam.part_index(gauge.member)]
    planes = result.parts[part.name].planes
    if placed is None:
        z = {"top": part.shape.height, "centre": part.shape.z, "bottom": 0.0}[gauge.face]
        own = next(plane for plane in planes if plane.ply.faces[0] <= z)
        z = float(np.clip(z, *own.ply.extent(x)))
        if own.ply.across and not METHODS[result.model].by_elements:
            problem = "lies on a cross layer, to which the hand methods give no strain"
            raise InputError(problem, f'column "{gauge.name}"')
        stress, modulus = (
            own.stress(z)(x),
            own.ply.material.elastic.E * float(own.ply.ratio_at(z, x)),
        )
    else:
        own, modulus = planes[placed.layer or 0], part.material.elastic.E
        if not placed.start <= x <= placed.end:
            raise InputError(f'lies beyond the end of "{gauge.member}"', f'column "{gauge.name}"')
        curvature = own.moment(x) / (modulus * float(own.ply.section(x).inertia))
        depth, modulus = placed.item.diameter or placed.item.height or 0.0, placed.modulus
        below = {"top": -depth / 2, "centre": 0.0, "bottom": depth / 2}[gauge.face]
        stress = result.reinforcement[gauge.member].stress(x) + modulus * curvature * below
    return stress if gauge.quantity == "stress" else stress / modulus


@dataclass(frozen=True)
class LoadTest:
    beam: Beam
    solve: Callable[[Beam], Result]
    data: Measurements
    unit: float  # the level that the beam's own loads amount to
    notes: list[str] = field(default_factory=list)
    sensitivities: list[Sensitivity] = field(default_factory=list)

    def from_gauge_pairs(self, gauges: list[Gauge], hand: Result) -> Iterator[Property]:
        """Karmazínová's way: the two stresses at the glued face are as the two moduli."""
        beam = self.beam
        for item in beam.reinforcement:
            pairs = (
                (host, own)
                for own in gauges
                for host in gauges
                if (own.member, host.member, own.x) == (item.name, item.part, host.x)
            )
            if (pair := next(pairs, None)) is None:
                continue
            modulus = beam.parts[beam.part_index(item.part)].materials[-1].elastic.E
            nominal, source = modulus / item.material.elastic.E, " and ".join(g.name for g in pair)
            expected = [response(hand, gauge) for gauge in pair]
            rows = zip(self.data.levels, *(gauge.readings for gauge in pair), strict=True)
            ratios = [
                (level, nominal * host * expected[1] / (own * expected[0]))
                for level, host, own in rows
                if level and host and own and expected[0]
            ]
            if not ratios or min(ratio for _, ratio in ratios) <= 0:
                self.notes.append(f"{source} give no modular ratio: look at their signs.")
                continue
            name, mean = Quantity("modular_ratio", item.name), fmean(r for _, r in ratios)
            yield from (Property(name, source, nominal, n, "", level) for level, n in ratios)
            yield Property(name, source, nominal, mean, "")

            material = crept(item.material, mean / nominal - 1)
            alike = [
                replace(r, material=material) if r.material == item.material else r
                for r in beam.reinforcement
            ]
            both = hand, by_hand(replace(beam, reinforcement=alike))
            theory, test = (_stiffness(result, pair[0].x) / modulus for result in both)
            yield Property(Quantity("second_moment"), source, theory, test, "mm4")
            for key, unit in (("bond_flow", "N/mm"), ("bond_stress", "MPa")):
                theory, test = (
                    abs(getattr(r.reinforcement[item.name], key).peak().value) for r in both
                )
                for level, _ in ratios:
                    name, share = Quantity(key, item.name), abs(level / self.unit)
                    yield Property(name, source, theory * share, test * share, unit, level)

    def from_deflections(
        self, gauges: list[Gauge], hand: Result, result: Result
    ) -> Iterator[Property]:
        for gauge in (gauge for gauge in gauges if gauge.quantity == "deflection"):
            measured, sunk = self._measured(gauge), _sunk(result, gauge)
            bent = response(hand, gauge) - _sunk(hand, gauge)
            if abs(bent) <= 1e-6 * abs(hand.deflection.peak().value):
                self.notes.append(f'"{gauge.name}" gives no stiffness: it stands on a support.')
                continue
            if (measured - sunk) * bent <= 0:
                why = "it shows less than the supports' springs" if sunk else "downward is positive"
                self.notes.append(f'"{gauge.name}" gives no stiffness: {why}.')
                continue
            product = _stiffness(hand, gauge.x) * bent
            theory, test = (product / (own - sunk) for own in (response(result, gauge), measured))
            yield Property(Quantity("effective_stiffness"), gauge.name, theory, test, "Nmm2")
            lower, higher = (response(self.solve(own), gauge) / measured for own in self._others)
            ratios = lower, response(result, gauge) / measured, higher
            name = Quantity("stiffness_over_theory")
            self.sensitivities.append(Sensitivity(name, gauge.name, *ratios, ""))
            if METHODS[result.model].slips:
                yield from self._slip_modulus(gauge, measured, "slip_modulus")

    def from_slips(self, gauges: list[Gauge], result: Result) -> Iterator[Property]:
        largest = max((joint.slip_max or 0.0 for joint in result.connections), default=0.0)
        for gauge in (gauge for gauge in gauges if gauge.quantity == "slip"):
            slip = self._measured(gauge)
            if abs(response(result, gauge)) <= 0.05 * largest or not slip:
                self.notes.append(f'"{gauge.name}" gives no slip modulus: next to nothing slips.')
            else:
                yield from self._slip_modulus(gauge, slip, "slip_modulus_from_slip")

    def _measured(self, gauge: Gauge) -> float:
        """The least-squares line through the origin, at the size of the beam's own loads."""
        rows = zip(self.data.levels, gauge.readings, strict=True)
        pairs = [(level, w) for level, w in rows if level and w is not None]
        squares = sum(level**2 for level, _ in pairs)
        return squares and self.unit * sum(level * w for level, w in pairs) / squares

    @cached_property
    def _others(self) -> list[Beam]:
        """The beam with softer timber, and with stiffer."""

        def scaled(part: Part, factor: float) -> Part:
            is_timber = part.material.kind == "timber"
            return part.with_materials(lambda own: crept(own, is_timber * (1 / factor - 1)))

        factors = 1 - MODULUS_STEP, 1 + MODULUS_STEP
        return [replace(self.beam, parts=[scaled(p, f) for p in self.beam.parts]) for f in factors]

    def _slip_modulus(self, gauge: Gauge, measured: float, kind: str) -> Iterator[Property]:
        joints = {n: c for n, c in enumerate(self.beam.connections, 1) if not c.rigid}
        if not joints:
            return
        factor, bound = self._factor(self.beam, gauge, measured)
        if bound:
            self.notes.append(
                f'"{gauge.name}" shows {bound}, so no slip modulus explains it: look at the moduli.'
            )
        lower, higher = (self._factor(own, gauge, measured)[0] for own in self._others)
        for number, joint in joints.items():
            given = joint.stiffness or joint.stiffness_per_length or 0.0
            name, unit = Quantity(kind, str(number)), "N/mm" if joint.stiffness else "N/mm/mm"
            low, found, high = (own and own * given for own in (lower, factor, higher))
            self.sensitivities.append(Sensitivity(name, gauge.name, low, found, high, unit))
            yield Property(name, gauge.name, given, found, unit)

    def _factor(self, beam: Beam, gauge: Gauge, measured: float) -> tuple[float | None, str]:
        """On every joint that slips, at which the model reads as measured; or why there is none."""
        from scipy.optimize import brentq

        @cache
        def misfit(logarithm: float) -> float:
            scaled = [softened(own, np.expm1(-logarithm), 0.0) for own in beam.connections]
            result = self.solve(replace(beam, connections=scaled))
            return response(result, gauge) / measured - 1

        reach = np.log(SEARCHED)
        loose, stiff = misfit(-reach), misfit(reach)
        if loose * stiff < 0:
            return float(np.exp(brentq(misfit, -reach, reach, xtol=1e-7))), ""
        return None, "less than with a rigid joint" if stiff > 0 else "more than with no joint"


def by_hand(beam: Beam) -> Result:
    try:
        return run(beam, "gamma")
    except NotApplicableError:
        return run(beam, "transformed")


def _sunk(result: Result, gauge: Gauge) -> float:
    """The part of a gauge's deflection that comes from the supports' springs."""
    if not (supports := layout_of(result.beam).supports).move:
        return 0.0
    return float(supports.chord(supports.sunk(result.reactions), np.array([gauge.x])).item())


def _stiffness(hand: Result, x: float | None) -> float:
    return next(part["EI_ef"] for part in hand.working if part["to"] >= (x or 0.0) * (1 - 1e-6))
