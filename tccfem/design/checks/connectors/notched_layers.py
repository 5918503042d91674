"""Notches in a layered part: the cross layer beneath them, and the section that they leave."""

from collections.abc import Iterator
from itertools import takewhile

import numpy as np

from tccfem.beam.connectors.notch import notch_width, top_thickness
from tccfem.beam.rows import agreed
from tccfem.beam.shapes.shapes import Box
from tccfem.beam.values import Array, ByCase, Value, entries, highest, lowest
from tccfem.beam.worked import Formula, Source, Worked, mechanics, value_of
from tccfem.design import strengths
from tccfem.design.analysis.demands import Demand, Read
from tccfem.design.checks import timber
from tccfem.design.checks.analysis import Analysis
from tccfem.design.checks.connectors.rules import JointRules
from tccfem.design.codes import clt
from tccfem.layout.layout import layout_of
from tccfem.layout.section import Ply, Section, combine
from tccfem.result.samples import Samples

_OWN = "our own rule for notches in CLT"
_IN_THE_TOP = Formula(
    "sigma_m = max(k, 1) * (sigma_b + sigma_t) / 2 - sigma_n", "MPa", "", Source.OWN
)
_AT_AN_EDGE = Formula(
    "sigma_m = sigma_b + (sigma_t - sigma_b) * s + (M + N * (z_n - z_0)) * (z_n - z) / I_n "
    "- N / A - M * (z_0 - z) / I",
    "MPa",
    source=Source.OWN,
)


class NotchedLayers:
    """The `top` layers are the lengthwise ones above the first cross layer."""

    def __init__(self, joint: JointRules) -> None:
        self.joint, self.beam, self.part = joint, joint.beam, joint.lower
        self.ply, notch = layout_of(self.beam).plies[self.part.name], joint.connection
        assert notch.depth is not None and notch.length is not None
        self.depth, self.length, self.width = (
            notch.depth,
            notch.length,
            notch_width(notch, self.part),
        )
        self.thickness, self.floor = top_thickness(self.part), self.part.shape.height - self.depth
        self.top = list(takewhile(lambda ply: not ply.across, self.ply.layers))

    @property
    def in_the_grain(self) -> bool:
        """Whether the notch stays in the top layers, as its rules need."""
        return agreed(self.depth <= self.thickness)

    def demands(self, analysis: Analysis, ahead: float) -> Iterator[Demand]:
        def rolling(k_mod: Worked | Value) -> Worked:
            f_rd = strengths.of_timber(self.beam, self.part, "f_rk", k_mod)
            return clt.notch_rolling_shear.worked(
                f_rd=f_rd, b_n=self.width, l_v=ahead, lam=self._decay()
            )

        if self.part.crossed and self.in_the_grain and self.joint.connection.resistance is None:
            yield self.joint.on_force(analysis, "notch_rolling_shear", _OWN, rolling)
        if f"timber_bending:{self.part.name}" not in timber.unmade(analysis):
            yield self._net_section(analysis)

    def _decay(self) -> Worked:
        beneath = takewhile(lambda ply: ply.across, self.ply.layers[len(self.top) :])
        own, crossing = self.part.material.elastic, sum(ply.shape.height for ply in beneath)
        return clt.decay.worked(G_R=own.G23, t_90=crossing, E=own.E, t_0=self.thickness)

    def _net_section(self, analysis: Analysis) -> Demand:
        """Bending and axial force within the notches, on what they leave."""
        name, x, connectors = self.part.name, analysis.x, self.joint.connectors
        assert connectors is not None
        within = np.zeros(x.shape, bool)
        for middle, real in zip(entries(connectors.x), entries(1.0 * connectors.real), strict=True):
            apart = abs(x - middle)
            reach = np.maximum(self.length / 2, apart.min(axis=-1, keepdims=True))
            within |= (apart <= reach) & (real > 0)
        whole = self.ply.section(x)
        net = combine([whole, *(Section.of(cut).times(-0.9999) for cut in self._cuts())])

        def plane(samples: Samples, section: Section, z: float) -> ByCase:
            force = samples["axial_force", name]
            moment = samples["moment", name] + force * (section.z - whole.z)
            return force / section.area + moment * (section.z - z) / section.inertia

        levels, factor = list(self._levels()), self._stress_factor()

        def edges(samples: Samples) -> Iterator[ByCase]:
            """The model's own stress, and what the loss of section adds to a plane one."""
            for ply, z in levels:
                (low, high), own = ply.faces, [samples[face, ply.key] for face in ("bottom", "top")]
                stress = own[0] + (own[1] - own[0]) * (z - low) / (high - low)
                yield stress + plane(samples, net, z) - plane(samples, whole, z)
            for ply in self.top if factor else ():
                mean = (samples["bottom", ply.key] + samples["top", ply.key]) / 2
                yield highest(value_of(factor), 1) * mean

        def written(read: Read, at: float, number: int) -> list[Worked]:
            place = int(abs(x - at).argmin())
            (A, z_0, inertia), left = (
                [np.resize(v, x.shape)[place] for v in own] for own in (whole, net)
            )
            A_n, z_n, I_n = (
                Worked(symbol, value, unit, "", Source.MECHANICS, "of what the notch leaves")
                for symbol, value, unit in zip(
                    ("A_n", "z_n", "I_n"), left, ("mm²", "mm", "mm⁴"), strict=True
                )
            )
            N = read(("axial_force", name))
            axial = mechanics("sigma_n = N / A_n", "MPa").worked(N=N, A_n=A_n)
            ply, z = (
                levels[number] if number < len(levels) else (self.top[number - len(levels)], None)
            )
            faces = {"sigma_b": read(("bottom", ply.key)), "sigma_t": read(("top", ply.key))}
            if z is None:
                return [axial, _IN_THE_TOP.worked(k=factor, sigma_n=axial, **faces)]
            sizes = {"A": A, "z_0": z_0, "I": inertia, "z_n": z_n, "I_n": I_n, "z": z}
            share = (z - ply.faces[0]) / ply.shape.height
            return [
                axial,
                _AT_AN_EDGE.worked(N=N, M=read(("moment", name)), s=share, **faces, **sizes),
            ]

        def pairs(samples: Samples) -> Iterator[tuple[Array, Array]]:
            axial = samples["axial_force", name] / net.area
            return ((axial * within, (edge - axial) * within) for edge in edges(samples))

        used = timber.interaction(self.beam, self.part)
        return Demand(
            self.joint.name("notch_net_section"),
            _OWN,
            "",
            x,
            pairs,
            interaction=used,
            written=written,
        )

    def _levels(self) -> Iterator[tuple[Ply, float]]:
        """The edges of what is left of each lengthwise layer."""
        for ply in self.ply.lengthwise:
            low, high = ply.faces
            top = lowest(high, self.floor) if agreed(self.width >= self.part.shape.width) else high
            yield from ((ply, z) for z in (low, top) if agreed(top > low))

    def _stress_factor(self) -> Worked | None:
        """A short notch leaves the cross layer no room to take the top layers' force away."""
        left = 1 - self.width * self.depth / (self.part.shape.width * (self.thickness or 1))
        if not (self.part.crossed and self.in_the_grain and agreed(left > 0)):
            return None
        return clt.notch_stress_factor.worked(r=left, lam=self._decay(), l_n=self.length)

    def _cuts(self) -> Iterator[Box]:
        for low, high in (ply.faces for ply in self.ply.lengthwise):
            if agreed(high > self.floor):
                yield Box(0, self.width, highest(low, self.floor), high)
