"""One view of a deformed body: its coloured faces and edges, and what stands on and under it."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.values import Array, require
from tccfem.fe.solid.body import Piece
from tccfem.fe.solid.section import Member
from tccfem.views.plots.drawings import MATERIAL_COLOURS
from tccfem.views.scene.camera import Eye
from tccfem.views.scene.connectors import connector_solids
from tccfem.views.scene.fields import FIELDS
from tccfem.views.scene.floors import beam_numbers, edge_items, floor_loads
from tccfem.views.scene.items import Item, Label, Lines, Panel, Solid
from tccfem.views.scene.placing import Placing
from tccfem.views.scene.scales import NEUTRAL
from tccfem.views.scene.surface import Surface
from tccfem.views.scene.symbols import load_items, notch_items, prop_items, support_items
from tccfem.views.text.words import NOISE, figure

MAIN, REINFORCEMENT = "main", "reinforcement"  # the names of scales
_UNDEFORMED, _MESH = "#b4b4b4", "#4d4d4d"
_MOST_PLANES = 1000  # along the beam: more could not be told apart, and would swell a page
_FEWEST_PLANES = 50  # on a floor of many beams
_MINOR = 0.2  # the peak of the other sign is marked if it is over this share of the larger


@dataclass(frozen=True, eq=False)
class _Reading:
    """A field at the points of a piece that are shown, inner ones included."""

    values: Array
    with_spikes: Array
    points: Array
    moves: Array


def panel_of(placing: Placing, field: str, scale: float, eye: Eye, title: str = "") -> Panel:
    subject, options, region = placing.subject, placing.options, placing.region
    items: list[Item] = []
    readings: dict[str, list[_Reading]] = {}
    materials: dict[str, set[str]] = {}
    planes = 0 if options.mesh else max(_MOST_PLANES // len(subject.places) ** 2, _FEWEST_PLANES)
    for piece in filter(placing.shows, subject.body.pieces):
        if not (surface := Surface(piece, subject.body.x, region, planes)):
            continue
        points = surface.points + placing.offset(piece)
        moves = placing.sway * surface.spread(placing.displace(piece))
        key = REINFORCEMENT if FIELDS[field].apart and piece.member.role != "part" else MAIN
        if (values := subject.values(field, piece)) is not None:
            readings.setdefault(key, []).append(_reading(placing, piece, field, values))
            materials.setdefault(key, set()).add(piece.member.material.name)
            values = surface.spread(values)
        outer = surface.triangles[~placing.is_inside(points[surface.triangles])]
        used, triangles = np.unique(outer, return_inverse=True)
        items.append(
            Solid(
                piece.member.name,
                points[used],
                moves[used],
                triangles.reshape(-1, 3),
                _plain_colour(placing.beam, piece.member, field),
                None if values is None else values[used],
                "" if values is None else key,
                _is_buried(placing, surface, field),
            )
        )
        items += _lines(placing, surface, points, moves, scale)
    require(bool(items), "nothing is left to draw: hide less, or cut elsewhere")
    measured = {key: _joined(own) for key, own in readings.items()}
    spans = {key: _span(own.values) for key, own in measured.items()}
    extremes = {key: _span(own.with_spikes) for key, own in measured.items()}
    if FIELDS[field].spiky and subject.solid and options.close_up is None:
        spans |= {key: _span(own.values, 2) for key, own in measured.items()}
    elif "peaks" not in options.hide and not subject.is_mode:
        for key, reading in measured.items():
            where = f" in {min(materials[key])[:20]}" if len(materials[key]) == 1 else ""
            items += _peaks(
                reading, field, where * (key == REINFORCEMENT), eye, placing.beam.depth / 2
            )
    if "connectors" not in options.hide:
        forces = field != "material" and subject.other is None and not subject.is_mode
        for solid in connector_solids(placing, forces=forces):
            items.append(solid)
            if solid.values is not None:
                most = max(solid.values.max(), spans.get(solid.key, (0, 0))[1])
                spans[solid.key] = 0.0, float(most)
    if "supports" not in options.hide and region.reaches(0):
        items += [*support_items(placing), *prop_items(placing), *edge_items(placing)]
    if "loads" not in options.hide and region.reaches(placing.beam.depth):
        items += (floor_loads if subject.beam.floor else load_items)(placing, eye)
    if subject.beam.floor and "dimension" not in options.hide:
        items += beam_numbers(placing, eye)
    items += notch_items(placing) if not region.cuts else ()
    return Panel(title, items, scale, eye, spans, extremes)


def _reading(placing: Placing, piece: Piece, field: str, values: Array) -> _Reading:
    """On every plane, also where there are more than can be drawn."""
    whole = Surface(piece, placing.subject.body.x, placing.region)
    calm = placing.subject.values(field, piece, spikes=False)
    assert calm is not None
    calm, values, moves = (
        whole.spread(own)[whole.present] for own in (calm, values, placing.displace(piece))
    )
    return _Reading(
        calm, values, whole.points[whole.present] + placing.offset(piece), placing.sway * moves
    )


def _plain_colour(beam: Beam, member: Member, field: str) -> str:
    if field != "material" and member.role == "part" and not FIELDS[field].of_bond:
        return NEUTRAL
    across = member.layer is not None and beam.parts[member.index].layup[member.layer].across
    return MATERIAL_COLOURS["cross layer" if across else str(member.material.kind)]


def _is_buried(placing: Placing, surface: Surface, field: str) -> bool:
    """Whether it is reinforcement that must be seen through its part."""
    member, beam, options = surface.piece.member, placing.beam, placing.options
    if member.role != "reinforcement" or not beam.placements[member.index].embedded:
        return False
    if FIELDS[field].of_bond:
        return not options.explode
    if (beam.reinforcement[member.index].width or 0) > 0.3 * beam.depth:
        return False  # it would hide the field
    cut = placing.region.opening or options.cut_along is not None or options.cut_across is not None
    return not (cut or options.explode or beam.parts[member.host(beam)].name in options.hide)


def _lines(
    placing: Placing, surface: Surface, points: Array, moves: Array, scale: float
) -> Iterator[Lines]:
    options, member = placing.options, surface.piece.member
    if options.mesh:
        yield Lines(points[surface.mesh_lines], moves[surface.mesh_lines], _MESH, 0.15)
    if member.role == "part":
        outer_edges = surface.edges[~placing.is_inside(points[surface.edges])]
        edges = points[outer_edges]
        yield Lines(edges, moves[outer_edges])
        outer = member.layer in (None, 0, len(placing.beam.parts[member.index].layup) - 1)
        wanted = "undeformed" not in options.hide and not (options.close_up or options.explode)
        if scale and outer and wanted:
            yield Lines(edges, 0 * edges, _UNDEFORMED, 0.3, behind=True)


def _joined(readings: list[_Reading]) -> _Reading:
    columns = zip(*(vars(own).values() for own in readings), strict=True)
    return _Reading(*map(np.concatenate, columns))


def _span(values: Array, percent: float = 0) -> tuple[float, float]:
    low, high = np.percentile(values, (percent, 100 - percent)).tolist()
    return low, high


def _peaks(reading: _Reading, field: str, where: str, eye: Eye, middle: float) -> Iterator[Label]:
    """Of the points that share a peak, the middle one along the span that is nearest the eye."""
    own, values = FIELDS[field], reading.values
    largest = values.max() if own.onset else abs(values).max()
    for sign in (1,) if own.onset else (1, -1):
        if (peak := (sign * values).max()) > max(_MINOR * largest, NOISE):
            tied = np.flatnonzero(sign * values >= peak * (1 - 1e-4))
            x = np.unique(reading.points[tied, 0])
            tied = tied[reading.points[tied, 0] == x[(len(x) - 1) // 2]]
            at = tied[(reading.points[tied] @ eye.axes[2]).argmax()]
            text = f"{figure(sign * peak, 3)} {own.unit}".replace("-", "−")
            yield Label(
                text + where,
                reading.points[at],
                reading.moves[at],
                "peak",
                bool(reading.points[at, 2] > middle),
            )
