"""What a layered part needs beyond the checks of any timber."""

from collections.abc import Iterator

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.values import ByCase
from tccfem.design import strengths, widths
from tccfem.design.analysis.demands import Demand
from tccfem.design.checks.analysis import Analysis
from tccfem.design.checks.record import Check
from tccfem.design.codes import clt
from tccfem.layout.disturbed import beside_cut_ends
from tccfem.layout.flanges import rolling_shear_factors
from tccfem.layout.layout import layout_of
from tccfem.layout.notes import too_wide
from tccfem.result.samples import Samples


def rolling_shear(analysis: Analysis, index: int) -> Demand:
    beam, x = analysis.beam, analysis.x
    part, crossing = beam.parts[index], (p for p in layout_of(beam).parts[index].layers if p.across)
    factors = list(zip(crossing, rolling_shear_factors(beam, index), strict=True))
    counts = ~(beside_cut_ends(beam, index, x) & analysis.by_elements)

    def stresses(samples: Samples) -> Iterator[ByCase]:
        return (samples["rolling_shear", ply.key] * (factor * counts) for ply, factor in factors)

    return Demand(
        f"rolling_shear:{part.name}",
        "EN 1995-1-1 6.1.7, for cross layers",
        "MPa",
        x,
        stresses,
        lambda k_mod: strengths.of_timber(beam, part, "f_rk", k_mod),
        either=True,
    )


def scope(analysis: Analysis) -> Iterator[Check]:
    beam = analysis.beam
    for index, part in enumerate(beam.parts):
        if not part.crossed:
            continue
        if beam.design.service_class not in clt.K_DEF:
            lacks = f'"{part.name}" is CLT, whose rules end at service class 2'
            yield from analysis.not_made(f"service_class:{part.name}", "CLT", lacks)
        if part not in too_wide(beam) and part.shape.width > 1.05 * (most := _widest(beam, index)):
            lacks = f'only {most:.0f} mm of "{part.name}" works with the beam: give it that width'
            yield from analysis.not_made(f"flange_width:{part.name}", "shear lag", lacks)
        if (factor := float(np.max(rolling_shear_factors(beam, index)))) > 1:
            analysis.notes.append(
                f'The rolling shear in "{part.name}" is checked on the width of the part that it is '
                f"joined to, spread at 45° (from memory): up to {factor:.3g} times its mean."
            )


def _widest(beam: Beam, index: int) -> float:
    """The effective width of a flange on a rib."""
    part, ply = beam.parts[index], layout_of(beam).parts[index]
    rib = min(own.shape.width for own in beam.parts[max(index - 1, 0) : index + 2])
    return clt.flange_width(
        b_w=rib,
        c=(part.shape.width - rib) / 2,
        l=widths.sagging_length(beam),
        Et=part.material.elastic.E * sum(own.shape.height for own in ply.lengthwise),
        Gt=part.material.elastic.G13 * part.shape.height,
    )
