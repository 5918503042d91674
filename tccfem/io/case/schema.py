"""The keys of a case file, and what each one holds."""

from dataclasses import fields
from enum import Enum

from tccfem.beam import Design, Material, PointLoad, SelfWeight, StrainLoad, UniformLoad
from tccfem.beam.design import FLAGS
from tccfem.beam.materials.material import POISSON_RATIOS
from tccfem.io.units import (
    BEDDING,
    DENSITY,
    FORCE,
    LENGTH,
    LINE_LOAD,
    LINE_MASS,
    POSITION,
    RATIO,
    STIFFNESS,
    STRESS,
    TIME,
    Kind,
)

FORMAT = 1


class Special(Enum):
    TEXT = "text in quotes"
    WORD = "a word in quotes"
    FLAG = "true or false"
    MATERIAL = "the name of a material or grade, in quotes"
    POSITIONS = 'a list of positions, such as ["0.4 m", "1/2 L"]'
    OUTLINE = 'a list of points, such as [["0 mm", "0 mm"], ["90 mm", "0 mm"], ...]'
    CURVE = "the name of a CSV or xlsx file, in quotes"
    FOSCHI = 'a table such as {force = "12 kN", final_stiffness = "0.3 kN/mm"}'
    NAMES = 'a name, or a list of names such as ["joist", "strip"]'
    SHRINKAGE = "true, false, or a strain such as -0.0004"
    SPAN_SHARE = 'a share of the span, such as "L/300"'
    FREQUENCY = 'a frequency, such as "8 Hz"'
    COMPLIANCE = 'a deflection per force, such as "1.5 mm/kN"'
    PLATE_STIFFNESS = 'a bending stiffness per width, such as "550 kNm2/m"'
    ZONES = 'a list of zones, such as [{to = "1/4 L", spacing = "100 mm"}]'


Keys = dict[str, Kind | Special]

TOP = (
    "format",
    "title",
    "beam",
    "support",
    "part",
    "connection",
    "reinforcement",
    "load",
    "material",
    "design",
)
# Python has no room for an argument named `from`.
FIELD_NAMES = {"from": "start", "to": "end"}
_STRETCH: Keys = {"from": POSITION, "to": POSITION}

BEAM: Keys = {
    "span": LENGTH,
    "length": LENGTH,
    "spacing": LENGTH,
    "added_mass": LINE_MASS,
    "sag": LENGTH,
}
SUPPORT: Keys = {"at": POSITION, "type": Special.WORD}
PART: Keys = {
    "name": Special.TEXT,
    "material": Special.MATERIAL,
    "width": LENGTH,
    "height": LENGTH,
    "outline": Special.OUTLINE,
    "section": Special.TEXT,
    "section_unit": Special.TEXT,
}
FOSCHI: Keys = {"force": FORCE, "final_stiffness": STIFFNESS}
ZONE: Keys = {"spacing": LENGTH, **_STRETCH}
CONNECTION: Keys = {
    "stiffness": STIFFNESS,
    "spacing": LENGTH,
    "positions": Special.POSITIONS,
    "zones": Special.ZONES,
    "stiffness_per_length": BEDDING,
    "rigid": Special.FLAG,
    "gap": LENGTH,
    "patch_length": LENGTH,
    "stiffness_ultimate": STIFFNESS,
    "yield_force": FORCE,
    "foschi": Special.FOSCHI,
    "curve": Special.CURVE,
    "slip_capacity": LENGTH,
    "resistance": FORCE,
    "resistance_per_length": LINE_LOAD._replace(name="a force per length", example='"80 kN/m"'),
    "type": Special.WORD,
    **dict.fromkeys(("diameter", "penetration", "depth", "length", "width"), LENGTH),
    "f_uk": STRESS,
    "rows": RATIO,
    "tie_resistance": FORCE,
    **dict.fromkeys(("least_spacing", "least_end_distance"), LENGTH),
}
REINFORCEMENT: Keys = {
    "name": Special.TEXT,
    "part": Special.TEXT,
    "material": Special.MATERIAL,
    **dict.fromkeys(("width", "height", "diameter", "y", "z"), LENGTH),
    **_STRETCH,
    "glue": Special.MATERIAL,
    "glue_thickness": LENGTH,
}
_ACTION: Keys = {
    **dict.fromkeys(("action", "category", "duration"), Special.WORD),
    **dict.fromkeys(("psi_0", "psi_2"), RATIO),
    "carried_by": Special.NAMES,
    "stays": Special.FLAG,
}
LOADS: dict[str, tuple[type, Keys]] = {
    "uniform": (UniformLoad, {"value": LINE_LOAD, **_STRETCH, **_ACTION}),
    "point": (PointLoad, {"value": FORCE, "at": POSITION, "bearing": LENGTH, **_ACTION}),
    "strain": (StrainLoad, {"part": Special.TEXT, "value": RATIO, **_ACTION}),
    "self_weight": (SelfWeight, _ACTION),
}
MATERIAL: Keys = {
    **{field.name: STRESS for field in fields(Material) if field.name != "name"},
    **dict.fromkeys(POISSON_RATIOS, RATIO),
    "grade": Special.TEXT,
    "kind": Special.WORD,
    "product": Special.WORD,
    "size_exponent": RATIO,
    "density": DENSITY,
    "density_k": DENSITY,
}
DESIGN: Keys = {
    **{field.name: RATIO for field in fields(Design)},
    **dict.fromkeys(("rules", "cement", "deflection_from"), Special.WORD),
    **dict.fromkeys(("age_at_loading", "age_at_drying"), TIME),
    **dict.fromkeys(
        ("deflection_instant", "deflection_final", "deflection_total"), Special.SPAN_SHARE
    ),
    **dict.fromkeys(("notional_size", "bearing_length", "bearing_width"), LENGTH),
    **dict.fromkeys(("crushed_length", "floor_width", "least_slab"), LENGTH),
    **dict.fromkeys(("f_yk", "bond_strength"), STRESS),
    "hold_down": FORCE,
    "bond_energy": LINE_LOAD._replace(name="an energy per area", example='"0.2 N/mm"'),
    **dict.fromkeys(FLAGS, Special.FLAG),
    "casting_load": STRESS._replace(name="a load per area", example='"0.75 kN/m2"'),
    "shrinkage": Special.SHRINKAGE,
    "vibration_frequency": Special.FREQUENCY,
    "vibration_a": Special.COMPLIANCE,
    "transverse_stiffness": Special.PLATE_STIFFNESS,
}
