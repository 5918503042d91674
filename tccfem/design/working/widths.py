"""The width of each flange that the checks count on."""

from collections.abc import Iterator

from tccfem.beam import Beam
from tccfem.beam.worked import Worked
from tccfem.design.materials import with_design_materials
from tccfem.design.widths import with_effective_widths


def width_steps(beam: Beam) -> Iterator[Worked]:
    """Only of the parts that are cut down."""
    beam = with_design_materials(beam)
    narrow, widths = with_effective_widths(beam)
    for index, (whole, left) in enumerate(zip(beam.parts, narrow.parts, strict=True)):
        if left.shape.width != whole.shape.width:
            found = widths[index]
            yield found.called("b_eff", f"of {whole.name}, whose weight is that of its whole width")
