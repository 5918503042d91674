"""The cracks in the top of a slab, over supports: their width, or the steel that limits it."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import compress

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.reinforcement import Placement
from tccfem.beam.rows import alone
from tccfem.beam.values import Mask
from tccfem.design import strengths
from tccfem.design.analysis.cracking import design_tensile_strength, mean_tensile_strength
from tccfem.design.analysis.demands import Demand
from tccfem.design.analysis.slab_steel import bars_near, steel_given
from tccfem.design.checks.analysis import Analysis
from tccfem.design.checks.record import Check
from tccfem.design.codes import en1992_slabs
from tccfem.design.loading.combinations import LASTING, SERVICE
from tccfem.design.widths import has_flange
from tccfem.layout.stages import bonded_section
from tccfem.result.worked import Worked, steps, value_of


def demands(analysis: Analysis) -> Iterator[Demand]:
    """The steel's stress under the quasi-permanent load, wherever the same bars lie."""
    for bars, where in _stretches(analysis):
        yield _stress(analysis, bars, where)


def checks(analysis: Analysis) -> Iterator[Check]:
    beam, worst = analysis.beam, dict[str, Check]()
    for (bars, _), demand in zip(_stretches(analysis), analysis.demands[demands], strict=True):
        for stress in analysis.judge(demand):
            found = _as_width(beam, bars, stress)
            worst[found.time] = max(found, worst.get(found.time, found), key=lambda c: c.ratio or 0)
    yield from worst.values()
    limit = _limit(beam).value
    if not beam.batch and (_require_steel(analysis, limit) or worst):
        analysis.notes.append(
            f"Cracks in the top of the slab are limited to {limit:g} mm (design.crack_width). Bars that "
            f"the case gives no diameter have {beam.design.bar_diameter:g} mm (design.bar_diameter). "
            "The rules are unconfirmed, from memory."
        )


def _cracked(analysis: Analysis) -> Mask:
    """Where a characteristic load cracks the top, at any time. A fire has no such load."""
    beam, slab = analysis.beam, analysis.beam.parts[0]
    if beam.simply_supported or not (has_flange(beam) and analysis.loaded.loading.times(SERVICE)):
        return np.zeros(analysis.x.shape, bool)
    each = [own.envelope.demand for own in analysis.loaded.tension(slab.name, "top", SERVICE)]
    return np.max(each, axis=0) > design_tensile_strength(beam, slab.material)


def _stretches(analysis: Analysis) -> Iterator[tuple[list[Placement], Mask]]:
    if not (bars := bars_near(analysis.beam, analysis.beam.parts[0], "top")):
        return
    if not _cracked(analysis).any():
        return
    alone(analysis.beam)
    present = (
        np.array([placed.present(analysis.x) for placed in bars]).T & _cracked(analysis)[:, None]
    )
    for there in (own for own in np.unique(present, axis=0) if own.any()):
        yield list(compress(bars, there)), (present == there).all(axis=1)


def _stress(analysis: Analysis, bars: list[Placement], where: Mask) -> Demand:
    return Demand(
        f"crack_width:{analysis.beam.parts[0].name}",
        "EN 1992-1-1 7.3.4",
        "MPa",
        analysis.x[where],
        lambda samples: (samples["top", placed.item.name][:, where] for placed in bars),
        state=LASTING,
    )


def _limit(beam: Beam) -> Worked:
    if beam.design.crack_width is None:
        return en1992_slabs.widest_crack(beam.design.service_class)
    return strengths.setting(beam, "crack_width", "mm")


def _as_width(beam: Beam, bars: list[Placement], stress: Check) -> Check:
    slab, below = beam.parts[0], [part.name for part in beam.parts[1:]]
    timber = bonded_section(beam, below)
    whole = bonded_section(beam, [*below, *(placed.item.name for placed in bars)])
    areas = np.array([placed.shape.area for placed in bars])
    sizes = np.array([placed.item.diameter or beam.design.bar_diameter for placed in bars])
    height = slab.shape.height
    inputs: dict[str, Worked | float] = {
        "f_ctm": mean_tensile_strength(slab.material),
        "A_s": float(areas.sum()),
    }
    sigma_s = en1992_slabs.steel_stress.worked(
        sigma_0=stress.steps[0].called("sigma_0", "in the steel, without the concrete's help"),
        A_c=slab.shape.area,
        **{"EA": whole.area, "EI": whole.inertia, "EA_t": timber.area, "EI_t": timber.inertia},
        **inputs,
    )
    width = en1992_slabs.crack_width.worked(
        sigma_s=sigma_s,
        phi=float(areas.sum() / (areas / sizes).sum()),  # Eq. (7.12)
        a=height - float(np.average([placed.shape.z for placed in bars], weights=areas)),
        b=slab.shape.width,
        h=height,
        E_s=bars[0].modulus,
        E_c=slab.material.elastic.E,
        **inputs,
    )
    limit = _limit(beam)
    found = replace(stress, demand=width.value, resistance=limit.value, unit="mm", uncracked=None)
    return replace(found, ratio=width.value / limit.value, working=steps(width, limit))


def _require_steel(analysis: Analysis, limit: float) -> bool:
    """Without bars: Eq. (7.1), at the stress that Table 7.2N allows. Whether any is needed."""
    beam, slab, design = analysis.beam, analysis.beam.parts[0], analysis.beam.design
    bare = _cracked(analysis) & (steel_given(beam, slab, "top", analysis.x) == 0)
    needs = [n for c, n in analysis.cracks.items() if (c.part, c.face) == (slab.name, "top")]
    if not (bare.any() and needs):
        return False
    allowed = min(en1992_slabs.stress_for_bars(design.bar_diameter, limit), design.f_yk)
    least, released = needs[0]
    each = np.maximum(value_of(least.inputs["A_scr"]) * design.f_yk / allowed, least.value)
    area = np.maximum(each.max(axis=0), released)[bare].max()
    words = f"along the span, near the top, in bars of up to {design.bar_diameter:g} mm, to limit cracks"
    analysis.steel[slab.name, words] = float(1e3 * area / slab.shape.width)
    return True
