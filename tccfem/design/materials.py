"""What a design reads into a material that is only partly described. `solve` takes it as given."""

from dataclasses import replace

from tccfem.beam import Beam, Material, Part
from tccfem.beam.materials import lightweight
from tccfem.beam.rows import agreed
from tccfem.layout.doubts import lies_flat
from tccfem.note import warning


def with_design_materials(beam: Beam) -> Beam:
    """Its `reading_notes` say what was taken."""
    read = [_read(part) for part in beam.parts]
    if not (notes := [note for _, note in read if note]):
        return beam
    parts = [replace(part, material=own) for part, (own, _) in zip(beam.parts, read, strict=True)]
    return replace(beam, parts=parts, reading_notes=(*beam.reading_notes, *notes))


def _read(part: Part) -> tuple[Material, str]:
    material = part.material
    if agreed(lies_flat(part)):
        note = (
            f'"{part.name}" is wider than deep, so the checks take the flatwise values of '
            f'{material.grade}. If its veneers stand on edge, give veneers = "upright".'
        )
        return replace(material, veneers="flat"), note
    if agreed(material.too_light) and material.value("f_ck") is not None:
        return _as_lightweight(material)
    return material, ""


def _as_lightweight(concrete: Material) -> tuple[Material, str]:
    """Its weight is taken to include steel, which gives the lowest oven-dry density."""
    weight = concrete.value("density")
    if (dry := weight - lightweight.WATER_AND_STEEL) < lightweight.LEAST_DENSITY:
        return concrete, ""
    modulus = concrete.E or concrete.elastic.E * lightweight.modulus_factor(rho=dry)
    own = {"E": modulus, "f_ck": concrete.value("f_ck"), "density": weight, "density_dry": dry}
    return replace(concrete, grade=None, **own), warning(
        f'material "{concrete.name}" weighs {weight:g} kg/m³, so the checks take it as lightweight '
        f"concrete with an oven-dry density of {dry:g} kg/m³. Give it an LC grade and density_dry, "
        "and every command will."
    )
