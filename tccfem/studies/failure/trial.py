"""A beam that is ready to be loaded past its elastic range."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from tccfem.beam import Beam, SelfWeight
from tccfem.beam.loads import Patch, PointLoad, PropForce, SpreadLoad, scaled
from tccfem.errors import NotApplicableError, SolveError
from tccfem.fe.line.inelastic.path import Loading, Path, Reached
from tccfem.layout.bond import come_off, unclamped
from tccfem.layout.layout import layout_of
from tccfem.layout.props import Propped
from tccfem.layout.stages import carriers, explicit_loads, plain_beam, unsettled, unstressed
from tccfem.methods import as_built, filled, run
from tccfem.result import Result
from tccfem.studies.failure.debonding import with_softening_bonds
from tccfem.studies.failure.guards import guards
from tccfem.studies.failure.screw_laws import with_screw_laws
from tccfem.studies.one_beam import require_one_beam


@dataclass(frozen=True)
class Event:
    """Something that happens at `x` under `factor` times the forces, which is `load` N in all."""

    mode: str
    member: str
    cause: str
    factor: float
    load: float
    deflection: float
    x: float

    def __str__(self) -> str:
        return f'{self.mode} ({self.cause} of "{self.member}" at x = {self.x:.0f} mm)'


class Trial:
    """Loads of earlier stages are `locked` in, and do not grow; the rest act on the `whole` beam.

    In N, the first add up to `held`, and the rest to `raised` at a factor of one.
    """

    def __init__(self, beam: Beam, *, shear: bool, smeared: bool, refine: int) -> None:
        require_one_beam(beam, refine)
        beam, self.law_notes = with_screw_laws(beam)
        self._options: dict[str, Any] = {"shear": shear, "smeared": smeared, "refine": refine}
        beam = filled(beam, "fe1d", **self._options)
        self.beam, self.smeared, self.whole, self.locked = beam, smeared, beam, None
        self.props: list[Propped] = []
        self._struck: list[Patch] = []  # the props' forces on the finished beam, which do not grow
        self._x: float | None = None
        self.raised, self.held = _total_force(beam), 0.0
        if beam.staged:
            _require_plain_stages(beam)
            early = [load for load in beam.loads if carriers(beam, load)]
            self.held = _total_force(replace(beam, loads=early, props=()))
            self.raised -= self.held
            beam, self.props = as_built(beam, "fe1d", **self._options)
            early = [load for load in explicit_loads(beam) if carriers(beam, load)]
            self._struck = [Patch(prop.x, prop.x, prop.force) for prop in self.props]
            # What does not grow stays as loads of nothing, so that the mesh has their nodes.
            loads = [
                scaled(x, 0.0) if carriers(beam, x) or isinstance(x, PropForce) else x
                for x in explicit_loads(beam)
            ]
            self.whole = plain_beam(beam, [*loads, *beam.settlements, *beam.prestresses])
            if early or beam.sag:
                early = [replace(load, condition=None) for load in early]
                alone: dict[str, Any] = {
                    "supports": unsettled(beam),
                    "reinforcement": unstressed(beam),
                }
                self._before = before = replace(beam, loads=early, **alone)
                self.locked = run(before, "fe1d", **self._options)

    @cached_property
    def loading(self) -> Loading:
        return Loading(
            self.whole,
            self.locked,
            self._x,
            held=self._struck,
            seats=guards(self.beam),
            **self._options,
        )

    def without(self, name: str) -> "Trial | None":
        """The same beam and loads once this reinforcement has come off, if it still is a beam."""
        rest = come_off(self.beam, name)
        return None if rest is None else self._varied(rest)

    def unclamped(self, name: str) -> "Trial":
        """The same once the clamps of this reinforcement have given way."""
        return self._varied(unclamped(self.beam, name))

    @cached_property
    def struck(self) -> Result | None:
        """What is `locked` in, with the elastic result of striking the props."""
        if not self.props:
            return self.locked
        forces = [PointLoad(value=prop.force, at=prop.x) for prop in self.props]
        beam = replace(self._before, loads=[*self._before.loads, *forces])
        return run(beam, "fe1d", **self._options)

    @cached_property
    def softening(self) -> "Trial":
        """The same with bonds that soften."""
        return self._varied(with_softening_bonds(self.beam))

    def _varied(self, beam: Beam) -> "Trial":
        trial = Trial(beam, **self._options)
        trial.raised, trial.held, trial.law_notes = self.raised, self.held, self.law_notes
        trial._x = self._x or self.loading.limits.x
        return trial

    def raised_by(self, factor: float) -> Beam:
        """The beam with the forces that a factor stands for."""
        loads = [
            scaled(x, factor)
            if isinstance(x, SpreadLoad | PointLoad) and not carriers(self.beam, x)
            else x
            for x in explicit_loads(self.beam)
        ]
        return replace(self.beam, loads=loads)

    def load(self, factor: float) -> float:
        return self.held + factor * self.raised

    def event(self, reached: Reached) -> Event:
        limit, factor, deflection, x = reached
        return Event(
            limit.mode, limit.member, limit.cause, factor, self.load(factor), deflection, x
        )

    def why(self, end: Reached) -> str:
        if end.limit.effect == "ends":
            return "its deflection passes a tenth of the span"
        return f"it fails in {self.event(end)}"

    def require_started(self, path: Path) -> None:
        if path.end is not None and path.last.time <= 0:
            settles = layout_of(self.whole).supports.settle
            what = "the settlement, with any free strain," if settles else "the free strain"
            what = what if self.locked is None else "what acts before the beam is whole"
            if any(ply.free_strain for ply in layout_of(self.whole).reinforcement):
                what = "the prestress, with all else that acts before the forces,"
            raise SolveError(
                f"{what} is above the beam's capacity: at {path.last.free_share:.0%} of it, "
                f"{self.why(path.end)}"
            )


def _require_plain_stages(beam: Beam) -> None:
    for load in beam.loads:
        if (aged := load.condition) and any((*aged.creep, *aged.connection_creep)):
            raise NotApplicableError(
                "a nonlinear analysis is for the initial time: it has no creep"
            )
        members = carriers(beam, load)
        for index, joint in enumerate(beam.connections):
            if not joint.rigid and all(p.name in members for p in beam.parts[index : index + 2]):
                raise NotApplicableError(
                    f"a nonlinear analysis cannot start from a stage that loads connection "
                    f"{index + 1}: carried_by must name one part, or parts that are rigidly joined"
                )


def _total_force(beam: Beam) -> float:
    """The sum of the forces' sizes. Self-weight is one force, though a hole counts as negative."""
    weighed = any(isinstance(load, SelfWeight) for load in beam.loads)
    holes = sum(min(patch.force, 0) for patch in beam.weights()) if weighed else 0.0
    return float(sum(abs(patch.force) for patch in beam.patches) + 2 * holes)
