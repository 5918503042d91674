"""One record for each model, and solving a beam by it. Other code asks the record, not the name."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Literal

import numpy as np

from tccfem.analytic.corrected import corrected
from tccfem.analytic.exact import exact
from tccfem.analytic.fossetti import fossetti, without_bearings
from tccfem.analytic.gamma import gamma, transformed
from tccfem.analytic.steps import fossetti_steps, gamma_steps
from tccfem.analytic.steps.corrected import corrected_steps
from tccfem.analytic.steps.effects import Block
from tccfem.beam import Beam
from tccfem.beam.floor import refuse_floor
from tccfem.beam.values import Array, require, require_whole
from tccfem.errors import NotApplicableError, require_among
from tccfem.fe.floor import solve_floor
from tccfem.fe.line import fe1d
from tccfem.fe.solid import COARSE, coarse_note, fe2d, fe3d, fe3d_floor, solid_sum
from tccfem.layout.doubts import doubts
from tccfem.layout.fill import fill_notes, lacks_fill, with_fill
from tccfem.layout.floor import floor_notes
from tccfem.layout.notes import lean_notes, member_notes, smearing_notes, stage_notes
from tccfem.layout.props import Deflect, Propped, prop_notes, struck
from tccfem.layout.stages import stages
from tccfem.layout.warned import warning_where
from tccfem.note import about, gathered
from tccfem.result import Result
from tccfem.result.floor import FloorResult
from tccfem.result.floor_stages import FloorModel, floor_as_built, in_stages
from tccfem.result.superposition import superpose

MAX_REFINE = 64
Rung = tuple[str, Result]  # a cause of error, and a result that no longer has it


@dataclass(frozen=True)
class Method:
    """A way to solve a beam. With the defaults, it is a hand method that is used when named."""

    name: str
    run: Callable[..., Result]
    label: str  # as the subject of a sentence
    help: str
    # "judged" wherever it is meant for the beam, "shown" beside those, or only when "named".
    use: Literal["judged", "shown", "named"] = "named"
    dimensions: int = 0  # of its elements, which make it a reference; a hand method has none
    options: tuple[str, ...] = ()  # those of `solve` that it takes
    floor: Callable[..., FloorResult] | None = None  # as `run`, for a whole floor
    batches: bool = True  # whether it takes many beams at once
    parts: tuple[int, ...] = ()  # how many it applies to, if not any; `run` refuses all else
    layers: bool = False  # whether it takes layered parts, and then any number of parts
    stand_in: str = ""  # for another number of parts, where nothing slips
    slips: bool = True  # whether it lets the parts slip
    forces: Literal["local", "effective", "discrete"] = "discrete"  # see `connector_spacing`
    assumes: str = "formula"  # the cause of its difference from the next finer theory
    complete: bool = False  # whether it has all that beam elements have, so that only that is left
    rungs: Callable[[Beam], Iterable[Rung]] = lambda beam: ()  # the causes to take out before that
    steps: Callable[[Result], Iterable[Block]] = lambda result: ()  # its working, for one stage
    checks: bool = False  # whether the design checks run on it, for which it must take batches
    chart: Literal["slip", "reinforcement"] | None = None  # the numbers that its error is mapped on
    # Colours that stay apart for colour-blind readers, and dashes that stay apart in print.
    line: dict[str, Any] = field(default_factory=lambda: {"color": "#E69F00", "linestyle": "--"})

    @property
    def by_elements(self) -> bool:
        return self.dimensions > 0

    @property
    def solid(self) -> bool:
        return self.dimensions > 1

    @property
    def smears(self) -> bool:
        return self.slips and self.forces != "discrete"

    def refusal(self, beam: Beam) -> str:
        """Why it is not for these parts, or nothing."""
        layered = [part.name for part in beam.parts if part.layup]
        if layered and not self.layers:
            return f'{self.name} does not apply: it takes no layers, and "{layered[0]}" has them'
        if layered or not self.parts or len(beam.parts) in self.parts:
            return ""
        counts = " or ".join({1: "one", 2: "two", 3: "three"}.get(n, str(n)) for n in self.parts)
        why = f"it is for {counts} parts; this beam has {len(beam.parts)}"
        return f"{self.name} does not apply: {why}"

    def or_stand_in(self, beam: Beam) -> "Method":
        stands_in = self.stand_in and self.refusal(beam) and beam.stays_plane
        return METHODS[self.stand_in] if stands_in else self

    def taken(self, *, shear: bool, smeared: bool, refine: float) -> dict[str, Any]:
        """Those options of `solve` that it takes, once they are checked."""
        if not (self.solid and refine == COARSE):
            require_whole("refine", refine, 1, MAX_REFINE)
        self.require_shear(shear, "--no-shear is for fe1d")
        options = {"shear": shear, "smeared": smeared, "refine": refine}
        return {name: options[name] for name in self.options}

    def require_shear(self, shear: bool, advice: str) -> None:
        require(shear or not self.solid, f"{self.name} always deforms in shear: {advice}")


def _fossetti_rungs(beam: Beam) -> Iterator[Rung]:
    # Its shear term is taken out here and ours put in further up: the two count as one cause.
    yield "shear", run(beam, "fossetti", shear=False)
    yield "section", run(without_bearings(beam), "transformed")


# Hand methods from the simplest on, and then the references from the coarsest on.
METHODS = {
    method.name: method
    for method in (
        Method(
            "transformed",
            transformed,
            "The transformed section",
            "no slip",
            use="judged",
            layers=True,
            slips=False,
            forces="local",
            assumes="slip",
            steps=gamma_steps,
            line={"color": "#888888", "linestyle": ":"},
        ),
        Method(
            "gamma",
            gamma,
            "The gamma method",
            "EN 1995-1-1, Annex B",
            use="judged",
            parts=(2, 3),
            layers=True,
            stand_in="transformed",
            forces="local",
            assumes="load_shape",
            steps=gamma_steps,
            checks=True,
            chart="slip",
            line={"color": "#D55E00", "linestyle": "--"},
        ),
        Method(
            "fossetti",
            fossetti,
            "Fossetti's method",
            "reinforced glulam",
            use="judged",
            options=("shear",),
            slips=False,
            assumes="load_shape",
            rungs=_fossetti_rungs,
            steps=fossetti_steps,
            chart="reinforcement",
            line={"color": "#D55E00", "linestyle": "-."},
        ),
        Method(
            "exact",
            exact,
            "The exact solution",
            "Newmark's equation",
            use="shown",
            parts=(2,),
            stand_in="transformed",
            forces="effective",
            line={"color": "#009E73", "linestyle": (0, (5, 1, 1, 1))},
        ),
        Method(
            "corrected",
            corrected,
            "The corrected formula",
            "a closed form that follows the elements",
            use="shown",
            parts=(1, 2),
            complete=True,
            steps=corrected_steps,
            checks=True,
            chart="slip",
            line={"color": "#E69F00", "linestyle": (0, (1, 3)), "zorder": 3},
        ),
        Method(
            "fe1d",
            fe1d,
            "The beam model",
            "beam elements",
            use="judged",
            dimensions=1,
            layers=True,
            options=("shear", "smeared", "refine"),
            floor=solve_floor,
            assumes="depth",
            checks=True,
            line={"color": "#0072B2", "linestyle": "-"},
        ),
        Method(
            "fe2d",
            fe2d,
            "The plane model",
            "plane stress",
            dimensions=2,
            layers=True,
            options=("smeared", "refine"),
            batches=False,
            assumes="width",
            line={"color": "#CC79A7", "linestyle": (0, (3, 1))},
        ),
        Method(
            "fe3d",
            fe3d,
            "The solid model",
            "solids",
            floor=fe3d_floor,
            dimensions=3,
            layers=True,
            options=("smeared", "refine"),
            batches=False,
            line={"color": "#000000", "linestyle": "-", "linewidth": 1.0},
        ),
    )
}


def names(wanted: Callable[[Method], object]) -> tuple[str, ...]:
    return tuple(name for name, method in METHODS.items() if wanted(method))


REFERENCES = names(lambda method: method.by_elements)
# What `check` and `sweep` run unless they are told otherwise.
DEFAULTS = names(lambda method: method.checks and method.use == "judged")


def named(model: str) -> Method:
    require_among(model, METHODS, "is not a model", "model")
    return METHODS[model]


def usual_by_hand(beam: Beam) -> str:
    """The method that EN 1995 has for this beam."""
    return "transformed" if beam.stays_plane else "gamma"


def solve(
    beam: Beam, model: str = "fe1d", *, shear: bool = True, smeared: bool = False, refine: float = 1
) -> Result:
    """Solve a beam by one model.

    `shear=False` leaves shear deformation out, and `smeared=True` spreads the connectors along
    the beam. `refine` divides the size of the finite elements: a whole number, or 0.5 for a solid
    that is too large otherwise. An option that a model has built in, such as smearing in `gamma`,
    changes nothing.
    """
    chosen = named(model)
    result = run(beam, model, **chosen.taken(shear=shear, smeared=smeared, refine=refine))
    if beam.batch:
        return result
    if refine == COARSE:
        errors = mesh_errors_of(result, COARSE, smeared=smeared)
        result = replace(result, notes=[coarse_note(result, errors), *result.notes])
    smears = chosen.smears or (smeared and "smeared" in chosen.options)
    assumed = smearing_notes(beam) if smears else (), stage_notes(beam), member_notes(beam)
    pushed = lean_notes(beam, [joint.forces for joint in result.connections])
    placed = floor_notes(beam) if beam.floor else ()
    return replace(result, notes=gathered(doubts(beam), pushed, result.notes, placed, *assumed))


def mesh_errors_of(result: Result, refine: float, *, smeared: bool = False) -> dict[str, float]:
    """The change from a mesh twice as coarse, which bounds the error if halving the mesh halves it.

    Two meshes can agree by chance, so no estimate is less than 0.01%. Below the coarse mesh, bars
    and connectors keep their elements, so no estimate of its error is less than 1%.
    """
    coarser = run(result.beam, result.model, smeared=smeared, refine=refine / 2).peaks
    least = 0.01 if refine == COARSE else 1e-4
    return {
        q: max(abs(peak.value - coarser[q].value), least * peak.value)
        for q, peak in result.peaks.items()
    }


def run(beam: Beam, model: str, **options: object) -> Result:
    """Solve with the model's own options, unchecked. Its notes are only on what it finds."""
    if beam.floor:
        return _run_floor(beam, METHODS[model], options)
    built, props = as_built(beam, model, **options)
    result = _run_stages(built, METHODS[model], options)
    if built is beam:
        return result
    found = (
        *(() if beam.batch else fill_notes(built)),
        *prop_notes(props),
        *_lifted_off(result, props),
    )
    return replace(result, beam=beam, props=props, notes=[*result.notes, *found])


