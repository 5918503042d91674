"""The buildable layouts of connectors or reinforcement that an optimisation chooses from."""

import copy
import math
import re
from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.connectors.connectors import SMEARED_UP_TO
from tccfem.beam.kinds import LENGTH, POSITION, Kind
from tccfem.beam.values import require
from tccfem.design.checks.connectors import joints_of
from tccfem.design.checks.connectors.rules import JointRules
from tccfem.design.checks.ends import clear_of_cuts
from tccfem.errors import given_as
from tccfem.io.case.document import Document
from tccfem.io.units import read_quantity
from tccfem.layout.notes import shortest_span
from tccfem.studies.optimize.zones import stretches, without_odd_gaps

Layout = tuple[str, Document]  # in words, and as a case

MAX_LAYOUTS, MAX_ROWS = 5000, 3
SPACINGS = (50, 60, 80, 100, 125, 150, 175, 200, 250, 300, 400, 500, 600, 800, 1000)
END_ZONES = (6, 4, 3)  # a zone beside a support is the span over one of these
STRIP_WIDTHS, STRIP_THICKNESSES = (50, 60, 80, 100, 120, 150), (1.2, 1.4, 2.4, 2.8)
UPRIGHT_DEPTHS = (15, 20, 25, 30, 40, 50, 60)
DIAMETERS = (6, 8, 10, 12, 14, 16, 20)
HEIGHTS = (30, 40, 60)
LENGTHS = (0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0)
SOFFIT = "soffit"
STEP = 100.0  # mm, by which a strip runs further past damage


def connector_layouts(document: Document, beam: Beam, spacings: Sequence[str]) -> Iterator[Layout]:
    """One spacing throughout, or one beside the supports and another between them."""
    joints = [joint for joint in joints_of(beam) if joint.connectors]
    require(bool(joints), "the case has no connectors: give a connection a spacing")
    closest = max(joint.least_spacing for joint in joints)
    widest = math.inf if only_notches(beam) else widest_smeared(beam)
    usual = [size for size in SPACINGS if closest <= size <= widest]
    sizes = sorted(set(_read("spacings", spacings, LENGTH, beam) or usual))
    problem = "must be listed: no usual one both fits these connectors and is within 5% of the span"
    require(bool(sizes), problem, "spacings")
    _require_few(len(sizes) ** 2 * len(END_ZONES) // (1 if beam.clamped.any() else 2))
    # The effective spacing of EN 1995-1-1, 9.1.3 holds up to a ratio of 4. At a clamp nothing
    # slips, so there the connectors may do more further out.
    pairs = [
        (near, far)
        for near, far in product(sizes, sizes)
        if near < far <= 4 * near or (beam.clamped.any() and far < near <= 4 * far)
    ]
    along = [(s, s, 0) for s in sizes] + [(*pair, n) for pair in pairs for n in END_ZONES]
    # A tested K_u, like any tested value, holds only for the case's own rows.
    fitting = (0 if own.connection.stiffness_ultimate else own.rows_that_fit for own in joints)
    counts = range(1, min(MAX_ROWS, *fitting) + 1) or [0]
    for rows, (near, far, share) in product(counts, along):
        changed = copy.deepcopy(document)
        for own in joints:
            joint = changed["connection"][own.number - 1]
            for key in ("spacing", "positions", "zones"):
                joint.pop(key, None)
            joint |= _zoned(own, near, far, share) if share else _uniform(own, near)
            joint |= {"rows": rows} if rows else {}
        zoned = f" (L/{share} at supports), else {_mm(far)}" if share else ""
        yield f"{f'in {rows} rows ' * (rows > 1)}at {_mm(near)}{zoned}", changed


def only_notches(beam: Beam) -> bool:
    """They need so much timber between them that they are seldom close enough to be smeared."""
    return all(joint.connection.type == "notch" for joint in joints_of(beam) if joint.connectors)


def widest_smeared(beam: Beam) -> float:
    """CEN/TS 19103 lets the hand method smear connectors up to 5% of the span apart."""
    return float(SMEARED_UP_TO * shortest_span(beam) * (1 + 1e-9))


def _uniform(joint: JointRules, spacing: float) -> dict[str, Any]:
    """Centred connectors stand at least half a spacing from the ends of their zone."""
    if not (margin := _rounded_up(_end_margin(joint) - spacing / 2)):
        return {"spacing": _mm(spacing)}
    ends = {"from": _mm(margin), "to": _mm(joint.beam.length - margin)}
    return {"zones": [ends | {"spacing": _mm(spacing)}]}


def _zoned(joint: JointRules, near: float, far: float, share: int) -> dict[str, Any]:
    margin = _rounded_up(max(_end_margin(joint), min(near, far) / 4))
    if joint.beam.length - 2 * margin < near:  # at most one fits
        return _uniform(joint, near)
    zones = without_odd_gaps(stretches(joint.beam, near, far, share, margin))
    keys = {"from": "start", "first": "first", "to": "end", "spacing": "spacing"}
    return {"zones": [{k: _mm(getattr(zone, name)) for k, name in keys.items()} for zone in zones]}


def _end_margin(joint: JointRules) -> float:
    """How close to an end of the beam a connector may stand. The timber runs on over its bearing."""
    return max(joint.least_end_distance - min(joint.run_on), clear_of_cuts(joint))


def _rounded_up(length: float) -> float:
    return max(0, 5 * math.ceil(length / 5))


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
    }
    return document | {"reinforcement": [strip | {"glue": "epoxy", "glue_thickness": "1 mm"}]}


