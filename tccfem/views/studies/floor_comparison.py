"""What `compare` adds for a floor, as blocks."""

from tccfem.studies.compare.whole_floor import FloorFindings
from tccfem.views.blocks import Blocks, Bullets, Table
from tccfem.views.text.words import figure, percent

_RULES = {
    "en1995": "EN 1995-1-1:2004, one beam",
    "en1995_uk": "its UK annex (from memory)",
    "second_generation": "second generation, B_ef",
    "austrian": "Austrian, b_F",
}


def sharing_blocks(floor: FloorFindings) -> Blocks:
    deflections = zip(floor.y, *floor.deflections.values(), strict=True)
    yield Table(
        "The deflection of each beam, mm",
        ["beam", "y, mm", *floor.deflections],
        ([str(n), f"{y:.0f}", *map(figure, own)] for n, (y, *own) in enumerate(deflections, 1)),
    )
    reference, real = list(floor.model_widths.items())[-1]
    by_rule = (
        [_RULES[name], f"{width:.0f}", *(percent(b / width - 1) for b in (real.middle, real.outer))]
        for name, width in floor.rule_widths.items()
    )
    by_models = (
        [f"{name}, on {words} beam", f"{width:.0f}", "", ""]
        for name, own in floor.model_widths.items()
        for words, width in (("a middle", own.middle), ("the outer", own.outer))
    )
    yield Table(
        "The width over which 1 kN spreads, and the error that this puts into its deflection",
        ["by", "mm", "middle\nbeam", "outer\nbeam"],
        [*by_rule, *by_models],
    )
    yield Bullets(
        [
            f"The errors are against {reference}, and negative is too low.",
            "By hand each beam stands alone, with its loads by the lever rule. Each peak is the "
            "worst of any beam, and each curve that of the beam which deflects most.",
        ]
    )
