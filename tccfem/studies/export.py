"""Results for ParaView, the 3D model for CalculiX, and a hand method as a workbook."""

import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from itertools import chain
from pathlib import Path
from typing import Any

from tccfem.beam import Beam
from tccfem.beam.floor import refuse_floor
from tccfem.beam.values import require
from tccfem.errors import InputError
from tccfem.fe.solid import meshed, meshed_floor
from tccfem.io.text import writing
from tccfem.layout.fill import fill_notes
from tccfem.layout.floor import one_beam
from tccfem.layout.props import Propped, prop_notes
from tccfem.layout.stages import loads_by_stage, plain_beam, stages
from tccfem.methods import as_built, named, solve
from tccfem.progress import counted, doing
from tccfem.result import Result
from tccfem.result.floor_stages import floor_as_built, has_slab


def export(
    beam: Beam,
    out: str | os.PathLike[str],
    model: str = "fe3d",
    *,
    shear: bool = True,
    smeared: bool = False,
    refine: float = 1,
) -> None:
    """Write any model's results to a `.vtu` file, or the complete `fe3d` model to an `.inp` file.

    A beam that is built in stages has a deck for each, named `NAME-stage1.inp` and so on.
    An `.xlsx` file is a workbook with the live formulas of `corrected` or `gamma`, for one span.
    """
    exported(beam, Path(out), model, shear=shear, smeared=smeared, refine=refine)


def exported(
    beam: Beam, path: Path, model: str, *, shear: bool, smeared: bool, refine: float
) -> list[str]:
    """Write it, and tell what was written."""
    suffix = path.suffix.lower()
    if suffix not in (".xlsx", ".vtu", ".inp"):
        raise InputError("a name that ends in .xlsx, .vtu or .inp is wanted", file=str(path))
    if suffix == ".inp":
        require(named(model).dimensions == 3, "only fe3d can be written as a deck", "model", model)
        return _decks(beam, path, named(model).taken(shear=shear, smeared=smeared, refine=refine))
    if suffix == ".xlsx":
        _workbook(beam, path, model, shear=shear, smeared=smeared, refine=refine)
    else:
        require(not beam.batch, "stands for several beams; a file holds one", "beam")
        _results(solve(beam, model, shear=shear, smeared=smeared, refine=refine), path)
    return [f"Wrote {path}."]


def _workbook(
    beam: Beam, path: Path, model: str, *, shear: bool, smeared: bool, refine: float
) -> None:
    from tccfem.io.export.workbook import PAGES
    from tccfem.io.export.workbook.inputs import require_results
    from tccfem.io.export.workbook.sheets import workbook_bytes

    refuse_floor(beam, "the workbook")
    method = named(model)
    require(model in PAGES, f"a workbook is for {' or '.join(PAGES)}: name one", "model", model)
    if method.complete:
        require(shear, f"the workbook of {model} has shear deformation: leave --no-shear out")
        require(not smeared, f"the workbook of {model} has each connector: leave --smeared out")
    page = PAGES[model](beam)
    require_results(page)
    notes = solve(beam, model, refine=refine).notes
    if beam.loads and (condition := beam.loads[0].condition):
        notes = [f"The loads are those of one combination, with the {condition.name}.", *notes]
    with writing(path) as scratch:
        scratch.write_bytes(workbook_bytes(page, beam.title, notes))


def _results(result: Result, path: Path) -> None:
    from tccfem.fe.solid.body import body_of
    from tccfem.io.export.vtu import write_vtu

    with doing("writing the results"), writing(path) as scratch:
        write_vtu(body_of(result), scratch)


def _decks(beam: Beam, path: Path, options: dict[str, Any]) -> list[str]:
    """Nothing is solved, but for the stages that decide what props and a sag's fill weigh."""
    from tccfem.io.export.deck import Deck

    def build(own: Beam) -> tuple[Beam, list[Propped]]:
        return as_built(own, "fe3d", **options)

    if beam.floor:
        built, props = floor_as_built(beam, build)
    else:
        built, *props = build(beam)
    remarks = list(_prop_loads(props))
    if beam.sag:
        remarks.append(f"The sag of {beam.sag:g} mm is in no deck: our deflections include it.")
    told = [*fill_notes(built), *dict.fromkeys(chain(*map(prop_notes, props))), *remarks]
    structures = list(_structures(built))
    with ExitStack() as files:  # no file takes its place until all are complete
        for ending, name, plain in counted(structures, "decks"):
            scratch = files.enter_context(writing(own := path.with_stem(path.stem + ending)))
            bays = (
                meshed_floor(plain, **options).bays
                if plain.floor
                else [meshed(plain, 3, **options)]
            )
            lines = Deck(bays).lines([*remarks, *filter(None, [name])])
            with (
                doing("writing the deck"),
                scratch.open("w", encoding="ascii", newline="\n") as stream,
            ):
                stream.writelines(f"{line}\n" for line in lines)
            told.append(f"Wrote {own}." + f" {name}." * bool(name))
    return told


def _structures(built: Beam) -> Iterator[tuple[str, str, Beam]]:
    """For each deck: the end of its file's name, what it holds, and the plain beam or floor."""
    if not built.staged:
        yield "", "", built
        return
    terms = loads_by_stage(built)
    for number, (name, members, condition, loads) in enumerate(terms, 1):
        ending = f"-stage{number}" * (len(terms) > 1)
        name = f"Stage {number} of {len(terms)}, whose results add up: {name}" * bool(ending)
        if not built.floor or has_slab(built, members):
            yield ending, name, plain_beam(built, loads, members, condition)
            continue
        each = [stages(one_beam(built, n))[number - 1].beam for n in range(built.floor.count)]
        if all(own == each[0] for own in each):
            yield ending, f"{name}, the same for each beam", each[0]
        else:
            yield from (
                (f"{ending}-beam{n}", f"{name}, beam {n}", own) for n, own in enumerate(each, 1)
            )


def _prop_loads(beams: Sequence[Sequence[Propped]]) -> Iterator[str]:
    for number, props in enumerate(zip(*beams, strict=True), 1):
        forces = sorted(prop.force / 1e3 for prop in props)
        size = " to ".join(dict.fromkeys(f"{force:.4g}" for force in (forces[0], forces[-1])))
        yield f"Prop {number} is a load of {size} kN, by fe3d: upward, and downward once it is struck."