def _run_floor(beam: Beam, method: Method, options: dict[str, object]) -> FloorResult:
    if method.floor is None:
        refuse_floor(beam, f"the model {method.name}")
    require(not beam.batch, "stands for several floors; they are solved one at a time", "beam")
    assert method.floor is not None
    model = FloorModel(
        partial(method.floor, **options),
        lambda own, plain: _run_stage(own, plain, method, options),
        lambda own: as_built(own, method.name, **options),
        lambda own, results: _summed(own, results, method, options),
    )
    try:
        result = in_stages(beam, model)
    except NotApplicableError as error:
        raise NotApplicableError(f"{method.name} does not apply to this floor: {error}") from None
    found = [*fill_notes(result.beams[0].beam)]
    for number, own in enumerate(result.beams, 1):
        pulled = (*prop_notes(own.props), *_lifted_off(own, own.props))
        found += [about(f"beam {number}", note) for note in pulled]
    return replace(result, notes=[*result.notes, *found])


def deflection_by(beam: Beam, model: str, **options: object) -> Deflect:
    """For the plain beams of this one's stages."""
    return lambda plain: _run_stage(beam, plain, METHODS[model], options).deflection


def filled(beam: Beam, model: str = "fe1d", **options: object) -> Beam:
    """The beam with the size of any sag fill that it lists."""
    if beam.floor and lacks_fill(beam):
        built, _ = floor_as_built(beam, lambda own: (filled(own, model, **options), []))
        return replace(beam, loads=built.loads)
    return with_fill(beam, deflection_by(beam, model, **options))


