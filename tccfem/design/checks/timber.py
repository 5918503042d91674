"""The timber parts."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any

import numpy as np

from tccfem.beam import Beam, Connection, Material, Part
from tccfem.beam.rows import agreed
from tccfem.beam.values import Array, Varying, either, lowest, otherwise
from tccfem.beam.worked import Formula, Worked, mechanics
from tccfem.design import strengths
from tccfem.design.analysis.demands import Demand, Read, by_k_mod
from tccfem.design.analysis.stresses import ShearStresses, band_stresses, edge_stresses
from tccfem.design.checks import layered, written
from tccfem.design.checks.analysis import Analysis
from tccfem.design.checks.record import Check
from tccfem.design.codes import en1995
from tccfem.design.strengths import LacksDataError
from tccfem.layout.disturbed import beside_cut_ends
from tccfem.layout.layout import layout_of
from tccfem.result.quantity import Quantity
from tccfem.result.samples import Samples

SHEAR_LEVELS = 41  # they miss the top of a parabola by at most 0.06%
POINTED = 0.05  # a face with less than this share of the part's width is not flat
BENDING = "EN 1995-1-1 6.2.3, 6.2.4"


def demands(analysis: Analysis) -> Iterator[Demand]:
    lacking = unmade(analysis)
    for index, part in enumerate(analysis.beam.parts):
        if part.material.kind == "timber":
            if f"timber_bending:{part.name}" not in lacking:
                yield from _bending(analysis, part)
            if f"timber_shear:{part.name}" not in lacking:
                yield from (_shear(analysis, index, material) for material in part.materials)
            if part.crossed:
                yield layered.rolling_shear(analysis, index)


def checks(analysis: Analysis) -> Iterator[Check]:
    for name, lacks in unmade(analysis).items():
        yield from analysis.not_made(name, BENDING * (name.kind == "timber_bending"), lacks)
    yield from analysis.judge_all(demands)
    yield from layered.scope(analysis)


def outside_the_rule(analysis: Analysis) -> Iterator[Check]:
    """Connectors, bonds, notches and bearings get the core's values, which must not be the higher."""
    for part in (part for part in analysis.beam.parts if part.zones):
        core, outer = part.materials
        keys = ("f_vk", "f_c90k", "density_k")
        if lower := [
            key
            for key in keys
            if agreed(otherwise(outer.value(key), 0) < otherwise(core.value(key), 0))
        ]:
            lacks = (
                f"its faces get the core's {', '.join(lower)}, so outer_material must have as much"
            )
            yield from analysis.not_made(f"outer_material:{part.name}", "", lacks)


def unmade(analysis: Analysis) -> dict[Quantity, str]:
    """The checks that have no demand, since the data for even that is lacking."""
    beam, found = analysis.beam, {}
    for index, part in enumerate(beam.parts):
        if (kind := part.material.kind) == "timber":
            if lacks := _no_face_for_its_joint(analysis, index):
                found[Quantity("timber_shear", part.name)] = lacks
            try:
                for material in part.materials:
                    _strengths(beam, part, 1.0, material)
            except LacksDataError as error:
                found[Quantity("timber_bending", part.name)] = str(error)
        elif kind != "concrete":
            lacks = f"there is no rule for a part of {kind}: check it from the stresses of `solve`"
            found[Quantity("strength", part.name)] = lacks
    return found


def _joined_faces(analysis: Analysis, index: int) -> Iterator[tuple[Connection, float]]:
    """The joints of a drawn part, each with the level of its face."""
    part = analysis.beam.parts[index]
    for joint, level in ((index - 1, part.shape.height), (index, 0.0)):
        if part.outline is not None and 0 <= joint < len(analysis.connections):
            yield analysis.connections[joint], level


def _no_face_for_its_joint(analysis: Analysis, index: int) -> str:
    """Without fasteners, the joint's whole shear flow would cross a face that has no width."""
    part = analysis.beam.parts[index]
    for joint, level in _joined_faces(analysis, index):
        if joint.diameter is None and agreed(part.shape.cut(level)[0] < POINTED * part.shape.width):
            return (
                f'"{part.name}" has no flat face for its joint: draw it with one, or describe the '
                "joint's dowels or screws"
            )
    return ""


def where_fasteners_bear(part: Part, face: float, diameter: float) -> float:
    """The level two diameters in from the `face` at that level, but not past the middle."""
    inset = lowest(2 * diameter, part.shape.height / 2)
    return either(face > 0, face - inset, inset)


