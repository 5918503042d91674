"""Beams outside the rules, which fail or stay unchecked and so never pass."""

from collections.abc import Iterator

import numpy as np

from tccfem.beam import Part
from tccfem.beam.rows import agreed
from tccfem.beam.values import Truth, highest, otherwise
from tccfem.design import strengths, widths
from tccfem.design.analysis.cracking import concrete_parts
from tccfem.design.checks import damage, ends, timber
from tccfem.design.checks.analysis import Analysis
from tccfem.design.checks.concrete import flange_thickness
from tccfem.design.checks.record import Check
from tccfem.design.codes import ts19103
from tccfem.design.wording import worded
from tccfem.layout.doubts import is_too_wide

_WIDTH = "EN 1992-1-1 5.3.2.1"


def checks(analysis: Analysis) -> Iterator[Check]:
    beam = analysis.beam
    for family in (timber, ends, damage):
        yield from family.outside_the_rule(analysis)
    for part in beam.parts:
        yield from _width(analysis, part)
    for index, (width, wider) in widths.to_narrow(beam).items():
        yield from _width_left(analysis, beam.parts[index], width, wider)
    for part in concrete_parts(beam):
        if agreed(part.material.too_light):
            lacks = strengths.lightweight_advice(part.material)
            yield from analysis.not_made(f"lightweight:{part.name}", "EN 1992-1-1 11", lacks)
        if len(beam.parts) > 1:
            name, clause = f"slab_thickness:{part.name}", "CEN/TS 19103 11.2, from memory"
            least = strengths.setting(beam, "least_slab", "mm")
            least = least if beam.design.states("least_slab") else least.recalled(least.clause)
            yield from analysis.detail(name, clause, least, flange_thickness(part))
            _beyond_the_specification(analysis, part.name)
    for part in (part for part in beam.parts if part.material.kind == "timber"):
        material = part.material
        unsaid = material.product is None and beam.design.k_h is None
        if unsaid and material.named_like_lvl and material.timber_product != "lvl":
            lacks = (
                f'material "{material.name}" is named like LVL, but {material.grade} is not: '
                'give it product = "lvl", or else "solid" or "glulam"'
            )
            yield from analysis.not_made(f"size_factor:{part.name}", "EN 1995-1-1 3.4", lacks)


def _width(analysis: Analysis, part: Part) -> Iterator[Check]:
    def advice(spacing: float) -> str:
        return f'"{part.name}" is wider than beam.spacing: give it no more than {spacing:g} mm'

    wide = is_too_wide(analysis.beam, part)
    lacks = worded(advice, analysis.beam.spacing, where=wide)
    return analysis.not_made(f"flange_width:{part.name}", _WIDTH, lacks, wide)


def _width_left(analysis: Analysis, part: Part, width: float, wider: Truth) -> Iterator[Check]:
    def advice(width: float) -> str:
        return (
            f'only {width:.0f} mm of "{part.name}" works with the beam, and it could not be cut '
            "down to that: give it that width"
        )

    left = wider & np.logical_not(is_too_wide(analysis.beam, part))
    clause, lacks = "shear lag" if part.crossed else _WIDTH, worded(advice, width, where=left)
    return analysis.not_made(f"flange_width:{part.name}", clause, lacks, left)


def _beyond_the_specification(analysis: Analysis, name: str) -> None:
    """No formula that is used ends at these limits, so they only warn."""
    beam, index = analysis.beam, analysis.beam.part_index(name)
    part, joints = beam.parts[index], beam.connections[max(index - 1, 0) : index + 1]
    gap = highest(*(joint.gap for joint in joints))
    sizes = (
        ("is {:g} mm thick", part.shape.height, ts19103.THICKEST_SLAB),
        (
            "has f_ck = {:g} MPa",
            otherwise(part.material.value("f_ck"), 0),
            ts19103.STRONGEST_CONCRETE,
        ),
        ("lies on an interlayer of {:g} mm", gap, ts19103.THICKEST_INTERLAYER),
    )
    for words, value, most in sizes:
        text = f"{{}} {words}, and CEN/TS 19103 ends at {most:g} (from memory)."
        analysis.warn(text, f'"{name}"', value, where=value > most)