def as_built(beam: Beam, model: str, **options: object) -> tuple[Beam, list[Propped]]:
    """The beam with its fill and its props' forces as loads, and what each prop carried."""
    return struck(filled(beam, model, **options), deflection_by(beam, model, **options))


def reactions_on_props(result: Result) -> Array:
    """Those while the props stood, which no longer show in the final ones."""
    members = len(result.parts) + len(result.reinforcement)
    early = [own for own in result.terms if len(own.parts) + len(own.reinforcement) < members]
    return np.asarray(sum(own.reactions for own in early))


def _lifted_off(result: Result, props: list[Propped]) -> Iterator[str]:
    if not props:
        return
    text = (
        "the props lift the beam off the support at x = {:.0f} mm. These results hold only if it "
        "is held down there while they stand."
    )
    largest = np.max(np.abs([prop.force for prop in props]), axis=0, initial=1e3)
    for x, force in zip(result.beam.support_x.T, reactions_on_props(result).T, strict=True):
        yield from warning_where(force < -1e-6 * largest, text, x)


def _run_stage(beam: Beam, plain: Beam, method: Method, options: dict[str, object]) -> Result:
    own = method.or_stand_in(plain) if len(plain.parts) < len(beam.parts) else method
    return _run_plain(plain, own, options)


def _run_stages(beam: Beam, method: Method, options: dict[str, object]) -> Result:
    if not beam.staged:
        return _run_plain(beam, method, options)
    results = {}
    # The whole beam goes first: it decides whether the model applies.
    for name, plain in stages(beam)[::-1]:
        results[name] = _run_stage(beam, plain, method, options)
    if len(results) == 1 and not np.any(beam.sag):
        return replace(next(iter(results.values())), beam=beam)
    return _summed(beam, dict(reversed(results.items())), method, options)


def _summed(
    beam: Beam, results: dict[str, Result], method: Method, options: dict[str, object]
) -> Result:
    forces = "effective" if options.get("smeared") else method.forces
    summed = superpose(beam, results, forces=forces)
    return solid_sum(summed) if method.solid else summed


def _run_plain(beam: Beam, method: Method, options: dict[str, object]) -> Result:
    refuse_floor(beam, f"the model {method.name}")
    if refusal := method.refusal(beam):
        raise NotApplicableError(refusal)
    try:
        result = method.run(beam, **options)
    except NotApplicableError as error:
        raise NotApplicableError(f"{method.name} does not apply: {error}") from None
    # A method may be built on another.
    return result if result.model == method.name else replace(result, model=method.name)