def reinforcement_layouts(
    document: Document,
    beam: Beam,
    sizes: Sequence[str],
    heights: Sequence[str],
    lengths: Sequence[str],
) -> Iterator[Layout]:
    """None at all, and then all the case's bars or strips in each size, height and length."""
    first = beam.placements[0]
    alike = len({(item.part, item.z) for item in beam.reinforcement}) == 1
    require(
        alike or not heights, "the reinforcement lies at several heights: leave it out", "heights"
    )
    shapes = [_size(text) for text in sizes] or _usual_sizes(beam)
    levels: list[float | None] = [None] * (SOFFIT in heights)
    levels += _read("heights", [text for text in heights if text != SOFFIT], LENGTH, beam)
    levels = levels or [first.item.z, *HEIGHTS * (alike and bool(first.embedded))]
    spans = _about_damage(beam) if beam.damage and not lengths else []
    reaches = (
        [end - start for start, end in spans]
        or _read("lengths", lengths, POSITION, beam)
        or [s * beam.length for s in LENGTHS]
    )
    if beam.damage and lengths:
        covered = np.ptp(_damaged(beam))
        require(min(reaches) > covered, f"must be more than the damage's {_mm(covered)}", "lengths")
    _require_few(len(shapes) * len(levels) * len(reaches))

    yield "no reinforcement", {k: v for k, v in document.items() if k != "reinforcement"}
    for shape, z, (number, length) in product(shapes, dict.fromkeys(levels), enumerate(reaches)):
        changed = copy.deepcopy(document)
        for item, placed in zip(changed["reinforcement"], beam.placements, strict=True):
            for key in {"width", "height", "diameter", *["z"] * alike} - set(shape):
                item.pop(key, None)
            item |= {key: _mm(size) for key, size in shape.items()}
            item |= {"z": _mm(z)} if alike and z is not None else {}
            start = (
                spans[number][0] if spans else _start(beam, (placed.start + placed.end) / 2, length)
            )
            item |= {"from": _mm(start), "to": _mm(start + length)}
        where = "" if not alike else " on the soffit" if z is None else f" at z = {_mm(z)}"
        size = "Ø" * ("diameter" in shape) + " x ".join(f"{value:g}" for value in shape.values())
        yield f"{size} mm{where}, {_reach(beam, start, start + length)}", changed


def _reach(beam: Beam, start: float, end: float) -> str:
    return f"{_mm(end - start)} long" + f", from {_mm(start)}" * bool(beam.damage)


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
    (first, last), placed = _damaged(beam), beam.placements[0]
    words = layout[0].removesuffix(_reach(beam, placed.start, placed.end))
    room = first - placed.start if key == "from" else placed.end - last
    for past in np.arange(STEP, room - 1, STEP * math.ceil(max(room, 1) / (40 * STEP))).tolist():
        start, end = (first - past, placed.end) if key == "from" else (placed.start, last + past)
        changed = copy.deepcopy(layout[1])
        for item in changed["reinforcement"]:
            item |= {"from": _mm(start), "to": _mm(end)}
        yield words + _reach(beam, start, end), changed


def _start(beam: Beam, middle: float, length: float) -> float:
    """About any damage; else the case's own reinforcement or, on a cantilever, the clamp."""
    middle = beam.support_x[0] if len(beam.clamped) == 1 else middle
    middle = sum(_damaged(beam)) / 2 if beam.damage else middle
    return float(np.clip(middle - length / 2, 0, max(beam.length - length, 0)))


def _usual_sizes(beam: Beam) -> list[dict[str, float]]:
    item = beam.reinforcement[0]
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


def _read(key: str, texts: Sequence[str], kind: Kind, beam: Beam) -> list[float]:
    values = []
    for text in texts:
        with given_as(key, text):
            values.append(read_quantity(text, kind, beam.length))
        require(values[-1] > 0 or key == "heights", "must be greater than zero", key, text)
    return values


def _require_few(count: int) -> None:
    require(count <= MAX_LAYOUTS, f"that gives {count:,} layouts; the limit is {MAX_LAYOUTS:,}")


def _mm(value: float) -> str:
    return f"{value:.10g} mm"
