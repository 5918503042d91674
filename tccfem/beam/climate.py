"""A change of temperature or of moisture, as free strains along the span."""

from collections.abc import Sequence

from tccfem.beam.loads import ClimateLoad, MoistureLoad, StrainLoad
from tccfem.beam.part import Part
from tccfem.beam.values import require

# EN 1991-1-5:2003, Table C.1. That of FRP is from memory, for carbon fibres.
PER_KELVIN = {"concrete": 10e-6, "timber": 5e-6, "steel": 12e-6, "frp": 0.0}
LIGHTWEIGHT_PER_KELVIN = 7e-6
PER_MOISTURE = 0.01  # softwood and LVL, along the grain
CLT_PER_MOISTURE = 0.03  # the middle of 0.02 to 0.04


def strains_of(load: ClimateLoad, parts: Sequence[Part]) -> list[StrainLoad]:
    reached = [part for part in parts if load.part in (None, part.name)]
    if isinstance(load, MoistureLoad):
        reached = [part for part in reached if part.material.kind == "timber"]
        problem = 'must name timber: for concrete, give design.shrinkage or type = "strain"'
        require(bool(reached), problem, "part", load.part)
    elif len({part.material.kind for part in reached}) > 1:
        problem = "is for one material: name its part, and give each part a load of its own"
        require(load.expansion is None, problem, "expansion", load.expansion)
    return [
        StrainLoad(
            part=part.name,
            value=load.value * expansion(load, part),
            category=load.category,
            duration=load.duration,
            psi_0=load.psi_0,
            psi_2=load.psi_2,
        )
        for part in reached
    ]


def expansion(load: ClimateLoad, part: Part) -> float:
    if load.expansion is not None:
        return load.expansion
    if isinstance(load, MoistureLoad):
        return CLT_PER_MOISTURE if part.crossed else PER_MOISTURE
    kind = str(part.material.kind)
    require(kind in PER_KELVIN, f'is missing: there is no default for "{part.name}"', "expansion")
    return PER_KELVIN[kind] if part.material.density_dry is None else LIGHTWEIGHT_PER_KELVIN
