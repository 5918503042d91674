"""The cracks in the top of a slab, over supports: their width, or the steel that limits it."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import compress

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.reinforcement import Placement
from tccfem.beam.values import Mask, otherwise, picked
from tccfem.beam.worked import Worked, steps, value_of
from tccfem.design import strengths
from tccfem.design.analysis.cracking import design_tensile_strength, mean_tensile_strength
from tccfem.design.analysis.demands import Demand
from tccfem.design.analysis.slab_steel import bars_near, steel_given
from tccfem.design.analysis.stresses import at_stations, places_where
from tccfem.design.checks.analysis import Analysis
from tccfem.design.checks.record import Check
from tccfem.design.codes import en1992_slabs
from tccfem.design.loading.combinations import LASTING, SERVICE
from tccfem.design.widths import has_flange
from tccfem.layout.stages import bonded_section


def demands(analysis: Analysis) -> Iterator[Demand]:
    """The steel's stress under the quasi-permanent load, wherever the same bars lie."""
    for bars, where in _stretches(analysis):
        yield _stress(analysis, bars, where)


def checks(analysis: Analysis) -> Iterator[Check]:
    beam, by_time = analysis.beam, dict[str, list[Check]]()
    for (bars, where), demand in zip(_stretches(analysis), analysis.demands[demands], strict=True):
        there = where.any(axis=-1, keepdims=True) if beam.batch else True
        for stress in analysis.judge(demand):
            found = replace(_as_width(beam, bars, stress), only=there)
            by_time.setdefault(found.time, []).insert(0, found)
    yield from map(analysis.worst_piece, by_time.values())
    limit = _limit(beam).value
    if not beam.batch and (_require_steel(analysis, limit) or by_time):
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
    present = np.stack([placed.present(analysis.x) & _cracked(analysis) for placed in bars], -1)
    changes = np.diff(present, axis=-2, prepend=False).any(axis=-1)
    for there in (own for own in np.unique(present[changes], axis=0) if own.any()):
        yield list(compress(bars, there)), (present == there).all(axis=-1)


def _stress(analysis: Analysis, bars: list[Placement], where: Mask) -> Demand:
    places = places_where(where)
    counts = picked(where, places)  # a beam of a batch may have no such stretch
    return Demand(
        f"crack_width:{analysis.beam.parts[0].name}",
        "EN 1992-1-1 7.3.4",
        "MPa",
        picked(analysis.x, places),
        lambda samples: (
            at_stations(samples["top", own.item.name], places) * counts for own in bars
        ),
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
    area = sum(placed.shape.area for placed in bars)
    per_size = sum(
        p.shape.area / otherwise(p.item.diameter, beam.design.bar_diameter) for p in bars
    )
    sigma_0 = stress.working[0] if stress.working else Worked("", otherwise(stress.demand, 0.0))
    height = slab.shape.height
    inputs: dict[str, Worked | float] = {
        "f_ctm": mean_tensile_strength(slab.material),
        "A_s": area,
    }
    sigma_s = en1992_slabs.steel_stress.worked(
        sigma_0=sigma_0.called("sigma_0", "in the steel, without the concrete's help"),
        A_c=slab.shape.area,
        **{"EA": whole.area, "EI": whole.inertia, "EA_t": timber.area, "EI_t": timber.inertia},
        **inputs,
    )
    width = en1992_slabs.crack_width.worked(
        sigma_s=sigma_s,
        phi=area / per_size,  # Eq. (7.12)
        a=height - sum(placed.shape.z * placed.shape.area for placed in bars) / area,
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
    if not (bare.any() and (need := analysis.needs.get((slab.name, "top")))):
        return False
    allowed = min(en1992_slabs.stress_for_bars(design.bar_diameter, limit), design.f_yk)
    least, released = need
    each = np.maximum(value_of(least.inputs["A_scr"]) * design.f_yk / allowed, least.value)
    area = np.maximum(each.max(axis=0), released)[bare].max()
    words = f"along the span, near the top, in bars of up to {design.bar_diameter:g} mm, to limit cracks"
    analysis.steel[slab.name, words] = float(1e3 * area / slab.shape.width)
    return True
