"""What a sweep records of a beam, for each name that `--models` takes."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import cache, partial
from importlib import import_module
from typing import TYPE_CHECKING, Any

from tccfem.beam import Beam
from tccfem.beam.values import require, require_choice, require_whole
from tccfem.design.loading.states import LIMIT_STATES, at_state, time_named
from tccfem.io.sweeps.sweep_files import WARNINGS
from tccfem.layout.doubts import batch_warnings
from tccfem.layout.notes import lean_notes
from tccfem.layout.warned import warnings_by_beam
from tccfem.methods import MAX_REFINE, METHODS, solve
from tccfem.note import is_warning
from tccfem.result.quantity import Quantity
from tccfem.studies.sweep.workers import one_thread

if TYPE_CHECKING:
    from tccfem.studies.assess.batches import Refusal
    from tccfem.studies.assess.verdicts import Verdict

Found = dict[str, Any]  # numbers, or words
Checked = Callable[[int], "list[Verdict | Refusal]"]  # at some `refine`


@dataclass(frozen=True)
class Options:
    shear: bool = True
    smeared: bool = False
    refine: int = 1
    limit_state: str | None = None
    time: str | None = None

    def __post_init__(self) -> None:
        require_whole("refine", self.refine, 1, MAX_REFINE)
        require_choice((self.limit_state or "sls").strip().lower(), LIMIT_STATES, "limit state")
        time_named(self.time or "initial")

    def in_state(self, beam: Beam) -> Beam:
        if not (self.limit_state or self.time):
            return beam
        return at_state(beam, self.limit_state or "sls", self.time or "initial")


def measure(beam: Beam, name: str, options: Options) -> Found:
    if name in _ALONE:
        with _on_one_thread():
            return _ALONE[name](beam, options)
    beam = options.in_state(beam)
    result = solve(beam, name, shear=options.shear, smeared=options.smeared, refine=options.refine)
    found: Found = {quantity: peak.value for quantity, peak in result.peaks.items()}
    found |= {Quantity("prop_force", str(n)): own.force for n, own in enumerate(result.props, 1)}
    if not beam.batch:
        return found | warned(result.notes)
    pushed = lean_notes(beam, [joint.forces for joint in result.connections])
    doubts, others = batch_warnings(beam)
    return found | warned([*doubts, *pushed, *result.notes, *others])


def warned(notes: list[str]) -> Found:
    """A model has this column only if some beam has a warning."""
    return {WARNINGS: warnings_by_beam(notes)} if any(map(is_warning, notes)) else {}


def judged(
    beams: Sequence[Beam] | Beam, names: Sequence[str], options: Options
) -> dict[str, list[Found | Exception]]:
    """For some of `JUDGED`, what each beam of a list or a batch gives, or why it gives nothing."""
    from tccfem.studies.assess.verdicts import verdicts

    checked = cache(lambda refine: verdicts(beams, refine=refine))
    floors = any(own.floor for own in ([beams] if isinstance(beams, Beam) else beams))
    with _on_one_thread() if floors else one_thread():
        return {name: list(JUDGED[name](beams, checked, options)) for name in names}


def _on_one_thread() -> AbstractContextManager[object]:
    import_module("scipy.linalg")  # first, so that its threads are limited too
    return one_thread()


def _check(
    beams: Sequence[Beam] | Beam, checked: Checked, _: Options
) -> Iterator[Found | Exception]:
    """The verdict, and each model's ratio in each check at its worst time."""
    for verdict in checked(1):
        if isinstance(verdict, Exception):
            yield verdict
            continue
        found: Found = {"status": verdict.status}
        if governing := verdict.governing:
            found |= {"ratio": governing.ratio, "governing": str(governing.name)}
        found |= {f"{model}.{name}": ratio for (model, name), ratio in verdict.ratios.items()}
        yield found | {"warnings": " ".join(verdict.warnings)}


def _fire(beam: Beam, options: Options) -> Found:
    """The checks in fire alone, and the minutes for which the beam holds by each model."""
    from tccfem.studies.assess.check import check

    require(beam.fire is not None, 'is missing: add [fire] with duration = "60 min"', "fire")
    fire = check(beam, refine=options.refine).fire
    assert fire is not None
    found: Found = {"status": fire.status}
    if governing := fire.governing:
        found |= {"ratio": governing.ratio, "governing": str(governing.name)}
    return found | {f"{own.model}.minutes": own.minutes for own in fire.endurance if own.complete}


