"""How a national annex differs from the EN's values, as blocks."""

from tccfem.beam import Design, annexes
from tccfem.beam.keys import keys_of
from tccfem.design.codes.annexes import differences
from tccfem.io.units import shown
from tccfem.views.blocks import Blocks, Bullets, Table

_SURE = {
    annexes.TWO_SOURCES: "two sources agree",
    annexes.ONE_SOURCE: "one source",
    annexes.RECALLED: "UNCONFIRMED, from memory",
    annexes.OURS: "our own choice",
    annexes.GIVEN: "given by the user",
}


def annex_blocks(design: Design) -> Blocks:
    rows = (
        [
            own.key,
            _written(own.key, own.en),
            _written(own.key, own.value),
            f"not used: {own.overridden_by} wins" if own.overridden_by else _SURE[own.sure],
        ]
        for own in differences(design)
    )
    title = f"{design.national.title}: values that differ from the EN's"
    yield Table(title, ["key", "EN", "annex", "how sure"], rows, text_columns=4)
    yield Bullets(design.national.remarks)


def _written(key: str, value: object) -> str:
    if isinstance(value, tuple):
        return f"by class: {', '.join(_written(key, own) for own in value)}"
    if isinstance(value, bool) or not isinstance(value, float):
        return str(value).lower()
    return shown(value, keys_of(Design)[key].kind) if key in keys_of(Design) else f"{value:g}"
