"""Jończyk: Fossetti's method against solid elements, for three layouts of CFRP in glulam."""

from collections.abc import Iterator

from tccfem.io.case.case import load_case
from tccfem.io.case.examples import example
from tccfem.methods import solve
from tccfem.studies.lab.papers.rows import Row, Source

row = Source("Jończyk").row
# The midspan deflection by Fossetti's formula, and by a Fourier series for the bonded solid.
_REFERENCE = {
    "bars": ("12.078", "12.135"),
    "flat-strip": ("12.078", "12.136"),
    "upright-strips": ("11.674", "11.729"),
}
_ASSUMED = (
    "The paper's geometry and curves were not at hand. The geometry is assumed, and the figure is "
    "an independent calculation for it, not the paper's."
)
_MESH = 0.002  # what the default mesh of a solid is held to


def rows() -> Iterator[Row]:
    for layout, figures in _REFERENCE.items():
        beam = load_case(example(layout))
        for model, printed, carried in zip(("fossetti", "fe3d"), figures, (0, _MESH), strict=True):
            value = solve(beam, model).deflection(beam.length / 2)
            name = f"{layout.replace('-', ' ')}: deflection by {model}"
            yield row(
                name, "mm", printed, value, carried=carried, status="assumed", reason=_ASSUMED
            )
