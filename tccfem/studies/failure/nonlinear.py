"""A beam under its own loads, past its elastic range."""

from dataclasses import replace

from tccfem.beam import Beam
from tccfem.errors import SolveError
from tccfem.layout.doubts import doubts
from tccfem.note import gathered
from tccfem.result import Result
from tccfem.studies.failure.course import Course
from tccfem.studies.failure.trial import Trial

SOLVE_STEPS = 20


def solve_nonlinear(
    beam: Beam, *, shear: bool = True, smeared: bool = False, refine: int = 1
) -> Result:
    """Solve a beam under its own loads by beam elements that yield and crack, as in `push`.

    The options and the result are those of `solve`. If the beam fails before it carries the
    loads, a `SolveError` says at which share of them, and how.
    """
    trial = Trial(beam, shear=shear, smeared=smeared, refine=refine)
    course = Course.of(trial, lambda own: own.loading.trace(SOLVE_STEPS, 1.0, 1.0))
    if (end := course.end) is not None:
        raise SolveError(
            f"the load is above the beam's capacity: at {end.factor:.4g} times the load, "
            f"{trial.load(end.factor) / 1e3:.4g} kN in all, {trial.why(end)}"
        )
    notes = [
        f"Past the elastic range at {e.factor:.3g} times the load: {e}." for e in course.events
    ]
    notes = notes or ["Nothing yields or cracks under this load."]
    return replace(course.result(), notes=gathered(doubts(beam), notes, course.notes()))
