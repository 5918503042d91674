"""The peaks of the glue lines that can peel, by each model and by the closed form."""

from tccfem.studies.compare.compare import Comparison
from tccfem.views.blocks import Blocks, Table
from tccfem.views.text.words import figure


def glue_blocks(comparison: Comparison) -> Blocks:
    for name, peaks in comparison.glue_lines.items():
        rows = []
        for key, label in (("bond_stress", "shear"), ("peel_stress", "peel")):
            values = (own[key] for own in peaks.values())
            rows.append([label, "MPa", *("-" if own is None else figure(own) for own in values)])
        header = ["", "", *(source.replace("_", " ") for source in peaks)]
        yield Table(f"Peaks in the glue line of {name}, not judged", header, rows, text_columns=2)
