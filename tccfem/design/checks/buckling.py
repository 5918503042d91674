"""Lateral buckling of the timber, where a key gives it a free length."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.rows import agreed
from tccfem.beam.values import Array, Mask, Value, Varying
from tccfem.beam.worked import Input, Worked, mechanics
from tccfem.design import strengths
from tccfem.design.analysis.demands import Demand, by_k_mod
from tccfem.design.buckling import SAGGING, FreeEdge, free_edges, free_length, is_slab, joist_of
from tccfem.design.checks.analysis import Analysis
from tccfem.design.checks.record import Check
from tccfem.design.codes import buckling
from tccfem.design.loading.combinations import CONSTRUCTION, ULTIMATE
from tccfem.design.strengths import LacksDataError


def demands(analysis: Analysis) -> Iterator[Demand]:
    beam = analysis.beam
    if not beam.design.may_buckle or unmade(beam):
        return
    every = analysis.loaded.loading.times(ULTIMATE)
    for building in (True, False):
        times = [time for time in every if (time == CONSTRUCTION) == building]
        for face in SAGGING if times else ():
            if length := free_length(beam, face, building=building):
                pressed = _compressed(analysis, face, times)
                for edge in free_edges(beam, face, length, analysis.x):
                    if agreed((where := edge.where & pressed).any(axis=-1)):
                        yield replace(_demand(analysis, edge, where), times=times)


def checks(analysis: Analysis) -> Iterator[Check]:
    beam = analysis.beam
    building = CONSTRUCTION in analysis.loaded.loading.times(ULTIMATE)
    if beam.design.free_length_building is not None and not building:
        analysis.warn("design.free_length_building has no effect, since no load has carried_by.")
    if lacks := unmade(beam):
        yield from analysis.not_made(
            f"lateral_buckling:{beam.parts[-1].name}", buckling.CLAUSE, lacks
        )
    elif found := analysis.judge_all(demands):
        yield from found
        analysis.notes.append(
            f"Lateral buckling is by {buckling.CLAUSE}, second-hand, with the loads on the compressed "
            "edge. The ends of a free length must be held against moving sideways and twisting. "
            "The critical moment owes nothing to reinforcement, or to a slab on the edge in tension."
        )
    elif beam.design.may_buckle:
        analysis.notes.append(
            "No edge with a free length is ever compressed, so there is no check of lateral "
            "buckling. A slab holds the top edge, except under loads with carried_by."
        )


def unmade(beam: Beam) -> str:
    """What the check lacks, if any edge is free."""
    try:
        if any(free_length(beam, face, building=True) for face in SAGGING):
            for material in joist_of(beam).materials:
                for key in ("f_mk", "f_ck"):
                    strengths.given(material, key)
    except LacksDataError as error:
        return str(error)
    return ""


def _compressed(analysis: Analysis, face: str, times: list[str]) -> Mask:
    """Where some combination bends the beam that way."""

    def largest(sign: int) -> Array:
        moment = Demand("", "", "", analysis.x, lambda s: [sign * s["moment", ""]], times=times)
        return np.max(
            [own.envelope.demand for own in analysis.loaded.worst(moment).values()], axis=0
        )

    own, other = largest(SAGGING[face]), largest(-SAGGING[face])
    return own > 1e-4 * np.maximum(own, other).max(axis=-1, keepdims=True)


def _demand(analysis: Analysis, edge: FreeEdge, where: Mask) -> Demand:
    beam, part, sign = analysis.beam, joist_of(analysis.beam), SAGGING[edge.face]
    strength = partial(strengths.of_timber, beam, part, material=edge.material)
    k_crit = edge.k_crit(strengths.given(edge.material, "f_mk"))
    name, moment = f"lateral_buckling:{part.name}", ("whole_moment", part.name)
    clause = f"{buckling.CLAUSE}, {edge.face} edge"

    def resistance(k_mod: Worked | Value) -> Worked:
        return buckling.resistance.worked(k_crit=k_crit, f_md=strength("f_mk", k_mod))

    # Only a slab or two clamps can give the timber and its reinforcement an axial force.
    if not ((is_slab(beam.parts[0]) and edge.face == "bottom") or beam.clamped.sum() > 1):
        stress = mechanics("sigma_m = M / W", "MPa")
        return Demand(
            name,
            clause,
            "MPa",
            analysis.x,
            lambda samples: [samples[moment] * (sign * where)],
            resistance,
            formula=lambda M: stress.worked(M=M, W=edge.W),
        )
    section: dict[str, Input] = {
        "k_cz": edge.k_c(strengths.given(edge.material, "f_ck")),
        "W": edge.W,
        "A": edge.area,
    }
    limits = by_k_mod(
        lambda k_mod: {"sigma_Rd": resistance(k_mod), "f_cd": strength("f_ck", k_mod)}
    )

    def used(N: Varying, M: Varying, k_mod: Worked | float) -> Worked:
        return buckling.with_compression.worked(N=N, M=M, **section, **limits(k_mod))

    return Demand(
        name,
        clause,
        "",
        analysis.x,
        lambda samples: [
            (samples["whole_force", part.name] * where, samples[moment] * (sign * where))
        ],
        interaction=used,
    )
