"""The buildable layouts of reinforcement that an optimisation chooses from."""

import math
import re
from collections.abc import Collection, Iterator, Sequence
from itertools import product
from typing import Any

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.kinds import LENGTH, POSITION
from tccfem.beam.reinforcement import Placement, Reinforcement
from tccfem.beam.values import require
from tccfem.errors import given_as
from tccfem.io.case.document import Document
from tccfem.io.units import read_quantity
from tccfem.layout.bond import is_cast_in
from tccfem.studies.optimize.choices import read_lengths, require_few
from tccfem.studies.optimize.variants import mm

Layout = tuple[str, Document]  # in words, and as a case

STRIP_WIDTHS, STRIP_THICKNESSES = (50, 60, 80, 100, 120, 150), (1.2, 1.4, 2.4, 2.8)
UPRIGHT_DEPTHS = (15, 20, 25, 30, 40, 50, 60)
DIAMETERS = (6, 8, 10, 12, 14, 16, 20)
HEIGHTS = (30, 40, 60)
LENGTHS = (0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0)
SOFFIT = "soffit"
STEP = 100.0  # mm, by which a strip runs further past damage


def kept_steel(beam: Beam) -> list[str]:
    """A slab's own bars stay as they are, unless there is no other reinforcement to choose."""
    steel = [placed.item.name for placed in beam.placements if is_cast_in(beam, placed)]
    return steel if len(steel) < len(beam.placements) else []


def chosen(beam: Beam, kept: Collection[str]) -> list[Placement]:
    return [placed for placed in beam.placements if placed.item.name not in kept]


def steel_notes(beam: Beam) -> Iterator[str]:
    if kept := kept_steel(beam):
        yield f"The slab's steel stays as it is, and is not counted: {', '.join(kept)}."
    elif any(is_cast_in(beam, placed) for placed in beam.placements):
        yield "It is the slab's steel that is chosen. To choose a strip, add one to the case."


def with_strip(document: Document, beam: Beam) -> Document:
    """A case without reinforcement is given a carbon strip under its lowest part."""
    if beam.reinforcement:
        return document
    names = [part.name for part in beam.parts]
    name = next(own for n in range(99) if (own := f"strip{n or ''}") not in names)
    strip = {
        "name": name,
        "part": names[-1],
        "material": "CFRP",
        "width": "10 mm",
        "height": "1.2 mm",
        "glue": "epoxy",
        "glue_thickness": "1 mm",
        "from": "0.4 L",  # clear of a notched end; each layout gives it its own size and ends
        "to": "0.6 L",
    }
    return document | {"reinforcement": [strip]}


def reinforcement_layouts(
    document: Document,
    beam: Beam,
    sizes: Sequence[str],
    heights: Sequence[str],
    lengths: Sequence[str],
) -> Iterator[Layout]:
    """None at all, and then all the chosen bars or strips in each size, height and length."""
    placements = chosen(beam, kept := kept_steel(beam))
    first = placements[0]
    alike = len({(own.item.part, own.item.z) for own in placements}) == 1
    require(
        alike or not heights, "the reinforcement lies at several heights: leave it out", "heights"
    )
    shapes = [_size(text) for text in sizes] or _usual_sizes(first.item)
    levels: list[float | None] = [None] * (SOFFIT in heights)
    levels += read_lengths("heights", [text for text in heights if text != SOFFIT], LENGTH, beam)
    levels = levels or [first.item.z, *HEIGHTS * (alike and bool(first.embedded))]
    spans = _about_damage(beam) if beam.damage and not lengths else []
    reaches = (
        [end - start for start, end in spans]
        or read_lengths("lengths", lengths, POSITION, beam)
        or [s * beam.length for s in LENGTHS]
    )
    if beam.damage and lengths:
        covered = np.ptp(_damaged(beam))
        require(min(reaches) > covered, f"must be more than the damage's {mm(covered)}", "lengths")
    require_few(len(shapes) * len(levels) * len(reaches), "layouts")

    bare = {k: v for k, v in document.items() if k != "reinforcement"}
    tables = zip(document["reinforcement"], beam.reinforcement, strict=True)
    steel = [table for table, item in tables if item.name in kept]
    yield "no reinforcement", bare | {"reinforcement": steel} if steel else bare
    for shape, z, (number, length) in product(shapes, dict.fromkeys(levels), enumerate(reaches)):
        changed, items = _to_change(document, beam)
        for item, placed in zip(items, placements, strict=True):
            for key in {"width", "height", "diameter", *["z"] * alike} - set(shape):
                item.pop(key, None)
            item |= {key: mm(size) for key, size in shape.items()}
            item |= {"z": mm(z)} if alike and z is not None else {}
            start = (
                spans[number][0] if spans else _start(beam, (placed.start + placed.end) / 2, length)
            )
            item |= {"from": mm(start), "to": mm(start + length)}
        where = "" if not alike else " on the soffit" if z is None else f" at z = {mm(z)}"
        size = "Ø" * ("diameter" in shape) + " x ".join(f"{value:g}" for value in shape.values())
        yield f"{size} mm{where}, {_reach(beam, start, start + length)}", changed


