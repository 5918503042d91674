"""The width of each flange that the checks count on."""

from collections.abc import Iterator

from tccfem.beam import Beam
from tccfem.design import widths
from tccfem.design.codes import en1992
from tccfem.design.materials import with_design_materials
from tccfem.result.worked import Formula, Source, Worked, agrees

_KEY = "design.effective_width"
_BOTH_SIDES = Formula("b_eff = b_w + 2 * b_effi", "mm", "EN 1992-1-1 Eq. (5.7)", Source.SECOND_HAND)


def width_steps(beam: Beam) -> Iterator[Worked]:
    """Only of the parts that are cut down."""
    narrow = widths.narrowed(with_design_materials(beam))
    for index, (whole, left) in enumerate(zip(beam.parts, narrow.parts, strict=True)):
        if (width := float(left.shape.width)) == whole.shape.width:
            continue
        found = Worked("b_eff", width, "mm", "shear lag", Source.OWN)
        if beam.design.effective_width is not None and not index:
            found = Worked("b_eff", width, "mm", _KEY)
        elif not whole.crossed:
            l_0 = Worked(
                "l_0", widths.sagging_length(beam), "mm", "", Source.MECHANICS, "where it sags"
            )
            web = min(part.shape.width for part in beam.parts[1:])
            for room in (beam.spacing or whole.shape.width, whole.shape.width):
                side = en1992.flange_width.worked(
                    b_i=(room - web) / 2, l_0=l_0 if beam.simply_supported else l_0.recalled(_KEY)
                )
                by_rule = _BOTH_SIDES.worked(b_w=web, b_effi=side)
                found = by_rule if agrees(by_rule.value, width) else found
        yield found.called("b_eff", f"of {whole.name}, whose weight is that of its whole width")
