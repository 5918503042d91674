"""A case at another span. Places along the beam keep their share of it, and sizes stay."""

from bisect import bisect
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from tccfem.beam import PointLoad
from tccfem.beam.connectors.connectors import SMEARED_UP_TO, Connectors
from tccfem.beam.keys import keys_of
from tccfem.beam.kinds import POSITION, POSITIONS
from tccfem.beam.values import require
from tccfem.io.case.document import Document
from tccfem.io.case.schema import LISTS
from tccfem.io.units import read_quantity
from tccfem.studies.compare.families import span_of
from tccfem.studies.optimize.connectors import Places, Room, keys_for, rounded_up, uniform
from tccfem.studies.optimize.sections import require_unstated
from tccfem.studies.optimize.variants import Case, changed, mm
from tccfem.studies.optimize.zones import without_odd_gaps

_FREE_LENGTHS = ("free_length", "free_length_underside", "free_length_building")


@dataclass(frozen=True)
class Stretching:
    """Its `case` has every place as a share of the length. `span` is that case's longest."""

    case: Case
    span: float

    @classmethod
    def of(cls, case: Case) -> "Stretching":
        beam, document = case.beam, dict(case.document)
        require(not beam.damage, "belongs to one beam, and has no place in a span table", "damage")
        require_unstated(case, "design.effective_width", "span")
        for number in range(1, len(beam.connections) + 1):
            require_unstated(case, f"connection.{number}.effective_spacing", "span")
        for name, (field, _) in LISTS.items():
            if name in document:
                pairs = zip(document[name], getattr(beam, field), strict=True)
                document[name] = [_in_shares(table, own, beam.length) for table, own in pairs]
        span = float(span_of(beam))
        # A beam that is held only at its supports is so at any span.
        unheld = (key for key in _FREE_LENGTHS if (getattr(beam.design, key) or 0) >= span - 1e-6)
        shares = {key: _share(getattr(beam.design, key), beam.length) for key in unheld}
        document["design"] = document["design"] | shares
        return cls(Case(document, case.path), span)

    def at(self, span: float, document: Document, rooms: tuple[Room, ...]) -> Document:
        """A variant of its case, whose section has these `rooms`."""
        beam = self.case.beam
        length = beam.length * span / self.span
        key = "span" if "span" in document["beam"] else "length"
        document = document | {"beam": document["beam"] | {key: mm(length)}}
        for room in rooms:
            laid = beam.connectors[room.joint]
            assert laid is not None
            if _keeps_spacing(laid):
                keys = keys_for(_laid_again(laid, length, room.margin))
            else:
                shares = [_share(x, beam.length) for x in laid.x.tolist()]
                keys = {"zones": None, "positions": shares}
            document = changed(document, "connection", room.joint, keys)
        return document

    def notes(self) -> Iterator[str]:
        beam = self.case.beam
        for number, laid in enumerate(beam.connectors, 1):
            if laid and not _keeps_spacing(laid):
                yield (
                    f"Joint {number} has its {len(laid.x)} positions at every span, each at its "
                    "share of the length. To keep a spacing instead, give the joint one."
                )
            elif laid:
                spacings = " and ".join(dict.fromkeys(f"{own[2]:g}" for own in laid.zones))
                zoned = " Its zones keep their share of the length." * (len(laid.zones) > 1)
                yield f"Joint {number} keeps {spacings} mm, so its count follows the span.{zoned}"
        moving = {
            "supports": beam.supports,
            "props": beam.props,
            "point loads": any(isinstance(load, PointLoad) for load in beam.loads),
            "the ends of partial loads": any(
                getattr(load, "start", 0) or getattr(load, "end", 0) for load in beam.loads
            ),
            "the ends of the reinforcement": beam.reinforcement,
        }
        if listed := [what for what, applies in moving.items() if applies]:
            yield f"These keep their share of the length: {', '.join(listed)}."
        if len(beam.support_x) > 1 and not beam.simply_supported:
            yield "The span is the longest stretch between supports, or beyond them."
        design = self.case.document["design"]
        staying = {
            f"the sag of {beam.sag:g} mm": beam.sag,
            "the props' lift": any(prop.lift for prop in beam.props),
            "the supports' springs and settlements": beam.on_springs or beam.settlements,
            "the distance between lateral restraints": any(
                "L" not in str(design.get(key, "L")).upper() for key in _FREE_LENGTHS
            ),
            "the floor's width": beam.design.floor_width,
        }
        if listed := [what for what, applies in staying.items() if applies]:
            yield f"These are the same at every span: {'; '.join(listed)}."


def _in_shares(table: dict[str, Any], item: Any, length: float) -> dict[str, Any]:
    def share(text: object) -> str:
        return _share(read_quantity(text, POSITION, length), length)

    table = dict(table)
    for name, key in keys_of(item.__class__).items():
        if name in table and key.kind is POSITION:
            table[name] = share(table[name])
        elif name in table and key.kind is POSITIONS:
            table[name] = list(map(share, table[name]))
    return table


def _share(x: float, length: float) -> str:
    return f"{x / length!r} L"


def _keeps_spacing(laid: Connectors) -> bool:
    """Listed positions do not, nor groups with a long bare stretch between them."""
    gaps = ((b[0] - a[1]) - max(a[2], b[2]) for a, b in pairwise(laid.zones))
    return bool(laid.zones) and all(gap <= SMEARED_UP_TO * laid.length for gap in gaps)


def _laid_again(laid: Connectors, length: float, margin: float) -> Places:
    """The outer connectors stay within half a spacing of their distance from the ends."""
    spacings, x = [float(spacing) for _, _, spacing in laid.zones], laid.x.tolist()
    if laid.zones == ((0.0, laid.length, spacings[0]),):
        return uniform(length, margin, spacings[0])
    least = rounded_up(max(margin, min(spacings) / 4))
    low = max(x[0] - spacings[0] / 2, least)
    high = length - max(laid.length - x[-1] - spacings[-1] / 2, least)
    require(high > low, "leaves no room for connectors", "beam.span")
    borders = (min(max(own * length / laid.length, low), high) for own in _borders(laid))
    stretches = zip(pairwise([low, *borders, high]), spacings, strict=True)
    return without_odd_gaps([(*ends, spacing) for ends, spacing in stretches])


def _borders(laid: Connectors) -> Iterator[float]:
    """The gap between two zones goes to the one whose spacing it is more like."""
    x = laid.x.tolist()
    for (_, end, before), (_, _, after) in pairwise(laid.zones):
        first = min(bisect(x, end + 1e-6), len(x) - 1)
        left, right = x[first - 1], x[first]
        yield right if abs(right - left - before) < abs(right - left - after) else left
