"""The hand calculation step by step, with every number that a calculator needs. In N and mm."""

from collections.abc import Iterator
from dataclasses import replace

from tccfem.beam import Beam, StrainLoad
from tccfem.beam.loads import ClimateLoad, Prestress
from tccfem.beam.worked import Source, Worked
from tccfem.layout.layout import layout_of
from tccfem.layout.stages import Stage, plain_beam, stages, unstressed
from tccfem.methods import METHODS, as_built, run
from tccfem.result import Result
from tccfem.result.quantity import Quantity

Titled = tuple[str, list[Worked]]


def calculation(beam: Beam, method: str) -> Iterator[Titled]:
    """The stages of a staged beam add up."""
    beam, props = as_built(beam, method)
    if props:
        how = "so that the beam rests on it; it acts upward, and later downward on the whole beam"
        forces = [_found("P", force, "N", f"at x = {x:.0f} mm, {how}") for x, force in props]
        yield "The props' forces", forces
    plain = stages(beam) if beam.staged else [Stage("", beam)]
    for name, own in plain:
        model = METHODS[method].or_stand_in(own).name
        for title, steps in (
            _one_beam(own, model) if own.loads or own.settlements or own.prestresses else ()
        ):
            in_stage = f"{name.capitalize()}: {title[0].lower()}{title[1:]}"
            yield in_stage if plain[1:] else title, steps
    if beam.sag:
        sag = Worked("w", beam.sag, "mm", remark="at midspan")
        yield "The sag that the beam had before", [sag]
    if beam.staged or layout_of(beam).strained:
        yield "The peaks of all that together", list(_peaks(run(beam, method)))


def _one_beam(beam: Beam, method: str) -> Iterator[Titled]:
    strains = beam.strains
    released = [*beam.prestresses, *(load for load in beam.loads if isinstance(load, Prestress))]
    forces = [x for x in beam.loads if not isinstance(x, StrainLoad | ClimateLoad | Prestress)]
    result = run(replace(beam, loads=forces, reinforcement=unstressed(beam)), method)
    for title, steps in METHODS[method].steps(result):
        yield title, list(steps)
    if strains:
        added = run(plain_beam(beam, strains), method)
        yield "What the free strains add, at most", list(_peaks(added))
    if released:
        added = run(plain_beam(beam, released), method)
        yield "What the prestress adds, at most", list(_peaks(added))


def _peaks(result: Result) -> Iterator[Worked]:
    for quantity, (value, x) in result.peaks.items():
        if value > 1e-6:
            name = Quantity.of(quantity)
            yield _found(name.label(), value, name.unit, f"at x = {x:.0f} mm")


def _found(symbol: str, value: float, unit: str, remark: str) -> Worked:
    return Worked(symbol, value, unit, source=Source.MECHANICS, remark=remark)
