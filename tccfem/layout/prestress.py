"""A beam with nothing but its prestress, and one with nothing but its forces."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from tccfem.beam.beam import Beam
from tccfem.beam.loads import Load, PointLoad, SpreadLoad, UniformLoad
from tccfem.layout.layout import layout_of
from tccfem.layout.props import lifts
from tccfem.layout.stages import explicit_loads, plain_beam, unsettled


def prestressed(beam: Beam) -> bool:
    """By tensioning its reinforcement, or by jacking."""
    return bool(beam.prestresses or lifts(beam))


def prestress_alone(beam: Beam, others: Sequence[Load] = ()) -> Beam:
    """Under its tensioning, its props' lifts and any `others`. Nothing shrinks."""
    # Props need a stage to stand in.
    stage = [
        UniformLoad(value=0.0, action="permanent", carried_by=x.carried_by) for x in lifts(beam)
    ]
    return replace(
        beam,
        loads=[*stage[:1], *others],
        props=beam.props if stage else (),
        supports=unsettled(beam),
        sag=0.0,
        design=replace(beam.design, shrinkage=False),
    )


def forces_alone(beam: Beam) -> Beam:
    """The finished beam under all of its forces: what shows its stiffness."""
    forces = (x for x in explicit_loads(beam) if isinstance(x, SpreadLoad | PointLoad))
    return plain_beam(beam, list(forces))


def prestress_notes(beam: Beam) -> Iterator[str]:
    tensioned = [ply for ply in layout_of(beam).reinforcement if ply.free_strain]
    if tensioned:
        yield (
            "A prestress is released onto the finished beam. Stresses include it, less its losses, "
            "and deflections include its camber. `tccfem prestress` gives those apart."
        )
    for ply in (ply for ply in tensioned if ply.material.kind != "frp"):
        yield f'"{ply.name}" is prestressed {ply.material.kind}. Its own relaxation is left out.'
    for ply in (ply for ply in tensioned if ply.placed and not ply.placed.clamped):
        yield (
            f'"{ply.name}" has no clamps, and a bond holds little prestress. Only prestress, check '
            "and push tell whether its ends come off."
        )
    if any(placed.clamped for placed in beam.placements):
        yield "A clamp does not slip, and spreads its force over its part's whole section."
