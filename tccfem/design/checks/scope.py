"""Beams that lie outside the rules. They fail or stay unchecked, and so never pass."""

import re
from collections.abc import Iterator

import numpy as np

from tccfem.analytic.gamma import effective_length
from tccfem.beam import Beam
from tccfem.design import strengths
from tccfem.design.analysis.cracking import concrete_parts
from tccfem.design.checks.analysis import Analysis
from tccfem.design.checks.concrete import flange_thickness
from tccfem.design.checks.record import Check
from tccfem.design.codes import ts19103
from tccfem.layout.notes import too_wide

_WIDTH = "EN 1992-1-1 5.3.2.1"
_LVL = re.compile(r"(?<![a-z])lvl|kerto|baubuche|veneer|furnier", re.IGNORECASE)


def checks(analysis: Analysis) -> Iterator[Check]:
    beam = analysis.beam
    for part in too_wide(beam):
        lacks = (
            f'"{part.name}" is wider than beam.spacing: give it no more than {beam.spacing:g} mm'
        )
        yield from analysis.not_made(f"flange_width:{part.name}", _WIDTH, lacks)
    for part in concrete_parts(beam):
        if part.material.lightweight:
            lacks = (
                f'"{part.name}" is lighter than 2200 kg/m³, and the rules for lightweight '
                "concrete are not applied: its checks here are on the unsafe side"
            )
            yield from analysis.not_made(f"lightweight:{part.name}", "EN 1992-1-1 11", lacks)
        if len(beam.parts) > 1:
            name, clause = f"slab_thickness:{part.name}", "CEN/TS 19103 11.2, from memory"
            least = strengths.setting(beam, "least_slab", "mm")
            yield from analysis.detail(name, clause, least, flange_thickness(part))
            if part not in too_wide(beam) and part.shape.width > 1.05 * (most := _widest(beam)):
                lacks = (
                    f'only {most:.0f} mm of "{part.name}" works with the beam: give it that width'
                )
                yield from analysis.not_made(f"flange_width:{part.name}", _WIDTH, lacks)
            analysis.notes += _beyond_the_specification(analysis, part.name)
    for part in (part for part in beam.parts if part.material.kind == "timber"):
        material = part.material
        if material.product is None and beam.design.k_h is None and _LVL.search(material.name):
            lacks = (
                f'material "{material.name}" is named like LVL, which loses strength with depth: '
                'give it product = "lvl", or else "solid" or "glulam"'
            )
            yield from analysis.not_made(f"size_factor:{part.name}", "EN 1995-1-1 3.4", lacks)


def _widest(beam: Beam) -> float:
    """The effective width of the top part, in the longest span."""
    slab, web = (part.shape.width for part in beam.parts[:2])
    length = effective_length(beam, np.linspace(0, beam.length, 101)[1:-1]).max()
    return web + 2 * min(0.1 * (slab - web) + 0.1 * length, 0.2 * length) if slab > web else np.inf


def _beyond_the_specification(analysis: Analysis, name: str) -> Iterator[str]:
    """No formula that is used ends at these limits, so they only warn."""
    beam = analysis.beam
    index = beam.part_index(name)
    part, joints = beam.parts[index], beam.connections[max(index - 1, 0) : index + 1]
    sizes = (
        ("is {:g} mm thick", part.shape.height, ts19103.THICKEST_SLAB),
        ("has f_ck = {:g} MPa", part.material.value("f_ck") or 0, ts19103.STRONGEST_CONCRETE),
        (
            "lies on an interlayer of {:g} mm",
            max(j.gap for j in joints),
            ts19103.THICKEST_INTERLAYER,
        ),
    )
    for words, value, most in sizes:
        if value > most:
            yield (
                f'WARNING: "{name}" {words.format(value)}, and CEN/TS 19103 ends at {most:g} '
                "(from memory)."
            )
