"""What a prestress does by itself: its camber, its losses, and what it asks of the ends."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.materials.strengths import bond_strength
from tccfem.beam.reinforcement import Placement, breaking_stress
from tccfem.beam.values import require
from tccfem.design.loading.rules import FINAL, INITIAL
from tccfem.design.loading.states import at_state, require_no_state
from tccfem.layout.bond import (
    clamp_force,
    debonding_force,
    end_force,
    inner_ends,
    is_cast_in,
    unclamped,
)
from tccfem.layout.prestress import prestress_alone, prestressed
from tccfem.methods import run, solve
from tccfem.note import gathered, plain_data, warning
from tccfem.result import Peak, Result
from tccfem.studies.assess.check import check
from tccfem.studies.data import data_of
from tccfem.studies.one_beam import require_one_beam


@dataclass(frozen=True)
class Stressed:
    """A reinforcement's stresses at `x` from the prestress alone, in MPa."""

    name: str
    x: float
    prestress: float
    loss_at_release: float
    initial: float
    loss_by_creep: float
    final: float


@dataclass(frozen=True)
class End:
    """The force in N that an end anchors: at `release`, and under the characteristic loads too."""

    name: str
    x: float
    clamped: bool
    release: float
    initial: float
    final: float


@dataclass(frozen=True, eq=False, repr=False)
class Prestressing:
    """`results` and `camber`, which is upward, are those of the prestress alone, by time.

    `largest_unclamped` has the prestress in MPa that ends without clamps hold: at "release" with
    nothing else and no factors, and by "check" with the loads. None stands for too little data.
    """

    beam: Beam
    results: dict[str, Result]
    camber: dict[str, float]
    reinforcement: list[Stressed]
    ends: list[End]
    largest_unclamped: dict[str, float | None]
    notes: list[str]

    def __repr__(self) -> str:
        return f"Prestressing(camber={self.camber})"

    @plain_data
    def to_dict(self) -> dict[str, Any]:
        """What `prestress --json` prints."""
        found = data_of(self, "camber", "reinforcement", "ends", "largest_unclamped", "notes")
        return {"title": self.beam.title, "model": self.results[INITIAL].model} | found


def prestress(
    beam: Beam, model: str = "fe1d", *, shear: bool = True, smeared: bool = False, refine: int = 1
) -> Prestressing:
    """The camber and the losses of a beam's tensioning and jacking, and the forces at its ends.

    The options are those of `solve`. The ends are always by beam elements.
    """
    require_one_beam(beam, refine)
    problem = "is missing: give a strip or a bar, with a prestress or with a prop that has a lift"
    require(bool(beam.reinforcement) or prestressed(beam), problem, "reinforcement")
    require_no_state(beam, "start from the one in the case")
    solved = partial(solve, model=model, shear=shear, smeared=smeared, refine=refine)
    alone = prestress_alone(beam)
    results = {INITIAL: solved(alone), FINAL: solved(at_state(alone, "quasi-permanent", FINAL))}
    tensioned = solved(replace(alone, props=())) if alone.props else results[INITIAL]
    camber, x = camber_of(results[INITIAL])
    largest = {"release": _held_at_release(beam), "check": _held_by_check(beam)}
    return Prestressing(
        beam,
        results,
        {INITIAL: camber, FINAL: 0.0 - results[FINAL].deflection(x), "x": x},
        [_stressed(placed, tensioned, results) for placed in beam.placements],
        list(_ends(beam, shear=shear, smeared=smeared, refine=refine)),
        largest,
        gathered(_notes(beam, largest), solved(beam).notes),
    )


def camber_of(alone: Result) -> Peak:
    value, x = alone.deflection.peak()
    return Peak(0.0 - value, x)


def _stressed(placed: Placement, tensioned: Result, results: dict[str, Result]) -> Stressed:
    """At its middle if it is tensioned, and else where jacking stresses it most."""
    name, given = placed.item.name, placed.item.prestress
    first, last = (own.reinforcement[name].stress for own in results.values())
    x = (placed.start + placed.end) / 2 if given or not first.peak().value else first.peak().x
    x = float(np.clip(x, placed.start, placed.end - 1e-6 * tensioned.beam.length))
    released = given - tensioned.reinforcement[name].stress(x) if given else 0.0
    return Stressed(name, x, given, released, first(x), first(x) - last(x), last(x))


