"""Results for ParaView, the 3D model for CalculiX, and a hand method as a workbook."""

import os
from pathlib import Path

from tccfem.beam import Beam
from tccfem.beam.floor import refuse_floor
from tccfem.beam.values import require
from tccfem.errors import InputError
from tccfem.io.text import writing
from tccfem.layout.stages import stages
from tccfem.methods import as_built, named, solve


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

    An `.xlsx` file is a workbook with the live formulas of `corrected` or `gamma`, for one span.
    """
    refuse_floor(beam, "export")
    path = Path(out)
    suffix = path.suffix.lower()
    if suffix not in (".xlsx", ".vtu", ".inp"):
        raise InputError("a name that ends in .xlsx, .vtu or .inp is wanted", file=str(path))
    if suffix == ".xlsx":
        _workbook(beam, path, model, shear=shear, smeared=smeared, refine=refine)
    else:
        _mesh(beam, path, model, shear=shear, smeared=smeared, refine=refine)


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


def _mesh(beam: Beam, path: Path, model: str, *, shear: bool, smeared: bool, refine: float) -> None:
    from tccfem.fe.solid.body import body_of
    from tccfem.fe.solid.result import SolidResult

    suffix = path.suffix.lower()
    if suffix == ".inp":
        require(named(model).dimensions == 3, "only fe3d can be written as a deck", "model", model)
    if suffix == ".inp" and beam.staged and len(terms := stages(as_built(beam, "fe1d")[0])) > 1:
        raise InputError(
            f"a deck holds one structure, and this beam is a sum of {len(terms)} stages "
            f"({'; '.join(term.name for term in terms)}): remove carried_by, or leave creep out"
        )
    result = solve(beam, model, shear=shear, smeared=smeared, refine=refine)
    with writing(path) as scratch:
        if suffix == ".vtu":
            from tccfem.io.export.vtu import write_vtu

            write_vtu(body_of(result), scratch)
        else:
            from tccfem.io.export.deck import Deck

            assert isinstance(result, SolidResult)
            with scratch.open("w", encoding="ascii", newline="\n") as stream:
                stream.writelines(f"{line}\n" for line in Deck(result.solution.model).lines())
