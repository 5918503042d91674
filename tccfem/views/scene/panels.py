"""One view of a deformed body: its coloured faces, edges, supports and connectors."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tccfem.beam.values import Array, Indices
from tccfem.fe.solid.body import Body, Piece
from tccfem.fe.solid.section import XX, XZ, ZZ, X, Z
from tccfem.views.plots.drawings import MATERIAL_COLOURS
from tccfem.views.plots.pins import pins
from tccfem.views.scene.surface import Surface, surfaces

Field = Callable[[Piece], Array]
FIELDS: dict[str, tuple[str, Field]] = {
    "stress": ("Stress along the span, MPa", lambda piece: piece.stresses[..., XX]),
    "shear": ("Shear stress, MPa", lambda piece: -piece.stresses[..., XZ]),
    "vertical_stress": ("Vertical stress, MPa", lambda piece: piece.stresses[..., ZZ]),
    "deflection": ("Deflection, mm", lambda piece: -piece.moves[..., Z]),
    "axial_displacement": ("Displacement along the span, mm", lambda piece: piece.moves[..., X]),
    "material": ("", lambda piece: piece.moves[..., X] * 0),
}
_SUPPORT, _CONNECTOR, _EDGE, _UNDEFORMED = "#4a4f57", "#111111", "#333333", "#9a9a9a"
_MOST_CONNECTORS = 300


@dataclass(frozen=True)
class Solid:
    points: Array
    triangles: Indices
    colour: str | Array  # one colour, or the field's value at each point


@dataclass(frozen=True)
class Lines:
    ends: Array  # (line, end, axis)
    colour: str
    width: float


@dataclass(frozen=True)
class Panel:
    title: str
    solids: list[Solid]
    lines: list[Lines]
    # Where the eye is, in degrees: round from straight in front towards the left end, and up.
    azimuth: float
    elevation: float

    @property
    def points(self) -> Array:
        return np.concatenate(
            [solid.points for solid in self.solids] + [x.ends.reshape(-1, 3) for x in self.lines]
        )


class Drawing:
    def __init__(
        self, body: Body, field: str, scale: float, moves: list[Array] | None = None
    ) -> None:
        self.body, self.beam, self.field = body, body.result.beam, field
        moves = moves or [piece.moves for piece in body.pieces]
        self.moves = {id(piece): scale * own for piece, own in zip(body.pieces, moves, strict=True)}

    def panel(
        self,
        title: str,
        start: float,
        end: float,
        hidden: tuple[float, float] | None,
        eye: tuple[float, float],
    ) -> Panel:
        solids, lines = [], []
        ends = self.body.x[::2]
        start, end = (float(ends[abs(ends - x).argmin()]) for x in (start, end))
        for surface in surfaces(self.body, start, end, hidden):
            moved = surface.points + surface.pick(self.moves[id(surface.piece)])
            solids.append(Solid(moved, surface.triangles, self._colour(surface)))
            if surface.piece.member.role == "part":
                lines.append(Lines(moved[surface.edges], _EDGE, 1))
        if not title:
            whole = [s for s in surfaces(self.body, start, end) if s.piece.member.role == "part"]
            lines += [Lines(surface.points[surface.edges], _UNDEFORMED, 1) for surface in whole]
        for x, clamped in zip(self.beam.support_x, self.beam.clamped, strict=True):
            if start <= x <= end:
                solids.append(self._support(x, clamped))
        return Panel(
            title, solids, lines + self._connectors(start, end, hidden, 5 if title else 2.5), *eye
        )

    def _colour(self, surface: Surface) -> str | Array:
        member = surface.piece.member
        if self.field == "material":
            across = (
                member.layer is not None
                and self.beam.parts[member.index].layup[member.layer].across
            )
            return MATERIAL_COLOURS["cross layer" if across else str(member.material.kind)]
        return surface.pick(FIELDS[self.field][1](surface.piece))

    def _moved(self, part: int, x: Array, y: float, z: float) -> Array:
        """Where points of a part go, by the displacement of its nearest node."""
        own = (p for p in self.body.pieces if (p.member.role, p.member.index) == ("part", part))
        piece = min(own, key=lambda piece: abs(piece.points[:, 1] - z).min())
        node = np.hypot(*(piece.points - [y, z]).T).argmin()
        moves = np.array(
            [np.interp(x, self.body.x, self.moves[id(piece)][:, node, axis]) for axis in range(3)]
        ).T
        return np.c_[x, np.full(len(x), y), np.full(len(x), z)] + moves

    def _support(self, x: float, clamped: bool) -> Solid:
        """A wedge under a pin, and a wall at a clamp."""
        beam, size = self.beam, max(self.beam.depth / 3, self.beam.length / 90)
        if clamped:
            half = 0.55 * max(part.shape.width for part in beam.parts)
            back, top = x + size / 3 * (-1 if x < beam.length / 2 else 1), beam.depth + size
            profile = [(x, -size), (x, top), (back, top), (back, -size)]
        else:
            half = beam.parts[-1].shape.width / 2 + size / 4
            x = self._moved(len(beam.parts) - 1, np.array([x]), 0, 0)[0, X]
            profile = [(x, 0), (x, 0), (x + size * 0.6, -size), (x - size * 0.6, -size)]
        points = np.array([(along, y, z) for y in (-half, half) for along, z in profile])
        quads = [
            (0, 1, 2, 3),
            (7, 6, 5, 4),
            *((n, n + 4, (n + 1) % 4 + 4, (n + 1) % 4) for n in range(4)),
        ]
        return Solid(points, np.array(quads)[:, [[0, 1, 2], [0, 2, 3]]].reshape(-1, 3), _SUPPORT)

    def _connectors(
        self, start: float, end: float, hidden: tuple[float, float] | None, width: float
    ) -> list[Lines]:
        """Each is a pin on both side faces, sheared by the slip between its two halves."""
        beam, lines = self.beam, []
        for joint, connectors in enumerate(beam.connectors):
            if connectors is None:
                continue
            x, slope, down, up = pins(beam, joint)
            tips = np.clip(x - slope * down, 0, beam.length)
            shown = np.flatnonzero((np.minimum(x, tips) >= start) & (np.maximum(x, tips) <= end))
            shown = shown[:: 1 + 2 * (len(shown) // _MOST_CONNECTORS)]  # odd, for crossed pairs
            if hidden is not None:
                shown = shown[(x[shown] < hidden[0]) | (x[shown] > hidden[1])]
            x, slope, gap = x[shown], slope[shown], beam.connections[joint].gap
            upper, lower = (beam.parts[n].shape for n in (joint, joint + 1))
            face = beam.undersides[joint + 1] + lower.height
            narrow, wide = sorted((upper.width, lower.width))
            for side in (-1, 1):
                y, edge = (side * (width / 2 + beam.depth / 150) for width in (narrow, wide))
                ends = [
                    self._moved(part, np.clip(x + slope * rise, 0, beam.length), y, face + rise)
                    for part, rise in (
                        (joint + 1, -down),
                        (joint + 1, 0),
                        (joint, gap),
                        (joint, up),
                    )
                ]
                stem, head = ends[:2], ends[2:]
                # Its half in the wider part is hidden, so that is shown again on the part's edge.
                out = np.array([0, edge - y, 0])
                again = [end + out for end in (head if upper.width > lower.width else stem)]
                for pair in (stem, [stem[1], head[0]], head, again):
                    lines.append(Lines(np.stack(pair, axis=1), _CONNECTOR, width))
        return [own for own in lines if len(own.ends)]
