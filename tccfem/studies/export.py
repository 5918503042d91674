"""Results for ParaView, and the 3D model for CalculiX."""

import os
from pathlib import Path

from tccfem.beam import Beam
from tccfem.beam.values import require
from tccfem.errors import InputError
from tccfem.io.text import writing
from tccfem.layout.stages import stages
from tccfem.methods import named, solve


def export(
    beam: Beam,
    out: str | os.PathLike[str],
    model: str = "fe3d",
    *,
    shear: bool = True,
    smeared: bool = False,
    refine: int = 1,
) -> None:
    """Write any model's results to a `.vtu` file, or the complete `fe3d` model to an `.inp` file."""
    from tccfem.fe.solid.body import body_of
    from tccfem.fe.solid.result import SolidResult

    path = Path(out)
    suffix = path.suffix.lower()
    if suffix not in (".vtu", ".inp"):
        raise InputError("a name that ends in .vtu or .inp is wanted", file=str(path))
    if suffix == ".inp":
        require(named(model).dimensions == 3, "only fe3d can be written as a deck", "model", model)
    if suffix == ".inp" and beam.staged and len(terms := stages(beam)) > 1:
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
