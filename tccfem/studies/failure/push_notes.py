"""Which strengths an analysis to failure rests on, and what it could not look at."""

from collections.abc import Iterator

from tccfem.beam import Beam
from tccfem.beam.connectors.laws import envelope
from tccfem.beam.materials.strengths import bond_strength, strength_keys, strengths
from tccfem.design.strengths import k_cr
from tccfem.layout.bond import is_cast_in
from tccfem.studies.failure.guards import guard_notes

BASES = {
    "mean": "Strengths are mean values: this is what a test should give, not a design value",
    "characteristic": (
        "Strengths are characteristic values, without partial factors or k_mod: most tests give "
        "more, and a design value is less"
    ),
    "mixed": "Strengths are mixed: mean values where given, and characteristic ones elsewhere",
}
# Without these, a material of each kind could carry any load.
NEEDED = {
    "timber": {"bending": "f_mk", "compression": "f_ck", "shear": "f_vk"},
    "concrete": {"compression": "f_ck", "cracking": "f_ctm"},
    "frp": {"tension": "f_tk"},
    "steel": {"tension": "f_tk"},
    "glue": {"shear": "f_vk"},
}


def strength_basis(beam: Beam) -> str | None:
    keys = [key for material in beam.materials for key in strength_keys(material).values()]
    bases = {"mean" if key.endswith("_mean") else "characteristic" for key in keys}
    return "mixed" if len(bases) > 1 else next(iter(bases), None)


def strength_notes(beam: Beam) -> list[str]:
    notes, taken = [], []
    for material in beam.materials:
        if keys := strength_keys(material).values():
            listed = ", ".join(f"{key} = {material.value(key):.4g}" for key in keys)
            taken.append(f'"{material.name}" has {listed} MPa')
        own = strengths(material)
        needed = NEEDED[str(material.kind)]
        if lacking := [name for name in needed if getattr(own, name) is None]:
            notes.append(
                f'Material "{material.name}" has no {" or ".join(map(needed.__getitem__, lacking))}, '
                f"so nothing limits it in {' or '.join(lacking)}."
            )
    if basis := strength_basis(beam):
        notes.insert(0, f"{BASES[basis]}. {'; '.join(taken)}.")
    if beam.cuts:
        notes.append(
            "A notched end fails in shear when its support's reaction reaches the resistance of "
            f"EN 1995-1-1, 6.5.2, with k_cr = {k_cr(beam, beam.cuts[0].part).value:.3g} and no "
            "other factor. Bending in the notched length is not looked at, and may allow less: check has it."
        )
    for part in (part for part in beam.parts if part.crossed):
        if strengths(part.material).rolling_shear is None:
            notes.append(f'"{part.name}" has no f_rk, so nothing limits it in rolling shear.')
    return [*notes, *_joint_notes(beam), *_bond_notes(beam), *guard_notes(beam)]


def _joint_notes(beam: Beam) -> Iterator[str]:
    for number, joint in enumerate(beam.connections, 1):
        law = None if joint.rigid else envelope(joint)
        if law is None or not (law.strength or law.capacity):
            yield f"Connection {number} has no yield_force, foschi or curve, so it cannot yield or fail."
        elif law.capacity is None:
            yield f"Connection {number} has no slip_capacity, so it can slip without end."
        elif joint.curve is not None and law.strength:
            yield (
                f"Connection {number} follows its curve, with a peak of {law.strength / 1e3:.4g} kN, "
                f"and fails at a slip of {law.capacity:.4g} mm. The hand methods take K_ser = "
                f"{(joint.stiffness or 0) / 1e3:.4g} and K_u = "
                f"{(joint.stiffness_ultimate or 0) / 1e3:.4g} kN/mm."
            )


def _bond_notes(beam: Beam) -> Iterator[str]:
    bonded = [placed for placed in beam.placements if not is_cast_in(beam, placed)]
    unknown = [placed.item.name for placed in bonded if bond_strength(beam, placed) is None]
    for name in unknown:
        yield f'The bond of "{name}" has no strength, so it cannot fail: give design.bond_strength.'
    if len(bonded) > len(unknown):
        given = beam.design.bond_strength
        limit = f"{given:.4g} MPa" if given else "the shear strength of the timber or the glue"
        yield (
            f"A bond carries up to {limit}, and comes off once that releases design.bond_energy = "
            f"{beam.design.bond_energy:g} N/mm, as in check. Its default is a cautious guess. Real "
            "strips also come loose at knots and cracks."
        )
