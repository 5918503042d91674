"""Whether the hand method leads to the same decision as the finite elements."""

from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from tccfem.beam import Beam
from tccfem.beam.fire import FIRE
from tccfem.beam.worked import recalled_in_words
from tccfem.design.checks.record import PASSES_UP_TO, Line
from tccfem.errors import InputError, NotApplicableError, SolveError
from tccfem.methods import names, usual_by_hand
from tccfem.result.quantity import Quantity
from tccfem.studies.assess.batches import Refusal
from tccfem.studies.assess.check import check
from tccfem.studies.assess.verdicts import Verdict, verdict_of

SAME = 5e-3  # ratios that are closer than this share do not differ
# By whether the beam passes by hand, and whether it does by elements.
STATUSES = {
    (True, True): "holds",
    (True, False): "flips",
    (False, True): "cautious",
    (False, False): "fails",
}
# The checks that each kind of peak enters, by the start of their names.
_ENTERS = {
    "deflection": ("deflection",),
    "connector_force": ("connector", "notch", "screw"),
    "shear_flow": ("connector",),
    "tension": ("timber_bending", "reinforcement_tension", "debonding_strain"),
    "compression": ("concrete_compression",),
}


@dataclass(frozen=True)
class Ratios:
    """One check by both models, each at its worst time."""

    name: str
    by_hand: float
    by_elements: float
    borrowed: bool = False  # no hand formula fits, so `by_hand` is the elements' ratio

    @property
    def effect(self) -> float:
        """What the hand method's errors hide of the ratio. It is negative if they add to it."""
        return self.by_elements - self.by_hand

    @property
    def margin(self) -> float:
        """The ratio by hand at which the elements reach 1, if the two grow in proportion."""
        return self.by_hand / self.by_elements if self.by_elements else 1.0


@dataclass(frozen=True)
class Decision:
    """`status` is "holds", "flips", "cautious", "fails" or "unknown", which `lacks` explains.

    `checks` come by their effect, the most hidden first. `instead` has, where the two models
    decide differently, the governing ratio of each other hand method that is right.
    """

    status: str
    model: str
    checks: list[Ratios] = field(default_factory=list)
    lacks: list[str] = field(default_factory=list)
    instead: dict[str, float] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)  # those of the checks
    fire: Ratios | None = None  # the largest in fire, which `checks` include
    unconfirmed: str = ""  # the recalled rules that the governing check rests on

    @property
    def missed(self) -> list[Ratios]:
        """The checks that pass by hand and fail by elements."""
        return [own for own in self.checks if _passes(own.by_hand) and not _passes(own.by_elements)]

    @property
    def closest(self) -> Ratios | None:
        """Of the checks that are too low by hand and pass, the first to fail by elements."""
        low = (own for own in self.checks if own.margin < 1 - SAME and _passes(own.by_hand))
        return max(low, key=lambda own: own.by_elements, default=None)

    @property
    def governing(self) -> tuple[Ratios, Ratios] | None:
        """By hand, and by elements."""
        if not self.checks:
            return None
        by_hand = max(self.checks, key=lambda own: own.by_hand)
        return by_hand, max(self.checks, key=lambda own: own.by_elements)

    @property
    def waste(self) -> float:
        """The share by which the governing ratio is higher by hand than by elements."""
        if not (both := self.governing) or not both[1].by_elements:
            return 0.0
        return max(both[0].by_hand / both[1].by_elements - 1, 0.0)

    def effect_of(self, peak: str, error: float) -> float:
        """About what a peak's `error`, as a share, hides of the largest ratio that it enters."""
        name = Quantity.of(peak)
        entered = (
            own.by_elements
            for own in self.checks
            if Quantity.of(own.name).kind.startswith(_ENTERS.get(name.kind, ()))
            and name.member in ("", Quantity.of(own.name).member)
        )
        return -error * max(entered, default=0.0)

    def to_dict(self) -> dict[str, Any]:
        def record(own: Ratios) -> dict[str, Any]:
            return asdict(own) | {"margin": own.margin}

        return asdict(self) | {
            "checks": [record(own) for own in self.checks],
            "closest": self.closest and record(self.closest),
            "missed": [own.name for own in self.missed],
            "waste": self.waste,
        }


