"""Strips and bars: their strength and, unless they are cast in, guards against their coming loose."""

from collections.abc import Iterator

import numpy as np

from tccfem.beam.reinforcement import Placement, cuts_across
from tccfem.beam.rows import agreed
from tccfem.beam.values import Array, Indices, for_batch, otherwise, row
from tccfem.beam.worked import Worked, mechanics
from tccfem.design import strengths
from tccfem.design.analysis.demands import Demand, Read
from tccfem.design.analysis.stresses import ShearStresses, at_stations
from tccfem.design.checks import written
from tccfem.design.checks.analysis import Analysis
from tccfem.design.checks.record import Check
from tccfem.design.loading.combinations import SERVICE
from tccfem.layout.bond import (
    Reading,
    clamp_force,
    clamped_ends,
    end_force,
    free_ends,
    in_end_zones,
    is_cast_in,
)
from tccfem.layout.damage import beside_steps
from tccfem.result.samples import Samples


def demands(analysis: Analysis) -> Iterator[Demand]:
    for placed in analysis.beam.placements:
        yield _stress(analysis, placed)
        if np.any(placed.item.prestress) and placed.item.material.kind == "frp":
            yield _sustained(analysis, placed)
        if clamped_ends(analysis.beam, placed):
            yield _clamp(analysis, placed)
        if not is_cast_in(analysis.beam, placed):
            yield _strain(analysis, placed)
            yield _bond_shear(analysis, placed)
            if free_ends(analysis.beam, placed):
                yield _anchorage(analysis, placed)


def checks(analysis: Analysis) -> Iterator[Check]:
    yield from analysis.judge_all(demands)


def _edges(samples: Samples, placed: Placement) -> list[Array]:
    return [samples[edge, placed.item.name] for edge in ("top", "bottom")]


def _stress(analysis: Analysis, placed: Placement) -> Demand:
    steel = placed.item.material.kind == "steel"
    return Demand(
        f"reinforcement_tension:{placed.item.name}",
        "f_tk / design.gamma_s" if steel else "f_tk / design.gamma_frp",
        "MPa",
        analysis.x,
        lambda samples: _edges(samples, placed),
        lambda _: strengths.reinforcement(analysis.beam, placed),
        either=steel,
    )


def _sustained(analysis: Analysis, placed: Placement) -> Demand:
    """Under the characteristic combination, which is more than what lasts."""
    return Demand(
        f"sustained_stress:{placed.item.name}",
        "CNR-DT 200, from memory",
        "MPa",
        analysis.x,
        lambda samples: _edges(samples, placed),
        lambda _: strengths.sustained(analysis.beam, placed),
        state=SERVICE,
    )


def _strain(analysis: Analysis, placed: Placement) -> Demand:
    """Only the strain since it was bonded pulls on the bond."""
    strain, name = mechanics("epsilon = sigma / E", "strain"), placed.item.name
    return Demand(
        f"debonding_strain:{placed.item.name}",
        "design.debonding_strain",
        "strain",
        analysis.x,
        lambda samples: [edge - samples["prestress", name] for edge in _edges(samples, placed)],
        lambda _: strengths.setting(analysis.beam, "debonding_strain", "strain"),
        either=True,
        formula=lambda stress: strain.worked(sigma=stress, E=placed.modulus),
    )


def _bond_shear(analysis: Analysis, placed: Placement) -> Demand:
    """A strip right across its part also passes on the shear of all that lies beyond it."""
    beam, x = analysis.beam, analysis.x
    peaks = in_end_zones(placed, x) | beside_steps(beam, placed, x)
    counts = placed.present(x) & ~(peaks & analysis.by_elements)
    across = agreed(cuts_across(placed, beam.parts[placed.part]))
    stress = mechanics("tau = t / perimeter", "MPa")

    def flows(samples: Samples) -> list[Array]:
        return [samples["flow", placed.item.name] * counts]

    def on_a_face(read: Read, at: float, face: int) -> list[Worked]:
        return [written.shear_stress(beam, placed.part, read, at, placed.faces[face])]

    return Demand(
        f"bond_shear:{placed.item.name}",
        "EN 1995-1-1 6.1.7",
        "MPa",
        x,
        ShearStresses(beam, placed.part, placed.faces, x, counts) if across else flows,
        lambda k_mod: strengths.bond(beam, placed, k_mod),
        either=True,
        formula=None if across else lambda flow: stress.worked(t=flow, perimeter=placed.perimeter),
        written=on_a_face if across else None,
    )


def _force_and_flow(analysis: Analysis, samples: Samples, name: str) -> tuple[Reading, Reading]:
    def nearest(x: Array) -> Indices:
        return np.asarray(abs(analysis.x[..., None, :] - x[..., None]).argmin(axis=-1))

    def reading(key: str) -> Reading:
        return lambda x: at_stations(samples[key, name], nearest(x))

    return reading("axial_force"), reading("flow")


def _clamp(analysis: Analysis, placed: Placement) -> Demand:
    beam, name = analysis.beam, placed.item.name
    given = Worked("F_Rk", otherwise(placed.item.anchor_resistance, 0.0), "N", "anchor_resistance")

    def forces(samples: Samples) -> list[Array]:
        return [
            clamp_force(
                beam, placed, *_force_and_flow(analysis, samples, name), slips=analysis.by_elements
            )
        ]

    def with_the_flow(read: Read, x: float, _: int) -> list[Worked]:
        return [written.clamp_force(placed, read, x)]

    return Demand(
        f"clamp:{name}",
        "anchor_resistance",
        "N",
        for_batch(row(*clamped_ends(beam, placed)), beam.batch),
        forces,
        lambda k_mod: strengths.of_joint(beam, given, k_mod),
        either=True,
        written=None if analysis.by_elements or not placed.slips else with_the_flow,
    )


def _anchorage(analysis: Analysis, placed: Placement) -> Demand:
    beam, name = analysis.beam, placed.item.name
    try:
        strength = strengths.bond_strength(beam, placed)
    except strengths.LacksDataError:
        strength = None
    slips = analysis.by_elements and placed.slips

    def forces(samples: Samples) -> list[Array]:
        return [
            end_force(
                beam, placed, strength, *_force_and_flow(analysis, samples, name), slips=slips
            )
        ]

    return Demand(
        f"anchorage:{name}",
        "design.bond_energy",
        "N",
        for_batch(row(*free_ends(beam, placed)), beam.batch),
        forces,
        lambda k_mod: strengths.anchorage(beam, placed, k_mod),
        either=True,
        written=lambda read, x, _: [
            written.end_force(beam, placed, strength, read, x, slips=slips)
        ],
    )