def _decision(beams: Sequence[Beam] | Beam, checked: Checked, options: Options) -> Iterator[Found]:
    from tccfem.studies.assess.decision import decided, has_actions

    each = [beams] * math.prod(beams.batch) if isinstance(beams, Beam) else beams
    for number, beam in enumerate(each):
        decision = decided(beam, checked(options.refine)[number] if has_actions(beam) else None)
        found: Found = {"status": decision.status}
        if governing := decision.governing:
            found |= {"by_hand": governing[0].by_hand, "by_elements": governing[1].by_elements}
        if closest := decision.closest:
            found |= {"closest": str(closest.name), "margin": closest.margin}
        yield found | {"lacks": "; ".join(decision.lacks), "warnings": " ".join(decision.warnings)}


def _push(beam: Beam, options: Options) -> Found:
    from tccfem.studies.failure.push import push

    # The failure is found to the same digits whatever the steps, and the curve is not wanted.
    pushed = push(
        beam, shear=options.shear, smeared=options.smeared, refine=options.refine, steps=1
    )
    if pushed.failure is None:
        return {"failure_mode": "none"}
    loose = pushed.debonding not in (None, pushed.failure)
    return {
        "failure_load": pushed.failure_load,
        "failure_mode": pushed.failure_mode,
        "deflection": abs(pushed.deflections[-1]),
        "failure_cause": pushed.failure.cause + " after debonding" * loose,
    }


def _capacity(beams: Sequence[Beam] | Beam, *_: object) -> Iterator[Found | Exception]:
    """The capacities of the section as it is: the stiffness and the least ones, then each limit's."""
    from tccfem.studies.assess.batches import in_batches
    from tccfem.studies.assess.capacity import capacities_of_each

    for own in in_batches(beams, capacities_of_each):
        if isinstance(own, Exception):
            yield own
            continue
        found: Found = {}
        for line in sorted(own[0], key=lambda line: line.limit not in ("least", "EI_ef")):
            if line.value is not None:
                limit = "" if line.limit in ("least", "EI_ef") else f":{line.limit}"
                found[f"{line.effect}:{line.time}{limit}"] = line.value
        yield found | {"warnings": " ".join(own[1])}


def _modes(
    beams: Sequence[Beam] | Beam, _: Checked, options: Options
) -> Iterator[Found | Exception]:
    from tccfem.studies.assess.batches import in_batches
    from tccfem.studies.frequencies import frequencies_of_each

    shear, smeared, refine = options.shear, options.smeared, options.refine
    for own in in_batches(
        beams, partial(frequencies_of_each, shear=shear, smeared=smeared, refine=refine)
    ):
        if isinstance(own, Exception):
            yield own
            continue
        found: Found = {f"frequency:{n}": hertz for n, hertz in enumerate(own.frequencies, 1)}
        found |= {} if own.hand is None else {"hand_frequency": own.hand}
        yield found | {"mass": own.mass, "warnings": " ".join(own.warnings)}


def _prestress(beam: Beam, options: Options) -> Found:
    from tccfem.studies.prestress import prestress

    own = prestress(beam, shear=options.shear, smeared=options.smeared, refine=options.refine)
    found: Found = {Quantity("camber", time): own.camber[time] for time in own.results}
    for item in own.reinforcement:
        found[Quantity("loss_at_release", item.name)] = item.loss_at_release
        found[Quantity("loss_by_creep", item.name)] = item.loss_by_creep
        forces = (abs(x) for e in own.ends if e.name == item.name for x in (e.initial, e.final))
        found[Quantity("end_force", item.name)] = max(forces, default=0.0)
    held = own.largest_unclamped.items()
    return found | {Quantity("largest_unclamped", k): most for k, most in held if most is not None}


# These take the design checks of many beams at once.
JUDGED: dict[str, Callable[..., Iterator[Found | Exception]]] = {
    "check": _check,
    "decision": _decision,
    "capacity": _capacity,
    "modes": _modes,
}
_ALONE: dict[str, Callable[[Beam, Options], Found]] = {
    "fire": _fire,
    "push": _push,
    "prestress": _prestress,
}
STUDIES: dict[str, object] = {**JUDGED, **_ALONE}


def batched(name: str) -> bool:
    return name in METHODS and METHODS[name].batches


def solid(name: str) -> bool:
    return name in METHODS and METHODS[name].solid
