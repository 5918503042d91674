"""`capacity` as blocks."""

from collections.abc import Iterator

from tccfem.studies.assess.capacity import Capacities
from tccfem.views.blocks import Blocks, Bullets, Table, Text, remarks, warnings
from tccfem.views.text.words import figure, percent

_TITLES = {
    "moment": ("Design moment at which each is used up, kNm", 1e-6),
    "shear": ("Design shear at which each is used up, kN", 1e-3),
    "stiffness": ("Bending stiffness in service, kNm²", 1e-9),
}


def capacities_blocks(found: Capacities) -> Blocks:
    yield Text(found.beam.title or "The beam", "bold")
    yield from warnings(found.notes)
    both = any(capacity.reinforced for capacity in found.capacities)
    header = ["", "time", *(["reinforced", "without", "gain"] if both else ["value"])]
    for effect, (title, factor) in _TITLES.items():
        yield Table(title, header, _rows(found, effect, factor, both), text_columns=2)
    lacking = dict.fromkeys(capacity.lacks for capacity in found.capacities if capacity.lacks)
    yield Bullets([f"{text[0].upper()}{text[1:]}." for text in lacking], "Not found")
    yield Bullets(remarks(found.notes), "Notes")


def _rows(found: Capacities, effect: str, factor: float, both: bool) -> Iterator[list[str]]:
    own = [capacity for capacity in found.capacities if capacity.effect == effect]
    for limit in sorted(dict.fromkeys(c.limit for c in own), key=lambda name: name == "least"):
        kind, _, member = limit.partition(":")
        label = ", ".join(filter(None, (kind.replace("_", " "), member)))
        for time in dict.fromkeys(capacity.time for capacity in own):
            first, bare = (found.value(effect, limit, time, r) for r in (both, False))
            cells = ["-" if value is None else figure(value * factor, 5) for value in (first, bare)]
            gain = percent(first / bare - 1) if first is not None and bare else ""
            yield [label, time, *([*cells, gain] if both else cells[:1])]
            label = ""
