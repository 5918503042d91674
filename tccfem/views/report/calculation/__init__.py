"""The hand calculation step by step, with every number that a calculator needs. In N and mm."""

from collections.abc import Iterator
from dataclasses import replace

from tccfem.beam import Beam, StrainLoad
from tccfem.layout.stages import Stage, stages
from tccfem.methods import run
from tccfem.result import Result
from tccfem.views.report.calculation.effects import deflection, joint_forces, stresses
from tccfem.views.report.calculation.steps import Block, Step
from tccfem.views.report.calculation.stiffness import fossetti_stiffness, stiffness
from tccfem.views.text.words import label

_UNITS = {"deflection": "mm", "connector_force": "N", "shear_flow": "N/mm"}


def calculation(beam: Beam, method: str) -> Iterator[Block]:
    """`method` is "gamma", "transformed" or "fossetti". The blocks of a staged beam add up."""
    plain = stages(beam) if beam.staged else [Stage("", beam)]
    for name, own in plain:
        model = "transformed" if method == "gamma" and len(own.parts) == 1 else method
        for title, steps in _one_beam(own, model) if own.loads else ():
            yield (
                (f"{name.capitalize()}: {title[0].lower()}{title[1:]}" if plain[1:] else title),
                steps,
            )
    if beam.sag:
        yield (
            "The sag that the beam had before",
            [Step("w", "given, at midspan", "", beam.sag, "mm")],
        )
    if beam.staged or any(beam.free_strains):
        yield "The peaks of all that together", _peaks(run(beam, method))


def _one_beam(beam: Beam, method: str) -> Iterator[Block]:
    strains = [load for load in beam.loads if isinstance(load, StrainLoad)]
    result = run(replace(beam, loads=[load for load in beam.loads if load not in strains]), method)
    for stretch in result.working:
        where = f", from x = {stretch['from']:.0f} to {stretch['to']:.0f} mm" * (
            len(result.working) > 1
        )
        yield (
            f"Stiffness{where}",
            list((fossetti_stiffness if method == "fossetti" else stiffness)(beam, stretch)),
        )
    if any(patch.force for patch in beam.patches):
        if method != "fossetti":
            yield from stresses(result)
            yield from joint_forces(result)
        yield deflection(result)
    if strains:
        yield (
            "What the free strains add, at most",
            _peaks(run(replace(beam, loads=strains), method)),
        )


def _peaks(result: Result) -> list[Step]:
    return [
        Step(
            label(quantity),
            f"at x = {x:.0f} mm",
            "",
            value,
            _UNITS.get(quantity.split(":")[0], "MPa"),
        )
        for quantity, (value, x) in result.peaks.items()
        if value > 1e-6
    ]
