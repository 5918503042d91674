"""Results for ParaView, the 3D model for CalculiX, and a hand method as a workbook."""

import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from tccfem.beam import Beam
from tccfem.beam.floor import refuse_floor
from tccfem.beam.values import require
from tccfem.errors import InputError
from tccfem.fe.solid import meshed
from tccfem.io.text import writing
from tccfem.layout.fill import fill_notes
from tccfem.layout.props import Propped, prop_notes
from tccfem.layout.stages import Stage, stages
from tccfem.methods import as_built, named, solve
from tccfem.progress import counted, doing
from tccfem.result import Result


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
    refuse_floor(beam, "export")
    suffix = path.suffix.lower()
    if suffix not in (".xlsx", ".vtu", ".inp"):
        raise InputError("a name that ends in .xlsx, .vtu or .inp is wanted", file=str(path))
    if suffix == ".inp":
        require(named(model).dimensions == 3, "only fe3d can be written as a deck", "model", model)
        return _decks(beam, path, named(model).taken(shear=shear, smeared=smeared, refine=refine))
    if suffix == ".xlsx":
        _workbook(beam, path, model, shear=shear, smeared=smeared, refine=refine)
    else:
        _results(solve(beam, model, shear=shear, smeared=smeared, refine=refine), path)
    return [f"Wrote {path}."]


def _workbook(
    beam: Beam, path: Path, model: str, *, shear: bool, smeared: bool, refine: float
) -> None:
    from tccfem.io.export.workbook import PAGES
    from tccfem.io.export.workbook.inputs import require_results
    from tccfem.io.export.workbook.sheets import workbook_bytes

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

    built, props = as_built(beam, "fe3d", **options)
    terms = stages(built) if built.staged else [Stage("", built)]
    told = [*fill_notes(built), *prop_notes(props), *_prop_loads(props)]
    with ExitStack() as files:  # no file takes its place until all are complete
        for number, (name, plain) in enumerate(counted(terms, "decks"), 1):
            own, remarks = path, [*_prop_loads(props)]
            if len(terms) > 1:
                own = path.with_stem(f"{path.stem}-stage{number}")
                remarks.append(f"Stage {number} of {len(terms)}, whose results add up: {name}")
            scratch = files.enter_context(writing(own))
            lines = Deck(meshed(plain, 3, **options)).lines(remarks)
            with (
                doing("writing the deck"),
                scratch.open("w", encoding="ascii", newline="\n") as stream,
            ):
                stream.writelines(f"{line}\n" for line in lines)
            told.append(f"Wrote {own}: {name}." if len(terms) > 1 else f"Wrote {own}.")
    return told + ["Add up the results of these decks."] * (len(terms) > 1)


def _prop_loads(props: Sequence[Propped]) -> Iterator[str]:
    for number, prop in enumerate(props, 1):
        yield (
            f"Prop {number} is a load of {prop.force / 1e3:.4g} kN, as fe3d finds it: upward, "
            "and downward once it is struck."
        )
