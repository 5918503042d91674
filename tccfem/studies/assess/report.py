"""Everything that a checking engineer is handed about one case."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TypeVar

from tccfem.beam import Beam
from tccfem.errors import InputError, NotApplicableError, SolveError
from tccfem.fe.solid import COARSE
from tccfem.io.case.case import MAX_BYTES, build_beam, path_of, read_document
from tccfem.io.case.case_writer import case_text
from tccfem.io.text import read_text
from tccfem.progress import doing
from tccfem.studies.assess.check import Assessment, check
from tccfem.studies.assess.envelopes import Envelope, envelopes
from tccfem.studies.compare.compare import Comparison, compare

Part = TypeVar("Part")


@dataclass(frozen=True, eq=False)
class Dossier:
    """Where a part could not be made, it is the reason instead."""

    path: Path
    text: str
    by_beams: Comparison
    by_solids: Comparison | str
    checks: Assessment | str
    envelopes: list[Envelope]


def dossier(
    case: Path | Beam, changes: Mapping[str, object], tolerance: float, refine: float
) -> Dossier:
    path = path_of(case)
    beam = build_beam(read_document(case, changes), path)
    if isinstance(case, Beam):
        text = case_text(read_document(case, {}), path, Path())
        path = Path("beam.toml")  # the name under which its reader is told to save that text
    else:
        text = read_text(path, MAX_BYTES)
    compared = partial(compare, beam, tolerance=tolerance, refine=refine)
    with doing("comparing"):
        by_beams = compared(refine=refine if refine != COARSE else 1)
        by_solids = attempt(partial(compared, reference="fe3d"))
    with doing("checking"):
        checks = attempt(partial(check, beam, refine=math.ceil(refine)))
        bounds = [] if isinstance(checks, str) else list(envelopes(checks))
    return Dossier(path, text, by_beams, by_solids, checks, bounds)


def attempt(make: Callable[[], Part]) -> Part | str:
    try:
        return make()
    except (InputError, NotApplicableError, SolveError) as error:
        return str(error)
