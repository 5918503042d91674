"""What `check` adds for a floor, as blocks: each beam's verdict, and the response to a walker."""

from typing import TYPE_CHECKING, cast

from tccfem.studies.assess.check import Assessment
from tccfem.views.blocks import Blocks, Bullets, Table
from tccfem.views.text.words import figure, label

if TYPE_CHECKING:  # they load the floor's model, which one beam does without
    from tccfem.studies.floor.check import FloorAssessment
    from tccfem.studies.floor.vibration import Walking


def floor_blocks(assessment: Assessment) -> Blocks:
    floor = cast("FloorAssessment", assessment)
    ratios = {(own.number, own.model): f"{own.ratio:.3f}" for own in floor.beams}
    rows = (
        [str(number), label(own.name, ", "), f"{own.y:.0f}"]
        + [ratios.get((number, model), "-") for model in floor.models]
        for number, own in {own.number: own for own in floor.beams}.items()
    )
    header = ["beam", f"governs by {floor.models[-1]}", "y, mm", *floor.models]
    yield Table("The largest ratio of each beam", header, rows, text_columns=2)
    yield from _walking_blocks(floor.walking) if floor.walking else ()


def _walking_blocks(walking: "Walking") -> Blocks:
    both = (
        ("resonant acceleration", "mm/s²", walking.acceleration),
        ("transient velocity", "mm/s", walking.velocity),
    )
    yield Table(
        "One person walking: weighted root mean squares",
        ["", "", "modes", "rule", "limit", "pace, Hz", "x, mm", "y, mm"],
        (
            [name, unit]
            + [
                "-" if v is None else figure(1e3 * v, 3)
                for v in (own.value, own.by_rule, own.limit)
            ]
            + [f"{own.pace:.2f}", f"{own.x:.0f}", f"{own.y:.0f}"]
            for name, unit, own in both
            if own
        ),
        text_columns=2,
    )
    yield Bullets(
        [
            f"The modes have a damping ratio of {walking.damping:g}. The force is that of "
            f"{walking.source}. The rule is {walking.rule}, by hand. This table decides nothing. "
            "A dash stands where the rules have no estimate or no limit for this floor."
        ]
    )
