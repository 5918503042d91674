"""What a layered part needs beyond the checks of any timber."""

from collections.abc import Iterator

from tccfem.beam.values import ByCase
from tccfem.beam.worked import Source, Worked, mechanics
from tccfem.design import strengths
from tccfem.design.analysis.demands import Demand, Read
from tccfem.design.checks.analysis import Analysis
from tccfem.design.checks.record import Check
from tccfem.design.codes import clt
from tccfem.layout.disturbed import beside_cut_ends
from tccfem.layout.flanges import rolling_shear_factors
from tccfem.layout.layout import layout_of
from tccfem.result.samples import Samples

_OVER_A_RIB = mechanics("tau = k_rib * tau_R", "MPa")


def rolling_shear(analysis: Analysis, index: int) -> Demand:
    beam, x = analysis.beam, analysis.x
    part, crossing = beam.parts[index], (p for p in layout_of(beam).parts[index].layers if p.across)
    factors = list(zip(crossing, rolling_shear_factors(beam, index), strict=True))
    counts = ~(beside_cut_ends(beam, index, x) & analysis.by_elements)

    def stresses(samples: Samples) -> Iterator[ByCase]:
        return (samples["rolling_shear", ply.key] * (factor * counts) for ply, factor in factors)

    def over_a_rib(read: Read, _: float, number: int) -> list[Worked]:
        ply, factor = factors[number]
        mean = read(("rolling_shear", ply.key))
        k_rib = Worked(
            "k_rib", factor, "", "", Source.MEMORY, "its width over a rib's, spread at 45°"
        )
        return [mean if factor == 1 else _OVER_A_RIB.worked(k_rib=k_rib, tau_R=mean)]

    return Demand(
        f"rolling_shear:{part.name}",
        "EN 1995-1-1 6.1.7, for cross layers",
        "MPa",
        x,
        stresses,
        lambda k_mod: strengths.of_timber(beam, part, "f_rk", k_mod),
        either=True,
        written=over_a_rib,
    )


def scope(analysis: Analysis) -> Iterator[Check]:
    beam = analysis.beam
    for part in beam.parts:
        if part.crossed and beam.design.service_class not in clt.K_DEF:
            lacks = f'"{part.name}" is CLT, whose rules end at service class 2'
            yield from analysis.not_made(f"service_class:{part.name}", "CLT", lacks)
