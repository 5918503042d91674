"""The ends of a lost depth: splitting from its corners, and the bond of what runs across them."""

from collections.abc import Iterator

import numpy as np

from tccfem.beam import Beam, Damage
from tccfem.beam.reinforcement import Placement
from tccfem.beam.values import Array, Indices, Varying
from tccfem.beam.worked import Worked
from tccfem.design import strengths
from tccfem.design.analysis.demands import Demand, by_k_mod
from tccfem.design.checks.analysis import Analysis
from tccfem.design.checks.record import Check
from tccfem.design.codes import en1995
from tccfem.layout.bond import is_cast_in
from tccfem.layout.damage import handed_over, is_sudden, steps_of, steps_under
from tccfem.layout.layout import layout_of
from tccfem.result.samples import Samples

CLAUSE = "EN 1995-1-1 6.5.2, with x = M / V"


def demands(analysis: Analysis) -> Iterator[Demand]:
    beam = analysis.beam
    for own in corners(beam):
        if _shear_strength_known(beam, own):
            yield _corner(analysis, own)
    for placed in bridging(beam):
        yield _debonding(analysis, placed)


def checks(analysis: Analysis) -> Iterator[Check]:
    beam = analysis.beam
    yield from analysis.judge_all(demands)
    for part in dict.fromkeys(
        own.part for own in corners(beam) if not _shear_strength_known(beam, own)
    ):
        yield from analysis.not_made(
            f"damage_corner:{part}", CLAUSE, f'give "{part}" a grade, or f_vk'
        )
    if corners(beam):
        analysis.notes.append(
            "damage_corner is our own use of the rule for a notched end, with the timber's moment at "
            "the corner. A taper of 1 in 10 needs no such check (EN 1995-1-1 6.5.1, second-hand)."
        )


def outside_the_rule(analysis: Analysis) -> Iterator[Check]:
    beam, found = analysis.beam, dict[str, str]()
    for number, own in enumerate(beam.damage, 1):
        if own.loses_depth:
            found |= {name: f"{what} damage {number}" for name, what in _in_the_way(beam, own)}
    for name, lacks in found.items():
        yield from analysis.not_made(name, "", lacks)


def _in_the_way(beam: Beam, damage: Damage) -> Iterator[tuple[str, str]]:
    index = beam.part_index(damage.part)
    left = beam.parts[index].shape.height - damage.depth
    for joint, face in ((index - 1, "top"), (index, "bottom")):
        if not 0 <= joint < len(beam.connections):
            continue
        connection, connectors = beam.connections[joint], beam.connectors[joint]
        reach = max(connection.length or 0.0, connection.penetration or 0.0)
        x = connectors.x if connectors else np.array([damage.start])
        near = np.any((x >= damage.start - reach / 2) & (x <= damage.end + reach / 2))
        cuts_in = connection.type == "notch" or (
            face == "top" and (connection.penetration or 0) > left
        )
        if near and (face == damage.face or cuts_in):
            yield (
                f"damage_joint:{damage.part}",
                f"connection {joint + 1} meets the depth that is lost in",
            )
    low, high = damage.lost(beam.parts[index].shape.height)
    for placed in layout_of(beam).parts[index].bonded:
        bottom, top = (placed.envelope.z + side * placed.envelope.height / 2 for side in (-1, 1))
        on_packing = bottom < high if damage.face == "bottom" else top > low
        if on_packing and any(damage.start <= x <= damage.end for x in (placed.start, placed.end)):
            yield (
                f"damage_anchorage:{placed.item.name}",
                "it must run on to sound timber, but ends in",
            )


def corners(beam: Beam) -> list[Damage]:
    return [own for own in beam.damage if is_sudden(own) and len(steps_of(beam, own)[0])]


def bridging(beam: Beam) -> list[Placement]:
    crossing = (own for own in beam.placements if beam.damage and len(steps_under(beam, own)[0]))
    return [placed for placed in crossing if not is_cast_in(beam, placed)]


def opening_moment(beam: Beam, damage: Damage, force: Array, moment: Array) -> Array:
    """From the timber's forces in what is left, to the moment that would pull as hard on the rest."""
    ply = layout_of(beam).plies[damage.part]
    height, centroid = ply.shape.height, ply.section((damage.start + damage.end) / 2).z
    about_middle = (moment + force * (height / 2 - centroid)) * (
        1 if damage.face == "bottom" else -1
    )
    return about_middle + force * height**2 / (6 * (height - damage.depth))


def splitting(beam: Beam, damage: Damage, V: Varying, M: Varying, f_v: Worked | float) -> Worked:
    """The share of a corner's resistance that is used."""
    part = beam.parts[beam.part_index(damage.part)]
    return en1995.notch_in_span.worked(
        V=V,
        M=M,
        f_vd=f_v,
        k_n=en1995.K_N[part.material.timber_product],
        k_cr=strengths.k_cr(beam, part),
        b=part.shape.width,
        h=part.shape.height,
        h_ef=part.shape.height - damage.depth,
        l_t=damage.taper,
    )


def _shear_strength_known(beam: Beam, damage: Damage) -> bool:
    return beam.parts[beam.part_index(damage.part)].material.value("f_vk") is not None


def _stations(analysis: Analysis, x: Array) -> Indices:
    return abs(analysis.x - x[..., None]).argmin(axis=-1)


def _corner(analysis: Analysis, damage: Damage) -> Demand:
    """The timber is given the whole section's shear force, as at a notched end."""
    beam, name = analysis.beam, damage.part
    at, part = _stations(analysis, steps_of(beam, damage)[0]), beam.parts[beam.part_index(name)]
    f_vd = by_k_mod(lambda k_mod: strengths.of_timber(beam, part, "f_vk", k_mod))

    def pairs(samples: Samples) -> list[tuple[Array, Array]]:
        force, moment = (samples[key, name][:, at] for key in ("axial_force", "moment"))
        return [(samples["shear", ""][:, at], opening_moment(beam, damage, force, moment))]

    def used(V: Varying, M: Varying, k_mod: Worked | float) -> Worked:
        return splitting(beam, damage, V, M, f_vd(k_mod))

    return Demand(f"damage_corner:{name}", CLAUSE, "", analysis.x[at], pairs, interaction=used)


def _debonding(analysis: Analysis, placed: Placement) -> Demand:
    name, sides = placed.item.name, np.array(steps_under(analysis.beam, placed))
    at = _stations(analysis, sides)

    def forces(samples: Samples) -> list[Array]:
        force, flow = (samples[key, name][:, at].swapaxes(0, 1) for key in ("axial_force", "flow"))
        return [handed_over(analysis.beam, placed, force, flow, sides)]

    return Demand(
        f"damage_debonding:{name}",
        "design.bond_energy",
        "N",
        analysis.x[at[0]],
        forces,
        lambda k_mod: strengths.anchorage(analysis.beam, placed, k_mod),
        either=True,
    )
