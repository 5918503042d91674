"""The models by name."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from tccfem.analytic.exact import exact
from tccfem.analytic.fossetti import fossetti
from tccfem.analytic.gamma import gamma, transformed
from tccfem.beam import Beam
from tccfem.beam.values import require, require_whole
from tccfem.errors import InputError, NotApplicableError, nearest
from tccfem.fe.line import fe1d
from tccfem.fe.solid import fe2d, fe3d, solid_sum
from tccfem.layout.notes import (
    default_notes,
    description_notes,
    doubts,
    reinforcement_notes,
    smearing_notes,
    stage_notes,
)
from tccfem.layout.stages import stages
from tccfem.result import Result
from tccfem.result.superposition import superpose

MAX_REFINE = 64
SOLIDS = ("fe2d", "fe3d")
REFERENCES = ("fe1d", *SOLIDS)


@dataclass(frozen=True)
class Model:
    run: Callable[..., Result]
    options: tuple[str, ...] = ()  # those of `solve` that it takes
    smears: bool = False


MODELS = {
    "transformed": Model(transformed),
    "gamma": Model(gamma, smears=True),
    "exact": Model(exact, smears=True),
    "fossetti": Model(fossetti, ("shear",)),
    "fe1d": Model(fe1d, ("shear", "smeared", "refine")),
    "fe2d": Model(fe2d, ("smeared", "refine")),
    "fe3d": Model(fe3d, ("smeared", "refine")),
}


def solve(
    beam: Beam, model: str = "fe1d", *, shear: bool = True, smeared: bool = False, refine: int = 1
) -> Result:
    """Solve a beam by one model.

    `shear=False` leaves shear deformation out, and `smeared=True` spreads the connectors along
    the beam. `refine` divides the size of the finite elements. An option that a model has built
    in, such as smearing in `gamma`, changes nothing.
    """
    if model not in MODELS:
        raise InputError(f"is not a model; {nearest(str(model), MODELS)}", "model", model)
    require_whole("refine", refine, 1, MAX_REFINE)
    require(
        shear or model not in SOLIDS, f"{model} always deforms in shear: --no-shear is for fe1d"
    )
    chosen, options = MODELS[model], {"shear": shear, "smeared": smeared, "refine": refine}
    result = run(beam, model, **{name: options[name] for name in chosen.options})
    if beam.batch:
        return result
    notes = (
        smearing_notes(beam) if chosen.smears or (smeared and "smeared" in chosen.options) else []
    )
    notes += stage_notes(beam) + description_notes(beam)
    notes += reinforcement_notes(beam) + default_notes(beam)
    return replace(result, notes=doubts(beam) + result.notes + notes)


def run(beam: Beam, model: str, **options: object) -> Result:
    """Solve with the model's own options, unchecked, and add no notes."""
    if not beam.staged:
        return _run_plain(beam, model, options)
    results = {}
    # The whole beam goes first: it decides whether the model applies.
    for name, plain in stages(beam)[::-1]:
        lone = len(plain.parts) == 1 < len(beam.parts) and model in ("gamma", "exact")
        results[name] = _run_plain(plain, "transformed" if lone else model, options)
    if len(results) == 1 and not np.any(beam.sag):
        return replace(next(iter(results.values())), beam=beam)
    forces = connector_forces(model, smeared=bool(options.get("smeared")))
    summed = superpose(beam, dict(reversed(results.items())), forces=forces)
    return solid_sum(summed) if model in SOLIDS else summed


def connector_forces(model: str, *, smeared: bool = False) -> str:
    """How a model finds a connector's force; see `connector_spacing`."""
    if model in ("gamma", "transformed"):
        return "local"
    return "effective" if smeared or MODELS[model].smears else "discrete"


def _run_plain(beam: Beam, model: str, options: dict[str, object]) -> Result:
    try:
        return MODELS[model].run(beam, **options)
    except NotApplicableError as error:
        raise NotApplicableError(f"{model} does not apply: {error}") from None