def _ends(beam: Beam, **options: Any) -> Iterator[End]:
    """With a rigid bond, which has at its very end what a glue line takes up near it."""
    states = prestress_alone(beam), at_state(beam, "sls", INITIAL), at_state(beam, "sls", FINAL)
    results = [run(state, "fe1d", glue=False, **options) for state in states]
    for placed in beam.placements:
        name, ends = placed.item.name, np.array(inner_ends(beam, placed))
        forces = [
            clamp_force(beam, placed, own.axial_force, own.bond_flow, slips=False)
            if placed.clamped
            else own.axial_force(ends)
            for own in (result.reinforcement[name] for result in results)
        ]
        for x, *own in np.transpose([ends.round(1), *forces]).tolist():
            yield End(name, x, placed.clamped, *own)


def _candidates(beam: Beam) -> list[Placement]:
    """The bonded reinforcement that is tensioned; or, if none is, all that could be."""
    bonded = [p for p in beam.placements if not is_cast_in(beam, p) and inner_ends(beam, p)]
    return [placed for placed in bonded if placed.item.prestress] or bonded


def _tried(beam: Beam, stress: float) -> Beam:
    names = [placed.item.name for placed in _candidates(beam)]
    items = [replace(x, prestress=stress) if x.name in names else x for x in beam.reinforcement]
    return unclamped(replace(beam, reinforcement=items), *names)


def _largest(beam: Beam, ratio: Callable[[float], float]) -> float:
    """The prestress at which a ratio reaches 1, or else at which the reinforcement breaks."""
    from scipy.optimize import brentq

    most, ratio = min(breaking_stress(p.item.material)[0] for p in _candidates(beam)), cache(ratio)
    if ratio(0.0) >= 1:
        return 0.0
    if ratio(0.999 * most) <= 1:
        return most
    return float(brentq(lambda stress: ratio(stress) - 1, 0, 0.999 * most, xtol=0.01))


def _held_at_release(beam: Beam) -> float | None:
    strengths = {p.item.name: bond_strength(beam, p) or 0.0 for p in _candidates(beam)}
    if not (strengths and all(strengths.values())):
        return None

    def ratio(stress: float) -> float:
        tried = replace(_tried(prestress_alone(beam), stress), props=(), loads=())
        result, found = run(tried, "fe1d"), []
        for name, strength in strengths.items():
            own = result.reinforcement[name]
            curves = own.axial_force, own.bond_flow
            force = abs(end_force(tried, own.placed, strength, *curves, slips=own.slips)).max()
            energy = beam.design.bond_energy
            found.append(
                force / debonding_force(own.placed, energy=energy, strength=strength).value
            )
        return float(max(found))

    return _largest(beam, ratio)


def _held_by_check(beam: Beam) -> float | None:
    names = {f"anchorage:{placed.item.name}" for placed in _candidates(beam)}

    @cache
    def ratios(stress: float) -> list[float | None]:
        return [line.ratio for line in check(_tried(beam, stress)).checks if line.name in names]

    if not (names and beam.loads and ratios(0.0)) or None in ratios(0.0):
        return None
    return _largest(beam, lambda stress: max(own or 0.0 for own in ratios(stress)))


def _notes(beam: Beam, largest: dict[str, float | None]) -> Iterator[str]:
    if not prestressed(beam):
        yield "Nothing is tensioned or jacked yet: give prestress, or a prop with a lift."
    for placed in (own for own in _candidates(beam) if not own.clamped):
        passed = [
            k for k, most in largest.items() if most is not None and placed.item.prestress > most
        ]
        if passed:
            what = "come off at release" if "release" in passed else "fail the check anchorage"
            yield warning(
                f'the ends of "{placed.item.name}" {what}. Lower its prestress, clamp it with '
                "anchor_resistance, or jack the beam instead."
            )
    if _candidates(beam) and None in largest.values():
        yield "The largest prestress needs the bond's strength, and that by check also a load."
    if _candidates(beam):
        yield (
            f"The largest prestress rests on design.bond_energy = {beam.design.bond_energy:g} N/mm, "
            "whose default is a cautious guess. No standard covers it."
        )
    yield (
        f"The final values have the moduli that the rules of {beam.design.rules} give under a "
        "lasting load. They leave out the loads and shrinkage; `tccfem creep` goes step by step. "
        "Carbon is taken not to relax (from memory), and glue not to creep."
    )
