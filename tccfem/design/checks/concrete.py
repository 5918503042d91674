"""The concrete parts: compression, shear, shear between the flanges and the joint, and steel."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from tccfem.beam import Part
from tccfem.beam.along import count_below, per_beam
from tccfem.beam.shapes.shapes import Box
from tccfem.beam.values import for_batch, highest, otherwise, picked, row
from tccfem.beam.worked import Source, Worked, mechanics
from tccfem.design import strengths
from tccfem.design.analysis.cracking import FACES, concrete_parts, design_tensile_strength
from tccfem.design.analysis.demands import Demand
from tccfem.design.analysis.slab_steel import bars_near, steel_given
from tccfem.design.checks.analysis import Analysis
from tccfem.design.checks.record import Check
from tccfem.design.codes import en1992
from tccfem.layout.disturbed import concentrated_forces


def demands(analysis: Analysis) -> Iterator[Demand]:
    for index, part in enumerate(analysis.beam.parts):
        if part.material.kind == "concrete":
            yield _compression(analysis, index)
            yield _shear(analysis, index)
            if len(analysis.beam.parts) > 1:
                yield _flange(analysis, index)


def checks(analysis: Analysis) -> Iterator[Check]:
    found = analysis.judge_all(demands)
    yield from found
    for part in analysis.beam.parts:
        stresses = [
            otherwise(c.demand, 0.0) for c in found if c.name == f"flange_shear:{part.name}"
        ]
        if stresses:
            _transverse_steel(analysis, part.name, highest(*stresses))
    yield from _steel(analysis)


def flange_thickness(part: Part) -> float:
    """The depth over which a part has nearly all of its width: without the ribs of a drawn slab."""
    if isinstance(shape := part.shape, Box):
        return 1.0 * shape.height
    widths = shape.cut((np.arange(1000) + 0.5) * shape.height / 1000)[0]
    return float(shape.height * np.mean(widths >= 0.9 * np.max(widths)))


def _compression(analysis: Analysis, index: int) -> Demand:
    part = analysis.beam.parts[index]
    return Demand(
        f"concrete_compression:{part.name}",
        "EN 1992-1-1 3.1.6",
        "MPa",
        analysis.x,
        lambda samples: (-samples[face, part.name] for face in ("top", "bottom")),
        lambda _: strengths.concrete(analysis.beam, part),
    )


def _shear(analysis: Analysis, index: int) -> Demand:
    beam, x = analysis.beam, analysis.x
    part = beam.parts[index]
    # Next to a support or a point load the force passes straight through the slab (6.2.1(8)).
    # Beam elements show a peak there instead, since they give the stiffest part any step in shear.
    forces = for_batch(np.sort(concentrated_forces(beam)), beam.batch)
    borders, stretch = row(-np.inf, forces, np.inf), count_below(forces, x)
    before, after = picked(borders, stretch), picked(borders, stretch + 1)
    distance, half = np.minimum(x - before, after - x), (after - before) / 2
    # The middle of a short stretch still counts, unless the slab is thicker than it is long.
    most = distance.max(axis=-1, keepdims=True)
    least = np.minimum(np.clip(half, part.shape.height / 2, beam.depth), most)
    clear = distance >= least * (1 - 1e-9)

    return Demand(
        f"concrete_shear:{part.name}",
        "EN 1992-1-1 6.2.2",
        "N",
        x,
        lambda samples: [samples["shear_force", part.name] * clear],
        lambda _: strengths.concrete_shear(beam, part),
        either=True,
    )


def _flange(analysis: Analysis, index: int) -> Demand:
    """Half of the joint's shear flow goes to each side of the connectors."""
    beam = analysis.beam
    part, joints = beam.parts[index], beam.parts[:-1][max(index - 1, 0) : index + 1]
    thickness = flange_thickness(part)
    stress = mechanics("v_Ed = t / (2 * h_f)", "MPa")
    return Demand(
        f"flange_shear:{part.name}",
        "EN 1992-1-1 6.2.4",
        "MPa",
        analysis.x,
        lambda samples: (samples["flow", upper.name] for upper in joints),
        lambda _: strengths.struts(beam, part),
        either=True,
        formula=lambda flow: stress.worked(t=flow, h_f=thickness),
    )


def _transverse_steel(analysis: Analysis, name: str, stress: float) -> None:
    beam = analysis.beam
    part = beam.parts[beam.part_index(name)]
    if np.any(over := stress > 0.4 * design_tensile_strength(beam, part.material)):  # 6.2.4(6)
        v_Ed = Worked(
            "v_Ed", stress * over, "MPa", source=Source.MECHANICS, remark="the most in flange shear"
        )
        needed = en1992.flange_steel.worked(
            v_Ed=v_Ed, h_f=flange_thickness(part), f_yd=strengths.slab_steel(beam)
        )
        analysis.flange_steel[name] = needed
        analysis.steel[name, "across the span"] = needed.value


def _steel(analysis: Analysis) -> Iterator[Check]:
    """Bars are checked for their least area. Where there are none, the steel is a requirement."""
    beam = analysis.beam
    if beam.batch and not any(bars_near(beam, p, f) for p in concrete_parts(beam) for f in FACES):
        return
    for (name, face), need in analysis.needs.items():
        part = beam.parts[beam.part_index(name)]
        given = steel_given(beam, part, face, analysis.x)
        areas = (each := np.asarray(need.least.value)).max(axis=0)
        bare = (np.maximum(areas, need.released) * (given == 0)).max(axis=-1, keepdims=True)
        if bare.any():
            key = name, f"along the span, near the {face}"
            analysis.steel[key] = per_beam(1e3 * bare / part.shape.width)
        text = f'"{name}" also cracks at the {face} where it has no bars.'
        analysis.warn(text, where=(bare > 0) & given.any(axis=-1, keepdims=True))
        if not np.any(barred := (areas * given).any(axis=-1, keepdims=True)):
            continue
        worst = np.argmax(areas / np.where(given, given, np.inf), axis=-1, keepdims=True)
        kind = f"{face}_steel:{name}", "EN 1992-1-1 7.3.2, 9.3.1.1"
        if beam.batch:
            least = replace(need.least, value=per_beam(picked(areas, worst)))
            yield from analysis.detail(*kind, least, picked(given, worst), only=barred)
            continue
        least = need.least.at((each[:, worst].argmax(), worst.item()), each.shape)
        for check in analysis.detail(*kind, least, given[worst]):
            yield replace(check, x=round(analysis.x[worst].item(), 1))