def _to_change(document: Document, beam: Beam) -> tuple[Document, list[dict[str, Any]]]:
    """A copy of the case, and in it the tables of the chosen reinforcement."""
    tables, kept = [dict(table) for table in document["reinforcement"]], kept_steel(beam)
    pairs = zip(tables, beam.reinforcement, strict=True)
    return document | {"reinforcement": tables}, [t for t, item in pairs if item.name not in kept]


def _reach(beam: Beam, start: float, end: float) -> str:
    return f"{mm(end - start)} long" + f", from {mm(start)}" * bool(beam.damage)


def _damaged(beam: Beam) -> tuple[float, float]:
    return min(own.start for own in beam.damage), max(own.end for own in beam.damage)


def _about_damage(beam: Beam) -> list[tuple[float, float]]:
    """From and to, as far past the damage on both sides as the beam allows, in growing steps."""
    (start, end), found, past = _damaged(beam), [], STEP
    while (0.0, beam.length) not in found:
        found.append((max(start - past, 0.0), min(end + past, beam.length)))
        past += STEP * math.ceil(past / (4 * STEP))
    return found


def trimmed(layout: Layout, beam: Beam, key: str) -> Iterator[Layout]:
    """A layout's own `beam`, with its "from" or its "to" nearer to the damage: the shortest first."""
    (first, last), placed = _damaged(beam), chosen(beam, kept_steel(beam))[0]
    words = layout[0].removesuffix(_reach(beam, placed.start, placed.end))
    room = first - placed.start if key == "from" else placed.end - last
    for past in np.arange(STEP, room - 1, STEP * math.ceil(max(room, 1) / (40 * STEP))).tolist():
        start, end = (first - past, placed.end) if key == "from" else (placed.start, last + past)
        changed, items = _to_change(layout[1], beam)
        for item in items:
            item |= {"from": mm(start), "to": mm(end)}
        yield words + _reach(beam, start, end), changed


def _start(beam: Beam, middle: float, length: float) -> float:
    """About any damage; else the case's own reinforcement or, on a cantilever, the clamp."""
    middle = beam.support_x[0] if len(beam.clamped) == 1 else middle
    middle = sum(_damaged(beam)) / 2 if beam.damage else middle
    return float(np.clip(middle - length / 2, 0, max(beam.length - length, 0)))


def _usual_sizes(item: Reinforcement) -> list[dict[str, float]]:
    if item.width is None or item.height is None:
        return [{"diameter": size} for size in DIAMETERS]
    sides = (STRIP_WIDTHS, STRIP_THICKNESSES)
    upright = (STRIP_THICKNESSES, UPRIGHT_DEPTHS)
    pairs = product(*upright) if item.width < item.height else product(*sides)
    return [{"width": width, "height": height} for width, height in pairs]


def _size(text: str) -> dict[str, float]:
    """Reads "80x1.2mm", "80 mm x 1.2 mm" and "12 mm"."""
    words = re.split(r"\s*[x×]\s*", text.strip())
    unit = re.sub(r"^[\d.,/ ]*", "", words[-1])
    with given_as("sizes", text):
        require(len(words) <= 2, "WIDTHxHEIGHT or a diameter is wanted, such as 80x1.2mm")
        sizes = [read_quantity(word + unit * word[-1:].isdigit(), LENGTH) for word in words]
    return dict(zip(("width", "height") if len(words) == 2 else ("diameter",), sizes, strict=True))
