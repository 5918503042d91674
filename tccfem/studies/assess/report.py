"""Everything that a checking engineer is handed about one case."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from tccfem.beam import Beam
from tccfem.errors import InputError, NotApplicableError, SolveError
from tccfem.io.case.case import MAX_BYTES, load_case
from tccfem.io.text import read_text
from tccfem.studies.assess.check import Assessment, check
from tccfem.studies.compare.compare import Comparison, compare

Part = TypeVar("Part")


@dataclass(frozen=True, eq=False)
class Dossier:
    """Where a part could not be made, it is the reason instead."""

    path: Path
    text: str
    changes: Mapping[str, object]
    tolerance: float
    refine: int
    beam: Beam
    by_beams: Comparison
    by_solids: Comparison | str
    checks: Assessment | str


def dossier(path: Path, changes: Mapping[str, object], tolerance: float, refine: int) -> Dossier:
    beam = load_case(path, changes)
    return Dossier(
        path,
        read_text(path, MAX_BYTES),
        changes,
        tolerance,
        refine,
        beam,
        compare(beam, tolerance=tolerance, refine=refine),
        attempt(lambda: compare(beam, reference="fe3d", tolerance=tolerance, refine=refine)),
        attempt(lambda: check(beam, refine=refine)),
    )


def attempt(make: Callable[[], Part]) -> Part | str:
    try:
        return make()
    except (InputError, NotApplicableError, SolveError) as error:
        return str(error)
