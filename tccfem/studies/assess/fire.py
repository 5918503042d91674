"""A beam's checks in fire, and the time for which it passes them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from tccfem.beam.fire import FIRE, LONGEST
from tccfem.design.analysis.effects import Solver
from tccfem.design.checks import Check, governing
from tccfem.design.checks.fire import FireAnalysis, axis_distance, least_slab, unloaded_checks
from tccfem.design.checks.record import overall
from tccfem.design.codes import en1995_fire as code
from tccfem.design.fire.burning import Burning
from tccfem.design.fire.charring import sheltered
from tccfem.design.fire.notes import fire_notes
from tccfem.design.loading.account import Sum
from tccfem.design.loading.actions import Action
from tccfem.errors import NotApplicableError
from tccfem.methods import METHODS
from tccfem.result.quantity import Quantity

STRIDE = 15  # minutes between the trials past the duration
_OF_THE_SLAB = ("slab_thickness", "slab_cover")


@dataclass(frozen=True)
class Endurance:
    """By `model` the burnt beam holds for these whole `minutes`, and then `fails` in that check.

    That is None if it holds as long as the rules go. It is `complete` if every check was made.
    """

    model: str
    minutes: int
    fails: str | None
    complete: bool


@dataclass(eq=False)
class FireAssessment:
    """`loads` are the actions on the unburnt beam."""

    burning: Burning
    loads: Sequence[Action]
    models: Sequence[str]
    refine: int
    sums: dict[tuple[str, str, str], Sum] = field(default_factory=dict)
    checks: list[Check] = field(init=False)

    def __post_init__(self) -> None:
        self.checks = [c for m in self.models for c in self._checked(self.burning, m, self.sums)]

    def _checked(
        self, burning: Burning, model: str, sums: dict[tuple[str, str, str], Sum]
    ) -> list[Check]:
        found = [replace(check, model=model) for check in unloaded_checks(burning)]
        if burning.away:
            return found
        try:
            solver = Solver(burning.beam, model, self.refine if METHODS[model].by_elements else 1)
            analysis = FireAnalysis(burning, self.loads, solver)
            found = [*analysis.checks(), *found]
        except NotApplicableError as error:
            return [Check(Quantity("burnt_beam"), model, FIRE, lacks=str(error)), *found]
        sums |= analysis.sums
        return found

    @property
    def notes(self) -> Iterator[str]:
        yield from fire_notes(self.burning)
        cold, wanted = self.burning.cold, least_slab(self.burning)[1]
        for index, part in enumerate(cold.parts):
            exposed = part.material.kind == "concrete" and not sheltered(cold, index)
            if exposed and wanted and axis_distance(cold, part) is None:
                yield (
                    f'In fire "{part.name}" needs the axis of its steel at least {wanted.value:g} mm '
                    f"above its underside ({wanted.clause}). To check that, give fire.axis_distance."
                )

    @property
    def status(self) -> str:
        return overall(self.checks)

    @cached_property
    def governing(self) -> Check | None:
        return governing(self.checks)

    @cached_property
    def slab_minutes(self) -> int | None:
        """The class that the slab's sizes reach. None if they are not checked by the table."""
        sizes = {c.name: c for c in self.checks if c.name.kind in _OF_THE_SLAB}
        if not sizes or any(check.clause != code.SLAB for check in sizes.values()):
            return None
        for minutes in reversed(code.SLABS):
            found = unloaded_checks(self.burning.after(minutes))
            if all(c.status == "passes" for c in found if c.name.kind in _OF_THE_SLAB):
                return minutes
        return 0

    @cached_property
    def endurance(self) -> list[Endurance]:
        """By each model. It takes about ten checks each, on first use."""
        return [self._endurance(model) for model in self.models]

    def _endurance(self, model: str) -> Endurance:
        """It starts from the duration, so that the time agrees with the verdict.

        An earlier failure need not be the end: a last sliver of a layer may break, and the rest hold.
        """
        duration = self.burning.fire.duration
        tried = {duration: [check for check in self.checks if check.model == model]}

        def of_the_beam(minutes: float) -> list[Check]:
            if minutes not in tried:
                tried[minutes] = self._checked(self.burning.after(minutes), model, {})
            return [check for check in tried[minutes] if check.name.kind not in _OF_THE_SLAB]

        def fails(minutes: float) -> bool:
            return any(c.status == "fails" or c.name == "burnt_beam" for c in of_the_beam(minutes))

        low, high = 0, math.ceil(duration - 1e-9)
        if not fails(duration):
            low = high = math.floor(duration + 1e-9)
            while high == low < LONGEST:
                high = min(low + STRIDE, int(LONGEST))
                low = low if fails(high) else high
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (low, middle) if fails(middle) else (middle, high)
        complete = all(check.ratio is not None for check in of_the_beam(low or high))
        if low == high:
            return Endurance(model, low, None, complete)
        worst = governing([check for check in of_the_beam(high) if check.status == "fails"])
        return Endurance(model, low, worst.name if worst else Quantity("burnt_beam"), complete)

    def to_dict(self) -> dict[str, Any]:
        burning = self.burning
        parts = [
            {
                "name": name,
                "faces": own.faces,
                "charring_rate": own.beta.value,
                "d_char": own.char_below.value,
                "d_ef": own.d_ef_below.value,
                "width": own.residual.shape.width if own.levels else 0.0,
                "height": own.residual.shape.height if own.levels else 0.0,
                "layers": list(own.residual.layers or ()) if own.levels else [],
            }
            for name, own in burning.charred.items()
        ]
        joints = [
            {
                "cover": own.cover and own.cover.value,
                "stiffness_factor": None if own.lacks else own.stiffness.value,
                "strength_factor": None if own.lacks else own.strength.value,
            }
            for own in ([] if burning.away else burning.joints)
        ]
        return {
            "status": self.status,
            "duration": burning.fire.duration,
            "parts": parts,
            "connections": joints,
            "left_out": list(burning.left_out),
            "endurance": [dict(vars(own)) for own in self.endurance],
            "slab_minutes": self.slab_minutes,
        }
