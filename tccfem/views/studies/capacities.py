"""`capacity` as blocks."""

from collections.abc import Iterator

from tccfem.studies.assess.capacity import Capacities
from tccfem.views.blocks import Blocks, Bullets, Table, Text, remarks, warnings
from tccfem.views.text.words import amount, capitalised, label, name_of, percent, unit

_TITLES = {
    "moment": "Design moment at which each is used up",
    "shear": "Design shear at which each is used up",
    "stiffness": "Bending stiffness in service",
}


def capacities_blocks(found: Capacities) -> Blocks:
    yield Text(name_of(found.beam), "bold")
    yield from warnings(found.notes)
    both = any(capacity.reinforced for capacity in found.capacities)
    header = ["", "time", *(["reinforced", "without", "gain"] if both else ["value"])]
    for effect, title in _TITLES.items():
        yield Table(f"{title}, {unit(effect)}", header, _rows(found, effect, both), text_columns=2)
    lacking = dict.fromkeys(capacity.lacks for capacity in found.capacities if capacity.lacks)
    yield Bullets([f"{capitalised(text)}." for text in lacking], "Not found")
    yield Bullets(remarks(found.notes), "Notes")


def _rows(found: Capacities, effect: str, both: bool) -> Iterator[list[str]]:
    own = [capacity for capacity in found.capacities if capacity.effect == effect]
    for limit in sorted(dict.fromkeys(c.limit for c in own), key=lambda name: name == "least"):
        name = label(limit, ", ")
        for time in dict.fromkeys(capacity.time for capacity in own):
            first, bare = (found.value(effect, limit, time, r) for r in (both, False))
            cells = ["-" if value is None else amount(effect, value, 5) for value in (first, bare)]
            gain = percent(first / bare - 1) if first is not None and bare else ""
            yield [name, time, *([*cells, gain] if both else cells[:1])]
            name = ""
