"""What shrinkage, another free strain or a prestress does in the gamma method, step by step."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property, partial

from tccfem.analytic.extended import Chain, links
from tccfem.analytic.gamma import free_strain_ramp, sliding_ends
from tccfem.analytic.layers import Layer, carrying, layers
from tccfem.analytic.steps.extended import elimination
from tccfem.beam import Beam
from tccfem.beam.values import plain
from tccfem.beam.worked import Formula, Input, Source, Worked, mechanics
from tccfem.layout.layout import layout_of

_rule = partial(Formula, clause="CEN/TS 19103 Annex B", source=Source.SECOND_HAND)
_HELD = mechanics("M_f = sum(EA * a * v + EI * kappa_f)", "N mm")


@dataclass(frozen=True, eq=False)
class Restraint:
    """A layer would take the strain epsilon_f on its own, and the joints hold back v of that.

    `held` is the moment from the supports, or with `rate` their shear force; None if they add none.
    """

    beam: Beam
    working: dict[str, float]
    x: float
    _known: dict[tuple[str, bool], Worked] = field(default_factory=dict)

    @cached_property
    def stack(self) -> list[Layer]:
        return layers(self.beam, self.x)

    @cached_property
    def released(self) -> bool:
        """Whether it is a prestress, which its own layer takes at once."""
        return not any(ply.free_strain for ply in layout_of(self.beam).parts)

    @cached_property
    def arms(self) -> list[float]:
        return [self.working["neutral_axis"] - float(layer.z) for layer in self.stack]

    @cached_property
    def factors(self) -> list[float]:
        return [self.working[f"gamma:{ply.label}"] for ply in carrying(self.beam)]

    @cached_property
    def u(self) -> list[float]:
        own = zip(carrying(self.beam), self.factors, self.arms, strict=True)
        return [self.working.get(f"u:{ply.label}", gamma * a) for ply, gamma, a in own]

    @cached_property
    def v(self) -> list[Worked]:
        return [step for step in self._held_back if step.symbol.startswith("v")]

    @cached_property
    def moment(self) -> Worked:
        sums = {key: [float(getattr(own, key)) for own in self.stack] for key in ("EA", "EI")}
        bends = [float(own.free_curvature) for own in self.stack]
        held = _HELD if any(bends) else mechanics("M_f = sum(EA * a * v)", "N mm")
        step = held.worked(a=self.arms, v=[own.value for own in self.v], kappa_f=bends, **sums)
        return step.called("M_f", "the moment that would bend the beam as much")

    @cached_property
    def loose(self) -> Worked | None:
        """The curvature that a prestress gives at an end, where the joints hold nothing."""
        if not (self.released and self.beam.slips):
            return None
        step = mechanics("kappa_0 = sum(EI * kappa_f) / sum(EI)", "1/mm").worked(
            EI=[float(own.EI) for own in self.stack],
            kappa_f=[float(own.free_curvature) for own in self.stack],
        )
        return step.called("kappa_0", "where the joints hold nothing")

    def steps(self) -> Iterator[Worked]:
        """Those that are the same all along a stretch."""
        for index in range(len(self.stack)):
            yield from self._free(index)
        yield from (*self._held_back, self.moment, *filter(None, [self.loose]))

    def _free(self, index: int) -> Iterator[Worked]:
        ply, layer, plies = (
            carrying(self.beam)[index],
            self.stack[index],
            layout_of(self.beam).plies,
        )
        strained = [
            own for own in (ply, *(plies[p.item.name] for p in ply.bonded)) if own.free_strain
        ]
        symbol, whose = f"epsilon_f{index + 1}", f"of {ply.label} on its own"
        if not ply.bonded or not strained:
            yield Worked(symbol, float(layer.free_strain), "", "", Source.MECHANICS, whose)
            return
        base, own = self.beam.undersides[ply.part], [each.section(self.x) for each in strained]
        sums: dict[str, Input] = {
            "E": [float(each.modulus(self.x)) for each in strained],
            "A": [float(section.area) for section in own],
            "d": [float(layer.z - base - section.z) for section in own],
            "epsilon": [each.free_strain for each in strained],
        }
        step = mechanics("epsilon_f = sum(E * A * epsilon) / EA")
        yield step.explaining(layer.free_strain, EA=layer.EA, **sums).called(symbol, whose)
        step = mechanics("kappa_f = sum(E * A * epsilon * d) / EI", "1/mm")
        yield step.explaining(layer.free_curvature, EI=layer.EI, **sums).called(
            f"kappa_f{index + 1}", "d below its centroid"
        )

    @cached_property
    def _held_back(self) -> list[Worked]:
        free, beam = [float(own.free_strain) for own in self.stack], self.beam
        if beam.layered and (length := self.working.get("effective_length")):
            chain = Chain(self.stack, [plain(own.flexibility(beam)) for own in links(beam)], length)
            return list(elimination(chain, free, of_strains=True))
        mean = mechanics("epsilon_m = sum(gamma * EA * epsilon_f) / sum(gamma * EA)").worked(
            gamma=self.factors, EA=[float(own.EA) for own in self.stack], epsilon_f=free
        )
        each = mechanics("v = gamma * (epsilon_f - epsilon_m)")
        return [mean] + [
            each.worked(gamma=gamma, epsilon_f=own, epsilon_m=mean.value).called(
                f"v{number}", "what the joints hold back" * (number == 1)
            )
            for number, (gamma, own) in enumerate(zip(self.factors, free, strict=True), 1)
        ]

    def share(self, *, rate: bool) -> Worked:
        """How much of the restraint acts here: that of a fictitious uniform load."""
        ramp, length = plain(free_strain_ramp(self.beam)), self.beam.length
        ends = zip(sliding_ends(self.beam), (self.x, length - self.x), ("", "-"), strict=True)
        near = [(far, sign) for free, far, sign in ends if free.item() and far < ramp]
        if not near and (rate or not ramp):
            return Worked("ds" if rate else "s", float(not rate), "", "", Source.MECHANICS)
        if not near:
            return _rule("s = pi**2 / 8").worked()
        (x_e, sign), remark = near[0], "the share of the restraint, x_e from an end"
        x_e *= x_e > 1e-7 * ramp  # a station lies just beside its support
        if rate:
            step = _rule(f"ds = {sign}pi**2 * (1 - x_e / l_r) / (4 * l_r)", "1/mm")
            return step.worked(x_e=x_e, l_r=ramp).called("ds", f"the slope of {remark}")
        step = _rule("s = pi**2 / 8 * (1 - (1 - x_e / l_r)**2)")
        return step.worked(x_e=x_e, l_r=ramp).called("s", remark)

    def _bending(self, held: Worked | None, *, rate: bool) -> Worked:
        if ("kappa", rate) not in self._known:
            s, d = self.share(rate=rate), "d" * rate
            acting = f"({held.symbol} + {s.symbol} * M_f)" if held else f"{s.symbol} * M_f"
            symbol = f"{d}kappa{'_j' * bool(self.loose)}"
            step = mechanics(f"{symbol} = {acting} / EI_ef", "1/mm²" if rate else "1/mm")
            known = {own.symbol: own for own in (s, held) if own}
            self._known["kappa", rate] = step.worked(
                M_f=self.moment.value, EI_ef=self.working["EI_ef"], **known
            )
        return self._known["kappa", rate]

    def curvature(self, held: Worked | None, *, rate: bool) -> Worked:
        joined = self._bending(held, rate=rate)
        if not self.loose:
            return joined
        equation = (
            "dkappa = dkappa_j - ds * kappa_0" if rate else "kappa = kappa_j + (1 - s) * kappa_0"
        )
        known = {own.symbol: own for own in (joined, self.share(rate=rate))}
        return mechanics(equation, joined.unit).worked(kappa_0=self.loose.value, **known)

    def stress(
        self, index: int, free: float, held: Worked | None, at: dict[str, Input], *, rate: bool
    ) -> Worked:
        """`at` has the modulus E, and the depth d below the layer's centroid."""
        s, joined = self.share(rate=rate), self._bending(held, rate=rate)
        kappa, own = self.curvature(held, rate=rate), float(self.stack[index].free_strain)
        bent = (
            f"{joined.symbol} * u + {kappa.symbol} * d"
            if self.loose
            else f"{kappa.symbol} * (u + d)"
        )
        equation = f"{bent} - {s.symbol} * v"
        if not math.isclose(own, free, abs_tol=1e-15) and not (self.released and rate):
            equation += (
                " + epsilon_f - epsilon"
                if self.released
                else f" + {s.symbol} * (epsilon_f - epsilon)"
            )
        known = {step.symbol: step for step in (s, joined, kappa)}
        return mechanics(f"sigma = E * ({equation})").worked(
            u=self.u[index], v=self.v[index].value, epsilon_f=own, epsilon=free, **known, **at
        )

    def flow(self, count: int, held: Worked | None) -> Worked:
        """Under so many layers."""
        s, joined = self.share(rate=True), self._bending(held, rate=True)
        step = mechanics(f"t = ds * sum(EA * v) - {joined.symbol} * sum(EA * u)", "N/mm")
        return step.worked(
            EA=[float(own.EA) for own in self.stack[:count]],
            u=self.u[:count],
            v=[own.value for own in self.v[:count]],
            **{own.symbol: own for own in (s, joined)},
        )