def _shear_levels(analysis: Analysis, index: int, material: Material) -> tuple[list[float], bool]:
    """And whether they stop short of a rounded face, since fasteners bring the flow in below it."""
    part, rounded = analysis.beam.parts[index], False
    whole: list[Any] = [0.0, part.shape.height]
    for joint, face in _joined_faces(analysis, index):
        if joint.diameter is not None:
            inner = where_fasteners_bear(part, face, joint.diameter)
            if agreed(part.shape.cut(face)[0] < 0.99 * part.shape.cut(inner)[0]):
                whole[face > 0], rounded = inner, True
    bands = [band[:2] for band in part.zones if band.material is material]
    bands = bands or [(whole[0], whole[1])]
    return [z for low, high in bands for z in np.linspace(low, high, SHEAR_LEVELS)], rounded


def _strengths(
    beam: Beam, part: Part, k_mod: Worked | float, material: Material | None
) -> dict[str, Worked]:
    found = (
        strengths.of_timber(beam, part, key, k_mod, material) for key in ("f_mk", "f_tk", "f_ck")
    )
    return {own.symbol: own for own in found}


def interaction(
    beam: Beam, part: Part, material: Material | None = None
) -> Callable[[Varying, Varying, Worked | float], Worked]:
    """From an axial stress, a bending stress and k_mod to the share of the strength that is used."""
    limits = by_k_mod(lambda k_mod: _strengths(beam, part, k_mod, material))

    def used(axial: Varying, bending: Varying, k_mod: Worked | float) -> Worked:
        return en1995.interaction.worked(sigma_0=axial, sigma_m=bending, **limits(k_mod))

    return used


def _zone(part: Part, material: Material) -> str:
    """What a clause's name adds, for one of the part's materials."""
    return (
        "" if not part.zones else ", core" if material is part.material else ", outer laminations"
    )


def _bending(analysis: Analysis, part: Part) -> Iterator[Demand]:
    beam, x, ply = analysis.beam, analysis.x, layout_of(analysis.beam).plies[part.name]

    def pairs(material: Material, samples: Samples) -> Iterable[tuple[Array, Array]]:
        if ply.uneven:
            bands = (band for band in ply.bands(x) if band.material is material)
            return [pair for band in bands for pair in band_stresses(samples, ply, band, x)]
        axial = samples["axial", part.name]
        return ((axial, edge - axial) for edge in edge_stresses(samples, beam, part))

    def in_a_band(material: Material, read: Read, at: float, number: int) -> list[Worked]:
        band = [own for own in ply.bands(at) if own.material is material][number // 2]
        (_, centroid, inertia), n = ply.section(at), float(ply.ratio(band))
        axial = mechanics("sigma_n = n * sigma_0", "MPa").worked(
            n=n, sigma_0=read(("axial", ply.name))
        )
        bending = mechanics("sigma_m = n * M * d / I", "MPa").worked(
            n=n,
            M=read(("moment", ply.name)),
            d=centroid - (band.low, band.high)[number % 2],
            I=inertia,
        )
        return [axial.called("sigma_n", "n is this timber's modulus over the core's"), bending]

    for material in part.materials:
        clause, used = BENDING + _zone(part, material), interaction(beam, part, material)
        yield Demand(
            f"timber_bending:{part.name}",
            clause,
            "",
            x,
            partial(pairs, material),
            interaction=used,
            written=partial(in_a_band, material) if ply.uneven else None,
        )


def _shear(analysis: Analysis, index: int, material: Material) -> Demand:
    beam, x = analysis.beam, analysis.x
    part = beam.parts[index]
    levels, rounded = _shear_levels(analysis, index, material)
    below = ", from two diameters inside the face (our own rule)" * rounded
    counts = ~(beside_cut_ends(beam, index, x) & analysis.by_elements)
    on_cracked_width = Formula("tau_d = tau / k_cr", "MPa", "EN 1995-1-1 Eq. (6.13a)")
    return Demand(
        f"timber_shear:{part.name}",
        "EN 1995-1-1 6.1.7" + _zone(part, material) + below,
        "MPa",
        x,
        ShearStresses(beam, index, levels, x, counts),
        lambda k_mod: strengths.of_timber(beam, part, "f_vk", k_mod, material),
        either=True,
        formula=lambda tau: on_cracked_width.worked(
            tau=tau, k_cr=strengths.k_cr(beam, part, material)
        ),
        written=lambda read, at, n: [written.shear_stress(beam, index, read, at, float(levels[n]))],
    )