def decide(beam: Beam, refine: int = 1, *, others: bool = False) -> Decision:
    """From the design checks. A beam that they cannot take is "unknown", and no error."""
    if not has_actions(beam):
        return decided(beam, None)
    try:
        assessment = check(beam, refine=refine)
    except (InputError, NotApplicableError, SolveError) as error:
        return decided(beam, error)
    found = decided(beam, verdict_of(assessment))
    if len(assessment.models) == 1:
        return found
    differ = others and found.status in ("flips", "cautious")
    instead = _other_methods(beam, found.status == "cautious") if differ else {}
    recalled = assessment.unconfirmed(assessment.governing) if assessment.governing else []
    return replace(found, instead=instead, unconfirmed=recalled_in_words(recalled))


def has_actions(beam: Beam) -> bool:
    return any(load.action for load in beam.loads)


def decided(beam: Beam, verdict: Verdict | Refusal | None) -> Decision:
    """Without other methods or unconfirmed rules. A beam without actions has no `verdict`."""
    if not isinstance(verdict, Verdict):
        lacking = verdict or 'give each load action = "permanent" or "imposed"'
        return Decision("unknown", usual_by_hand(beam), lacks=[str(lacking)])
    if len(verdict.models) == 1:
        status = verdict.status.replace("incomplete", "is incomplete")
        lacks = [
            f"no hand method can check this beam, and by the elements alone the design {status}"
        ]
        return Decision("unknown", usual_by_hand(beam), lacks=lacks, warnings=verdict.warnings)

    # A distance counts only if it is too short.
    made = [c for c in verdict.lines if not c.detailing or c.status == "fails"]
    by_hand, by_elements = (_worst(made, model) for model in verdict.models)
    # Where no formula fits, only the elements check vibration, which then counts for both.
    fits = any(name.startswith("floor_") for name in by_hand)
    borrowed = {n: ratio for n, ratio in by_elements.items() if n.startswith("floor_") and not fits}
    by_hand = borrowed | by_hand
    checks = [
        Ratios(name, by_hand.get(name, 0.0), by_elements.get(name, 0.0), name in borrowed)
        for name in by_hand | by_elements
    ]
    checks.sort(key=lambda own: -round(own.effect, 6))
    passes = (
        all(_passes(own.by_hand) for own in checks),
        all(_passes(c.by_elements) for c in checks),
    )
    lacks = list(dict.fromkeys(line.lacks for line in verdict.not_made))
    if verdict.status == "incomplete" and not lacks:
        lacks = ["take a standard's rules, since design.rules are a paper's"]
    status = "unknown" if lacks and all(passes) else STATUSES[passes]
    burnt = [_worst([c for c in made if c.time == FIRE], model) for model in verdict.models]
    fire = Ratios(FIRE, max(burnt[0].values()), max(burnt[1].values())) if all(burnt) else None
    return Decision(status, verdict.models[0], checks, lacks, {}, verdict.warnings, fire)


def _passes(ratio: float) -> bool:
    return ratio <= PASSES_UP_TO


def _worst(checks: list[Line], model: str) -> dict[str, float]:
    found: dict[str, float] = {}
    for own in checks:
        if own.model == model and own.ratio is not None:
            found[own.name] = max(found.get(own.name, 0.0), own.ratio)
    return found


def _other_methods(beam: Beam, passes: bool) -> dict[str, float]:
    """Only those that decide as the elements do."""
    found = {}
    for name in names(lambda method: method.checks and method.use == "shown"):
        with suppress(NotApplicableError, SolveError):
            ratio = getattr(check(beam, name).governing, "ratio", None)
            if ratio is not None and _passes(ratio) == passes:
                found[name] = ratio
    return found
