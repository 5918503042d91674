"""The input cells, their values for a beam, and the beams that they cannot describe."""

from collections.abc import Iterator, Sequence
from typing import Any

from tccfem.beam import Beam, LinearLoad, PointLoad, SagFill, StrainLoad, UniformLoad
from tccfem.beam.keys import SIZE
from tccfem.beam.values import SAME_POINT, Value
from tccfem.errors import NotApplicableError
from tccfem.io.export.workbook.page import Input, Page
from tccfem.layout.stages import carriers, explicit_loads, softened

_LONGEST, _MOST_CREEP = 1e6, 100


def input_cells(beam: Beam) -> dict[str, list[Input]]:
    def part(n: int) -> list[Input]:
        return [
            Input(f"b_{n}", "mm", "Width", SIZE.low, SIZE.high),
            Input(f"h_{n}", "mm", "Height", SIZE.low, SIZE.high),
            Input(f"E_{n}", "MPa", "Modulus of elasticity", 0.01, 1e9),
            Input(f"G_{n}", "MPa", "Shear modulus", 0.01, 1e15),
            Input(f"phi_{n}", "", "Creep factor", 0, _MOST_CREEP),
        ]

    upper, lower = beam.parts
    return {
        "Span": [Input("L", "mm", "Between the two supports", 10, _LONGEST)],
        f"Part 1, above: {upper.name}": part(1),
        f"Part 2, below: {lower.name}": part(2),
        "Connectors, centred on the span": [
            Input("K", "N/mm", "Stiffness of one connector", 0.001, 1e15),
            Input("s", "mm", "Spacing", 0.01, _LONGEST),
            Input("gap", "mm", "Gap between the parts", 0, SIZE.high),
            Input("phi_K", "", "Creep factor", 0, _MOST_CREEP),
        ],
        "Loads, downward": [
            Input("q", "kN/m", "Uniform load, with any self-weight", -1e6, 1e6),
            Input("P", "N", "Point load", -1e9, 1e9),
            Input("x_P", "mm", "Its distance from the left support", -_LONGEST, _LONGEST),
            Input("t_P", "mm", "Its bearing length, or 0", 0, _LONGEST),
            Input("eps", "", "Free strain of part 1; shrinkage < 0", -0.02, 0.02),
        ],
    }


def input_values(beam: Beam) -> dict[str, float]:
    if reasons := list(_misfits(beam)):
        raise _refusal(*reasons)
    joint, loads = beam.connections[0], explicit_loads(beam)
    creep: Sequence[Value] = (0.0, 0.0)
    joint_creep: Value = 0.0
    if loads and (condition := loads[0].condition):
        joint = softened(joint, 0.0, condition.ultimate)
        creep, joint_creep = condition.creep, condition.connection_creep[0]
    x_P, t_P = next(iter(_places(beam)), (beam.length / 2, 0.0))
    # Only the difference of the two free strains bends the beam.
    signs = {beam.parts[0].name: 1, beam.parts[1].name: -1}
    values: dict[str, Any] = {
        "L": beam.length,
        **{"K": joint.stiffness, "s": joint.spacing, "gap": joint.gap, "phi_K": joint_creep},
        "q": sum(load.value for load in loads if isinstance(load, UniformLoad)),
        "P": sum(load.value for load in loads if isinstance(load, PointLoad)),
        **{"x_P": x_P, "t_P": t_P},
        "eps": sum(x.value * signs[x.part] for x in loads if isinstance(x, StrainLoad)),
    }
    for n, (part, phi) in enumerate(zip(beam.parts, creep, strict=True), 1):
        elastic = part.material.elastic
        own = {"b": part.width, "h": part.height, "E": elastic.E, "G": elastic.G, "phi": phi}
        values |= {f"{symbol}_{n}": value for symbol, value in own.items()}
    return {symbol: float(value) for symbol, value in values.items()}


def require_results(page: Page) -> None:
    """Refuse a workbook that would open without results."""
    for own in (own for group in page.inputs.values() for own in group):
        if page.value(own.complaint.symbol):
            raise _refusal(f"{own.symbol} is {page.values[own.symbol]:g}. {own.wanted}")
    if stops := [x.message for x in page.limits if x.stops and page.value(x.symbol)]:
        raise _refusal(*stops)


def _refusal(*reasons: str) -> NotApplicableError:
    return NotApplicableError(f"a workbook cannot hold this beam: {'; '.join(reasons)}")


def _places(beam: Beam) -> set[tuple[float, float]]:
    """Point loads on the same bearing add up to one."""
    points = (load for load in beam.loads if isinstance(load, PointLoad) and load.value)
    return {(load.at, load.bearing or 0.0) for load in points}


def _misfits(beam: Beam) -> Iterator[str]:
    if beam.batch:
        yield "it is a batch of beams, and one is wanted"
        return
    if not beam.simply_supported:
        yield "it is not one span on two pins, without overhangs"
    if beam.on_springs or beam.settlements:
        yield "a support has a stiffness or a settlement"
    if (count := len(beam.parts)) != 2:
        yield f"it has {count} part{'s' * (count > 1)}, and two are wanted"
    for part in beam.parts:
        if part.layup:
            yield f'"{part.name}" has layers'
        if part.zones:
            yield f'"{part.name}" has an outer_material'
        if part.outline is not None:
            yield f'"{part.name}" is a drawn section, and a width and a height are wanted'
    if beam.reinforcement:
        yield "it has reinforcement"
    if beam.damage:
        yield "it has damage"
    if beam.losses:
        yield "it is cracked"
    if beam.sag:
        yield "it has a sag or a camber"
    for joint in beam.connections[:1]:
        if joint.spacing is None:
            kind = "has zones" if joint.zones else "has positions" if joint.positions else ""
            kind = kind or ("is rigid" if joint.rigid else "is continuous")
            yield f"its joint {kind}, and connectors at one spacing are wanted"
    if len(places := _places(beam)) > 1:
        yield f"it has {len(places)} point loads, and at most one is wanted"
    for load in beam.loads:
        if isinstance(load, UniformLoad):
            end = beam.length if load.end is None else load.end
            if end - load.start < beam.length * (1 - SAME_POINT):
                yield f"it has a partial load, from {load.start:g} to {end:g} mm"
    if any(isinstance(load, LinearLoad) for load in beam.loads):
        yield "it has a load that varies linearly"
    if beam.props or any(isinstance(load, SagFill) for load in beam.loads):
        yield "it has props or a sag fill"
    if any(carriers(beam, load) for load in beam.loads):
        yield "it is built in stages (carried_by)"
    if len({load.condition for load in beam.loads}) > 1:
        yield (
            "at this limit state and time, only a part of its load has crept: choose the initial "
            "time, or the quasi-permanent limit state"
        )
